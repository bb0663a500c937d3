/* Processes and events, and the one path by which the second wakes the first. */
#ifndef EDGEWISE_CORE_PROCESS_H
#define EDGEWISE_CORE_PROCESS_H

#include "kernel/core/sim.h"
#include <edgewise/event.h>
#include <edgewise/process.h>

/* A process with no flags is asleep and wakes on static sensitivity, with nothing more to do. */
enum {
    EW__RUNNABLE = 1U << 0, /* in the runnable or the postponed list */
    EW__DEAF = 1U << 1,     /* static sensitivity is hidden */
    EW__HAS_TIMEOUT = 1U << 2,
    EW__HAS_WAITERS = 1U << 3,
    EW__HAS_EDGE_WAIT = 1U << 4,
    EW__HAS_CAUSE = 1U << 5, /* `cause` is from a dynamic wait */
    EW__POSTPONED = 1U << 6,
    EW__SUSPENDED = 1U << 7,
    EW__OWED_RUN = 1U << 8, /* triggered while suspended */
    EW__DISABLED = 1U << 9,
    EW__ENDED = 1U << 10,
    EW__NESTING = 1U << 11, /* inside ew_reset(), while another process runs */
    EW__IN_CREW = 1U << 12,

    EW__WAITING = EW__DEAF | EW__HAS_TIMEOUT | EW__HAS_WAITERS | EW__HAS_EDGE_WAIT,
    EW__HELD = EW__RUNNABLE | EW__POSTPONED | EW__SUSPENDED | EW__DISABLED | EW__ENDED,
};

/* One event of a dynamic wait. */
typedef struct ew__waiter {
    ew__link link;
    ew_process *process;
    ew_event *event;
    ew_cause cause;
} ew__waiter;

typedef struct ew__reset {
    struct ew__reset *next_of_process, *next_of_signal;
    ew_process *process;
    ew_signal *signal;
    ew_logic level;
    bool is_asynchronous;
} ew__reset;

struct ew_process {
    ew_body *body;
    void *data;
    ew_sim *sim;
    uint32_t flags;
    uint8_t cause;   /* an ew_cause */
    bool has_thread; /* spares a method the look at `thread` */
    ew__timer timeout;

    struct ew__thread *thread; /* NULL in a method, and once a thread has ended */
    ew__waiter first_waiter;
    uint32_t waiter_count;   /* `first_waiter`, then `more_waiters` */
    uint32_t events_missing; /* from an and-list */
    union {
        struct ew__edge_waits *edge_waits; /* with EW__HAS_EDGE_WAIT */
        ew_event *static_event;            /* with EW__IN_CREW */
    };
    size_t edge_wait_index;

    ew__waiter *more_waiters;
    size_t more_capacity;
    ew__reset *resets;
    ew_event *end_event;
    char *name;
    uint64_t profiled_runs;
    double profiled_seconds;
    EW__ARRAY(ew_event *) sensitivity;
    ew_group *group;
    unsigned mutexes_held;
    bool must_finish; /* and has not returned */
    bool detached;
    bool is_observer;
    bool pinned; /* something else points to it for good, so it cannot be reused */
};

/* What an event stands for in messages: a phrase, and then the process or number if there is one.
 */
typedef struct ew__meaning {
    const char *phrase;
    ew_process *process;
    unsigned number;
} ew__meaning;

struct ew_event {
    EW__ARRAY(ew_process *) listeners;
    ew__link waiters;
    ew_signal *signal; /* whose edges these are, if any */
    ew_sim *sim;
    ew__timer notification;
    ew_process *crew; /* stands in for all of the listeners; see crew.c */
    bool is_past_forming;
    ew__meaning meaning;
};

_Static_assert(offsetof(ew_process, thread) <= 64, "running a method should touch one cache line");
_Static_assert(sizeof(ew_process) <= 256, "a process should stay within four cache lines");

/* wake.c */

void ew__event_init(ew_event *event, ew_sim *sim);
void ew__cancel_wait(ew_process *process);
void ew__make_runnable(ew_process *process);
void ew__unqueue(ew_process *process);
void ew__wake_static(ew_process *process);
void ew__wake_listeners(ew_sim *sim, ew_event *event);
void ew__wake_waiters(ew_event *event);

/* The timeout or the edge count of a dynamic wait has come. */
void ew__wake_expired(ew_process *process, ew_cause cause);

/* crew.c */

void ew__form_crew(ew_event *event);
void ew__disband_crew(ew_event *event);

static inline void ew__leave_crew(ew_process *process)
{
    if (process->flags & EW__IN_CREW)
        ew__disband_crew(process->static_event);
}

/* control.c */

void ew__end(ew_process *process);

/* Runs an ending thread's clean-ups as that thread, on the caller's stack. */
void ew__run_last_cleanups(ew_process *process);

bool ew__reset_is_asserted(const ew_process *process);
void ew__assert_resets(const ew__reset *first, ew_logic value);

static inline bool ew__is_mid_run(const ew_process *process)
{
    return process == process->sim->head.running || (process->flags & EW__NESTING);
}

static inline bool ew__is_awaited(const ew_event *event)
{
    return event && (event->listeners.count || !ew__list_is_empty(&event->waiters));
}

/* Ends a dynamic wait that has no parts left to cancel. */
EW__INLINE void ew__wake_freed(ew_sim *sim, ew_process *process, ew_cause cause)
{
    uint32_t flags = (process->flags & ~(uint32_t)EW__WAITING) | EW__HAS_CAUSE;

    process->cause = (uint8_t)cause;
    if (EW__LIKELY(!(flags & EW__HELD) && !sim->head.running)) {
        process->flags = flags | EW__RUNNABLE;
        *sim->runnable_end++ = process;
    } else {
        process->flags = flags;
        if (!(flags & EW__DISABLED))
            ew__make_runnable(process);
    }
}

/* The next two are for use between evaluation phases only, when the runnable list starts at the
 * front of its array and so cannot run out. */

EW__INLINE void ew__wake_listener(ew_sim *sim, ew_process *process)
{
    if (EW__LIKELY(!process->flags)) {
        process->flags = EW__RUNNABLE;
        *sim->runnable_end++ = process;
    } else {
        ew__wake_static(process);
    }
}

/* Wakes everything that waits on `event`. */
EW__INLINE void ew__fire(ew_sim *sim, ew_event *event)
{
    ew__link *waiters = &event->waiters;

    if (event->listeners.count) {
        if (event->listeners.count == 1 && !event->listeners.items[0]->flags)
            ew__wake_listener(sim, event->listeners.items[0]);
        else
            ew__wake_listeners(sim, event);
    }
    if (ew__list_is_empty(waiters))
        return;

    const ew__waiter *waiter = EW__CONTAINER(waiters->next, ew__waiter, link);
    ew_process *process = waiter->process;

    /* Most often one process waits, for this alone. */
    if (waiters->next == waiters->previous && process->waiter_count == 1 &&
        (process->flags & ~(uint32_t)EW__HAS_CAUSE) == (EW__DEAF | EW__HAS_WAITERS)) {
        ew__list_init(waiters);
        process->cause = (uint8_t)waiter->cause;
        process->flags = EW__HAS_CAUSE | EW__RUNNABLE;
        *sim->runnable_end++ = process;
    } else {
        ew__wake_waiters(event);
    }
}

#endif
