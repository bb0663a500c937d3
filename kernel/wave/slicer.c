/* A comparator with hysteresis that does not delay its edges, unless a special slicer claims the
 * signal. */
#include "kernel/wave/slicer.h"

#include <math.h>
#include <stdlib.h>

ew__slicer *ew__slicer_new(const ew_slicer *expected, const double *threshold)
{
    ew__slicer *slicer = calloc(1, sizeof *slicer);

    if (!slicer)
        return NULL;
    slicer->slicing = (ew_slicing){.is_expected = expected != NULL,
                                   .has_threshold = threshold != NULL,
                                   .threshold = threshold ? *threshold : 0};
    slicer->special = expected || threshold ? expected : ew_default_slicer();
    slicer->special_state = calloc(1, slicer->special ? slicer->special->size + 1 : 1);
    slicer->survey = ew__survey_new();
    if (slicer->survey && slicer->special_state)
        return slicer;
    ew__slicer_free(slicer);
    return NULL;
}

void ew__slicer_free(ew__slicer *slicer)
{
    if (!slicer)
        return;
    free(slicer->survey);
    free(slicer->special_state);
    free(slicer);
}

/* SCPI instruments write 9.9e37 for infinity, which is off the screen, and 9.91e37 for no number.
 */
static double decode(double volts)
{
    const double largest = 1e30;
    const double least_missing = 9.905e37;

    if (fabs(volts) < largest || !isfinite(volts))
        return volts;
    return volts > least_missing ? (double)NAN : copysign(INFINITY, volts);
}

void ew__slicer_look(ew__slicer *slicer, ew_time time, double volts)
{
    volts = decode(volts);
    if (!isnan(volts))
        ew__survey_add(slicer->survey, volts);
    if (slicer->special && isfinite(volts))
        slicer->special->look(slicer->special_state, time, volts);
}

void ew__slicer_conclude(ew__slicer *slicer, bool are_samples, ew_time period)
{
    ew_slicing *slicing = &slicer->slicing;

    slicer->levels =
        ew__survey_conclude(slicer->survey, slicing->has_threshold ? &slicing->threshold : NULL);
    free(slicer->survey);
    slicer->survey = NULL;
    slicing->low = slicer->levels.bottom;
    slicing->high = slicer->levels.top;
    slicing->sample_period = are_samples ? period : 0;
    slicer->joined = !are_samples ? 0 : period ? period + period / 2 : EW_NEVER;
    if (slicer->special && slicer->special->claim(slicer->special_state, slicing)) {
        slicer->levels.threshold = slicing->threshold;
        slicer->levels.idle = false;
    } else {
        slicer->special = NULL;
    }
}

static ew_time crossing_time(const ew__slicer *slicer, ew_time time, double volts)
{
    ew_time step = time - slicer->time;
    double part = (slicer->levels.threshold - slicer->volts) / (volts - slicer->volts);

    if (step > slicer->joined || !(part > 0 && part < 1))
        return time;
    return time - (ew_time)((1 - part) * (double)step);
}

static bool proves_edge(ew__slicer *slicer, ew_time time, double volts)
{
    const ew__levels *levels = &slicer->levels;
    bool is_across = (volts > levels->threshold) != (slicer->level == EW_1);

    if (is_across && !slicer->crossed)
        slicer->crossing = crossing_time(slicer, time, volts);
    slicer->crossed = is_across && fabs(volts - levels->threshold) < levels->margin;
    return is_across && !slicer->crossed;
}

bool ew__slicer_take(ew__slicer *slicer, ew_time time, double volts, ew_sliced *edge)
{
    const ew__levels *levels = &slicer->levels;
    bool has_edge = !slicer->started;

    volts = decode(volts);
    if (isnan(volts))
        return false;
    slicer->started = true;
    if (slicer->special)
        return slicer->special->slice(slicer->special_state, time,
                                      fmax(levels->least, fmin(volts, levels->most)), edge);
    if (has_edge) {
        double first = levels->idle ? (levels->bottom + levels->top) / 2 : volts;

        slicer->level = ew_level(first > levels->threshold);
        slicer->crossing = time;
    } else if (!levels->idle && proves_edge(slicer, time, volts)) {
        slicer->level = ew_level(slicer->level == EW_0);
        has_edge = true;
    }
    *edge = (ew_sliced){slicer->crossing, slicer->level};
    slicer->time = time;
    slicer->volts = volts;
    return has_edge;
}
