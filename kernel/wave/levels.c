/* Finds a signal's levels in fixed memory.
 *
 * A histogram, which widens as it must, gives the two levels of logic: the median of the samples
 * on each side of the best split. */
#include "kernel/wave/levels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { BINS = 1024 };

static const double hysteresis = 0.1;     /* either way, as a part of the swing */
static const double least_swing = 0.15;   /* between the levels, as a part of the extremes' */
static const double outliers = 0.005;     /* the part of the samples at each end that is wild */
static const double noise_volts = 0.25;   /* a restless signal that swings less is idle */
static const double restless = 0.1;       /* its mean step, as a part of its swing */
static const double idle_threshold = 1.4; /* TTL's */

struct ew__survey {
    uint64_t count;
    double least, most, latest;
    double travel; /* the sum of the steps between samples */

    double origin, bin_width; /* the width is 0 until two samples differ */
    uint64_t bins[BINS];
    uint64_t under, over; /* the samples off the screen */
};

ew__survey *ew__survey_new(void)
{
    return calloc(1, sizeof(ew__survey));
}

/* The histogram. */

static void widen(ew__survey *survey, bool downwards)
{
    uint64_t *bins = survey->bins;

    for (size_t i = 0; i < BINS / 2; i++)
        bins[i] = bins[2 * i] + bins[2 * i + 1];
    if (downwards) {
        memcpy(bins + BINS / 2, bins, BINS / 2 * sizeof *bins);
        survey->origin -= BINS * survey->bin_width;
    }
    memset(downwards ? bins : bins + BINS / 2, 0, BINS / 2 * sizeof *bins);
    survey->bin_width *= 2;
}

static void add_to_histogram(ew__survey *survey, double volts)
{
    if (survey->bin_width == 0) {
        survey->origin = survey->least;
        survey->bin_width = (survey->most - survey->least) / (BINS - 1);
        if (survey->bin_width == 0)
            return;
        survey->bins[survey->latest > volts ? BINS - 1 : 0] = survey->count;
    }
    for (;;) {
        double bin = (volts - survey->origin) / survey->bin_width;

        if (bin >= 0 && bin < BINS) {
            survey->bins[(size_t)bin]++;
            return;
        }
        widen(survey, bin < 0);
    }
}

static double level_of(const ew__survey *survey, double bin)
{
    return survey->origin + (bin + 0.5) * survey->bin_width;
}

/* The level with `part` of the samples from `least` to `most` below it. */
static double quantile(const ew__survey *survey, double least, double most, double part)
{
    double total = 0;
    double sum = 0;

    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < BINS; i++) {
            double level = level_of(survey, (double)i);

            if (level < least || level > most)
                continue;
            *(pass ? &sum : &total) += (double)survey->bins[i];
            if (pass && sum > 0 && sum >= part * total)
                return level;
        }
    }
    return survey->latest;
}

/* Otsu's method: the split that leaves the least variance on its two sides. A few wild samples do
 * not move it. */
static double best_split(const ew__survey *survey)
{
    double count = 0;
    double sum = 0;
    double count_below = 0;
    double sum_below = 0;
    double best = 0;
    double split = survey->latest;

    for (size_t i = 0; i < BINS; i++) {
        count += (double)survey->bins[i];
        sum += (double)survey->bins[i] * (double)i;
    }
    for (size_t i = 0; i < BINS; i++) {
        count_below += (double)survey->bins[i];
        sum_below += (double)survey->bins[i] * (double)i;
        if (count_below == 0 || count_below == count)
            continue;

        double gap = (sum - sum_below) / (count - count_below) - sum_below / count_below;
        double score = count_below * (count - count_below) * gap * gap;
        if (score > best) {
            best = score;
            split = level_of(survey, (double)i + 0.5);
        }
    }
    return split;
}

/* Rare pulses are outweighed by the noise between them, so a split that finds levels much closer
 * than the extremes is given up for the middle of those. */
static void find_levels(const ew__survey *survey, const double *threshold, double *low,
                        double *high)
{
    bool is_crossed = threshold && *threshold > survey->least && *threshold < survey->most;
    double splits[] = {is_crossed ? *threshold : best_split(survey),
                       (survey->least + survey->most) / 2};

    for (size_t i = 0; i < EW_COUNT(splits); i++) {
        *low = quantile(survey, -INFINITY, splits[i], 0.5);
        *high = quantile(survey, splits[i], INFINITY, 0.5);
        if (*high - *low >= least_swing * (survey->most - survey->least))
            break;
    }
}

void ew__survey_add(ew__survey *survey, double volts)
{
    if (isinf(volts)) {
        ++*(volts > 0 ? &survey->over : &survey->under);
        return;
    }
    if (survey->count == 0)
        survey->least = survey->most = survey->latest = volts;
    if (volts < survey->least)
        survey->least = volts;
    if (volts > survey->most)
        survey->most = volts;
    add_to_histogram(survey, volts);
    survey->travel += fabs(volts - survey->latest);
    survey->latest = volts;
    survey->count++;
}

/* Concluding. */

static uint64_t count_between(const ew__survey *survey, double least, double most)
{
    uint64_t count = 0;

    for (size_t i = 0; i < BINS; i++) {
        double level = level_of(survey, (double)i);

        count += level >= least && level <= most ? survey->bins[i] : 0;
    }
    return count;
}

/* A level that is off the screen is taken to be at its edge. If the screen shows only noise, that
 * is the other level, and the edge is somewhere clear of it. */
static void allow_for_clipping(const ew__survey *survey, bool is_noise, double *low, double *high)
{
    double middle = (*low + *high) / 2;
    double clearance = is_noise ? 2 * (survey->most - survey->least) + noise_volts : 0;

    if (survey->over > (is_noise ? 0 : count_between(survey, middle, INFINITY)))
        *high = survey->most + clearance;
    if (survey->under > (is_noise ? 0 : count_between(survey, -INFINITY, middle)))
        *low = survey->least - clearance;
}

ew__levels ew__survey_conclude(const ew__survey *survey, const double *threshold)
{
    ew__levels levels = {.least = survey->least,
                         .most = survey->most,
                         .bottom = quantile(survey, -INFINITY, INFINITY, outliers),
                         .top = quantile(survey, -INFINITY, INFINITY, 1 - outliers),
                         .clipped = survey->under + survey->over};
    double low = 0;
    double high = 0;

    find_levels(survey, threshold, &low, &high);

    bool is_noise = high - low < noise_volts &&
                    survey->travel >= restless * (high - low) * (double)survey->count;
    allow_for_clipping(survey, is_noise, &low, &high);
    levels.low = low;
    levels.high = high;
    levels.idle = is_noise && !threshold && !levels.clipped;
    levels.threshold = threshold ? *threshold : levels.idle ? idle_threshold : (low + high) / 2;

    /* A given threshold may be near a level, which must still be able to pass it. */
    double room = fmin(fabs(high - levels.threshold), fabs(levels.threshold - low));
    levels.margin = fmin(hysteresis * (high - low), room / 2);
    return levels;
}
