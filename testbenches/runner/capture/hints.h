/* Notes for when a capture is probably sound, but was not read in the way that was meant. */
#ifndef EDGEWISE_RUNNER_CAPTURE_HINTS_H
#define EDGEWISE_RUNNER_CAPTURE_HINTS_H

#include "testbenches/runner/capture/inspection.h"

#include <edgewise/tv.h>

/* At the end, says so if a pin of short pulses to `active` looks inverted. `signal` may be NULL. */
void ew__hint_polarity(ew__inspection *inspection, const char *pin, ew_signal *signal,
                       ew_logic active);

/* At the end, says so if the lines of `hd`, which may be NULL, are the other standard's. */
void ew__hint_standard(ew__inspection *inspection, ew_signal *hd, const ew_tv *assumed);

#endif
