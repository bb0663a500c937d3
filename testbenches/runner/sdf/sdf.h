/* Judging a gate-level dump by the timing checks of SDF files. doc/sdf.md is the manual. */
#ifndef EDGEWISE_RUNNER_SDF_H
#define EDGEWISE_RUNNER_SDF_H

#include "kernel/wave/capture.h"
#include "testbenches/runner/sdf/file.h"

typedef struct ew__sdf_job {
    ew_sim *sim;
    const ew_capture *capture;
    ew_replay *replay;
    const char *const *paths;
    size_t path_count;
    const char *scope; /* or NULL, to find it */
    ew__sdf_corner corner;
    ew__canceller canceller;

    /* Each pin gets a signal with its name in the dump, but no value unless it is needed. */
    bool drives_pins; /* for a waveform file */
    bool draws_pins;  /* for the pictures of a report */

    /* Takes a line for the reader of the report. */
    void (*note)(void *data, const char *text);
    void *data;
} ew__sdf_job;

/* Whether a file's name, or the start of a regular file, says that it is SDF. */
bool ew__is_sdf(const char *path);

/* Before the start: makes the rules "sdf.setup" and so on, and the checks. An instance whose checks
 * of some kind cannot be judged gets a skipped rule of its own. A failure is the simulation's. */
void ew__sdf_start(const ew__sdf_job *job);

#endif
