/* A comparator that does not delay its edges. Logic has hysteresis. Video is integrated instead:
 * colour dips past the threshold but never stays, and noise does not undo an edge that has begun.
 */
#include "kernel/wave/slicer.h"

#include "kernel/wave/sync_search.h"

#include <math.h>

/* Assumed: well under an equalising pulse, and well over what colour can gather. */
#define ENOUGH_EVIDENCE (900 * EW_NS)

static const double clamp_gain = 0.5; /* the part of a tip's error that one pulse takes off */

static ew_time crossing_time(const ew__slicer *slicer, ew_time time, double volts)
{
    ew_time step = time - slicer->time;
    double part = (slicer->threshold - slicer->volts) / (volts - slicer->volts);

    if (step > slicer->interpolated || !(part > 0 && part < 1))
        return time;
    return time - (ew_time)((1 - part) * (double)step);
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

static void note_crossing(ew__slicer *slicer, ew_time time, double volts)
{
    if (slicer->crossed || !is_across(slicer, volts))
        return;
    slicer->crossed = true;
    slicer->crossing = crossing_time(slicer, time, volts);
    slicer->evidence = 0;
}

static bool take_logic(ew__slicer *slicer, ew_time time, double volts, ew__sliced *edge)
{
    slicer->crossed &= is_across(slicer, volts);
    note_crossing(slicer, time, volts);
    if (!slicer->crossed || fabs(volts - slicer->threshold) < slicer->margin)
        return false;
    *edge = flip(slicer);
    return true;
}

static bool is_in_pulse(const ew__slicer *slicer)
{
    return (slicer->level == EW_1) == (slicer->depth > 0);
}

/* After an edge. Hum and AC coupling move the tips from line to line; a lost signal has none. */
static void clamp(ew__slicer *slicer)
{
    if (slicer->clamps && slicer->tip_count > 0 &&
        slicer->crossing - slicer->pulse_start <= EW__LONGEST_PULSE)
        slicer->drift += clamp_gain * (slicer->tip_sum / (double)slicer->tip_count -
                                       (slicer->threshold + slicer->depth));
    slicer->pulse_start = slicer->crossing;
    slicer->tip_sum = 0;
    slicer->tip_count = 0;
}

/* Each sample is weighed once the next shows how long it lasted. */
static bool take_video(ew__slicer *slicer, ew_time time, double volts, ew__sliced *edge)
{
    double weight = fmin(fabs((slicer->volts - slicer->threshold) / slicer->depth), 1);
    bool has_edge = false;

    if (slicer->crossed) {
        slicer->evidence +=
            (is_across(slicer, slicer->volts) ? weight : -weight) * (double)(time - slicer->time);
        slicer->crossed = slicer->evidence >= 0;
        has_edge = slicer->evidence >= (double)ENOUGH_EVIDENCE;
    }
    if (has_edge) {
        *edge = flip(slicer);
        clamp(slicer);
    }
    note_crossing(slicer, time, volts);
    if (is_in_pulse(slicer) && !slicer->crossed) {
        slicer->tip_sum += volts;
        slicer->tip_count++;
    }
    return has_edge;
}

bool ew__slicer_take(ew__slicer *slicer, ew_time time, double volts, ew__sliced *edge)
{
    bool has_edge = !slicer->started;

    volts -= slicer->drift;
    if (!slicer->started) {
        if (!slicer->idle)
            slicer->level = ew_level(volts > slicer->threshold);
        slicer->started = true;
        *edge = (ew__sliced){time, slicer->level};
    } else if (slicer->depth != 0) {
        has_edge = take_video(slicer, time, volts, edge);
    } else if (!slicer->idle) {
        has_edge = take_logic(slicer, time, volts, edge);
    }
    slicer->time = time;
    slicer->volts = volts;
    return has_edge;
}
