/* Running in step with another simulator, which owns the time. At each time that it stops at:
 *
 *     ew_run_until(sim, now);
 *     do {
 *         write_inputs();
 *         ew_run_deltas(sim);
 *         read_outputs();
 *     } while (ew_next_activity(sim) == now);
 *     come_back_at(ew_next_activity(sim));
 */
#ifndef EDGEWISE_HOST_H
#define EDGEWISE_HOST_H

#include <edgewise/time.h>

EW_BEGIN_DECLS

/* When the simulation next has work: ew_now() if it has any at present, and EW_NEVER if it has none
 * or cannot run. A computed clock's edge counts only if something observes it. */
ew_time ew_next_activity(const ew_sim *sim);

/* Whether it has work at the present time, and at a later one. As for ew_is_active(), a running
 * clock is work, observed or not. */
bool ew_is_active_now(const ew_sim *sim);
bool ew_is_active_later(const ew_sim *sim);

/* Runs the deltas of the present time, and leaves time where it is. Postponed processes run only
 * if nothing else was due at the call, so they see the host's answers too; with clocks, never in
 * a time's first call. Checks take what is written after their turn as later than the edges that
 * they have seen. Not from a process. */
ew_status ew_run_deltas(ew_sim *sim);

typedef struct ew_glimpse {
    const ew_process *process; /* the one that is running, or NULL */
    bool is_thread;
    uint64_t delta_count;
} ew_glimpse;

/* For a watchdog: another system thread may call this during a run. It takes no lock, so the parts
 * may be of different moments; but a run that looks the same twice, far apart, has stood still. */
ew_glimpse ew_sim_glimpse(const ew_sim *sim);

EW_END_DECLS
#endif
