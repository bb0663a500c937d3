/* Checks on the time from one edge to another: setup and hold and their kin, skew, width and
 * period. */
#include "kernel/check/watch.h"

#include <stdio.h>

/* At each `to`, judges the time since the latest `from` that is at least `lag` old. */
typedef struct gap_check {
    ew__watch watch;
    ew__edges from, to;
    bool data_first; /* `from` is the data, and `to` the reference */
    ew_time lag;
    ew_time least, most;
    ew_time beyond; /* the limit that another check guards on the other side of the reference */
} gap_check;

static void report_gap(gap_check *check, ew_time start, bool early)
{
    ew__watch *watch = &check->watch;
    ew_time now = watch->now.time;
    ew_time limit = early ? check->least : check->most;
    ew_time margin = check->lag ? check->lag - 1 : 0;
    ew_violation violation = ew__timed(watch, start, limit);
    const ew__edges *data = check->data_first ? &check->from : &check->to;
    const ew__edges *reference = check->data_first ? &check->to : &check->from;

    if (!early)
        violation.window = (ew_span){start + limit, now};
    else if (check->data_first)
        violation.window = (ew_span){now > limit ? now - limit : 0, now - margin};
    else
        violation.window = (ew_span){start + margin, ew__add_times(start, limit)};

    if (start == now)
        ew__report(watch, &violation, "%s %s just as %s %s", data->name, data->past,
                   reference->name, reference->past);
    else
        ew__report(watch, &violation, "%s %s %s %s %s %s", data->name, data->past,
                   ew__against(now - start, limit).text, check->data_first ? "before" : "after",
                   reference->name, reference->past);
}

/* Whether the latest `from` may lie on either side of the window's near end. */
static bool is_at_near_end(gap_check *check, ew_time lag)
{
    ew__watch *watch = &check->watch;
    const ew__state *state = &watch->state;

    if (check->lag <= 1)
        return ew__tied(watch, &check->from, &check->to) &&
               (check->data_first || ew__enabled(watch)) &&
               !(ew__lower(watch, check->least) && ew__lower(watch, check->beyond)) &&
               (check->least || check->most != EW_NEVER);
    for (size_t i = 0; lag != check->lag && i < state->length && i < 2; i++)
        if (ew__within(watch, ew__queued(state, i), lag) &&
            !ew__within(watch, ew__queued(state, i), ew__lower(watch, check->lag)))
            return true;
    return false;
}

static void step_gap(ew__watch *watch)
{
    gap_check *check = (gap_check *)watch;
    ew__state *state = &watch->state;
    bool enabled = ew__enabled(watch);
    ew_time lag = check->lag > 1 ? ew__upper(watch, check->lag) : check->lag;

    if (ew__came(watch, &check->from) && (enabled || check->data_first)) {
        ew__stamp from = watch->now;

        from.unordered = from.unordered && !check->data_first;
        ew__enqueue(watch, from);
    }
    while (state->length > 1 && !ew__within(watch, ew__queued(state, 1), lag))
        ew__dequeue(state, 0);
    if (!ew__came(watch, &check->to) || (check->data_first && !enabled) || !state->length)
        return;

    ew__stamp *start = ew__queued(state, 0);
    bool counts = !ew__within(watch, start, lag);
    bool early = counts && ew__within(watch, start, ew__lower(watch, check->least));

    if (!(early && lag) && is_at_near_end(check, lag))
        ew__doubts_order(watch);
    else if (counts && ew__breaks_time(watch, start, check->least, check->most))
        report_gap(check, start->time, early);
}

static const ew__kind gap_kind = {.step = step_gap, .has_reference = true};

static gap_check *gap_new(ew_module *module, const char *name, ew_transition reference,
                          ew_transition data, bool data_first)
{
    gap_check *check = ew__watch_new(module, &gap_kind, name, sizeof *check);

    if (!check)
        return NULL;
    check->data_first = data_first;
    *(data_first ? &check->from : &check->to) = ew__watch_hazard(&check->watch, data);
    *(data_first ? &check->to : &check->from) = ew__watch_reference(&check->watch, reference);
    return check;
}

/* The time around a reference in which data must not come. */
typedef struct window {
    const char *name;
    ew_transition reference, data;
    ew_time limits[2];  /* by side */
    ew_time margins[2]; /* the other side's limit, if that is negative */
    int tie;            /* the side on which data at the very time of the reference is */
} window;

enum { AFTER, BEFORE };

static ew__phrase window_text(const window *around)
{
    static const char *const sides[] = {"after", "before"};
    int side = around->limits[BEFORE] ? BEFORE : AFTER;
    ew_time_text limit = ew_time_format(around->limits[side]);
    ew__phrase phrase;

    if (around->margins[side])
        (void)snprintf(phrase.text, sizeof phrase.text, "between %s and %s %s",
                       ew_time_format(around->margins[side]).text, limit.text, sides[side]);
    else if (around->limits[BEFORE] && around->limits[AFTER])
        (void)snprintf(phrase.text, sizeof phrase.text, "less than %s before or %s after",
                       limit.text, ew_time_format(around->limits[AFTER]).text);
    else
        (void)snprintf(phrase.text, sizeof phrase.text, "less than %s %s", limit.text, sides[side]);
    return phrase;
}

static ew_rule *guard_side(ew_module *module, const window *around, int side,
                           const ew_check_options *options)
{
    gap_check *check =
        gap_new(module, around->name, around->reference, around->data, side == BEFORE);

    if (!check)
        return NULL;
    check->lag = around->margins[side] ? around->margins[side] + 1 : side != around->tie;
    check->least = around->limits[side];
    check->most = EW_NEVER;
    check->beyond = around->limits[!side];
    check->watch.limits = (ew_span){check->least, EW_NEVER};
    ew__require(&check->watch, !around->margins[side] || around->margins[side] < check->least,
                "limits whose sum is positive");

    const ew__edges *data = side == BEFORE ? &check->from : &check->to;
    const ew__edges *reference = side == BEFORE ? &check->to : &check->from;
    return ew__watch_start(&check->watch, options, "%s must not %s %s %s %ss.", data->name,
                           data->verb, window_text(around).text, reference->name, reference->verb);
}

static ew_rule *guard_both_sides(ew_module *module, window around, int64_t before, int64_t after,
                                 const ew_check_options *options)
{
    const int64_t limits[] = {[AFTER] = after, [BEFORE] = before};
    ew_rule *rule = NULL;

    for (int side = AFTER; side <= BEFORE; side++) {
        around.limits[side] = limits[side] > 0 ? (ew_time)limits[side] : 0;
        around.margins[!side] = limits[side] < 0 ? 0 - (ew_time)limits[side] : 0;
    }
    for (int side = AFTER; side <= BEFORE; side++)
        if (limits[side] >= 0 || limits[!side] < 0)
            rule = guard_side(module, &around, side, options);
    return rule;
}

ew_rule *ew_check_setup(ew_module *module, ew_transition reference, ew_transition data,
                        ew_time limit, const ew_check_options *options)
{
    window around = {"setup", reference, data, .limits[BEFORE] = limit, .tie = AFTER};

    return guard_side(module, &around, BEFORE, options);
}

ew_rule *ew_check_hold(ew_module *module, ew_transition reference, ew_transition data,
                       ew_time limit, const ew_check_options *options)
{
    window around = {"hold", reference, data, .limits[AFTER] = limit, .tie = AFTER};

    return guard_side(module, &around, AFTER, options);
}

ew_rule *ew_check_setuphold(ew_module *module, ew_transition reference, ew_transition data,
                            int64_t setup, int64_t hold, const ew_check_options *options)
{
    window around = {"setuphold", reference, data, .tie = AFTER};

    return guard_both_sides(module, around, setup, hold, options);
}

ew_rule *ew_check_removal(ew_module *module, ew_transition reference, ew_transition release,
                          ew_time limit, const ew_check_options *options)
{
    window around = {"removal", reference, release, .limits[AFTER] = limit, .tie = BEFORE};

    return guard_side(module, &around, AFTER, options);
}

ew_rule *ew_check_recovery(ew_module *module, ew_transition reference, ew_transition release,
                           ew_time limit, const ew_check_options *options)
{
    window around = {"recovery", reference, release, .limits[BEFORE] = limit, .tie = BEFORE};

    return guard_side(module, &around, BEFORE, options);
}

ew_rule *ew_check_recrem(ew_module *module, ew_transition reference, ew_transition release,
                         int64_t recovery, int64_t removal, const ew_check_options *options)
{
    window around = {"recrem", reference, release, .tie = BEFORE};

    return guard_both_sides(module, around, recovery, removal, options);
}

ew_rule *ew_check_skew(ew_module *module, ew_transition reference, ew_transition data,
                       ew_time limit, const ew_check_options *options)
{
    gap_check *check = gap_new(module, "skew", reference, data, false);

    if (!check)
        return NULL;
    check->most = limit;
    check->watch.limits = (ew_span){0, limit};
    return ew__watch_start(&check->watch, options, "%s must not %s more than %s after %s %ss.",
                           check->to.name, check->to.verb, ew_time_format(limit).text,
                           check->from.name, check->from.verb);
}

/* Judges the time from each `leading` edge to the next `trailing` one of the same signal. */
typedef struct pulse_check {
    ew__watch watch;
    ew__edges leading, trailing;
    ew_bounds bounds;
    const char *state; /* for a width: "high", "low" or "steady" */
} pulse_check;

static void report_pulse(pulse_check *check, ew_time start, bool early)
{
    ew__watch *watch = &check->watch;
    ew_time limit = early ? check->bounds.least : check->bounds.most;
    ew_violation violation = ew__timed(watch, start, limit);
    ew_time_text length = ew__against(watch->now.time - start, limit);

    violation.window = early ? (ew_span){start, ew__add_times(start, limit)}
                             : (ew_span){start + limit, watch->now.time};
    if (check->state)
        ew__report(watch, &violation, "%s was %s for %s", check->leading.name, check->state,
                   length.text);
    else
        ew__report(watch, &violation, "%s had a period of %s", check->leading.name, length.text);
}

static void judge_pulse(pulse_check *check, ew__stamp *start)
{
    ew__watch *watch = &check->watch;
    const ew_bounds *bounds = &check->bounds;
    bool is_glitch = ew__within(watch, start, ew__add_times(bounds->threshold, 1));

    if (is_glitch || !ew__within(watch, start, bounds->pause)) {
        ew__spare_time(watch, start,
                       is_glitch ? (ew_span){0, bounds->threshold}
                                 : (ew_span){bounds->pause, EW_NEVER},
                       watch->limits);
        return;
    }

    bool early = ew__within(watch, start, ew__lower(watch, bounds->least));
    if (ew__breaks_time(watch, start, bounds->least, bounds->most))
        report_pulse(check, start->time, early);
}

static void step_pulse(ew__watch *watch)
{
    pulse_check *check = (pulse_check *)watch;
    ew__stamp *start = &watch->state.marks[0];

    if (start->set && ew__came(watch, &check->trailing)) {
        watch->amending = ew__arrive(watch);
        judge_pulse(check, start);
        start->set = false;
    }
    if (ew__came(watch, &check->leading)) {
        *start = watch->now;
        ew__await(watch);
    } else if (ew__came(watch, &check->trailing)) {
        (void)ew__arrive(watch);
    }
}

/* Where a pause is legal, so is any silence. A first value may be a pulse that never ends. */
static void wait_for_pulse(const ew__watch *watch, ew__patience *patience)
{
    const pulse_check *check = (const pulse_check *)watch;
    const ew_bounds *bounds = &check->bounds;
    size_t input = (size_t)check->leading.input;
    uint64_t value = watch->inputs[input].value;
    bool is_idle = ew__awaits_first(watch) && check->leading.mask != check->trailing.mask &&
                   (value > EW_1 || check->leading.mask != ew__edge_bit(input, (unsigned)value));

    if (bounds->pause == EW_NEVER && bounds->threshold <= bounds->most && !is_idle)
        patience->edge = &check->trailing;
    patience->times = (ew_span){bounds->least, bounds->most};
    patience->measures = true;
}

static pulse_check *pulse_new(ew_module *module, const char *name, ew_transition leading,
                              ew_transition trailing, const ew_bounds *bounds)
{
    ew__kind kind = {.step = step_pulse,
                     .patience = bounds && bounds->most ? wait_for_pulse : NULL};
    pulse_check *check = ew__watch_new(module, &kind, name, sizeof *check);

    if (!check)
        return NULL;
    check->leading = ew__watch_edges(&check->watch, leading);
    check->trailing = ew__watch_edges(&check->watch, trailing);
    if (bounds)
        check->bounds = *bounds;
    ew__require(&check->watch, check->bounds.least || check->bounds.most, "a limit");
    if (!check->bounds.most)
        check->bounds.most = EW_NEVER;
    if (!check->bounds.pause)
        check->bounds.pause = EW_NEVER;
    ew__require(&check->watch, check->bounds.least <= check->bounds.most,
                "a lower limit that is not above the upper one");
    check->watch.limits = (ew_span){check->bounds.least, check->bounds.most};
    return check;
}

ew_rule *ew_check_width(ew_module *module, ew_transition leading, const ew_bounds *bounds,
                        const ew_check_options *options)
{
    pulse_check *check = pulse_new(module, "width", leading, ew_opposite(leading), bounds);

    if (!check)
        return NULL;
    check->state = leading.edge == EW_RISE ? "high" : "low";
    if (leading.edge == EW_CHANGE)
        check->state = "steady";
    return ew__watch_start(&check->watch, options, "%s must stay %s for %s.", check->leading.name,
                           check->state,
                           ew__times_text(check->bounds.least, check->bounds.most).text);
}

ew_rule *ew_check_period(ew_module *module, ew_transition leading, const ew_bounds *bounds,
                         const ew_check_options *options)
{
    pulse_check *check = pulse_new(module, "period", leading, leading, bounds);

    if (!check)
        return NULL;
    return ew__watch_start(&check->watch, options, "The period of %s must be %s.",
                           check->leading.name,
                           ew__times_text(check->bounds.least, check->bounds.most).text);
}
