/* The timed queue: a sorted list of the soonest entries, and a radix wheel for the rest.
 * Setting and cancelling a timer take constant time. Equal times come out in the order they went
 * in.
 *
 * An entry's level in the wheel is the highest base-64 digit in which its time differs from `base`,
 * and its slot is that digit. So the first occupied slot of the lowest occupied level holds the
 * earliest. When the list runs out, `base` moves into that slot. If it has a small part of all the
 * entries, they are sorted into the list; otherwise they spread over lower levels. A model with few
 * timers never leaves the list.
 *
 * Slots are arrays, so moving entries never touches a timer. Cancelling touches only the timer: its
 * entry goes stale, and is dropped when its time comes or when stale ones outnumber the rest. */
#ifndef EDGEWISE_CORE_QUEUE_H
#define EDGEWISE_CORE_QUEUE_H

#include "kernel/core/arithmetic.h"

enum {
    EW__DIGIT_BITS = 6,
    EW__DIGITS = 1 << EW__DIGIT_BITS,
    EW__LEVELS = (64 + EW__DIGIT_BITS - 1) / EW__DIGIT_BITS,
    EW__NEXT_DELTA_SLOT = EW__LEVELS * EW__DIGITS, /* outside the wheel */
    EW__SLOTS,
    EW__CHUNK_ENTRIES = 18,
    EW__SHORT_LIST = 32,
    EW__SHORT_LIST_CREEP = 4 * EW__SHORT_LIST,
    EW__LONG_LIST = 1024,
    EW__STALE_ALLOWANCE = 256,
};

typedef enum ew__timer_kind {
    EW__TIMEOUT,
    EW__ARRIVAL,
    EW__TRANSITION,
    EW__DRIVER_TIMER,
    EW__NOTIFICATION
} ew__timer_kind;

typedef struct ew__timer {
    ew_time time;
    uint32_t turn; /* rises when it is set and when it is freed, so is odd while it is set */
    ew__timer_kind kind;
} ew__timer;

typedef struct ew__entry {
    ew_time time;
    ew__timer *timer;
    uint32_t turn; /* stale unless it is the timer's */
} ew__entry;

typedef struct ew__chunk {
    struct ew__chunk *next;
    ew__entry entries[EW__CHUNK_ENTRIES];
} ew__chunk;

/* A list of chunks, all full but the last. It keeps the first when it is emptied. */
typedef struct ew__slot {
    ew__entry *end, *limit; /* of the entries in the last chunk, and of the room there */
    ew__chunk *first;
    ew_time earliest, latest;
} ew__slot;

typedef struct ew__queue {
    int64_t live, stale;

    /* The list, which creeps along its array. Later times than `horizon` are in the wheel. */
    ew__entry *first, *end;
    ew_time horizon;
    size_t moves_left; /* for additions to a list that is not short */

    ew_time base; /* never after the present */
    ew__chunk *spare_chunks;
    ew_sim *sim;
    uint32_t occupied_levels;
    uint64_t occupied_slots[EW__LEVELS];
    ew__slot slots[EW__SLOTS];

    /* Neither zeroed nor touched until they are used. */
    ew__chunk first_chunks[EW__SLOTS];
    ew__entry soon[EW__SHORT_LIST + EW__LONG_LIST];
} ew__queue;

/* A `break` leaves only the present chunk. */
#define EW__FOR_EACH_ENTRY(entry, slot) /* NOLINTBEGIN(bugprone-macro-parentheses) */              \
    for (const ew__chunk *chunk = (slot)->first; chunk; chunk = chunk->next)                       \
        for (const ew__entry *entry = chunk->entries,                                              \
                             *last = chunk->next ? entry + EW__CHUNK_ENTRIES : (slot)->end;        \
             entry != last; entry++) /* NOLINTEND(bugprone-macro-parentheses) */

/* queue.c */

void ew__queue_init(ew__queue *queue, ew_sim *sim);

/* Adds a chunk, and an entry in it. If there is no memory, the simulation has failed. */
void ew__slot_extend(ew__queue *queue, ew__slot *slot, ew_time time, ew__timer *timer,
                     uint32_t turn);

/* Empties the chunk `kept`, and gives back those that follow it. */
void ew__slot_cut(ew__queue *queue, ew__slot *slot, ew__chunk *kept);

/* Adds an entry that the list cannot simply take. */
void ew__queue_add_late(ew__queue *queue, ew__timer *timer);

/* Refills the empty list, unless the wheel has nothing up to `limit`. If instead many entries share
 * the earliest time, it gives their slot: the caller expires each, and then clears it. */
ew__slot *ew__queue_refill(ew__queue *queue, ew_time limit);

void ew__queue_drop_stale(ew__queue *queue);

EW__INLINE bool ew__timer_is_set(const ew__timer *timer)
{
    return timer->turn & 1;
}

EW__INLINE bool ew__entry_is_live(const ew__entry *entry)
{
    return entry->turn == entry->timer->turn;
}

EW__INLINE void ew__slot_add(ew__queue *queue, ew__slot *slot, ew_time time, ew__timer *timer,
                             uint32_t turn)
{
    if (EW__UNLIKELY(slot->end == slot->limit))
        ew__slot_extend(queue, slot, time, timer, turn);
    else
        *slot->end++ = (ew__entry){time, timer, turn};
}

EW__INLINE void ew__slot_clear(ew__queue *queue, ew__slot *slot)
{
    slot->earliest = EW_NEVER;
    slot->latest = 0;
    if (EW__LIKELY(!slot->first->next))
        slot->end = slot->first->entries;
    else
        ew__slot_cut(queue, slot, slot->first);
}

EW__INLINE void ew__queue_insert(ew__queue *queue, ew_time time, ew__timer *timer, uint32_t turn)
{
    const ew__entry *first = queue->first;
    ew__entry *hole = queue->end++;

    for (; hole != first && hole[-1].time > time; hole--)
        *hole = hole[-1];
    *hole = (ew__entry){time, timer, turn};
}

EW__INLINE bool ew__queue_has_room(const ew__queue *queue)
{
    return queue->end - queue->first < EW__SHORT_LIST &&
           queue->end < queue->soon + EW__SHORT_LIST_CREEP;
}

/* Sets a free timer for a time after the present. */
EW__INLINE void ew__queue_add(ew__queue *queue, ew__timer *timer, ew_time time)
{
    timer->time = time;
    timer->turn++;
    queue->live++;
    if (time <= queue->horizon && EW__LIKELY(ew__queue_has_room(queue)))
        ew__queue_insert(queue, time, timer, timer->turn);
    else
        ew__queue_add_late(queue, timer);
}

EW__INLINE void ew__queue_add_next_delta(ew__queue *queue, ew__timer *timer, ew_time now)
{
    timer->time = now;
    queue->live++;
    ew__slot_add(queue, &queue->slots[EW__NEXT_DELTA_SLOT], now, timer, ++timer->turn);
}

EW__INLINE void ew__queue_free(ew__queue *queue, ew__timer *timer)
{
    timer->turn++;
    queue->live--;
}

EW__INLINE void ew__queue_cancel(ew__queue *queue, ew__timer *timer)
{
    if (!ew__timer_is_set(timer))
        return;
    ew__queue_free(queue, timer);
    if (EW__UNLIKELY(++queue->stale > queue->live + EW__STALE_ALLOWANCE))
        ew__queue_drop_stale(queue);
}

/* Frees the timer of an entry whose time has come. False if the entry is stale. */
EW__INLINE bool ew__queue_expire(ew__queue *queue, const ew__entry *entry)
{
    if (!ew__entry_is_live(entry)) {
        queue->stale--;
        return false;
    }
    ew__queue_free(queue, entry->timer);
    return true;
}

#endif
