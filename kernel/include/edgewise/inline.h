/* What the inline reads and writes need to see. Nothing here is for users, and all of it may
 * change along with the shared library's major version. */
#ifndef EDGEWISE_INLINE_H
#define EDGEWISE_INLINE_H

#include <edgewise/base.h>
#include <string.h>

EW_BEGIN_DECLS

#define EW__INLINE static inline __attribute__((always_inline))

/* The start of an ew_sim. */
typedef struct ew__sim_head {
    ew_process *running;
    ew_signal **updates_end;          /* has room for every signal */
    struct ew__fifo_side **moved_end; /* lists those that have moved an item since the update */
    unsigned work;                    /* a bit for each other kind that the update has to do */
} ew__sim_head;

enum { EW__FIFO_WORK = 1 };

/* The start of an ew_signal: one cache line, with all that a plain write and update need. */
typedef struct ew__signal_head {
    uint64_t value;
    uint64_t next;      /* the same, unless it is queued or driven */
    const void *writer; /* the process whose writes need no checks */
    ew__sim_head *sim;
    bool queued;   /* it is in the update list */
    bool computed; /* `value` may be behind its formula */
    bool has_readers;
    int8_t detour; /* a mask: a change to or from a value with such a bit is no plain one */
    uint32_t changed_delta;
    uint64_t changes;
    uint64_t changed_at, changed_before; /* the times of the last two changes */
} ew__signal_head;

/* One end of a FIFO. Its counts of items only rise, and wrap. */
typedef struct ew__fifo_side {
    uint32_t moved;
    uint32_t limit; /* how far `moved` may go, as of the last update */
    uint32_t open;  /* the same once the side is listed for the update; until then, `moved` */
    uint32_t lead; /* the other's limit less this `moved`: the depth if it reads, and otherwise 0 */
} ew__fifo_side;

/* An ew_fifo: one cache line, which its ring of items follows. */
typedef struct ew__fifo_head {
    ew__fifo_side reading, writing;
    ew_event *read, *written;
    ew__sim_head *sim;
    uint32_t mask; /* the ring's places are a power of two */
    uint32_t item_size;
} ew__fifo_head;

/* Waits once for one of a FIFO's events. 0 if `self` may not wait. */
unsigned ew__fifo_wait(ew_process *self, ew_event *event);

/* `size` is that of the object at `item`, or SIZE_MAX if the compiler cannot tell. */
bool ew__fifo_write(ew__fifo_head *fifo, ew_process *self, const void *item, size_t size);
bool ew__fifo_read(ew__fifo_head *fifo, ew_process *self, void *item, size_t size);

/* Gives `signal`, having recorded an error unless it is of that kind and can hold `bits`. */
ew_signal *ew__check_access(const char *function, unsigned kind, ew_signal *signal, uint64_t bits);

#ifdef EW_CHECKED
#define EW__AS(kind, signal, bits) ew__check_access(__func__, kind, signal, bits)
#else
#define EW__AS(kind, signal, bits) (signal)
#endif

void ew__catch_up(ew_signal *signal);
void ew__write_checked(ew_signal *signal, uint64_t bits);

static inline ew__signal_head *ew__head(ew_signal *signal)
{
    return (ew__signal_head *)(void *)signal;
}

static inline uint64_t ew__read(ew_signal *signal)
{
    if (__builtin_expect(ew__head(signal)->computed, 0))
        ew__catch_up(signal);
    return ew__head(signal)->value;
}

static inline void ew__queue_write(ew_signal *signal, uint64_t bits)
{
    ew__signal_head *head = ew__head(signal);

    head->next = bits;
    if (__builtin_expect(!head->queued, 1)) {
        head->queued = true;
        *head->sim->updates_end++ = signal;
    }
}

static inline void ew__write(ew_signal *signal, uint64_t bits)
{
    if (__builtin_expect(ew__head(signal)->writer != ew__head(signal)->sim->running, 0))
        ew__write_checked(signal, bits);
    else if (bits != ew__head(signal)->next)
        ew__queue_write(signal, bits);
}

/* Lists a side that is short of its limit for the update. */
static inline void ew__fifo_open(ew__fifo_head *fifo, ew__fifo_side *side)
{
    side->open = side->limit;
    *fifo->sim->moved_end++ = side;
    fifo->sim->work |= EW__FIFO_WORK;
}

/* Waits until the side is open for a move. False if `self` may not wait. */
static inline bool ew__fifo_await(ew__fifo_head *fifo, ew__fifo_side *side, ew_process *self)
{
    while (__builtin_expect(side->moved == side->open, 0)) {
        if (side->moved != side->limit) {
            ew__fifo_open(fifo, side);
            break;
        }
        if (!ew__fifo_wait(self, side == &fifo->reading ? fifo->written : fifo->read))
            return false;
    }
    return true;
}

/* Counts a move of an open side, and gives the item's place in the ring. */
static inline char *ew__fifo_move(ew__fifo_head *fifo, ew__fifo_side *side, size_t item_size)
{
    return (char *)(fifo + 1) + (side->moved++ & fifo->mask) * item_size;
}

EW__INLINE bool ew__fifo_put(void *fifo, ew_process *self, const void *item, size_t size)
{
    ew__fifo_head *head = (ew__fifo_head *)fifo;
    size_t known = size > PTRDIFF_MAX ? 0 : size;

    if (!known || __builtin_expect(known != head->item_size, 0))
        return ew__fifo_write(head, self, item, size);
    if (!ew__fifo_await(head, &head->writing, self))
        return false;
    memcpy(ew__fifo_move(head, &head->writing, known), item, known);
    return true;
}

EW__INLINE bool ew__fifo_get(void *fifo, ew_process *self, void *item, size_t size)
{
    ew__fifo_head *head = (ew__fifo_head *)fifo;
    size_t known = size > PTRDIFF_MAX ? 0 : size;

    /* A refused wait is left to the call too, so that no compiler thinks the item unset. */
    if (!known || __builtin_expect(known != head->item_size, 0) ||
        !ew__fifo_await(head, &head->reading, self))
        return ew__fifo_read(head, self, item, size);
    memcpy(item, ew__fifo_move(head, &head->reading, known), known);
    return true;
}

EW__INLINE bool ew__fifo_try_put(void *fifo, const void *item, size_t size)
{
    const ew__fifo_head *head = (const ew__fifo_head *)fifo;

    return head && head->writing.moved != head->writing.limit &&
           ew__fifo_put(fifo, NULL, item, size);
}

EW__INLINE bool ew__fifo_try_get(void *fifo, void *item, size_t size)
{
    const ew__fifo_head *head = (const ew__fifo_head *)fifo;

    return head && head->reading.moved != head->reading.limit &&
           ew__fifo_get(fifo, NULL, item, size);
}

static inline uint64_t ew__real_bits(double real)
{
    uint64_t bits;

    memcpy(&bits, &real, sizeof bits);
    return bits;
}

static inline double ew__bits_real(uint64_t bits)
{
    double real;

    memcpy(&real, &bits, sizeof real);
    return real;
}

EW_END_DECLS
#endif
