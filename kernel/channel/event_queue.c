/* Event queues. The event holds the earliest notification, and a heap holds the rest. */
#include "kernel/core/control/family.h"
#include "kernel/core/process.h"

struct ew_event_queue {
    ew_event event;
    EW__ARRAY(ew_time) times;
};

static void add_time(ew_event_queue *queue, ew_time time)
{
    ew_time *times = queue->times.items;
    size_t hole = queue->times.count++;

    for (; hole && time < times[(hole - 1) / 2]; hole = (hole - 1) / 2)
        times[hole] = times[(hole - 1) / 2];
    times[hole] = time;
}

static ew_time take_earliest(ew_event_queue *queue)
{
    ew_time *times = queue->times.items;
    ew_time earliest = times[0];
    size_t count = --queue->times.count;
    size_t hole = 0;

    for (size_t child = 1; child < count; hole = child, child = 2 * hole + 1) {
        child += child + 1 < count && times[child + 1] < times[child];
        if (times[child] >= times[count])
            break;
        times[hole] = times[child];
    }
    times[hole] = times[count];
    return earliest;
}

static void send_earliest(ew_event_queue *queue)
{
    if (queue->times.count && !ew__timer_is_set(&queue->event.notification))
        ew_notify_after(&queue->event, take_earliest(queue) - queue->event.sim->now);
}

static void on_delivery(ew_process *self, void *data)
{
    (void)self;
    send_earliest(data);
}

ew_event_queue *ew_event_queue_new(ew_sim *sim)
{
    ew_event_queue *queue = ew_alloc(sim, sizeof *queue);

    if (!queue)
        return NULL;
    ew__event_init(&queue->event, sim);

    ew_process *sender = ew_process_new(ew_top(sim), "event queue", on_delivery, queue,
                                        &(ew_process_options){.no_initial_run = true});

    return ew_sensitive_event(ew__disown(sender), &queue->event) == EW_OK ? queue : NULL;
}

ew_event *ew_event_queue_event(ew_event_queue *queue)
{
    return queue ? &queue->event : NULL;
}

void ew_event_queue_notify(ew_event_queue *queue, ew_time delay)
{
    if (!queue)
        return;

    ew_sim *sim = queue->event.sim;

    if (delay >= EW_NEVER - sim->now) {
        ew__fail_time(sim);
        return;
    }
    if (!EW__RESERVE(sim, queue->times, queue->times.count + 2))
        return;
    if (ew__timer_is_set(&queue->event.notification))
        add_time(queue, queue->event.notification.time);
    add_time(queue, sim->now + delay);
    ew_cancel(&queue->event);
    send_earliest(queue);
}

void ew_event_queue_cancel(ew_event_queue *queue)
{
    if (queue) {
        queue->times.count = 0;
        ew_cancel(&queue->event);
    }
}
