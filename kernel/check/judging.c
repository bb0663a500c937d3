/* How a watch hands measured values to its rule.
 *
 * The score must be the same when a forecast skips cycles, in which rounding moves each value by
 * up to its `jitter`. So a value is the watch's new worst only if it is worse by more than that,
 * and one that lies so near a threshold of any sort makes the cycle shaky. */
#include "kernel/check/watch.h"
#include "kernel/core/arithmetic.h"

#include <math.h>

enum { WORSE_BY = 3 /* jitters */ };

static ew__score *score_of(ew__watch *watch)
{
    return watch->mode == EW__AHEAD ? watch->state.score : ew__score_of(watch->rule);
}

static bool is_near(double value, double threshold, double jitter)
{
    return jitter > 0 && fabs(value - threshold) <= jitter;
}

/* Returns the bin that counted it, or NULL. */
static uint64_t *keep_value(ew__watch *watch, const ew_margin *value, double jitter)
{
    ew__state *state = &watch->state;
    ew__score *score = score_of(watch);
    double threshold = state->least_margin - WORSE_BY * jitter;
    int bin = ew__bin_of(value, 0);

    if (!score || !isfinite(value->margin))
        return NULL;
    if (watch->mode == EW__AHEAD &&
        (is_near(value->margin, threshold, jitter) || is_near(value->margin, 0, jitter) ||
         ew__bin_of(value, -jitter) != ew__bin_of(value, jitter)))
        watch->forecast.shaky = true;
    if (watch->now.time < watch->rule->log->from)
        return NULL;
    if (value->margin < threshold || (value->margin < 0 && state->least_margin >= 0)) {
        state->least_margin = value->margin;
        ew__score_margin(score, value);
    }
    if (bin < 0)
        return NULL;
    score->bins[bin]++;
    return &score->bins[bin];
}

static void keep_doubt(ew__watch *watch, const ew_doubt *doubt)
{
    ew__score *score = score_of(watch);

    if (score && watch->now.time >= watch->rule->log->from)
        ew__score_doubt(score, doubt);
    watch->forecast.shaky = true;
}

static void count_doubt(ew__watch *watch, const ew_doubt *doubt)
{
    keep_doubt(watch, doubt);
    ew__passes(watch);
}

void ew__doubts_level(ew__watch *watch, const ew_signal *signal)
{
    keep_doubt(watch, &(ew_doubt){1, watch->now.time, .unknown = signal});
}

void ew__doubts_order(ew__watch *watch)
{
    ew_doubt doubt = ew__doubt_of_order(&watch->instrument, watch->now.time);

    /* An event's doubt is counted once, at the end and with its own cause. */
    if (watch->has_wavered)
        ew__passes(watch);
    else
        count_doubt(watch, &doubt);
}

void ew__settle_value(ew__watch *watch, bool stands)
{
    if (stands && watch->unconfirmed.worst.unit)
        keep_value(watch, &watch->unconfirmed, 0);
    watch->unconfirmed.worst.unit = NULL;
}

/* A violation is left out of the score unless it is live, as it is of the tally. */
static bool breaks(ew__watch *watch, const ew__stamp *from, const ew__weighed *weighed, bool keep,
                   double jitter)
{
    if (weighed->judgement != EW_LEGAL && (watch->now.unordered || from->unordered) &&
        !watch->amending) {
        ew__doubts_order(watch);
        return false;
    }
    if (weighed->judgement == EW_ILLEGAL && watch->mode != EW__LIVE)
        return ew__fails(watch);
    if (weighed->judgement == EW_ILLEGAL && watch->callback && !watch->amending)
        watch->unconfirmed = weighed->value;
    else if (keep)
        keep_value(watch, &weighed->value, jitter);
    if (weighed->judgement != EW_DOUBTFUL)
        return ew__breaks(watch, weighed->judgement == EW_LEGAL);
    count_doubt(watch, &weighed->doubt);
    return false;
}

/* Tells the forecast of each age at which the judgement would change. */
static void compare_age(ew__watch *watch, ew__stamp *stamp, ew_time least, ew_time most)
{
    ew_time doubt = ew__doubt(watch, most);

    (void)ew__within(watch, stamp, ew__lower(watch, least));
    (void)ew__within(watch, stamp, ew__upper(watch, least));
    (void)ew__within(watch, stamp, ew__add_times(ew__upper(watch, most), 1));
    if (most != EW_NEVER && most > doubt)
        (void)ew__within(watch, stamp, most - doubt + 1);
}

static ew__weighed weigh_age(const ew__watch *watch, const ew__stamp *stamp, ew_span limits)
{
    return ew__weigh_time(&watch->instrument, (ew_span){stamp->time, watch->now.time}, limits.start,
                          limits.end);
}

/* A femtosecond, and the rounding of the arithmetic. The lanes see to edges that coincide. */
static double jitter_of_time(const ew__weighed *weighed)
{
    double measured = weighed->value.worst.measured;

    return measured > 0 ? 1.25e-15 + measured * 0x1p-48 : 0;
}

EW__APART bool breaks_new_time(ew__watch *watch, ew__stamp *stamp, ew_span limits, bool keep)
{
    ew__weighed weighed = weigh_age(watch, stamp, limits);
    double jitter = jitter_of_time(&weighed);

    if (!keep || weighed.judgement != EW_LEGAL || watch->mode != EW__LIVE)
        return breaks(watch, stamp, &weighed, keep, jitter);
    ew__get_familiar(watch->familiars, limits, ew__age(watch, stamp),
                     keep_value(watch, &weighed.value, jitter));
    ew__passes(watch);
    return false;
}

bool ew__breaks_time(ew__watch *watch, ew__stamp *stamp, ew_time least, ew_time most)
{
    ew_span limits = {least, most};
    uint64_t *bin = NULL;

    /* Against a lower limit alone, only the first time from a stamp can be the worst. */
    bool keep = !stamp->measured || most != EW_NEVER;

    if (watch->mode == EW__AHEAD)
        compare_age(watch, stamp, least, most);
    else
        bin = ew__familiar_bin(watch->familiars, limits, ew__age(watch, stamp));
    if (keep)
        stamp->expires = 0; /* from the same stamp, the next cycle's value would be another */
    stamp->measured = true;
    if (!bin)
        return breaks_new_time(watch, stamp, limits, keep);
    *bin += keep;
    ew__passes(watch);
    return false;
}

void ew__note_time(ew__watch *watch, ew__stamp *stamp, ew_time least, ew_time most)
{
    ew__weighed weighed = weigh_age(watch, stamp, (ew_span){least, most});

    if (watch->mode == EW__AHEAD)
        compare_age(watch, stamp, least, most);
    stamp->expires = 0;
    keep_value(watch, &weighed.value, jitter_of_time(&weighed));
    if (weighed.judgement == EW_DOUBTFUL)
        count_doubt(watch, &weighed.doubt);
}

void ew__spare_time(ew__watch *watch, ew__stamp *stamp, ew_span spared, ew_span limits)
{
    ew_time nearest = spared.start ? spared.start - 1 : ew__add_times(spared.end, 1);

    if (!ew__doubt(watch, nearest) || (nearest >= limits.start && nearest <= limits.end))
        return;

    ew__weighed weighed = weigh_age(watch, stamp, spared);
    if (watch->mode == EW__AHEAD)
        compare_age(watch, stamp, spared.start, spared.end);
    if (weighed.judgement == EW_DOUBTFUL)
        count_doubt(watch, &weighed.doubt);
}

bool ew__breaks_figure(ew__watch *watch, ew_reading reading, double jitter)
{
    reading.time = watch->now.time;

    ew__weighed weighed = ew__weigh(&watch->instrument, &reading);
    if (ew__doubt(watch, EW_SEC))
        watch->forecast.shaky = true;
    return breaks(watch, &watch->now, &weighed, true, jitter);
}

void ew__note_figure(ew__watch *watch, ew_reading reading)
{
    reading.time = watch->now.time;

    ew__weighed weighed = ew__weigh(&watch->instrument, &reading);
    keep_value(watch, &weighed.value, 0);
}

static ew_reading reading_of(const ew__watch *watch, uint64_t count, ew_counts counts)
{
    bool has_most = counts.most != UINT64_MAX;

    return (ew_reading){.measured = (double)count,
                        .least = counts.least || !has_most ? (double)counts.least : -INFINITY,
                        .most = has_most ? (double)counts.most : INFINITY,
                        .unit = "edges",
                        .time = watch->now.time};
}

bool ew__breaks_count(ew__watch *watch, ew__stamp *stamp, uint64_t count, ew_counts counts)
{
    ew_reading reading = reading_of(watch, count, counts);
    ew__weighed weighed = ew__weigh(&watch->instrument, &reading);

    stamp->expires = 0;
    return breaks(watch, stamp, &weighed, true, 0);
}

void ew__note_count(ew__watch *watch, uint64_t count, ew_counts counts)
{
    ew__note_figure(watch, reading_of(watch, count, counts));
}
