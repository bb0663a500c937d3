/* The part of the LZ92B31's monitor that judges its outputs. */
#ifndef EDGEWISE_LZ92B31_OUTPUTS_H
#define EDGEWISE_LZ92B31_OUTPUTS_H

#include <edgewise/chip.h>

void ew__lz92b31_watch_outputs(ew_chip *chip);

#endif
