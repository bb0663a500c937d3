/* The parts of a scenario that are needed before its board is built: settings and moments. */
#include "models/chip/internal.h"
#include "testbenches/runner/scenario/bench.h"

#include <edgewise/models.h>
#include <edgewise/number.h>
#include <string.h>
#include <strings.h>

/* What was taken for a scenario's path may have been meant as something else. */
static void explain_stray_word(const ew__options *options, const char *word, ew_error *error)
{
    const char *duration = options->duration;

    if (!options->testbench && ew_board_type_find(word))
        ew_error_set(error, error->status, "%s; to run the board, use --board %s", error->message,
                     word);
    else if (duration && !duration[strspn(duration, "0123456789.")])
        ew_error_set(error, error->status, "%s; if it is the unit of --for, write %.40s%.40s",
                     error->message, duration, word);
}

bool ew__load_scenario(ew__run *run, const char *path, ew_error *error)
{
    static const char *const keys[] = {
        "format", "board",  "set",   "vars",       "variants",   "for",     "seed",
        "drive",  "faults", "rules", "units",      "states",     "events",  "position",
        "checks", "expect", "waive", "severities", "stop-after", "require", NULL};
    const ew__assignments *settings = &run->options->settings;

    if (!run->document)
        run->document = ew__document_load(path, error);
    if (!run->document) {
        if (error->status == EW_ERR_IO)
            explain_stray_word(run->options, path, error);
        return false;
    }
    run->scenario = ew__document_root(run->document);
    if (ew__document_check_format(run->document) && ew__node_map(run->scenario, keys))
        ew__document_expand(run->document, settings->items, settings->count);
    return !ew__document_status(run->document, error);
}

/* A path in a scenario is taken from the scenario's folder. */
static const char *beside_scenario(ew__run *run, const char *key, const char *value)
{
    const ew_setting *setting = ew__setting_find(run->type, key);
    const char *path = ew__document_name(run->document);
    const char *slash = strrchr(path, '/');

    if (!setting || setting->kind < EW_SETTING_INPUT_FILE || !slash || !*value || *value == '/' ||
        ew__find_choice(setting->choices, value) >= 0)
        return value;

    const char *joined = ew_format(run->sim, "%.*s/%s", (int)(slash - path), path, value);

    return joined ? joined : value;
}

static size_t parameter_count(const ew__run *run)
{
    return run->options->testbench ? run->options->testbench->parameter_count : 0;
}

/* The board knows its own names, but not those of variables and parameters. */
static void catch_misspelling(ew__run *run, const ew_assignment *given)
{
    const ew__node *variables = ew__node_get(run->scenario, "vars");
    ew_nearest nearest = {.typed = given->key};

    for (size_t i = 0; variables && i < variables->count; i++)
        if (strcmp(variables->keys[i]->text, given->key) != 0)
            ew_nearest_offer(&nearest, variables->keys[i]->text);
    for (size_t i = 0; i < parameter_count(run); i++)
        ew_nearest_offer(&nearest, run->parameters[i].key);
    if (nearest.best && (!run->has_board || 2 * nearest.distance <= strlen(nearest.best)))
        ew__fail_unknown(run->sim, given->place, "setting or variable", &nearest);
}

static void assign(ew__run *run, ew_assignment given, bool is_variable)
{
    bool taken = ew__rule_sets_take(&run->rule_sets, given) || is_variable ||
                 ew__is_monitor_setting(run, given.key);

    for (size_t i = 0; i < parameter_count(run); i++) {
        if (!strcmp(run->parameters[i].key, given.key)) {
            run->parameters[i] = given;
            taken = true;
        }
    }

    bool is_setting = ew__setting_find(run->type, given.key);

    if (!taken && !is_setting && !strchr(given.key, '.') && !run->has_unknown_setting) {
        run->has_unknown_setting = true; /* the first is an error, here or on the board */
        catch_misspelling(run, &given);
    }
    if (is_setting || !taken)
        run->settings[run->setting_count++] = given;
}

static void find_standard(ew__run *run)
{
    ew_standard standard = EW_NTSC;

    for (size_t i = 0; i < run->setting_count; i++)
        if (!strcasecmp(run->settings[i].key, "standard"))
            standard = strcasecmp(run->settings[i].value, "pal") ? EW_NTSC : EW_PAL;
    if (run->type->television)
        run->tv = ew_tv_of(standard);
}

void ew__gather_settings(ew__run *run)
{
    const ew__assignments *given = &run->options->settings;
    const ew__node *set = ew__node_get(run->scenario, "set");
    size_t count = ew__node_map(set, NULL) ? set->count : 0;

    run->settings = ew_alloc(run->sim, (count + given->count + 1) * sizeof(ew_assignment));
    run->parameters = ew_alloc(run->sim, (parameter_count(run) + 1) * sizeof(ew_assignment));
    if (!run->settings || !run->parameters)
        return;
    for (size_t i = 0; i < parameter_count(run); i++) {
        const ew_parameter *parameter = &run->options->testbench->parameters[i];

        run->parameters[i] =
            (ew_assignment){parameter->name, parameter->value ? parameter->value : "", NULL};
    }
    if (count > EW__MOST_SETTINGS)
        ew__node_fail(set, "past the limit of %d settings", EW__MOST_SETTINGS);
    for (size_t i = 0; i < count && ew__run_is_good(run); i++) {
        const char *key = set->keys[i]->text;
        const char *value = "";

        if (ew__node_text(set->items[i], &value))
            assign(run,
                   (ew_assignment){key, beside_scenario(run, key, value),
                                   ew__node_place(set->keys[i])},
                   false);
    }
    for (size_t i = 0; i < given->count; i++)
        assign(run, given->items[i], ew__is_variable(run->scenario, given->items[i].key));
    find_standard(run);
}

static const ew_time_unit *units_of(const ew__run *run)
{
    return run->tv ? run->tv->units : NULL;
}

bool ew__read_span(const ew__run *run, const ew__node *node, ew_time *span)
{
    return ew__node_time(node, units_of(run), span) &&
           (*span || ew__node_fail(node, "this time must be longer than zero"));
}

static void read_line(const ew__run *run, const ew__node *node, ew_moment *moment)
{
    uint64_t line = 1;
    ew_error error;

    if (!node || !ew__node_text(node, &(const char *){NULL}))
        return;

    ew_status status = ew_uint_parse(node->text, 1, run->tv->lines, &line, &error);

    if (status == EW_ERR_LIMIT)
        ew__node_fail(node, "there is no line %.30s: %s has lines 1 to %u, so the nearest is %u",
                      node->text, run->tv->title, run->tv->lines,
                      strchr("-0", *node->text) ? 1 : run->tv->lines);
    else if (status)
        ew__node_blame(node, &error);
    moment->line = (unsigned)line;
}

bool ew__read_moment(const ew__run *run, const ew__node *node, ew_moment *moment)
{
    static const char *const keys[] = {"frame", "line", "after", NULL};

    *moment = (ew_moment){0};
    if (!node || node->kind != EW__MAP)
        return ew__node_time(node, units_of(run), &moment->after);
    if (!run->tv)
        return ew__node_fail(node, "there are no frames or lines here; give a time such as 5 ms");
    if (!ew__node_map(node, keys))
        return false;
    *moment = (ew_moment){.frame = 1, .line = 1};
    ew__node_uint(ew__node_get(node, "frame"), 1, EW__MOST_FRAMES, &moment->frame);
    read_line(run, ew__node_get(node, "line"), moment);
    ew__node_time(ew__node_get(node, "after"), units_of(run), &moment->after);
    return ew__run_is_good(run);
}

bool ew__is_volts(const ew__node *node)
{
    size_t length = node ? strlen(node->text) : 0;

    return length > 1 && (node->text[length - 1] == 'V' || node->text[length - 1] == 'v');
}

bool ew__is_frequency(const ew__node *node)
{
    size_t length = strlen(node->text);

    return length > 2 && !strcasecmp(node->text + length - 2, "Hz");
}

void ew__read_clock(const ew__node *node, ew_frequency *clock)
{
    const double least = 1e-3;
    const double most = 1e12;
    double hertz = 0;

    if (ew__node_real(node, "Hz", &hertz) && (hertz < least || hertz > most))
        ew__node_fail(node, "a clock must be from 1 mHz to 1000 GHz");
    *clock = ew_hz(hertz);
}
