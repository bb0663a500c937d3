/* Checks that count one signal's edges from an edge of another. The counted edges make no
 * moments, so a fast clock costs nothing here. */
#include "kernel/check/watch.h"

#include <inttypes.h>

typedef struct count_check {
    ew__watch watch;
    ew__edges start, end, counted;
    ew_counts counts;
    uint32_t ends; /* how many of them make one interval */
    const ew_counts *windows;
    size_t window_count;
} count_check;

/* 1 if a counted edge is at this very time, where it belongs to an interval that begins. */
static uint64_t counted_now(const ew__watch *watch)
{
    return (watch->edges & watch->counted) != 0;
}

static void begin_interval(ew__watch *watch, ew__stamp *start)
{
    *start = watch->now;
    start->count -= counted_now(watch);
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

/* Sampling can move a counted edge across the end of an interval. That is allowed for unless the
 * samples are so fine, as in a simulator's dump, that the order of edges is certain. */
static bool is_sampling_slip(count_check *check, ew__stamp *start, uint64_t count)
{
    enum { SAMPLES_PER_EDGE = 100 };
    ew_time length;

    if (count + 1 != check->counts.least && count - 1 != check->counts.most)
        return false;
    return count > 1 &&
           !__builtin_mul_overflow(check->watch.instrument.sample_period, count * SAMPLES_PER_EDGE,
                                   &length) &&
           ew__within(&check->watch, start, length);
}

static void judge_count(count_check *check, ew__stamp *start)
{
    ew__watch *watch = &check->watch;
    uint64_t count = watch->now.count - counted_now(watch) - start->count;
    bool legal = count >= check->counts.least && count <= check->counts.most;

    if (!ew__breaks(watch, legal || is_sampling_slip(check, start, count)))
        return;

    ew_violation violation = miscounted(watch, start, count, check->counts);
    if (check->start.mask == check->end.mask)
        ew__report(watch, &violation, "%s %s %" PRIu64 " time%s in %" PRIu32 " cycle%s of %s",
                   check->counted.name, check->counted.past, count, plural(count), check->ends,
                   plural(check->ends), check->end.name);
    else
        ew__report(watch, &violation, "%s %s %" PRIu64 " time%s from a %s of %s to a %s of %s",
                   check->counted.name, check->counted.past, count, plural(count),
                   check->start.verb, check->start.name, check->end.verb, check->end.name);
}

/* The phase is how many ends the interval has had. */
static void step_count(ew__watch *watch)
{
    count_check *check = (count_check *)watch;
    ew__state *state = &watch->state;
    ew__stamp *start = &state->marks[0];

    if (start->set && ew__came(watch, &check->end) && ew__enabled(watch) &&
        ++state->phase == check->ends) {
        judge_count(check, start);
        start->set = false;
        state->phase = 0;
    }
    if (!state->phase && ew__came(watch, &check->start))
        begin_interval(watch, start);
}

ew_rule *ew_check_count(ew_module *module, ew_transition start, ew_transition reference,
                        ew_transition counted, ew_counts counts, const ew_check_options *options)
{
    static const ew__kind kind = {.step = step_count, .has_reference = true};
    count_check *check = count_new(module, &kind, "count");

    if (!check)
        return NULL;
    check->counted = ew__watch_counts(&check->watch, counted);
    check->start = ew__watch_edges(&check->watch, start);
    check->end = ew__watch_edges(&check->watch, reference);
    check->counts = counts;
    check->ends = 1;
    require_order(check, counts);
    return ew__watch_start(
        &check->watch, options, "%s must %s %s time%s from each %s of %s to the next %s of %s.",
        check->counted.name, check->counted.verb, ew__counts_text(counts).text, plural(counts.most),
        check->start.verb, check->start.name, check->end.verb, check->end.name);
}

ew_rule *ew_check_ratio(ew_module *module, ew_transition clock, ew_transition base,
                        ew_counts counts, uint32_t cycles, const ew_check_options *options)
{
    static const ew__kind kind = {.step = step_count};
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

static void step_forbidden(ew__watch *watch)
{
    count_check *check = (count_check *)watch;
    ew__stamp *start = &watch->state.marks[0];
    size_t hit = 0;

    if (ew__came(watch, &check->start))
        begin_interval(watch, start);
    if (!start->set || !ew__came(watch, &check->end) || !ew__enabled(watch))
        return;
    while (hit < check->window_count && (ew__fewer(watch, start, check->windows[hit].least) ||
                                         is_past(watch, start, check->windows[hit])))
        hit++;
    if (hit == check->window_count) {
        ew__passes(watch);
    } else if (ew__fails(watch)) {
        uint64_t count = watch->now.count - start->count;
        ew_violation violation = miscounted(watch, start, count, check->windows[hit]);

        ew__report(watch, &violation, "%s %s at %s %" PRIu64 " of %s after %s %s", check->end.name,
                   check->end.past, check->counted.verb, count, check->counted.name,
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
    check->end = ew__watch_edges(&check->watch, reference);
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
                           check->end.name, check->end.verb, check->counted.verb,
                           check->counted.name, check->start.name, check->start.past, list.message);
}

static void miss_window(count_check *check, ew__stamp *start, uint64_t count)
{
    ew__watch *watch = &check->watch;
    ew_violation violation = miscounted(watch, start, count, check->counts);

    start->set = false;
    if (ew__fails(watch))
        ew__report(watch, &violation,
                   "%s did not %s while the count of %ss of %s since %s %s was %s", check->end.name,
                   check->end.verb, check->counted.verb, check->counted.name, check->start.name,
                   check->start.past, ew__counts_text(check->counts).text);
}

static void step_required(ew__watch *watch)
{
    count_check *check = (count_check *)watch;
    ew__stamp *start = &watch->state.marks[0];

    if (ew__came(watch, &check->start) && ew__enabled(watch)) {
        uint64_t entered = ew__add_times(check->counts.least, counted_now(watch));

        if (start->set && !ew__fewer(watch, start, entered))
            miss_window(check, start, watch->now.count - counted_now(watch) - start->count);
        begin_interval(watch, start);
    }
    if (!start->set)
        return;
    if (is_past(watch, start, check->counts)) {
        miss_window(check, start, watch->now.count - start->count);
    } else if (ew__came(watch, &check->end) && !ew__fewer(watch, start, check->counts.least)) {
        start->set = false;
        ew__passes(watch);
    }
}

ew_rule *ew_check_required(ew_module *module, ew_transition reference, ew_transition data,
                           ew_transition counted, ew_counts window, const ew_check_options *options)
{
    static const ew__kind kind = {.step = step_required, .has_reference = true};
    count_check *check = count_new(module, &kind, "required");

    if (!check)
        return NULL;
    check->end = ew__watch_edges(&check->watch, data);
    check->start = ew__watch_edges(&check->watch, reference);
    check->counted = ew__watch_counts(&check->watch, counted);

    /* The window closes on a counted edge, so here they must make moments after all. */
    ew__watch_edges(&check->watch, counted);
    check->counts = window;
    require_order(check, window);
    return ew__watch_start(
        &check->watch, options, "%s must %s while the count of %ss of %s since %s %s is %s.",
        check->end.name, check->end.verb, check->counted.verb, check->counted.name,
        check->start.name, check->start.past, ew__counts_text(window).text);
}

static void step_held(ew__watch *watch)
{
    count_check *check = (count_check *)watch;
    ew__stamp *start = &watch->state.marks[0];

    if (start->set && ew__came(watch, &check->end)) {
        start->set = false;
        if (ew__breaks(watch, watch->now.count > start->count)) {
            ew_violation violation = miscounted(watch, start, 0, (ew_counts){1, UINT64_MAX});

            ew__report(watch, &violation, "%s %s again after %s, before %s %s", check->end.name,
                       check->end.past, ew_time_format(ew__age(watch, start)).text,
                       check->counted.name, check->counted.past);
        }
    }
    if (ew__came(watch, &check->start) && ew__enabled(watch))
        *start = watch->now;
}

ew_rule *ew_check_held(ew_module *module, ew_transition reference, ew_transition until,
                       const ew_check_options *options)
{
    static const ew__kind kind = {.step = step_held, .has_reference = true};
    count_check *check = count_new(module, &kind, "held");

    if (!check)
        return NULL;
    check->start = ew__watch_edges(&check->watch, reference);
    check->end = ew__watch_edges(&check->watch, ew__opposite(reference));
    check->counted = ew__watch_counts(&check->watch, until);
    return ew__watch_start(&check->watch, options, "Once %s %ss, it must hold until %s next %ss.",
                           check->start.name, check->start.verb, check->counted.name,
                           check->counted.verb);
}
