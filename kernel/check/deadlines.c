/* Checks that an edge comes in time, which are violated when the time is up: timeskew, fullskew
 * and a signal that has stopped. */
#include "kernel/check/watch.h"

/* Either side's edge starts a wait for the other's. The mark's tag is the side that did. */
typedef struct skew_check {
    ew__watch watch;
    ew__edges sides[2];
    ew_time limits[2];
    uint32_t leading_sides;
} skew_check;

static void expire_skew(skew_check *check, ew__stamp *start)
{
    ew__watch *watch = &check->watch;
    const ew__edges *leader = &check->sides[start->tag];
    const ew__edges *missing = &check->sides[!start->tag];
    ew_time limit = check->limits[start->tag];

    start->set = false;
    if (ew__fails(watch)) {
        ew_violation violation = ew__timed(watch, start->time, limit);

        ew__report(watch, &violation, "%s did not %s within %s after %s %s", missing->name,
                   missing->verb, ew_time_format(limit).text, leader->name, leader->past);
    }
}

static bool is_due(skew_check *check, ew__stamp *start)
{
    ew__watch *watch = &check->watch;

    return start->set && !ew__within(watch, start, ew__upper(watch, check->limits[start->tag]));
}

static void step_skew(ew__watch *watch)
{
    skew_check *check = (skew_check *)watch;
    ew__stamp *start = &watch->state.marks[0];
    const bool came[] = {ew__came(watch, &check->sides[0]), ew__came(watch, &check->sides[1])};
    bool due = is_due(check, start);
    uint32_t side = came[1];

    if ((start->set && came[!start->tag]) || (came[0] && came[1] && ew__enabled(watch))) {
        start->set = false;
        ew__passes(watch);
        return;
    }
    if (due)
        expire_skew(check, start);
    if (came[side] && side < check->leading_sides && ew__enabled(watch)) {
        *start = watch->now;
        start->tag = side;
    }
    if (is_due(check, start))
        expire_skew(check, start);
    if (start->set)
        ew__set_alarm(watch, start, ew__upper(watch, check->limits[start->tag]));
}

static skew_check *skew_new(ew_module *module, const char *name, ew_transition reference,
                            ew_transition data, ew_time limit)
{
    static const ew__kind kind = {.step = step_skew, .has_reference = true};
    skew_check *check = ew__watch_new(module, &kind, name, sizeof *check);

    if (!check)
        return NULL;
    check->sides[1] = ew__watch_edges(&check->watch, data);
    check->sides[0] = ew__watch_edges(&check->watch, reference);
    check->limits[0] = limit;
    check->leading_sides = 1;
    check->watch.limits = (ew_span){0, limit};
    return check;
}

ew_rule *ew_check_timeskew(ew_module *module, ew_transition reference, ew_transition data,
                           ew_time limit, const ew_check_options *options)
{
    skew_check *check = skew_new(module, "timeskew", reference, data, limit);

    if (!check)
        return NULL;
    return ew__watch_start(&check->watch, options, "%s must %s within %s after %s %ss.",
                           check->sides[1].name, check->sides[1].verb, ew_time_format(limit).text,
                           check->sides[0].name, check->sides[0].verb);
}

ew_rule *ew_check_fullskew(ew_module *module, ew_transition reference, ew_transition data,
                           ew_time data_limit, ew_time reference_limit,
                           const ew_check_options *options)
{
    skew_check *check = skew_new(module, "fullskew", reference, data, data_limit);

    if (!check)
        return NULL;
    check->limits[1] = reference_limit;
    check->leading_sides = 2;
    return ew__watch_start(&check->watch, options, "%s must %s from %s before to %s after %s %ss.",
                           check->sides[1].name, check->sides[1].verb,
                           ew_time_format(reference_limit).text, ew_time_format(data_limit).text,
                           check->sides[0].name, check->sides[0].verb);
}

typedef struct alive_check {
    ew__watch watch;
    ew__edges edge;
    ew_time limit;
} alive_check;

static void step_alive(ew__watch *watch)
{
    alive_check *check = (alive_check *)watch;
    ew__stamp *last = &watch->state.marks[0];
    ew_time limit = ew__upper(watch, check->limit);
    bool due = last->set && !ew__within(watch, last, limit);

    if (ew__came(watch, &check->edge) || !watch->state.phase) {
        if (last->set)
            ew__passes(watch);
        *last = watch->now;
        watch->state.phase = 1;
    } else if (due) {
        ew_violation violation = ew__timed(watch, last->time, check->limit);

        last->set = false;
        if (ew__fails(watch))
            ew__report(watch, &violation, "%s has stopped: it did not %s for %s", check->edge.name,
                       check->edge.verb, ew_time_format(check->limit).text);
    }
    if (last->set)
        ew__set_alarm(watch, last, limit);
}

ew_rule *ew_check_alive(ew_module *module, ew_transition edge, ew_time limit,
                        const ew_check_options *options)
{
    static const ew__kind kind = {.step = step_alive};
    alive_check *check = ew__watch_new(module, &kind, "alive", sizeof *check);

    if (!check)
        return NULL;
    check->edge = ew__watch_edges(&check->watch, edge);
    check->limit = limit;
    ew__require(&check->watch, limit > 0, "a limit above 0");
    return ew__watch_start(&check->watch, options, "%s must %s at least once in every %s.",
                           check->edge.name, check->edge.verb, ew_time_format(limit).text);
}
