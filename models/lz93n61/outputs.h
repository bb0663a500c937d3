/* The part of the LZ93N61's monitor that judges its outputs. */
#ifndef EDGEWISE_LZ93N61_OUTPUTS_H
#define EDGEWISE_LZ93N61_OUTPUTS_H

#include <edgewise/chip.h>

void ew__lz93n61_watch_outputs(ew_chip *chip, ew_signal *const *pins);

#endif
