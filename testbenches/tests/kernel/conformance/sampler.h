/* One model that uses a little of everything, and keeps no state outside its simulation. */
#ifndef EDGEWISE_TESTS_SAMPLER_H
#define EDGEWISE_TESTS_SAMPLER_H

#include <edgewise/core.h>

/* Builds it unchecked, as a user may, runs it for `cycles` of its clock and finishes. The digest
 * covers all that its processes saw, and depends on the simulation's seed. */
ew_status run_sampler(ew_sim *own, unsigned cycles, uint64_t *digest);

#endif
