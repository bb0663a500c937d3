/* Words the violations of the television rules, and keeps one fault from becoming a flood. */
#include "models/tv/position.h"
#include "models/tv/rules/monitor.h"

#include <stdio.h>

enum { CALM_LINES = 4, REPORTS_IN_A_DISTURBANCE = 2, MOST_WITHHELD = 20 };

static ew_signal *culprit_of(const tv_monitor *monitor, tv_rule rule)
{
    if (rule == TV_BLANKING_WIDTH || rule == TV_FRONT_PORCH)
        return monitor->pins[TV_CBLK];
    if (rule == TV_BURST_POSITION || rule == TV_BURST_LINES)
        return monitor->pins[TV_BF];
    return monitor->sync;
}

/* Freehand, lines are counted from each field sync, which has the standard's first broad line. */
static ew_position place_in_field(const tv_monitor *monitor, ew_time time)
{
    const tv_field *field = &monitor->habit.present;
    ew_time line = ew__tv_usual_line(monitor);

    if (monitor->habit.fields_judged == 0 || time < field->start || field->phase == EW_NEVER)
        return (ew_position){0};

    /* The slack keeps a line sync that comes a little early in its own line. */
    ew_time slack = line / 32, since = time - field->start + (field->phase + slack) % line;
    int64_t first = monitor->tv == ew_tv_pal() ? 1 : 4;
    return (ew_position){
        .coordinates = {{"field", (int64_t)monitor->habit.fields_judged},
                        {"line", first + (int64_t)(since / line)}},
        .offset = since % line > 2 * slack ? since % line - slack : 0,
    };
}

tv_finding ew__tv_finding(tv_monitor *monitor, tv_rule rule, const tv_pulse *near, ew_time time,
                          const char *format, ...)
{
    tv_finding finding = {.rule = rule, .near = *near, .violation = {.time = time}};
    ew_signal **signals = finding.violation.signals;
    va_list arguments;

    finding.violation.position = place_in_field(monitor, time);
    signals[0] = culprit_of(monitor, rule);
    if (signals[0] != monitor->sync)
        signals[1] = monitor->sync;
    else if (!monitor->composite)
        signals[1] = monitor->pins[TV_VSYNC];
    va_start(arguments, format);
    vsnprintf(finding.what, sizeof finding.what, format, arguments);
    va_end(arguments);
    return finding;
}

/* A board counts lines from its own HD. Elsewhere they are ours, and begin at 0H. */
static ew_position position_of(tv_monitor *monitor, const tv_finding *finding)
{
    const tv_pulse *near = &finding->near;
    ew_time time = finding->violation.time;
    ew_position position = ew_log_locate(monitor->sim, time);

    if (position.coordinates[0].name)
        return position;
    if (near->number == TV_UNNUMBERED || time < near->fall)
        return finding->violation.position;

    ew_time offset = time - near->fall + (near->number % 2 ? monitor->half : 0);
    uint64_t line = (uint64_t)near->number / 2 + offset / monitor->line;
    return ew__tv_position(monitor->tv, line, offset % monitor->line);
}

void ew__tv_report(tv_monitor *monitor, const tv_finding *finding)
{
    ew_violation violation = finding->violation;

    violation.legal = finding->legal.text[0] ? finding->legal.text : NULL;
    violation.position = position_of(monitor, finding);
    ew_rule_fail(monitor->rules[finding->rule], &violation, "%s", finding->what);
}

void ew__tv_report_failure(tv_monitor *monitor, const tv_finding *finding)
{
    ew_rule_evaluated(monitor->rules[finding->rule], 1);
    ew__tv_report(monitor, finding);
}

void ew__tv_disturb(tv_monitor *monitor, ew_time from, ew_time to)
{
    tv_findings *findings = &monitor->findings;

    if (from > findings->disturbed_until) {
        findings->disturbed_from = from;
        findings->reports = 0;
        findings->sequence_reported = false;
    }
    findings->disturbed_until = to + CALM_LINES * monitor->line;
    findings->suspect_until = findings->disturbed_until;
}

void ew__tv_report_in_disturbance(tv_monitor *monitor, const tv_finding *finding)
{
    tv_findings *findings = &monitor->findings;

    if (finding->violation.time >= findings->disturbed_from &&
        finding->violation.time <= findings->disturbed_until) {
        if (finding->rule == TV_FIELD_SEQUENCE && findings->sequence_reported)
            return;
        if (findings->reports == REPORTS_IN_A_DISTURBANCE) {
            ew_rule_skip(monitor->rules[finding->rule],
                         "it was not judged within another fault, near %s",
                         ew_time_format(finding->violation.time).text);
            return;
        }
        findings->reports++;
        findings->sequence_reported |= finding->rule == TV_FIELD_SEQUENCE;
    }
    ew__tv_report(monitor, finding);
}

static void report_first(tv_monitor *monitor, tv_streak *streak)
{
    if (streak->withheld)
        ew__tv_report_in_disturbance(monitor, &streak->first);
    streak->withheld = false;
}

/* A signal with a habit of its own has failed already, and its other faults come in every field. */
static bool is_told_once(const tv_monitor *monitor)
{
    return monitor->numbering.state == TV_FREEHAND && !monitor->progressive;
}

void ew__tv_fail(tv_monitor *monitor, const tv_finding *finding)
{
    tv_findings *findings = &monitor->findings;
    tv_streak *streak = &findings->streaks[finding->rule];

    streak->latest = finding->violation.time;
    if (streak->length++ > 0) {
        streak->last = *finding;
    } else {
        streak->first = *finding;
        streak->withheld = true;
        if (finding->violation.signals[0] == monitor->sync &&
            finding->violation.gap.end > findings->suspect_until)
            findings->suspect_until = finding->violation.gap.end;
    }
    if (!is_told_once(monitor) &&
        (finding->rule != TV_BURST_LINES || streak->length > MOST_WITHHELD))
        report_first(monitor, streak);
}

void ew__tv_excuse_bursts(tv_monitor *monitor)
{
    tv_streak *streak = &monitor->findings.streaks[TV_BURST_LINES];

    if (streak->withheld)
        streak->length = 0;
    streak->withheld = false;
}

void ew__tv_end_streak(tv_monitor *monitor, tv_rule rule)
{
    tv_streak *streak = &monitor->findings.streaks[rule];
    tv_finding *last = &streak->last;

    if (streak->withheld && is_told_once(monitor)) {
        tv_finding *first = &streak->first;
        size_t used = strlen(first->what);

        if (streak->length > 1)
            snprintf(first->what + used, sizeof first->what - used,
                     ", the first of %llu such faults", (unsigned long long)streak->length);
        ew__tv_report(monitor, first);
        streak->withheld = false;
        streak->length = 0;
    }
    report_first(monitor, streak);
    if (streak->length == 2) {
        ew__tv_report_in_disturbance(monitor, last);
    } else if (streak->length > 2) {
        size_t used = strlen(last->what);

        snprintf(last->what + used, sizeof last->what - used,
                 ", the last of %llu such faults %ssince %s", (unsigned long long)streak->length,
                 monitor->numbering.state == TV_FREEHAND ? "" : "in a row ",
                 ew_time_format(streak->first.violation.time).text);
        ew__tv_report(monitor, last);
    }
    streak->length = 0;
}

static void fail_duration(tv_monitor *monitor, const tv_duration *duration)
{
    const ew_tv_limit *limit = duration->limit;
    const tv_pulse *near = duration->near;
    ew_time length = duration->to - duration->from;
    bool too_short = length < limit->least;
    char line[32] = "";

    if (near->number != TV_UNNUMBERED)
        snprintf(line, sizeof line, " in line %u", tv_line_of(monitor, near->number));

    tv_finding finding = ew__tv_finding(monitor, duration->rule, near, near->fall, "%s %s%s",
                                        duration->subject, ew_time_format(length).text, line);
    ew_violation *violation = &finding.violation;
    ew__tv_say(&finding.legal, "%s allows %s to %s.", monitor->title,
               ew_time_format(limit->least).text, ew_time_format(limit->most).text);
    violation->effect = duration->hint;
    violation->unit = "s";
    violation->measured = ew_time_seconds(length);
    violation->limit = ew_time_seconds(too_short ? limit->least : limit->most);
    violation->gap = (ew_span){duration->from, duration->to};
    violation->window = too_short ? (ew_span){duration->from, duration->from + limit->least}
                                  : (ew_span){duration->from + limit->most, duration->to};
    ew__tv_fail(monitor, &finding);
}

bool ew__tv_allows(tv_monitor *monitor, const tv_duration *duration)
{
    ew_time length = duration->to - duration->from;

    if (duration->measured)
        ew_measure(monitor->measurements[duration->rule], ew_time_seconds(length));
    if (ew_rule_judge_time(monitor->rules[duration->rule], (ew_span){duration->from, duration->to},
                           duration->limit->least, duration->limit->most) != EW_ILLEGAL)
        return true;
    fail_duration(monitor, duration);
    return false;
}
