/* Finding, from another system thread, a process that runs on and on without waiting. */
#ifndef EDGEWISE_RUNNER_SPIN_H
#define EDGEWISE_RUNNER_SPIN_H

#include <edgewise/host.h>

/* Start from {sim, program}. */
typedef struct ew__spin {
    const ew_sim *sim;
    const char *program;

    ew_glimpse seen;
    double since; /* in seconds of processor time */
    bool is_named;
} ew__spin;

/* Call it a few times a second. It names such a process on standard error. If the user `wants_out`,
 * it then ends the program, as the run cannot. */
void ew__spin_look(ew__spin *spin, bool wants_out);

#endif
