/* Processes and events, and the one path by which the second wakes the first. */
#ifndef EDGEWISE_CORE_PROCESS_H
#define EDGEWISE_CORE_PROCESS_H

#include "kernel/core/sim.h"
#include <edgewise/event.h>
#include <edgewise/process.h>

/* A process with no flags but its cause is asleep, and wakes on static sensitivity with nothing
 * more to do. */
enum {
    EW__CAUSE = 3U,         /* the ew_cause that woke it last */
    EW__RUNNABLE = 1U << 2, /* in the runnable or the postponed list */
    EW__DEAF = 1U << 3,     /* static sensitivity is hidden */
    EW__HAS_TIMEOUT = 1U << 4,
    EW__HAS_WAITERS = 1U << 5,
    EW__HAS_EDGE_WAIT = 1U << 6,
    EW__POSTPONED = 1U << 7,
    EW__SUSPENDED = 1U << 8,
    EW__OWED_RUN = 1U << 9, /* triggered while suspended */
    EW__DISABLED = 1U << 10,
    EW__ENDED = 1U << 11,
    EW__NESTING = 1U << 12, /* inside ew_reset() or ew_kill(), while another process runs */
    EW__IN_CREW = 1U << 13, /* its stand-in is woken in its place (control/crew.h) */

    EW__WAITING = EW__DEAF | EW__HAS_TIMEOUT | EW__HAS_WAITERS | EW__HAS_EDGE_WAIT,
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

/* What few processes need, and so is made on demand. It stays when its process is reused. */
typedef struct ew__ties {
    ew_process *process, *parent;
    ew__link children, sibling;
    ew_event *end_event, *reset_event;
    ew_body *body;    /* of a method whose `run` first notifies `reset_event` */
    bool was_rewound; /* and has not run since */
    bool reset_is_on; /* by ew_sync_reset_on() */
} ew__ties;

struct ew_process {
    ew_body *run; /* a method's body, or a function that resumes the thread */
    void *data;
    ew_sim *sim;
    uint32_t flags;
    uint32_t waiter_count; /* `first_waiter`, then `more_waiters` */
    ew__timer timeout;
    struct ew__thread *thread; /* NULL in a method, and once a thread has ended */
    uint32_t events_missing;   /* from an and-list */
    bool has_thread;           /* and is not running its clean-ups on another's stack */
    bool is_observer;
    bool detached;
    bool pinned; /* something else points to it for good, so it cannot be reused */

    ew__waiter first_waiter;
    ew__waiter *more_waiters;
    union {
        struct ew__edge_waits *edge_waits; /* with EW__HAS_EDGE_WAIT */
        ew_event *crew_event;              /* with EW__IN_CREW, and in a stand-in */
    };
    size_t edge_wait_index;

    size_t more_capacity;
    ew__reset *resets;
    ew__ties *ties;
    char *name;
    ew_group *group;
    uint64_t profiled_runs;
    double profiled_seconds;
    unsigned mentions; /* as a holder or a listener; it is not reused while there are any */
    bool was_detached; /* unlike `detached`, even once it is spare */
    bool must_finish;  /* and has not returned */
};

/* What an event stands for in messages: a phrase, and then the process or number if there is one.
 */
typedef struct ew__meaning {
    const char *phrase;
    ew_process *process;
    unsigned number;
} ew__meaning;

typedef enum ew__event_use { EW__KERNELS_EVENT, EW__USERS_EVENT, EW__FREED_EVENT } ew__event_use;

typedef EW__ARRAY(ew_process *) ew__processes;

struct ew_event {
    ew__processes listeners;
    ew__link waiters;
    ew_signal *signal;         /* whose edges these are, if any */
    struct ew__roster *roster; /* NULL until it has had a crew */
    ew_edge edge;
    unsigned wakes_to_form; /* before it next tries to form crews */
    ew__event_use use;
    ew_sim *sim;
    ew__timer notification;
    ew__meaning meaning;
    char *name; /* the phrase, if the user gave it */
    ew_event *next_spare;
};

_Static_assert(offsetof(ew_process, first_waiter) <= 64, "a run should touch one cache line");
_Static_assert(sizeof(ew_process) <= 192, "a process should stay within three cache lines");

/* control/event_life.c */

/* Neither kind can be freed by the user. */
void ew__event_init(ew_event *event, ew_sim *sim);
ew_event *ew__event_new(ew_sim *sim);

/* control/family.c */

/* NULL if out of memory. */
ew__ties *ew__ties_of(ew_process *process);

/* Makes the process a child of `parent`, which may be NULL. Its children go to its former one. */
void ew__set_parent(ew_process *process, ew_process *parent);

/* wake.c */

void ew__drop_ended_listeners(ew_event *event);
void ew__cancel_wait(ew_process *process);

/* For `count` more processes, none of which is in the runnable list. */
void ew__make_room_to_run(ew_sim *sim, size_t count);

void ew__make_runnable(ew_process *process);
void ew__unqueue(ew_process *process);
void ew__wake_static(ew_process *process);
void ew__wake_listeners(ew_sim *sim, ew_event *event);
void ew__wake_waiters(ew_event *event);

/* The timeout or the edge count of a dynamic wait has come. */
void ew__wake_expired(ew_process *process, ew_cause cause);

/* control.c */

void ew__end(ew_process *process);

/* Takes back one of a process's mentions. */
void ew__unmention(ew_process *process);

/* Runs `process` now through `run`, inside the caller, until it waits or returns. */
void ew__run_nested(ew_process *process, ew_body *run);

/* Runs a thread's clean-ups as that thread, on the caller's stack. */
void ew__clean_up_for(ew_process *process);

bool ew__reset_is_asserted(const ew_process *process);
void ew__announce_reset(ew_process *process);
void ew__assert_resets(const ew__reset *first, ew_logic value);

static inline bool ew__is_mid_run(const ew_process *process)
{
    return process == process->sim->head.running || (process->flags & EW__NESTING);
}

static inline bool ew__is_awaited(const ew_event *event)
{
    return event && (event->listeners.count || !ew__list_is_empty(&event->waiters));
}

/* The rest are for use between evaluation phases only, when the runnable list starts at the front
 * of its array and so cannot run out. */

/* Wakes the process if it is a postponed one that is simply asleep. */
EW__INLINE bool ew__postpone(ew_sim *sim, ew_process *process)
{
    if ((process->flags & ~(uint32_t)EW__CAUSE) != EW__POSTPONED || process == sim->head.running)
        return false;
    process->flags = EW__POSTPONED | EW__RUNNABLE;
    sim->postponed.items[sim->postponed.count++] = process;
    return true;
}

/* Takes and gives the end of the runnable list, which so stays out of memory through a loop. */
EW__INLINE ew_process **ew__wake_listener(ew_sim *sim, ew_process **end, ew_process *process)
{
    if (EW__LIKELY(process->flags <= EW__CAUSE)) {
        process->flags = EW__RUNNABLE;
        *end++ = process;
    } else if (!(process->flags & (EW__RUNNABLE | EW__DEAF))) {
        sim->runnable_end = end;
        ew__wake_static(process);
        end = sim->runnable_end;
    }
    return end;
}

/* Wakes the process if its wait has just the one part that has come. */
EW__INLINE bool ew__wake_simply(ew_sim *sim, ew_process *process, uint32_t part, ew_cause cause)
{
    if ((process->flags & ~(uint32_t)EW__CAUSE) != (EW__DEAF | part))
        return false;
    process->flags = EW__RUNNABLE | cause;
    *sim->runnable_end++ = process;
    return true;
}

/* Wakes everything that waits on `event`. */
EW__INLINE void ew__fire(ew_sim *sim, ew_event *event)
{
    ew__link *waiters = &event->waiters;

    if (event->listeners.count)
        ew__wake_listeners(sim, event);
    if (ew__list_is_empty(waiters))
        return;

    const ew__waiter *waiter = EW__CONTAINER(waiters->next, ew__waiter, link);

    /* Most often one process waits, for this alone. */
    if (waiters->next == waiters->previous && waiter->process->waiter_count == 1 &&
        ew__wake_simply(sim, waiter->process, EW__HAS_WAITERS, waiter->cause))
        ew__list_init(waiters);
    else
        ew__wake_waiters(event);
}

#endif
