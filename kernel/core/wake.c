/* Notifying events, and waking the processes that wait on them. */
#include "kernel/core/control/crew.h"
#include "kernel/core/signal.h"

static void drop_waiter(ew__waiter *waiter)
{
    if (waiter->link.next)
        ew__list_remove(&waiter->link);
}

EW__INLINE void cancel_parts(ew_process *process)
{
    if (process->flags & EW__HAS_TIMEOUT)
        ew__queue_cancel(&process->sim->queue, &process->timeout);
    if (process->flags & EW__HAS_EDGE_WAIT)
        ew__cancel_edge_wait(process);
    if (process->flags & EW__HAS_WAITERS) {
        drop_waiter(&process->first_waiter);
        for (size_t i = 1; i < process->waiter_count; i++)
            drop_waiter(&process->more_waiters[i - 1]);
    }
}

void ew__cancel_wait(ew_process *process)
{
    ew__leave_crew(process);
    cancel_parts(process);
    process->flags &= ~(uint32_t)EW__WAITING;
}

static bool has_room(const ew_sim *sim)
{
    return sim->runnable_end != sim->runnable.items + sim->runnable.capacity;
}

/* Immediate notifications can queue a process many times in one delta, so the part of the array
 * that has run is reused. That is also where their loops show. */
static void reclaim_runnable(ew_sim *sim)
{
    size_t done = (size_t)(sim->next_runnable - sim->runnable.items);
    size_t left = (size_t)(sim->runnable_end - sim->next_runnable);

    memmove(sim->runnable.items, sim->next_runnable, left * sizeof(ew_process *));
    sim->next_runnable = sim->runnable.items;
    sim->runnable_end = sim->runnable.items + left;
    sim->statistics.activations += done;
    if (sim->immediate_delta != sim->delta_count) {
        sim->immediate_delta = sim->delta_count;
        sim->immediate_count = 0;
    } else if ((sim->immediate_count += done) > sim->options.delta_limit) {
        ew__fail_loop(sim);
    }
}

void ew__make_room_to_run(ew_sim *sim, size_t count)
{
    if ((size_t)(sim->runnable.items + sim->runnable.capacity - sim->runnable_end) < count)
        reclaim_runnable(sim);
}

void ew__make_runnable(ew_process *process)
{
    ew_sim *sim = process->sim;

    ew__leave_crew(process);
    if (process->flags & (EW__RUNNABLE | EW__ENDED))
        return;
    if (process->flags & EW__SUSPENDED) {
        process->flags |= EW__OWED_RUN;
    } else if (process->flags & EW__POSTPONED) {
        process->flags |= EW__RUNNABLE;
        sim->postponed.items[sim->postponed.count++] = process;
    } else if (!sim->error.status) {
        ew__make_room_to_run(sim, 1);
        process->flags |= EW__RUNNABLE;
        *sim->runnable_end++ = process;
    }
}

static size_t remove_from(ew_process **list, size_t count, const ew_process *process)
{
    size_t kept = 0;

    for (size_t i = 0; i < count; i++)
        if (list[i] != process)
            list[kept++] = list[i];
    return kept;
}

void ew__unqueue(ew_process *process)
{
    ew_sim *sim = process->sim;

    ew__leave_crew(process);
    if (!(process->flags & EW__RUNNABLE))
        return;
    process->flags &= ~(uint32_t)EW__RUNNABLE;
    sim->postponed.count = remove_from(sim->postponed.items, sim->postponed.count, process);
    sim->runnable_end =
        sim->next_runnable +
        remove_from(sim->next_runnable, (size_t)(sim->runnable_end - sim->next_runnable), process);
}

EW__APART void wake_any(ew_process *process)
{
    ew__leave_crew(process);
    if (process->flags & (EW__RUNNABLE | EW__OWED_RUN | EW__DEAF | EW__DISABLED) ||
        ew__is_mid_run(process))
        return;
    if (process->flags & EW__WAITING)
        ew__cancel_wait(process);
    process->flags &= ~(uint32_t)EW__CAUSE;
    ew__make_runnable(process);
}

/* A check that is asleep is by far the commonest to come here. */
void ew__wake_static(ew_process *process)
{
    if (!ew__postpone(process->sim, process))
        wake_any(process);
}

/* Otherwise an ended process would keep a computed clock on single edges, and not be reused. */
void ew__drop_ended_listeners(ew_event *event)
{
    size_t kept = 0;

    ew__disband_crews(event);
    for (size_t i = 0; i < event->listeners.count; i++) {
        ew_process *listener = event->listeners.items[i];

        if (listener->flags & EW__ENDED)
            ew__unmention(listener);
        else
            event->listeners.items[kept++] = listener;
    }
    event->listeners.count = kept;
    if (event->signal)
        ew__choose_update(event->signal);
}

void ew__wake_listeners(ew_sim *sim, ew_event *event)
{
    if (EW__UNLIKELY(event->listeners.count >= EW__LEAST_CREW && !ew__has_crews(event) &&
                     !event->wakes_to_form--))
        ew__form_crews(event);

    const ew__processes *woken = ew__has_crews(event) ? &event->roster->order : &event->listeners;
    ew_process **last = woken->items + woken->count;
    ew_process **end = sim->runnable_end;
    bool has_ended_listener = false;

#pragma GCC unroll 4
    for (ew_process **listener = woken->items; listener != last; listener++) {
        if (EW__UNLIKELY((*listener)->flags > EW__CAUSE))
            has_ended_listener |= ((*listener)->flags & EW__ENDED) != 0;
        end = ew__wake_listener(sim, end, *listener);
    }
    sim->runnable_end = end;
    if (has_ended_listener)
        ew__drop_ended_listeners(event);
}

/* Ends a dynamic wait that has no parts left to cancel. */
EW__INLINE void wake_freed(ew_sim *sim, ew_process *process, ew_cause cause)
{
    uint32_t others = process->flags & ~(uint32_t)(EW__WAITING | EW__CAUSE);

    if (EW__LIKELY(!others && has_room(sim) && !sim->error.status)) {
        process->flags = EW__RUNNABLE | cause;
        *sim->runnable_end++ = process;
        return;
    }
    process->flags = others | cause;
    if (!(others & EW__DISABLED))
        ew__make_runnable(process);
}

void ew__wake_expired(ew_process *process, ew_cause cause)
{
    cancel_parts(process);
    wake_freed(process->sim, process, cause);
}

/* Waking a process unlinks its other waiters. One list may name an event twice; such waiters are
 * neighbours, as they were added together. */
static ew__link *next_process(const ew_event *event, const ew__waiter *waiter)
{
    ew__link *link = waiter->link.next;

    while (link != &event->waiters &&
           EW__CONTAINER(link, ew__waiter, link)->process == waiter->process)
        link = link->next;
    return link;
}

void ew__wake_waiters(ew_event *event)
{
    ew_sim *sim = event->sim;
    ew__link *link = event->waiters.next;

    while (link != &event->waiters) {
        ew__waiter *waiter = EW__CONTAINER(link, ew__waiter, link);
        ew_process *process = waiter->process;

        link = link->next;
        if (EW__UNLIKELY(process->flags & (EW__DISABLED | EW__NESTING) ||
                         process == sim->head.running))
            continue;
        if (EW__LIKELY(process->waiter_count == 1 &&
                       !(process->flags & (EW__HAS_TIMEOUT | EW__HAS_EDGE_WAIT)))) {
            ew__list_remove(&waiter->link);
            wake_freed(sim, process, waiter->cause);
        } else if (waiter->cause == EW_BY_EVENT && process->events_missing > 1) {
            process->events_missing--;
            ew__list_remove(&waiter->link);
        } else {
            link = next_process(event, waiter);
            ew__wake_expired(process, waiter->cause);
        }
    }
}

void ew_cancel(ew_event *event)
{
    if (event)
        ew__queue_cancel(&event->sim->queue, &event->notification);
}

void ew_notify(ew_event *event)
{
    if (!event)
        return;
    ew_cancel(event);
    for (size_t i = 0; i < event->listeners.count; i++)
        ew__wake_static(event->listeners.items[i]);
    if (!ew__list_is_empty(&event->waiters))
        ew__wake_waiters(event);
}

void ew_notify_after(ew_event *event, ew_time delay)
{
    if (!event)
        return;
    if (ew__timer_is_set(&event->notification)) {
        if (event->notification.time - event->sim->now <= delay)
            return;
        ew_cancel(event);
    }
    ew__set_timer(event->sim, &event->notification, delay);
}
