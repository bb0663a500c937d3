/* Memory owned by a simulation. Every block is on one list, so nothing can outlive it. */
#include "kernel/core/sim.h"

#include <stdalign.h>
#include <stdio.h>
#include <sys/mman.h>

enum { FIRST_CHUNK_OBJECTS = 16, FIRST_PACKED_CHUNK = 1024, FIRST_CAPACITY = 4 };
enum { SMALL_PAGE = 4096, HUGE_PAGE = 2 << 20, LARGEST_CHUNK = 4 * HUGE_PAGE };

typedef struct header {
    ew__link link;
    size_t size;
    alignas(max_align_t) char bytes[];
} header;

static void *out_of_memory(ew_sim *sim)
{
    ew_sim_fail(sim, EW_ERR_MEMORY, "out of memory");
    return NULL;
}

/* A large model's objects are visited in no order, so small pages would overflow the TLB. */
static void prefer_huge_pages(char *bytes, size_t size)
{
#ifdef MADV_HUGEPAGE
    size_t skipped = -(uintptr_t)bytes % HUGE_PAGE;

    if (size >= skipped + HUGE_PAGE)
        (void)madvise(bytes + skipped, (size - skipped) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#endif
}

/* Grows a block, or makes one if `bytes` is NULL. What is new is left untouched. */
static void *extend(ew_sim *sim, void *bytes, size_t size)
{
    header *old = bytes ? EW__CONTAINER(bytes, header, bytes) : NULL;
    size_t old_size = old ? old->size : 0;

    if (size > PTRDIFF_MAX - sizeof(header))
        return out_of_memory(sim);

    header *grown = sim->options.allocator(sim->options.allocator_context, old, sizeof *old + size);

    if (!grown)
        return out_of_memory(sim);
    if (bytes)
        ew__list_remove(&grown->link);
    ew__list_append(&sim->blocks, &grown->link);
    grown->size = size;
    prefer_huge_pages(grown->bytes, size);
    sim->statistics.bytes += size - old_size + (bytes ? 0 : sizeof *old);
    return grown->bytes;
}

/* The same, with what is new zeroed. */
static void *grow(ew_sim *sim, void *bytes, size_t size)
{
    size_t old_size = bytes ? EW__CONTAINER(bytes, header, bytes)->size : 0;
    char *grown = extend(sim, bytes, size);

    if (grown)
        memset(grown + old_size, 0, size - old_size);
    return grown;
}

void *ew_alloc(ew_sim *sim, size_t size)
{
    return sim ? grow(sim, NULL, size) : NULL;
}

void ew_free(ew_sim *sim, void *block)
{
    if (!block)
        return;

    header *freed = EW__CONTAINER(block, header, bytes);

    ew__list_remove(&freed->link);
    sim->statistics.bytes -= sizeof *freed + freed->size;
    sim->options.allocator(sim->options.allocator_context, freed, 0);
}

void ew__free_blocks(ew_sim *sim)
{
    while (!ew__list_is_empty(&sim->blocks))
        ew_free(sim, EW__CONTAINER(sim->blocks.next, header, link)->bytes);
}

/* The arena's chunks start on cache lines. */
static void *take(ew_sim *sim, ew__arena *arena, size_t size, size_t least_chunk)
{
    if (size > arena->left) {
        size_t wanted = arena->total < LARGEST_CHUNK ? arena->total : LARGEST_CHUNK;

        if (wanted < least_chunk)
            wanted = least_chunk;

        char *chunk = extend(sim, NULL, wanted + EW__CACHE_LINE); /* takes no pages yet */

        if (!chunk)
            return NULL;
        arena->next = chunk + (EW__CACHE_LINE - (uintptr_t)chunk % EW__CACHE_LINE);
        arena->left = wanted;
        arena->total += wanted;
    }
    arena->next += size;
    arena->left -= size;
    return memset(arena->next - size, 0, size);
}

/* Objects of an even number of lines shift by one on each page, or they would share half the sets.
 */
void *ew__alloc_hot(ew_sim *sim, ew__arena *arena, size_t size)
{
    size_t lines = (size + EW__CACHE_LINE - 1) / EW__CACHE_LINE;

    if (lines % 2 == 0 && (uintptr_t)arena->next % SMALL_PAGE < lines * EW__CACHE_LINE)
        lines++;
    return take(sim, arena, lines * EW__CACHE_LINE, FIRST_CHUNK_OBJECTS * lines * EW__CACHE_LINE);
}

void *ew__alloc_packed(ew_sim *sim, ew__arena *arena, size_t size)
{
    return take(sim, arena, size, size > FIRST_PACKED_CHUNK ? size : FIRST_PACKED_CHUNK);
}

static bool reserve(ew_sim *sim, void *array, size_t *capacity, size_t count, size_t item_size,
                    bool zeroes)
{
    size_t wanted = *capacity ? *capacity * 2 : FIRST_CAPACITY;
    size_t size;
    void *items;

    if (count <= *capacity)
        return true;
    if (!sim)
        return false;
    if (wanted < count)
        wanted = count;
    memcpy(&items, array, sizeof items);
    if (__builtin_mul_overflow(wanted, item_size, &size))
        size = SIZE_MAX;
    items = zeroes ? grow(sim, items, size) : extend(sim, items, size);
    if (!items)
        return false;
    memcpy(array, &items, sizeof items);
    *capacity = wanted;
    return true;
}

bool ew_reserve(ew_sim *sim, void *array, size_t *capacity, size_t count, size_t item_size)
{
    return reserve(sim, array, capacity, count, item_size, true);
}

bool ew__reserve_untouched(ew_sim *sim, void *array, size_t *capacity, size_t count,
                           size_t item_size)
{
    return reserve(sim, array, capacity, count, item_size, false);
}

char *ew_strdup(ew_sim *sim, const char *text)
{
    char *copy = text ? ew_alloc(sim, strlen(text) + 1) : NULL;

    return copy ? memcpy(copy, text, strlen(text) + 1) : NULL;
}

char *ew_format(ew_sim *sim, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);

    size_t size = length < 0 ? SIZE_MAX : (size_t)length + 1;
    char *text = ew_alloc(sim, size);

    if (text) {
        va_start(arguments, format);
        (void)vsnprintf(text, size, format, arguments);
        va_end(arguments);
    }
    return text;
}
