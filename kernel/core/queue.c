/* The timed queue's wheel. See queue.h. */
#include "kernel/core/process.h"

/* A slot of n entries is sorted if n * n is at most this many times the number of timers. Few new
 * entries then fall among them, and those make a few moves for each one sorted. */
enum { SORTING_SHARE = 16, MOVES_EACH = 8 };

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

/* The list goes into the wheel, but for entries that are being expired. */
static void spill(ew__queue *queue)
{
    const ew__entry *end = queue->end;

    queue->horizon = queue->sim->now;
    queue->moves_left = 0;
    while (queue->end != queue->first && queue->end[-1].time > queue->horizon)
        queue->end--;
    for (const ew__entry *entry = queue->end; entry != end; entry++)
        place(queue, entry->time, entry->timer, entry->turn);
}

static void move_list_to_front(ew__queue *queue)
{
    size_t count = (size_t)(queue->end - queue->first);

    queue->first = memmove(queue->soon, queue->first, count * sizeof(ew__entry));
    queue->end = queue->first + count;
}

/* A long list takes entries from the front, where a fast clock's belong. */
static void insert_from_front(ew__queue *queue, ew__timer *timer)
{
    ew__entry *hole = --queue->first;

    for (; hole + 1 != queue->end && hole[1].time <= timer->time; hole++)
        *hole = hole[1];
    *hole = (ew__entry){timer->time, timer, timer->turn};

    size_t moves = (size_t)(hole - queue->first);

    queue->moves_left -= moves < queue->moves_left ? moves : queue->moves_left;
}

EW__APART void add_to_crowded_list(ew__queue *queue, ew__timer *timer)
{
    if (queue->end - queue->first < EW__SHORT_LIST) {
        move_list_to_front(queue);
        ew__queue_insert(queue, timer->time, timer, timer->turn);
    } else if (queue->moves_left && queue->first != queue->soon) {
        insert_from_front(queue, timer);
    } else {
        spill(queue);
        place(queue, timer->time, timer, timer->turn);
    }
}

void ew__queue_add_late(ew__queue *queue, ew__timer *timer)
{
    if (EW__UNLIKELY(timer->time <= queue->horizon))
        add_to_crowded_list(queue, timer);
    else
        place(queue, timer->time, timer, timer->turn);
}

/* Past the length of a long list, it gives up counting. */
static size_t count_entries(const ew__slot *slot)
{
    const ew__chunk *chunk = slot->first;
    size_t count = 0;

    for (; chunk->next && count <= EW__LONG_LIST; chunk = chunk->next)
        count += EW__CHUNK_ENTRIES;
    return count + (size_t)(slot->end - last_chunk(slot)->entries);
}

static void spread(ew__queue *queue, ew__slot *slot, bool is_soon)
{
    EW__FOR_EACH_ENTRY(entry, slot)
    {
        __builtin_prefetch(is_soon ? (const void *)entry->timer : chunk->next);
        place(queue, entry->time, entry->timer, entry->turn);
    }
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

static unsigned bit_length(uint64_t number)
{
    return 64U - (unsigned)__builtin_clzll(number | 1);
}

/* Fills the list with the slot's entries, in order of the top bits of their times. False if those
 * are too often the same, which would leave much for insertion to do. */
static bool sort_roughly(ew__queue *queue, const ew__slot *slot, size_t count)
{
    const ew_time earliest = slot->earliest;
    const unsigned span_bits = bit_length(slot->latest - earliest);
    const unsigned key_bits = bit_length(count - 1) + 1;
    const unsigned shift = span_bits > key_bits ? span_bits - key_bits : 0;
    const size_t keys = ((slot->latest - earliest) >> shift) + 1;
    uint16_t places[2 * EW__LONG_LIST];
    unsigned sum = EW__SHORT_LIST; /* leaves room at the front */
    unsigned all_counts = 0;

    memset(places, 0, keys * sizeof *places);
    EW__FOR_EACH_ENTRY(entry, slot)
    places[(entry->time - earliest) >> shift]++;
    for (size_t key = 0; key < keys; key++) {
        unsigned sharing = places[key];

        places[key] = (uint16_t)sum;
        sum += sharing;
        all_counts |= sharing;
    }
    if (all_counts >= EW__SHORT_LIST)
        return false;
    EW__FOR_EACH_ENTRY(entry, slot)
    queue->soon[places[(entry->time - earliest) >> shift]++] = *entry;
    return true;
}

/* Makes a slot's entries the list, unless that would not pay. */
static bool sort_into_list(ew__queue *queue, const ew__slot *slot, size_t count)
{
    if (count > EW__LONG_LIST || count * count > SORTING_SHARE * (size_t)queue->live ||
        !sort_roughly(queue, slot, count))
        return false;
    queue->first = queue->soon + EW__SHORT_LIST;
    for (ew__entry *entry = queue->first + 1; entry != queue->first + count; entry++) {
        if (EW__UNLIKELY(entry[-1].time > entry->time)) {
            queue->end = entry;
            ew__queue_insert(queue, entry->time, entry->timer, entry->turn);
        }
    }
    queue->end = queue->first + count;
    queue->moves_left = MOVES_EACH * count;
    return true;
}

static void insert_into_list(ew__queue *queue, const ew__slot *slot)
{
    queue->first = queue->end = queue->soon;
    queue->moves_left = 0;
    for (const ew__entry *entry = slot->first->entries; entry != slot->end; entry++) {
        __builtin_prefetch(entry->timer);
        ew__queue_insert(queue, entry->time, entry->timer, entry->turn);
    }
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
        if (slot->first->next && slot->earliest == slot->latest)
            return slot;

        const size_t count = count_entries(slot);

        if (count <= EW__CHUNK_ENTRIES) {
            insert_into_list(queue, slot);
        } else if (!sort_into_list(queue, slot, count)) {
            spread(queue, slot, count <= EW__LONG_LIST / 2);
            continue;
        }
        ew__slot_clear(queue, slot);
        queue->horizon =
            queue->occupied_levels ? queue->slots[first_occupied(queue)].earliest - 1 : EW_NEVER;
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
