/* Which of a Verilog scope's signals are joined to a run: those that are named as the board's nets,
 * and those that a rule names. */
#ifndef EDGEWISE_RUNNER_VPI_JOINING_H
#define EDGEWISE_RUNNER_VPI_JOINING_H

#include "testbenches/runner/vpi/bridge.h"
#include "testbenches/runner/vpi/strays.h"

/* Start from {bridge, options}. */
typedef struct ew__joining {
    ew__bridge *bridge;
    const ew__options *options;

    ew__run *run;
    ew__host host;
    ew__supplier supplier;
    char scope_name[256];
    bool *used_maps;
    ew__strays strays;
    const char *driving, *following, *judged; /* lists of names, or NULL */
} ew__joining;

/* What joins them while the run is built. */
const ew__host *ew__joining_host(ew__joining *joining);

/* Once it is built: notes what was joined, and fails the simulation if nothing was. */
void ew__joining_conclude(ew__joining *joining);

#endif
