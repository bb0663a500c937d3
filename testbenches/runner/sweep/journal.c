/* Appending runs to the journal, and finding them again. Each line goes out in one write, so a kill
 * or a full disk can at worst tear the last, which is cut off when the sweep resumes. */
#include "testbenches/runner/sweep/journal.h"

#include "kernel/file/input.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define HEADING "edgewise journal "

enum { NEW_FILE_MODE = 0666 };

struct ew__entry {
    uint64_t offset;
    uint32_t size;
    ew__run_status status;
};

const char *ew__run_status_text(ew__run_status status)
{
    static const char *const texts[EW__STATUSES] = {"missing", "pass", "fail", "error"};

    return texts[status];
}

ew__run_status ew__run_status_of(const json_t *run)
{
    for (ew__run_status status = EW__PASS; status < EW__STATUSES; status++) {
        if (ew__json_is(run, "status", ew__run_status_text(status)))
            return status;
    }
    return EW__MISSING;
}

ew__run_status ew__journal_status(const ew__journal *journal, uint64_t run)
{
    return run < journal->capacity ? journal->entries[run].status : EW__MISSING;
}

uint64_t ew__journal_count(const ew__journal *journal)
{
    return journal->counts[EW__PASS] + journal->counts[EW__FAIL] + journal->counts[EW__BROKE];
}

static ew_status fail(const ew__journal *journal, const char *action, ew_error *error)
{
    return ew_error_set(error, EW_ERR_IO, "%s: cannot %s: %s",
                        journal->path ? journal->path : "a temporary file", action,
                        strerror(errno));
}

static void add_count(json_t *count, uint64_t more)
{
    uint64_t sum = (uint64_t)json_integer_value(count) + more;

    json_integer_set(count, sum < INT64_MAX ? (json_int_t)sum : INT64_MAX);
}

bool ew__journal_tally(ew__journal *journal, const char *rule, uint64_t evaluations,
                       uint64_t violations)
{
    bool whole = true;

    if (!json_object_get(journal->rules, rule))
        ew__json_put(journal->rules, rule, json_pack("{si si}", "evaluations", 0, "violations", 0),
                     &whole);

    const json_t *totals = json_object_get(journal->rules, rule);
    add_count(json_object_get(totals, "evaluations"), evaluations);
    add_count(json_object_get(totals, "violations"), violations);
    return whole;
}

static bool make_room(ew__journal *journal, uint64_t run)
{
    uint64_t capacity = run + run / 2 + 1;

    if (run < journal->capacity)
        return true;
    struct ew__entry *entries = realloc(journal->entries, capacity * sizeof entries[0]);
    if (!entries)
        return false;
    memset(entries + journal->capacity, 0, (capacity - journal->capacity) * sizeof entries[0]);
    journal->entries = entries;
    journal->capacity = capacity;
    return true;
}

/* Takes note of a record whose line is the last `size` bytes of the file. */
static ew_status enter(ew__journal *journal, const json_t *record, size_t size, ew_error *error)
{
    const json_t *run = json_object_get(record, "run");
    uint64_t index = ew__json_count(run, "index");
    ew__run_status status = ew__run_status_of(run);
    json_t *rules = json_object_get(record, "rules");
    bool whole = make_room(journal, index);
    const char *id;
    json_t *counts;

    json_object_foreach (rules, id, counts) {
        whole = whole && ew__journal_tally(journal, id,
                                           (uint64_t)json_integer_value(json_array_get(counts, 0)),
                                           (uint64_t)json_integer_value(json_array_get(counts, 1)));
    }
    if (!whole)
        return ew_error_set(error, EW_ERR_MEMORY, "out of memory");
    journal->entries[index] = (struct ew__entry){journal->size - size, (uint32_t)size, status};
    journal->counts[status]++;
    return EW_OK;
}

static ew_status append(ew__journal *journal, const char *text, size_t size, ew_error *error)
{
    for (size_t done = 0; done < size;) {
        ssize_t written =
            pwrite(journal->descriptor, text + done, size - done, (off_t)(journal->size + done));

        if (written < 0 && errno != EINTR)
            return fail(journal, "write", error);
        done += written > 0 ? (size_t)written : 0;
    }
    journal->size += size;
    return EW_OK;
}

ew_status ew__journal_add(ew__journal *journal, const json_t *record, ew_error *error)
{
    char *line = json_dumps(record, EW__JSON_FLAGS | JSON_COMPACT);

    if (!line)
        return ew_error_set(error, EW_ERR_MEMORY, "out of memory");
    size_t size = strlen(line) + 1;
    line[size - 1] = '\n';
    ew_status status = append(journal, line, size, error);
    free(line);
    return status == EW_OK ? enter(journal, record, size, error) : status;
}

ew_status ew__journal_add_run(ew__journal *journal, const ew__plan *plan, uint64_t run,
                              json_t *record, ew_error *error)
{
    json_t *result = json_object_get(record, "run");
    json_t *placed =
        json_pack("{sI so}", "index", (json_int_t)run, "vars", ew__plan_vars(plan, run));
    bool whole = json_object_update(placed, result) == 0;

    if (ew__run_status_of(result) != EW__PASS)
        ew__json_put(placed, "command", ew__plan_command(plan, run), &whole);
    ew__json_put(record, "run", placed, &whole);
    if (!whole)
        return ew_error_set(error, EW_ERR_MEMORY, "out of memory");
    return ew__journal_add(journal, record, error);
}

json_t *ew__journal_read(const ew__journal *journal, uint64_t run, ew_error *error)
{
    const struct ew__entry *entry = &journal->entries[run];
    char *line = malloc(entry->size);
    json_t *record = NULL;

    errno = EIO;
    if (line && pread(journal->descriptor, line, entry->size, (off_t)entry->offset) == entry->size)
        record = json_loadb(line, entry->size, 0, NULL);
    json_t *result = json_incref(json_object_get(record, "run"));
    if (!result)
        fail(journal, "read", error);
    json_decref(record);
    free(line);
    return result;
}

/* A damaged line is passed over, and its run is made again. */
static ew_status recall_line(ew__journal *journal, const char *line, size_t size, ew_error *error)
{
    json_t *record = json_loadb(line, size, 0, NULL);
    const json_t *run = json_object_get(record, "run");
    uint64_t index = ew__json_count(run, "index");
    bool useful = ew__run_status_of(run) != EW__MISSING && !ew__json_flag(run, "crashed") &&
                  index < EW__MOST_RUNS && ew__journal_status(journal, index) == EW__MISSING;

    journal->size += size;
    ew_status status = useful ? enter(journal, record, size, error) : EW_OK;
    json_decref(record);
    return status;
}

/* Leaves the journal's size at the end of what is to be kept. */
static ew_status recall(ew__journal *journal, FILE *file, const char *heading, bool resume,
                        ew_error *error)
{
    ew__phrase first = {""};
    ew_status status = EW_OK;
    char *line = NULL;
    size_t room = 0;

    if (!fgets(first.text, sizeof first.text, file))
        return ferror(file) ? fail(journal, "read", error) : EW_OK;
    if (strncmp(first.text, HEADING, strlen(HEADING)) != 0)
        return ew_error_set(error, EW_ERR_FORMAT,
                            "%s: the file exists and is not a journal; name another with --journal",
                            journal->path);
    if (!resume || !strchr(first.text, '\n'))
        return EW_OK;
    if (strcmp(first.text, heading) != 0)
        return ew_error_set(error, EW_ERR_STATE,
                            "%s: the journal is of a different sweep, as the scenario, the options "
                            "or the program have changed; leave out --resume to start again",
                            journal->path);

    journal->size = strlen(heading);
    for (ssize_t size; status == EW_OK && (size = getline(&line, &room, file)) > 0;) {
        if (line[size - 1] == '\n')
            status = recall_line(journal, line, (size_t)size, error);
    }
    free(line);
    return status == EW_OK && !feof(file) ? fail(journal, "read", error) : status;
}

static ew_status start(ew__journal *journal, const char *identity, bool resume, ew_error *error)
{
    ew__phrase heading = ew__phrase_format(HEADING "%s\n", identity);
    struct stat kind;

    if (fstat(journal->descriptor, &kind) != 0 || !S_ISREG(kind.st_mode))
        return ew_error_set(error, EW_ERR_IO, "%s: a journal must be a regular file",
                            journal->path);
    /* Some network file systems have no locks, which is no reason to stop. */
    if (flock(journal->descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        return ew_error_set(error, EW_ERR_STATE,
                            "%s: another sweep is using this journal; name another with --journal",
                            journal->path);

    FILE *file = fopen(journal->path, "r");
    if (!file)
        return fail(journal, "read", error);
    ew_status status = recall(journal, file, heading.text, resume, error);
    fclose(file);
    if (status != EW_OK)
        return status;
    if (ftruncate(journal->descriptor, (off_t)journal->size) != 0)
        return fail(journal, "write", error);
    return journal->size ? EW_OK : append(journal, heading.text, strlen(heading.text), error);
}

ew_status ew__journal_open(ew__journal *journal, const char *path, const char *identity,
                           bool resume, ew_error *error)
{
    *journal = (ew__journal){.path = strdup(path), .descriptor = -1, .rules = json_object()};
    if (!journal->path || !journal->rules)
        return ew_error_set(error, EW_ERR_MEMORY, "out of memory");
    journal->descriptor = open(path, O_RDWR | O_CREAT | O_CLOEXEC, NEW_FILE_MODE);

    ew_status status = journal->descriptor < 0 ? fail(journal, "write", error)
                                               : start(journal, identity, resume, error);
    if (status != EW_OK) {
        /* The file may be somebody else's, so closing must not delete it. */
        free(journal->path);
        journal->path = NULL;
    }
    return status;
}

ew_status ew__journal_open_scratch(ew__journal *journal, ew_error *error)
{
    *journal = (ew__journal){.descriptor = ew__scratch_file(NULL, error), .rules = json_object()};
    if (journal->descriptor < 0)
        return EW_ERR_IO;
    return journal->rules ? EW_OK : ew_error_set(error, EW_ERR_MEMORY, "out of memory");
}

void ew__journal_close(ew__journal *journal, bool finished)
{
    if (journal->path && journal->descriptor >= 0 && (finished || !ew__journal_count(journal)))
        unlink(journal->path);
    if (journal->descriptor >= 0)
        close(journal->descriptor);
    json_decref(journal->rules);
    free(journal->entries);
    free(journal->path);
    *journal = (ew__journal){.descriptor = -1};
}
