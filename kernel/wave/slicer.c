/* A comparator with hysteresis that does not delay its edges. */
#include "kernel/wave/slicer.h"

#include <math.h>

static ew_time crossing_time(const ew__slicer *slicer, ew_time time, double volts)
{
    ew_time step = time - slicer->time;
    double part = (slicer->threshold - slicer->volts) / (volts - slicer->volts);

    if (step > slicer->interpolated || !(part > 0 && part < 1))
        return time;
    return time - (ew_time)((1 - part) * (double)step);
}

static bool has_edge(const ew__slicer *slicer, ew_time time)
{
    return slicer->crossed && slicer->confirmed && time - slicer->crossing >= slicer->shortest;
}

static ew__sliced flip(ew__slicer *slicer)
{
    slicer->level = ew_level(slicer->level == EW_0);
    slicer->crossed = false;
    return (ew__sliced){slicer->crossing, slicer->level};
}

static bool is_across(const ew__slicer *slicer, double volts)
{
    return (volts > slicer->threshold) != (slicer->level == EW_1);
}

size_t ew__slicer_take(ew__slicer *slicer, ew_time time, double volts, ew__sliced edges[2])
{
    size_t count = 0;

    if (!slicer->started) {
        if (!slicer->idle)
            slicer->level = ew_level(volts > slicer->threshold);
        slicer->started = true;
        edges[count++] = (ew__sliced){time, slicer->level};
    } else if (!slicer->idle) {
        /* The signal was still across until this sample, or until it came back. */
        if (slicer->crossed &&
            has_edge(slicer, is_across(slicer, volts) ? time : crossing_time(slicer, time, volts)))
            edges[count++] = flip(slicer);
        if (!is_across(slicer, volts)) {
            slicer->crossed = false;
        } else {
            if (!slicer->crossed) {
                slicer->crossed = true;
                slicer->confirmed = false;
                slicer->crossing = crossing_time(slicer, time, volts);
            }
            slicer->confirmed |= fabs(volts - slicer->threshold) >= slicer->margin;
            if (has_edge(slicer, time))
                edges[count++] = flip(slicer);
        }
    }
    slicer->time = time;
    slicer->volts = volts;
    return count;
}
