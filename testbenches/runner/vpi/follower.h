/* One call of $edgewise: a run that follows Verilog's time. */
#ifndef EDGEWISE_RUNNER_VPI_FOLLOWER_H
#define EDGEWISE_RUNNER_VPI_FOLLOWER_H

#include "testbenches/runner/command/session.h"
#include "testbenches/runner/vpi/joining.h"

/* Start from zero, with the options, the bridge's scope, and `on_end` and its data. */
typedef struct ew__follower {
    ew__options options;
    ew__bridge bridge;
    ew_callback *on_end; /* it has failed, or has come to its own end */
    void *data;

    ew__joining joining;
    ew__session session;
    ew_error error;
    ew_time tick;
    bool is_open, is_due, has_ended;

    uint64_t *alarms; /* the ticks at which Verilog will call, the soonest last */
    size_t alarm_count, alarm_capacity;
    struct ew__follower *next;
} ew__follower;

/* Builds the run once the present time has settled, so that it starts from Verilog's values. */
void ew__follower_start(ew__follower *follower);

/* When Verilog has ended: writes the reports, frees the run and returns the exit status. */
int ew__follower_close(ew__follower *follower);

#endif
