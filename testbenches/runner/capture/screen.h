/* The picture that `vga` or a receiver makes of a capture, for --picture and for an HTML report. */
#ifndef EDGEWISE_RUNNER_CAPTURE_SCREEN_H
#define EDGEWISE_RUNNER_CAPTURE_SCREEN_H

#include "testbenches/runner/capture/inspection.h"

#include <edgewise/picture.h>

typedef struct ew__screen {
    ew_picture *wanted;      /* for the rule set to fill in; NULL if nothing would show it */
    const ew_picture *shown; /* that, or a receiver's */
    FILE *stream;            /* of --picture, or NULL */
    ew_picture_format format;
} ew__screen;

/* For --picture, before the replay is primed: a receiver on the volts that `csync` is sliced from.
 * NULL if there are none. */
const ew_picture *ew__screen_receive(ew__inspection *inspection, const ew_tv *tv, ew_signal *csync);

/* Before the run, and after it. `received` may be NULL. Failures are the simulation's. */
ew__screen ew__screen_open(ew__inspection *inspection, bool has_colour, const ew_picture *received);
void ew__screen_save(ew__inspection *inspection, const ew__screen *screen);

#endif
