/* The nochange check: no data inside a pulse, widened or narrowed at each end.
 *
 * A negative `after` makes a change legal if the pulse ends soon enough, so changes wait in the
 * queue until the pulse has outlasted them by that much. */
#include "kernel/check/watch.h"

#include <stdio.h>

enum { LEAD, LAST_LEAD, LAST_TRAIL, LAST_DATA };

typedef struct nochange_check {
    ew__watch watch;
    ew__edges data, leading, trailing;
    int64_t before, after;
    const char *level;
} nochange_check;

/* By how much an offset widens and narrows the pulse, once the instrument has had its due. */
static ew_time widening(const ew__watch *watch, int64_t offset)
{
    return offset > 0 ? ew__lower(watch, (ew_time)offset) : 0;
}

static ew_time narrowing(const ew__watch *watch, int64_t offset)
{
    return offset < 0 ? ew__upper(watch, 0 - (ew_time)offset) : 0;
}

static ew_time shifted(ew_time time, ew_time later, ew_time earlier)
{
    time = ew__add_times(time, later);
    return time > earlier ? time - earlier : 0;
}

static void report_change(nochange_check *check, ew_time change, ew_time lead, ew_time end)
{
    ew__watch *watch = &check->watch;
    ew_time distance = change > lead ? change - lead : lead - change;
    ew_violation violation = {
        .window = {shifted(lead, narrowing(watch, check->before), widening(watch, check->before)),
                   end},
        .gap = change > lead ? (ew_span){lead, change} : (ew_span){change, lead}};

    ew__report(watch, &violation, "%s %s %s %s %s went %s", check->data.name, check->data.past,
               ew_time_format(distance).text, change < lead ? "before" : "after",
               check->leading.name, check->level);
}

static bool window_has_opened(nochange_check *check, ew__stamp *lead)
{
    ew__watch *watch = &check->watch;

    return lead->set &&
           (widening(watch, check->before) ||
            !ew__within(watch, lead, ew__add_times(narrowing(watch, check->before), 1)));
}

static void take_change(nochange_check *check)
{
    ew__watch *watch = &check->watch;
    ew__stamp *marks = watch->state.marks;
    ew_time tail = widening(watch, check->after);

    if (window_has_opened(check, &marks[LAST_LEAD]) &&
        ew__within(watch, &marks[LAST_TRAIL], tail)) {
        if (ew__fails(watch))
            report_change(check, watch->now.time, marks[LAST_LEAD].time,
                          ew__add_times(marks[LAST_TRAIL].time, tail));
    } else if (window_has_opened(check, &marks[LEAD])) {
        ew__enqueue(watch, watch->now);
    }
    marks[LAST_DATA] = watch->now;
}

static void take_pulse_edges(nochange_check *check)
{
    ew__watch *watch = &check->watch;
    ew__stamp *marks = watch->state.marks;

    if (marks[LEAD].set && ew__came(watch, &check->trailing)) {
        marks[LAST_LEAD] = marks[LEAD];
        marks[LAST_TRAIL] = watch->now;
        marks[LEAD].set = false;
        watch->state.length = 0;
    }
    if (!marks[LEAD].set && ew__came(watch, &check->leading) && ew__enabled(watch)) {
        marks[LEAD] = watch->now;
        ew__passes(watch);
        if (marks[LAST_DATA].set &&
            ew__within(watch, &marks[LAST_DATA], widening(watch, check->before))) {
            /* The copy will be held against this limit, so the forecast must hear of it. */
            (void)ew__within(watch, &marks[LAST_DATA], narrowing(watch, check->after));
            ew__enqueue(watch, marks[LAST_DATA]);
        }
    }
}

static void step_nochange(ew__watch *watch)
{
    nochange_check *check = (nochange_check *)watch;
    ew__state *state = &watch->state;
    ew_time grace = narrowing(watch, check->after);

    take_pulse_edges(check);
    if (ew__came(watch, &check->data))
        take_change(check);
    for (; state->length && !ew__within(watch, ew__queued(state, 0), grace); ew__dequeue(state, 0))
        if (ew__fails(watch))
            report_change(check, ew__queued(state, 0)->time, state->marks[LEAD].time,
                          watch->now.time);
    if (state->length)
        ew__set_alarm(watch, ew__queued(state, 0), grace);
}

/* "2 ns before ", or nothing. */
static ew__phrase offset_text(int64_t offset, const char *positive, const char *negative)
{
    ew__phrase phrase = {""};

    if (offset)
        (void)snprintf(phrase.text, sizeof phrase.text, "%s %s ",
                       ew_time_format(offset > 0 ? (ew_time)offset : 0 - (ew_time)offset).text,
                       offset > 0 ? positive : negative);
    return phrase;
}

ew_rule *ew_check_nochange(ew_module *module, ew_transition reference, ew_transition data,
                           int64_t before, int64_t after, const ew_check_options *options)
{
    static const ew__kind kind = {.step = step_nochange, .has_reference = true};
    nochange_check *check = ew__watch_new(module, &kind, "nochange", sizeof *check);

    if (!check)
        return NULL;
    check->data = ew__watch_edges(&check->watch, data);
    check->leading = ew__watch_edges(&check->watch, reference);
    check->trailing = ew__watch_edges(&check->watch, ew__opposite(reference));
    check->before = before;
    check->after = after;
    check->level = reference.edge == EW_RISE ? "high" : "low";
    ew__require(&check->watch, reference.edge != EW_CHANGE, "a rise or a fall as its reference");
    return ew__watch_start(&check->watch, options, "%s must not %s from %s%s %s until %sit %ss.",
                           check->data.name, check->data.verb,
                           before ? offset_text(before, "before", "after").text : "when ",
                           check->leading.name, reference.edge == EW_RISE ? "rises" : "falls",
                           offset_text(after, "after", "before").text, check->trailing.verb);
}
