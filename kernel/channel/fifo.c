/* FIFOs. Moving an item is inline, and a side's first move in a delta lists it for the update. */
#include "kernel/core/wait.h"

struct ew_fifo {
    ew__fifo_head head;
};

enum { MOST_DEPTH = 1 << 30, MOST_ITEM_SIZE = 1 << 30 };

_Static_assert(sizeof(ew_fifo) == EW__CACHE_LINE, "a side finds its FIFO at the start of its line");

void ew__update_fifos(ew_sim *sim)
{
    ew__fifo_side **end = sim->head.moved_end;

    sim->head.moved_end = sim->moved_sides.items;
    sim->head.work &= ~(unsigned)EW__FIFO_WORK;
    for (ew__fifo_side **next = sim->moved_sides.items; next != end; next++) {
        ew__fifo_side *side = *next;
        ew__fifo_head *fifo = (void *)((char *)side - (uintptr_t)side % EW__CACHE_LINE);
        bool reads = side == &fifo->reading;

        side->open = side->moved;
        (reads ? &fifo->writing : &fifo->reading)->limit = side->moved + side->lead;
        ew__fire(sim, reads ? fifo->read : fifo->written);
    }
}

static bool make_room(ew_sim *sim)
{
    ptrdiff_t used = sim->moved_sides.items ? sim->head.moved_end - sim->moved_sides.items : 0;

    if (!EW__RESERVE(sim, sim->moved_sides, 2 * ((size_t)sim->fifo_count + 1)))
        return false;
    sim->head.moved_end = sim->moved_sides.items + used;
    return true;
}

ew_fifo *ew_fifo_new(ew_sim *sim, size_t depth, size_t item_size)
{
    uint32_t places = 1;

    if (!depth || !item_size) {
        ew_sim_fail(sim, EW_ERR_ARGUMENT, "a FIFO needs a depth and an item size above 0");
        return NULL;
    }
    if (depth > MOST_DEPTH || item_size > MOST_ITEM_SIZE) {
        ew_sim_fail(sim, EW_ERR_MEMORY, "a FIFO's depth and item size may each be 2^30 at most");
        return NULL;
    }
    while (places < depth)
        places *= 2;

    char *block = ew_alloc(sim, EW__CACHE_LINE + sizeof(ew_fifo) + places * item_size);
    ew_event *read = ew__event_new(sim);
    ew_event *written = ew__event_new(sim);

    if (!block || !read || !written || !make_room(sim))
        return NULL;

    ew_fifo *fifo = (void *)(block + -(uintptr_t)block % EW__CACHE_LINE);

    read->meaning = (ew__meaning){.phrase = "room in FIFO", .number = ++sim->fifo_count};
    written->meaning = (ew__meaning){.phrase = "an item in FIFO", .number = sim->fifo_count};
    fifo->head = (ew__fifo_head){
        .reading.lead = (uint32_t)depth,
        .writing.limit = (uint32_t)depth,
        .read = read,
        .written = written,
        .sim = &sim->head,
        .mask = places - 1,
        .item_size = (uint32_t)item_size,
    };
    return fifo;
}

__attribute__((noinline)) unsigned ew__fifo_wait(ew_process *self, ew_event *event)
{
    return ew__block_on(self, event);
}

/* As after any error a thread goes no further, or its loop of moves would never end. */
EW__APART bool refuse_item(ew__fifo_head *fifo, ew_process *self, size_t size)
{
    ew_sim *sim = fifo->read->sim;

    ew_sim_fail(sim, EW_ERR_ARGUMENT,
                "'%s' gave a FIFO an item of %zu bytes, but its items have %zu",
                ew_process_name(sim->head.running), size, (size_t)fifo->item_size);
    if (self)
        ew__block_on(self, fifo->read);
    return false;
}

/* Most items are a word or two, and are spared a call. */
EW__INLINE void copy_item(char *to, const char *from, size_t size)
{
    const size_t word = sizeof(uint64_t);

    if (size >= word && size <= 2 * word) {
        memcpy(to, from, word);
        memcpy(to + size - word, from + size - word, word);
    } else {
        memcpy(to, from, size);
    }
}

/* False if the move is refused. */
EW__INLINE bool prepare_move(ew__fifo_head *fifo, ew__fifo_side *side, ew_process *self,
                             size_t size)
{
    if (EW__UNLIKELY(size < fifo->item_size))
        return refuse_item(fifo, self, size);
    return ew__fifo_await(fifo, side, self);
}

bool ew__fifo_write(ew__fifo_head *fifo, ew_process *self, const void *item, size_t size)
{
    if (!prepare_move(fifo, &fifo->writing, self, size))
        return false;
    copy_item(ew__fifo_move(fifo, &fifo->writing, fifo->item_size), item, fifo->item_size);
    return true;
}

bool ew__fifo_read(ew__fifo_head *fifo, ew_process *self, void *item, size_t size)
{
    if (!prepare_move(fifo, &fifo->reading, self, size))
        return false;
    copy_item(item, ew__fifo_move(fifo, &fifo->reading, fifo->item_size), fifo->item_size);
    return true;
}

/* The functions behind the macros, for callers that take their addresses. */

void(ew_fifo_write)(ew_fifo *fifo, ew_process *self, const void *item)
{
    ew_fifo_write(fifo, self, item);
}

void(ew_fifo_read)(ew_fifo *fifo, ew_process *self, void *item)
{
    ew_fifo_read(fifo, self, item);
}

bool(ew_fifo_try_write)(ew_fifo *fifo, const void *item)
{
    return ew_fifo_try_write(fifo, item);
}

bool(ew_fifo_try_read)(ew_fifo *fifo, void *item)
{
    return ew_fifo_try_read(fifo, item);
}

size_t ew_fifo_available(const ew_fifo *fifo)
{
    return fifo ? fifo->head.reading.limit - fifo->head.reading.moved : 0;
}

size_t ew_fifo_room(const ew_fifo *fifo)
{
    return fifo ? fifo->head.writing.limit - fifo->head.writing.moved : 0;
}

ew_event *ew_fifo_written_event(ew_fifo *fifo)
{
    return fifo ? fifo->head.written : NULL;
}

ew_event *ew_fifo_read_event(ew_fifo *fifo)
{
    return fifo ? fifo->head.read : NULL;
}
