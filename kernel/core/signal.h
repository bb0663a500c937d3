/* A signal's state, and what happens when its value changes. */
#ifndef EDGEWISE_CORE_SIGNAL_H
#define EDGEWISE_CORE_SIGNAL_H

#include "kernel/core/process.h"

typedef struct ew__edge_wait {
    uint64_t target; /* the edge count at which to look at it: `last`, unless it is disturbed */
    uint64_t last;   /* the count that ends it; while its process is disabled, the edges left */
    uint64_t order;
    ew_process *process;
} ew__edge_wait;

/* A binary heap by target and then order. */
typedef struct ew__edge_waits {
    ew__edge_wait *items;
    size_t count, capacity;
    ew_signal *signal;
    ew_edge edge;
} ew__edge_waits;

/* Whatever watches a signal other than through its three events. Most signals have none. */
typedef struct ew__watchers {
    ew__edge_waits edge_waits[EW_CHANGE + 1];
    ew__link inputs;         /* of the drivers that read it */
    size_t listening_inputs; /* those of them that need each edge */
    ew_event *rhythm_event, *unknown_event;
    ew__reset *resets;
} ew__watchers;

/* A bit's edges up to its last change to Z or X, or to the same value. Those since took
 * turns, so its count of changes tells the rest. */
typedef struct ew__past_edges {
    uint64_t changes;
    uint64_t counts[2]; /* by EW_FALL and EW_RISE, which are also the values reached */
    ew_time times[2];
} ew__past_edges;

enum { EW__NEAR_LISTENERS = 4 };

/* For `head.detour`. A plain change wakes only `near_listeners`, and tells only delays and gates.
 */
enum { EW__NO_DETOUR = 0, EW__DETOUR_AT_Z_OR_X = ~1, EW__ALWAYS_DETOUR = ~0 };

/* What neither a plain change nor a net between gates needs. */
typedef struct ew__signal_parts {
    ew_event *events[EW_CHANGE + 1];
    struct ew__driver *driver;
    ew__watchers *watchers;
    ew_process *owner;
    union {
        char *bits;                 /* a vector's value as text, and then its next value */
        ew__past_edges *past_edges; /* a bit's; NULL if it has none */
    };
    union {
        struct ew__resolver *resolver; /* if `is_resolved` */
        struct ew__delay *delay;       /* if `is_delayed`: the plain delay that writes it */
    };
} ew__signal_parts;

/* A value is 64 bits whatever its kind. A vector keeps its own beside it. */
struct ew_signal {
    ew__signal_head head;

    /* A copy of the static listeners to its changes, up to a NULL; see ew__choose_update(). */
    ew_process *near_listeners[EW__NEAR_LISTENERS];
    struct ew__delay *delays; /* the plain delays that read it */
    union {
        const ew__signal_parts *parts; /* a shared blank, until ew__own_parts() */
        ew__signal_parts *own_parts;   /* for that function alone */
    };
    uint32_t first_pin; /* of the gates that read it, or 0 */
    uint32_t index;     /* orders the updates of driven signals */
    union {
        unsigned width;
        uint32_t gate; /* if `is_gated`, which only a bit can be: the gate that writes it */
    };
    ew_signal_kind kind : 8;
    bool is_buffer : 1;
    bool is_resolved : 1;
    bool is_delayed : 1;
    bool is_gated : 1;
    bool has_many_writers : 1;
    bool has_output_port : 1;
};

_Static_assert(sizeof(ew__signal_head) <= 64, "a plain update should touch one cache line");
_Static_assert(sizeof(ew_signal) <= 128, "a signal should stay within two cache lines");
_Static_assert(sizeof(ew__signal_parts) <= 64, "its parts should take one more");

/* signal.c */

ew_signal *ew__signal_new(ew_module *module, const char *name, ew_signal_kind kind, unsigned width);

/* Each makes what the signal lacks, and gives NULL if out of memory. */
ew__signal_parts *ew__own_parts(ew_signal *signal);
ew__watchers *ew__watchers_of(ew_signal *signal);

bool ew__require_kind(ew_signal *signal, ew_signal_kind kind, const char *use);
bool ew__require_edge(ew_signal *signal, ew_edge edge);
const char *ew__kind_name(ew_signal_kind kind);

/* Applies the one-writer rule to the running process. */
bool ew__claim(ew_signal *signal);

/* Makes way for a new writer, where a plain delay or a gate was. */
void ew__take_over(ew_signal *signal);

/* Sends every later write through ew__write_checked(). */
void ew__check_all_writes(ew_signal *signal);

/* To be called when the signal's static listeners, delays or gates have changed. */
void ew__choose_update(ew_signal *signal);

/* The update of a written signal, unless it is a plain change. */
void ew__update(ew_signal *signal);

/* Before the start: derived signals follow one whose initial value has changed. */
void ew__pass_on_initial(ew_signal *signal);

/* Stores a change, and wakes nobody. */
void ew__record_change(ew_signal *signal, uint64_t value, ew_time time, uint64_t delta);

/* The part of ew__announce_change() for a signal that has watchers. */
void ew__tell_watchers(ew_signal *signal, bool is_news);

/* Tells those who rely on a signal's formula that it is not what they last saw. */
void ew__announce_news(ew_signal *signal);

/* names.c */

/* The signal has its index, and is the next to be put in the list of all. `name` may be NULL. */
bool ew__name_signal(ew_signal *signal, ew_module *module, const char *name);

/* vector.c; true if the value changed. */

bool ew__update_vector(ew_signal *signal);

/* edge_wait.c */

void ew__add_edge_wait(ew_process *process, ew_signal *signal, ew_edge edge, uint64_t count);
void ew__cancel_edge_wait(ew_process *process);

/* To be called when the waiting process has just been disabled or enabled. */
void ew__toggle_edge_wait(ew_process *process);

/* Aims at the next edge while a thread's reset is asserted, and otherwise at the last. */
void ew__aim_edge_wait(ew_process *process);

/* The first wait has reached its target. */
void ew__reach_edge_wait(ew__edge_waits *waits);

static inline ew_sim *ew__sim_of(const ew_signal *signal)
{
    return (ew_sim *)(void *)signal->head.sim;
}

/* NULL if it has none. */
static inline const char *ew__name_of(const ew_signal *signal)
{
    return ew__sim_of(signal)->names.items[signal->index];
}

/* From now on, no change of the signal is a plain one. */
static inline void ew__make_intricate(ew_signal *signal)
{
    signal->head.detour = EW__ALWAYS_DETOUR;
}

/* Replaces the value without a change. */
static inline void ew__set_initial(ew_signal *signal, uint64_t value)
{
    signal->head.value = value;
    if (!signal->head.queued || signal->is_delayed)
        signal->head.next = value;
}

static inline uint64_t ew__edge_count(const ew_signal *signal, ew_edge edge)
{
    if (edge == EW_CHANGE || signal->kind != EW_BIT)
        return edge == EW_CHANGE ? signal->head.changes : 0;

    const ew__past_edges *past = signal->parts->past_edges;
    uint64_t toggles = signal->head.changes - (past ? past->changes : 0);

    return (past ? past->counts[edge] : 0) + (toggles + (signal->head.value == edge)) / 2;
}

/* Whether the signal's value is that of a bit at 0 or 1, and so also names its last edge. */
static inline bool ew__is_at_level(const ew_signal *signal)
{
    return signal->kind == EW_BIT && signal->head.value <= EW_1;
}

/* ew__record_change(), unless it is a bit that goes to Z or X, or keeps its value. */
EW__INLINE void ew__record_value(ew_signal *signal, uint64_t value, ew_time time, uint64_t delta)
{
    signal->head.value = value;
    signal->head.changed_delta = (uint32_t)delta;
    signal->head.changed_before = signal->head.changed_at;
    signal->head.changed_at = time;
    signal->head.changes++;
}

/* Wakes what waits on the change just made, which is EW_CHANGE unless it was a rise or a fall.
 * `is_news` if no formula foretold it. */
EW__INLINE void ew__announce_edge(ew_sim *sim, ew_signal *signal, ew_edge edge, bool is_news)
{
    if (signal->parts->events[EW_CHANGE])
        ew__fire(sim, signal->parts->events[EW_CHANGE]);
    if (edge != EW_CHANGE && signal->parts->events[edge])
        ew__fire(sim, signal->parts->events[edge]);
    if (signal->parts->watchers)
        ew__tell_watchers(signal, is_news);
}

EW__INLINE void ew__announce_change(ew_sim *sim, ew_signal *signal, bool is_news)
{
    ew__announce_edge(sim, signal,
                      ew__is_at_level(signal) ? (ew_edge)signal->head.value : EW_CHANGE, is_news);
}

#endif
