/* What a run cost. These figures, unlike results, differ with every_edge. */
#ifndef EDGEWISE_PROFILE_H
#define EDGEWISE_PROFILE_H

#include <edgewise/base.h>

EW_BEGIN_DECLS

typedef struct ew_statistics {
    uint64_t time_steps;   /* times at which the kernel had work */
    uint64_t activations;  /* runs of a process */
    uint64_t driver_steps; /* edges and changes of formula handled for clocks and derived signals */
    size_t processes;
    size_t signals;
    size_t bytes; /* held from the allocator; thread stacks are apart */
} ew_statistics;

ew_statistics ew_sim_statistics(const ew_sim *sim);

typedef enum ew_cost_kind { EW_COST_PROCESS, EW_COST_SIGNAL } ew_cost_kind;

typedef struct ew_cost {
    ew_cost_kind kind;
    const char *name;
    uint64_t count;    /* a process's runs, or the changes of a signal handled one by one */
    double seconds;    /* processes only */
    const char *cause; /* for a clock or derived signal, who or what made it take single edges */
} ew_cost;

/* Lists processes by time and then signals by count, dearest first. The list is valid until the
 * next call, and is empty unless the simulation has the `profile` option. */
const ew_cost *ew_profile(ew_sim *sim, size_t *count);

EW_END_DECLS
#endif
