/* The timed queue's chunks, and its work on whole slots. See queue.h. */
#include "kernel/core/sim.h"

/* The entries of a slot this short are soon due, so their timers are fetched ahead. */
enum { FEW_CHUNKS = 6 };

void ew__queue_init(ew__queue *queue, ew_sim *sim)
{
    queue->sim = sim;
    for (size_t i = 0; i < EW_COUNT(queue->slots); i++)
        queue->slots[i].earliest = EW_NEVER;
}

static ew__chunk *last_chunk(const ew__slot *slot)
{
    return EW__CONTAINER(slot->limit - EW__CHUNK_ENTRIES, ew__chunk, entries);
}

static void end_with(ew__slot *slot, ew__chunk *chunk)
{
    chunk->next = NULL;
    slot->end = chunk->entries;
    slot->limit = chunk->entries + EW__CHUNK_ENTRIES;
}

void ew__slot_extend(ew__queue *queue, ew__slot *slot, ew_time time, ew__timer *timer,
                     uint32_t turn)
{
    ew__chunk *chunk = queue->spare_chunks;

    if (!slot->first)
        chunk = &queue->first_chunks[slot - queue->slots];
    else if (chunk)
        queue->spare_chunks = chunk->next;
    else if (!(chunk = ew__alloc_hot(queue->sim, &queue->sim->chunk_arena, sizeof *chunk)))
        return;
    *(slot->first ? &last_chunk(slot)->next : &slot->first) = chunk;
    end_with(slot, chunk);
    *slot->end++ = (ew__entry){time, timer, turn};
}

void ew__slot_cut(ew__queue *queue, ew__slot *slot, ew__chunk *kept)
{
    if (kept->next) {
        last_chunk(slot)->next = queue->spare_chunks;
        queue->spare_chunks = kept->next;
    }
    end_with(slot, kept);
}

static bool is_short(const ew__slot *slot)
{
    const ew__chunk *chunk = slot->first;

    for (size_t i = 0; chunk && i < FEW_CHUNKS; i++)
        chunk = chunk->next;
    return !chunk;
}

void ew__queue_spread(ew__queue *queue, ew__slot *slot)
{
    const bool is_soon = is_short(slot);

    EW__FOR_EACH_ENTRY(entry, slot)
    {
        __builtin_prefetch(is_soon ? (const void *)entry->timer : chunk->next);
        ew__queue_place(queue, entry->time, entry->timer, entry->turn);
    }
    ew__slot_clear(queue, slot);
}

/* The slot's bounds on its times stay as they were, and it stays occupied even if it is empty. */
static void drop_stale_entries(ew__queue *queue, ew__slot *slot)
{
    ew__chunk *filling = slot->first;
    size_t count = 0;

    EW__FOR_EACH_ENTRY(entry, slot)
    {
        if (!ew__entry_is_live(entry))
            continue;
        if (count == EW__CHUNK_ENTRIES) {
            filling = filling->next;
            count = 0;
        }
        filling->entries[count++] = *entry;
    }
    ew__slot_cut(queue, slot, filling);
    slot->end += count;
}

void ew__queue_drop_stale(ew__queue *queue)
{
    for (unsigned level = 0; level < EW__LEVELS; level++)
        for (uint64_t left = queue->occupied_slots[level]; left; left &= left - 1)
            drop_stale_entries(queue,
                               &queue->slots[level * EW__DIGITS + (unsigned)__builtin_ctzll(left)]);
    queue->stale = 0;
}
