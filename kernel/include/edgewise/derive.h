/* Derived signals: slices, conditions, events, states and counters, made from other signals so
 * that any check can speak of them. Each call gives NULL, or no signal, on failure. A NULL name
 * makes a private signal.
 *
 * Events and states follow settled values and Verilog's edges, as checks do, and are in place
 * before any check looks. They make a computed clock whose edges they use take single edges. */
#ifndef EDGEWISE_DERIVE_H
#define EDGEWISE_DERIVE_H

#include <edgewise/check.h>

EW_BEGIN_DECLS

/* Bits `high` down to `low`, at most 64, of an integer or a vector, whose least significant is 0.
 * One is a bit, and more are of the bus's kind. */
ew_signal *ew_slice_new(ew_module *module, const char *name, ew_signal *bus, unsigned high,
                        unsigned low);

/* Holds while a bit, an integer or a vector is known and from `least` to `most`. The range wraps,
 * so {6, 4} is anything but 5. With an `edge` in place of the signal, it holds when that comes. */
typedef struct ew_term {
    ew_signal *signal;
    ew_counts values;
    ew_transition edge;
    bool negated;
} ew_term;

/* A bit that is 1 while all of the terms hold, and X if only an X stops them. They may not be
 * edges. */
ew_signal *ew_condition_new(ew_module *module, const char *name, const ew_term *terms,
                            size_t count);

typedef struct ew_times {
    ew_time least, most; /* `most` may be EW_NEVER */
} ew_times;

/* Each part is optional, and they apply in this order. */
typedef struct ew_event_spec {
    const ew_transition *edges; /* any of them; with none, the start of the run */
    size_t edge_count;

    /* How long the edge's signal must have been steady, unless this is NULL. Its first pulse is
     * timed from the start, and so can only be long enough. */
    const ew_times *width;

    /* The event comes this long after each edge, and in all `times` times at that spacing, unless
     * `cancel` comes first. A `times` of 0 means 1. */
    ew_time delay;
    uint32_t times;
    ew_transition cancel;

    /* All must hold at the time of the event. A state is as it was before that time. */
    const ew_term *terms;
    size_t term_count;
} ew_event_spec;

/* An event, to use wherever an edge is: a change of a bit that toggles each time that it comes.
 * Messages call one without a name after its edge, and leave out an ending such as "@70%". */
ew_transition ew_named_event(ew_module *module, const char *name, const ew_event_spec *spec);

/* A state is 0 at the start and after a gap, and takes values below `modulus`, or with 0 any. It is
 * a bit if that is 2, and otherwise an integer. */
typedef struct ew_state ew_state;

ew_state *ew_state_new(ew_module *module, const char *name, uint64_t modulus);
ew_signal *ew_state_signal(const ew_state *state);

/* What an edge does to a state. Those that come together act in the order of these calls. */
ew_status ew_state_set(ew_state *state, ew_transition edge, uint64_t value);
ew_status ew_state_count(ew_state *state, ew_transition edge);

/* Doubles it, and adds 1 if `bit` is high. */
ew_status ew_state_shift(ew_state *state, ew_transition edge, ew_signal *bit);

/* For a recording that begins late: the events and states made so far take this as the start. */
void ew_derive_from(ew_sim *sim, ew_time start);

/* A coordinate of a position. One whose name ends in " 0x" is shown in hexadecimal. */
typedef struct ew_counter {
    const char *name;
    const ew_state *state;
    const ew_state *when; /* it is left out while this is 0; or NULL */
} ew_counter;

/* Places a rule's violations by the first EW_COORDINATES counters that apply, as they stood just
 * before: "transfer 3, bit 17". The counters are not copied. */
ew_status ew_rule_locate_by(ew_rule *rule, const ew_counter *counters, size_t count);

EW_END_DECLS
#endif
