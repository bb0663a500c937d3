/* Stepping along a series of edges. All of it is exact, so an edge reached by a jump has the time
 * that single steps give it. Times past the limit stick at EW_NEVER. */
#ifndef EDGEWISE_CORE_SERIES_H
#define EDGEWISE_CORE_SERIES_H

#include "kernel/core/arithmetic.h"
#include <edgewise/rhythm.h>

/* Keeps the sum of two parts within 64 bits. */
#define EW__MOST_PARTS (UINT64_MAX / 2)

static inline void ew__series_step(ew_series *series)
{
    ew_time step = series->step;

    if (series->step_part) {
        uint64_t part = series->first_part + series->step_part;
        bool carry = part >= series->parts;

        series->first_part = carry ? part - series->parts : part;
        step += carry;
    }
    series->first = ew__later(series->first, step);
}

static inline void ew__series_step_back(ew_series *series)
{
    bool borrow = series->first_part < series->step_part;

    series->first_part += (borrow ? series->parts : 0) - series->step_part;
    series->first -= series->step + borrow;
}

static inline void ew__series_skip(ew_series *series, uint64_t count)
{
    ew__wide time = series->first + (ew__wide)count * series->step;

    if (series->step_part) {
        ew__wide part = series->first_part + (ew__wide)count * series->step_part;
        uint64_t carry = EW__LIKELY(part <= UINT64_MAX) ? (uint64_t)part / series->parts
                                                        : (uint64_t)(part / series->parts);

        series->first_part = (uint64_t)part - carry * series->parts;
        time += carry;
    }
    series->first = ew__saturate(time);
}

static inline bool ew__series_equal(const ew_series *a, const ew_series *b)
{
    return a->first == b->first && a->step == b->step && a->first_part == b->first_part &&
           a->step_part == b->step_part && a->parts == b->parts && a->delta == b->delta;
}

/* Whether `a` is at least `gap` before `b` in every period, and in a steady order. */
static inline bool ew__always_apart(const ew_series *a, const ew_series *b, int64_t gap)
{
    int64_t least;
    int64_t most;

    return ew_series_gap(a, b, &least, &most) && least >= gap && (least > 0 || least == most);
}

#endif
