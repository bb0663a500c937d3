/* FIFOs, mutexes, semaphores, and the means to write one's own channel. Calls that take `self`
 * may wait, so they are for threads. */
#ifndef EDGEWISE_CHANNEL_H
#define EDGEWISE_CHANNEL_H

#include <edgewise/inline.h>

EW_BEGIN_DECLS

/* Items are copied in and out. Written items and freed slots show after the update. */
typedef struct ew_fifo ew_fifo;

ew_fifo *ew_fifo_new(ew_sim *sim, size_t depth, size_t item_size);
bool ew_fifo_try_write(ew_fifo *fifo, const void *item);
bool ew_fifo_try_read(ew_fifo *fifo, void *item);
size_t ew_fifo_available(const ew_fifo *fifo);
size_t ew_fifo_room(const ew_fifo *fifo);
ew_event *ew_fifo_written_event(ew_fifo *fifo);
ew_event *ew_fifo_read_event(ew_fifo *fifo);

/* These two wait for room or for an item. One whose size the compiler knows is copied inline. */

static inline __attribute__((always_inline)) void ew_fifo_write(ew_fifo *fifo, ew_process *self,
                                                                const void *item)
{
    ew__fifo_head *head = (ew__fifo_head *)(void *)fifo;
    size_t size = __builtin_object_size(item, 1);

    if (size > PTRDIFF_MAX || __builtin_expect(size != head->item_size, 0))
        ew__fifo_write(head, self, item);
    else if (ew__fifo_await(head, &head->writing, self))
        memcpy(ew__fifo_move(head, &head->writing, size), item, size);
}

static inline __attribute__((always_inline)) void ew_fifo_read(ew_fifo *fifo, ew_process *self,
                                                               void *item)
{
    ew__fifo_head *head = (ew__fifo_head *)(void *)fifo;
    size_t size = __builtin_object_size(item, 1);

    /* A refused wait is left to the call too, so that no compiler thinks the item unset. */
    if (size > PTRDIFF_MAX || __builtin_expect(size != head->item_size, 0) ||
        !ew__fifo_await(head, &head->reading, self))
        ew__fifo_read(head, self, item);
    else
        memcpy(item, ew__fifo_move(head, &head->reading, size), size);
}

/* Unlocking wakes waiters at once, and is false unless `self` holds the lock. Locking a mutex
 * that one holds already succeeds, and one unlock frees it. */
typedef struct ew_mutex ew_mutex;

ew_mutex *ew_mutex_new(ew_sim *sim);
void ew_mutex_lock(ew_mutex *mutex, ew_process *self);
bool ew_mutex_try_lock(ew_mutex *mutex, ew_process *self);
bool ew_mutex_unlock(ew_mutex *mutex, ew_process *self);

typedef struct ew_semaphore ew_semaphore;

ew_semaphore *ew_semaphore_new(ew_sim *sim, uint64_t value);
void ew_semaphore_wait(ew_semaphore *semaphore, ew_process *self);
bool ew_semaphore_try_wait(ew_semaphore *semaphore);
void ew_semaphore_post(ew_semaphore *semaphore);
uint64_t ew_semaphore_value(const ew_semaphore *semaphore);

/* `update` runs once in the update phase of each delta in which it was requested. It may call
 * ew_notify_after() and write signals, which then change in that same update. */
typedef struct ew_channel ew_channel;

ew_channel *ew_channel_new(ew_sim *sim, ew_callback *update, void *data);
void ew_request_update(ew_channel *channel);

EW_END_DECLS
#endif
