/* Checks that count one signal's edges from an edge of another. The counted edges make no
 * moments, so a fast clock costs nothing here. */
#include "kernel/check/table/derive.h"

#include <inttypes.h>

typedef struct count_check {
    ew__watch watch;
    ew__edges start, end, counted;
    ew_counts counts;
    uint32_t ends; /* how many of them make one interval */
    const ew_counts *windows;
    size_t window_count;
} count_check;

/* The start of an interval is tagged 1 if a counted edge shared its sample. */
enum { START, UNANSWERED };

static void begin_interval(count_check *check)
{
    ew__watch *watch = &check->watch;
    ew__stamp *start = &watch->state.marks[START];

    *start = watch->now;
    start->count -= ew__counted_now(watch);
    start->tag = ew__tied(watch, &check->start, &check->counted);
}

/* A doubt about the condition does not touch such a start, but one about an event does. */
static void begin_unconditionally(count_check *check)
{
    begin_interval(check);
    check->watch.state.marks[START].unordered &= check->watch.has_wavered;
}

/* What a count would be if the edges that share a sample had come the other way round. The edge at
 * the start would go, and one at the end would come or go. */
static ew_counts spread(const count_check *check, uint64_t count, bool has_end_edge)
{
    bool tied = ew__tied(&check->watch, &check->end, &check->counted);
    uint64_t fewer = check->watch.state.marks[START].tag + (tied && has_end_edge);

    return (ew_counts){count > fewer ? count - fewer : 0, count + (tied && !has_end_edge)};
}

static bool overlaps(ew_counts a, ew_counts b)
{
    return a.least <= b.most && b.least <= a.most;
}

/* Whether some of the counts are in the range, and some are not. */
static bool straddles(ew_counts counts, ew_counts range)
{
    return overlaps(counts, range) && (counts.least < range.least || counts.most > range.most);
}

static ew_violation miscounted(const ew__watch *watch, const ew__stamp *start, uint64_t count,
                               ew_counts counts)
{
    return (ew_violation){.unit = "edges",
                          .measured = (double)count,
                          .limit = (double)(count > counts.most ? counts.most : counts.least),
                          .gap = {start->time, watch->now.time}};
}

static const char *plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

static count_check *count_new(ew_module *module, const ew__kind *kind, const char *name)
{
    return ew__watch_new(module, kind, name, sizeof(count_check));
}

static void require_order(count_check *check, ew_counts counts)
{
    ew__require(&check->watch, counts.least <= counts.most,
                "a lower count that is not above the upper one");
}

static void judge_count(count_check *check, ew__stamp *start)
{
    ew__watch *watch = &check->watch;
    uint64_t count = watch->now.count - ew__counted_now(watch) - start->count;
    ew_counts possible = spread(check, count, false);

    /* Edges that share a sample at both ends keep one order, if that makes the count legal. */
    bool is_locked = possible.least < count && count < possible.most &&
                     overlaps((ew_counts){count, count}, check->counts);

    if (!is_locked && straddles(possible, check->counts)) {
        ew__doubts_order(watch);
        return;
    }
    if (!ew__breaks_count(watch, start, count, check->counts))
        return;

    ew_violation violation = miscounted(watch, start, count, check->counts);
    if (check->start.mask == check->end.mask)
        ew__report(watch, &violation, "%s %s %" PRIu64 " time%s in %" PRIu32 " cycle%s of %s",
                   check->counted.name, check->counted.past, count, plural(count), check->ends,
                   plural(check->ends), check->end.name);
    else
        ew__report(watch, &violation, "%s %s %" PRIu64 " time%s from a %s of %s to a %s of %s",
                   check->counted.name, check->counted.past, count, plural(count),
                   ew__noun(&check->start), check->start.name, ew__noun(&check->end),
                   check->end.name);
}

static bool is_cyclic(const count_check *check)
{
    return check->start.mask == check->end.mask;
}

static void end_interval(count_check *check)
{
    ew__watch *watch = &check->watch;
    ew__stamp *marks = watch->state.marks;

    if (marks[EW__WAIT].time != marks[START].time && !marks[UNANSWERED].set)
        marks[UNANSWERED] = watch->now;
    watch->amending = ew__arrive(watch);
    judge_count(check, &marks[START]);
    marks[START].set = false;
    watch->state.phase = 0;
}

/* The phase is how many ends the interval has had. */
static void step_count(ew__watch *watch)
{
    count_check *check = (count_check *)watch;
    ew__state *state = &watch->state;
    bool is_open = state->marks[START].set;

    if (is_open && ew__came(watch, &check->end) && ew__enabled(watch) &&
        ++state->phase == check->ends) {
        end_interval(check);
        is_open = false;
    }
    if (!state->phase && ew__came(watch, &check->start)) {
        if (!is_open || is_cyclic(check))
            ew__await(watch);
        begin_unconditionally(check);
    }
}

/* Where the end is another edge than the start, it is waited for only if it has answered every
 * start so far: it may be one that comes only now and then. */
static void wait_for_end(const ew__watch *watch, ew__patience *patience)
{
    const count_check *check = (const count_check *)watch;
    const ew__stamp *marks = watch->state.marks;
    bool is_due = marks[START].set && !marks[UNANSWERED].set &&
                  (watch->state.pace || marks[EW__WAIT].time == marks[START].time);

    if (ew__condition_holds(watch) && (is_cyclic(check) || is_due))
        patience->edge = &check->end;
    patience->counts = check->counts;
    patience->counted = &check->counted;
    patience->measures = is_cyclic(check) || marks[EW__WAIT].time == marks[START].time;
    patience->only_at_end = !is_cyclic(check) ||
                            (watch->kind.has_reference && (watch->when >= 0 || watch->unless >= 0));

    /* A burst that has had all of its edges may be the last. A ratio is of clocks that run,
     * unless they have rested before. */
    if (!watch->kind.has_reference)
        patience->usual = ew__steady_pace(watch);
    else if (!is_cyclic(check) || ew__edges_waited(watch) < check->counts.least)
        patience->usual = watch->state.pace;
}

ew_rule *ew_check_count(ew_module *module, ew_transition start, ew_transition reference,
                        ew_transition counted, ew_counts counts, const ew_check_options *options)
{
    static const ew__kind kind = {.step = step_count,
                                  .has_reference = true,
                                  .patience = wait_for_end,
                                  .paced = true,
                                  .bursts = true};
    count_check *check = count_new(module, &kind, "count");

    if (!check)
        return NULL;
    check->counted = ew__watch_counts(&check->watch, counted);
    check->start = ew__watch_edges(&check->watch, start);
    check->end = ew__watch_reference(&check->watch, reference);
    check->counts = counts;
    check->ends = 1;
    require_order(check, counts);
    return ew__watch_start(
        &check->watch, options, "%s must %s %s time%s from each %s of %s to the next %s of %s.",
        check->counted.name, check->counted.verb, ew__counts_text(counts).text, plural(counts.most),
        ew__noun(&check->start), check->start.name, ew__noun(&check->end), check->end.name);
}

ew_rule *ew_check_ratio(ew_module *module, ew_transition clock, ew_transition base,
                        ew_counts counts, uint32_t cycles, const ew_check_options *options)
{
    static const ew__kind kind = {.step = step_count, .patience = wait_for_end, .paced = true};
    count_check *check = count_new(module, &kind, "ratio");

    if (!check)
        return NULL;
    check->counted = ew__watch_counts(&check->watch, clock);
    check->start = check->end = ew__watch_edges(&check->watch, base);
    check->counts = counts;
    check->ends = check->watch.stride = cycles;
    require_order(check, counts);
    ew__require(&check->watch, cycles > 0, "at least one cycle");
    return ew__watch_start(&check->watch, options,
                           "%s must %s %s time%s in %" PRIu32 " cycle%s of %s.",
                           check->counted.name, check->counted.verb, ew__counts_text(counts).text,
                           plural(counts.most), cycles, plural(cycles), check->end.name);
}

static bool is_past(ew__watch *watch, ew__stamp *start, ew_counts window)
{
    return !ew__fewer(watch, start, ew__add_times(window.most, 1));
}

/* The legal counts next to one that lies in the window. */
static ew_counts beside(ew_counts window, uint64_t count)
{
    if (window.least && (window.most == UINT64_MAX || count - window.least <= window.most - count))
        return (ew_counts){0, window.least - 1};
    return (ew_counts){ew__add_times(window.most, 1), UINT64_MAX};
}

static void step_forbidden(ew__watch *watch)
{
    count_check *check = (count_check *)watch;
    ew__stamp *start = &watch->state.marks[START];

    if (ew__came(watch, &check->start))
        begin_unconditionally(check);
    if (!start->set || !ew__came(watch, &check->end) || !ew__enabled(watch))
        return;

    uint64_t count = watch->now.count - start->count;
    ew_counts possible = spread(check, count, true);
    ew_counts legal = {0, UINT64_MAX};
    const ew_counts *hit = NULL;
    bool in_doubt = false;
    bool certain = false;

    for (const ew_counts *window = check->windows; window < check->windows + check->window_count;
         window++) {
        in_doubt |= straddles(possible, *window);
        certain |= overlaps(possible, *window) && !straddles(possible, *window);
        if (window->most < count)
            legal.least = window->most + 1 > legal.least ? window->most + 1 : legal.least;
        else if (window->least > count)
            legal.most = window->least - 1 < legal.most ? window->least - 1 : legal.most;
        else if (!hit)
            hit = window;
    }
    start->expires = 0;
    if (in_doubt && !certain) {
        ew__doubts_order(watch);
    } else if (ew__breaks_count(watch, start, count, hit ? beside(*hit, count) : legal) && hit) {
        ew_violation violation = miscounted(watch, start, count, *hit);

        ew__report(watch, &violation, "%s %s at %s %" PRIu64 " of %s after %s %s", check->end.name,
                   check->end.past, ew__noun(&check->counted), count, check->counted.name,
                   check->start.name, check->start.past);
    }
}

ew_rule *ew_check_forbidden(ew_module *module, ew_transition start, ew_transition reference,
                            ew_transition counted, const ew_counts *windows, size_t window_count,
                            const ew_check_options *options)
{
    static const ew__kind kind = {.step = step_forbidden, .has_reference = true};
    count_check *check = count_new(module, &kind, "forbidden");
    ew_error list = {0};

    if (!check)
        return NULL;
    check->end = ew__watch_reference(&check->watch, reference);
    check->counted = ew__watch_counts(&check->watch, counted);
    check->start = ew__watch_edges(&check->watch, start);
    check->windows = ew__watch_copy(&check->watch, windows, window_count, sizeof *windows);
    check->window_count = window_count;
    if (!ew__require(&check->watch, check->windows, "a window of counts"))
        return NULL;
    for (size_t i = 0; i < window_count; i++) {
        require_order(check, windows[i]);
        ew_error_set(&list, EW_OK, "%s%s%s", list.message, i ? " or " : "",
                     ew__counts_text(windows[i]).text);
    }
    return ew__watch_start(&check->watch, options,
                           "%s must not %s while the count of %ss of %s since %s %s is %s.",
                           check->end.name, check->end.verb, ew__noun(&check->counted),
                           check->counted.name, check->start.name, check->start.past, list.message);
}

static void miss_window(count_check *check, ew__stamp *start, uint64_t count)
{
    ew__watch *watch = &check->watch;
    ew_violation violation = miscounted(watch, start, count, check->counts);

    start->set = false;
    if (count > check->counts.most ? ew__breaks_count(watch, start, count, check->counts)
                                   : ew__fails_from(watch, start))
        ew__report(watch, &violation,
                   "%s did not %s while the count of %ss of %s since %s %s was %s", check->end.name,
                   check->end.verb, ew__noun(&check->counted), check->counted.name,
                   check->start.name, check->start.past, ew__counts_text(check->counts).text);
}

static void step_required(ew__watch *watch)
{
    count_check *check = (count_check *)watch;
    ew__stamp *start = &watch->state.marks[START];

    if (ew__came(watch, &check->start) && ew__enabled(watch)) {
        uint64_t entered = ew__add_times(check->counts.least, ew__counted_now(watch));

        if (start->set && !ew__fewer(watch, start, entered))
            miss_window(check, start, watch->now.count - ew__counted_now(watch) - start->count);
        begin_interval(check);
    }
    if (ew__counted_now(watch)) {
        (void)ew__arrive(watch);
        ew__await(watch);
    }
    if (!start->set)
        return;

    uint64_t count = watch->now.count - start->count;
    if (ew__came(watch, &check->end) && straddles(spread(check, count, true), check->counts)) {
        start->set = false;
        ew__doubts_order(watch);
    } else if (is_past(watch, start, check->counts)) {
        miss_window(check, start, count);
    } else if (ew__came(watch, &check->end) && !ew__fewer(watch, start, check->counts.least)) {
        start->set = false;
        (void)ew__breaks_count(watch, start, count, check->counts);
    }
}

/* With the counted edges stopped, the window would never close. */
static void wait_for_count(const ew__watch *watch, ew__patience *patience)
{
    const ew__stamp *start = &watch->state.marks[START];

    if (start->set && watch->now.time - start->time > watch->state.pace)
        patience->edge = &((const count_check *)watch)->counted;
    patience->usual = watch->state.pace;
}

ew_rule *ew_check_required(ew_module *module, ew_transition reference, ew_transition data,
                           ew_transition counted, ew_counts window, const ew_check_options *options)
{
    static const ew__kind kind = {.step = step_required,
                                  .has_reference = true,
                                  .patience = wait_for_count,
                                  .paced = true,
                                  .only_at_end = true};
    count_check *check = count_new(module, &kind, "required");

    if (!check)
        return NULL;
    check->end = ew__watch_edges(&check->watch, data);
    check->start = ew__watch_reference(&check->watch, reference);
    check->counted = ew__watch_counts(&check->watch, counted);

    /* The window closes on a counted edge, so here they must make moments after all. */
    ew__watch_edges(&check->watch, counted);
    check->counts = window;
    require_order(check, window);
    return ew__watch_start(
        &check->watch, options, "%s must %s while the count of %ss of %s since %s %s is %s.",
        check->end.name, check->end.verb, ew__noun(&check->counted), check->counted.name,
        check->start.name, check->start.past, ew__counts_text(window).text);
}

static void judge_hold(count_check *check, ew__stamp *start)
{
    ew__watch *watch = &check->watch;
    uint64_t count = watch->now.count - start->count;
    ew_counts possible = {count - ew__tied(watch, &check->end, &check->counted),
                          count + start->tag};

    if (straddles(possible, (ew_counts){1, UINT64_MAX})) {
        ew__doubts_order(watch);
    } else if (count) {
        ew__passes(watch);
    } else if (ew__fails_from(watch, start)) {
        ew_violation violation = miscounted(watch, start, 0, (ew_counts){1, UINT64_MAX});

        ew__report(watch, &violation, "%s %s again after %s, before %s %s", check->end.name,
                   check->end.past, ew_time_format(ew__age(watch, start)).text, check->counted.name,
                   check->counted.past);
    }
}

static void step_held(ew__watch *watch)
{
    count_check *check = (count_check *)watch;
    ew__stamp *start = &watch->state.marks[START];

    if (start->set && ew__came(watch, &check->end)) {
        start->set = false;
        (void)ew__arrive(watch);
        judge_hold(check, start);
    }
    if (ew__came(watch, &check->start) && ew__enabled(watch)) {
        *start = watch->now;
        start->tag = ew__tied(watch, &check->start, &check->counted);
        ew__await(watch);
    }
}

static void wait_for_until(const ew__watch *watch, ew__patience *patience)
{
    const ew__stamp *start = &watch->state.marks[START];

    if (start->set && start->count == watch->now.count)
        patience->edge = &((const count_check *)watch)->counted;
    patience->usual = ew__steady_pace(watch);
}

ew_rule *ew_check_held(ew_module *module, ew_transition reference, ew_transition until,
                       const ew_check_options *options)
{
    static const ew__kind kind = {.step = step_held,
                                  .has_reference = true,
                                  .patience = wait_for_until,
                                  .paced = true,
                                  .only_at_end = true};
    count_check *check = count_new(module, &kind, "held");

    if (!check)
        return NULL;
    check->start = ew__watch_reference(&check->watch, reference);
    check->end = ew__watch_edges(&check->watch, ew_opposite(reference));
    check->counted = ew__watch_counts(&check->watch, until);
    return ew__watch_start(&check->watch, options, "Once %s %ss, it must hold until %s next %ss.",
                           check->start.name, check->start.verb, check->counted.name,
                           check->counted.verb);
}
