/* Making, naming and freeing events. A freed event's memory stays an event's, as the queue may
 * still hold stale entries of its timer. */
#include "kernel/core/control/crew.h"
#include "kernel/core/thread.h"

void ew__event_init(ew_event *event, ew_sim *sim)
{
    event->sim = sim;
    event->notification.kind = EW__NOTIFICATION;
    ew__list_init(&event->waiters);
}

ew_event *ew__event_new(ew_sim *sim)
{
    ew_event *event = sim ? ew__alloc_hot(sim, &sim->event_arena, sizeof *event) : NULL;

    if (event)
        ew__event_init(event, sim);
    return event;
}

/* Waits and notifications do not look, for speed. */
static bool was_left_alone(const ew_event *spare)
{
    if (!ew__is_awaited(spare) && !ew__timer_is_set(&spare->notification))
        return true;
    ew_sim_fail(spare->sim, EW_ERR_STATE, "an event was used after ew_event_free()");
    return false;
}

static void check_spares(void *data)
{
    const ew_sim *sim = data;

    for (const ew_event *spare = sim->spare_events; spare && was_left_alone(spare);)
        spare = spare->next_spare;
}

static void check_spares_at_finish(ew_sim *sim)
{
    static const char key = 0;

    if (!ew_sim_data(sim, &key) && ew_sim_set_data(sim, &key, sim) == EW_OK)
        ew_on_finish(sim, check_spares, sim);
}

static ew_event *take_spare(ew_sim *sim)
{
    ew_event *event = sim->spare_events;

    sim->spare_events = event->next_spare;
    return was_left_alone(event) ? event : NULL;
}

ew_event *ew_event_new(ew_sim *sim)
{
    ew_event *event = sim && sim->spare_events ? take_spare(sim) : ew__event_new(sim);

    if (event)
        event->use = EW__USERS_EVENT;
    return event;
}

static void forget_name(ew_event *event)
{
    ew_free(event->sim, event->name);
    event->name = NULL;
    event->meaning = (ew__meaning){0};
}

ew_status ew_event_set_name(ew_event *event, const char *name)
{
    if (!event || !name)
        return ew__missing(event ? event->sim : NULL, __func__);
    forget_name(event);
    event->meaning.phrase = event->name = ew_format(event->sim, "'%s'", name);
    return ew_sim_status(event->sim);
}

static void drop_listener(const ew_event *event, ew_process *listener)
{
    ew__thread *thread = listener->thread;

    if (thread) {
        size_t kept = 0;

        for (size_t i = 0; i < thread->sensitivity.count; i++)
            if (thread->sensitivity.items[i] != event)
                thread->sensitivity.items[kept++] = thread->sensitivity.items[i];
        thread->sensitivity.count = kept;
    }
    ew__unmention(listener);
}

static bool may_free(const ew_event *event)
{
    ew_sim *sim = event->sim;

    if (event->use == EW__FREED_EVENT)
        ew_sim_fail(sim, EW_ERR_STATE, "an event was freed twice");
    else if (event->use != EW__USERS_EVENT || event->signal)
        ew_sim_fail(sim, EW_ERR_ARGUMENT, "only an event from ew_event_new() can be freed");
    else if (!ew__list_is_empty(&event->waiters))
        ew_sim_fail(sim, EW_ERR_STATE, "at %s: an event was freed while '%s' waits on it",
                    ew_time_format(sim->now).text,
                    EW__CONTAINER(event->waiters.next, ew__waiter, link)->process->name);
    else
        return true;
    return false;
}

/* Clean-ups at the simulation's end run while their threads still wait. */
void ew_event_free(ew_event *event)
{
    if (!event || event->sim->state == EW_FINISHED || !may_free(event))
        return;
    check_spares_at_finish(event->sim);
    ew_cancel(event);
    ew__disband_crews(event);
    forget_name(event);
    while (event->listeners.count)
        drop_listener(event, event->listeners.items[--event->listeners.count]);
    event->use = EW__FREED_EVENT;
    event->next_spare = event->sim->spare_events;
    event->sim->spare_events = event;
}
