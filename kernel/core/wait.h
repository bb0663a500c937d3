/* The parts of a dynamic wait that channels use too, inline for their sake. */
#ifndef EDGEWISE_CORE_WAIT_H
#define EDGEWISE_CORE_WAIT_H

#include "kernel/core/thread.h"

/* Records why the process may not wait in this way. */
void ew__refuse_wait(ew_process *self, bool as_thread);

EW__INLINE bool ew__is_running_thread(const ew_process *self)
{
    return EW__LIKELY(self == self->sim->head.running && self->has_thread);
}

EW__INLINE bool ew__may_wait(ew_process *self)
{
    if (ew__is_running_thread(self))
        return true;
    ew__refuse_wait(self, true);
    return false;
}

EW__INLINE void ew__add_first_waiter(ew_process *self, ew_event *event, ew_cause cause)
{
    self->waiter_count = 1;
    self->events_missing = 0;
    self->flags |= EW__DEAF | EW__HAS_WAITERS;
    self->first_waiter.event = event;
    self->first_waiter.cause = cause;
    ew__list_append(&event->waiters, &self->first_waiter.link);
}

/* Waits for a channel's own event. 0 if `self` may not wait, so the caller must not loop. */
EW__INLINE unsigned ew__block_on(ew_process *self, ew_event *event)
{
    if (!ew__may_wait(self))
        return 0;
    ew__add_first_waiter(self, event, EW_BY_EVENT);
    return ew__yield(self);
}

#endif
