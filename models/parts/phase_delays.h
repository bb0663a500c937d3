/* The delays between the LZ93N61's master clocks and its phase inputs. */
#ifndef EDGEWISE_PARTS_PHASE_DELAYS_H
#define EDGEWISE_PARTS_PHASE_DELAYS_H

#include <edgewise/chip.h>

const ew_chip_type *ew__phase_delays(void);

#endif
