/* The nochange check: no data inside a pulse, widened or narrowed at each end.
 *
 * Changes wait in the queue while a pulse that is yet to begin could reach back to them. Those that
 * a pulse has caught are tagged, and as a negative `after` makes a change legal if the pulse ends
 * soon enough, they wait until it has outlasted them by that much. */
#include "kernel/check/watch.h"

#include <stdio.h>

enum { LEAD, LAST_LEAD, LAST_TRAIL };
enum { LOOSE, CAUGHT };

/* Past this many loose changes, the latest stands for those just before it. */
enum { MOST_LOOSE = 1024 };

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

/* Whether the time since the stamp is within the instrument's error of an offset. */
static bool is_near(ew__watch *watch, ew__stamp *stamp, int64_t offset)
{
    ew_time distance = offset < 0 ? 0 - (ew_time)offset : (ew_time)offset;

    if (!stamp->set || !ew__doubt(watch, distance))
        return false;
    if (!offset)
        return ew__is_sampled(watch) && ew__within(watch, stamp, 1);
    return !ew__within(watch, stamp, ew__lower(watch, distance)) &&
           ew__within(watch, stamp, ew__add_times(ew__upper(watch, distance), offset < 0));
}

static void take_change(nochange_check *check)
{
    ew__watch *watch = &check->watch;
    ew__state *state = &watch->state;
    ew__stamp *marks = state->marks;
    ew_time tail = widening(watch, check->after);
    ew__stamp change = watch->now;

    if (window_has_opened(check, &marks[LAST_LEAD]) &&
        ew__within(watch, &marks[LAST_TRAIL], tail)) {
        if (ew__fails_from(watch, &marks[LAST_LEAD]))
            report_change(check, watch->now.time, marks[LAST_LEAD].time,
                          ew__add_times(marks[LAST_TRAIL].time, tail));
        return;
    }
    change.tag = window_has_opened(check, &marks[LEAD]) ? CAUGHT : LOOSE;
    if (change.tag == LOOSE &&
        ((check->before <= 0 && is_near(watch, &marks[LEAD], check->before)) ||
         (check->after >= 0 && is_near(watch, &marks[LAST_TRAIL], check->after))))
        ew__doubts_order(watch);
    if (change.tag == LOOSE && state->length >= MOST_LOOSE)
        state->length--;
    ew__enqueue(watch, change);
}

static void end_pulse(nochange_check *check)
{
    ew__watch *watch = &check->watch;
    ew__state *state = &watch->state;

    state->marks[LAST_LEAD] = state->marks[LEAD];
    state->marks[LAST_TRAIL] = watch->now;
    state->marks[LEAD].set = false;
    for (size_t i = 0; i < state->length; i++) {
        ew__stamp *change = ew__queued(state, i);

        if (change->tag == CAUGHT && is_near(watch, change, check->after))
            ew__doubts_order(watch);
        change->tag = LOOSE;
    }
}

static void begin_pulse(nochange_check *check)
{
    ew__watch *watch = &check->watch;
    ew__state *state = &watch->state;

    state->marks[LEAD] = watch->now;
    ew__passes(watch);
    for (size_t i = 0; check->before > 0 && i < state->length; i++) {
        ew__stamp *change = ew__queued(state, i);

        if (ew__within(watch, change, widening(watch, check->before)))
            change->tag = CAUGHT;
        else if (is_near(watch, change, check->before))
            ew__doubts_order(watch);
    }
}

static void settle_changes(nochange_check *check)
{
    ew__watch *watch = &check->watch;
    ew__state *state = &watch->state;
    ew__stamp *lead = &state->marks[LEAD];
    ew_time grace = narrowing(watch, check->after);
    ew_time reach = check->before > 0 ? ew__upper(watch, (ew_time)check->before) : 0;

    for (; state->length; ew__dequeue(state, 0)) {
        ew__stamp *change = ew__queued(state, 0);

        if (change->tag == LOOSE && !lead->set && ew__within(watch, change, reach))
            return;
        if (change->tag == CAUGHT && ew__within(watch, change, grace)) {
            ew__set_alarm(watch, change, grace);
            return;
        }
        if (change->tag == CAUGHT && ew__fails_from(watch, lead))
            report_change(check, change->time, lead->time, watch->now.time);
    }
}

static void step_nochange(ew__watch *watch)
{
    nochange_check *check = (nochange_check *)watch;
    const ew__stamp *lead = &watch->state.marks[LEAD];

    if (lead->set && ew__came(watch, &check->trailing))
        end_pulse(check);
    if (!lead->set && ew__came(watch, &check->leading) && ew__enabled(watch))
        begin_pulse(check);
    if (ew__came(watch, &check->data))
        take_change(check);
    settle_changes(check);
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
    check->data = ew__watch_hazard(&check->watch, data);
    check->leading = ew__watch_reference(&check->watch, reference);
    check->trailing = ew__watch_edges(&check->watch, ew_opposite(reference));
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
