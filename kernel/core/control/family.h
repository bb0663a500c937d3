/* The tree of processes, for layers that make processes of their own. */
#ifndef EDGEWISE_CORE_FAMILY_H
#define EDGEWISE_CORE_FAMILY_H

#include <edgewise/base.h>

/* Takes a new process from its maker, so that it does not end with that one's descendants. */
ew_process *ew__disown(ew_process *process);

#endif
