/* The chips that a simulation has, on a board or not. */
#ifndef EDGEWISE_CHIP_ROLL_H
#define EDGEWISE_CHIP_ROLL_H

#include <edgewise/chip.h>

void ew__enrol(const ew_chip *chip);

/* In the order that they were made; NULL past the last, and for a NULL simulation. */
const ew_chip *ew__chip_at(const ew_sim *sim, size_t index);

#endif
