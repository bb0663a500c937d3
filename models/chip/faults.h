/* What monitors may know of faults. */
#ifndef EDGEWISE_CHIP_FAULTS_H
#define EDGEWISE_CHIP_FAULTS_H

#include <edgewise/sim.h>

/* A board is disturbed if it has a fault, or if one of its clocks comes from outside. Then its
 * models' outputs need not repeat. */
void ew__disturb(ew_sim *sim);
bool ew__is_disturbed(const ew_sim *sim);

#endif
