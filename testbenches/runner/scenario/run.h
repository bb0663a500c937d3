/* One whole run, from options: a scenario, a board or a testbench program alike. It prints
 * nothing, writes no file and keeps no state, so one process can make any number of runs. */
#ifndef EDGEWISE_RUNNER_RUN_H
#define EDGEWISE_RUNNER_RUN_H

#include "testbenches/runner/scenario/bench.h"

/* Builds and checks everything, but simulates nothing. The scenario is the first argument, if there
 * is one. The options must outlive the run. NULL on failure. */
ew__run *ew__run_new(const ew__options *options, ew_error *error);

/* As ew__run_new(), but it takes over a scenario that is already loaded, and files that settings
 * name go among `outputs`. Either may be NULL. */
ew__run *ew__run_open(const ew__options *options, ew__document *scenario, ew__outputs *outputs,
                      ew_error *error);

/* As ew__run_open(), for a host to step. `host` may be NULL, and must outlive the run. */
ew__run *ew__run_open_hosted(const ew__options *options, ew__outputs *outputs, const ew__host *host,
                             ew_error *error);

/* Fails if a report or another output would replace a file that the board's settings read. */
ew_status ew__run_protect_inputs(const ew__run *run, ew_error *error);

/* Called many times a second. `done` goes from 0 to 1, or is negative if the end is not known.
 * False ends the run early. */
typedef bool ew__run_watcher(void *data, ew_time now, double done);

/* Runs to the end and calls ew_finish(). The results are then in the log of ew_bench_sim(run). */
ew_status ew__run_execute(ew__run *run, ew__run_watcher *watcher, void *data, ew_error *error);

/* The end of ew__run_execute(), for a host. */
ew_status ew__run_finish(ew__run *run, ew_error *error);

/* Frees the simulation too. */
void ew__run_free(ew__run *run);

#endif
