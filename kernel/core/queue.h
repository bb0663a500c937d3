/* The timed queue: a radix wheel. Setting and cancelling a timer take constant time, and its entry
 * is moved at most once for each level. Equal times come out in the order they went in.
 *
 * An entry's level is the highest base-64 digit in which its time differs from `base`, and its
 * slot is that digit. So the first occupied slot of the lowest occupied level holds the earliest.
 * If that slot has several times, `base` moves into it and its entries spread over lower levels.
 *
 * Slots are arrays, so moving entries never touches a timer. Cancelling does not touch the wheel:
 * the entry goes stale, and is dropped when its time comes or when stale ones outnumber the rest.
 */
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
    EW__STALE_ALLOWANCE = 256,
};

typedef enum ew__timer_kind {
    EW__TIMEOUT,
    EW__ARRIVAL,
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
    ew_time base; /* never after the present */
    int64_t live, stale;
    ew__chunk *spare_chunks;
    ew_sim *sim;
    uint32_t occupied_levels;
    uint64_t occupied_slots[EW__LEVELS];
    ew__slot slots[EW__SLOTS];
    ew__chunk first_chunks[EW__SLOTS]; /* neither zeroed nor touched until a slot is used */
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

void ew__queue_spread(ew__queue *queue, ew__slot *slot);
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

EW__INLINE void ew__queue_place(ew__queue *queue, ew_time time, ew__timer *timer, uint32_t turn)
{
    size_t top_bit = 63U ^ (size_t)__builtin_clzll((time ^ queue->base) | 1);
    size_t level = top_bit * (256 / EW__DIGIT_BITS + 1) / 256; /* a division, exact below 64 */
    size_t digit = (time >> (level * EW__DIGIT_BITS)) % EW__DIGITS;
    ew__slot *slot = &queue->slots[level * EW__DIGITS + digit];

    slot->earliest = time < slot->earliest ? time : slot->earliest;
    slot->latest = time > slot->latest ? time : slot->latest;
    queue->occupied_slots[level] |= UINT64_C(1) << digit;
    queue->occupied_levels |= 1U << level;
    ew__slot_add(queue, slot, time, timer, turn);
}

/* Sets a free timer for a time after the present. */
EW__INLINE void ew__queue_add(ew__queue *queue, ew__timer *timer, ew_time time)
{
    timer->time = time;
    queue->live++;
    ew__queue_place(queue, time, timer, ++timer->turn);
}

EW__INLINE void ew__queue_add_next_delta(ew__queue *queue, ew__timer *timer, ew_time now)
{
    timer->time = now;
    queue->live++;
    ew__slot_add(queue, &queue->slots[EW__NEXT_DELTA_SLOT], now, timer, ++timer->turn);
}

EW__INLINE void ew__queue_cancel(ew__queue *queue, ew__timer *timer)
{
    if (!ew__timer_is_set(timer))
        return;
    timer->turn++;
    if (EW__UNLIKELY(++queue->stale > --queue->live + EW__STALE_ALLOWANCE))
        ew__queue_drop_stale(queue);
}

/* Frees the timer of an entry whose time has come. False if the entry is stale. */
EW__INLINE bool ew__queue_expire(ew__queue *queue, const ew__entry *entry)
{
    if (!ew__entry_is_live(entry)) {
        queue->stale--;
        return false;
    }
    entry->timer->turn++;
    queue->live--;
    return true;
}

EW__INLINE void ew__queue_vacate(ew__queue *queue, unsigned level, unsigned digit)
{
    queue->occupied_slots[level] &= ~(UINT64_C(1) << digit);
    queue->occupied_levels &= ~((unsigned)!queue->occupied_slots[level] << level);
}

/* Gives the slot of the earliest entries, whose time is left in `base`; NULL if there are none up
 * to `limit`. They may all be stale. The caller expires each, and then clears the slot. */
EW__INLINE ew__slot *ew__queue_take(ew__queue *queue, ew_time limit)
{
    while (queue->live && queue->occupied_levels) {
        unsigned level = (unsigned)__builtin_ctz(queue->occupied_levels);
        unsigned digit = (unsigned)__builtin_ctzll(queue->occupied_slots[level]);
        ew__slot *slot = &queue->slots[level * EW__DIGITS + digit];

        if (slot->earliest > limit)
            break;
        queue->base = slot->earliest;
        ew__queue_vacate(queue, level, digit);
        if (slot->earliest == slot->latest)
            return slot;
        ew__queue_spread(queue, slot);
    }
    return NULL;
}

#endif
