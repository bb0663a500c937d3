/* One call of $edgewise: a run that follows Verilog's time. */
#ifndef EDGEWISE_RUNNER_VPI_FOLLOWER_H
#define EDGEWISE_RUNNER_VPI_FOLLOWER_H

#include "testbenches/runner/command/session.h"
#include "testbenches/runner/vpi/errors.h"
#include "testbenches/runner/vpi/joining.h"

/* Start from zero, with the options, the bridge's scope, the errors, and `on_end` and its data. */
typedef struct ew__follower {
    ew__options options;
    ew__bridge bridge;
    const ew__verilog_errors *errors;
    ew_callback *on_end; /* it has failed, or has come to its own end */
    void *data;

    ew__joining joining;
    ew__session session;
    ew_error error;
    const ew__verilog_error *heard; /* the last that the run has reported */
    ew_time tick;
    bool is_open, is_due, has_ended;

    uint64_t *alarms; /* the ticks at which Verilog will call, the soonest last */
    size_t alarm_count, alarm_capacity;
    struct ew__follower *next;
} ew__follower;

/* Builds the run once the present time has settled, so that it starts from Verilog's values. */
void ew__follower_start(ew__follower *follower);

/* Gives it a turn once the present time has settled. */
void ew__follower_wake(ew__follower *follower);

/* When Verilog has ended: writes the reports, frees the run and returns the exit status. */
int ew__follower_close(ew__follower *follower);

#endif
