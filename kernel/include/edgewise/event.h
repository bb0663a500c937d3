/* Events. Each holds one pending notification, and the earliest wins. */
#ifndef EDGEWISE_EVENT_H
#define EDGEWISE_EVENT_H

#include <edgewise/time.h>

EW_BEGIN_DECLS

/* It outlives the process that makes it, so free one that is made for each transaction. */
ew_event *ew_event_new(ew_sim *sim);

/* Gives an event from ew_event_new() back before the simulation ends. Its notification and any
 * static sensitivity to it are dropped; it is an error if a dynamic wait still names it. */
void ew_event_free(ew_event *event);

/* Wakes those waiting now, within this delta, and cancels the pending notification. It never
 * wakes the caller. */
void ew_notify(ew_event *event);

/* A delay of 0 means the next delta. */
void ew_notify_after(ew_event *event, ew_time delay);

void ew_cancel(ew_event *event);

/* For messages about the threads that wait on it. A FIFO's events may be named too. */
ew_status ew_event_set_name(ew_event *event, const char *name);

/* An event queue keeps every notification, and delivers equal times in separate deltas. */
typedef struct ew_event_queue ew_event_queue;

ew_event_queue *ew_event_queue_new(ew_sim *sim);
ew_event *ew_event_queue_event(ew_event_queue *queue);
void ew_event_queue_notify(ew_event_queue *queue, ew_time delay);
void ew_event_queue_cancel(ew_event_queue *queue);

EW_END_DECLS
#endif
