/* Dynamic waits. A method and a thread arm the same wait; the thread then yields. */
#include "kernel/core/wait.h"
#include "kernel/clock/driver.h"

void ew__refuse_wait(ew_process *self, bool as_thread)
{
    const char *name = ew_process_name(self);

    if (self != self->sim->head.running)
        ew_sim_fail(self->sim, EW_ERR_STATE, "'%s' was told to wait from outside itself", name);
    else if (as_thread && self->thread)
        ew_sim_fail(self->sim, EW_ERR_STATE, "a clean-up of '%s' tried to wait", name);
    else if (as_thread)
        ew_sim_fail(self->sim, EW_ERR_STATE,
                    "method '%s' called ew_wait(); use ew_next(), or make it a thread", name);
    else
        ew_sim_fail(self->sim, EW_ERR_STATE, "thread '%s' called ew_next(); use ew_wait()", name);
}

EW__INLINE bool begin_next(ew_process *self)
{
    if (EW__UNLIKELY(self != self->sim->head.running || self->thread)) {
        ew__refuse_wait(self, false);
        return false;
    }
    if (EW__UNLIKELY(self->flags & (EW__WAITING | EW__ENDED | EW__IN_CREW))) {
        ew__cancel_wait(self);
        return !(self->flags & EW__ENDED);
    }
    return true;
}

EW__INLINE void arm_time(ew_process *self, ew_time delay)
{
    self->flags |= EW__DEAF | EW__HAS_TIMEOUT;
    ew__set_timer(self->sim, &self->timeout, delay);
}

EW__INLINE void arm_event(ew_process *self, ew_event *event, ew_cause cause)
{
    if (EW__UNLIKELY(!event)) {
        ew_sim_fail(self->sim, EW_ERR_ARGUMENT, "'%s' waits on a NULL event", self->name);
        return;
    }

    bool is_first = ew__list_is_empty(&event->waiters);

    if (EW__UNLIKELY(self->flags & EW__HAS_WAITERS)) {
        ew__waiter *waiter = &self->more_waiters[self->waiter_count++ - 1];

        waiter->process = self;
        waiter->event = event;
        waiter->cause = cause;
        ew__list_append(&event->waiters, &waiter->link);
    } else {
        ew__add_first_waiter(self, event, cause);
    }

    ew_signal *signal = event->signal;

    if (signal) {
        ew__make_intricate(signal);
        if (signal->head.computed && is_first)
            ew__observe_next_edge(signal, event->edge);
    }
}

EW__INLINE void arm_edges(ew_process *self, ew_signal *signal, ew_edge edge, uint64_t count)
{
    if (count > 1 && signal)
        ew__add_edge_wait(self, signal, edge, count);
    else if (signal && (unsigned)edge <= EW_CHANGE && signal->parts->events[edge])
        arm_event(self, signal->parts->events[edge], EW_BY_EDGES);
    else
        arm_event(self, ew_edge_event(signal, edge), EW_BY_EDGES);
}

EW__INLINE void arm(ew_process *self, const ew_trigger *trigger)
{
    if (!trigger)
        return;
    if (trigger->event_count > self->more_capacity &&
        !ew_reserve(self->sim, &self->more_waiters, &self->more_capacity, trigger->event_count,
                    sizeof(ew__waiter)))
        return;
    for (size_t i = 0; i < trigger->event_count; i++)
        arm_event(self, trigger->events[i], EW_BY_EVENT);
    if (trigger->signal)
        arm_edges(self, trigger->signal, trigger->edge, trigger->count);
    self->events_missing = trigger->all ? (uint32_t)trigger->event_count : 0;
    if (trigger->timeout == EW_NEVER)
        self->flags |= EW__DEAF;
    else if (trigger->timeout)
        arm_time(self, trigger->timeout == EW_NEXT_DELTA ? 0 : trigger->timeout);
    if (trigger->or_static)
        self->flags &= ~(uint32_t)EW__DEAF;
}

ew_cause ew_woken_by(const ew_process *self)
{
    return (ew_cause)(self->flags & EW__CAUSE);
}

void ew_next(ew_process *self, const ew_trigger *trigger)
{
    if (begin_next(self))
        arm(self, trigger);
}

void ew_next_time(ew_process *self, ew_time delay)
{
    if (begin_next(self))
        arm_time(self, delay);
}

void ew_next_event(ew_process *self, ew_event *event)
{
    if (begin_next(self))
        arm_event(self, event, EW_BY_EVENT);
}

void ew_next_edges(ew_process *self, ew_signal *signal, ew_edge edge, uint64_t count)
{
    if (begin_next(self))
        arm_edges(self, signal, edge, count);
}

/* Apart, so that a wait on static sensitivity saves no registers. */
EW__APART ew_cause wait_on(ew_process *self, const ew_trigger *trigger)
{
    if (!ew__may_wait(self))
        return EW_BY_STATIC;
    arm(self, trigger);
    return (ew_cause)ew__yield(self);
}

ew_cause ew_wait(ew_process *self, const ew_trigger *trigger)
{
    if (trigger || !ew__is_running_thread(self))
        return wait_on(self, trigger);
    return (ew_cause)ew__yield(self);
}

void ew_wait_time(ew_process *self, ew_time delay)
{
    if (ew__may_wait(self)) {
        arm_time(self, delay);
        ew__yield(self);
    }
}

void ew_wait_event(ew_process *self, ew_event *event)
{
    if (ew__may_wait(self)) {
        arm_event(self, event, EW_BY_EVENT);
        ew__yield(self);
    }
}

void ew_wait_edges(ew_process *self, ew_signal *signal, ew_edge edge, uint64_t count)
{
    if (ew__may_wait(self)) {
        arm_edges(self, signal, edge, count);
        ew__yield(self);
    }
}

void ew_join(ew_process *self, ew_process *other)
{
    if (!ew_has_ended(other))
        ew_wait_event(self, ew_end_event(other));
}
