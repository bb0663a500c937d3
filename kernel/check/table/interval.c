/* The time from one edge to another. Each `from` that still waits for its `to` is a stamp in the
 * queue, so the oldest is the first to be overdue. */
#include "kernel/check/table/derive.h"

#include <edgewise/interval.h>
#include <stdlib.h>

enum { PATIENCE = 2 /* limits, after which an edge is reported as missing */ };

/* The first mark is the last attempt so reported, whose words change if the edge still comes. */
enum { MISSED };

typedef struct interval_check {
    ew__watch watch;
    ew__edges from, to, cancel, until;
    ew_times *ranges; /* in order, and apart */
    size_t range_count;
    ew_time threshold, pause;
    bool is_cyclic;    /* a `to` that comes with a `from` is that very edge */
    const char *pulse; /* "high" or "low", if that is what the two edges bound */
} interval_check;

static ew_times last_range(const interval_check *check)
{
    return check->ranges[check->range_count - 1];
}

static ew_times nearest_range(interval_check *check, ew__stamp *start)
{
    const ew_times *range = check->ranges;

    while (range + 1 < check->ranges + check->range_count &&
           !ew__within(&check->watch, start, range->most + (range[1].least - range->most + 1) / 2))
        range++;
    return *range;
}

static void report(interval_check *check, ew_time start, ew_times range)
{
    ew__watch *watch = &check->watch;
    ew_time now = watch->now.time;
    bool early = now - start < range.least;
    ew_time limit = early ? range.least : range.most;
    ew_violation violation = ew__timed(watch, start, limit);
    ew_time_text time = ew__against(now - start, limit);
    const ew__edges *to = &check->to;
    const char *how = early ? "early" : "late";

    violation.window =
        early ? (ew_span){start, ew__add_times(start, limit)} : (ew_span){start + limit, now};
    if (check->pulse)
        ew__report(watch, &violation, "%s %s %s: it was %s for %s", to->name, to->past, how,
                   check->pulse, time.text);
    else
        ew__report(watch, &violation, "%s %s %s: %s after %s %s%s", to->name, to->past, how,
                   time.text, check->from.name, check->from.past,
                   check->is_cyclic && !strcmp(to->name, check->from.name) ? " before" : "");
}

static void judge(interval_check *check, ew__stamp *start)
{
    ew__watch *watch = &check->watch;
    ew_times range = nearest_range(check, start);
    ew_span limits = {range.least, range.most};

    if (check->threshold && ew__within(watch, start, ew__add_times(check->threshold, 1)))
        ew__spare_time(watch, start, (ew_span){0, check->threshold}, limits);
    else if (!ew__within(watch, start, check->pause))
        ew__spare_time(watch, start, (ew_span){check->pause, EW_NEVER}, limits);
    else if (ew__breaks_time(watch, start, range.least, range.most))
        report(check, start->time, range);
}

static bool is_overdue(interval_check *check, ew__stamp *start, ew_time slack)
{
    ew__watch *watch = &check->watch;

    return check->pause == EW_NEVER && last_range(check).most != EW_NEVER &&
           !ew__within(watch, start,
                       ew__add_times(ew__upper(watch, last_range(check).most), slack + 1));
}

/* The oldest attempt fails as of its deadline. */
static void miss(interval_check *check)
{
    ew__watch *watch = &check->watch;
    ew__stamp *start = ew__queued(&watch->state, 0);
    ew_times range = last_range(check);
    ew_time now = watch->now.time;
    ew_time deadline = start->time + range.most;

    watch->overdue = true;
    if (ew__breaks_time(watch, start, range.least, range.most)) {
        ew_violation violation = ew__timed(watch, start->time, range.most);

        violation.time = deadline > watch->rule->log->from ? deadline : 0;
        violation.window = (ew_span){deadline, now};
        ew__report(watch, &violation, "%s did not %s: it was still missing %s after %s %s",
                   check->to.name, check->to.verb, ew__against(now - start->time, range.most).text,
                   check->from.name, check->from.past);
        watch->state.marks[MISSED] = *start;
    }
    watch->overdue = false;
    ew__dequeue(&watch->state, 0);
}

static void close_missed(interval_check *check, bool has_come)
{
    ew__watch *watch = &check->watch;
    ew__stamp *start = &watch->state.marks[MISSED];
    ew_times range = last_range(check);

    if (!start->set)
        return;
    watch->amending = has_come;
    if (!has_come)
        ew__note_time(watch, start, range.least, range.most);
    else if (ew__breaks_time(watch, start, range.least, range.most))
        report(check, start->time, range);
    watch->amending = start->set = false;
}

static void miss_overdue(interval_check *check, ew_time slack)
{
    ew__state *state = &check->watch.state;

    while (state->length && is_overdue(check, ew__queued(state, 0), slack))
        miss(check);
}

/* Those that can no longer fail would pile up while their edge stayed away. They are no
 * passes until it has come once, which the phase says: it may be dead. */
static void drop_harmless(interval_check *check)
{
    ew__watch *watch = &check->watch;
    ew_times range = last_range(check);
    ew_time age = range.most == EW_NEVER ? ew__upper(watch, range.least) : check->pause;

    while (watch->state.length && !ew__within(watch, ew__queued(&watch->state, 0), age)) {
        if (check->pause == EW_NEVER && watch->state.phase)
            ew__passes(watch);
        ew__dequeue(&watch->state, 0);
    }
}

static void wait_for_oldest(interval_check *check)
{
    ew__watch *watch = &check->watch;

    if (!watch->state.length || check->pause != EW_NEVER || last_range(check).most == EW_NEVER)
        return;

    ew_time most = ew__upper(watch, last_range(check).most);
    ew_time patience = most < EW_NEVER / PATIENCE ? most * PATIENCE + 1 : ew__add_times(most, 1);
    while (watch->state.length && !ew__within(watch, ew__queued(&watch->state, 0), patience))
        miss(check);
    if (watch->state.length)
        ew__set_alarm(watch, ew__queued(&watch->state, 0), patience);
}

static void step_interval(ew__watch *watch)
{
    interval_check *check = (interval_check *)watch;
    ew__state *state = &watch->state;
    bool begins = ew__came(watch, &check->from) && ew__enabled(watch);
    bool ends = ew__came(watch, &check->to);
    bool cancels = ew__came(watch, &check->cancel);

    state->phase |= ends;
    if (ends || begins || cancels)
        close_missed(check, ends);
    for (; ends && state->length; ew__dequeue(state, 0))
        judge(check, ew__queued(state, 0));
    if (begins || cancels) {
        miss_overdue(check, 0);
        state->marks[MISSED].set = false;
    }
    if (cancels)
        state->length = 0;
    if (begins && ends && !check->is_cyclic) {
        ew__stamp start = watch->now;

        /* Had `to` come just before, the wait for the next might have been long enough. */
        start.unordered |=
            ew__tied(watch, &check->from, &check->to) && last_range(check).most == EW_NEVER;
        judge(check, &start);
    } else if (begins) {
        if (state->length)
            drop_harmless(check);
        ew__enqueue(watch, watch->now);
    }
    wait_for_oldest(check);
}

static void finish_interval(ew__watch *watch)
{
    interval_check *check = (interval_check *)watch;

    close_missed(check, false);
    miss_overdue(check, EW_FS); /* a replay ends that long after its last time */
    if (last_range(check).most != EW_NEVER && check->pause == EW_NEVER)
        watch->rule->tally.unfinished += watch->state.length + watch->undecided;
}

/* With `until`, the marks are the latest `from`, and the `from` and `to` that await a verdict. */
enum { LATEST, START, END };

static void judge_held(interval_check *check)
{
    ew__watch *watch = &check->watch;
    ew__stamp *marks = watch->state.marks;
    ew_time now = watch->now.time;

    if (marks[END].set) {
        watch->now.time = marks[END].time;
        judge(check, &marks[START]);
        watch->now.time = now;
    }
    marks[LATEST].set = marks[START].set = marks[END].set = false;
}

static void step_held(ew__watch *watch)
{
    interval_check *check = (interval_check *)watch;
    ew__stamp *marks = watch->state.marks;
    bool begins = ew__came(watch, &check->from) && ew__enabled(watch);
    bool ends = ew__came(watch, &check->to);
    bool closes = ew__came(watch, &check->until);

    if (begins && !check->is_cyclic && (ends || !closes))
        marks[LATEST] = watch->now;
    if (ends && marks[LATEST].set) {
        marks[START] = marks[LATEST];
        marks[END] = watch->now;
    }
    if (closes)
        judge_held(check);
    if (ew__came(watch, &check->cancel))
        marks[LATEST].set = marks[START].set = marks[END].set = false;
    if (begins && (!ends || check->is_cyclic))
        marks[LATEST] = watch->now;
}

/* A `to` that is late already need not wait for an `until` that has stayed away. */
static void finish_held(ew__watch *watch)
{
    interval_check *check = (interval_check *)watch;
    const ew__stamp *marks = watch->state.marks;

    if (marks[END].set && !check->cancel.mask &&
        marks[END].time - marks[START].time > last_range(check).most)
        judge_held(check);
    watch->rule->tally.unfinished += marks[END].set;
}

/* Setting up. */

static int compare_ranges(const void *left, const void *right)
{
    const ew_times *a = left;
    const ew_times *b = right;

    return (a->least > b->least) - (a->least < b->least);
}

static void merge_ranges(interval_check *check, size_t count)
{
    ew_times *last = check->ranges;

    qsort(check->ranges, count, sizeof *last, compare_ranges);
    for (const ew_times *next = last; next < check->ranges + count; next++) {
        ew__require(&check->watch, next->least <= next->most,
                    "a lower limit that is not above the upper one");
        if (next->least > last->most)
            *++last = *next;
        else if (next->most > last->most)
            last->most = next->most;
    }
    check->range_count = (size_t)(last - check->ranges) + 1;
}

static const char *pulse_between(ew_transition from, ew_transition to)
{
    from = ew__plain_edge(from);
    to = ew__plain_edge(to);
    if (from.signal != to.signal || from.edge == to.edge || from.edge == EW_CHANGE ||
        to.edge == EW_CHANGE)
        return NULL;
    return from.edge == EW_RISE ? "high" : "low";
}

/* Whether both are edges of one signal, however they are qualified, or are lists of the same. */
static bool share_a_cause(ew_transition from, ew_transition to)
{
    const ew__event *a = ew__event_of(ew__plain_edge(from).signal);
    const ew__event *b = ew__event_of(ew__plain_edge(to).signal);

    if (!a || !b || a == b)
        return ew__plain_edge(from).signal == ew__plain_edge(to).signal;

    bool same = a->delay == b->delay && a->trigger_count == b->trigger_count;
    for (size_t i = 0; same && i < a->trigger_count; i++)
        same = a->triggers[i].source == b->triggers[i].source &&
               a->triggers[i].mask == b->triggers[i].mask;
    return same;
}

static ew_rule *start(interval_check *check, const ew_check_options *options)
{
    const ew__edges *from = &check->from;
    const ew__edges *to = &check->to;
    ew_error list = {0};

    for (size_t i = 0; i < check->range_count; i++)
        ew_error_set(&list, EW_OK, "%s%s%s", list.message, i ? ", or " : "",
                     ew__times_text(check->ranges[i].least, check->ranges[i].most).text);
    if (check->pulse && !ew__is_named_event(to) && !ew__is_named_event(from))
        return ew__watch_start(&check->watch, options, "%s must stay %s for %s.", to->name,
                               check->pulse, list.message);
    check->pulse = NULL;
    return ew__watch_start(&check->watch, options, "%s must %s %s after %s %ss.", to->name,
                           to->verb, list.message, from->name, from->verb);
}

ew_rule *ew_check_interval(ew_module *module, const ew_interval *interval, const ew_times *ranges,
                           size_t count, const ew_check_options *options)
{
    static const ew__kind kinds[] = {
        {.step = step_interval,
         .finish = finish_interval,
         .has_reference = true,
         .hyphenates = true},
        {.step = step_held, .finish = finish_held, .has_reference = true, .hyphenates = true}};
    ew_interval given = interval ? *interval : (ew_interval){0};
    interval_check *check =
        ew__watch_new(module, &kinds[given.until.signal != NULL], "interval", sizeof *check);

    if (!check)
        return NULL;

    ew__watch *watch = &check->watch;
    check->to = ew__watch_edges(watch, given.to);
    check->from = ew__watch_reference(watch, given.from);
    if (given.cancel.signal)
        check->cancel = ew__watch_edges(watch, given.cancel);

    /* A forecast can compare a stamp only with the moment in hand, so none may give this verdict.
     */
    if (given.until.signal)
        check->until = ew__watch_edges(watch, ew__unforetold(module, given.until));
    check->threshold = given.threshold;
    check->pause = given.pause ? given.pause : EW_NEVER;
    check->ranges = ew__watch_copy(watch, ranges, count, sizeof *ranges);
    if (!ew__require(watch, check->ranges, "a range of times") || ew_sim_status(watch->sim))
        return NULL;
    merge_ranges(check, count);
    check->is_cyclic = share_a_cause(given.from, given.to);
    check->pulse = pulse_between(given.from, given.to);
    return start(check, options);
}

/* Measuring alone. */

typedef struct stopwatch {
    ew_measurement *measurement;
    bool as_rate;
    ew_time started; /* or EW_NEVER */
} stopwatch;

static void start_stopwatch(const ew__action *action, ew_time now)
{
    ((stopwatch *)action->target)->started = action->value ? now : EW_NEVER;
}

static void read_stopwatch(const ew__action *action, ew_time now)
{
    stopwatch *watch = action->target;
    double seconds = ew_time_seconds(now - watch->started);

    if (watch->started != EW_NEVER && (seconds > 0 || !watch->as_rate))
        ew_measure(watch->measurement, watch->as_rate ? 1 / seconds : seconds);
    watch->started = EW_NEVER;
}

ew_status ew_measure_interval(ew_module *module, const ew_interval *interval,
                              ew_measurement *measurement)
{
    ew_sim *sim = module ? ew_module_sim(module) : NULL;
    stopwatch *watch = sim ? ew_alloc(sim, sizeof *watch) : NULL;

    if (!watch)
        return ew_sim_status(sim);
    if (!interval || !measurement)
        return ew_sim_fail(sim, EW_ERR_ARGUMENT, "there is no interval, or no measurement for it");

    bool is_period =
        interval->from.signal == interval->to.signal && interval->from.edge == interval->to.edge;
    ew__action begin = {.act = start_stopwatch, .target = watch, .value = true};
    *watch = (stopwatch){measurement, !strcmp(ew_measurement_get_info(measurement)->unit, "Hz"),
                         EW_NEVER};
    if (!is_period)
        ew__act_on(module, interval->from, begin);
    ew__act_on(module, interval->to, (ew__action){.act = read_stopwatch, .target = watch});
    if (interval->cancel.signal)
        ew__act_on(module, interval->cancel, (ew__action){.act = start_stopwatch, .target = watch});
    if (is_period)
        ew__act_on(module, interval->from, begin);
    return ew_sim_status(sim);
}
