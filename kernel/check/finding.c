/* Turning a failed evaluation into a violation, and the phrases that messages share. */
#include "kernel/check/table/derive.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

/* A chip's monitor has a callback, and its user cannot change the check. */
static const char *advice_of(const ew__watch *watch)
{
    if (!watch->stopped || (watch->callback && watch->rule->info.origin != EW_USER))
        return "";
    return " If this stop is legal, waive it, or give the check `may-stop: yes` or a `when`.";
}

/* The violation may have named its culprit. */
static void name_signals(const ew__watch *watch, ew_violation *violation)
{
    const ew_signal *culprit = violation->signals[0];
    size_t count = culprit != NULL;

    for (size_t i = 0; i < watch->input_count && count < EW_VIOLATION_SIGNALS; i++)
        if (watch->inputs[i].signal != culprit)
            violation->signals[count++] = watch->inputs[i].signal;
    ew__show_sources(violation->signals);
}

bool ew__fails_from(ew__watch *watch, const ew__stamp *stamp)
{
    if (!stamp->unordered)
        return ew__fails(watch);
    ew__doubts_order(watch);
    return false;
}

static void note_look(const ew__watch *watch)
{
    ew__log *log = watch->rule->log;
    ew_time now = ew_now(watch->sim);

    if (watch->started && (log->found_at != now || !log->found_delta)) {
        log->found_at = now;
        log->found_delta = ew_delta(watch->sim);
    }
}

bool ew__fails(ew__watch *watch)
{
    if (watch->now.unordered && !watch->amending) {
        ew__doubts_order(watch);
        return false;
    }
    if (watch->mode != EW__LIVE) {
        watch->forecast.violation = true;
        watch->undecided += watch->mode == EW__CLOSING;
        return false;
    }
    if (watch->amending)
        return true;
    note_look(watch);
    watch->state.evaluations++;
    if (watch->callback || watch->overdue || ew__rule_has_room(watch->rule))
        return true;

    /* It will only be counted, so nobody needs the words. */
    ew_violation violation = {0};
    name_signals(watch, &violation);
    ew_rule_fail(watch->rule, &violation, "%s", "");
    return false;
}

void ew__report(ew__watch *watch, const ew_violation *violation, const char *format, ...)
{
    ew_finding finding;
    va_list arguments;

    finding.violation = violation ? *violation : (ew_violation){0};
    if (!finding.violation.time)
        finding.violation.time = watch->now.time;
    finding.violation.rule = watch->rule;
    finding.violation.severity = watch->rule->info.severity;
    finding.dismissed = false;
    finding.overdue = watch->overdue;
    finding.stopped = watch->stopped;
    name_signals(watch, &finding.violation);
    va_start(arguments, format);
    (void)vsnprintf(finding.what, sizeof finding.what, format, arguments);
    va_end(arguments);
    if (watch->amending) {
        /* A callback has had its say on this one, and may have reworded it. */
        finding.violation.what = watch->callback ? NULL : finding.what;
        ew__rule_amend(watch->rule, &finding.violation);
        return;
    }
    (void)snprintf(finding.effect, sizeof finding.effect, "%s", watch->effect);
    (void)snprintf(finding.legal, sizeof finding.legal, "%s%s", watch->legal, advice_of(watch));

    if (watch->callback)
        watch->callback(watch->data, &finding);
    ew__settle_value(watch, !finding.dismissed);
    if (finding.dismissed)
        return;
    finding.violation.effect = finding.effect[0] ? finding.effect : NULL;
    finding.violation.legal = finding.legal[0] ? finding.legal : NULL;
    ew_rule_fail(watch->rule, &finding.violation, "%s", finding.what);
}

ew_violation ew__timed(const ew__watch *watch, ew_time start, ew_time limit)
{
    return (ew_violation){.unit = "s",
                          .measured = ew_time_seconds(watch->now.time - start),
                          .limit = ew_time_seconds(limit),
                          .gap = {start, watch->now.time}};
}

ew_time_text ew__against(ew_time duration, ew_time limit)
{
    ew_time_text text = ew_time_format(duration);

    return strcmp(text.text, ew_time_format(limit).text) ? text : ew_time_format_exact(duration);
}

ew__phrase ew__figure_text(double value, const char *unit)
{
    static const char *const prefixes[] = {"", "k", "M", "G"};
    char digits[32];
    size_t prefix = 0;
    ew__phrase phrase;

    for (; strcmp(unit, "Hz") == 0 && value >= 1000 && prefix + 1 < EW_COUNT(prefixes); prefix++)
        value /= 1000;
    (void)snprintf(digits, sizeof digits, "%.*g", prefix ? 9 : 7, value);

    /* Whatever follows the leading digits, but for an exponent, is the locale's decimal point. */
    int whole = (int)strspn(digits, "-0123456789einaf+");
    const char *fraction = digits + whole + strcspn(digits + whole, "0123456789");
    (void)snprintf(phrase.text, sizeof phrase.text, "%.*s%s%s%s%s%.16s", whole, digits,
                   *fraction ? "." : "", fraction, *unit && strcmp(unit, "°") ? " " : "",
                   prefixes[prefix], unit);
    return phrase;
}

/* Either end may be NULL. */
static ew__phrase limits_text(const char *least, const char *most)
{
    ew__phrase phrase;

    if (least && most && strcmp(least, most) == 0)
        (void)snprintf(phrase.text, sizeof phrase.text, "exactly %.56s", least);
    else if (least && most)
        (void)snprintf(phrase.text, sizeof phrase.text, "%.56s to %.56s", least, most);
    else if (most)
        (void)snprintf(phrase.text, sizeof phrase.text, "at most %.56s", most);
    else
        (void)snprintf(phrase.text, sizeof phrase.text, "at least %.56s", least ? least : "0");
    return phrase;
}

ew__phrase ew__times_text(ew_time least, ew_time most)
{
    return limits_text(least ? ew__against(least, most).text : NULL,
                       most != EW_NEVER ? ew__against(most, least).text : NULL);
}

ew__phrase ew__range_text(ew_range range, const char *unit)
{
    return limits_text(isfinite(range.least) ? ew__figure_text(range.least, unit).text : NULL,
                       isfinite(range.most) ? ew__figure_text(range.most, unit).text : NULL);
}

ew__phrase ew__counts_text(ew_counts counts)
{
    char least[24];
    char most[24];

    (void)snprintf(least, sizeof least, "%" PRIu64, counts.least);
    (void)snprintf(most, sizeof most, "%" PRIu64, counts.most);
    return limits_text(least, counts.most != UINT64_MAX ? most : NULL);
}
