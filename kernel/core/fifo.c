/* FIFOs. Moving an item is inline, and a side's first move in a delta lists it for the update. */
#include "kernel/core/wait.h"

struct ew_fifo {
    ew__fifo_head head;
    ew_event read, written;
};

void ew__update_fifos(ew_sim *sim)
{
    for (ew__fifo_side *side = sim->head.moved_sides; side; side = side->next_moved) {
        side->other->limit += side->moved - side->shown;
        side->shown = side->moved;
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

    char *ring = ew_alloc(sim, ew__saturate((ew__wide)places * item_size));
    ew_fifo *fifo = ring ? ew__alloc_hot(sim, &sim->other_arena, sizeof *fifo) : NULL;

    if (!fifo)
        return NULL;
    fifo->head = (ew__fifo_head){
        .reading = {.other = &fifo->head.writing, .event = &fifo->read},
        .writing = {.limit = depth, .other = &fifo->head.reading, .event = &fifo->written},
        .sim = &sim->head,
        .ring = ring,
        .mask = places - 1,
        .item_size = item_size,
    };
    ew__event_init(&fifo->read, sim);
    ew__event_init(&fifo->written, sim);
    return fifo;
}

bool ew__fifo_wait(ew__fifo_side *side, ew_process *self)
{
    do {
        if (!ew__block_on(self, side->other->event))
            return false;
    } while (side->moved == side->limit);
    return true;
}

static void put(ew__fifo_head *fifo, const void *item)
{
    memcpy(ew__fifo_move(fifo, &fifo->writing, fifo->item_size), item, fifo->item_size);
}

static void take(ew__fifo_head *fifo, void *item)
{
    memcpy(item, ew__fifo_move(fifo, &fifo->reading, fifo->item_size), fifo->item_size);
}

void ew__fifo_write(ew__fifo_head *fifo, ew_process *self, const void *item)
{
    if (ew__fifo_await(&fifo->writing, self))
        put(fifo, item);
}

void ew__fifo_read(ew__fifo_head *fifo, ew_process *self, void *item)
{
    if (ew__fifo_await(&fifo->reading, self))
        take(fifo, item);
}

bool ew_fifo_try_write(ew_fifo *fifo, const void *item)
{
    if (!ew_fifo_room(fifo))
        return false;
    put(&fifo->head, item);
    return true;
}

bool ew_fifo_try_read(ew_fifo *fifo, void *item)
{
    if (!ew_fifo_available(fifo))
        return false;
    take(&fifo->head, item);
    return true;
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
    return fifo ? &fifo->written : NULL;
}

ew_event *ew_fifo_read_event(ew_fifo *fifo)
{
    return fifo ? &fifo->read : NULL;
}
