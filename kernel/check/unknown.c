/* What an X does to a check.
 *
 * By Verilog's table a bit that goes to X and back has risen and fallen, though it may have done
 * neither. A violation that follows from that stands, but a pass is only uncertain. */
#include "kernel/check/watch.h"

/* A false condition turns off a new reference, but not what an earlier one still waits for. For
 * the end of a reference's pulse the queue is no guide: nochange keeps stale changes in it. */
static bool is_heeded(const ew__watch *watch, uint64_t edges, uint64_t of_signal)
{
    const ew__state *state = &watch->state;

    return ew__condition_holds(watch) ||
           (watch->kind.has_reference && !(edges & watch->reference) &&
            (state->marks[0].set || (state->length && !(of_signal & watch->reference))));
}

void ew__doubt_vague_edges(ew__watch *watch)
{
    for (size_t i = 0; i < watch->input_count; i++) {
        uint64_t of_signal = ew__edge_bit(i, 0) * EW__ALL_EDGES;
        uint64_t edges = watch->vague & of_signal;

        if (edges && is_heeded(watch, edges, of_signal))
            ew__doubts_level(watch, watch->inputs[i].signal);
    }
    watch->vague = 0;
}

void ew__doubt_condition(ew__watch *watch)
{
    const ew__input *when = &watch->inputs[watch->when];
    uint64_t readings =
        watch->kind.has_reference ? watch->reference : ew__edge_bit((size_t)watch->when, EW__MOVED);

    if ((watch->edges & readings) && when->begun &&
        (watch->unless < 0 || watch->inputs[watch->unless].value != EW_1))
        ew__doubts_level(watch, when->signal);
}
