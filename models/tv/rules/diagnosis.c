/* Faults of a sync signal as a whole. Each is named once, with what would help. */
#include "models/tv/rules/monitor.h"

#include <stdio.h>

enum { INVERTED_LINES = 24, FEWEST_LINES = 3 };

/* NTSC's and PAL's lines differ by one part in 143. */
enum { SAME_PERIOD_PARTS = 700 };

void ew__tv_give_up(tv_monitor *monitor, const char *reason)
{
    monitor->numbering.state = TV_GIVEN_UP;
    for (int rule = 0; rule < TV_RULE_COUNT; rule++) {
        if (ew_rule_get_tally(monitor->rules[rule]).violations == 0)
            ew_rule_skip(monitor->rules[rule], "%s", reason);
    }
}

static void report_failure(tv_monitor *monitor, const tv_finding *finding)
{
    ew_rule_evaluated(monitor->rules[finding->rule], 1);
    ew__tv_report(monitor, finding);
}

bool ew__tv_is_inverted(tv_monitor *monitor, bool end)
{
    const tv_pulse *pulse = tv_queued(monitor, monitor->counted - 1);
    unsigned *run = &monitor->numbering.inverted_run;
    bool mostly_low = pulse->width > monitor->line / 4 * 3 && pulse->width < monitor->line;

    if (!monitor->composite)
        return false;
    if (!end)
        *run = mostly_low ? *run + 1 : 0;
    if (*run < INVERTED_LINES &&
        !(end && *run >= FEWEST_LINES && 2 * (uint64_t)*run > monitor->counted))
        return false;

    tv_finding finding = ew__tv_finding(monitor, TV_SYNC_WIDTH, pulse, pulse->fall,
                                        "CSYNC is low for %s of each line, so it looks inverted",
                                        ew_time_format(pulse->width).text);
    finding.violation.effect = "If the signal is active high, invert it: --map 'CSYNC=!NAME'.";
    finding.violation.unit = "s";
    finding.violation.measured = ew_time_seconds(pulse->width);
    finding.violation.limit = ew_time_seconds(monitor->tv->sync.most);
    finding.violation.gap = (ew_span){pulse->fall, pulse->fall + pulse->width};
    snprintf(finding.legal, sizeof finding.legal, "CSYNC is active low, for %s in a line.",
             ew_time_format(monitor->tv->sync.nominal).text);
    report_failure(monitor, &finding);
    ew__tv_give_up(monitor, "CSYNC looks inverted");
    return true;
}

/* The mean period of the lines that wait, or 0 if they are too few. */
static ew_time mean_period(tv_monitor *monitor)
{
    ew_time sum = 0;
    unsigned lines = 0;

    for (uint64_t index = monitor->judged + 1; index < monitor->counted; index++) {
        ew_time period = tv_queued(monitor, index)->fall - tv_queued(monitor, index - 1)->fall;

        if (tv_distance(period, monitor->line) < monitor->line / 32 + monitor->sample_period) {
            sum += period;
            lines++;
        }
    }
    bool is_sharp = monitor->sample_period < lines * (monitor->line / SAME_PERIOD_PARTS);
    return lines >= FEWEST_LINES && is_sharp ? sum / lines : 0;
}

bool ew__tv_has_other_period(tv_monitor *monitor)
{
    ew_time other = ew_cycles(tv_other_standard(monitor)->line_rate, 1);

    return tv_distance(mean_period(monitor), other) < other / SAME_PERIOD_PARTS;
}

/* `field_halves` is 0 if no whole field has been seen. */
void ew__tv_report_other_standard(tv_monitor *monitor, int64_t field_halves)
{
    const ew_tv *tv = monitor->tv, *other = tv_other_standard(monitor);
    const tv_pulse *pulse = tv_queued(monitor, monitor->judged);
    ew_time period = mean_period(monitor);
    char hint[TV_TEXT_SIZE];

    snprintf(hint, sizeof hint, "If the signal is meant to be %s, use --rules %s.", other->title,
             other->name);
    if (period &&
        (period < monitor->period.least || period > monitor->period.most || !field_halves)) {
        tv_finding finding = ew__tv_finding(monitor, TV_LINE_PERIOD, pulse, pulse->fall,
                                            "lines last %s, so the signal looks like %s",
                                            ew_time_format(period).text, other->title);
        ew_time limit = period > monitor->line ? monitor->period.most : monitor->period.least;

        finding.violation.effect = hint;
        finding.violation.unit = "s";
        finding.violation.measured = ew_time_seconds(period);
        finding.violation.limit = ew_time_seconds(limit);
        snprintf(finding.legal, sizeof finding.legal, "A line of %s lasts %s.", tv->title,
                 ew_time_format(monitor->line).text);
        report_failure(monitor, &finding);
    }
    if (field_halves) {
        tv_finding finding =
            ew__tv_finding(monitor, TV_LINES_PER_FRAME, pulse, pulse->fall,
                           "two fields make %lld lines, so the signal looks like %s",
                           (long long)field_halves, other->title);

        finding.violation.effect = hint;
        finding.violation.unit = "lines";
        finding.violation.measured = (double)field_halves;
        finding.violation.limit = tv->lines;
        snprintf(finding.legal, sizeof finding.legal, "A frame of %s has %u.", tv->title,
                 tv->lines);
        report_failure(monitor, &finding);
    }
    snprintf(hint, sizeof hint, "the signal looks like %s", other->title);
    ew__tv_give_up(monitor, hint);
}

void ew__tv_report_progressive(tv_monitor *monitor, int64_t field_halves)
{
    static const tv_rule needing_interlace[] = {TV_EQUALISING_WIDTH, TV_SERRATION_WIDTH,
                                                TV_LINES_PER_FRAME, TV_BURST_LINES};
    tv_pulse pulse = *tv_queued(monitor, monitor->grid.latest_sync.index);

    if (monitor->numbering.progressive)
        return;
    monitor->numbering.progressive = true;
    pulse.number = TV_UNNUMBERED;

    tv_finding finding =
        ew__tv_finding(monitor, TV_FIELD_SEQUENCE, &pulse, pulse.fall,
                       "the signal is progressive (%s), with %lld whole lines in a field",
                       monitor->tv == ew_tv_pal() ? "288p" : "240p", (long long)field_halves / 2);
    finding.violation.effect = "Its lines are still judged, but not its fields. If that is what "
                               "you meant, waive this rule.";
    snprintf(finding.legal, sizeof finding.legal, "%s is interlaced, with %u.5 lines in a field.",
             monitor->tv->title, monitor->tv->lines / 2);
    report_failure(monitor, &finding);
    for (size_t i = 0; i < EW_COUNT(needing_interlace); i++)
        ew_rule_skip(monitor->rules[needing_interlace[i]], "the signal is progressive");
}

void ew__tv_report_no_field_sync(tv_monitor *monitor, bool misshapen)
{
    uint64_t index = misshapen ? monitor->grid.latest_sync.index : monitor->counted - 1;
    const tv_pulse *pulse = tv_queued(monitor, index);

    if (monitor->numbering.silence_reported || (!monitor->composite && !monitor->pins[TV_VSYNC]))
        return;
    monitor->numbering.silence_reported = true;

    tv_finding finding =
        ew__tv_finding(monitor, TV_FIELD_SEQUENCE, pulse, pulse->fall, "%s",
                       misshapen ? "the only field sync is too unlike the standard's to count from"
                                 : "more than a field went by with no field sync");
    finding.violation.effect = "Lines have no numbers without one.";
    snprintf(finding.legal, sizeof finding.legal, "%s has %s every %u.5 lines.", monitor->tv->title,
             monitor->composite ? "equalising and broad pulses" : "a fall of VSYNC",
             monitor->tv->lines / 2);
    report_failure(monitor, &finding);
}
