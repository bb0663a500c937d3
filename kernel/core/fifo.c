/* FIFOs, and the update requests that they and users' channels rest on. */
#include "kernel/core/process.h"

ew_channel *ew_channel_new(ew_sim *sim, ew_callback *update, void *data)
{
    if (!update) {
        ew__missing(sim, __func__);
        return NULL;
    }

    ew_channel *channel = ew_alloc(sim, sizeof *channel);

    if (channel)
        *channel = (ew_channel){.sim = sim, .update = update, .data = data};
    return channel;
}

void ew_request_update(ew_channel *channel)
{
    if (channel)
        ew__request_update(channel);
}

/* One end of the ring: the readers' or the writers'. */
typedef struct fifo_side {
    char *place;
    size_t allowed; /* items or slots that the other side has shown */
    size_t moved;   /* in this delta */
} fifo_side;

struct ew_fifo {
    ew_channel channel;
    fifo_side reading, writing;
    size_t item_size;
    char *ring, *ring_end;
    ew_event read, written;
};

EW__INLINE void show_moves(ew_sim *sim, fifo_side *from, fifo_side *to, ew_event *event)
{
    if (from->moved) {
        to->allowed += from->moved;
        from->moved = 0;
        ew__fire(sim, event);
    }
}

static void update_fifo(void *data)
{
    ew_fifo *fifo = data;

    show_moves(fifo->channel.sim, &fifo->reading, &fifo->writing, &fifo->read);
    show_moves(fifo->channel.sim, &fifo->writing, &fifo->reading, &fifo->written);
}

ew_fifo *ew_fifo_new(ew_sim *sim, size_t depth, size_t item_size)
{
    if (!depth || !item_size) {
        ew_sim_fail(sim, EW_ERR_ARGUMENT, "a FIFO needs a depth and an item size above 0");
        return NULL;
    }

    size_t size = ew__saturate((ew__wide)depth * item_size);
    char *ring = ew_alloc(sim, size);
    ew_fifo *fifo = ring ? ew__alloc_hot(sim, &sim->other_arena, sizeof *fifo) : NULL;

    if (!fifo)
        return NULL;
    fifo->channel = (ew_channel){.sim = sim, .update = update_fifo, .data = fifo};
    fifo->reading.place = fifo->writing.place = fifo->ring = ring;
    fifo->ring_end = ring + size;
    fifo->writing.allowed = depth;
    fifo->item_size = item_size;
    ew__event_init(&fifo->read, sim);
    ew__event_init(&fifo->written, sim);
    return fifo;
}

/* Words and pointers are copied without a call. */
EW__INLINE void copy_item(void *to, const void *from, size_t size)
{
    if (EW__LIKELY(size == sizeof(uint32_t)))
        memcpy(to, from, sizeof(uint32_t));
    else if (size == sizeof(uint64_t))
        memcpy(to, from, sizeof(uint64_t));
    else
        memcpy(to, from, size);
}

EW__INLINE char *take_place(ew_fifo *fifo, fifo_side *side)
{
    char *place = side->place;
    char *next = place + fifo->item_size;

    side->place = next == fifo->ring_end ? fifo->ring : next;
    side->allowed--;
    side->moved++;
    ew__request_update(&fifo->channel);
    return place;
}

/* The waiting halves stand apart so that the usual call needs no stack frame. */

__attribute__((noinline)) static void wait_and_write(ew_fifo *fifo, ew_process *self,
                                                     const void *item)
{
    while (!fifo->writing.allowed)
        if (!ew__block_on(self, &fifo->read))
            return;
    copy_item(take_place(fifo, &fifo->writing), item, fifo->item_size);
}

__attribute__((noinline)) static void wait_and_read(ew_fifo *fifo, ew_process *self, void *item)
{
    while (!fifo->reading.allowed)
        if (!ew__block_on(self, &fifo->written))
            return;
    copy_item(item, take_place(fifo, &fifo->reading), fifo->item_size);
}

void ew_fifo_write(ew_fifo *fifo, ew_process *self, const void *item)
{
    if (EW__LIKELY(fifo->writing.allowed))
        copy_item(take_place(fifo, &fifo->writing), item, fifo->item_size);
    else
        wait_and_write(fifo, self, item);
}

void ew_fifo_read(ew_fifo *fifo, ew_process *self, void *item)
{
    if (EW__LIKELY(fifo->reading.allowed))
        copy_item(item, take_place(fifo, &fifo->reading), fifo->item_size);
    else
        wait_and_read(fifo, self, item);
}

bool ew_fifo_try_write(ew_fifo *fifo, const void *item)
{
    if (!ew_fifo_room(fifo))
        return false;
    copy_item(take_place(fifo, &fifo->writing), item, fifo->item_size);
    return true;
}

bool ew_fifo_try_read(ew_fifo *fifo, void *item)
{
    if (!ew_fifo_available(fifo))
        return false;
    copy_item(item, take_place(fifo, &fifo->reading), fifo->item_size);
    return true;
}

size_t ew_fifo_available(const ew_fifo *fifo)
{
    return fifo ? fifo->reading.allowed : 0;
}

size_t ew_fifo_room(const ew_fifo *fifo)
{
    return fifo ? fifo->writing.allowed : 0;
}

ew_event *ew_fifo_written_event(ew_fifo *fifo)
{
    return fifo ? &fifo->written : NULL;
}

ew_event *ew_fifo_read_event(ew_fifo *fifo)
{
    return fifo ? &fifo->read : NULL;
}
