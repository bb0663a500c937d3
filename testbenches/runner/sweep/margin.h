/* The margin search: bisecting one variable for the place where a scenario starts to fail. */
#ifndef EDGEWISE_SWEEP_MARGIN_H
#define EDGEWISE_SWEEP_MARGIN_H

#include "testbenches/runner/sweep/pool.h"

/* Searches the plan's one axis and publishes the runs that it made. Returns the exit status. */
int ew__margin_search(const ew__options *options, const ew__plan *plan, uint64_t limit_ms);

#endif
