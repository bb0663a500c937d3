/* FIFOs. A side's first move in each delta comes here, requests the update and opens the side;
 * its other moves are inline. The update closes it again. */
#include "kernel/core/wait.h"

struct ew_fifo {
    ew__fifo_head head;
    size_t depth;
    ew_channel channel;
    ew_event read, written;
};

EW__INLINE void show_moves(ew_sim *sim, ew__fifo_side *side, ew_event *event)
{
    if (side->shown != side->moved) {
        side->shown = side->limit = side->moved;
        ew__fire(sim, event);
    }
}

static void update_fifo(void *data)
{
    ew_fifo *fifo = data;

    show_moves(fifo->channel.sim, &fifo->head.reading, &fifo->read);
    show_moves(fifo->channel.sim, &fifo->head.writing, &fifo->written);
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
    fifo->head = (ew__fifo_head){.ring = ring, .mask = places - 1, .item_size = item_size};
    fifo->depth = depth;
    fifo->channel = (ew_channel){.sim = sim, .update = update_fifo, .data = fifo};
    ew__event_init(&fifo->read, sim);
    ew__event_init(&fifo->written, sim);
    return fifo;
}

EW__INLINE size_t available(const ew_fifo *fifo)
{
    return fifo->head.writing.shown - fifo->head.reading.moved;
}

EW__INLINE size_t room(const ew_fifo *fifo)
{
    return fifo->head.reading.shown + fifo->depth - fifo->head.writing.moved;
}

/* Words and pointers are copied without a call. */
EW__INLINE void copy_item(void *to, const void *from, size_t size)
{
    if (size == sizeof(uint32_t))
        memcpy(to, from, sizeof(uint32_t));
    else if (size == sizeof(uint64_t))
        memcpy(to, from, sizeof(uint64_t));
    else
        memcpy(to, from, size);
}

/* Opens a side for `allowed` moves, and takes the place of the first. */
EW__INLINE char *open_side(ew_fifo *fifo, ew__fifo_side *side, size_t allowed)
{
    side->limit = side->moved + allowed;
    ew__request_update(&fifo->channel);
    return fifo->head.ring + (side->moved++ & fifo->head.mask) * fifo->head.item_size;
}

EW__INLINE void put(ew_fifo *fifo, const void *item)
{
    copy_item(open_side(fifo, &fifo->head.writing, room(fifo)), item, fifo->head.item_size);
}

EW__INLINE void take(ew_fifo *fifo, void *item)
{
    copy_item(item, open_side(fifo, &fifo->head.reading, available(fifo)), fifo->head.item_size);
}

/* The waiting halves stand apart because a stack switch saves every register. */

__attribute__((noinline)) static void wait_and_put(ew_fifo *fifo, ew_process *self,
                                                   const void *item)
{
    do {
        if (!ew__block_on(self, &fifo->read))
            return;
    } while (!room(fifo));
    put(fifo, item);
}

__attribute__((noinline)) static void wait_and_take(ew_fifo *fifo, ew_process *self, void *item)
{
    do {
        if (!ew__block_on(self, &fifo->written))
            return;
    } while (!available(fifo));
    take(fifo, item);
}

void ew__fifo_write(ew__fifo_head *head, ew_process *self, const void *item)
{
    ew_fifo *fifo = EW__CONTAINER(head, ew_fifo, head);

    if (room(fifo))
        put(fifo, item);
    else
        wait_and_put(fifo, self, item);
}

void ew__fifo_read(ew__fifo_head *head, ew_process *self, void *item)
{
    ew_fifo *fifo = EW__CONTAINER(head, ew_fifo, head);

    if (available(fifo))
        take(fifo, item);
    else
        wait_and_take(fifo, self, item);
}

bool ew_fifo_try_write(ew_fifo *fifo, const void *item)
{
    if (!ew_fifo_room(fifo))
        return false;
    put(fifo, item);
    return true;
}

bool ew_fifo_try_read(ew_fifo *fifo, void *item)
{
    if (!ew_fifo_available(fifo))
        return false;
    take(fifo, item);
    return true;
}

size_t ew_fifo_available(const ew_fifo *fifo)
{
    return fifo ? available(fifo) : 0;
}

size_t ew_fifo_room(const ew_fifo *fifo)
{
    return fifo ? room(fifo) : 0;
}

ew_event *ew_fifo_written_event(ew_fifo *fifo)
{
    return fifo ? &fifo->written : NULL;
}

ew_event *ew_fifo_read_event(ew_fifo *fifo)
{
    return fifo ? &fifo->read : NULL;
}
