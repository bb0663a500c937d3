/* Finds the signals for the pins of a rule set, where neither --map nor a pin's own name does. */
#ifndef EDGEWISE_RUNNER_CAPTURE_SIGNALS_CHOOSE_H
#define EDGEWISE_RUNNER_CAPTURE_SIGNALS_CHOOSE_H

#include "testbenches/runner/capture/inspection.h"

#include <edgewise/chip.h>

/* Call it for each set before any signal is driven, as it may read the capture. ew__pin_source()
 * then gives what it chose. Each choice, and each likely signal left out, gets a note. Two equal
 * candidates for a pin that the set needs are an error. Without any, it leaves advice. */
void ew__choose_signals(ew__inspection *inspection, const ew_chip_type *type);

#endif
