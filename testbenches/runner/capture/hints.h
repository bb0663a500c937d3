/* Notes for when a capture is probably sound, but was not read in the way that was meant. */
#ifndef EDGEWISE_RUNNER_CAPTURE_HINTS_H
#define EDGEWISE_RUNNER_CAPTURE_HINTS_H

#include "testbenches/runner/capture/inspection.h"

#include <edgewise/tv.h>

/* The captured signal on the pin of this name, or NULL. */
typedef ew_signal *ew__pin_finder(const void *data, const char *name);

/* At the end, says so if a pin of television's drive, sync or blanking looks inverted, or if the
 * lines are not those of `assumed`. That is NULL where the television rules speak for CSYNC and the
 * standard themselves. */
void ew__prepare_hints(ew__inspection *inspection, ew__pin_finder *find, const void *data,
                       const ew_tv *assumed);

#endif
