/* Faults of a sync signal as a whole. Each is named once, with what would help. */
#include "models/tv/rules/monitor.h"

#include <stdio.h>

/* More pulses than any field sync has. */
enum { TELLING_RUN = 32, FEWEST_LINES = 3 };

/* Of any mode that `vga` knows. */
static const ew_time shortest_vga_line = 4 * EW_US;

/* NTSC's and PAL's lines differ by one part in 143. */
enum { SAME_PERIOD_PARTS = 700 };

void ew__tv_give_up(tv_monitor *monitor, const char *reason)
{
    monitor->numbering.state = TV_GIVEN_UP;
    for (int rule = 0; rule < TV_RULE_COUNT; rule++) {
        if (ew_rule_get_tally(monitor->rules[rule]).violations == 0)
            ew_rule_skip(monitor->rules[rule], "%s", reason);
    }
    ew_rule_skip(monitor->polarity, "%s", reason);
    for (size_t i = 0; i < EW_COUNT(monitor->separate); i++)
        ew_rule_skip(monitor->separate[i].rule, "%s", reason);
}

static void report_inverted(tv_monitor *monitor, const tv_pulse *pulse)
{
    tv_finding finding = ew__tv_finding(monitor, TV_SYNC_WIDTH, pulse, pulse->fall,
                                        "CSYNC is low for %s of each line, so it looks inverted",
                                        ew_time_format(pulse->width).text);
    finding.violation.effect = "If the signal is active high, invert it: --map 'CSYNC=!NAME'.";
    finding.violation.unit = "s";
    finding.violation.measured = ew_time_seconds(pulse->width);
    finding.violation.limit = ew_time_seconds(monitor->tv->sync.most);
    finding.violation.gap = (ew_span){pulse->fall, pulse->fall + pulse->width};
    ew__tv_say(&finding.legal, "CSYNC is active low, for %s in a line.",
               ew_time_format(monitor->tv->sync.nominal).text);
    ew__tv_report_failure(monitor, &finding);
    ew__tv_give_up(monitor, "CSYNC looks inverted");
}

static void report_foreign(tv_monitor *monitor, const tv_pulse *pulse, ew_time period)
{
    bool is_vga = period > shortest_vga_line && period < monitor->line;
    const char *reason = is_vga ? "the signal looks like VGA" : "the signal is not television";
    tv_finding finding =
        ew__tv_finding(monitor, TV_LINE_PERIOD, pulse, pulse->fall, "lines last %s, so %s",
                       ew_time_format(period).text, reason);

    finding.violation.effect = is_vga ? "If it is meant to be, use --rules vga."
                                      : "`edgewise info` says which rule sets fit a capture.";
    finding.violation.unit = "s";
    finding.violation.measured = ew_time_seconds(period);
    finding.violation.limit =
        ew_time_seconds(period < monitor->line ? monitor->period.least : monitor->period.most);
    ew__tv_say(&finding.legal, "A line of %s lasts %s.", monitor->title,
               ew_time_format(monitor->line).text);
    ew__tv_report_failure(monitor, &finding);
    ew__tv_give_up(monitor, reason);
}

/* From the pulse before the one that many before the latest. */
static ew_time period_back(tv_monitor *monitor, uint64_t back)
{
    uint64_t index = monitor->queued - 1 - back;

    return tv_queued(monitor, index)->fall - tv_queued(monitor, index - 1)->fall;
}

/* A short capture needs no long run, if that is most of it. */
static bool is_enough(const tv_monitor *monitor, unsigned run, bool end)
{
    return run >= TELLING_RUN ||
           (end && run >= FEWEST_LINES && 2 * (uint64_t)run > monitor->queued);
}

void ew__tv_recognise(tv_monitor *monitor, bool end)
{
    if (monitor->queued < FEWEST_LINES)
        return;

    const tv_pulse *pulse = tv_queued(monitor, monitor->queued - 1);
    ew_time period = period_back(monitor, 0);

    if (!end) {
        bool mostly_low = pulse->width > monitor->line / 4 * 3 && pulse->width < monitor->line;
        bool steady =
            tv_distance(period, period_back(monitor, 1)) <= period / 32 + monitor->sample_period;

        monitor->inverted_run = monitor->composite && mostly_low ? monitor->inverted_run + 1 : 0;
        monitor->foreign_run =
            steady && !tv_is_about(period, monitor->line) ? monitor->foreign_run + 1 : 0;
    }

    bool may_be_field_sync = monitor->composite && tv_is_about(period, monitor->half);
    if (is_enough(monitor, monitor->foreign_run, end && !may_be_field_sync))
        report_foreign(monitor, pulse, period);
    else if (is_enough(monitor, monitor->inverted_run, end))
        report_inverted(monitor, pulse);
}

/* The mean period of the lines that wait, or 0 if they are too few. */
static ew_time mean_period(tv_monitor *monitor)
{
    ew_time sum = 0;
    unsigned lines = 0;

    for (uint64_t index = monitor->judged + 1; index < monitor->queued; index++) {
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
        ew__tv_say(&finding.legal, "A line of %s lasts %s.", tv->title,
                   ew_time_format(monitor->line).text);
        ew__tv_report_failure(monitor, &finding);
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
        ew__tv_say(&finding.legal, "A frame of %s has %u.", tv->title, tv->lines);
        ew__tv_report_failure(monitor, &finding);
    }
    snprintf(hint, sizeof hint, "the signal looks like %s", other->title);
    ew__tv_give_up(monitor, hint);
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
    ew__tv_say(&finding.legal, "%s has %s every %u.5 lines.", monitor->tv->title,
               monitor->composite ? "equalising and broad pulses" : "a fall of VSYNC",
               monitor->tv->lines / 2);
    ew__tv_report_failure(monitor, &finding);
}
