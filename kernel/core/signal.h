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
    ew_event *rhythm_event;
    ew__reset *resets;
} ew__watchers;

/* A value is 64 bits whatever its kind. A vector keeps its own beside it. */
struct ew_signal {
    ew__signal_head head;
    uint64_t changes;
    ew_time changed_at;
    ew_process *sole_listener; /* a method, if waking it is all that is `intricate` */

    ew_event *events[EW_CHANGE + 1];
    uint64_t edge_counts[2]; /* by EW_FALL and EW_RISE, which are also the values reached */
    ew_time edge_times[2];
    struct ew__driver *driver;
    ew__watchers *watchers;

    ew_signal_kind kind;
    unsigned width;
    bool is_buffer;
    bool has_many_writers;
    bool has_output_port;
    size_t index; /* orders the updates of driven signals */
    ew_process *owner;
    const char *name;
    char *bits; /* a vector's value as text, and then its next value */
    struct ew__resolver *resolver;
};

_Static_assert(offsetof(ew_signal, events) <= 64, "a plain update should touch one cache line");
_Static_assert(sizeof(ew_signal) <= 192, "a signal should stay within three cache lines");

/* signal.c */

ew_signal *ew__signal_new(ew_module *module, const char *name, ew_signal_kind kind, unsigned width);
ew__watchers *ew__watchers_of(ew_signal *signal);
bool ew__require_kind(ew_signal *signal, ew_signal_kind kind, const char *use);
bool ew__require_edge(ew_signal *signal, ew_edge edge);
const char *ew__kind_name(ew_signal_kind kind);

/* Applies the one-writer rule to the running process. */
bool ew__claim(ew_signal *signal);

/* Sends every later write through ew__write_checked(). */
void ew__check_all_writes(ew_signal *signal);

/* The update of a written signal that is `intricate`, and has no sole listener. */
void ew__update(ew_signal *signal);

/* Wakes what waits on the change just made. `is_news` if no formula foretold it. */
void ew__announce_change(ew_signal *signal, bool is_news);

/* Tells those who rely on a signal's formula that it is not what they last saw. */
void ew__announce_news(ew_signal *signal);

/* names.c */

bool ew__list_signal(ew_signal *signal);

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

static inline void ew__make_intricate(ew_signal *signal)
{
    signal->head.intricate = true;
    signal->sole_listener = NULL;
}

static inline uint64_t ew__edge_count(const ew_signal *signal, ew_edge edge)
{
    return edge == EW_CHANGE ? signal->changes : signal->edge_counts[edge];
}

/* Whether the signal's value is that of a bit at 0 or 1, and so also names its last edge. */
static inline bool ew__is_at_level(const ew_signal *signal)
{
    return signal->kind == EW_BIT && signal->head.value <= EW_1;
}

/* All that there is to store of a change, unless the signal is a bit. */
EW__INLINE void ew__record_value(ew_signal *signal, uint64_t value, ew_time time, uint64_t delta)
{
    signal->head.value = value;
    signal->head.changed_delta = (uint32_t)delta;
    signal->changed_at = time;
    signal->changes++;
}

/* Stores a change, and wakes nobody. */
static inline void ew__record_change(ew_signal *signal, uint64_t value, ew_time time,
                                     uint64_t delta)
{
    ew__record_value(signal, value, time, delta);
    if (ew__is_at_level(signal)) {
        signal->edge_counts[value]++;
        signal->edge_times[value] = time;
    }
}

#endif
