/* A formula gives a signal's future: two series of edges that take turns, at different times.
 * They swing between two levels, or each edge plays the next of an array of samples. */
#ifndef EDGEWISE_CORE_FORMULA_H
#define EDGEWISE_CORE_FORMULA_H

#include "kernel/clock/series.h"
#include "kernel/core/sim.h"

typedef struct ew__formula {
    ew_series edges[2]; /* for a bit, by EW_FALL and EW_RISE */
    uint64_t levels[2];
    unsigned turn; /* the series that has the next edge */
    const double *samples;
    size_t samples_left;
} ew__formula;

static inline uint64_t ew__series_delta(const ew_series *series)
{
    return (uint64_t)series->delta + EW__FIRST_DELTA;
}

/* Whether a process in `delta` of `time` would see the series' first edge. */
static inline bool ew__series_has_passed(const ew_series *series, ew_time time, uint64_t delta)
{
    return series->first < time || (series->first == time && ew__series_delta(series) < delta);
}

static inline bool ew__formula_is_spent(const ew__formula *formula)
{
    return formula->samples && !formula->samples_left;
}

static inline bool ew__formula_has_passed(const ew__formula *formula, ew_time time, uint64_t delta)
{
    return ew__series_has_passed(&formula->edges[formula->turn], time, delta) &&
           !ew__formula_is_spent(formula);
}

/* Takes the next edge, and returns the value after it. */
static inline uint64_t ew__formula_step(ew__formula *formula)
{
    unsigned turn = formula->turn;

    ew__series_step(&formula->edges[turn]);
    formula->turn = !turn;
    if (!formula->samples)
        return formula->levels[turn];
    formula->samples_left--;
    return ew__real_bits(*formula->samples++);
}

/* Skips whole periods that end before `time`, and returns how many. At least one more is left to
 * step through, so the caller still sees the last edge of each series. */
static inline uint64_t ew__formula_leap(ew__formula *formula, ew_time time)
{
    const ew_series *later = &formula->edges[!formula->turn];

    if (time <= later->first || time - later->first <= later->step)
        return 0;

    /* Rounding the step up can only fall short, and spares a 128-bit division. */
    uint64_t periods = (time - later->first - 1) / (later->step + 1);

    if (formula->samples) {
        size_t most = formula->samples_left ? (formula->samples_left - 1) / 2 : 0;

        periods = periods < most ? periods : most;
        formula->samples += 2 * periods;
        formula->samples_left -= 2 * periods;
    }
    ew__series_skip(&formula->edges[0], periods);
    ew__series_skip(&formula->edges[1], periods);
    return periods;
}

/* The series of every `stride`th edge of one kind, after skipping `skip` of them. For EW_CHANGE,
 * `stride` must be even. */
static inline ew_series ew__formula_select(const ew__formula *formula, ew_edge edge, uint64_t skip,
                                           uint64_t stride)
{
    if (edge != EW_CHANGE)
        return ew_series_select(&formula->edges[edge], skip, stride);
    return ew_series_select(&formula->edges[(formula->turn + skip) % 2], skip / 2, stride / 2);
}

static inline bool ew__formula_equal(const ew__formula *a, const ew__formula *b)
{
    return ew__series_equal(&a->edges[0], &b->edges[0]) &&
           ew__series_equal(&a->edges[1], &b->edges[1]) && a->turn == b->turn &&
           a->levels[0] == b->levels[0] && a->levels[1] == b->levels[1] &&
           a->samples == b->samples && a->samples_left == b->samples_left;
}

#endif
