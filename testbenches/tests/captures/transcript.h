/* What a small capture reads as: its variables, then each change as "NANOSECONDS:VARIABLE=VALUE",
 * then its end and any warning. Or else the error. */
#ifndef EDGEWISE_TESTS_TRANSCRIPT_H
#define EDGEWISE_TESTS_TRANSCRIPT_H

#include <edgewise/time.h>

typedef struct transcript {
    char text[2 * EW_ERROR_SIZE];
} transcript;

/* Reads the probe that `name` finds or, without one, every variable in its own kind. */
transcript transcribe(const char *path, const char *name, ew_time timescale);

#endif
