/* The picture that `vga` makes of a capture, for --picture and for an HTML report. */
#ifndef EDGEWISE_RUNNER_CAPTURE_SCREEN_H
#define EDGEWISE_RUNNER_CAPTURE_SCREEN_H

#include "testbenches/runner/capture/inspection.h"

#include <edgewise/picture.h>

typedef struct ew__screen {
    ew_picture *wanted; /* for the rule set to fill in; NULL if nothing would show it */
    FILE *stream;       /* of --picture, or NULL */
    ew_picture_format format;
} ew__screen;

/* Before the run, and after it. Failures are the simulation's. */
ew__screen ew__screen_open(ew__inspection *inspection, bool has_colour);
void ew__screen_save(ew__inspection *inspection, const ew__screen *screen);

#endif
