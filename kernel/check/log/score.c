/* The score of a rule that measures: its tightest value, its histogram and its doubts. */
#include "kernel/check/log/gap.h"
#include "kernel/check/log/log.h"

#include <math.h>

enum { INSIDE = EW_BIN_OF_MOST - EW_BIN_OF_LEAST, ABOVE = EW_BINS - EW_BIN_OF_LEAST };

/* Designs have round figures. One that lay on the edge of a bin would fall to either side as its
 * edges were rounded, and keep a check from proving that its clocks repeat. */
static const double off_round = 0x1p-10;

/* The length that the bins between the limits share, or without an upper limit that limit's size.
 */
static double scale_of(const ew_reading *reading)
{
    if (isfinite(reading->least) && isfinite(reading->most))
        return reading->most - reading->least;
    return fabs(isfinite(reading->most) ? reading->most : reading->least);
}

int ew__bin_of(const ew_margin *value, double shift)
{
    const ew_reading *reading = &value->worst;
    double measured = reading->measured + shift;
    double scale = scale_of(reading);
    bool open = !isfinite(reading->most);
    double place;

    if (!(scale > 0 && isfinite(scale)))
        return -1;

    /* With no upper limit the bins widen, so that the last reaches to infinity. */
    if (open && measured >= reading->least)
        place = EW_BINS - ABOVE * scale / (measured - reading->least + scale);
    else if (open)
        place = EW_BIN_OF_LEAST * (1 + (measured - reading->least) / scale);
    else
        place = EW_BIN_OF_MOST + INSIDE * (measured - reading->most) / scale;

    int first = isfinite(reading->least) ? EW_BIN_OF_LEAST : 0;
    int last = open ? EW_BINS - 1 : EW_BIN_OF_MOST - 1;
    if (value->margin < 0) {
        bool low = reading->measured < reading->least || open;

        first = low ? 0 : EW_BIN_OF_MOST;
        last = low ? EW_BIN_OF_LEAST - 1 : EW_BINS - 1;
    }
    place += off_round;
    return place < first ? first : place < last ? (int)place : last;
}

static double start_of_bin(const ew_reading *reading, int bin)
{
    double scale = scale_of(reading);

    if (isfinite(reading->most))
        return reading->most + scale * (bin - EW_BIN_OF_MOST) / INSIDE;
    if (bin < EW_BIN_OF_LEAST)
        return reading->least + scale * (bin - EW_BIN_OF_LEAST) / EW_BIN_OF_LEAST;
    return reading->least + scale * (bin - EW_BIN_OF_LEAST) / (EW_BINS - bin);
}

static bool is_tighter(const ew_margin *a, const ew_margin *b)
{
    if (a->margin != b->margin)
        return a->margin < b->margin;
    if (a->worst.time != b->worst.time)
        return a->worst.time < b->worst.time;
    return a->worst.measured < b->worst.measured;
}

void ew__score_margin(ew__score *score, const ew_margin *value)
{
    const ew_reading *kept = &score->tightest.worst;

    if (kept->unit && (kept->least != value->worst.least || kept->most != value->worst.most))
        score->mixed = true;
    if (!kept->unit || is_tighter(value, &score->tightest))
        score->tightest = *value;
}

void ew__score_doubt(ew__score *score, const ew_doubt *doubt)
{
    ew_doubt *kept = &score->doubt;

    if (!doubt->count)
        return;
    if (doubt->unknown && (!kept->unknown || doubt->first < kept->first))
        kept->unknown = doubt->unknown;
    if (!kept->count || doubt->first < kept->first)
        kept->first = doubt->first;
    if (!kept->sample_period ||
        (doubt->sample_period && doubt->sample_period < kept->sample_period))
        kept->sample_period = doubt->sample_period;
    kept->count += doubt->count;
    kept->order |= doubt->order;
    kept->clock |= doubt->clock;
}

void ew__score_merge(ew__score *score, ew__score *part)
{
    if (part->tightest.worst.unit)
        ew__score_margin(score, &part->tightest);
    ew__score_doubt(score, &part->doubt);
    for (size_t i = 0; i < EW_BINS; i++)
        score->bins[i] += part->bins[i];
    score->mixed |= part->mixed;
    *part = (ew__score){0};
}

ew__score *ew__score_of(ew_rule *rule)
{
    if (!rule->score)
        rule->score = ew_alloc(rule->log->sim, sizeof *rule->score);
    return rule->score;
}

/* Where the instrument is too coarse for the range, only a violation is an evaluation. Returns the
 * value's bin, or NULL. */
static uint64_t *record(ew_rule *rule, const ew__weighed *weighed, bool coarse)
{
    ew__score *score = ew__score_of(rule);
    int bin = -1;

    if (score && isfinite(weighed->value.margin)) {
        bin = ew__bin_of(&weighed->value, 0);
        ew__score_margin(score, &weighed->value);
        if (bin >= 0)
            score->bins[bin]++;
    }
    if (score && weighed->judgement == EW_DOUBTFUL)
        ew__score_doubt(score, &weighed->doubt);
    rule->tally.evaluations += !coarse || weighed->judgement == EW_ILLEGAL;
    return bin >= 0 ? &score->bins[bin] : NULL;
}

ew_judgement ew_rule_judge(ew_rule *rule, const ew_reading *reading)
{
    if (!rule || !reading)
        return EW_LEGAL;

    ew__instrument instrument = ew__rule_instrument(rule);
    ew_reading filled = *reading;

    filled.unit = filled.unit ? filled.unit : "";
    filled.time = filled.time ? filled.time : ew_now(rule->log->sim);

    ew__weighed weighed = ew__weigh(&instrument, &filled);
    record(rule, &weighed, false);
    return weighed.judgement;
}

void ew__get_familiar(ew__familiars known, ew_span limits, ew_time duration, uint64_t *bin)
{
    ew__familiar *same =
        known[0].bin == bin && ew__has_limits(&known[0], limits) ? known : known + 1;

    if (!bin)
        return;
    if (same->bin != bin || !ew__has_limits(same, limits)) {
        known[1] = known[0];
        known[0] = (ew__familiar){limits, {duration, duration}, bin};
    } else if (duration < same->durations.start) {
        same->durations.start = duration;
    } else if (duration > same->durations.end) {
        same->durations.end = duration;
    }
}

static ew_judgement weigh_duration(ew_rule *rule, ew_time duration, ew_time time, ew_span limits)
{
    ew__instrument instrument = ew__rule_instrument(rule);
    ew__weighed weighed =
        ew__weigh_time(&instrument, (ew_span){0, duration}, limits.start, limits.end);
    bool coarse = ew__rule_too_coarse(rule, limits.start, limits.end);

    weighed.value.worst.time = weighed.doubt.first = time;

    uint64_t *bin = record(rule, &weighed, coarse);

    if (weighed.judgement == EW_LEGAL && !coarse)
        ew__get_familiar(rule->familiar, limits, duration, bin);
    return weighed.judgement;
}

static inline ew_judgement judge_duration(ew_rule *rule, ew_time duration, ew_time time,
                                          ew_span limits)
{
    if (!rule || (rule->log->gaps->count && duration <= time &&
                  ew__touches_gap(rule->log->sim, (ew_span){time - duration, time})))
        return EW_LEGAL;

    uint64_t *bin = ew__familiar_bin(rule->familiar, limits, duration);

    /* Of two values that are equally tight, the earlier is kept. */
    if (!bin || time <= rule->score->tightest.worst.time)
        return weigh_duration(rule, duration, time, limits);
    ++*bin;
    rule->tally.evaluations++;
    return EW_LEGAL;
}

ew_judgement ew_rule_judge_time(ew_rule *rule, ew_span span, ew_time least, ew_time most)
{
    return judge_duration(rule, span.end - span.start, span.end, (ew_span){least, most});
}

bool ew_rule_allows(ew_rule *rule, ew_time duration, ew_time least, ew_time most)
{
    return !rule || judge_duration(rule, duration, ew_now(rule->log->sim),
                                   (ew_span){least, most}) != EW_ILLEGAL;
}

void ew_rule_doubt_order(ew_rule *rule)
{
    ew__score *score = rule ? ew__score_of(rule) : NULL;

    if (score) {
        ew_doubt doubt = ew__doubt_of_order(&rule->log->instrument, ew_now(rule->log->sim));

        ew__score_doubt(score, &doubt);
        rule->tally.evaluations++;
    }
}

/* A rule may have failed on a value that it never handed over, such as an edge that did not come.
 */
static void take_violations(const ew__list *kept, ew_margin *margin)
{
    for (size_t i = 0; i < kept->count; i++) {
        const ew_violation *violation = kept->items[i];
        bool low = violation->measured < violation->limit;
        ew_margin value = {{violation->measured, low ? violation->limit : -INFINITY,
                            low ? INFINITY : violation->limit, violation->unit,
                            .time = violation->time},
                           violation->limit,
                           -fabs(violation->measured - violation->limit)};

        if (violation->unit && value.margin < 0 && isfinite(value.margin) &&
            (!margin->worst.unit || is_tighter(&value, margin)))
            *margin = value;
    }
}

bool ew_rule_get_margin(const ew_rule *rule, ew_margin *margin)
{
    *margin = rule && rule->score ? rule->score->tightest : (ew_margin){0};
    if (rule && margin->margin >= 0)
        for (size_t list = 0; list < EW_COUNT(rule->kept); list++)
            take_violations(&rule->kept[list], margin);
    return margin->worst.unit;
}

bool ew_rule_get_histogram(const ew_rule *rule, ew_histogram *histogram)
{
    ew_margin tightest = rule && rule->score ? rule->score->tightest : (ew_margin){0};

    *histogram = (ew_histogram){0};
    if (!tightest.worst.unit || ew__bin_of(&tightest, 0) < 0)
        return false;
    for (int bin = 0; bin < EW_BINS; bin++) {
        histogram->counts[bin] = rule->score->bins[bin];
        histogram->starts[bin] = start_of_bin(&tightest.worst, bin);
    }
    histogram->mixed = rule->score->mixed;
    return true;
}

ew_doubt ew_rule_get_doubt(const ew_rule *rule)
{
    return rule && rule->score ? rule->score->doubt : (ew_doubt){0};
}
