/* The timed queue: a radix wheel. Adding and cancelling take constant time and no memory, and a
 * timer is moved at most once for each level. Equal times come out in the order they went in.
 *
 * A timer's level is the highest base-64 digit in which its time differs from `base`, and its
 * slot is that digit. So the first occupied slot of the lowest occupied level holds the earliest
 * timer. Taking that slot moves `base` into it and spreads the rest over lower levels. */
#ifndef EDGEWISE_CORE_QUEUE_H
#define EDGEWISE_CORE_QUEUE_H

#include "kernel/core/arithmetic.h"
#include "kernel/core/list.h"

enum {
    EW__DIGIT_BITS = 6,
    EW__DIGITS = 1 << EW__DIGIT_BITS,
    EW__LEVELS = (64 + EW__DIGIT_BITS - 1) / EW__DIGIT_BITS,
    EW__NO_SLOT = EW__LEVELS * EW__DIGITS,
};

typedef enum ew__timer_kind { EW__TIMEOUT, EW__NOTIFICATION, EW__DRIVER_TIMER } ew__timer_kind;

typedef struct ew__timer {
    ew__link link;
    ew_time time;
    uint32_t slot; /* EW__NO_SLOT in a list outside the wheel */
    ew__timer_kind kind;
} ew__timer;

typedef struct ew__slot {
    ew__link timers;
    ew_time earliest; /* a lower bound, as the earliest may have been cancelled */
} ew__slot;

typedef struct ew__queue {
    ew_time base; /* never after the present */
    uint32_t occupied_levels;
    uint64_t occupied_slots[EW__LEVELS];
    ew__slot slots[EW__NO_SLOT];
} ew__queue;

static inline void ew__queue_init(ew__queue *queue)
{
    for (size_t i = 0; i < EW_COUNT(queue->slots); i++) {
        ew__list_init(&queue->slots[i].timers);
        queue->slots[i].earliest = EW_NEVER;
    }
}

static inline bool ew__timer_is_set(const ew__timer *timer)
{
    return timer->link.next != NULL;
}

/* `time` must be after the present. */
EW__INLINE void ew__queue_add(ew__queue *queue, ew__timer *timer, ew_time time)
{
    unsigned level = (63U - (unsigned)__builtin_clzll(time ^ queue->base)) / EW__DIGIT_BITS;
    unsigned digit = (time >> (level * EW__DIGIT_BITS)) % EW__DIGITS;
    ew__slot *slot = &queue->slots[level * EW__DIGITS + digit];

    timer->time = time;
    timer->slot = level * EW__DIGITS + digit;
    ew__list_append(&slot->timers, &timer->link);
    slot->earliest = time < slot->earliest ? time : slot->earliest;
    queue->occupied_slots[level] |= UINT64_C(1) << digit;
    queue->occupied_levels |= 1U << level;
}

/* Puts a timer in a list of those whose time has come, where it can still be cancelled. */
static inline void ew__timer_park(ew__link *list, ew__timer *timer)
{
    timer->slot = EW__NO_SLOT;
    ew__list_append(list, &timer->link);
}

EW__INLINE void ew__queue_vacate(ew__queue *queue, unsigned index)
{
    unsigned level = index / EW__DIGITS;

    queue->slots[index].earliest = EW_NEVER;
    queue->occupied_slots[level] &= ~(UINT64_C(1) << (index % EW__DIGITS));
    queue->occupied_levels &= ~((unsigned)!queue->occupied_slots[level] << level);
}

static inline void ew__queue_cancel(ew__queue *queue, ew__timer *timer)
{
    if (!ew__timer_is_set(timer))
        return;
    ew__list_remove(&timer->link);
    if (timer->slot != EW__NO_SLOT && ew__list_is_empty(&queue->slots[timer->slot].timers))
        ew__queue_vacate(queue, timer->slot);
}

/* Parks the earliest timers in the empty list `due`, and leaves their time in `base`. False if
 * there are none up to `limit`. */
EW__INLINE bool ew__queue_take(ew__queue *queue, ew_time limit, ew__link *due)
{
    do {
        if (!queue->occupied_levels)
            return false;

        unsigned level = (unsigned)__builtin_ctz(queue->occupied_levels);
        unsigned index =
            level * EW__DIGITS + (unsigned)__builtin_ctzll(queue->occupied_slots[level]);
        ew__slot *slot = &queue->slots[index];
        ew__link *link = slot->timers.next;
        ew_time time = slot->earliest;

        if (time > limit)
            return false;
        queue->base = time;
        ew__list_init(&slot->timers);
        ew__queue_vacate(queue, index);
        do {
            ew__timer *timer = EW__CONTAINER(link, ew__timer, link);

            link = link->next;
            if (timer->time == time)
                ew__timer_park(due, timer);
            else
                ew__queue_add(queue, timer, timer->time);
        } while (link != &slot->timers);
    } while (ew__list_is_empty(due));
    return true;
}

#endif
