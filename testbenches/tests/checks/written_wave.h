/* Bits that play a wave given as text. */
#ifndef EDGEWISE_TESTS_WRITTEN_WAVE_H
#define EDGEWISE_TESTS_WRITTEN_WAVE_H

#include <edgewise/core.h>

/* A wave is written "0 100:1 200:x": its first value, then times in femtoseconds with new values.
 * NULL stays at 0. */
ew_signal *written_wave(ew_sim *sim, const char *name, const char *wave);

#endif
