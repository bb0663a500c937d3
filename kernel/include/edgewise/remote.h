/* Updates and notifications from other system threads. A remote is the one thing in a simulation
 * that they may touch, and they must be done with it before the simulation is freed.
 *
 * What they ask for takes effect in the update phase of the next delta that runs a process, or at
 * the start of the next run call. Its simulated time thus varies from one run to another. */
#ifndef EDGEWISE_REMOTE_H
#define EDGEWISE_REMOTE_H

#include <edgewise/time.h>

EW_BEGIN_DECLS

typedef struct ew_remote ew_remote;

/* For the simulation's thread. */

/* `update` is as for ew_channel_new(), and may be NULL if the event is enough. */
ew_remote *ew_remote_new(ew_sim *sim, ew_callback *update, void *data);
ew_event *ew_remote_event(ew_remote *remote);

/* Between run calls, blocks until a remote has asked for something. False if none has and all are
 * closed, or if the simulation cannot go on:
 *
 *     do
 *         ew_run_while_active(sim, EW_NEVER);
 *     while (ew_await_remotes(sim));
 */
bool ew_await_remotes(ew_sim *sim);

/* For any thread, but not for a signal handler. What the caller stored before either of the first
 * two can be seen by the simulation. Requests that have not been served yet merge into one, and of
 * such notifications the shortest delay wins. */
void ew_remote_request_update(ew_remote *remote);
void ew_remote_notify(ew_remote *remote, ew_time delay);

/* Says that no more will come. Asking for more is an error of the simulation. */
void ew_remote_close(ew_remote *remote);

EW_END_DECLS
#endif
