/* Where the making of processes, signals and callbacks meets groups. */
#ifndef EDGEWISE_CORE_GROUP_H
#define EDGEWISE_CORE_GROUP_H

#include "kernel/core/signal.h"

/* The one that is being built, or else the running process's; or NULL. */
ew_group *ew__current_group(const ew_sim *sim);

/* Where a callback goes now. There is no place for a start callback once the start is past. */
ew__hooks *ew__start_hooks(ew_sim *sim);
ew__hooks *ew__finish_hooks(ew_sim *sim);

/* Adds a signal to the current group, if there is one, and returns it. */
ew_signal *ew__join_group(ew_signal *signal);

/* The signal of this name that the current group had before it stopped, or NULL. A vector
 * must have that width too. */
ew_signal *ew__former_signal(ew_module *module, const char *name, ew_signal_kind kind,
                             unsigned width);

/* Gives an initial value, if a group is being built during the run. */
bool ew__init_anew(ew_signal *signal, uint64_t value);

#endif
