/* What a sweep's summary and page show, gathered run by run in bounded memory: the causes of
 * failure, and the results binned along the one or two variables that have the most values. */
#ifndef EDGEWISE_SWEEP_DIGEST_H
#define EDGEWISE_SWEEP_DIGEST_H

#include "kernel/report/page.h"
#include "testbenches/runner/sweep/cover.h"

enum {
    EW__MOST_CAUSES = 32, /* a bit each; the last stands for all the others */
    EW__EXAMPLES = 10,
    EW__MOST_TRENDS = 32,
    EW__MOST_COLUMNS = 800,
    EW__MOST_ROWS = 100,
    EW__MOST_LISTED_FAULTS = 10000 /* of each fate */
};

/* What became of a fault, in the order that reports list them. */
typedef enum ew__fate { EW__ESCAPED, EW__SETTING, EW__HARMLESS, EW__CAUGHT, EW__FATES } ew__fate;

/* A rule that fails runs, or runs that could not be made. */
typedef struct ew__cause {
    const char *rule; /* NULL for the latter */
    uint64_t count;
    const json_t *violation; /* the first, within the first example */
    json_t *examples;        /* the first few runs: their index, command and error */
} ew__cause;

/* A variable's values, in bins if they are many. A sweep of fewer variables has one empty bin. */
typedef struct ew__dimension {
    const ew__axis *axis;
    size_t number; /* among the plan's axes */
    size_t bins;
} ew__dimension;

typedef struct ew__bin {
    uint64_t runs;
    double min, max, sum;
} ew__bin;

/* One measurement along the columns, in a line for each row if the rows are few, and along the
 * rows. */
typedef struct ew__trend {
    const char *id;
    json_t *first; /* the measurements of the first run to have it, for its unit and limits */
    ew__bin *by_column;
    ew__bin by_row[EW__MOST_ROWS];
    ew__bin overall;
} ew__trend;

typedef struct ew__digest {
    const ew__plan *plan;
    const ew__journal *journal;
    json_t *margin; /* a margin search's finding, or NULL */
    bool interrupted;
    json_t *rules;          /* the journal's totals, in the order of their ids */
    uint64_t missed_points; /* required, and hit by no run */

    ew__cause causes[EW__MOST_CAUSES];
    size_t cause_count;
    uint32_t *blame;      /* for each run, a bit for each of its causes */
    uint64_t warned_runs; /* those that passed with a warning */

    ew__dimension columns, rows;
    uint8_t map[EW__MOST_ROWS][EW__MOST_COLUMNS]; /* the worst status of each bin */
    ew__trend trends[EW__MOST_TRENDS];
    size_t trend_count;

    uint64_t fate_counts[EW__FATES];
    json_t *fates[EW__FATES]; /* each one's runs: their index, and command or caught_by */
} ew__digest;

/* NULL, or false, if out of memory. Runs are added in order. */
ew__digest *ew__digest_new(const ew__plan *plan, const ew__journal *journal);
bool ew__digest_add(ew__digest *digest, uint64_t index, json_t *run);
void ew__digest_free(ew__digest *digest);

/* "pass", "fail", "error" or "interrupted"; and "3 of 525 runs failed". */
const char *ew__digest_verdict(const ew__digest *digest);
ew__phrase ew__digest_outcome(const ew__digest *digest);

/* The index of the first value in a bin; that of bin `bins` is the number of values. */
uint64_t ew__bin_start(const ew__dimension *dimension, size_t bin);

/* How many lines a trend has along the columns. */
size_t ew__digest_lines(const ew__digest *digest);

/* Prints which runs have one of `causes`, folded into ranges: "line = 18, 280..281". Each line goes
 * between `before` and `after`, which are not escaped. */
void ew__print_folded(FILE *stream, ew__escaping escaping, const ew__digest *digest,
                      uint32_t causes, const char *before, const char *after);

/* fates.c: what the reports of `sweep --faults` have in place of a map and its failures. */
bool ew__fates_add(ew__digest *digest, const json_t *run);
ew__phrase ew__fates_outcome(const ew__digest *digest);
void ew__fates_print_text(FILE *stream, const ew__digest *digest);
void ew__fates_print_html(FILE *stream, const ew__digest *digest);

/* Prints a margin search's finding as a sentence. */
void ew__print_margin(FILE *stream, ew__escaping escaping, const json_t *margin);

#endif
