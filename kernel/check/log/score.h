/* Weighing measured values against their limits, and keeping the score of a rule. */
#ifndef EDGEWISE_CHECK_SCORE_H
#define EDGEWISE_CHECK_SCORE_H

#include <edgewise/margin.h>

/* All that is known of how far the times can be trusted. */
typedef struct ew__instrument {
    ew_time sample_period;
    double clock_ppm;
    double rounding_ppm;
    bool simulated;
} ew__instrument;

/* A value, and what became of it. */
typedef struct ew__weighed {
    ew_margin value;
    ew_judgement judgement;
    ew_doubt doubt; /* if it is EW_DOUBTFUL */
} ew__weighed;

/* Scores merge to the same result in any order. All is 0 at first. */
typedef struct ew__score {
    ew_margin tightest; /* once its unit is set */
    ew_doubt doubt;
    uint64_t bins[EW_BINS];
    bool mixed;
} ew__score;

/* Two legal durations with the same limits, in one bin. All between them are legal too, and none
 * is tighter, so a steady signal is counted without being weighed. */
typedef struct ew__familiar {
    ew_span limits, durations;
    uint64_t *bin; /* NULL if there are none */
} ew__familiar;

typedef ew__familiar ew__familiars[2]; /* the latest first */

static inline bool ew__has_limits(const ew__familiar *familiar, ew_span limits)
{
    return familiar->limits.start == limits.start && familiar->limits.end == limits.end;
}

/* The bin of a duration that is familiar, or NULL. */
static inline uint64_t *ew__familiar_bin(const ew__familiars known, ew_span limits,
                                         ew_time duration)
{
    for (const ew__familiar *each = known; each < known + sizeof(ew__familiars) / sizeof *each;
         each++)
        if (duration >= each->durations.start && duration <= each->durations.end &&
            ew__has_limits(each, limits))
            return each->bin;
    return NULL;
}

/* weigh.c */

ew_time ew__uncertainty(const ew__instrument *instrument, ew_time duration);

/* The reading must have its time and its unit. */
ew__weighed ew__weigh(const ew__instrument *instrument, const ew_reading *reading);
ew__weighed ew__weigh_time(const ew__instrument *instrument, ew_span span, ew_time least,
                           ew_time most);

/* The doubt about the order of two edges in the sample at `time`. */
ew_doubt ew__doubt_of_order(const ew__instrument *instrument, ew_time time);

/* score.c */

/* The bin of a value `shift` from the one given, or -1 if its limits give no scale. */
int ew__bin_of(const ew_margin *value, double shift);

void ew__score_margin(ew__score *score, const ew_margin *value);
void ew__score_doubt(ew__score *score, const ew_doubt *doubt);

/* Remembers a legal duration that was counted in `bin`, unless that is NULL. */
void ew__get_familiar(ew__familiars known, ew_span limits, ew_time duration, uint64_t *bin);

/* Adds all of `part` to `score`, and clears it. */
void ew__score_merge(ew__score *score, ew__score *part);

/* The rule's score, made on first use. NULL if there is no memory. */
ew__score *ew__score_of(ew_rule *rule);

#endif
