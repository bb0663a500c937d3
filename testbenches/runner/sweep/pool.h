/* A pool of worker processes, each the present program started again with the same arguments.
 *
 * A worker makes the same plan as its coordinator. Over descriptor 3 it then reads a run's number
 * on a line, and answers with one line of JSON, until the coordinator hangs up:
 *
 *     {"run": {"status": ..., "violations": ..., ...}, "rules": {ID: [evaluations, violations]}}
 *
 * An answer with a "refusal" gives a reason to end the whole sweep, and write no report. */
#ifndef EDGEWISE_SWEEP_POOL_H
#define EDGEWISE_SWEEP_POOL_H

#include "testbenches/runner/sweep/plan.h"

/* Set only in a worker, to the id of the plan that it should arrive at. */
#define EW__WORKER_VARIABLE "EDGEWISE_WORKER"

enum { EW__WORKER_CHANNEL = 3, EW__MOST_JOBS = 1024 };

typedef struct ew__pool_job {
    size_t workers;
    uint64_t limit_ms; /* of real time for each run; 0 for none */
    void *data;

    /* The next run to make. False if there is none, or none until a result has come. */
    bool (*next)(void *data, uint64_t *run);

    /* Takes a run's record, which it may change but does not own. A failure ends the job. */
    ew_status (*finish)(void *data, uint64_t run, json_t *record, ew_error *error);

    /* Called about ten times a second; may be NULL. */
    void (*tick)(void *data);
} ew__pool_job;

/* Returns once there is nothing left to run or, with `*interrupted` set, on SIGINT or SIGTERM. A
 * worker that dies or overruns gives its run a record with "crashed" set, and is replaced. */
ew_status ew__pool_run(const ew__options *options, const ew__plan *plan, const ew__pool_job *job,
                       bool *interrupted, ew_error *error);

/* A worker's whole life. Returns its exit status. */
int ew__worker_main(const ew__options *options);

/* The record of a run that could not be made. */
json_t *ew__error_record(const char *message, bool crashed);

#endif
