/* Counts that may be in any of several ranges, or must be a multiple. */
#include "kernel/check/table/derive.h"

#include <edgewise/interval.h>
#include <inttypes.h>

typedef struct multiples_check {
    ew__watch watch;
    ew__edges start, end, counted;
    const ew_multiples *ranges;
    size_t range_count;
} multiples_check;

/* The marks: the latest start, and an end that had let a start go by. */
enum { START, UNANSWERED };

static uint64_t distance(uint64_t a, uint64_t b)
{
    return a > b ? a - b : b - a;
}

static uint64_t first_multiple(const ew_multiples *range)
{
    return ew__add_times(range->counts.least, range->of - 1) / range->of * range->of;
}

static uint64_t nearest_legal(const multiples_check *check, uint64_t count)
{
    uint64_t nearest = first_multiple(check->ranges);

    for (size_t i = 0; i < check->range_count; i++) {
        const ew_multiples *range = &check->ranges[i];
        uint64_t legal = ew__add_times(count, range->of / 2);

        legal = (legal < range->counts.most ? legal : range->counts.most) / range->of * range->of;
        if (legal < range->counts.least)
            legal = first_multiple(range);
        if (distance(legal, count) < distance(nearest, count))
            nearest = legal;
    }
    return nearest;
}

static uint64_t count_so_far(const ew__watch *watch)
{
    return watch->now.count - ew__counted_now(watch) - watch->state.marks[START].count;
}

static void report(multiples_check *check, const ew__stamp *start, uint64_t count, bool ended)
{
    ew__watch *watch = &check->watch;
    ew_violation violation = {.unit = "edges",
                              .measured = (double)count,
                              .limit = (double)nearest_legal(check, count),
                              .gap = {start->time, watch->now.time}};

    ew__report(watch, &violation, "%s %s %" PRIu64 " time%s after %s %s, %s %s %s",
               check->counted.name, check->counted.past, count, count == 1 ? "" : "s",
               check->start.name, check->start.past, ended ? "before" : "and still no",
               check->end.name, ended ? check->end.past : ew__noun(&check->end));
}

/* The start is tagged 1 if a counted edge shared its sample, and so may not count. */
static void judge(multiples_check *check, ew__stamp *start)
{
    ew__watch *watch = &check->watch;
    uint64_t count = count_so_far(watch);
    bool legal = nearest_legal(check, count) == count;
    bool may_be_more = ew__tied(watch, &check->end, &check->counted);

    start->set = false;
    if (!legal && ((start->tag && nearest_legal(check, count - 1) == count - 1) ||
                   (may_be_more && nearest_legal(check, count + 1) == count + 1)))
        ew__doubts_order(watch);
    else if (legal)
        ew__passes(watch);
    else if (ew__fails_from(watch, start))
        report(check, start, count, true);
}

static void step_multiples(ew__watch *watch)
{
    multiples_check *check = (multiples_check *)watch;
    ew__stamp *marks = watch->state.marks;
    ew__stamp *start = &marks[START];

    if (start->set && ew__came(watch, &check->end) && ew__enabled(watch)) {
        if (marks[EW__WAIT].time != start->time && !marks[UNANSWERED].set)
            marks[UNANSWERED] = watch->now;
        (void)ew__arrive(watch);
        judge(check, start);
    }
    if (ew__came(watch, &check->start)) {
        if (!start->set || ew__came(watch, &check->end))
            ew__await(watch);
        *start = watch->now;
        start->count -= ew__counted_now(watch);
        start->tag = ew__tied(watch, &check->start, &check->counted);
    }
}

/* The end is waited for if it used to answer every start and no longer does, or if the counted
 * edges have stopped short of a legal number. While they go on, the interval is merely long. */
static void wait_for_end(const ew__watch *watch, ew__patience *patience)
{
    const multiples_check *check = (const multiples_check *)watch;
    const ew__stamp *marks = watch->state.marks;
    uint64_t count = count_so_far(watch);

    if (!marks[START].set || count > nearest_legal(check, UINT64_MAX))
        return;
    patience->usual = watch->state.pace;
    if (marks[EW__WAIT].time != marks[START].time) {
        patience->edge = marks[UNANSWERED].set ? NULL : &check->end;
    } else if (nearest_legal(check, count) != count) {
        ew_time last = ew_last_edge(watch->inputs[check->counted.input].signal, EW_CHANGE);

        patience->edge = &check->end;
        if (count > 1 && last - marks[START].time > patience->usual)
            patience->usual = last - marks[START].time;
    }
}

/* It is overdue too once the count has passed every legal one. */
static void finish_multiples(ew__watch *watch)
{
    multiples_check *check = (multiples_check *)watch;
    const ew__stamp *start = &watch->state.marks[START];
    uint64_t count = count_so_far(watch);

    if (!start->set || !ew__condition_holds(watch))
        return;
    if (count <= ew__add_times(nearest_legal(check, UINT64_MAX), start->tag))
        watch->rule->tally.unfinished += nearest_legal(check, count) != count;
    else if (ew__fails_from(watch, start))
        report(check, start, count, false);
}

static void list_ranges(multiples_check *check, ew_error *list)
{
    for (size_t i = 0; i < check->range_count; i++) {
        const ew_multiples *range = &check->ranges[i];
        bool is_open = !range->counts.least && range->counts.most == UINT64_MAX;

        if (!ew__require(&check->watch, range->of && first_multiple(range) <= range->counts.most,
                         "ranges that each hold a multiple of a number above 0"))
            return;
        ew_error_set(list, EW_OK, "%s%s", list->message, i ? ", or " : "");
        if (range->of > 1)
            ew_error_set(list, EW_OK, "%sa multiple of %" PRIu64 "%s", list->message, range->of,
                         is_open ? "" : " and ");
        if (range->of == 1 || !is_open)
            ew_error_set(list, EW_OK, "%s%s", list->message, ew__counts_text(range->counts).text);
    }
}

ew_rule *ew_check_multiples(ew_module *module, ew_transition start, ew_transition reference,
                            ew_transition counted, const ew_multiples *ranges, size_t count,
                            const ew_check_options *options)
{
    static const ew__kind kind = {.step = step_multiples,
                                  .finish = finish_multiples,
                                  .has_reference = true,
                                  .patience = wait_for_end,
                                  .paced = true,
                                  .bursts = true,
                                  .only_at_end = true};
    multiples_check *check = ew__watch_new(module, &kind, "count", sizeof *check);
    ew_error list = {0};

    if (!check)
        return NULL;
    check->counted = ew__watch_counts(&check->watch, counted);
    check->start = ew__watch_edges(&check->watch, start);
    check->end = ew__watch_reference(&check->watch, reference);
    check->ranges = ew__watch_copy(&check->watch, ranges, count, sizeof *ranges);
    check->range_count = count;
    if (!ew__require(&check->watch, check->ranges, "a range of counts"))
        return NULL;
    list_ranges(check, &list);
    return ew__watch_start(&check->watch, options,
                           "From each %s of %s to the next %s of %s, the number of %ss of %s must "
                           "be %s.",
                           ew__noun(&check->start), check->start.name, ew__noun(&check->end),
                           check->end.name, ew__noun(&check->counted), check->counted.name,
                           list.message);
}
