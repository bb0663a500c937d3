/* The simulation: its life, its memory and running it.
 *
 * Scheduling follows SystemC: evaluate, update, notify, advance time. A simulation is used by
 * one system thread at a time; separate ones share nothing. */
#ifndef EDGEWISE_SIM_H
#define EDGEWISE_SIM_H

#include <edgewise/time.h>

EW_BEGIN_DECLS

/* Acts as realloc(), and frees `block` when `size` is 0. */
typedef void *ew_allocator(void *context, void *block, size_t size);

typedef struct ew_sim_options {
    bool every_edge;      /* queue each clock edge instead of computing it; same results */
    bool shuffle;         /* permute the run order within each delta, to expose races */
    bool profile;         /* collect what ew_profile() returns; slows the run */
    uint64_t seed;        /* for shuffling, jitter and ew_seed() */
    uint64_t delta_limit; /* deltas at one time that count as a loop; 1,000,000 by default */
    ew_allocator *allocator;
    void *allocator_context;
} ew_sim_options;

/* NULL if out of memory. */
ew_sim *ew_sim_new(const ew_sim_options *options);

/* Runs the clean-ups, then frees everything. Not from within a run. */
void ew_sim_free(ew_sim *sim);

/* Empties the simulation and returns it to time 0, with its options, to be built and run again.
 * Every handle but `sim` becomes invalid. Not from within a run. */
ew_status ew_sim_restart(ew_sim *sim);

const ew_sim_options *ew_sim_get_options(const ew_sim *sim);

/* The first error. A NULL simulation reads as out of memory. */
ew_status ew_sim_status(const ew_sim *sim);
const char *ew_sim_message(const ew_sim *sim);

/* Records an error unless there is one already, and ends the run after this delta. Returns the
 * simulation's status. This is for a run that cannot be made; a broken rule goes to the log. */
ew_status ew_sim_fail(ew_sim *sim, ew_status status, const char *format, ...) EW_PRINTF(3, 4);

/* Running. None of these may be called from a process. */

/* Runs for `duration`. Events due at the end fire, but their processes wait for the next call.
 * Time reaches the end even if nothing is left to do. A duration of 0 runs one delta. */
ew_status ew_run(ew_sim *sim, ew_time duration);

/* As ew_run(), to an absolute time; does nothing if that time has come. */
ew_status ew_run_until(ew_sim *sim, ew_time end);

/* As ew_run_until(), but time stays at the last activity if that ends first. A running clock is
 * activity, observed or not. `end` may be EW_NEVER. */
ew_status ew_run_while_active(ew_sim *sim, ew_time end);

/* Whether anything is left to do, now or later. */
bool ew_is_active(ew_sim *sim);

/* Ends the simulation for good: runs the finish callbacks, once, so that checks close their
 * accounts and waveforms are complete. Call it before reading final results. */
ew_status ew_finish(ew_sim *sim);

/* Both let the current delta finish. After a pause the next run call goes on; after a stop, run
 * calls do nothing. */
void ew_pause(ew_sim *sim);
void ew_stop(ew_sim *sim);

typedef enum ew_sim_state {
    EW_BUILDING,
    EW_RUNNING,
    EW_PAUSED, /* between run calls */
    EW_STOPPED,
    EW_FINISHED
} ew_sim_state;

ew_sim_state ew_sim_get_state(const ew_sim *sim);

ew_time ew_now(const ew_sim *sim);

/* How many deltas have passed at the present time: the same with and without every_edge. It
 * jumps ahead before postponed processes run, and when a run with clocks finds nothing left. */
uint64_t ew_delta(const ew_sim *sim);

/* How many deltas have run a process since the start. */
uint64_t ew_delta_count(const ew_sim *sim);

/* Start callbacks run in order once ports are bound, and may still build. Finish callbacks run in
 * order. Free callbacks run last first, while all handles are valid; if one cannot be
 * registered, it is called at once. */
ew_status ew_on_start(ew_sim *sim, ew_callback *callback, void *data);
ew_status ew_on_finish(ew_sim *sim, ew_callback *callback, void *data);
ew_status ew_on_free(ew_sim *sim, ew_callback *callback, void *data);

/* A finish callback that runs after those of ew_on_finish(), and belongs to no group. */
ew_status ew_on_finish_last(ew_sim *sim, ew_callback *callback, void *data);

/* Memory that lives as long as the simulation, unless freed sooner. Failure gives NULL and
 * records EW_ERR_MEMORY. */

/* Zeroed. */
void *ew_alloc(ew_sim *sim, size_t size);
void ew_free(ew_sim *sim, void *block);
char *ew_strdup(ew_sim *sim, const char *text);
char *ew_format(ew_sim *sim, const char *format, ...) EW_PRINTF(2, 3);

/* Makes room for `count` items in a growing array. `array` is the address of its pointer, which
 * starts as NULL with a `*capacity` of 0. New items are zeroed. On failure nothing changes. */
bool ew_reserve(ew_sim *sim, void *array, size_t *capacity, size_t count, size_t item_size);

/* Hangs a layer's state off the simulation, under the address of one of its constants. */
ew_status ew_sim_set_data(ew_sim *sim, const void *key, void *data);
void *ew_sim_data(const ew_sim *sim, const void *key);

/* A state for ew_random() that depends only on the simulation's seed and on `purpose`, so that
 * adding one random part does not disturb another. */
uint64_t ew_seed(const ew_sim *sim, const char *purpose);

EW_END_DECLS
#endif
