/* What events and states share: one process for a simulation, which runs when a time has settled
 * and before the checks. It reads its sources, works out each event in the order of their making,
 * and then calls the actions. Its writes show afterwards, so events see states as they were. */
#ifndef EDGEWISE_CHECK_DERIVE_H
#define EDGEWISE_CHECK_DERIVE_H

#include "kernel/check/watch.h"

#include <edgewise/derive.h>

/* Some events and actions, as a bit for each place in their lists. Those that are 64 apart share
 * one, and so may get a needless look. */
typedef struct ew__dependents {
    uint64_t events, actions;
} ew__dependents;

/* Whether something came or holds as the capture reads, and whether the truth may be otherwise. */
typedef unsigned ew__outcome;
enum { EW__YES = 1, EW__WAVERS = 2 };

/* Among an event's edges, whether it came or not. */
enum { EW__WAVERED = 1 << EW__BITS_PER_INPUT };

/* The sets that the three values of ew_edge make. */
enum { EW__EDGE_SETS = 1 << EW__MOVED };

/* What the instrument has left in doubt about an event or a state. */
typedef struct ew__wavering {
    ew_doubt cause; /* the latest */
    ew__score all;
    ew_time until;    /* when it last wavered; EW_NEVER while a state still does */
    ew_counts values; /* those that a state may have, while it wavers */
} ew__wavering;

/* A signal whose edges are followed, or an event. */
typedef struct ew__source {
    ew__input input;
    uint64_t edges; /* those of the moment in hand, as for a watch's first input */
    ew_time moved;  /* when it last did */
    ew_time steady; /* how long the value before that had lasted */
    bool whole;     /* that value began with an edge */
    bool has_edged;
    const ew__wavering *wavering;             /* or NULL */
    ew__dependents dependents[EW__EDGE_SETS]; /* by the edges that came */
} ew__source;

typedef struct ew__trigger {
    ew__source *source;
    uint64_t mask;
} ew__trigger;

typedef struct ew__test {
    ew_term term;
    ew_signal_kind kind;
    ew__trigger edge;          /* for a level, the changes of its signal */
    const ew__wavering *state; /* in place of those, if that is a state */
} ew__test;

typedef struct ew__event {
    ew__source source; /* first, as the list of events is one of sources */
    ew__trigger *triggers;
    size_t trigger_count;
    ew_times width;
    ew_time delay;
    ew_time delay_error; /* the instrument's */
    uint32_t times;
    ew__trigger cancel;
    ew__test *tests;
    size_t test_count;
    const ew__test *obstacle; /* without a delay, the level that last kept it away; or NULL */
    ew__wavering wavering;
    ew__score *unknowns; /* of the rises and falls behind it that were vague; or NULL */
    bool is_tainted;     /* by the latest such edge */

    struct ew__pending *pending; /* a queue in order of time, of `length` from `first` */
    size_t first, length, capacity;
    ew_time due;   /* of the first, or EW_NEVER */
    ew_time ended; /* when a delay last did, since the last cancel; or 0 */

    /* For messages. */
    const char *name;   /* NULL if it is called after `edge` */
    ew_transition edge; /* the one edge that it qualifies; or no signal */
    ew_signal *signals[EW_VIOLATION_SIGNALS];
} ew__event;

typedef struct ew__action ew__action;

struct ew__action {
    void (*act)(const ew__action *action, ew_time now);

    /* Comes before `act` while the trigger or the target wavers, and even if the trigger only may
     * have come. Both are NULL for a target that has no doubt. */
    void (*bound)(const ew__action *action, ew_time now);
    const ew__wavering *wavering;
    void *target;
    uint64_t value;
    ew_signal *signal;
    ew__trigger trigger;
    bool at_start; /* and after each gap, in place of a trigger */
};

typedef struct ew__deriver {
    ew_sim *sim;
    ew_process *process;
    ew__list signals, events; /* of sources */
    ew__list actions;
    ew__list states;        /* their signals */
    ew__dependents roused;  /* by the moment's edges; the rest need no look */
    uint64_t came, delayed; /* events likewise: those of the last moment, and those with a delay */
    ew_time alarm;          /* when the first of those is due */
    ew__list heirs;         /* which signals take their doubt from which events and states */
    ew__instrument instrument;
    bool doubts; /* the instrument has an error */
    const ew__gaps *gaps;
    uint64_t gaps_seen;
    ew_time start; /* of the recording */
    bool started;  /* it has run since the start or the last gap */
} ew__deriver;

/* The simulation's, made on first use; or NULL. */
ew__deriver *ew__deriver_of(ew_module *module);

ew__deriver *ew__find_deriver(ew_sim *sim);

/* One that never comes, with an error of the simulation, if the edge is not valid. */
ew__trigger ew__trigger_of(ew__deriver *deriver, ew_transition edge);

/* Copies the action, whose trigger becomes `edge`. */
ew_status ew__act_on(ew_module *module, ew_transition edge, ew__action action);

static inline bool ew__triggered(ew__trigger trigger)
{
    return trigger.mask && (trigger.source->edges & trigger.mask);
}

static inline uint64_t ew__place_bit(size_t place)
{
    return UINT64_C(1) << place % 64;
}

/* Has the trigger rouse these. */
void ew__add_dependents(ew__trigger trigger, ew__dependents added);

/* Works out whether the event comes now. True too if it wavers. */
bool ew__event_step(ew__deriver *deriver, ew__event *event, ew_time now);

/* The event that toggles this signal, or NULL. */
const ew__event *ew__event_of(const ew_signal *signal);

bool ew__is_state(const ew_signal *signal);

/* The same edges, as an event, which no forecast can foretell. */
ew_transition ew__unforetold(ew_module *module, ew_transition edge);

/* The edge of a signal that an event qualifies, or the edge itself. */
ew_transition ew__plain_edge(ew_transition edge);

/* The words of an edge, which for an event are its name and "come". */
ew__edges ew__words_for(ew_transition edge);
bool ew__is_named_event(const ew__edges *edges);

/* "rise", as in "a rise of CLK"; or "coming". */
const char *ew__noun(const ew__edges *edges);

/* Puts in place of each event the signals that it is made from. */
void ew__show_sources(ew_signal *signals[EW_VIOLATION_SIGNALS]);

/* For a term with a signal. */
bool ew__term_is_valid(ew_sim *sim, const ew_term *term);

static inline bool ew__accepts(const ew_term *term, uint64_t value)
{
    return (value - term->values.least <= term->values.most - term->values.least) != term->negated;
}

/* `kind` is its signal's. */
static inline bool ew__term_holds(const ew_term *term, ew_signal_kind kind)
{
    uint64_t value = ew__read(term->signal);
    uint64_t bits = 0;

    if (kind == EW_VECTOR)
        return ew_read_vector_int(term->signal, &bits) ? ew__accepts(term, bits) : term->negated;
    return kind == EW_INT || value <= EW_1 ? ew__accepts(term, value) : term->negated;
}

/* Doubt (wavering.c). Each function that finds some gives its cause to the event, or to `cause`. */

void ew__wavers(ew__wavering *wavering, ew_time now, ew_time until);
bool ew__is_width_in_doubt(const ew__deriver *deriver, ew__event *event, const ew__source *source);
bool ew__is_cancel_in_doubt(const ew__deriver *deriver, ew__event *event, ew_time due, ew_time now);
bool ew__is_level_in_doubt(const ew__deriver *deriver, ew__event *event, const ew__test *test,
                           ew_time now);

static inline ew__outcome ew__outcome_of(ew__trigger trigger, ew_doubt *cause)
{
    uint64_t edges = trigger.mask ? trigger.source->edges & (trigger.mask | EW__WAVERED) : 0;
    const ew__wavering *wavering = edges ? trigger.source->wavering : NULL;

    if (!wavering || (!(edges & EW__WAVERED) && wavering->until != EW_NEVER))
        return edges != 0;
    *cause = wavering->cause;
    return ((edges & trigger.mask) != 0) | EW__WAVERS;
}

static inline bool ew__may_waver(const ew__test *level, ew_time now)
{
    return level->state ? level->state->until == EW_NEVER : level->edge.source->moved == now;
}

/* Has a signal share that doubt, and goes through all that one shares. `cursor` begins at 0. */
void ew__bequeath(ew__deriver *deriver, const ew_signal *signal, ew__wavering *wavering);
ew__wavering *ew__next_wavering(const ew_signal *signal, size_t *cursor);

/* For a signal that has just gone to or from X. Unlike wavering, that excuses no violation. */
void ew__taint_events(ew__deriver *deriver, const ew__source *source, ew_time now);

/* For a watch: when it starts, before each step, and when it ends. */
void ew__find_waverings(ew__watch *watch);
void ew__mind_waverings(ew__watch *watch);
void ew__count_waverings(ew__watch *watch);

#endif
