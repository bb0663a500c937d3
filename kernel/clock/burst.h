/* A formula for a bit that pulses in bursts, as a clock does behind a periodic gate.
 *
 * Each burst has the same even number of edges. Its first and last are the gate's own if the gate
 * cuts a pulse short, and those between are the clock's. Edges are numbered from the first burst's
 * first, and any one is found in constant time. Unlike a rhythm's, two may share a time.
 *
 * Only copies can use such a formula. If another reader looks for a rhythm, the signal goes back to
 * having one for each burst, from its next edge on. */
#ifndef EDGEWISE_CLOCK_BURST_H
#define EDGEWISE_CLOCK_BURST_H

#include "kernel/clock/formula.h"

typedef struct ew__bursts {
    ew_series starts, ends; /* the first and the last edge of each burst */
    ew_series clock[2];     /* its edges in turn, from the first burst's second edge */
    uint64_t length;        /* the edges in a burst */
    uint64_t spacing;       /* the clock's cycles from one burst to the next */
    uint64_t next;          /* the number of the next edge */
    ew_logic rest;          /* the level between bursts */
} ew__bursts;

/* The output of a gate that rests while either input is at `rest`, as `gate` is now. False unless
 * every burst is alike and has a pulse. */
bool ew__find_bursts(ew__bursts *bursts, const ew__formula *clock, const ew__formula *gate,
                     ew_logic rest);

/* Makes each edge one delta later. */
void ew__defer_bursts(ew__bursts *bursts);

/* A series that begins with the edge `skip` after the next one; only that first edge is valid. */
ew_series ew__burst_edge(const ew__bursts *bursts, uint64_t skip);

/* How many edges, from the very first, a process in `delta` of `time` would have seen. */
uint64_t ew__burst_edges_passed(const ew__bursts *bursts, ew_time time, uint64_t delta);

/* The level after the next edge. */
static inline unsigned ew__burst_turn(const ew__bursts *bursts)
{
    return (bursts->rest + bursts->next + 1) % 2;
}

#endif
