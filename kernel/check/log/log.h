/* What the files of the log share. */
#ifndef EDGEWISE_CHECK_LOG_H
#define EDGEWISE_CHECK_LOG_H

#include "kernel/check/log/score.h"

#include "kernel/core/index.h"

#include <edgewise/measure.h>
#include <edgewise/sim.h>

/* A growing array of pointers into the simulation's memory. */
typedef struct ew__list {
    void **items;
    size_t count, capacity;
} ew__list;

bool ew__list_insert(ew_sim *sim, ew__list *list, size_t index, void *item);
bool ew__list_append(ew_sim *sim, ew__list *list, void *item);

/* NULL past the end. */
void *ew__list_at(const ew__list *list, size_t index);

/* For a list, in the order of their ids, of items that begin with one. Gives the item or NULL,
 * and the index that it has or would have. */
void *ew__list_find(const ew__list *list, const char *id, size_t *index);

/* Items filed by a glob (globs.c). */
typedef struct ew__globs {
    ew__index stems; /* of lists */
    bool *has_length;
    size_t lengths;
} ew__globs;

typedef void ew__glob_visitor(void *item, void *data);

/* The length of what comes before a glob's first wildcard. A NULL glob stands for "*". */
size_t ew__glob_stem(const char *glob);

/* The glob is not copied. */
void ew__globs_add(ew_sim *sim, ew__globs *globs, const char *glob, void *item);

/* Visits each item whose glob may match the name, in no useful order. */
void ew__globs_visit(const ew__globs *globs, const char *name, ew__glob_visitor *visit, void *data);

typedef struct ew__log {
    ew_sim *sim;
    ew__list rules; /* ew_rule_at() puts them in order */
    bool rules_sorted;
    ew__index rule_index;
    ew__index unnamed_rules; /* of checks that were given no id, by their usual id and summary */
    ew__index numbered;      /* under "a", how many ids there are like "a.2" */
    ew__list measurements;   /* in the order of their ids */
    ew__list attachments, listeners;

    ew__globs overrides, excuses_by_rule, excuses_by_signal;
    size_t override_count, excuse_count;
    uint64_t excuse_searches;
    ew__list expectations;
    ew__list required, deferred; /* globs: of rules, and of cover points that need no hit yet */
    ew_time from;                /* nothing earlier is judged */

    /* When a check last found a violation, and the first such delta of that time. */
    ew_time found_at;
    uint64_t found_delta;

    ew__list violations; /* those kept, of every rule */
    bool sorted;
    uint64_t serial; /* how many have been stored */

    ew_locator *locator;
    void *locator_data;
    ew__instrument instrument;
    const struct ew__gaps *gaps;
    size_t keep;
    uint64_t errors, error_limit;
} ew__log;

struct ew_rule {
    ew_rule_info info;
    ew__log *log;
    ew_tally tally;
    bool nominal;
    bool is_demand;         /* see ew__demand_new() */
    bool partial;           /* some of its checks could not be made, as `tally.skipped` says */
    ew__score *score;       /* once it has measured or doubted */
    ew__familiars familiar; /* a rule may judge a pulse's place and its width */
    ew_locator *locator;    /* in place of the log's; or NULL */
    void *locator_data;
    ew__list kept[2]; /* in order of time: those that count, and the excused */

    ew__list instances;
    ew__index instance_index;
    bool instances_sorted;
};

/* The simulation's log, made on first use. NULL if there is no memory or no simulation. */
ew__log *ew__log_of(ew_sim *sim);

/* A copy of `text`, or an empty string for NULL and when memory runs out. */
const char *ew__log_text(ew_sim *sim, const char *text);

/* Whether a violation reported now could be kept, and so needs its message. */
bool ew__rule_has_room(const ew_rule *rule);

/* Gives a kept violation the words and figures of `later`, which measures from the same time on
 * the same signal. */
void ew__rule_amend(ew_rule *rule, const ew_violation *later);

/* The instrument, as it bears on this rule. */
ew__instrument ew__rule_instrument(const ew_rule *rule);

/* Whether the instrument is too coarse to tell a duration in [least, most] from one outside. If
 * so the rule is told why. */
bool ew__rule_too_coarse(ew_rule *rule, ew_time least, ew_time most);

void ew__count_in_instance(const ew_violation *violation);

/* The user's policy. */
void ew__apply_overrides(ew_rule *rule);
void ew__apply_excuses(ew__log *log, ew_violation *violation);

/* A rule for what the user demanded of the whole run. No waiver, expectation or late start of
 * judging can swallow its violations. */
ew_rule *ew__demand_new(ew_sim *sim, const ew_rule_info *info);

/* When the run has finished. */
void ew__judge_expectations(ew__log *log);
void ew__judge_requirements(ew__log *log);

static inline ew_time ew__add_times(ew_time a, ew_time b)
{
    return a > EW_NEVER - b ? EW_NEVER : a + b;
}

#endif
