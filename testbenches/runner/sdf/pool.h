/* Millions of small objects that are freed together, without a header for each. Start from {sim}.
 */
#ifndef EDGEWISE_RUNNER_SDF_POOL_H
#define EDGEWISE_RUNNER_SDF_POOL_H

#include <edgewise/sim.h>

typedef struct ew__pool {
    ew_sim *sim;
    void *chunk; /* the latest, which begins with the address of the one before */
    char *next;
    size_t left, total;
} ew__pool;

/* Zeroed, and aligned for pointers and integers. NULL on failure, which is the simulation's. */
void *ew__pool_alloc(ew__pool *pool, size_t size);

/* A copy of some bytes, followed by a NUL. */
void *ew__pool_copy(ew__pool *pool, const void *bytes, size_t size);

/* Frees everything now, rather than with the simulation. */
void ew__pool_free(ew__pool *pool);

#endif
