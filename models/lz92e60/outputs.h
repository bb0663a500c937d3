/* The part of the LZ92E60's monitor that judges its outputs. */
#ifndef EDGEWISE_LZ92E60_OUTPUTS_H
#define EDGEWISE_LZ92E60_OUTPUTS_H

#include <edgewise/chip.h>

void ew__lz92e60_watch_outputs(ew_chip *chip);

#endif
