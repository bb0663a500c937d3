/* Delays of plain signals, which can have no formula and so need no driver.
 *
 * The input's update sends its value at once, and a timer later writes that to the output as a
 * process would. When either signal gets a driver, the delay becomes one too (delay.c). That does
 * not depend on every_edge, so both modes choose alike. */
#ifndef EDGEWISE_CLOCK_PLAIN_DELAY_H
#define EDGEWISE_CLOCK_PLAIN_DELAY_H

#include "kernel/core/signal.h"

typedef struct ew__delayed_change {
    ew_time time;
    uint64_t value;
} ew__delayed_change;

/* Changes in flight, in order of time. Those before `first` have arrived. */
typedef struct ew__flight {
    ew__delayed_change *items;
    size_t first, count, capacity;
} ew__flight;

typedef struct ew__delay {
    ew__timer timer; /* for the first change in flight */
    uint64_t value;  /* of that change */
    ew_signal *out;
    struct ew__delay *next; /* of the same input */
    ew_time length;
    bool inertial;
    bool has_more; /* changes, in `behind` */

    ew__flight behind;
    ew_signal *in;
    struct ew__delay *next_unsettled;
} ew__delay;

_Static_assert(offsetof(ew__delay, behind) <= 64,
               "one change in flight should take one cache line");

/* plain_delay.c */

ew_status ew__give_plain_delay(ew_signal *out, ew_signal *in, ew_time length, bool inertial);

/* Before the start: passes a new initial value through the signal's delays, and theirs. */
void ew__settle_delays(ew_signal *signal);

/* The two calls below, for a delay that has a change in flight already or still. */
void ew__send_behind(ew_sim *sim, ew__delay *delay, uint64_t value);
void ew__bring_forward(ew_sim *sim, ew__delay *delay);

/* delay.c */

bool ew__flight_add(ew_sim *sim, ew__flight *flight, ew__delayed_change change);

/* Takes back the changes that `change` replaces: all of them if the delay is inertial, and
 * otherwise one at its own time. True if that leaves none, and `change` is still to be added. */
bool ew__flight_send(ew_sim *sim, ew__flight *flight, ew__delayed_change change, bool inertial);

/* Gives the delay's output a driver that carries on its work. */
void ew__promote_delay(ew__delay *delay);

EW__INLINE void ew__launch(ew_sim *sim, ew__delay *delay, uint64_t value)
{
    ew_time arrival = ew__later(sim->now, delay->length);

    delay->value = value;
    if (EW__LIKELY(arrival != EW_NEVER))
        ew__queue_add(&sim->queue, &delay->timer, arrival);
}

/* The input has changed to `value`. */
EW__INLINE void ew__send(ew_sim *sim, ew__delay *delay, uint64_t value)
{
    if (ew__timer_is_set(&delay->timer))
        ew__send_behind(sim, delay, value);
    else if (value != delay->out->head.next)
        ew__launch(sim, delay, value);
}

EW__INLINE void ew__send_to_delays(ew_sim *sim, const ew_signal *signal)
{
    for (ew__delay *delay = signal->delays; delay; delay = delay->next)
        ew__send(sim, delay, signal->head.value);
}

EW__INLINE void ew__arrive(ew_sim *sim, ew__delay *delay)
{
    __builtin_prefetch(delay->out->near_listeners);
    ew__queue_write(delay->out, delay->value);
    if (delay->has_more)
        ew__bring_forward(sim, delay);
}

#endif
