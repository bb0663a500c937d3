/* A pool hands out one chunk of the simulation's memory after another. They grow, as
 * large ones get large pages. */
#include "testbenches/runner/sdf/pool.h"

#include <string.h>

enum { ALIGNMENT = sizeof(uint64_t), SMALLEST_CHUNK = 4 << 10, LARGEST_CHUNK = 16 << 20 };

void *ew__pool_alloc(ew__pool *pool, size_t size)
{
    size = (size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    if (size >= pool->left) {
        size_t spare = SMALLEST_CHUNK + (pool->total < LARGEST_CHUNK ? pool->total : LARGEST_CHUNK);
        char *chunk = ew_alloc(pool->sim, ALIGNMENT + size + spare);

        if (!chunk)
            return NULL;
        memcpy(chunk, (void *)&pool->chunk, sizeof pool->chunk);
        *pool = (ew__pool){pool->sim, chunk, chunk + ALIGNMENT, size + spare, pool->total + spare};
    }
    pool->next += size;
    pool->left -= size;
    return pool->next - size;
}

void *ew__pool_copy(ew__pool *pool, const void *bytes, size_t size)
{
    void *copy = ew__pool_alloc(pool, size + 1);

    return copy ? memcpy(copy, bytes, size) : NULL;
}

void ew__pool_free(ew__pool *pool)
{
    while (pool->chunk) {
        void *chunk = pool->chunk;

        memcpy((void *)&pool->chunk, chunk, sizeof pool->chunk);
        ew_free(pool->sim, chunk);
    }
    pool->left = pool->total = 0;
}
