/* Finds a signal's levels in fixed memory.
 *
 * A histogram, which widens as it must, gives the two levels of logic: the median of the samples
 * on each side of the best split. Composite video has no two levels, and its colour can dip further
 * than its blanking does, so it is recognised as a sync separator would: by pulses at the rate of
 * lines in a window of smoothed samples, with the blanking level read from their back porches. */
#include "kernel/wave/levels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { BINS = 1024, WINDOW = 4096, MOST_WINDOWS = 1000, FEWEST_PULSES = 3 };

/* Assumed: what any 525- or 625-line signal meets with room to spare. */
#define SMOOTHING (280 * EW_NS) /* about a cycle of either colour subcarrier */
#define SHORTEST_PULSE (1400 * EW_NS)
#define LONGEST_PULSE (31 * EW_US)
#define SHORTEST_PERIOD (28 * EW_US)
#define LONGEST_PERIOD (70 * EW_US)
#define PORCH_START (840 * EW_NS) /* after a pulse ends */
#define PORCH_END (3640 * EW_NS)
#define SHORTEST_SYNC (400 * EW_NS) /* colour crosses the threshold for less than this */

static const double hysteresis = 0.1;     /* either way, as a part of the swing */
static const double least_swing = 0.15;   /* between the levels, as a part of the extremes' */
static const double sync_depth = 0.15;    /* sync reaches at least this part of the whole swing */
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

    ew_time block_end;
    double block_sum;
    uint64_t block_count;
    float window[WINDOW];
    size_t filled;
    int windows_tried;

    bool has_sync;
    double tip, blanking;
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

/* Looking for sync. */

static double mean(const float *values, size_t from, size_t to)
{
    double sum = 0;

    for (size_t i = from; i < to; i++)
        sum += (double)values[i];
    return sum / (double)(to - from);
}

static bool lasts(size_t blocks, ew_time least, ew_time most)
{
    return blocks * SMOOTHING >= least && blocks * SMOOTHING <= most;
}

/* Looks for sync pulses that pass `level`, downwards if `sign` is 1 and upwards if it is -1. */
static void find_sync(ew__survey *survey, double level, double sign)
{
    const float *window = survey->window;
    size_t start = 0;
    size_t previous = 0;
    int pulses = 0;
    int strays = 0;
    double tips = 0;
    double porches = 0;

    for (size_t i = 1; i + PORCH_END / SMOOTHING < survey->filled; i++) {
        bool was_in = sign * ((double)window[i - 1] - level) < 0;
        bool is_in = sign * ((double)window[i] - level) < 0;

        if (is_in && !was_in) {
            previous = start;
            start = i;
        } else if (was_in && !is_in && previous) {
            if (!lasts(i - start, SHORTEST_PULSE, LONGEST_PULSE) ||
                !lasts(start - previous, SHORTEST_PERIOD, LONGEST_PERIOD)) {
                strays++;
                continue;
            }
            pulses++;
            tips += mean(window, start + 1, i - 1);
            porches += mean(window, i + PORCH_START / SMOOTHING, i + PORCH_END / SMOOTHING);
        }
    }
    if (pulses >= FEWEST_PULSES && pulses > 3 * strays) {
        survey->has_sync = true;
        survey->tip = tips / pulses;
        survey->blanking = porches / pulses;
    }
}

/* An upright signal wins: a bright bar in the picture would pass for inverted sync. */
static void try_window(ew__survey *survey)
{
    double least = INFINITY;
    double most = -INFINITY;

    for (size_t i = 0; i < survey->filled; i++) {
        least = fmin(least, (double)survey->window[i]);
        most = fmax(most, (double)survey->window[i]);
    }
    if (most > least) {
        find_sync(survey, least + sync_depth * (most - least), 1);
        if (!survey->has_sync)
            find_sync(survey, most - sync_depth * (most - least), -1);
        survey->windows_tried++;
    }
    survey->filled = 0;
}

static void add_to_window(ew__survey *survey, ew_time time, double volts)
{
    if (survey->count == 0 ||
        (time > survey->block_end && time - survey->block_end > LONGEST_PERIOD)) {
        try_window(survey);
        survey->block_end = time;
    }
    while (time > survey->block_end && survey->block_end < EW_NEVER - SMOOTHING) {
        survey->window[survey->filled++] =
            (float)(survey->block_count ? survey->block_sum / (double)survey->block_count
                                        : survey->latest);
        survey->block_sum = 0;
        survey->block_count = 0;
        survey->block_end += SMOOTHING;
        if (survey->filled == WINDOW)
            try_window(survey);
    }
    survey->block_sum += volts;
    survey->block_count++;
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
    if (!survey->has_sync && survey->windows_tried < MOST_WINDOWS)
        add_to_window(survey, time, volts);
    survey->travel += fabs(volts - survey->latest);
    survey->latest = volts;
    survey->count++;
}

/* Concluding. */

/* Whether anything lies beyond blanking. If not, this is sync alone, which is plain logic. */
static bool has_picture(const ew__survey *survey)
{
    const double outliers = 0.005;
    double sync = survey->blanking - survey->tip;
    double peak = quantile(survey, -INFINITY, INFINITY, sync > 0 ? 1 - outliers : outliers);

    return sync != 0 && (peak - survey->blanking) / sync > picture_height;
}

ew__slicer ew__survey_conclude(ew__survey *survey, const double *threshold)
{
    ew__slicer slicer = {.level = EW_X};
    double low = 0;
    double high = 0;

    find_levels(survey, threshold, &low, &high);
    if (!survey->has_sync)
        try_window(survey);
    if (survey->has_sync && has_picture(survey)) {
        low = fmin(survey->tip, survey->blanking);
        high = fmax(survey->tip, survey->blanking);
        slicer.shortest = SHORTEST_SYNC;
    } else if (high - low < noise_volts &&
               survey->travel >= restless * (high - low) * (double)survey->count) {
        slicer.idle = !threshold;
    }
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
