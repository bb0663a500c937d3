/* A sweep's results on disk, in the order that they came: a heading, then a line of JSON for each
 * run. Memory holds only where each run's line is, so reports can read them back in order. */
#ifndef EDGEWISE_SWEEP_JOURNAL_H
#define EDGEWISE_SWEEP_JOURNAL_H

#include "testbenches/runner/sweep/plan.h"

typedef enum ew__run_status {
    EW__MISSING,
    EW__PASS,
    EW__FAIL,
    EW__BROKE,
    EW__STATUSES
} ew__run_status;

/* As in JSON; EW__MISSING for anything unknown. */
ew__run_status ew__run_status_of(const json_t *run);
const char *ew__run_status_text(ew__run_status status);

typedef struct ew__journal {
    char *path; /* NULL for a scratch file */
    int descriptor;
    uint64_t size;

    struct ew__entry *entries; /* by run */
    uint64_t capacity;
    uint64_t counts[EW__STATUSES];
    json_t *rules; /* a report's "rules" field: the totals of all runs */
} ew__journal;

/* Both fill in a journal, which must be closed even if they fail. The first carries on from an
 * earlier file if `resume` is set, and refuses one with another `identity`; runs that crashed
 * there are missing again. The second makes a file that leaves no trace. */
ew_status ew__journal_open(ew__journal *journal, const char *path, const char *identity,
                           bool resume, ew_error *error);
ew_status ew__journal_open_scratch(ew__journal *journal, ew_error *error);

/* `finished` deletes the file, as does having no results. */
void ew__journal_close(ew__journal *journal, bool finished);

/* Writes a record as pool.h describes it, whose run has an "index" that is still missing. */
ew_status ew__journal_add(ew__journal *journal, const json_t *record, ew_error *error);

/* The same for a worker's record, after giving it its "index", "vars" and "command". */
ew_status ew__journal_add_run(ew__journal *journal, const ew__plan *plan, uint64_t run,
                              json_t *record, ew_error *error);

/* Adds to a rule's totals. False if out of memory. */
bool ew__journal_tally(ew__journal *journal, const char *rule, uint64_t evaluations,
                       uint64_t violations);

ew__run_status ew__journal_status(const ew__journal *journal, uint64_t run);
uint64_t ew__journal_count(const ew__journal *journal);

/* The "run" of a record that is not missing. NULL on failure. */
json_t *ew__journal_read(const ew__journal *journal, uint64_t run, ew_error *error);

#endif
