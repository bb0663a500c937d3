/* Finds a signal's levels in fixed memory.
 *
 * A histogram, which widens as it must, gives the two levels of logic: the median of the samples
 * on each side of the best split. Composite video has no two levels, so those of its sync pulses
 * are used. */
#include "kernel/wave/levels.h"

#include "kernel/wave/sync_search.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { BINS = 1024 };

/* The least times from a sync pulse to the burst, and from the picture to a sync pulse. */
#define BREEZEWAY (380 * EW_NS)
#define FRONT_PORCH (1200 * EW_NS)

static const double hysteresis = 0.1;     /* either way, as a part of the swing */
static const double least_swing = 0.15;   /* between the levels, as a part of the extremes' */
static const double picture_height = 0.2; /* video rises above blanking by this part of sync */
static const double noise_volts = 0.25;   /* a restless signal that swings less is idle */
static const double restless = 0.1;       /* its mean step, as a part of its swing */
static const double idle_threshold = 1.4; /* TTL's */

struct ew__survey {
    uint64_t count;
    double least, most, latest;
    double travel; /* the sum of the steps between samples */

    double origin, bin_width; /* the width is 0 until two samples differ */
    uint64_t bins[BINS];

    ew__sync_search sync;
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

void ew__survey_add(ew__survey *survey, ew_time time, double volts)
{
    if (survey->count == 0)
        survey->least = survey->most = survey->latest = volts;
    if (volts < survey->least)
        survey->least = volts;
    if (volts > survey->most)
        survey->most = volts;
    add_to_histogram(survey, volts);
    ew__sync_search_add(&survey->sync, time, volts);
    survey->travel += fabs(volts - survey->latest);
    survey->latest = volts;
    survey->count++;
}

/* Concluding. */

/* Whether anything lies beyond blanking. If not, this is sync alone, which is plain logic. */
static bool has_picture(const ew__survey *survey, ew__sync_levels levels)
{
    const double outliers = 0.005;
    double sync = levels.blanking - levels.tip;
    double peak = quantile(survey, -INFINITY, INFINITY, sync > 0 ? 1 - outliers : outliers);

    return sync != 0 && (peak - levels.blanking) / sync > picture_height;
}

/* With slow sampling, the sample beside a pulse may be burst or picture. It then says nothing of
 * where the edge was, and the threshold must be beyond its reach. */
static ew__slicer slice_video(ew__sync_levels sync, const double *threshold, ew_time period)
{
    double part = period <= BREEZEWAY ? 1.0 / 2 : period <= FRONT_PORCH ? 1.0 / 3 : 1.0 / 5;
    double depth = (sync.tip - sync.blanking) * part;

    return (ew__slicer){.threshold = threshold ? *threshold : sync.tip - depth,
                        .depth = depth,
                        .clamps = !threshold,
                        .interpolated = period <= BREEZEWAY ? period + period / 2 : 0};
}

ew__slicer ew__survey_conclude(ew__survey *survey, const double *threshold, ew_time period)
{
    ew__sync_levels sync = ew__sync_search_finish(&survey->sync);
    ew__slicer slicer = {.interpolated = period + period / 2};
    double low = 0;
    double high = 0;

    if (has_picture(survey, sync))
        return slice_video(sync, threshold, period);
    find_levels(survey, threshold, &low, &high);
    slicer.idle = !threshold && high - low < noise_volts &&
                  survey->travel >= restless * (high - low) * (double)survey->count;
    slicer.threshold = threshold ? *threshold : (low + high) / 2;
    slicer.margin = hysteresis * (high - low);

    /* A given threshold may be near a level, which must still be able to pass it. */
    double room = fmin(fabs(high - slicer.threshold), fabs(slicer.threshold - low));
    slicer.margin = fmin(slicer.margin, room / 2);
    if (slicer.idle) {
        slicer.level = ew_level(slicer.threshold > idle_threshold);
        slicer.threshold = idle_threshold;
    }
    return slicer;
}
