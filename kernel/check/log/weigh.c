/* Weighing a value against its limits, with the instrument's error on both sides of each. */
#include "kernel/check/log/log.h"

#include <math.h>

/* With nothing to go by, samples this much finer are worth a try. */
enum { FINER = 10 };

/* A simulator's rounding may excuse a value that is outside, but casts no doubt on one inside. */
static double ppm_of(const ew__instrument *instrument, bool outside)
{
    return instrument->clock_ppm + (outside ? instrument->rounding_ppm : 0);
}

static ew_time drift_in(const ew__instrument *instrument, ew_time duration, bool outside)
{
    double ppm = ppm_of(instrument, outside);

    if (ppm <= 0)
        return 0;

    double drift = (double)duration * ppm / 1e6;
    return drift < (double)EW_NEVER ? (ew_time)drift : EW_NEVER;
}

ew_time ew__uncertainty(const ew__instrument *instrument, ew_time duration)
{
    return ew__add_times(instrument->sample_period, drift_in(instrument, duration, true));
}

ew_doubt ew__doubt_of_order(const ew__instrument *instrument, ew_time time)
{
    return (ew_doubt){1, time, (instrument->sample_period + FINER - 1) / FINER, .order = true};
}

/* The three are in one unit: how far the value is from its limit, and the two parts of its
 * error. */
static ew_doubt doubt_of_value(const ew__instrument *instrument, ew_time time, double distance,
                               double sampling, double drift)
{
    ew_doubt doubt = {.count = 1, .first = time, .clock = drift > 0 && distance <= drift};

    if (sampling > 0) {
        double part = distance > drift ? (distance - drift) / sampling : 1.0 / FINER;

        doubt.sample_period = (ew_time)ceil((double)instrument->sample_period * fmin(part, 1));
        doubt.clock = doubt.clock && (distance > 0 || drift >= sampling / FINER);
    }
    return doubt;
}

ew__weighed ew__weigh(const ew__instrument *instrument, const ew_reading *reading)
{
    double above = reading->measured - reading->least;
    double below = reading->most - reading->measured;
    bool lower = above <= below || isnan(below);
    double limit = lower ? reading->least : reading->most;
    double margin = lower ? above : below;
    double drift = 0;

    if (ppm_of(instrument, margin < 0) > 0 && isfinite(margin) &&
        (strcmp(reading->unit, "s") == 0 || strcmp(reading->unit, "Hz") == 0))
        drift = fabs(limit) * ppm_of(instrument, margin < 0) / 1e6;
    if (margin >= reading->error + drift)
        return (ew__weighed){.value = {*reading, limit, margin}, .judgement = EW_LEGAL};
    if (!(margin >= -(reading->error + drift)))
        return (ew__weighed){.value = {*reading, limit, margin}, .judgement = EW_ILLEGAL};
    return (ew__weighed){
        .value = {*reading, limit, margin},
        .judgement = EW_DOUBTFUL,
        .doubt = doubt_of_value(instrument, reading->time, fabs(margin), reading->error, drift),
    };
}

static ew_time distance_between(ew_time a, ew_time b)
{
    return a > b ? a - b : b - a;
}

static ew_judgement judge_side(const ew__instrument *instrument, ew_time duration, ew_time limit,
                               bool outside)
{
    ew_time error = ew__add_times(instrument->sample_period, drift_in(instrument, limit, outside));
    ew_time distance = distance_between(duration, limit);

    if (outside)
        return distance > error ? EW_ILLEGAL : EW_DOUBTFUL;
    return distance < error ? EW_DOUBTFUL : EW_LEGAL;
}

static double seconds(ew_time time)
{
    return (double)time / (double)EW_SEC;
}

ew__weighed ew__weigh_time(const ew__instrument *instrument, ew_span span, ew_time least,
                           ew_time most)
{
    ew_time duration = span.end - span.start;
    bool has_most = most != EW_NEVER;
    bool has_least = least || !has_most;
    bool outside = duration < least || duration > most;
    bool lower = !has_most || duration < least ||
                 (has_least && duration <= most && duration - least <= most - duration);
    ew_time limit = lower ? least : most;
    ew_time distance = distance_between(duration, limit);
    ew__weighed result;

    result.value = (ew_margin){.worst = {.measured = seconds(duration),
                                         .least = has_least ? seconds(least) : -INFINITY,
                                         .most = has_most ? seconds(most) : INFINITY,
                                         .unit = "s",
                                         .error = seconds(instrument->sample_period),
                                         .time = span.end},
                               .limit = seconds(limit),
                               .margin = outside ? -seconds(distance) : seconds(distance)};
    result.judgement =
        limit || !lower ? judge_side(instrument, duration, limit, outside) : EW_LEGAL;
    if (result.judgement == EW_DOUBTFUL)
        result.doubt = doubt_of_value(instrument, span.end, (double)distance,
                                      (double)instrument->sample_period,
                                      (double)drift_in(instrument, limit, outside));
    return result;
}
