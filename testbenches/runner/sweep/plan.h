/* What a sweep runs: every combination of its axes, numbered from 0 with the last axis changing
 * fastest. The scenarios of a suite are the first axis. */
#ifndef EDGEWISE_SWEEP_PLAN_H
#define EDGEWISE_SWEEP_PLAN_H

#include "testbenches/runner/console/options.h"
#include "testbenches/runner/console/shell.h"
#include "testbenches/runner/sweep/axis.h"

enum { EW__MOST_AXES = 16, EW__MOST_RUNS = 5000000 };

typedef struct ew__plan {
    /* The "sweep" field of a report, from which a plan can be made again:
     * id, title, strict, program, options, scenarios, suite, vary, shard, shards; with
     * --faults, faults; and otherwise, with --require, require. */
    json_t *description;

    ew__axis scenarios; /* none for a board or a testbench program */
    ew__axis varied[EW__MOST_AXES];
    size_t varied_count;
    const ew__axis *faults; /* the last of them, with --faults; otherwise NULL */

    const ew__axis *axes[1 + EW__MOST_AXES]; /* the scenarios if it is a suite, then the rest */
    size_t axis_count;
    uint64_t total;
    uint64_t shard, shards;
} ew__plan;

/* Both fill in a zeroed plan, which must be freed even if they fail. With --margin, the plan has
 * every value that the search might try. */
ew_status ew__plan_from_options(ew__plan *plan, const ew__options *options, ew_error *error);
ew_status ew__plan_from_description(ew__plan *plan, json_t *description, ew_error *error);
void ew__plan_free(ew__plan *plan);

/* The steps that both share: adding "KEY=VALUES" and a description's "faults", and then counting
 * the runs. */
ew_status ew__plan_vary(ew__plan *plan, const char *text, ew_error *error);
ew_status ew__plan_add_faults(ew__plan *plan, const json_t *faults, ew_error *error);
ew_status ew__plan_count(ew__plan *plan, uint64_t most_runs, ew_error *error);

/* How many runs are this shard's. They are dealt in turn, so each gets some of the slow ones. */
uint64_t ew__plan_share(const ew__plan *plan);

/* Which of an axis's values a run has. */
uint64_t ew__plan_place(const ew__plan *plan, uint64_t run, size_t axis);

/* NULL if there is none. */
const char *ew__plan_scenario(const ew__plan *plan, uint64_t run);

/* The value of the fault axis; NULL without --faults. */
const char *ew__plan_fault(const ew__plan *plan, uint64_t run);

/* The options of one run, with the text that they point to. */
typedef struct ew__run_options {
    ew__options options;
    const char *scenario;
    ew__phrase values[1 + EW__MOST_AXES];
} ew__run_options;

/* Fills in what `edgewise run` would have for a run's command. False if out of memory; free them
 * in any case. */
bool ew__plan_options(const ew__plan *plan, uint64_t run, const ew__options *sweep,
                      ew__run_options *own);
void ew__run_options_free(ew__run_options *own);

/* A run's "vars" and "command" fields. NULL if out of memory. */
json_t *ew__plan_vars(const ew__plan *plan, uint64_t run);
json_t *ew__plan_command(const ew__plan *plan, uint64_t run);

/* Prints "standard = pal, line = 20". */
void ew__plan_print_run(FILE *stream, ew__escaping escaping, const ew__plan *plan, uint64_t run);

/* Closes a stream from open_memstream(), which may be NULL, and turns its text into a string. */
json_t *ew__json_from_stream(FILE *stream, char **text);

/* A fingerprint of a file's bytes, added to `hash`. False if it cannot be read. */
bool ew__hash_file(const char *path, uint64_t *hash);

#endif
