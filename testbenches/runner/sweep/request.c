/* Turns a command line into a plan: finds a suite's scenarios, and gives the sweep an id that
 * changes with whatever would change its results, but not with where its files are. */
#include "testbenches/runner/sweep/plan.h"

#include "testbenches/runner/sweep/faults.h"

#include <dirent.h>
#include <edgewise/number.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

/* Part of every id. It is not the library's version, as journals and shards outlive a release. */
#define ID_EDITION "1.0.0"

/* FNV-1a. */
#define HASH_START UINT64_C(0xcbf29ce484222325)
#define HASH_PRIME UINT64_C(0x100000001b3)

static void hash_bytes(uint64_t *hash, const char *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        *hash = (*hash ^ (unsigned char)bytes[i]) * HASH_PRIME;
}

static void hash_text(uint64_t *hash, const char *text)
{
    hash_bytes(hash, text ? text : "", text ? strlen(text) + 1 : 1);
}

bool ew__hash_file(const char *path, uint64_t *hash)
{
    FILE *file = fopen(path, "rb");
    char block[BUFSIZ];

    if (!file)
        return false;
    for (size_t size; (size = fread(block, 1, sizeof block, file)) > 0;)
        hash_bytes(hash, block, size);
    hash_text(hash, NULL);
    bool whole = !ferror(file);
    return fclose(file) == 0 && whole;
}

/* Every run reads its inputs afresh, so none can be a pipe. */
static ew_status hash_input(const char *path, uint64_t *hash, ew_error *error)
{
    struct stat file;

    if (strcmp(path, "-") == 0 || (stat(path, &file) == 0 && !S_ISREG(file.st_mode)))
        return ew_error_set(error, EW_ERR_ARGUMENT,
                            "%s: a sweep reads this for each run, so it must be a regular file",
                            path);
    if (!ew__hash_file(path, hash))
        return ew_error_set(error, EW_ERR_IO, "%s: cannot read: %s", path, strerror(errno));
    return EW_OK;
}

/* FILE or NAME=FILE. Anything else is a shipped set, or is refused by each run. */
static ew_status hash_rules(const char *text, uint64_t *hash, ew_error *error)
{
    struct stat file;
    const char *sign = stat(text, &file) == 0 ? NULL : strchr(text, '=');
    const char *path = sign ? sign + 1 : text;
    bool is_file = strcmp(path, "-") == 0 || (stat(path, &file) == 0 && !S_ISDIR(file.st_mode));

    return is_file ? hash_input(path, hash, error) : EW_OK;
}

/* Scenarios. */

typedef struct path_list {
    char **items;
    size_t count;
} path_list;

static ew_status add_path(path_list *paths, const char *folder, const char *name, ew_error *error)
{
    size_t length = strlen(folder);
    size_t size = length + strlen(name) + sizeof "/";
    char **items = realloc(paths->items, (paths->count + 1) * sizeof items[0]);
    char *path = items ? malloc(size) : NULL;

    paths->items = items ? items : paths->items;
    if (!path)
        return ew_error_set(error, EW_ERR_MEMORY, "out of memory");
    snprintf(path, size, "%s%s%s", folder, length && folder[length - 1] != '/' ? "/" : "", name);
    paths->items[paths->count++] = path;
    return EW_OK;
}

static int is_scenario(const struct dirent *entry)
{
    const char *extension = strrchr(entry->d_name, '.');

    return entry->d_name[0] != '.' && extension &&
           (strcasecmp(extension, ".yaml") == 0 || strcasecmp(extension, ".yml") == 0);
}

/* By bytes, so that every machine numbers the runs alike. */
static int compare_names(const struct dirent **first, const struct dirent **second)
{
    return strcmp((*first)->d_name, (*second)->d_name);
}

static ew_status add_folder(path_list *paths, const char *folder, ew_error *error)
{
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, is_scenario, compare_names);
    ew_status status = EW_OK;

    if (count < 0)
        return ew_error_set(error, EW_ERR_IO, "%s: cannot read: %s", folder, strerror(errno));
    if (count == 0)
        status = ew_error_set(error, EW_ERR_ARGUMENT, "%s: the folder has no .yaml or .yml files",
                              folder);
    for (int i = 0; i < count; i++) {
        if (status == EW_OK)
            status = add_path(paths, folder, entries[i]->d_name, error);
        free(entries[i]);
    }
    free(entries);
    return status;
}

static ew_status find_scenarios(ew__plan *plan, const ew__texts *arguments, ew_error *error)
{
    path_list paths = {0};
    bool suite = arguments->count > 1;
    ew_status status = EW_OK;

    for (size_t i = 0; status == EW_OK && i < arguments->count; i++) {
        const char *argument = arguments->items[i];
        struct stat file;
        bool folder = stat(argument, &file) == 0 && S_ISDIR(file.st_mode);

        suite = suite || folder;
        status =
            folder ? add_folder(&paths, argument, error) : add_path(&paths, "", argument, error);
    }
    if (status == EW_OK && paths.count)
        status = ew__axis_list(&plan->scenarios, "scenario", (const char *const *)paths.items,
                               paths.count, error);
    if (suite)
        plan->axes[plan->axis_count++] = &plan->scenarios;
    for (size_t i = 0; i < paths.count; i++)
        free(paths.items[i]);
    free(paths.items);
    return status;
}

/* Options. */

static ew_status read_shard(ew__plan *plan, const char *text, ew_error *error)
{
    const char *slash = text ? strchr(text, '/') : NULL;

    plan->shard = plan->shards = 1;
    if (!text)
        return EW_OK;
    if (!slash || ew_uint_parse(slash + 1, 1, EW__MOST_RUNS, &plan->shards, NULL) != EW_OK ||
        ew_uint_parse(ew__phrase_format("%.*s", (int)(slash - text), text).text, 1, plan->shards,
                      &plan->shard, NULL) != EW_OK)
        return ew_error_set(error, EW_ERR_ARGUMENT,
                            "--shard %s: write K/N, where K counts from 1 to N, as in 2/3", text);
    return EW_OK;
}

static ew_status read_axes(ew__plan *plan, const ew__options *options, ew_error *error)
{
    for (size_t i = 0; i < options->varies.count; i++) {
        if (ew__plan_vary(plan, options->varies.items[i], error) != EW_OK)
            return ew_error_set(error, error->status, "--vary %.200s: %s", options->varies.items[i],
                                error->message);
    }
    if (options->each_fault && (options->margin || plan->axis_count > plan->varied_count))
        return ew_error_set(
            error, EW_ERR_ARGUMENT,
            "--faults breaks the nets of one scenario, so it cannot go with a suite or --margin");
    if (!options->margin)
        return ew__plan_count(plan, EW__MOST_RUNS, error);
    if (plan->axis_count || options->shard || options->resume || options->journal)
        return ew_error_set(error, EW_ERR_ARGUMENT,
                            "--margin searches one scenario along one variable, so it cannot go "
                            "with a suite, --vary, --shard, --journal or --resume");
    if (ew__plan_vary(plan, options->margin, error) != EW_OK)
        return ew_error_set(error, error->status, "--margin %.200s: %s", options->margin,
                            error->message);
    if (plan->varied[0].count < 2)
        return ew_error_set(error, EW_ERR_ARGUMENT,
                            "--margin %s: a search needs a range, as in delay=0ns..100ns:0.1ns",
                            options->margin);
    return ew__plan_count(plan, UINT64_MAX, error);
}

static void print_option(FILE *stream, const char *name, const char *value)
{
    if (value) {
        fprintf(stream, " %s ", name);
        ew__print_word(stream, value);
    }
}

static void print_texts(FILE *stream, const char *name, const ew__texts *list)
{
    for (size_t i = 0; i < list->count; i++)
        print_option(stream, name, list->items[i]);
}

static void print_assignments(FILE *stream, const char *name, const ew__assignments *list)
{
    for (size_t i = 0; i < list->count; i++) {
        print_option(stream, name, list->items[i].key);
        fputc('=', stream);
        ew__print_word(stream, list->items[i].value);
    }
}

/* The options that every run has. For the id, those that cannot change a result are left out. */
static json_t *describe_options(const ew__options *options, bool for_id)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);

    if (!stream)
        return NULL;
    print_option(stream, "--board", options->board);
    print_option(stream, "--for", options->duration);
    print_option(stream, "--stimulus", for_id ? NULL : options->stimulus);
    print_option(stream, "--timescale", options->timescale);
    print_option(stream, "--threshold", options->threshold);
    print_option(stream, "--seed", options->seed);
    print_assignments(stream, "--map", &options->maps);
    print_assignments(stream, "--set", &options->settings);
    print_texts(stream, "--rules", &options->rules);
    print_texts(stream, "--fault", &options->faults);
    print_texts(stream, "--require", &options->required);
    print_texts(stream, "--waive", &options->waived);
    fputs(options->shuffle ? " --shuffle" : "", stream);
    fputs(options->strict || options->each_fault ? " --strict" : "", stream);
    fputs(options->every_edge && !for_id ? " --every-edge" : "", stream);
    return ew__json_from_stream(stream, &text);
}

static json_t *describe_program(const ew__options *options)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);

    if (!stream)
        return NULL;
    ew__print_word(stream, options->argv[0]);
    fputs(options->testbench ? "" : " run", stream);
    return ew__json_from_stream(stream, &text);
}

static ew_status make_id(const ew__plan *plan, const ew__options *options, uint64_t *id,
                         ew_error *error)
{
    json_t *shared = describe_options(options, true);
    ew_status status = shared ? EW_OK : ew_error_set(error, EW_ERR_MEMORY, "out of memory");

    *id = HASH_START;
    hash_text(id, ID_EDITION);
    hash_text(id, options->program);
    hash_text(id, json_string_value(shared));
    json_decref(shared);
    for (size_t i = 0; i < options->varies.count; i++)
        hash_text(id, options->varies.items[i]);
    hash_text(id, options->each_fault ? "--faults" : options->margin);
    for (size_t i = 0; status == EW_OK && i < plan->scenarios.count; i++)
        status = hash_input(plan->scenarios.pieces[i].text, id, error);
    for (size_t i = 0; status == EW_OK && i < options->rules.count; i++)
        status = hash_rules(options->rules.items[i], id, error);
    if (status == EW_OK && options->stimulus)
        status = hash_input(options->stimulus, id, error);
    return status;
}

static const char *title_of(const ew__options *options)
{
    if (options->testbench)
        return options->program;
    if (options->arguments.count)
        return options->arguments.count == 1 ? options->arguments.items[0] : "suite";
    return options->board ? options->board : options->program;
}

static json_t *describe(const ew__plan *plan, const ew__options *options, uint64_t id)
{
    json_t *scenarios = json_array();
    json_t *varies = json_array();
    bool whole = true;

    for (size_t i = 0; i < plan->scenarios.count; i++)
        ew__json_append(scenarios, ew__json_string(plan->scenarios.pieces[i].text), &whole);
    for (size_t i = 0; i < options->varies.count; i++)
        ew__json_append(varies, ew__json_string(options->varies.items[i]), &whole);
    json_t *description =
        json_pack("{so so sb so so so sb so sI sI}", "id", json_sprintf("%016" PRIx64, id), "title",
                  ew__json_string(title_of(options)), "strict", options->strict, "program",
                  describe_program(options), "options", describe_options(options, false),
                  "scenarios", scenarios, "suite", plan->axis_count > plan->varied_count, "vary",
                  varies, "shard", (json_int_t)plan->shard, "shards", (json_int_t)plan->shards);
    for (size_t i = 0; !options->margin && !options->each_fault && i < options->required.count; i++)
        ew__json_append_under(description, "require", ew__json_string(options->required.items[i]),
                              &whole);
    return ew__json_if_whole(description, whole);
}

/* The nets are those of the first run, which is built but not carried out. */
static ew_status add_faults(ew__plan *plan, const ew__options *options, ew_error *error)
{
    ew__run_options first;
    bool whole = ew__plan_options(plan, 0, options, &first);
    ew__run *run = whole ? ew__run_new(&first.options, error) : NULL;
    json_t *faults = run ? ew__list_faults(run, error) : NULL;

    ew__run_free(run);
    ew__run_options_free(&first);
    if (faults)
        ew__json_put(plan->description, "faults", faults, &whole);
    if (!whole)
        return ew_error_set(error, EW_ERR_MEMORY, "out of memory");
    if (!faults || ew__plan_add_faults(plan, faults, error))
        return error->status;
    return ew__plan_count(plan, EW__MOST_RUNS, error);
}

ew_status ew__plan_from_options(ew__plan *plan, const ew__options *options, ew_error *error)
{
    uint64_t id = 0;

    if (read_shard(plan, options->shard, error) != EW_OK ||
        find_scenarios(plan, &options->arguments, error) != EW_OK ||
        read_axes(plan, options, error) != EW_OK || make_id(plan, options, &id, error) != EW_OK)
        return error->status;
    plan->description = describe(plan, options, id);
    if (!plan->description)
        return ew_error_set(error, EW_ERR_MEMORY, "out of memory");
    return options->each_fault ? add_faults(plan, options, error) : EW_OK;
}
