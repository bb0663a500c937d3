/* Checks that an edge comes in time, which are violated when the time is up: timeskew, fullskew
 * and a signal that has stopped. */
#include "kernel/check/watch.h"

/* The wait that is open, and one that has expired, until it is known by how much. */
enum { OPEN, EXPIRED };

/* Either side's edge starts a wait for the other's. A mark's tag is the side that did. */
typedef struct skew_check {
    ew__watch watch;
    ew__edges sides[2];
    ew_time limits[2];
    uint32_t leading_sides;
} skew_check;

static void note_lateness(ew__watch *watch)
{
    ew__stamp *expired = &watch->state.marks[EXPIRED];

    if (expired->set)
        ew__note_time(watch, expired, 0, ((skew_check *)watch)->limits[expired->tag]);
    expired->set = false;
}

static void expire_skew(skew_check *check, ew__stamp *start)
{
    ew__watch *watch = &check->watch;
    const ew__edges *leader = &check->sides[start->tag];
    const ew__edges *missing = &check->sides[!start->tag];
    ew_time limit = check->limits[start->tag];

    if (!start->unordered && watch->mode == EW__LIVE)
        watch->state.marks[EXPIRED] = *start;
    start->set = false;
    if (ew__fails_from(watch, start)) {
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

/* Only a timeskew's data must not come first. */
static void close_skew(skew_check *check, ew__stamp *start)
{
    ew__watch *watch = &check->watch;

    if (check->leading_sides == 1 && ew__tied(watch, &check->sides[0], &check->sides[1]) &&
        ew__enabled(watch))
        ew__doubts_order(watch);
    else
        (void)ew__breaks_time(watch, start, 0, check->limits[start->tag]);
    start->set = false;
}

/* As in IEEE 1800, a reference that comes by the deadline restarts its own wait, or ends it if the
 * condition is false. It is then no reference, and so does not answer the data. */
static void step_skew(ew__watch *watch)
{
    skew_check *check = (skew_check *)watch;
    ew__stamp *start = &watch->state.marks[OPEN];
    bool enabled = ew__enabled(watch);
    bool reference = ew__came(watch, &check->sides[0]);
    const bool came[] = {reference && enabled, ew__came(watch, &check->sides[1])};
    uint32_t side = came[1];

    if (came[0] || came[1])
        note_lateness(watch);
    if (came[0] && came[1] && !start->set)
        *start = watch->now;
    if (start->set && came[!start->tag]) {
        close_skew(check, start);
        return;
    }
    if (came[side] && side < check->leading_sides && enabled) {
        *start = watch->now;
        start->tag = side;
    } else if (reference && start->tag == 0) {
        start->set = false;
    }
    if (is_due(check, start))
        expire_skew(check, start);
    if (start->set)
        ew__set_alarm(watch, start, ew__upper(watch, check->limits[start->tag]));
}

static skew_check *skew_new(ew_module *module, const char *name, ew_transition reference,
                            ew_transition data, ew_time limit)
{
    static const ew__kind kind = {
        .step = step_skew, .finish = note_lateness, .has_reference = true};
    skew_check *check = ew__watch_new(module, &kind, name, sizeof *check);

    if (!check)
        return NULL;
    check->sides[1] = ew__watch_edges(&check->watch, data);
    check->sides[0] = ew__watch_reference(&check->watch, reference);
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

static void report_stop(alive_check *check, const ew__stamp *last)
{
    ew_violation violation = ew__timed(&check->watch, last->time, check->limit);

    ew__report(&check->watch, &violation, "%s has stopped: it did not %s for %s", check->edge.name,
               check->edge.verb, ew_time_format(check->limit).text);
}

static void note_silence(ew__watch *watch)
{
    ew__stamp *expired = &watch->state.marks[EXPIRED];

    if (expired->set)
        ew__note_time(watch, expired, 0, ((alive_check *)watch)->limit);
    expired->set = false;
}

static void step_alive(ew__watch *watch)
{
    alive_check *check = (alive_check *)watch;
    ew__stamp *last = &watch->state.marks[OPEN];
    ew_time limit = ew__upper(watch, check->limit);
    ew_time from = watch->rule->log->from;

    if (ew__came(watch, &check->edge) || !watch->state.phase) {
        note_silence(watch);
        if (last->set && ew__breaks_time(watch, last, 0, check->limit))
            report_stop(check, last);
        *last = watch->now;
        watch->state.phase = 1;
    } else if (last->set && !ew__within(watch, last, limit) && watch->now.time >= from) {
        if (watch->mode == EW__LIVE)
            watch->state.marks[EXPIRED] = *last;
        last->set = false;
        if (ew__fails(watch))
            report_stop(check, last);
    }

    /* A signal that stopped before judging began has still stopped. */
    if (last->set)
        ew__set_alarm(watch, last, watch->now.time < from ? from - last->time : limit);
}

ew_rule *ew_check_alive(ew_module *module, ew_transition edge, ew_time limit,
                        const ew_check_options *options)
{
    static const ew__kind kind = {.step = step_alive, .finish = note_silence};
    alive_check *check = ew__watch_new(module, &kind, "alive", sizeof *check);

    if (!check)
        return NULL;
    check->edge = ew__watch_edges(&check->watch, edge);
    check->limit = limit;
    check->watch.relied_on = check->edge.mask;
    ew__require(&check->watch, limit > 0, "a limit above 0");
    return ew__watch_start(&check->watch, options, "%s must %s at least once in every %s.",
                           check->edge.name, check->edge.verb, ew_time_format(limit).text);
}
