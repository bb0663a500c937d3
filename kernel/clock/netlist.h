/* The gates of <edgewise/gate.h>, in two dense arrays: the gates, and their input pins.
 *
 * A signal that changes is only noted. In the next delta its level is copied into the gates that it
 * feeds, and they are evaluated by table. A gate has no timer: each change on its way borrows one
 * from a pool, which is small enough to stay in the cache. */
#ifndef EDGEWISE_CLOCK_NETLIST_H
#define EDGEWISE_CLOCK_NETLIST_H

#include "kernel/core/signal.h"
#include <edgewise/gate.h>

typedef struct ew__transition {
    ew__timer timer;
    struct ew__transition *earlier; /* of the same gate, unless it has arrived; or the next spare */
    ew_signal *out;                 /* NULL if a plain write will not do */
    uint32_t gate;
    uint8_t level, level_before;
} ew__transition;

typedef struct ew__gate {
    uint32_t inputs; /* two bits for each, from the lowest */
    uint8_t kind, input_count;
    uint8_t level; /* the output's, once all transitions have arrived */
    bool is_transport : 1;
    bool has_tap : 1;
    bool has_driver : 1; /* its output once had one, so takes no plain write */
    bool is_removed : 1;
    ew__transition *latest; /* unless it has arrived */
    union {
        ew_signal *out;
        ew_tap *tap;
    };
    ew_time delays[EW_Z + 1]; /* by the level reached */
} ew__gate;

_Static_assert(sizeof(ew__gate) <= 48, "a gate should stay small");

typedef struct ew__pin {
    uint32_t place; /* its gate's index times EW_MOST_GATE_INPUTS, plus its position */
    uint32_t next;  /* on the same signal; 0 for none */
} ew__pin;

/* Gates with up to this many inputs are looked up. */
enum { EW__TABLED_INPUTS = 3 };

typedef struct ew__netlist {
    EW__ARRAY(ew_signal *) changed; /* in the last update; it has room for all that feed gates */
    EW__ARRAY(ew__gate) gates;
    EW__ARRAY(ew__pin) pins;
    EW__ARRAY(uint32_t) stirred;    /* gates; it has room for each pin and each new gate */
    size_t started;                 /* the gates after these have not been evaluated yet */
    EW__ARRAY(uint32_t) new_inputs; /* the indices of theirs, which have the last pins */
    size_t fed_from;                /* how many signals feed gates */
    ew__transition *spare;
    uint8_t truth[EW_GATE_MUX + 1][1 << 2 * EW__TABLED_INPUTS];
} ew__netlist;

/* truth.c */

/* `inputs` has two bits for each. */
ew_logic ew__gate_output(ew_gate_kind kind, uint32_t inputs, size_t count);

/* The inputs that a gate of this kind may be given as well, to no effect. */
uint32_t ew__idle_inputs(ew_gate_kind kind, size_t count);

/* netlist.c */

/* In the update phase, before anything is updated. */
void ew__evaluate_gates(ew_sim *sim);

/* Removes the gate that drives the signal. */
void ew__remove_gate(ew_signal *out);

/* Writes an output that is resolved or has had a driver. */
void ew__drive_indirectly(const ew__gate *gate, ew_logic level);

/* To be called when a signal has changed. */
EW__INLINE void ew__tell_gates(ew_sim *sim, ew_signal *signal)
{
    ew__netlist *netlist = sim->netlist;

    if (!signal->first_pin)
        return;
    netlist->changed.items[netlist->changed.count++] = signal;
    sim->head.work |= EW__GATE_WORK;
}

EW__INLINE void ew__spare_transition(ew__netlist *netlist, ew__transition *transition)
{
    transition->earlier = netlist->spare;
    netlist->spare = transition;
}

EW__INLINE void ew__complete_transition(ew_sim *sim, ew__transition *transition)
{
    if (EW__LIKELY(transition->out)) {
        __builtin_prefetch(transition->out->near_listeners);
        ew__queue_write(transition->out, transition->level);
    } else {
        ew__drive_indirectly(&sim->netlist->gates.items[transition->gate], transition->level);
    }
    ew__spare_transition(sim->netlist, transition);
}

#endif
