/* What the user makes of violations: severities, waivers, expectations and limits. */
#include "kernel/check/log/log.h"

#include <edgewise/module.h>
#include <edgewise/process.h>
#include <inttypes.h>

typedef struct override {
    const char *rules;
    ew_severity severity;
    size_t number;
} override;

/* A waiver or an expectation. */
typedef struct excuse {
    ew_match match;
    size_t number;
    const char *reason; /* NULL for an expectation */
    uint64_t wanted, seen;
    uint64_t last_seen; /* the search that last counted it, as several signals may lead to it */
} excuse;

static const ew_rule_info unmet_rule = {
    .id = "expect.unmet",
    .summary = "Each expected violation occurs, as many times as was said",
};

static bool has_signal(const ew_violation *violation, const char *glob)
{
    for (size_t i = 0; i < EW_VIOLATION_SIGNALS && violation->signals[i]; i++)
        if (ew_glob_matches(glob, ew_signal_name(violation->signals[i])))
            return true;
    return false;
}

static bool has_coordinate(const ew_position *position, const ew_coordinate *wanted)
{
    for (size_t i = 0; i < EW_COORDINATES; i++) {
        const ew_coordinate *actual = &position->coordinates[i];

        if (actual->name && strcmp(actual->name, wanted->name) == 0)
            return actual->value == wanted->value;
    }
    return false;
}

static bool matches(const ew_match *match, const ew_violation *violation)
{
    if (violation->time < match->from || (match->to && violation->time > match->to))
        return false;
    if (match->rule && !ew_glob_matches(match->rule, violation->rule->info.id))
        return false;
    for (size_t i = 0; i < EW_COORDINATES; i++)
        if (match->coordinates[i].name &&
            !has_coordinate(&violation->position, &match->coordinates[i]))
            return false;
    return !match->signal || has_signal(violation, match->signal);
}

static ew_match copy_match(ew_sim *sim, const ew_match *match)
{
    ew_match copy = match ? *match : (ew_match){0};

    if (copy.to && copy.to < copy.from)
        ew_sim_fail(sim, EW_ERR_ARGUMENT, "the times from %s to %s end before they begin",
                    ew_time_format(copy.from).text, ew_time_format(copy.to).text);
    if (copy.rule)
        copy.rule = ew__log_text(sim, copy.rule);
    if (copy.signal)
        copy.signal = ew__log_text(sim, copy.signal);
    for (size_t i = 0; i < EW_COORDINATES; i++)
        if (copy.coordinates[i].name)
            copy.coordinates[i].name = ew__log_text(sim, copy.coordinates[i].name);
    return copy;
}

typedef struct override_search {
    const char *id;
    const override *last;
} override_search;

static void offer_override(void *item, void *data)
{
    const override *offered = item;
    override_search *search = data;

    if ((!search->last || offered->number > search->last->number) &&
        ew_glob_matches(offered->rules, search->id))
        search->last = offered;
}

void ew__apply_overrides(ew_rule *rule)
{
    override_search search = {.id = rule->info.id};

    ew__globs_visit(&rule->log->overrides, search.id, offer_override, &search);
    if (search.last)
        rule->info.severity = search.last->severity;
}

typedef struct excuse_search {
    ew_violation *violation;
    uint64_t number;
    const excuse *first_waiver;
} excuse_search;

static void offer_excuse(void *item, void *data)
{
    excuse *offered = item;
    excuse_search *search = data;

    if (offered->last_seen == search->number || !matches(&offered->match, search->violation))
        return;
    offered->last_seen = search->number;
    offered->seen++;
    if (!offered->reason)
        search->violation->expected = true;
    else if (!search->first_waiver || offered->number < search->first_waiver->number)
        search->first_waiver = offered;
}

void ew__apply_excuses(ew__log *log, ew_violation *violation)
{
    const char *id = violation->rule->info.id;
    excuse_search search = {violation, ++log->excuse_searches, NULL};

    violation->expected = false;
    violation->waiver = NULL;
    if (!log->excuse_count || violation->rule->is_demand)
        return;
    ew__globs_visit(&log->excuses_by_rule, id, offer_excuse, &search);
    for (size_t i = 0; i < EW_VIOLATION_SIGNALS && violation->signals[i]; i++)
        ew__globs_visit(&log->excuses_by_signal, ew_signal_name(violation->signals[i]),
                        offer_excuse, &search);
    if (search.first_waiver && !violation->expected)
        violation->waiver = search.first_waiver->reason;
}

/* It is filed under whichever of its globs is likely to match less. */
static excuse *add_excuse(ew__log *log, const ew_match *match)
{
    excuse *added = log ? ew_alloc(log->sim, sizeof *added) : NULL;

    if (!added)
        return NULL;
    added->match = copy_match(log->sim, match);
    added->number = log->excuse_count++;
    if (ew__glob_stem(added->match.signal) > ew__glob_stem(added->match.rule))
        ew__globs_add(log->sim, &log->excuses_by_signal, added->match.signal, added);
    else
        ew__globs_add(log->sim, &log->excuses_by_rule, added->match.rule, added);
    return added;
}

ew_status ew_log_set_severity(ew_sim *sim, const char *rules, ew_severity severity)
{
    ew__log *log = ew__log_of(sim);

    if (!log)
        return ew_sim_status(sim);
    if (!rules || (unsigned)severity > EW_NOTE)
        return ew_sim_fail(sim, EW_ERR_ARGUMENT, "an override needs a glob and a valid severity");

    override *added = ew_alloc(sim, sizeof *added);
    if (!added)
        return ew_sim_status(sim);
    *added = (override){ew__log_text(sim, rules), severity, log->override_count++};
    ew__globs_add(sim, &log->overrides, added->rules, added);

    size_t cursor = 0;
    for (ew_rule *rule; (rule = ew_rule_next_match(sim, rules, &cursor));)
        rule->info.severity = severity;
    return ew_sim_status(sim);
}

ew_status ew_log_waive(ew_sim *sim, const ew_match *match, const char *reason)
{
    excuse *added = add_excuse(ew__log_of(sim), match);

    if (added)
        added->reason = ew__log_text(sim, reason);
    return ew_sim_status(sim);
}

/* Such as "uart.* on RX, line 18, from 1 ms". */
static void describe_match(const ew_match *match, ew_error *text)
{
    ew_error_set(text, EW_OK, "%s", match->rule ? match->rule : "any rule");
    if (match->signal)
        ew_error_set(text, EW_OK, "%s on %s", text->message, match->signal);
    for (size_t i = 0; i < EW_COORDINATES; i++)
        if (match->coordinates[i].name)
            ew_error_set(text, EW_OK, "%s, %s %" PRId64, text->message, match->coordinates[i].name,
                         match->coordinates[i].value);
    if (match->from)
        ew_error_set(text, EW_OK, "%s, from %s", text->message, ew_time_format(match->from).text);
    if (match->to)
        ew_error_set(text, EW_OK, "%s, up to %s", text->message, ew_time_format(match->to).text);
}

static void report_unmet(ew_rule *rule, const excuse *expected)
{
    ew_violation violation = {.legal = "Each expected violation must occur as often as was said.",
                              .unit = "violations",
                              .measured = (double)expected->seen,
                              .limit = (double)(expected->wanted ? expected->wanted : 1)};
    ew_error match;

    describe_match(&expected->match, &match);
    ew_rule_fail(rule, &violation, "expected %s %.0f violation%s of %s, and saw %" PRIu64,
                 expected->wanted ? "exactly" : "at least", violation.limit,
                 expected->wanted > 1 ? "s" : "", match.message, expected->seen);
}

ew_rule *ew__demand_new(ew_sim *sim, const ew_rule_info *info)
{
    ew_rule *rule = ew_rule_new(sim, info);

    if (rule)
        rule->is_demand = true;
    return rule;
}

void ew__judge_expectations(ew__log *log)
{
    ew_rule *rule = log->expectations.count ? ew__demand_new(log->sim, &unmet_rule) : NULL;

    ew_rule_evaluated(rule, log->expectations.count);
    for (size_t i = 0; i < log->expectations.count; i++) {
        const excuse *expected = log->expectations.items[i];

        if (expected->wanted ? expected->seen != expected->wanted : !expected->seen)
            report_unmet(rule, expected);
    }
}

ew_status ew_log_expect(ew_sim *sim, const ew_match *match, uint64_t count)
{
    ew__log *log = ew__log_of(sim);
    excuse *added = add_excuse(log, match);

    if (added && ew__list_append(sim, &log->expectations, added))
        added->wanted = count;
    return ew_sim_status(sim);
}

static void forget_evaluations(ew_process *self, void *data)
{
    const ew__log *log = data;
    ew_time now = ew_now(log->sim);

    if (now + EW_FS < log->from) {
        ew_next_time(self, log->from - EW_FS - now);
        return;
    }
    for (size_t i = 0; i < log->rules.count; i++) {
        ew_rule *rule = log->rules.items[i];

        rule->tally.evaluations = 0;
        if (rule->score)
            *rule->score = (ew__score){0};
    }
}

ew_status ew_log_judge_from(ew_sim *sim, ew_time time)
{
    ew__log *log = ew__log_of(sim);

    if (log && time) {
        log->from = time;
        ew_method_new(ew_top(sim), "start of judging", forget_evaluations, log);
    }
    return ew_sim_status(sim);
}

ew_status ew_log_stop_after(ew_sim *sim, uint64_t errors)
{
    ew__log *log = ew__log_of(sim);

    if (log)
        log->error_limit = errors;
    return ew_sim_status(sim);
}

ew_status ew_log_keep(ew_sim *sim, size_t violations)
{
    ew__log *log = ew__log_of(sim);

    if (log)
        log->keep = violations;
    return ew_sim_status(sim);
}
