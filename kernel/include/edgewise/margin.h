/* Rules that measure: how near each came to its limits, and what the instrument left in doubt.
 *
 * A rule hands every value to ew_rule_judge() or ew_rule_judge_time(), which count the evaluation
 * and keep the worst. It calls ew_rule_fail() only for one that is EW_ILLEGAL. */
#ifndef EDGEWISE_MARGIN_H
#define EDGEWISE_MARGIN_H

#include <edgewise/log.h>

EW_BEGIN_DECLS

typedef enum ew_judgement {
    EW_LEGAL,
    EW_DOUBTFUL, /* within the instrument's error of a limit: uncertain, and not a violation */
    EW_ILLEGAL
} ew_judgement;

typedef struct ew_reading {
    double measured;
    double least, most; /* both are legal; an infinity leaves a side open */
    const char *unit;   /* an SI unit, "%" or a plural noun, which outlives the simulation */
    double error;       /* how far sampling may have moved the value; 0 if it is exact */
    ew_time time;       /* when it was measured; 0 means now */
} ew_reading;

/* The error of the instrument's clock is added for the units "s" and "Hz". A value that is not a
 * number is illegal. */
ew_judgement ew_rule_judge(ew_rule *rule, const ew_reading *reading);

/* The same for the time from `span.start` to `span.end`, exactly and with the instrument's own
 * error. A `least` of 0 and a `most` of EW_NEVER are open. */
ew_judgement ew_rule_judge_time(ew_rule *rule, ew_span span, ew_time least, ew_time most);

/* Counts an evaluation as uncertain, as it hangs on the order of two edges in one sample. */
void ew_rule_doubt_order(ew_rule *rule);

/* Reading the results. */

typedef struct ew_margin {
    ew_reading worst; /* the first with the least margin, to within the rounding of edges */
    double limit;     /* the nearer of its two, or the one that it broke */
    double margin;    /* positive inside the limit */
} ew_margin;

/* False if the rule has measured nothing. */
bool ew_rule_get_margin(const ew_rule *rule, ew_margin *margin);

enum { EW_BINS = 24, EW_BIN_OF_LEAST = 4, EW_BIN_OF_MOST = 20 };

/* Each value is placed against its own limits, which begin the two bins named above. The first
 * and the last bin take all that is further out. */
typedef struct ew_histogram {
    uint64_t counts[EW_BINS];
    double starts[EW_BINS]; /* of each bin, for the limits of the worst value */
    bool mixed;             /* some values had other limits */
} ew_histogram;

/* False if the rule has measured nothing, or allows only one value. */
bool ew_rule_get_histogram(const ew_rule *rule, ew_histogram *histogram);

typedef struct ew_doubt {
    uint64_t count; /* of uncertain evaluations */
    ew_time first;  /* the time of the earliest */

    /* A sample period that would settle them, if the values are as they seem. Where they seem to
     * lie on the limit itself, or in one sample, it is a tenth of the instrument's. */
    ew_time sample_period;

    bool order; /* some hang on the order of two edges in one sample */
    bool clock; /* some are within the error of the instrument's clock, at any sample rate */

    const ew_signal *unknown; /* the first whose unknown level was a cause; or NULL */
} ew_doubt;

ew_doubt ew_rule_get_doubt(const ew_rule *rule);

EW_END_DECLS
#endif
