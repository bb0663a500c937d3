/* The log: rules, their violations, and what the user makes of them. Each simulation has one.
 *
 * Make every rule before the run, so that one that is never evaluated shows as not exercised.
 * Results are complete after ew_finish(). */
#ifndef EDGEWISE_LOG_H
#define EDGEWISE_LOG_H

#include <edgewise/signal.h>

EW_BEGIN_DECLS

typedef enum ew_severity { EW_ERROR, EW_WARNING, EW_NOTE } ew_severity;

/* Where a limit or a figure comes from. */
typedef enum ew_origin { EW_USER, EW_DATASHEET, EW_STANDARD, EW_DERIVED, EW_ASSUMED } ew_origin;

/* "error", "warning", "note"; "user", "datasheet", "standard", "derived", "assumed". */
const char *ew_severity_text(ew_severity severity);
const char *ew_origin_text(ew_origin origin);

/* Rules. */

typedef struct ew_rule ew_rule;

typedef struct ew_rule_info {
    const char *id;       /* stable, such as "uart.stop-bit" */
    const char *summary;  /* what must hold, in one line */
    ew_severity severity; /* with EW_ASSUMED, an error becomes a warning */
    ew_origin origin;
    const char *source; /* the document that gives the limit */
} ew_rule_info;

/* Only the id is needed. An id that is already in the log gives that rule, unchanged. */
ew_rule *ew_rule_new(ew_sim *sim, const ew_rule_info *info);

/* Counts evaluations, whether they passed or failed. */
void ew_rule_evaluated(ew_rule *rule, uint64_t evaluations);

/* Says why the rule could not be judged, wholly or in part. The first reason is kept. */
void ew_rule_skip(ew_rule *rule, const char *format, ...) EW_PRINTF(2, 3);

/* Positions: a time in the design's own terms, such as frame 2, line 18 + 30 µs. */

enum { EW_COORDINATES = 4, EW_VIOLATION_SIGNALS = 8 };

typedef struct ew_coordinate {
    const char *name;
    int64_t value;
} ew_coordinate;

typedef struct ew_position {
    ew_coordinate coordinates[EW_COORDINATES]; /* coarsest first; unused ones have no name */
    ew_time offset;                            /* from the start of the finest */
} ew_position;

/* Fills in a zeroed position, with names that outlive the simulation, or leaves it if there is
 * none. It is called as a violation is reported, so `time` is now or in the recent past. */
typedef void ew_locator(void *data, ew_time time, ew_position *position);

ew_status ew_log_set_locator(ew_sim *sim, ew_locator *locator, void *data);
ew_position ew_log_locate(ew_sim *sim, ew_time time);

/* Violations. */

/* The times from `start` to `end`. One that ends at 0 is absent. */
typedef struct ew_span {
    ew_time start, end;
} ew_span;

typedef struct ew_violation {
    ew_time time;                             /* 0 means now */
    ew_signal *signals[EW_VIOLATION_SIGNALS]; /* the culprit first; unused ones are NULL */

    const char *effect; /* what the design does about it: a sentence, or NULL */
    const char *legal;  /* what would be legal: a sentence, or NULL */

    const char *unit; /* of the next two: an SI unit, "%" or a plural noun; NULL for no figures */
    double measured;
    double limit; /* the one that was broken */

    ew_span window; /* where the event was not allowed, to shade in a waveform */
    ew_span gap;    /* what was measured, to mark in a waveform */

    /* The log fills in the rest. */
    const char *what; /* what happened: a clause with no full stop */
    ew_rule *rule;
    ew_severity severity;
    ew_position position; /* from the locator, unless the caller gave one */
    const char *waiver;   /* the reason, if it was waived; otherwise NULL */
    bool expected;

    /* The caller's, for a rule that many instances share: which one broke it. The name must last
     * as long as the simulation. */
    const char *instance;
} ew_violation;

/* Reports a violation, which may be NULL; the format gives `what`. This is not an evaluation. */
void ew_rule_fail(ew_rule *rule, const ew_violation *violation, const char *format, ...)
    EW_PRINTF(3, 4);

/* Called for each violation that the log keeps, as it is reported. The violation stays at its
 * address until the simulation is freed, though an earlier one of its rule may overwrite it. */
typedef void ew_listener(void *data, const ew_violation *violation);

ew_status ew_log_listen(ew_sim *sim, ew_listener *listener, void *data);

/* Instruments. A capture is only as good as what made it; a simulation is exact. */

typedef struct ew_instrument {
    ew_time sample_period;
    double clock_ppm;
} ew_instrument;

/* Before the run. */
ew_status ew_log_set_instrument(ew_sim *sim, const ew_instrument *instrument);
ew_instrument ew_log_get_instrument(ew_sim *sim);

/* For a simulator's dump, whose times may still have been rounded to a sample period: edges that
 * share a time came together, and its clocks may be `rounding_ppm` from what was meant. */
ew_status ew_log_set_simulated(ew_sim *sim, double rounding_ppm);

/* Whether edges of two signals that share a time may have come in either order. */
bool ew_log_is_sampled(ew_sim *sim);

/* Marks a rule whose limits suppose a clock that a simulator can only round, as a standard's line
 * rate does. A value that is outside them by less than the rounding is uncertain. */
void ew_rule_set_nominal(ew_rule *rule);

/* By how much a measured duration may be wrong: the sample period and the clock's errors. */
ew_time ew_log_uncertainty(ew_sim *sim, ew_time duration);

/* ew_rule_judge_time() of <edgewise/margin.h>, for a duration that ends now. False, and the caller
 * then reports it, if it is outside [least, most] by more than the uncertainty. If the instrument
 * is too coarse for the range, a pass is skipped, not counted. */
bool ew_rule_allows(ew_rule *rule, ew_time duration, ew_time least, ew_time most);

/* The user's policy. Set it before the run; it covers rules made later too. */

/* A glob has * for any text and ? for any one byte. All else, brackets too, stands for itself. */
bool ew_glob_matches(const char *glob, const char *text);

/* Which violations are meant. */
typedef struct ew_match {
    const char *rule;   /* a glob of ids; NULL for all */
    const char *signal; /* a glob that one of its signals matches; NULL for any */
    ew_time from, to;   /* inclusive; a `to` of 0 is the end of the run */
    ew_coordinate coordinates[EW_COORDINATES]; /* each that has a name must be equal */
} ew_match;

/* Overrides the severity of the rules that match a glob, assumed ones too. The last call wins. */
ew_status ew_log_set_severity(ew_sim *sim, const char *rules, ew_severity severity);

/* Waived violations are logged but do not count in the verdict. `reason` may be NULL. */
ew_status ew_log_waive(ew_sim *sim, const ew_match *match, const char *reason);

/* Exactly `count` such violations must occur, or with 0 at least one. They do not count in the
 * verdict. Any other number is an error of the rule "expect.unmet" when the run finishes. */
ew_status ew_log_expect(ew_sim *sim, const ew_match *match, uint64_t count);

/* Each rule that matches a glob must have been judged by the end of the run, with no uncertain
 * value. One that was not, or a glob that matches none, is an error of the rule "require.unmet". */
ew_status ew_log_require(ew_sim *sim, const char *rules);

/* Nothing before `time` counts: no violation, evaluation or measurement. Checks still see the
 * signals, so one that spans that time is judged whole. */
ew_status ew_log_judge_from(ew_sim *sim, ew_time time);

/* Calls ew_stop() at the `errors`th error that counts in the verdict; 0 never does. */
ew_status ew_log_stop_after(ew_sim *sim, uint64_t errors);

/* How many violations of each rule are kept, earliest first: 20 by default, and as many again
 * of those that are waived or expected. The rest are only counted. */
ew_status ew_log_keep(ew_sim *sim, size_t violations);

/* Reading the results. Rules are in the order of their ids. */

size_t ew_rule_count(ew_sim *sim);
ew_rule *ew_rule_at(ew_sim *sim, size_t index);
ew_rule *ew_rule_find(ew_sim *sim, const char *id);

/* The next rule whose id matches a glob, or NULL after the last. `*cursor` starts at 0. */
ew_rule *ew_rule_next_match(ew_sim *sim, const char *glob, size_t *cursor);

/* With the severity in force. Text that was not given is empty. */
const ew_rule_info *ew_rule_get_info(const ew_rule *rule);

typedef enum ew_outcome {
    EW_NOT_EXERCISED, /* never evaluated */
    EW_NOT_JUDGED,    /* never evaluated, for the reason in `skipped` */
    EW_PASSED,
    EW_EXCUSED,  /* each violation was waived or expected */
    EW_FAILED,   /* at the rule's severity */
    EW_UNCERTAIN /* no violation, but the instrument left an evaluation in doubt */
} ew_outcome;

typedef struct ew_tally {
    ew_outcome outcome;
    uint64_t evaluations;
    uint64_t violations; /* kept or not; the next two are among them */
    uint64_t waived;
    uint64_t expected;
    uint64_t unfinished; /* attempts of an assertion that were still open at the end */
    const char *skipped; /* from ew_rule_skip(), or NULL */
    uint64_t uncertain;  /* evaluations that neither passed nor failed */
} ew_tally;

ew_tally ew_rule_get_tally(const ew_rule *rule);

/* An instance in which a rule was broken, with the figures of its violation that was furthest past
 * the limit. Those that were waived or expected are left out. */
typedef struct ew_instance {
    const char *name;
    uint64_t violations;
    const char *unit;
    double measured, limit;
    ew_time time;
} ew_instance;

/* Worst first. The order holds until the next violation is reported. */
size_t ew_rule_instance_count(const ew_rule *rule);
const ew_instance *ew_rule_instance_at(ew_rule *rule, size_t index);

/* The violations kept, by time and then by rule. The order holds until the next is reported. */
size_t ew_violation_count(ew_sim *sim);
const ew_violation *ew_violation_at(ew_sim *sim, size_t index);

typedef struct ew_verdict {
    bool passed;
    uint64_t errors, warnings, notes; /* neither waived nor expected */
    uint64_t waived, expected;
    uint64_t evaluations; /* 0 if nothing at all was checked */
    bool stopped;         /* by ew_log_stop_after() */
    uint64_t uncertain;
} ew_verdict;

/* A run passes if its status is EW_OK and it has no errors or, when `strict`, warnings. */
ew_verdict ew_log_verdict(ew_sim *sim, bool strict);

EW_END_DECLS
#endif
