/* Holds each sync pulse, and each line, to the standard. */
#include "models/tv/rules/monitor.h"

#include <math.h>
#include <stdio.h>

/* A pulse within this share of a nominal width was meant as that kind of pulse. */
enum { LIKENESS_PER_CENT = 15 };

static const char *const shape_names[] = {
    [TV_NOTHING] = "no pulse",
    [TV_LINE_SYNC] = "line sync",
    [TV_EQUALISING] = "an equalising pulse",
    [TV_BROAD] = "a broad pulse",
    [TV_VSYNC_IN_FIRST_HALF] = "a fall of VSYNC in its first half",
    [TV_VSYNC_IN_SECOND_HALF] = "a fall of VSYNC in its second half",
};

static const char *place_in_line(int64_t number)
{
    return number % 2 ? "the middle" : "the start";
}

static void report_sequence(tv_monitor *monitor, tv_finding *finding, int64_t number)
{
    if (number != TV_UNNUMBERED) {
        tv_shape due = tv_expected(monitor, number);
        unsigned line = tv_line_of(monitor, number);

        if (monitor->composite) {
            ew__tv_say(&finding->legal, "%s has %s at %s of line %u.", monitor->tv->title,
                       shape_names[due], place_in_line(number), line);
        } else {
            ew__tv_say(&finding->legal, "In %s, line %u has %s.", monitor->tv->title, line,
                       tv_is_field_sync(due) ? shape_names[due]
                                             : "one fall of HSYNC and none of VSYNC");
        }
    }
    monitor->numbering.excused = true;
    ew__tv_report_in_disturbance(monitor, finding);
}

static void report_stray(tv_monitor *monitor, const tv_pulse *pulse)
{
    const tv_lines *lines = &monitor->lines;
    const tv_pulse *near = lines->has_previous ? &lines->previous : pulse;
    char line[32] = "";

    if (near->number != TV_UNNUMBERED) {
        int64_t halves = (int64_t)((pulse->fall - near->fall) / monitor->half);

        snprintf(line, sizeof line, " in line %u", tv_line_of(monitor, near->number + halves));
    }

    tv_finding finding =
        ew__tv_finding(monitor, TV_FIELD_SEQUENCE, near, pulse->fall, "a stray pulse of %s came%s",
                       ew_time_format(pulse->width).text, line);
    finding.violation.gap = (ew_span){pulse->fall, pulse->fall + pulse->width};
    ew__tv_say(&finding.legal,
               "Sync falls only at the start of a line, and in its middle around field sync.");
    ew__tv_disturb(monitor, pulse->fall, finding.violation.gap.end);
    ew__tv_report_in_disturbance(monitor, &finding);
}

static void end_run_of_lines(tv_lines *lines)
{
    if (lines->run_lines > lines->best_lines) {
        lines->best_lines = lines->run_lines;
        lines->best_time = lines->run_time;
    }
    lines->run_lines = lines->run_time = 0;
}

/* Pulses that were due before this one never came. */
static void report_gap(tv_monitor *monitor, const tv_pulse *pulse, int64_t due)
{
    const tv_pulse *previous = &monitor->lines.previous;
    ew_time time = previous->fall + (ew_time)(due - previous->number) * monitor->half;
    ew_span gap = {previous->fall, pulse->fall};
    unsigned line = tv_line_of(monitor, due);
    bool just_one = ew__tv_next_due(monitor, due) >= pulse->number;
    tv_shape missing = monitor->composite ? tv_expected(monitor, due) : TV_LINE_SYNC;

    /* Rounding must not put the time back in the line before. */
    time += (ew_time)(due - previous->number);
    ew__tv_disturb(monitor, time, pulse->fall);
    if (missing == TV_LINE_SYNC) {
        tv_finding finding = ew__tv_finding(monitor, TV_LINE_PERIOD, previous, time,
                                            "no line began for %s, when line %u was due",
                                            ew_time_format(gap.end - gap.start).text, line);

        finding.violation.unit = "s";
        finding.violation.measured = ew_time_seconds(gap.end - gap.start);
        finding.violation.limit = ew_time_seconds(monitor->period.most);
        finding.violation.gap = gap;
        ew__tv_say(&finding.legal, "A line of %s lasts %s.", monitor->tv->title,
                   ew_time_format(monitor->line).text);
        ew_rule_evaluated(monitor->rules[TV_LINE_PERIOD], 1);
        ew__tv_report_in_disturbance(monitor, &finding);
    }

    tv_finding finding =
        ew__tv_finding(monitor, TV_FIELD_SEQUENCE, previous, time,
                       "%s was missing at %s of line %u%s", shape_names[missing],
                       place_in_line(due), line, just_one ? "" : ", and so were later pulses");
    finding.violation.gap = gap;
    monitor->numbering.count_in_doubt = true;
    report_sequence(monitor, &finding, due);
}

static void judge_width(tv_monitor *monitor, const tv_pulse *pulse, tv_shape shape)
{
    bool is_sync = shape == TV_LINE_SYNC;
    tv_duration width = {
        .rule = is_sync ? TV_SYNC_WIDTH : TV_EQUALISING_WIDTH,
        .subject = is_sync ? "line sync lasted" : "an equalising pulse lasted",
        .near = pulse,
        .from = pulse->fall,
        .to = pulse->fall + pulse->width,
        .limit = is_sync ? &monitor->sync_width : &monitor->tv->equalising,
        .measured = true,
    };

    if (pulse->width >= monitor->half)
        ew__tv_disturb(monitor, width.from, width.to);
    if (ew__tv_allows(monitor, &width))
        tv_pass(monitor, width.rule);
}

static void judge_serration(tv_monitor *monitor, const tv_pulse *broad, const tv_pulse *next)
{
    tv_duration serration = {
        .rule = TV_SERRATION_WIDTH,
        .subject = "a serration lasted",
        .near = broad,
        .from = broad->fall + broad->width,
        .to = next->fall,
        .limit = &monitor->tv->sync,
        .measured = true,
    };

    if (ew__tv_allows(monitor, &serration))
        tv_pass(monitor, TV_SERRATION_WIDTH);
}

static bool is_like_its_shape(const tv_monitor *monitor, const tv_pulse *pulse)
{
    ew_time nominal = monitor->tv->sync.nominal;

    if (pulse->shape == TV_EQUALISING)
        nominal = monitor->tv->equalising.nominal;
    else if (pulse->shape == TV_BROAD)
        nominal = monitor->half - nominal;
    return tv_distance(pulse->width, nominal) <= nominal / 100 * LIKENESS_PER_CENT;
}

static void report_wrong_shape(tv_monitor *monitor, const tv_pulse *pulse)
{
    unsigned line = tv_line_of(monitor, pulse->number);
    tv_finding finding;

    if (!monitor->composite && pulse->number % 2 == 0) {
        finding = ew__tv_finding(
            monitor, TV_FIELD_SEQUENCE, pulse, pulse->fall, "line %u had %s", line,
            tv_is_field_sync(pulse->shape) ? shape_names[pulse->shape] : "no fall of VSYNC");
    } else {
        bool is_known = monitor->composite && is_like_its_shape(monitor, pulse);

        finding = ew__tv_finding(
            monitor, TV_FIELD_SEQUENCE, pulse, pulse->fall, "%s of %s came at %s of line %u",
            is_known ? shape_names[pulse->shape] : "a pulse", ew_time_format(pulse->width).text,
            place_in_line(pulse->number), line);
    }
    finding.violation.gap = (ew_span){pulse->fall, pulse->fall + pulse->width};
    ew__tv_disturb(monitor, pulse->fall, pulse->fall + pulse->width);
    report_sequence(monitor, &finding, pulse->number);
}

/* A narrow pulse of the wrong width breaks its width rule; if it is just like another kind of
 * pulse, it breaks the sequence too. */
static void judge_shape(tv_monitor *monitor, const tv_pulse *pulse)
{
    tv_shape due = tv_expected(monitor, pulse->number);
    bool is_narrow = monitor->composite && (due == TV_LINE_SYNC || due == TV_EQUALISING);

    if (!ew__tv_could_be(monitor, pulse, due) &&
        (!is_narrow || is_like_its_shape(monitor, pulse))) {
        bool is_first = pulse->fall > monitor->findings.disturbed_until;

        report_wrong_shape(monitor, pulse);
        is_narrow = is_narrow && is_first && pulse->shape != TV_BROAD;
    }
    if (is_narrow)
        judge_width(monitor, pulse, due);
}

/* No period covers the pulses in the middle of a line. */
static void judge_middle(tv_monitor *monitor, const tv_pulse *start, const tv_pulse *pulse)
{
    ew_time after = pulse->fall - start->fall;
    ew_time slack = monitor->period.most - monitor->line + ew_log_uncertainty(monitor->sim, after);

    if (tv_distance(after, monitor->half) <= slack || monitor->lines.error != 0)
        return;

    tv_finding finding =
        ew__tv_finding(monitor, TV_FIELD_SEQUENCE, pulse, pulse->fall,
                       "the pulse in the middle of line %u came %s into it",
                       tv_line_of(monitor, pulse->number), ew_time_format(after).text);
    finding.violation.gap = (ew_span){start->fall, pulse->fall};
    ew__tv_say(&finding.legal, "Half a line of %s lasts %s.", monitor->tv->title,
               ew_time_format(monitor->half).text);
    ew__tv_disturb(monitor, pulse->fall, pulse->fall);
    ew__tv_report_in_disturbance(monitor, &finding);
}

static void judge_period(tv_monitor *monitor, const tv_pulse *start, const tv_pulse *next)
{
    tv_lines *lines = &monitor->lines;
    ew_time length = next->fall - start->fall;
    int64_t error = (int64_t)(length - monitor->period.nominal);
    tv_duration period = {
        .rule = TV_LINE_PERIOD,
        .subject = "the period was",
        .near = start,
        .from = start->fall,
        .to = next->fall,
        .limit = &monitor->period,
        .measured = true,
    };

    /* One edge out of place makes a short line and a long one, and that is a single fault. */
    ew_time both = length + (ew_time)lines->error;
    bool makes_up = lines->error != 0 && both + monitor->sample_period >= monitor->period.least &&
                    both <= monitor->period.most + monitor->sample_period;

    lines->error = 0;
    if (makes_up) {
        tv_pass(monitor, TV_LINE_PERIOD);
    } else if (ew__tv_allows(monitor, &period)) {
        tv_pass(monitor, TV_LINE_PERIOD);
        lines->run_time += length;
        lines->run_lines++;
    } else {
        lines->error = error;
        end_run_of_lines(lines);
        if (tv_distance(length, monitor->line) > monitor->half / 2)
            monitor->numbering.excused = monitor->numbering.count_in_doubt = true;
    }
}

static void begin_line(tv_monitor *monitor, const tv_pulse *pulse, bool follows_on)
{
    tv_lines *lines = &monitor->lines;

    if (follows_on) {
        judge_period(monitor, &lines->start, pulse);
        if (lines->start.fall > monitor->findings.suspect_until)
            ew__tv_judge_blanking(monitor, &lines->start, pulse);
    } else {
        lines->error = 0;
        end_run_of_lines(lines);
    }
    lines->start = *pulse;
    lines->has_start = true;
}

static void judge_numbered(tv_monitor *monitor, const tv_pulse *pulse)
{
    tv_lines *lines = &monitor->lines;
    const tv_pulse *previous = &lines->previous;
    int64_t into_line = lines->has_start ? pulse->number - lines->start.number : 0;

    ew_rule_evaluated(monitor->rules[TV_FIELD_SEQUENCE], 1);
    if (lines->has_previous) {
        int64_t due = ew__tv_next_due(monitor, previous->number);

        if (due < pulse->number)
            report_gap(monitor, pulse, due);
        else if (previous->shape == TV_BROAD && tv_expected(monitor, previous->number) == TV_BROAD)
            judge_serration(monitor, previous, pulse);
    }
    if (pulse->number % 2 == 0)
        begin_line(monitor, pulse, into_line == 2);
    judge_shape(monitor, pulse);
    if (pulse->number % 2 == 1 && into_line == 1)
        judge_middle(monitor, &lines->start, pulse);
}

/* Without numbers, a pulse is taken to be what it looks like. */
static void judge_unnumbered(tv_monitor *monitor, const tv_pulse *pulse)
{
    tv_lines *lines = &monitor->lines;
    const tv_pulse *previous = &lines->previous;
    bool after_line =
        lines->has_previous && lines->has_start && previous->fall == lines->start.fall;
    int64_t halves = pulse->count - previous->count;

    /* A slow instrument can make equalising pulses look like line sync. */
    after_line &= halves != 1 || !ew__tv_could_be(monitor, pulse, TV_EQUALISING) ||
                  !ew__tv_could_be(monitor, pulse, TV_LINE_SYNC);

    /* A lone broad pulse, a line after line sync, is more likely line sync gone wrong. */
    bool in_field_sync = monitor->grid.sync_count > 0 || monitor->counted - monitor->judged < 4;
    if (!monitor->composite || pulse->shape == TV_LINE_SYNC ||
        (pulse->shape == TV_BROAD && after_line && !in_field_sync)) {
        begin_line(monitor, pulse, after_line);
        if (monitor->composite)
            judge_width(monitor, pulse, TV_LINE_SYNC);
    } else if (pulse->shape == TV_EQUALISING) {
        judge_width(monitor, pulse, TV_EQUALISING);
    }
    if (lines->has_previous && previous->shape == TV_BROAD && halves == 1)
        judge_serration(monitor, previous, pulse);
}

/* A progressive signal may have any field sync, so none of its pulses is timed. */
static void judge_by_role(tv_monitor *monitor, const tv_pulse *pulse)
{
    const tv_lines *lines = &monitor->lines;
    const tv_pulse *previous = &lines->previous;

    if (pulse->role == TV_AS_LINE_SYNC) {
        begin_line(monitor, pulse, lines->has_previous && previous->role == TV_AS_LINE_SYNC);
        if (monitor->composite)
            judge_width(monitor, pulse, TV_LINE_SYNC);
    }
    if (monitor->progressive)
        return;
    if (pulse->role == TV_AS_EQUALISING)
        judge_width(monitor, pulse, TV_EQUALISING);
    if (lines->has_previous && previous->role == TV_AS_BROAD && pulse->role == TV_AS_BROAD &&
        monitor->habit.present.outline.serration == TV_AT_HALF_LINES)
        judge_serration(monitor, previous, pulse);
}

void ew__tv_judge_pulse(tv_monitor *monitor, const tv_pulse *pulse)
{
    if (pulse->stray) {
        report_stray(monitor, pulse);
        return;
    }
    if (monitor->numbering.state == TV_FREEHAND)
        judge_by_role(monitor, pulse);
    else if (pulse->number == TV_UNNUMBERED)
        judge_unnumbered(monitor, pulse);
    else
        judge_numbered(monitor, pulse);
    monitor->lines.previous = *pulse;
    monitor->lines.has_previous = true;
}

/* "3 ppm" or "2.5 %", in any locale. */
static tv_text share_text(double share)
{
    bool is_small = share < 0.005;
    long long tenths = llround(share * (is_small ? 1e7 : 1e3));
    tv_text said = {""};

    ew__tv_say(&said, "%lld", tenths / 10);
    if (tenths % 10)
        ew__tv_say(&said, ".%lld", tenths % 10);
    ew__tv_say(&said, is_small ? " ppm" : " %%");
    return said;
}

void ew__tv_judge_line_rate(tv_monitor *monitor, ew_time wander)
{
    const ew_tv *tv = monitor->tv;
    tv_lines *lines = &monitor->lines;
    ew_rule *rule = monitor->rules[TV_LINE_RATE];

    end_run_of_lines(lines);
    if (lines->best_lines == 0) {
        ew_rule_skip(rule, "no line had a legal period");
        return;
    }

    double colour = monitor->pins[TV_BF] ? tv->colour_rate_ppm : tv->monochrome_rate_ppm;
    double allowed = monitor->progressive ? monitor->tolerances.rate : colour * 1e-6;
    double nominal = ew_frequency_hz(tv->line_rate), time = (double)lines->best_time;
    double slack = nominal * (allowed + (double)wander / time);
    double doubt = (double)ew_log_uncertainty(monitor->sim, lines->best_time) / time;
    ew_reading rate = {(double)lines->best_lines / ew_time_seconds(lines->best_time),
                       nominal - slack,
                       nominal + slack,
                       "Hz",
                       nominal * (double)monitor->sample_period / time,
                       lines->start.fall};
    bool too_coarse = nominal * doubt > slack;
    double off = rate.measured / nominal - 1;

    ew_measure(monitor->measurements[TV_LINE_RATE], rate.measured);
    if (too_coarse)
        ew_rule_skip(rule, "the capture is too coarse: it gives the rate to %s, and %s allows %s",
                     share_text(doubt).text, monitor->title, share_text(allowed).text);
    if ((too_coarse && fabs(off) <= slack / nominal + doubt) ||
        ew_rule_judge(rule, &rate) != EW_ILLEGAL)
        return;

    tv_finding finding = ew__tv_finding(monitor, TV_LINE_RATE, &lines->start, lines->start.fall,
                                        "the mean line rate was %s too %s, over %llu lines",
                                        share_text(fabs(off)).text, off < 0 ? "low" : "high",
                                        (unsigned long long)lines->best_lines);
    finding.violation.unit = rate.unit;
    finding.violation.measured = rate.measured;
    finding.violation.limit = nominal * (1 + (off < 0 ? -allowed : allowed));
    ew__tv_say(&finding.legal, "%s allows %s either way.", monitor->title,
               share_text(allowed).text);
    ew__tv_report(monitor, &finding);
}

bool ew__tv_allows_frame(tv_monitor *monitor, int64_t halves, ew_time time)
{
    const ew_reading lines = {(double)halves / 2, monitor->tv->lines, monitor->tv->lines, "lines",
                              .time = time};

    return ew_rule_judge(monitor->rules[TV_LINES_PER_FRAME], &lines) != EW_ILLEGAL;
}

tv_finding ew__tv_frame_finding(tv_monitor *monitor, const tv_pulse *near, ew_time time,
                                int64_t halves)
{
    tv_finding finding = ew__tv_finding(monitor, TV_LINES_PER_FRAME, near, time,
                                        "there were %s in a frame", ew__tv_lines_text(halves).text);

    finding.violation.unit = "lines";
    finding.violation.measured = (double)halves / 2;
    finding.violation.limit = monitor->tv->lines;
    ew__tv_say(&finding.legal, "A frame of %s has %u.", monitor->title, monitor->tv->lines);
    return finding;
}
