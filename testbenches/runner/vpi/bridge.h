/* The signals that cross between a Verilog scope and a run, and their changes on the way.
 *
 * Each side hears only what the other has settled at, so neither sees a pulse of no width. The
 * board's changes of one time go over a delta at a time, so that a clock still precedes its data.
 */
#ifndef EDGEWISE_RUNNER_VPI_BRIDGE_H
#define EDGEWISE_RUNNER_VPI_BRIDGE_H

#include "testbenches/runner/scenario/bench.h"
#include "testbenches/runner/vpi/variable.h"

typedef struct ew__bridge {
    vpiHandle scope;
    ew_callback *on_change; /* Verilog has changed a signal */
    void *data;

    ew_sim *sim;
    struct ew__link_in *changed; /* since the last ew__bridge_take() */
    struct ew__change *changes;  /* the board's, in order; those before `given` have gone over */
    size_t given, change_count, change_capacity;
    bool has_rounded;
} ew__bridge;

/* Makes `signal` follow the variable from its present value on, and the reverse. It is an error
 * if Verilog changes a variable that follows. */
void ew__bridge_in(ew__bridge *bridge, ew__verilog_variable variable, ew_signal *signal);
void ew__bridge_out(ew__bridge *bridge, ew__verilog_variable variable, ew_signal *signal);

/* Writes what Verilog has changed. */
void ew__bridge_take(ew__bridge *bridge);

/* Gives Verilog the changes of one delta. False if none were left. */
bool ew__bridge_give(ew__bridge *bridge);

#endif
