/* Scores a numbering of queued sync pulses against the standard's map of half lines. */
#include "models/tv/rules/monitor.h"

/* A long gap says nothing of the numbering, so it counts no more than a short one. */
enum { MOST_MISSING_COUNTED = 4 };

bool ew__tv_could_be(const tv_monitor *monitor, const tv_pulse *pulse, tv_shape shape)
{
    if (pulse->shape == shape)
        return true;
    if (!monitor->composite || (shape != TV_LINE_SYNC && shape != TV_EQUALISING))
        return false;

    /* A slow instrument cannot tell these two apart. */
    const ew_tv_limit *limit =
        shape == TV_LINE_SYNC ? &monitor->tv->sync : &monitor->tv->equalising;
    return pulse->width + monitor->sample_period >= limit->least &&
           pulse->width <= limit->most + monitor->sample_period;
}

int64_t ew__tv_next_due(const tv_monitor *monitor, int64_t number)
{
    return number + (tv_expected(monitor, number + 1) == TV_NOTHING ? 2 : 1);
}

tv_fit ew__tv_fit(tv_monitor *monitor, uint64_t first, uint64_t last, int64_t offset)
{
    tv_fit fit = {.offset = offset};
    int64_t due = INT64_MAX;

    for (uint64_t index = first; index < last; index++) {
        const tv_pulse *pulse = tv_queued(monitor, index);
        int64_t number = pulse->count + offset;

        if (pulse->stray)
            continue;
        for (int missing = 0; due < number && missing < MOST_MISSING_COUNTED; missing++) {
            due = ew__tv_next_due(monitor, due);
            fit.faults++;
        }
        fit.faults += !ew__tv_could_be(monitor, pulse, tv_expected(monitor, number));
        due = ew__tv_next_due(monitor, number);
    }
    return fit;
}

/* The offset that gives a pulse the half line `half`, as near to `offset` as frames allow. */
static int64_t offset_for(const tv_monitor *monitor, const tv_pulse *pulse, int64_t half,
                          int64_t offset)
{
    int64_t change = tv_half_of(monitor, half - pulse->count - offset);

    return offset + (change > monitor->halves / 2 ? change - monitor->halves : change);
}

tv_fit ew__tv_best_fit(tv_monitor *monitor, uint64_t first, uint64_t last, tv_fit rival)
{
    uint64_t index = monitor->grid.latest_sync.index;
    tv_fit best = rival;

    if (index < first || index >= last)
        index = monitor->grid.earlier_sync.index;
    if (index < first || index >= last)
        return best;

    const tv_pulse *pulse = tv_queued(monitor, index);
    for (int64_t half = 0; half < monitor->halves && tv_is_field_sync(pulse->shape); half++) {
        if (monitor->map[half] != pulse->shape)
            continue;

        tv_fit fit =
            ew__tv_fit(monitor, first, last, offset_for(monitor, pulse, half, rival.offset));
        if (fit.faults < best.faults)
            best = fit;
    }
    return best;
}
