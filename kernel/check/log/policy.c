/* What the user makes of violations: severities, waivers, expectations and limits. */
#include "kernel/check/log/log.h"

#include <inttypes.h>

typedef struct override {
    const char *rules;
    ew_severity severity;
} override;

typedef struct waiver {
    ew_match match;
    const char *reason;
} waiver;

typedef struct expectation {
    ew_match match;
    uint64_t wanted, seen;
} expectation;

static const ew_rule_info unmet_rule = {
    .id = "expect.unmet",
    .summary = "Each expected violation occurs, as many times as was said",
};

/* Unlike fnmatch(), this takes brackets literally, as the names of bus bits have them. */
bool ew_glob_matches(const char *glob, const char *text)
{
    const char *star = NULL;
    const char *resume = NULL;

    while (*text) {
        if (*glob == '*') {
            star = ++glob;
            resume = text;
        } else if (*glob == '?' || *glob == *text) {
            glob++;
            text++;
        } else if (star) {
            glob = star;
            text = ++resume;
        } else {
            return false;
        }
    }
    return glob[strspn(glob, "*")] == '\0';
}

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

static void apply_override(ew_rule *rule, const override *change)
{
    if (ew_glob_matches(change->rules, rule->info.id))
        rule->info.severity = change->severity;
}

void ew__apply_overrides(ew_rule *rule)
{
    for (size_t i = 0; i < rule->log->overrides.count; i++)
        apply_override(rule, rule->log->overrides.items[i]);
}

void ew__apply_excuses(ew__log *log, ew_violation *violation)
{
    /* An unmet expectation or requirement must not be swallowed by a wide glob. */
    const char *id = violation->rule->info.id;
    bool excusable = strcmp(id, unmet_rule.id) != 0 && strcmp(id, "require.unmet") != 0;

    violation->expected = false;
    violation->waiver = NULL;
    for (size_t i = 0; excusable && i < log->expectations.count; i++) {
        expectation *expected = log->expectations.items[i];

        if (matches(&expected->match, violation)) {
            expected->seen++;
            violation->expected = true;
        }
    }
    for (size_t i = 0; excusable && !violation->expected && i < log->waivers.count; i++) {
        const waiver *waived = log->waivers.items[i];

        if (!violation->waiver && matches(&waived->match, violation))
            violation->waiver = waived->reason;
    }
}

ew_status ew_log_set_severity(ew_sim *sim, const char *rules, ew_severity severity)
{
    ew__log *log = ew__log_of(sim);

    if (!log)
        return ew_sim_status(sim);
    if (!rules || (unsigned)severity > EW_NOTE)
        return ew_sim_fail(sim, EW_ERR_ARGUMENT, "an override needs a glob and a valid severity");

    override *added = ew_alloc(sim, sizeof *added);
    if (!ew__list_append(sim, &log->overrides, added))
        return ew_sim_status(sim);
    *added = (override){ew__log_text(sim, rules), severity};
    for (size_t i = 0; i < log->rules.count; i++)
        apply_override(log->rules.items[i], added);
    return ew_sim_status(sim);
}

ew_status ew_log_waive(ew_sim *sim, const ew_match *match, const char *reason)
{
    ew__log *log = ew__log_of(sim);
    waiver *added = log ? ew_alloc(sim, sizeof *added) : NULL;

    if (added && ew__list_append(sim, &log->waivers, added))
        *added = (waiver){copy_match(sim, match), ew__log_text(sim, reason)};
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

static void report_unmet(ew_rule *rule, const expectation *expected)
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

static void judge_expectations(void *data)
{
    ew__log *log = data;
    ew_rule *rule = ew_rule_new(log->sim, &unmet_rule);

    ew_rule_evaluated(rule, log->expectations.count);
    for (size_t i = 0; i < log->expectations.count; i++) {
        const expectation *expected = log->expectations.items[i];

        if (expected->wanted ? expected->seen != expected->wanted : !expected->seen)
            report_unmet(rule, expected);
    }
}

/* Other finish callbacks may still report violations, so go to the back of their queue. */
static void judge_expectations_last(void *data)
{
    const ew__log *log = data;

    ew_on_finish(log->sim, judge_expectations, data);
}

ew_status ew_log_expect(ew_sim *sim, const ew_match *match, uint64_t count)
{
    ew__log *log = ew__log_of(sim);
    expectation *added = log ? ew_alloc(sim, sizeof *added) : NULL;

    if (added && ew__list_append(sim, &log->expectations, added)) {
        *added = (expectation){copy_match(sim, match), count, 0};
        if (log->expectations.count == 1)
            ew_on_finish(sim, judge_expectations_last, log);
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
