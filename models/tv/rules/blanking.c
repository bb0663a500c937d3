/* Judges CBLK and BF over one line, from their histories at its two ends. */
#include "models/tv/rules/monitor.h"

#include <stdio.h>

/* In lines: PAL's 25 of field blanking and 9 with no burst, and a few to spare. */
enum { LONGEST_BLANKING_REST = 28, LONGEST_BURST_REST = 12 };

static const char *const cblk_inverted =
    "CBLK looks inverted. If it is active high, use --map 'CBLK=!NAME'.";
static const char *const bf_inverted =
    "BF looks inverted. If it is active low, use --map 'BF=!NAME'.";

typedef struct line_view {
    const tv_pulse *start, *next;
    bool numbered;
    bool blanked_before, first_half_blanked, second_half_blanked; /* by field blanking */
} line_view;

/* `what` reads on with the line's number. */
static void fail_in_line(tv_monitor *monitor, const line_view *line, tv_rule rule, const char *what,
                         const char *legal, const char *hint)
{
    const tv_pulse *start = line->start;
    char name[32] = "a line";

    if (line->numbered)
        snprintf(name, sizeof name, "line %u", tv_line_of(monitor, start->number));

    tv_finding finding = ew__tv_finding(monitor, rule, start, start->fall, "%s %s", what, name);
    finding.violation.effect = hint;
    finding.violation.window = (ew_span){start->fall, line->next->fall};
    ew__tv_say(&finding.legal, "%s", legal);
    ew_rule_evaluated(monitor->rules[rule], 1);
    ew__tv_fail(monitor, &finding);
}

/* Whether an edge came in the half line before this line's 0H. */
static bool is_just_before(const tv_monitor *monitor, const line_view *line, ew_time edge)
{
    return edge != EW_NEVER && line->start->fall - edge < monitor->half;
}

static void judge_front_porch(tv_monitor *monitor, const line_view *line)
{
    const tv_history *blanking = &line->start->blanking;
    tv_duration porch = {
        .rule = TV_FRONT_PORCH,
        .subject = "the front porch lasted",
        .near = line->start,
        .from = blanking->fall,
        .to = line->start->fall,
        .limit = &monitor->tv->front_porch,
        .measured = true,
    };

    if (!blanking->low) {
        fail_in_line(monitor, line, TV_FRONT_PORCH, "blanking had not begun when sync fell in",
                     "CBLK is low from a front porch before sync.",
                     is_just_before(monitor, line, blanking->rise) ? cblk_inverted : NULL);
    } else if (is_just_before(monitor, line, blanking->fall) && ew__tv_allows(monitor, &porch)) {
        tv_pass(monitor, TV_FRONT_PORCH);
    }
}

/* Field blanking begins or ends in the middle of some lines. The standards give that edge no
 * tolerance of its own, so it need only be nearer to the middle than to either end. */
static bool judge_middle_edge(tv_monitor *monitor, const line_view *line, const char *subject,
                              ew_time edge)
{
    ew_tv_limit middle = {monitor->half / 2, monitor->half, monitor->half / 2 * 3};
    ew_time from = line->start->fall;
    tv_duration duration = {
        .rule = TV_BLANKING_WIDTH,
        .subject = subject,
        .near = line->start,
        .from = from,
        .to = edge > from && edge != EW_NEVER ? edge : line->next->fall,
        .limit = &middle,
    };

    return ew__tv_allows(monitor, &duration);
}

/* Where line blanking carries on from field blanking, only its end can be judged. */
static bool judge_blanking_end(tv_monitor *monitor, const line_view *line)
{
    const ew_tv *tv = monitor->tv;
    ew_tv_limit from_sync = {tv->blanking.least - tv->front_porch.most, 0,
                             tv->blanking.most - tv->front_porch.least};
    ew_time began = line->start->blanking.fall;
    bool whole = !line->blanked_before && began != EW_NEVER;
    tv_duration blanking = {
        .rule = TV_BLANKING_WIDTH,
        .subject = whole ? "blanking lasted" : "the time from sync to the end of blanking was",
        .near = line->start,
        .from = whole ? began : line->start->fall,
        .to = line->next->blanking.rise,
        .limit = whole ? &tv->blanking : &from_sync,
        .measured = whole,
    };

    return ew__tv_allows(monitor, &blanking);
}

static void judge_blanking_width(tv_monitor *monitor, const line_view *line)
{
    const tv_history *start = &line->start->blanking, *next = &line->next->blanking;
    uint64_t ends = next->rises - start->rises;
    bool covered = line->first_half_blanked && line->second_half_blanked;
    bool passed = false;

    if (covered ? ends > 0 || !start->low : line->blanked_before && !start->low) {
        fail_in_line(monitor, line, TV_BLANKING_WIDTH, "CBLK was high during field blanking, in",
                     "Field blanking lasts 19 to 21 lines in NTSC and 25 in PAL.", NULL);
    } else if (covered || !start->low) {
        return;
    } else if (ends != 1) {
        fail_in_line(monitor, line, TV_BLANKING_WIDTH,
                     ends ? "blanking ended more than once in" : "blanking did not end in",
                     "CBLK rises once in each line that field blanking does not cover.", NULL);
    } else if (line->first_half_blanked) {
        passed = judge_middle_edge(monitor, line, "field blanking ended after", next->rise);
    } else {
        passed = judge_blanking_end(monitor, line) &&
                 (!line->second_half_blanked ||
                  judge_middle_edge(monitor, line, "field blanking began after", next->fall));
    }
    if (passed)
        tv_pass(monitor, TV_BLANKING_WIDTH);
}

static void judge_burst_position(tv_monitor *monitor, const line_view *line)
{
    const tv_history *burst = &line->next->burst;
    bool has_ended = burst->low && burst->fall != EW_NEVER;
    tv_duration start = {
        .rule = TV_BURST_POSITION,
        .subject = "the time from sync to the burst was",
        .near = line->start,
        .from = line->start->fall,
        .to = burst->rise,
        .limit = &monitor->tv->burst_start,
        .measured = true,
        .hint = !burst->low && !line->start->burst.low ? bf_inverted : NULL,
    };
    tv_duration length = {
        .rule = TV_BURST_POSITION,
        .subject = has_ended ? "the burst lasted" : "the burst lasted over",
        .near = line->start,
        .from = burst->rise,
        .to = has_ended ? burst->fall : line->next->fall,
        .limit = &monitor->tv->burst_length,
    };

    if (ew__tv_allows(monitor, &start) && ew__tv_allows(monitor, &length))
        tv_pass(monitor, TV_BURST_POSITION);
}

/* Sync does not show which frame of PAL's two-frame pattern this is. The first line that differs
 * between them decides, and two in a row that disagree overturn that. */
static bool is_burst_due(tv_monitor *monitor, const line_view *line, bool came)
{
    tv_lines *lines = &monitor->lines;
    unsigned number = tv_line_of(monitor, line->start->number);
    uint64_t frame = (uint64_t)(line->start->number / monitor->halves) + 1 + lines->burst_frames;
    bool due = ew_tv_has_burst(monitor->tv, frame, number);

    if (due == ew_tv_has_burst(monitor->tv, frame + 1, number))
        return due;
    if (due != came && (!lines->burst_known || lines->burst_doubted)) {
        lines->burst_frames ^= 1;
        due = came;
    }
    lines->burst_known = true;
    lines->burst_doubted = due != came;
    return due;
}

static void judge_burst_lines(tv_monitor *monitor, const line_view *line, uint64_t bursts)
{
    bool due = is_burst_due(monitor, line, bursts > 0);

    if (bursts == due) {
        ew_rule_evaluated(monitor->rules[TV_BURST_LINES], 1);
        if (due)
            tv_pass(monitor, TV_BURST_LINES);
    } else if (due) {
        fail_in_line(monitor, line, TV_BURST_LINES,
                     bursts ? "there was more than one burst in" : "there was no burst in",
                     "That line has one.", NULL);
    } else {
        fail_in_line(monitor, line, TV_BURST_LINES, "there was a burst in",
                     monitor->tv == ew_tv_pal()
                         ? "PAL has none in lines 623 to 6, 310 to 318, 622 to 5 and 311 to 319, "
                           "field after field."
                         : "NTSC has none in lines 1 to 9 and 264 to 272.",
                     NULL);
    }
}

/* Where field blanking may have ended or not, it is taken to be as CBLK shows it. */
static void place_field_blanking(const tv_monitor *monitor, line_view *line)
{
    const tv_history *start = &line->start->blanking, *next = &line->next->blanking;
    unsigned half = tv_half_of(monitor, line->start->number);
    tv_cover before = monitor->cover[half ? half - 1 : monitor->halves - 1];
    tv_cover first = monitor->cover[half], second = monitor->cover[half + 1];
    bool runs_on = next->rises == start->rises;

    line->blanked_before = before == TV_EITHER
                               ? start->low && !is_just_before(monitor, line, start->fall)
                               : before == TV_BLANKED;
    line->first_half_blanked =
        first == TV_EITHER ? line->blanked_before &&
                                 (runs_on || next->rise - line->start->fall >= monitor->half / 2)
                           : first == TV_BLANKED;
    line->second_half_blanked =
        second == TV_EITHER ? line->first_half_blanked && runs_on : second == TV_BLANKED;
}

/* Without numbers, a pin is known to have stopped once it has rested longer than any field lets it.
 */
static void judge_rest(tv_monitor *monitor, const line_view *line, tv_rule rule, ew_time rise)
{
    bool is_burst = rule == TV_BURST_LINES;
    unsigned most = is_burst ? LONGEST_BURST_REST : LONGEST_BLANKING_REST;
    ew_time since = rise == EW_NEVER ? monitor->first_fall : rise;
    char what[TV_TEXT_SIZE];

    if (line->next->fall <= since + most * monitor->line) {
        if (is_burst)
            tv_pass(monitor, rule);
        return;
    }
    snprintf(what, sizeof what, "%s had not risen for %s, by the end of", is_burst ? "BF" : "CBLK",
             ew_time_format(line->next->fall - since).text);
    fail_in_line(monitor, line, rule, what, "It rises in each line but those around field sync.",
                 NULL);
}

void ew__tv_judge_blanking(tv_monitor *monitor, const tv_pulse *start, const tv_pulse *next)
{
    line_view line = {.start = start, .next = next, .numbered = start->number != TV_UNNUMBERED};

    if (line.numbered)
        place_field_blanking(monitor, &line);
    if (monitor->pins[TV_CBLK]) {
        /* Without numbers, any line whose blanking runs on may be part of field blanking. */
        bool is_ordinary = is_just_before(monitor, &line, start->blanking.fall) &&
                           next->blanking.rises > start->blanking.rises &&
                           next->blanking.rise - start->fall < monitor->half / 2;

        if (!line.blanked_before && (line.numbered || is_ordinary || !start->blanking.low))
            judge_front_porch(monitor, &line);
        if (line.numbered || is_ordinary)
            judge_blanking_width(monitor, &line);
        else
            judge_rest(monitor, &line, TV_BLANKING_WIDTH, next->blanking.rise);
    }
    if (monitor->pins[TV_BF]) {
        uint64_t bursts = next->burst.rises - start->burst.rises;

        if (line.numbered)
            judge_burst_lines(monitor, &line, bursts);
        else
            judge_rest(monitor, &line, TV_BURST_LINES, next->burst.rise);
        if (bursts == 1)
            judge_burst_position(monitor, &line);
    }
}
