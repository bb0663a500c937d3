/* Looks for sync as a separator would: for pulses at the rate of lines, in a window of smoothed
 * samples, with the blanking level read from their back porches. Either polarity is tried, and
 * since a bright bar in the picture also makes such pulses, those of standard widths win. */
#include "models/tv/sync_search.h"

#include <math.h>

enum { MOST_WINDOWS = 1000, FEWEST_PULSES = 4 };

/* Assumed: what any 525- or 625-line signal meets with room to spare. */
#define BLOCK (280 * EW_NS)
#define SHORTEST_PULSE (1400 * EW_NS)
#define EQUALISING_PULSE (2300 * EW_NS)
#define LINE_SYNC (4700 * EW_NS)
#define BROAD_PULSE (27200 * EW_NS)
#define WIDTH_ERROR (750 * EW_NS)
#define SHORTEST_PERIOD (28 * EW_US)
#define LONGEST_PERIOD (70 * EW_US)
#define HALF_LINE (31900 * EW_NS) /* between the two standards' */
#define PERIOD_ERROR (1500 * EW_NS)
#define FRONT_PORCH (1120 * EW_NS)
#define PORCH_START (840 * EW_NS) /* after a pulse ends */
#define PORCH_END (3640 * EW_NS)

/* Where pulses are sought, as parts of the whole swing: under a bright picture, under colour that
 * slow sampling has kept from being smoothed away, and under a dark and noisy picture. */
static const double depths[] = {0.15, 0.04, 0.35};
static const double blanking_depth = 0.25; /* past this, blanking itself may look like a pulse */

/* A burst stays half of sync's height from its tip. A clock that stops once a line does not. */
static const double least_clearance = 0.2;

/* Assumed, for certainty: the part of the pulses that keep a standard's time, how far the two
 * porches may differ as a part of sync, and the least part of the whole swing that sync takes. */
static const double most_pulses = 0.75, porch_error = 0.25, least_sync = 0.15;

/* What one polarity and depth give. Levels are multiplied by the sign, so that sync points down. */
typedef struct trial {
    double sign;
    int pulses, standard_pulses, line_syncs, strays;
    int punctual; /* those that follow another by a line or half of one */
    double tips, porches, front_porches, clearances; /* sums */
} trial;

static bool lasts(size_t blocks, ew_time least, ew_time most)
{
    return blocks * BLOCK >= least && blocks * BLOCK <= most;
}

static bool lasts_about(size_t blocks, ew_time width)
{
    return lasts(blocks, width - WIDTH_ERROR, width + WIDTH_ERROR);
}

static bool lasts_line_or_half(size_t blocks)
{
    return lasts(blocks, HALF_LINE - PERIOD_ERROR, HALF_LINE + PERIOD_ERROR) ||
           lasts(blocks, 2 * HALF_LINE - PERIOD_ERROR, 2 * HALF_LINE + PERIOD_ERROR);
}

static double mean(const ew__sync_block *from, const ew__sync_block *to, double sign)
{
    double sum = 0;

    for (const ew__sync_block *block = from; block < to; block++)
        sum += (double)block->mean;
    return sign * sum / (double)(to - from);
}

static double lowest(const ew__sync_block *from, const ew__sync_block *to, double sign)
{
    double least = INFINITY;

    for (const ew__sync_block *block = from; block < to; block++)
        least = fmin(least, sign * (double)(sign > 0 ? block->least : block->most));
    return least;
}

static void add_pulse(trial *tried, const ew__sync_block *start, const ew__sync_block *end)
{
    const ew__sync_block *porch = end + PORCH_START / BLOCK;
    const ew__sync_block *porch_end = end + PORCH_END / BLOCK;
    size_t blocks = (size_t)(end - start);

    tried->pulses++;
    tried->line_syncs += lasts_about(blocks, LINE_SYNC);
    tried->standard_pulses += lasts_about(blocks, LINE_SYNC) ||
                              lasts_about(blocks, EQUALISING_PULSE) ||
                              lasts_about(blocks, BROAD_PULSE);
    tried->tips += mean(start + 1, end - 1, tried->sign);
    tried->porches += mean(porch, porch_end, tried->sign);
    tried->clearances += lowest(porch, porch_end, tried->sign) - lowest(start, end, tried->sign);
}

/* Shorter dips than any pulse are colour or noise. */
static trial find_pulses(const ew__sync_search *search, double level, double sign)
{
    const ew__sync_block *window = search->window;
    trial tried = {.sign = sign};
    size_t start = 0;
    size_t previous = 0;

    for (size_t i = 1; i + PORCH_END / BLOCK < search->filled; i++) {
        bool was_in = sign * ((double)window[i - 1].mean - level) < 0;
        bool is_in = sign * ((double)window[i].mean - level) < 0;

        if (is_in && !was_in)
            start = i;
        if (is_in || !was_in || !start || (i - start) * BLOCK < SHORTEST_PULSE)
            continue;
        if (lasts(i - start, SHORTEST_PULSE, EW__LONGEST_PULSE) &&
            (!previous || lasts(start - previous, SHORTEST_PERIOD, LONGEST_PERIOD)))
            add_pulse(&tried, window + start, window + i);
        else
            tried.strays++;
        tried.punctual += previous && lasts_line_or_half(start - previous);
        if (start >= FRONT_PORCH / BLOCK)
            tried.front_porches +=
                mean(window + start - FRONT_PORCH / BLOCK, window + start - 1, sign);
        previous = start;
    }
    return tried;
}

/* In a capture with no room for a row of pulses, one will do if it has line sync's width. */
static bool is_sync(const trial *tried, bool is_glimpse)
{
    return (tried->pulses >= FEWEST_PULSES || (is_glimpse && tried->line_syncs > 0)) &&
           tried->pulses > 3 * tried->strays &&
           tried->clearances > least_clearance * (tried->porches - tried->tips);
}

/* Most pulses must be line sync, between level porches. In a few lines, all of them must. */
static bool is_certain(const trial *tried, size_t blocks, double swing)
{
    double sync = tried->porches - tried->tips;

    if (sync < least_sync * swing * tried->pulses || 2 * tried->line_syncs < tried->pulses ||
        fabs(tried->front_porches - tried->porches) >= porch_error * sync)
        return false;
    if (tried->pulses >= FEWEST_PULSES)
        return tried->standard_pulses >= most_pulses * tried->pulses &&
               tried->punctual >= most_pulses * (tried->pulses + tried->strays - 1);
    return tried->line_syncs == tried->pulses && tried->punctual == tried->pulses - 1 &&
           lasts(blocks, HALF_LINE, (ew_time)(tried->pulses + 2) * 2 * HALF_LINE);
}

static void try_window(ew__sync_search *search, bool is_glimpse)
{
    double least = INFINITY;
    double most = -INFINITY;
    trial best = {.standard_pulses = -1};

    for (size_t i = 0; i < search->filled; i++) {
        least = fmin(least, (double)search->window[i].mean);
        most = fmax(most, (double)search->window[i].mean);
    }
    for (size_t i = 0; i < 2 * EW_COUNT(depths) && most > least; i++) {
        double depth = depths[i / 2] * (most - least);
        trial tried =
            i % 2 ? find_pulses(search, most - depth, -1) : find_pulses(search, least + depth, 1);

        if (is_sync(&tried, is_glimpse) && tried.standard_pulses > best.standard_pulses &&
            (depths[i / 2] < blanking_depth || tried.standard_pulses > 0))
            best = tried;
    }

    bool certain = best.pulses > 0 && is_certain(&best, search->filled, most - least);
    if (certain || (best.pulses > 0 && search->found.tip == search->found.blanking))
        search->found = (ew__sync_levels){best.sign * best.tips / best.pulses,
                                          best.sign * best.porches / best.pulses, certain};
    search->windows_tried += most > least;
    search->filled = 0;
}

static bool is_over(const ew__sync_search *search)
{
    return search->found.is_certain || search->windows_tried >= MOST_WINDOWS;
}

/* A block with no sample of its own repeats the latest one. */
static void close_block(ew__sync_search *search)
{
    search->window[search->filled++] = (ew__sync_block){
        (float)(search->sum / (double)search->count), (float)search->least, (float)search->most};
    search->sum = search->least = search->most = search->latest;
    search->count = 1;
    search->block_end += BLOCK;
    if (search->filled == EW__SYNC_BLOCKS)
        try_window(search, false);
}

void ew__sync_search_add(ew__sync_search *search, ew_time time, double volts)
{
    bool opens_block = search->count == 0 || time > search->block_end;

    if (is_over(search))
        return;
    if (search->count == 0 || (opens_block && time - search->block_end > LONGEST_PERIOD)) {
        try_window(search, false);
        search->block_end = time;
    }
    while (time > search->block_end && search->block_end < EW_NEVER - BLOCK)
        close_block(search);
    if (opens_block) {
        search->sum = 0;
        search->count = 0;
        search->least = search->most = volts;
    }
    search->sum += volts;
    search->count++;
    search->least = fmin(search->least, volts);
    search->most = fmax(search->most, volts);
    search->latest = volts;
}

ew__sync_levels ew__sync_search_finish(ew__sync_search *search)
{
    if (!is_over(search))
        try_window(search, search->windows_tried == 0 &&
                               search->filled * BLOCK < (FEWEST_PULSES + 1) * LONGEST_PERIOD);
    return search->found;
}
