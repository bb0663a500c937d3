/* Finding and following bursts of pulses. See burst.h. */
#include "kernel/clock/burst.h"

static uint64_t count_passed(const ew_series *series, ew_time time, uint64_t delta)
{
    return ew_series_count(series, ew__later(time, ew__series_delta(series) < delta));
}

/* The clock's edges before the first of `limit`, and with `inclusive` any in the same delta. */
static uint64_t count_before(const ew__formula *clock, const ew_series *limit, bool inclusive)
{
    uint64_t delta = ew__series_delta(limit) + inclusive;

    return count_passed(&clock->edges[0], limit->first, delta) +
           count_passed(&clock->edges[1], limit->first, delta);
}

/* Rounded up. The caller finds out whether it is exact. */
static uint64_t cycles_in(const ew_series *slow, const ew_series *fast)
{
    ew_series from_zero = {.step = fast->step, .step_part = fast->step_part, .parts = fast->parts};

    return ew_series_count(&from_zero, slow->step);
}

/* Whether `edge` falls between the clock's edges `count - 1` and `count` in each burst, however
 * they are rounded. It looks one burst ahead, where both exist. */
static bool keeps_its_place(const ew__formula *clock, uint64_t spacing, const ew_series *edge,
                            uint64_t count, bool inclusive)
{
    const uint64_t round = 2 * spacing;
    ew_series before = ew__formula_select(clock, EW_CHANGE, count + round - 1, round);
    ew_series after = ew__formula_select(clock, EW_CHANGE, count + round, round);
    ew_series again = *edge;

    ew__series_step(&again);
    return after.first != EW_NEVER && ew__always_apart(&before, &again, 0) &&
           ew__always_apart(&again, &after, 0) &&
           count_before(clock, &again, inclusive) == count + round;
}

bool ew__find_bursts(ew__bursts *bursts, const ew__formula *clock, const ew__formula *gate,
                     ew_logic rest)
{
    const ew_series *opens = &gate->edges[!rest];
    const ew_series *shuts = &gate->edges[rest];

    if (shuts->first == EW_NEVER || shuts->step > INT64_MAX / 2)
        return false;

    const uint64_t spacing = cycles_in(opens, &clock->edges[0]);
    const uint64_t before_opening = count_before(clock, opens, true);
    const uint64_t before_shutting = count_before(clock, shuts, false);

    if (!keeps_its_place(clock, spacing, opens, before_opening, true) ||
        !keeps_its_place(clock, spacing, shuts, before_shutting, false))
        return false;

    /* A pulse is cut short if the clock's next edge would have ended it. */
    const bool cuts_first = (clock->turn + before_opening) % 2 == rest;
    const bool cuts_last = (clock->turn + before_shutting) % 2 == rest;
    const uint64_t second = before_opening + !cuts_first;
    const uint64_t past_last = before_shutting + cuts_last;

    if (past_last <= second)
        return false;
    *bursts = (ew__bursts){
        .starts =
            cuts_first ? *opens : ew__formula_select(clock, EW_CHANGE, second - 1, 2 * spacing),
        .ends =
            cuts_last ? *shuts : ew__formula_select(clock, EW_CHANGE, past_last - 1, 2 * spacing),
        .clock = {ew__formula_select(clock, EW_CHANGE, second, 2),
                  ew__formula_select(clock, EW_CHANGE, second + 1, 2)},
        .length = past_last - second + 1,
        .spacing = spacing,
        .rest = rest,
    };
    return true;
}

void ew__defer_bursts(ew__bursts *bursts)
{
    bursts->starts.delta++;
    bursts->ends.delta++;
    bursts->clock[0].delta++;
    bursts->clock[1].delta++;
}

ew_series ew__burst_edge(const ew__bursts *bursts, uint64_t skip)
{
    const uint64_t number = ew__later(bursts->next, skip);
    const uint64_t place = number % bursts->length;
    uint64_t index = number / bursts->length;
    ew_series series = place ? bursts->ends : bursts->starts;

    if (place && place != bursts->length - 1) {
        series = bursts->clock[(place - 1) % 2];
        index = ew__saturate((ew__wide)index * bursts->spacing + (place - 1) / 2);
    }
    ew__series_skip(&series, index);
    return series;
}

uint64_t ew__burst_edges_passed(const ew__bursts *bursts, ew_time time, uint64_t delta)
{
    const uint64_t ended = count_passed(&bursts->ends, time, delta);

    if (count_passed(&bursts->starts, time, delta) == ended)
        return ended * bursts->length;

    const uint64_t clocked =
        count_passed(&bursts->clock[0], time, delta) + count_passed(&bursts->clock[1], time, delta);

    return ended * bursts->length + 1 + (clocked - ended * 2 * bursts->spacing);
}
