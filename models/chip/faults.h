/* What monitors may know of faults. */
#ifndef EDGEWISE_CHIP_FAULTS_H
#define EDGEWISE_CHIP_FAULTS_H

#include <edgewise/sim.h>

/* Whether some net of a board may differ from what its driver writes. */
bool ew__has_faulty_nets(const ew_sim *sim);

#endif
