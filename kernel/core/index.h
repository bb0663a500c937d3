/* A hash table from keys of any bytes to pointers, in a simulation's memory. Start from zeros.
 * It is inline so that both libraries can use it. */
#ifndef EDGEWISE_CORE_INDEX_H
#define EDGEWISE_CORE_INDEX_H

#include <edgewise/sim.h>
#include <string.h>

typedef struct ew__index_slot {
    const void *key;
    void *item; /* NULL in an empty slot */
    uint32_t length, hash;
} ew__index_slot;

typedef struct ew__index {
    ew__index_slot *slots;
    size_t count, size; /* the size is a power of two, and a quarter or more stays empty */
} ew__index;

/* FNV-1a, folded so that its low bits depend on all of the others. */
static inline uint32_t ew__hash_bytes(const void *key, size_t length)
{
    uint64_t hash = UINT64_C(0xcbf29ce484222325);

    for (size_t i = 0; i < length; i++)
        hash = (hash ^ ((const unsigned char *)key)[i]) * UINT64_C(0x100000001b3);
    return (uint32_t)(hash ^ hash >> 32);
}

/* The slot that has the key, or the empty one where it would go. */
static inline ew__index_slot *ew__index_slot_for(const ew__index *index, ew__index_slot wanted)
{
    for (size_t at = wanted.hash;; at++) {
        ew__index_slot *slot = &index->slots[at & (index->size - 1)];

        if (!slot->item || (slot->hash == wanted.hash && slot->length == wanted.length &&
                            memcmp(slot->key, wanted.key, wanted.length) == 0))
            return slot;
    }
}

static inline void *ew__index_find(const ew__index *index, const void *key, size_t length)
{
    ew__index_slot wanted = {key, NULL, (uint32_t)length, ew__hash_bytes(key, length)};

    return index->size ? ew__index_slot_for(index, wanted)->item : NULL;
}

static inline bool ew__index_grow(ew_sim *sim, ew__index *index)
{
    ew__index grown = {.count = index->count, .size = index->size ? 2 * index->size : 8};

    grown.slots = ew_alloc(sim, grown.size * sizeof *grown.slots);
    if (!grown.slots)
        return false;
    for (size_t i = 0; i < index->size; i++)
        if (index->slots[i].item)
            *ew__index_slot_for(&grown, index->slots[i]) = index->slots[i];
    ew_free(sim, index->slots);
    *index = grown;
    return true;
}

/* Adds or replaces an item. The key is not copied. False for a NULL key or item, or no memory. */
static inline bool ew__index_put(ew_sim *sim, ew__index *index, const void *key, size_t length,
                                 void *item)
{
    if (!key || !item || (4 * index->count >= 3 * index->size && !ew__index_grow(sim, index)))
        return false;

    ew__index_slot added = {key, item, (uint32_t)length, ew__hash_bytes(key, length)};
    ew__index_slot *slot = ew__index_slot_for(index, added);

    index->count += !slot->item;
    *slot = added;
    return true;
}

/* Empties the index, and frees its memory but not the items'. */
static inline void ew__index_clear(ew_sim *sim, ew__index *index)
{
    ew_free(sim, index->slots);
    *index = (ew__index){0};
}

#endif
