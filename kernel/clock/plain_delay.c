/* Delays of plain signals. See plain_delay.h. */
#include "kernel/clock/driver.h"

ew_status ew__give_plain_delay(ew_signal *out, ew_signal *in, ew_time length, bool inertial)
{
    ew_sim *sim = ew__sim_of(out);
    ew__signal_parts *parts = ew__claim(out) ? ew__own_parts(out) : NULL;
    ew__delay *delay = parts ? ew__alloc_hot(sim, &sim->delay_arena, sizeof *delay) : NULL;

    if (!delay)
        return ew_sim_status(sim);
    *delay = (ew__delay){.timer.kind = EW__ARRIVAL,
                         .out = out,
                         .next = in->delays,
                         .length = length,
                         .inertial = inertial,
                         .in = in};
    in->delays = parts->delay = delay;
    out->is_delayed = true;
    out->head.next = out->head.value; /* like a driver, it replaces a write of this delta */
    ew__check_all_writes(out);
    ew__choose_update(in);
    if (sim->state != EW_BUILDING) {
        ew__send(sim, delay, in->head.value);
    } else if (out->head.value != in->head.value) {
        ew__set_initial(out, in->head.value);
        ew__pass_on_initial(out);
    }
    return EW_OK;
}

/* A list stands in for recursion, as a chain may be long. No delay is on it twice, as each signal
 * takes the value once. */
void ew__settle_delays(ew_signal *signal)
{
    const uint64_t value = signal->head.value;
    ew__delay *unsettled = NULL;

    for (;;) {
        for (ew__delay *delay = signal->delays; delay; delay = delay->next) {
            if (delay->out->head.value != value) {
                ew__set_initial(delay->out, value);
                delay->next_unsettled = unsettled;
                unsettled = delay;
            }
        }
        if (!unsettled)
            return;
        signal = unsettled->out;
        unsettled = unsettled->next_unsettled;
        ew__stir_readers(signal, true);
    }
}

void ew__send_behind(ew_sim *sim, ew__delay *delay, uint64_t value)
{
    const ew__delayed_change change = {ew__later(sim->now, delay->length), value};

    if (delay->has_more && !ew__flight_send(sim, &delay->behind, change, false))
        return;
    delay->has_more = false;
    if (value == delay->value)
        return;
    if (!delay->inertial && delay->timer.time != change.time) {
        delay->has_more = ew__flight_add(sim, &delay->behind, change);
        return;
    }
    ew__queue_cancel(&sim->queue, &delay->timer);
    if (value != delay->out->head.next)
        ew__launch(sim, delay, value);
}

void ew__bring_forward(ew_sim *sim, ew__delay *delay)
{
    const ew__delayed_change *change = &delay->behind.items[delay->behind.first++];

    delay->has_more = delay->behind.first != delay->behind.count;
    delay->value = change->value;
    if (change->time != EW_NEVER)
        ew__queue_add(&sim->queue, &delay->timer, change->time);
}
