/* FIFOs. Moving an item is inline, and a side's first move in a delta lists it for the update. */
#include "kernel/core/wait.h"

struct ew_fifo {
    ew__fifo_head head;
};

void ew__update_fifos(ew_sim *sim)
{
    for (ew__fifo_side *side = sim->head.moved_sides; side; side = side->next_moved) {
        side->other->limit += side->moved - side->shown;
        side->shown = side->open = side->moved;
        ew__fire(sim, side->event);
    }
    sim->head.moved_sides = NULL;
}

ew_fifo *ew_fifo_new(ew_sim *sim, size_t depth, size_t item_size)
{
    size_t places = 1;

    if (!depth || !item_size) {
        ew_sim_fail(sim, EW_ERR_ARGUMENT, "a FIFO needs a depth and an item size above 0");
        return NULL;
    }
    while (places < depth && places <= SIZE_MAX / 2)
        places *= 2;

    ew_fifo *fifo = ew_alloc(sim, ew__saturate(sizeof *fifo + (ew__wide)places * item_size));
    ew_event *read = ew_event_new(sim);
    ew_event *written = ew_event_new(sim);

    if (!fifo || !read || !written)
        return NULL;
    read->meaning = (ew__meaning){.phrase = "room in FIFO", .number = ++sim->fifo_count};
    written->meaning = (ew__meaning){.phrase = "an item in FIFO", .number = sim->fifo_count};
    fifo->head = (ew__fifo_head){
        .reading = {.other = &fifo->head.writing, .event = read, .awaited = written},
        .writing = {.limit = depth,
                    .other = &fifo->head.reading,
                    .event = written,
                    .awaited = read},
        .sim = &sim->head,
        .mask = places - 1,
        .item_size = item_size,
    };
    return fifo;
}

__attribute__((noinline)) unsigned ew__fifo_wait(ew__fifo_side *side, ew_process *self)
{
    return ew__block_on(self, side->awaited);
}

/* As after any error a thread goes no further, or its loop of moves would never end. */
EW__APART bool refuse_item(ew__fifo_head *fifo, ew_process *self, size_t size)
{
    ew_sim *sim = fifo->reading.event->sim;

    ew_sim_fail(sim, EW_ERR_ARGUMENT,
                "'%s' gave a FIFO an item of %zu bytes, but its items have %zu",
                ew_process_name(sim->head.running), size, fifo->item_size);
    if (self)
        ew__block_on(self, fifo->reading.event);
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
EW__INLINE bool prepare_move(ew__fifo_head *fifo, ew__fifo_side *side, ew_process *self, size_t size)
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
    return fifo ? fifo->head.writing.event : NULL;
}

ew_event *ew_fifo_read_event(ew_fifo *fifo)
{
    return fifo ? fifo->head.reading.event : NULL;
}
