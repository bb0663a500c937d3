/* Tells a signal that is made to another pattern from a standard one with faults, and names that
 * pattern once. A fault that comes back field after field is a habit. */
#include "models/tv/rules/monitor.h"

#include <stdlib.h>

/* So many field syncs show any pattern that repeats in each frame. */
enum { FIELDS_TO_WAIT_FOR = 4, OVERDUE_LINES = 4, NEAR_HALVES = 8 };

static bool has_odd_length(const tv_monitor *monitor, const tv_field *field)
{
    return field->halves && field->halves != monitor->tv->lines;
}

void ew__tv_learn_habit(tv_monitor *monitor)
{
    tv_habit *habit = &monitor->habit;
    tv_field last = tv_field_back(&monitor->fields, 0), before = tv_field_back(&monitor->fields, 1),
             earliest = tv_field_back(&monitor->fields, 2);
    bool odd_length = has_odd_length(monitor, &last);
    bool odd_sync = ew__tv_is_odd(monitor, &last.outline);
    bool odd_before = ew__tv_is_odd(monitor, &before.outline);

    /* One fault within a field sync can change the fields on both sides of it alike. */
    bool is_spoiled = odd_before && last.outline.whole && !odd_sync;

    habit->suspected |= odd_length || odd_sync;
    habit->confirmed |= odd_length && (last.halves == earliest.halves ||
                                       (last.halves == before.halves && !is_spoiled));
    habit->confirmed |= odd_sync && odd_before &&
                        (ew__tv_are_alike(&last.outline, &before.outline) ||
                         ew__tv_are_alike(&last.outline, &earliest.outline));
    habit->settled |= monitor->fields.count >= FIELDS_TO_WAIT_FOR ||
                      (last.halves && !odd_length && !odd_sync && !odd_before);
}

/* Whether a signal's only field is of another kind, rather than spoiled by one fault. */
static bool is_lone_odd_field(const tv_monitor *monitor, const tv_field *first,
                              const tv_field *second)
{
    int64_t standard = monitor->tv->lines, off = llabs(second->halves - standard);
    ew_time drift = tv_distance(first->phase, second->phase);
    bool in_phase = first->phase == EW_NEVER || second->phase == EW_NEVER ||
                    drift < monitor->half / 2 || drift > monitor->line - monitor->half / 2;
    bool alike = !first->outline.whole || !second->outline.whole ||
                 ew__tv_are_alike(&first->outline, &second->outline);

    return alike && off < standard / 2 &&
           (off > NEAR_HALVES || (second->halves % 2 == 0 && in_phase));
}

/* A capture may end before anything has had time to repeat. */
static bool is_odd_throughout(const tv_monitor *monitor)
{
    const tv_fields *fields = &monitor->fields;
    uint64_t whole = 0, very_odd = 0;

    for (uint64_t i = 0; i < fields->count; i++) {
        whole += tv_field_at(fields, i)->outline.whole;
        very_odd += ew__tv_is_very_odd(monitor, &tv_field_at(fields, i)->outline);
    }
    return (whole > 0 && very_odd == whole) ||
           (fields->count == 2 &&
            is_lone_odd_field(monitor, tv_field_at(fields, 0), tv_field_at(fields, 1)));
}

tv_make ew__tv_make_of(tv_monitor *monitor, bool end)
{
    tv_habit *habit = &monitor->habit;
    const tv_fields *fields = &monitor->fields;

    if (!habit->settled && end)
        habit->confirmed |= is_odd_throughout(monitor);
    habit->settled |= end || monitor->queued - monitor->judged >= TV_QUEUE_SIZE - TV_OUTLINE_REACH;
    if (habit->settled)
        return habit->confirmed ? TV_OTHER_MAKE : TV_STANDARD_MAKE;

    ew_time since = fields->count > 0 ? tv_field_back(fields, 0).start : monitor->first_fall;
    ew_time due = since + monitor->tv->lines * monitor->half + OVERDUE_LINES * monitor->line;
    habit->suspected |= tv_queued(monitor, monitor->queued - 1)->fall > due;
    return habit->suspected || fields->pending ? TV_UNKNOWN_MAKE : TV_STANDARD_MAKE;
}

/* Explaining. */

/* The last two fields, unless a fault in one of them hides that all are alike. */
static void note_habit(tv_monitor *monitor)
{
    tv_habit *habit = &monitor->habit;
    const tv_fields *fields = &monitor->fields;
    unsigned outlines = 0;

    habit->halves[0] = tv_field_back(fields, 0).halves;
    habit->halves[1] = tv_field_back(fields, 1).halves;
    if (habit->halves[1] == 0)
        habit->halves[1] = habit->halves[0];
    else if (habit->halves[1] == tv_field_back(fields, 2).halves)
        habit->halves[0] = habit->halves[1];
    for (uint64_t back = 0; back < FIELDS_TO_WAIT_FOR && outlines < 2; back++) {
        if (tv_field_back(fields, back).outline.whole)
            habit->outlines[outlines++] = tv_field_back(fields, back).outline;
    }
}

static void say_outlines(const tv_monitor *monitor, tv_text *said)
{
    const tv_outline *outlines = monitor->habit.outlines;

    ew__tv_say(said, "field sync %s", ew__tv_describe(monitor, &outlines[0]).text);
    if (outlines[1].whole && !ew__tv_are_alike(&outlines[0], &outlines[1]))
        ew__tv_say(said, "; in the other field it %s", ew__tv_describe(monitor, &outlines[1]).text);
}

static void say_progressive(tv_monitor *monitor, tv_text *what, tv_text *advice)
{
    int64_t halves = monitor->habit.halves[0];
    const char *suited = ew__tv_rules_for(halves);

    ew__tv_say(what, "the signal is progressive");
    if (suited) {
        ew__tv_say(what, " (%s)", suited);
        ew__tv_say(advice, "If that is what you meant, use --rules %s.", suited);
    } else {
        ew__tv_say(advice, "That is too far from the 262 lines of 240p and the 312 of 288p.");
    }
    ew__tv_say(what, ", with %s in a field", ew__tv_lines_text(halves).text);
    ew_rule_skip(monitor->rules[TV_LINES_PER_FRAME], "the signal is progressive");
}

static void explain_fields(tv_monitor *monitor, const tv_pulse *near, ew_time time)
{
    const tv_habit *habit = &monitor->habit;
    const int64_t *halves = habit->halves;
    tv_text what = {""}, advice = {""}, legal = {""};

    if (tv_is_progressive(habit))
        say_progressive(monitor, &what, &advice);
    else if (halves[0] != halves[1] && halves[0] + halves[1] == monitor->halves)
        ew__tv_say(&what, "field syncs come after %s and %s in turn, so fields do not interlace",
                   ew__tv_lines_text(halves[1]).text, ew__tv_lines_text(halves[0]).text);
    if (what.text[0])
        ew__tv_say(&legal, "%s is interlaced, with %s in a field.", monitor->title,
                   ew__tv_lines_text(monitor->tv->lines).text);
    if (ew__tv_is_odd(monitor, &habit->outlines[0]) ||
        ew__tv_is_odd(monitor, &habit->outlines[1])) {
        ew__tv_say(&what, "%s", what.text[0] ? ", and its " : "");
        say_outlines(monitor, &what);
        ew__tv_say(&legal, "%s%s.", legal.text[0] ? " " : "",
                   ew__tv_describe_standard(monitor).text);
    }
    if (!what.text[0])
        return;

    tv_finding finding = ew__tv_finding(monitor, TV_FIELD_SEQUENCE, near, time, "%s", what.text);
    finding.violation.effect = advice.text[0] ? advice.text : NULL;
    finding.legal = legal;
    ew__tv_report_failure(monitor, &finding);
}

void ew__tv_explain_habit(tv_monitor *monitor)
{
    const tv_habit *habit = &monitor->habit;
    const tv_fields *fields = &monitor->fields;
    const tv_pulse near = {.number = TV_UNNUMBERED};
    uint64_t first = fields->count > FIELDS_TO_WAIT_FOR ? fields->count - 1 : 0;
    ew_time time = tv_field_at(fields, first)->start;
    const char *reason = "the fields are not the standard's, so lines have no numbers";

    note_habit(monitor);
    if (habit->halves[0] == tv_other_standard(monitor)->lines) {
        ew__tv_report_other_standard(monitor, habit->halves[0]);
        return;
    }
    explain_fields(monitor, &near, time);

    int64_t frame = habit->halves[0] + habit->halves[1];
    if (frame && !tv_is_progressive(habit) && !ew__tv_allows_frame(monitor, frame, time)) {
        tv_finding finding = ew__tv_frame_finding(monitor, &near, time, frame);

        ew__tv_report(monitor, &finding);
    }
    ew_rule_skip(monitor->rules[TV_FIELD_SEQUENCE], "%s", reason);
    ew_rule_skip(monitor->rules[TV_BURST_LINES], "%s", reason);
}
