/* The timed queue's wheel. See queue.h. */
#include "kernel/core/process.h"

/* The entries of a slot this short are soon due, so their timers are fetched ahead. */
enum { FEW_CHUNKS = 24 };

/* With more timers than this, their processes' data is unlikely to be in the cache either. */
enum { MANY_TIMERS = 4096 };

void ew__queue_init(ew__queue *queue, ew_sim *sim)
{
    queue->sim = sim;
    queue->first = queue->end = queue->soon;
    queue->horizon = EW_NEVER;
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

/* Out of line, so that adding an entry saves no registers. */
__attribute__((noinline)) void ew__slot_extend(ew__queue *queue, ew__slot *slot, ew_time time,
                                               ew__timer *timer, uint32_t turn)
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

EW__INLINE void place(ew__queue *queue, ew_time time, ew__timer *timer, uint32_t turn)
{
    size_t top_bit = 63U ^ (size_t)__builtin_clzll((time ^ queue->base) | 1);
    size_t level = top_bit * (256 / EW__DIGIT_BITS + 1) / 256; /* a division, exact below 64 */
    size_t digit = (time >> (level * EW__DIGIT_BITS)) % EW__DIGITS;
    ew__slot *slot = &queue->slots[level * EW__DIGITS + digit];

    slot->earliest = time < slot->earliest ? time : slot->earliest;
    slot->latest = time > slot->latest ? time : slot->latest;
    queue->occupied_slots[level] |= UINT64_C(1) << digit;
    queue->occupied_levels |= 1U << level;
    ew__slot_add(queue, slot, time, timer, turn);
}

/* A list that is full goes into the wheel, but for entries that are being expired. */
EW__APART void make_room(ew__queue *queue)
{
    ew__entry *kept_end = queue->end;

    if (queue->end - queue->first == EW__MOST_SOON) {
        queue->horizon = queue->sim->now;
        while (kept_end != queue->first && kept_end[-1].time > queue->horizon)
            kept_end--;
        for (const ew__entry *entry = kept_end; entry != queue->end; entry++)
            place(queue, entry->time, entry->timer, entry->turn);
    }
    queue->end = queue->soon + (kept_end - queue->first);
    memmove(queue->soon, queue->first, (size_t)(queue->end - queue->soon) * sizeof(ew__entry));
    queue->first = queue->soon;
}

EW__APART void add_to_crowded_list(ew__queue *queue, ew__timer *timer)
{
    make_room(queue);
    if (timer->time <= queue->horizon)
        ew__queue_insert(queue, timer->time, timer, timer->turn);
    else
        place(queue, timer->time, timer, timer->turn);
}

void ew__queue_add_late(ew__queue *queue, ew__timer *timer)
{
    if (EW__UNLIKELY(timer->time <= queue->horizon))
        add_to_crowded_list(queue, timer);
    else
        place(queue, timer->time, timer, timer->turn);
}

static bool is_short(const ew__slot *slot)
{
    const ew__chunk *chunk = slot->first;

    for (size_t i = 0; chunk && i < FEW_CHUNKS; i++)
        chunk = chunk->next;
    return !chunk;
}

static void fetch_data_ahead(const ew__slot *slot)
{
    EW__FOR_EACH_ENTRY(entry, slot)
    if (entry->timer->kind == EW__TIMEOUT)
        __builtin_prefetch(EW__CONTAINER(entry->timer, ew_process, timeout)->data);
}

static void spread(ew__queue *queue, ew__slot *slot)
{
    const bool is_soon = is_short(slot);

    EW__FOR_EACH_ENTRY(entry, slot)
    {
        __builtin_prefetch(is_soon ? (const void *)entry->timer : chunk->next);
        place(queue, entry->time, entry->timer, entry->turn);
    }
    if (is_soon && queue->live > MANY_TIMERS)
        fetch_data_ahead(slot);
    ew__slot_clear(queue, slot);
}

EW__INLINE size_t first_occupied(const ew__queue *queue)
{
    size_t level = (size_t)__builtin_ctz(queue->occupied_levels);

    return level * EW__DIGITS + (size_t)__builtin_ctzll(queue->occupied_slots[level]);
}

EW__INLINE void vacate_first(ew__queue *queue, size_t level)
{
    queue->occupied_slots[level] &= queue->occupied_slots[level] - 1;
    queue->occupied_levels &= queue->occupied_levels - !queue->occupied_slots[level];
}

static void move_to_list(ew__queue *queue, ew__slot *slot)
{
    queue->first = queue->end = queue->soon;
    for (const ew__entry *entry = slot->first->entries; entry != slot->end; entry++) {
        __builtin_prefetch(entry->timer);
        ew__queue_insert(queue, entry->time, entry->timer, entry->turn);
    }
    ew__slot_clear(queue, slot);
    queue->horizon =
        queue->occupied_levels ? queue->slots[first_occupied(queue)].earliest - 1 : EW_NEVER;
}

ew__slot *ew__queue_refill(ew__queue *queue, ew_time limit)
{
    while (queue->live && queue->occupied_levels && queue->first == queue->end) {
        size_t index = first_occupied(queue);
        ew__slot *slot = &queue->slots[index];

        if (slot->earliest > limit)
            break;
        queue->base = slot->earliest;
        vacate_first(queue, index / EW__DIGITS);
        if (!slot->first->next)
            move_to_list(queue, slot);
        else if (slot->earliest == slot->latest)
            return slot;
        else
            spread(queue, slot);
    }
    return NULL;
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
