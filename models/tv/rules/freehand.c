/* Judges a signal that has no map of half lines: a progressive one, or one with a habit of its own.
 * Each field sync has given its pulses their roles, and the rest are line sync. */
#include "models/tv/rules/monitor.h"

#include <math.h>

/* Pulses are judged this far behind the latest, by when they have their roles. */
enum { LAG = 2 * TV_OUTLINE_REACH + 1, LONGEST_CUT = 24, STRAYS_IN_A_LINE = 3 };

/* In half lines: what any receiver's integrator finds, and what leaves its picture alone. */
enum { SHORTEST_FIELD_SYNC = 3, LONGEST_FIELD_SYNC = 20 };

/* In fields: when a field sync is missing between two others, and at an end of the capture. */
static const double nearer_to_two = 1.5, overdue = 1.05;

static tv_finding field_finding(tv_monitor *monitor, tv_rule rule, ew_time time, const char *what)
{
    const tv_pulse near = {.fall = time, .number = TV_UNNUMBERED};

    return ew__tv_finding(monitor, rule, &near, time, "%s", what);
}

static int64_t longer(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

/* Whether a stretch with no field sync is short enough, given so much longer than a field. */
static bool judge_wait(tv_monitor *monitor, ew_time since, ew_time time, double patience)
{
    const tv_habit *habit = &monitor->habit;
    ew_time half = ew__tv_usual_line(monitor) / 2;
    int64_t field = longer(longer(habit->halves[0], habit->halves[1]), habit->past_halves[0]);
    ew_time due = since + (ew_time)longer(field, monitor->tv->lines) * half;
    tv_text what = {""};

    if (time <= since + (ew_time)(patience * (double)(due - since)))
        return true;
    ew__tv_say(&what, "a field had no sync: none came for %s",
               ew__tv_lines_text((int64_t)((time - since + half / 2) / half)).text);

    tv_finding finding = field_finding(monitor, TV_FIELD_SEQUENCE, due, what.text);
    finding.violation.effect = "The picture rolls.";
    finding.violation.gap = (ew_span){since, time};
    ew__tv_say(&finding.legal, "Each field of %s begins with field sync.", monitor->title);
    ew__tv_report_failure(monitor, &finding);
    return false;
}

static bool is_among(int64_t halves, const int64_t pair[2])
{
    return halves == pair[0] || halves == pair[1];
}

/* A length that one of the last two fields had is nothing new. */
static void judge_progressive_length(tv_monitor *monitor, const tv_field *field)
{
    const int64_t *past = monitor->habit.past_halves;
    double nominal = monitor->tv->lines / 2.0, slack = nominal * monitor->tolerances.field;
    ew_reading lines = {(double)field->halves / 2, ceil(nominal - slack), floor(nominal + slack),
                        "lines", .time = field->start};
    bool in_range = ew_rule_judge(monitor->rules[TV_LINES_PER_FIELD], &lines) != EW_ILLEGAL;
    bool was_in_range = (double)past[0] >= 2 * lines.least && (double)past[0] <= 2 * lines.most;
    const char *suited = ew__tv_rules_for(field->halves);
    tv_text what = {""}, advice = {""};

    if (is_among(field->halves, past) || (in_range && field->halves % 2 == 0 && !was_in_range))
        return;
    ew__tv_say(&what, "there were %s in a field", ew__tv_lines_text(field->halves).text);
    if (was_in_range)
        ew__tv_say(&what, ", after one of %s", ew__tv_lines_text(past[0]).text);
    else if (suited && strcmp(suited, monitor->title) != 0)
        ew__tv_say(&advice, "If that is what you meant, use --rules %s.", suited);

    tv_finding finding = field_finding(monitor, TV_LINES_PER_FIELD, field->start, what.text);
    finding.violation.effect = advice.text[0] ? advice.text : NULL;
    if (!in_range) {
        finding.violation.unit = lines.unit;
        finding.violation.measured = lines.measured;
        finding.violation.limit = lines.measured < nominal ? lines.least : lines.most;
    }
    ew__tv_say(&finding.legal,
               "%s has the same number of whole lines in each field, from %d to %d.",
               monitor->title, (int)lines.least, (int)lines.most);
    ew__tv_report(monitor, &finding);
}

static void judge_habitual_length(tv_monitor *monitor, const tv_field *field)
{
    const tv_habit *habit = &monitor->habit;
    tv_text what = {""};

    if (is_among(field->halves, habit->halves) || is_among(field->halves, habit->past_halves) ||
        field->halves == monitor->tv->lines)
        return;
    ew__tv_say(&what, "there were %s in a field", ew__tv_lines_text(field->halves).text);

    tv_finding finding = field_finding(monitor, TV_LINES_PER_FRAME, field->start, what.text);
    ew__tv_say(&finding.legal, "A field of %s has %s.", monitor->title,
               ew__tv_lines_text(monitor->tv->lines).text);
    ew__tv_report_failure(monitor, &finding);
}

static void judge_field_sync_width(tv_monitor *monitor, const tv_field *field)
{
    const ew_tv_limit limit = {SHORTEST_FIELD_SYNC * monitor->half - monitor->tv->sync.most, 0,
                               LONGEST_FIELD_SYNC * monitor->half};
    const tv_pulse near = {.fall = field->start, .number = TV_UNNUMBERED};
    tv_duration width = {TV_FIELD_SYNC_WIDTH,
                         "field sync lasted",
                         &near,
                         field->start,
                         field->start + field->outline.length,
                         &limit,
                         .measured = true};

    if (ew__tv_allows(monitor, &width))
        tv_pass(monitor, TV_FIELD_SYNC_WIDTH);
}

/* Each outline is spoken of once. Receivers take any that leaves line sync in its place. */
static void judge_outline(tv_monitor *monitor, const tv_field *field)
{
    const tv_outline *outline = &field->outline;
    tv_outline *known = monitor->habit.outlines;
    tv_text what = {""};

    if (!ew__tv_is_odd(monitor, outline) || ew__tv_are_alike(outline, &known[0]) ||
        ew__tv_are_alike(outline, &known[1]))
        return;
    ew__tv_say(&what, "field sync %s", ew__tv_describe(monitor, outline).text);
    if (monitor->progressive && !outline->spiked && !outline->gap && !outline->jump) {
        if (!known[0].whole)
            ew_log_remark(monitor->sim, "The %s. Receivers take that%s.", what.text,
                          outline->late || outline->serration == TV_UNSERRATED
                              ? ", though some bend the top of the picture"
                              : "");
    } else {
        tv_finding finding = field_finding(monitor, TV_FIELD_SEQUENCE, field->start, what.text);

        ew__tv_say(&finding.legal, "%s.",
                   monitor->progressive
                       ? "Field sync has no spikes, and line sync keeps its step up to it and after"
                       : ew__tv_describe_standard(monitor).text);
        ew__tv_report_failure(monitor, &finding);
    }
    known[1] = known[0];
    known[0] = *outline;
}

/* This is left until the first whole field has shown how long they are. */
static void judge_first_wait(tv_monitor *monitor)
{
    if (monitor->habit.fields_judged == 1)
        judge_wait(monitor, monitor->first_fall, monitor->habit.present.start, overdue);
}

static void judge_field(tv_monitor *monitor, const tv_field *field)
{
    tv_habit *habit = &monitor->habit;

    ew_rule_evaluated(monitor->rules[TV_FIELD_SEQUENCE], 1);
    if (field->halves && judge_wait(monitor, habit->present.start, field->start, nearer_to_two)) {
        (monitor->progressive ? judge_progressive_length : judge_habitual_length)(monitor, field);
        habit->past_halves[1] = habit->past_halves[0];
        habit->past_halves[0] = field->halves;
    }
    judge_first_wait(monitor);
    habit->present = *field;
    habit->fields_judged++;
    if (monitor->progressive && field->outline.whole)
        judge_field_sync_width(monitor, field);
    judge_outline(monitor, field);
}

static void judge_fields(tv_monitor *monitor, ew_time until)
{
    const tv_fields *fields = &monitor->fields;
    uint64_t *next = &monitor->habit.fields_judged;

    if (fields->count - *next > TV_FIELDS_KEPT)
        *next = fields->count - TV_FIELDS_KEPT;
    while (*next < fields->count && tv_field_at(fields, *next)->start <= until)
        judge_field(monitor, tv_field_at(fields, *next));
}

/* Either end of a capture may cut a field sync short of the broad pulses that would show it. */
static void set_aside_cut_sync(tv_monitor *monitor, uint64_t index, int step)
{
    ew_time narrow = ew__tv_usual_sync(monitor) / 4 * 3;

    for (uint64_t cut = 0; cut < LONGEST_CUT && cut + 1 < monitor->queued; cut++) {
        tv_pulse *pulse = tv_queued(monitor, index);

        index += (uint64_t)step;

        ew_time spacing = tv_distance(pulse->fall, tv_queued(monitor, index)->fall);
        bool is_last = spacing > monitor->line / 4 * 3 && pulse->shape != TV_BROAD;
        if (pulse->role == TV_AS_LINE_SYNC && (!is_last || cut > 0 || pulse->width < narrow))
            pulse->role = TV_AS_NOTHING;
        if (is_last && pulse->width >= narrow)
            return;
    }
}

/* A pulse is a stray if one soon after it is where line sync was due. */
static bool is_stray(tv_monitor *monitor, uint64_t index)
{
    const tv_lines *lines = &monitor->lines;
    ew_time line = ew__tv_usual_line(monitor);
    ew_time error = tv_distance(tv_queued(monitor, index)->fall - lines->start.fall, line);

    if (!lines->has_start || !lines->has_previous || lines->previous.fall != lines->start.fall ||
        error < line / 64)
        return false;
    for (uint64_t next = index + 1; next <= index + STRAYS_IN_A_LINE && next < monitor->queued;
         next++) {
        if (tv_distance(tv_queued(monitor, next)->fall - lines->start.fall, line) < line / 64)
            return true;
    }
    return false;
}

void ew__tv_judge_freehand(tv_monitor *monitor, bool end)
{
    if (monitor->queued - monitor->judged <= (end ? 0 : LAG))
        return;
    if (monitor->composite && monitor->judged == 0)
        set_aside_cut_sync(monitor, 0, 1);
    if (monitor->composite && end)
        set_aside_cut_sync(monitor, monitor->queued - 1, -1);
    if (monitor->progressive)
        monitor->period = tv_around(ew__tv_usual_line(monitor), monitor->tolerances.line);
    for (; monitor->queued - monitor->judged > (end ? 0 : LAG); monitor->judged++) {
        tv_pulse *pulse = tv_queued(monitor, monitor->judged);

        judge_fields(monitor, pulse->fall);
        pulse->number = TV_UNNUMBERED;
        pulse->stray = pulse->role == TV_AS_LINE_SYNC && is_stray(monitor, monitor->judged);
        ew__tv_judge_pulse(monitor, pulse);
    }
    if (!end)
        return;
    judge_fields(monitor, EW_NEVER);
    judge_first_wait(monitor);
    if (monitor->composite || monitor->pins[TV_VSYNC])
        judge_wait(monitor,
                   monitor->habit.fields_judged ? monitor->habit.present.start
                                                : monitor->first_fall,
                   tv_queued(monitor, monitor->queued - 1)->fall, overdue);
}

void ew__tv_go_freehand(tv_monitor *monitor)
{
    const tv_fields *fields = &monitor->fields;
    tv_habit *habit = &monitor->habit;
    ew_time resumed = monitor->lines.has_previous ? monitor->lines.previous.fall : 0;

    monitor->numbering.state = TV_FREEHAND;
    monitor->lines.has_previous = monitor->lines.has_start = false;
    ew__tv_excuse_bursts(monitor);
    ew__tv_explain_habit(monitor);
    for (uint64_t back = TV_FIELDS_KEPT; back-- > 0;) {
        if (back < fields->count && tv_field_back(fields, back).start <= resumed) {
            habit->present = tv_field_back(fields, back);
            habit->fields_judged = fields->count - back;
        }
    }
}
