/* A view of a computed clock's formula, for checks that judge many edges at once.
 *
 * This is the one place where computing shows: with every_edge no signal has a rhythm. An observer
 * must reach the same verdicts either way, and should write no signal. */
#ifndef EDGEWISE_RHYTHM_H
#define EDGEWISE_RHYTHM_H

#include <edgewise/signal.h>

EW_BEGIN_DECLS

/* Evenly spaced edges: number k, from 0, is at
 * first + k × step + (first_part + k × step_part) / parts, rounded down. */
typedef struct ew_series {
    ew_time first;
    ew_time step;
    uint64_t first_part;
    uint64_t step_part;
    uint64_t parts;
    uint32_t delta; /* each is a write in this delta of its time */
} ew_series;

/* The time of edge `index`, or EW_NEVER. */
ew_time ew_series_time(const ew_series *series, uint64_t index);

/* How many edges come before `time`. */
uint64_t ew_series_count(const ew_series *series, ew_time time);

/* Edge k of `to` less edge k of `from` always lies in [*least, *most], which are at most 1 fs
 * apart. False if the two have different steps or are over 2.5 hours apart. */
bool ew_series_gap(const ew_series *from, const ew_series *to, int64_t *least, int64_t *most);

/* The series of edges `skip`, `skip + stride`, `skip + 2 × stride`, ... */
ew_series ew_series_select(const ew_series *series, uint64_t skip, uint64_t stride);

/* The edges still to come. Rises and falls alternate, and never share a time. */
typedef struct ew_rhythm {
    ew_series edges[2]; /* by EW_FALL and EW_RISE */
    double levels[2];   /* after each: 0 and 1 for a bit, the two voltages for a real */
} ew_rhythm;

/* False unless the signal is now computed as a swing between two levels. */
bool ew_get_rhythm(ew_signal *signal, ew_rhythm *rhythm);

/* Fires when the signal gains, changes or loses a rhythm, and at each change that no rhythm
 * foretold. So it tells a waiter everything, yet costs nothing while a rhythm holds. */
ew_event *ew_rhythm_event(ew_signal *signal);

/* The same, but only while a bit is at Z or X. A waiter sleeps through all that is legal logic. */
ew_event *ew_unknown_event(ew_signal *bit);

EW_END_DECLS
#endif
