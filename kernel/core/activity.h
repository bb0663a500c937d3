/* What the layers above need to know of a host's turns. */
#ifndef EDGEWISE_CORE_ACTIVITY_H
#define EDGEWISE_CORE_ACTIVITY_H

#include <edgewise/host.h>

/* Whether observers have had their turn in an ew_run_deltas() at the present time, even if all of
 * them slept through it. */
bool ew__host_has_looked(const ew_sim *sim);

#endif
