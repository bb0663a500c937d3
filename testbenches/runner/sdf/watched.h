/* The two rare checks that need timers, and so are left to the kernel's own. */
#ifndef EDGEWISE_RUNNER_SDF_WATCHED_H
#define EDGEWISE_RUNNER_SDF_WATCHED_H

#include "testbenches/runner/sdf/gauges.h"

/* Starts a NOCHANGE or a BIDIRECTSKEW, whose terminals' pins must all be driven. */
void ew__sdf_watch(const ew__sdf_check *check, const ew_rule *rule, const ew__terminal *from,
                   const ew__terminal *to);

#endif
