/* Clocks and derived signals, which cost nothing until something observes their edges.
 *
 * Each call below gives `out` a driver: a write that lasts. Like a write it takes effect in this
 * delta's update, obeys the one-writer rule, and replaces what drove the signal before. A plain
 * write removes it, which is how a pixel clock stops for blanking. Before the start, it also sets
 * the initial value, without an edge.
 *
 * A clock's edge is a write in delta 0 of its time. A derived signal acts as a method sensitive to
 * its inputs would, so it changes one delta after them. While the inputs are periodic the kernel
 * keeps a formula instead of queueing edges; otherwise it works edge by edge. Results are the
 * same either way. Signals are bits unless said otherwise. */
#ifndef EDGEWISE_CLOCK_H
#define EDGEWISE_CLOCK_H

#include <edgewise/signal.h>

EW_BEGIN_DECLS

typedef struct ew_clock {
    ew_frequency frequency;
    uint32_t high_parts, low_parts; /* the duty cycle as a ratio; even if both are 0 */
    ew_time delay;                  /* from now to the first edge */
    bool falls_first;

    /* Each edge moves by up to this much either way, evenly and from the simulation's seed. It
     * must be under half of the shorter phase. Such a clock is never computed. */
    ew_time jitter;
} ew_clock;

/* Edge n falls at its exact time rounded down, so clocks never drift against each other. */
ew_status ew_oscillate(ew_signal *out, const ew_clock *clock);

/* A new bit with an even clock that first rises now. */
ew_signal *ew_clock_new(ew_module *module, const char *name, ew_frequency frequency);

/* These keep the phase: a stopped clock holds its level and later finishes the cycle that it was
 * in. An edge due in this very delta still happens. Any process may call them. */
ew_status ew_clock_retune(ew_signal *clock, ew_frequency frequency);
ew_status ew_clock_stop(ew_signal *clock);
ew_status ew_clock_resume(ew_signal *clock);

/* A counter that steps on each `edge` of its input and wraps at `period`. The output is high
 * while the count is below `high`. `count` is its value now, so period - 1 makes the next edge a
 * rise. Other counts, or the other edge, shift the phase. */
typedef struct ew_divider {
    ew_edge edge;
    uint64_t period;
    uint64_t high;
    uint64_t count;
} ew_divider;

/* Call it again to reset the phase. */
ew_status ew_divide(ew_signal *out, ew_signal *in, const ew_divider *divider);

/* Copies a bit, an integer or a real. */
ew_status ew_follow(ew_signal *out, ew_signal *in);

/* Copies a bit, but gives `pull` in place of Z. */
ew_status ew_pull(ew_signal *out, ew_signal *in, ew_logic pull);

/* As ew_pull(), but once the run has started it keeps its level through an X. */
ew_status ew_keep(ew_signal *out, ew_signal *in, ew_logic pull);

/* Z and X give X. */
ew_status ew_invert(ew_signal *out, ew_signal *in);

/* Delays a bit, an integer or a real; the change is a write in delta 0 of its time. A transport
 * delay passes every pulse, and an inertial one swallows those shorter than the delay. */
ew_status ew_delay(ew_signal *out, ew_signal *in, ew_time length);
ew_status ew_delay_inertial(ew_signal *out, ew_signal *in, ew_time length);

/* Gates, with Verilog's rules for Z and X. A clock gated by a slower signal costs only the slower
 * one's edges, and nothing if the result is one pulse in each period. */
ew_status ew_and(ew_signal *out, ew_signal *a, ew_signal *b);
ew_status ew_or(ew_signal *out, ew_signal *a, ew_signal *b);

/* High from each `start_edge` of `start` to the next `end_edge` of `end`, and low at first. If
 * both come in one delta, the end wins. The edges are EW_RISE or EW_FALL. */
ew_status ew_pulse(ew_signal *out, ew_signal *start, ew_edge start_edge, ew_signal *end,
                   ew_edge end_edge);

/* Turns a bit into two voltages on a real `out`. Z and X give the voltage halfway. */
ew_status ew_to_volts(ew_signal *out, ew_signal *in, double low, double high);

/* Turns a real `in` into a bit: 0 at or below `low`, 1 at or above `high`, unchanged between. */
ew_status ew_from_volts(ew_signal *out, ew_signal *in, double low, double high);

/* A real `out` takes the next of `samples`, which are copied, on each later `edge` of `clock`, and
 * then keeps the last. Every sample counts as a change, even if it equals the one before. */
ew_status ew_play(ew_signal *out, ew_signal *clock, ew_edge edge, const double *samples,
                  size_t count);

/* A recorder reads a real on each `edge` of `clock`, as a method sensitive to it would, and hands
 * the values over in blocks. It keeps them until they are taken. */
typedef struct ew_recorder ew_recorder;

ew_recorder *ew_recorder_new(ew_signal *source, ew_signal *clock, ew_edge edge);

/* What was read before this delta and since the last call. Valid until the caller returns to the
 * kernel or waits. */
const double *ew_recorder_take(ew_recorder *recorder, size_t *count);

EW_END_DECLS
#endif
