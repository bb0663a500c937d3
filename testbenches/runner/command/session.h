/* A run as its user meets it: with its files, a progress bar, Ctrl-C and an exit status. */
#ifndef EDGEWISE_RUNNER_SESSION_H
#define EDGEWISE_RUNNER_SESSION_H

#include "testbenches/runner/console/progress.h"
#include "testbenches/runner/scenario/run.h"

#include <edgewise/picture.h>

typedef struct ew__session {
    const ew__options *options;
    ew__outputs *outputs;
    ew__run *run; /* NULL if it could not be built */
    FILE *picture;
    ew_picture_format format;
    ew__progress progress;
    ew__interrupt *interrupt;
    bool interrupted;
} ew__session;

/* Opens the outputs and builds the run. `host` may be NULL. Close it even after a failure. */
ew_status ew__session_open(ew__session *session, const ew__options *options, const ew__host *host,
                           ew_error *error);

/* Takes a session: shows the progress, and is false after Ctrl-C. */
ew__run_watcher ew__session_goes_on;

/* Writes the results of a finished run, or else prints `failure`. Frees everything, and returns the
 * exit status. */
int ew__session_close(ew__session *session, const ew_error *failure);

#endif
