/* FIFOs, mutexes, semaphores, and the means to write one's own channel. Calls that take `self`
 * may wait, so they are for threads. */
#ifndef EDGEWISE_CHANNEL_H
#define EDGEWISE_CHANNEL_H

#include <edgewise/inline.h>

EW_BEGIN_DECLS

/* Items are copied in and out. Written items and freed slots show after the update. The depth
 * and the size of an item may each be up to 2^30. */
typedef struct ew_fifo ew_fifo;

ew_fifo *ew_fifo_new(ew_sim *sim, size_t depth, size_t item_size);
bool ew_fifo_try_write(ew_fifo *fifo, const void *item);
bool ew_fifo_try_read(ew_fifo *fifo, void *item);
size_t ew_fifo_available(const ew_fifo *fifo);
size_t ew_fifo_room(const ew_fifo *fifo);
ew_event *ew_fifo_written_event(ew_fifo *fifo);
ew_event *ew_fifo_read_event(ew_fifo *fifo);

/* These two wait for room or for an item. */
void ew_fifo_write(ew_fifo *fifo, ew_process *self, const void *item);
void ew_fifo_read(ew_fifo *fifo, ew_process *self, void *item);

/* Where the compiler knows the size of the caller's item, it is copied inline, and one that is
 * smaller than the FIFO's items is an error. The item is evaluated once; the block keeps GCC from
 * warning that it is not. */
#define EW__SIZED(...)                                                                             \
    (__VA_ARGS__), __extension__({                                                                 \
        size_t ew__size = __builtin_object_size((__VA_ARGS__), 1);                                 \
        ew__size;                                                                                  \
    })
#define ew_fifo_write(fifo, self, ...) ((void)ew__fifo_put(fifo, self, EW__SIZED(__VA_ARGS__)))
#define ew_fifo_read(fifo, self, ...) ((void)ew__fifo_get(fifo, self, EW__SIZED(__VA_ARGS__)))
#define ew_fifo_try_write(fifo, ...) ew__fifo_try_put(fifo, EW__SIZED(__VA_ARGS__))
#define ew_fifo_try_read(fifo, ...) ew__fifo_try_get(fifo, EW__SIZED(__VA_ARGS__))

/* Unlocking wakes waiters at once, and is false unless `self` holds the lock. Locking a mutex
 * that one holds already succeeds, and one unlock frees it. It stays locked if its holder ends. */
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
