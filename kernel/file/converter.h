/* Another program, started with no shell, whose standard input is a pipe from us. */
#ifndef EDGEWISE_WAVE_CONVERTER_H
#define EDGEWISE_WAVE_CONVERTER_H

#include <edgewise/base.h>

typedef struct ew__converter ew__converter;

typedef struct ew__invocation {
    const char *const *arguments; /* the program first, and NULL last */
    const char *package;          /* Debian's name for it */
    const char *subject;          /* the file that messages name; it is not copied */
} ew__invocation;

/* Stores our end of the pipe, which the caller closes. NULL on failure. */
ew__converter *ew__converter_start(const ew__invocation *command, int *descriptor, ew_error *error);

/* Waits for its exit, and reports a failure in its own words. */
ew_status ew__converter_wait(ew__converter *converter, ew_error *error);

/* Ends it if it still runs. */
void ew__converter_free(ew__converter *converter);

#endif
