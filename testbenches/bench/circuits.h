/* The benchmark circuits. Each has the processes, signals and channels of its namesake in
 * peers/, and gives the same checksum when it has as many parts. */
#ifndef EDGEWISE_BENCH_CIRCUITS_H
#define EDGEWISE_BENCH_CIRCUITS_H

#include "plans.h"

#include <edgewise/core.h>

#define CYCLE (10 * EW_NS)

/* Builds a circuit of `parts` like parts, runs it for `size` of its units and gives its checksum,
 * which means nothing if the simulation has failed. */
typedef uint64_t workload(ew_sim *sim, uint32_t parts, uint64_t size);

workload run_soc;     /* (one system), cycles */
workload run_mesh;    /* (one network), nanoseconds */
workload run_netlist; /* gates, cycles */
workload run_gates;   /* the same, made with ew_gate() */

workload run_pipeline_bits; /* stages, cycles */
workload run_ripple_bits;   /* stages, cycles */
workload run_pipeline;      /* stages, cycles */
workload run_ripple;        /* stages, cycles */
workload run_timers;        /* processes, nanoseconds */
workload run_fifos;         /* threads, words */
workload run_domains;       /* clocks, nanoseconds */
workload run_divider;       /* (one camera), lines */

static inline uint64_t now_ps(const ew_sim *sim)
{
    return ew_now(sim) / EW_PS;
}

/* `count` units, or EW_NEVER, which no run accepts, if that is too long. */
static inline ew_time span(uint64_t count, ew_time unit)
{
    return count > EW_NEVER / unit ? EW_NEVER : count * unit;
}

#endif
