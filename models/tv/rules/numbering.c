/* Gives each sync pulse the number of its half line, and passes it on to be judged.
 *
 * Numbers come from the field syncs and then run on like a flywheel. They change again only when
 * the pulses ahead fit another numbering clearly better. */
#include "models/tv/rules/monitor.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    LOOK_AHEAD = 32,        /* pulses: from before a field sync to well after it */
    PATIENCE = 1024,        /* pulses that wait for numbers: two fields and more */
    AROUND_FIELD_SYNC = 16, /* pulses on each side of its start */
    FIELD_SLACK = 8,        /* half lines by which a field may be off and still be known */
    CLEARLY_BETTER = 2,     /* faults */
    UNRECOGNISABLE = 8      /* faults in a field sync */
};

static bool is_near(int64_t value, int64_t target)
{
    return llabs(value - target) <= FIELD_SLACK;
}

static int64_t last_field_halves(const tv_monitor *monitor)
{
    const tv_grid *grid = &monitor->grid;

    return grid->sync_count < 2 ? 0 : grid->latest_sync.count - grid->earlier_sync.count;
}

/* Searching. */

static void judge_unnumbered(tv_monitor *monitor, uint64_t last)
{
    for (; monitor->judged < last; monitor->judged++)
        ew__tv_judge_pulse(monitor, tv_queued(monitor, monitor->judged));
}

static uint64_t start_of_window(const tv_monitor *monitor, tv_field_sync sync)
{
    return sync.index > monitor->judged + AROUND_FIELD_SYNC ? sync.index - AROUND_FIELD_SYNC
                                                            : monitor->judged;
}

static tv_fit fit_around(tv_monitor *monitor, tv_field_sync sync)
{
    uint64_t last = sync.index + AROUND_FIELD_SYNC;

    return ew__tv_best_fit(monitor, start_of_window(monitor, sync),
                           last < monitor->counted ? last : monitor->counted,
                           (tv_fit){.faults = UINT_MAX});
}

/* The first pulse that waits goes in frame 1, unless whole frames went by without numbers. */
static void lock(tv_monitor *monitor, tv_fit fit)
{
    int64_t count = tv_queued(monitor, monitor->judged)->count;
    int64_t number =
        tv_half_of(monitor, count + fit.offset) + count / monitor->halves * monitor->halves;

    monitor->numbering = (tv_numbering){.state = TV_LOCKED, .offset = number - count};
    monitor->lines.has_previous = monitor->lines.has_start = false;
}

static void try_two_field_syncs(tv_monitor *monitor)
{
    tv_fit earlier = fit_around(monitor, monitor->grid.earlier_sync);
    tv_fit latest = fit_around(monitor, monitor->grid.latest_sync);
    int64_t halves = last_field_halves(monitor);

    if (is_near(halves, tv_other_standard(monitor)->lines)) {
        ew__tv_report_other_standard(monitor, halves);
    } else {
        /* Starting from the earlier one lets whatever came between them be reported. */
        lock(monitor, earlier.faults > latest.faults + UNRECOGNISABLE ? latest : earlier);
    }
}

/* One flawless field sync is enough, but any doubt waits for a second. */
static void try_one_field_sync(tv_monitor *monitor, bool end)
{
    tv_fit fit = fit_around(monitor, monitor->grid.latest_sync);

    if (ew__tv_has_other_period(monitor))
        return;
    if (fit.faults <= (end ? UNRECOGNISABLE : 0))
        lock(monitor, fit);
    else if (end)
        ew__tv_report_no_field_sync(monitor, true);
}

/* Judges what can be judged without numbers, when no more can be waited for. */
static void stop_waiting(tv_monitor *monitor, bool end)
{
    const tv_grid *grid = &monitor->grid;
    int64_t quiet = grid->last_count - (grid->sync_count ? grid->latest_sync.count : 0);
    bool too_quiet = quiet > (int64_t)tv_other_standard(monitor)->lines + FIELD_SLACK &&
                     quiet > (int64_t)monitor->tv->lines + FIELD_SLACK;

    if (ew__tv_has_other_period(monitor)) {
        ew__tv_report_other_standard(monitor, 0);
        return;
    }
    if (too_quiet)
        ew__tv_report_no_field_sync(monitor, false);
    judge_unnumbered(monitor, end ? monitor->counted : monitor->judged + PATIENCE / 2);
}

static void search(tv_monitor *monitor, bool end)
{
    tv_numbering *numbering = &monitor->numbering;
    const tv_grid *grid = &monitor->grid;
    bool waiting = grid->sync_count > 0 && grid->latest_sync.index >= monitor->judged;
    bool fresh = numbering->syncs_tried < grid->sync_count &&
                 monitor->counted >= grid->latest_sync.index + AROUND_FIELD_SYNC;
    if (waiting && (fresh || end)) {
        numbering->syncs_tried = grid->sync_count;
        if (grid->sync_count > 1 && grid->earlier_sync.index >= monitor->judged)
            try_two_field_syncs(monitor);
        else
            try_one_field_sync(monitor, end);
    }
    if (numbering->state == TV_SEARCHING && (end || monitor->counted - monitor->judged >= PATIENCE))
        stop_waiting(monitor, end);
}

/* Locked. */

static void report_jump(tv_monitor *monitor, const tv_pulse *pulse, int64_t change)
{
    tv_finding finding = ew__tv_finding(
        monitor, TV_FIELD_SEQUENCE, pulse, pulse->fall,
        "field sync came %s %s, which showed in line %u", ew__tv_lines_text(llabs(change)).text,
        change > 0 ? "early" : "late", tv_line_of(monitor, pulse->number));

    finding.violation.effect = "Lines are counted afresh from it.";
    ew__tv_say(&finding.legal, "A field of %s has %u.5 lines.", monitor->tv->title,
               monitor->tv->lines / 2);
    ew__tv_disturb(monitor, pulse->fall, pulse->fall);
    ew__tv_report_in_disturbance(monitor, &finding);
}

static void renumber(tv_monitor *monitor, const tv_pulse *pulse, int64_t change)
{
    tv_numbering *numbering = &monitor->numbering;
    tv_lines *lines = &monitor->lines;
    int64_t due = ew__tv_next_due(monitor, lines->previous.number);

    /* If it is the very pulse that was due, only its time was wrong, and the period shows that. */
    if (lines->has_previous && pulse->number + change == due) {
        numbering->marks[0].offset += change;
        numbering->marks[1].offset += change;
    } else {
        ew__tv_excuse_bursts(monitor);
        if (!numbering->excused)
            report_jump(monitor, pulse, change);
        if (numbering->count_in_doubt || pulse->shifted || pulse->number > due + 1)
            numbering->marks[0].set = numbering->marks[1].set = false;
        lines->has_previous = lines->has_start = false;
    }
    numbering->offset += change + (pulse->number + change < 0 ? monitor->halves : 0);
}

/* Weighs other numberings, as the next pulse is not what was due. */
static void reconsider(tv_monitor *monitor, const tv_pulse *pulse)
{
    tv_numbering *numbering = &monitor->numbering;
    uint64_t first = monitor->judged;
    uint64_t last = first + LOOK_AHEAD < monitor->counted ? first + LOOK_AHEAD : monitor->counted;
    tv_fit present = ew__tv_fit(monitor, first, last, numbering->offset);
    tv_fit best = present;

    /* A line that is half as long again puts every later one out of step. */
    for (int change = -1; change <= 1; change += 2) {
        tv_fit fit = ew__tv_fit(monitor, first, last, present.offset + change);

        if (fit.faults < best.faults && pulse->number + change > monitor->lines.previous.number)
            best = fit;
    }
    best = ew__tv_best_fit(monitor, first, last, best);

    unsigned needed = numbering->excused && !monitor->composite ? 1 : CLEARLY_BETTER;
    if (best.faults + needed <= present.faults)
        renumber(monitor, pulse, best.offset - present.offset);
}

static bool is_due(const tv_monitor *monitor, const tv_pulse *pulse)
{
    const tv_lines *lines = &monitor->lines;

    return ew__tv_could_be(monitor, pulse, tv_expected(monitor, pulse->number)) &&
           (!lines->has_previous ||
            pulse->number == ew__tv_next_due(monitor, lines->previous.number));
}

/* A frame runs from a field sync to the next but one. Its length is off by as much as the
 * numbers had to be changed meanwhile. */
static void count_lines(tv_monitor *monitor, const tv_pulse *pulse)
{
    tv_numbering *numbering = &monitor->numbering;
    unsigned field = tv_half_of(monitor, pulse->number) >= monitor->tv->lines;
    tv_mark mark = numbering->marks[field];
    int64_t numbers = pulse->number - mark.number;

    numbering->excused = numbering->count_in_doubt = false;
    if (mark.set && is_near(numbers, 0))
        return;
    numbering->marks[field] = (tv_mark){true, pulse->number, numbering->offset, pulse->fall};
    if (!mark.set || !is_near(numbers, monitor->halves))
        return;

    int64_t halves = monitor->halves - (numbering->offset - mark.offset);
    if (ew__tv_allows_frame(monitor, halves, pulse->fall)) {
        tv_pass(monitor, TV_LINES_PER_FRAME);
        return;
    }

    tv_finding finding = ew__tv_frame_finding(monitor, pulse, pulse->fall, halves);
    ew__tv_fail(monitor, &finding);
    numbering->marks[!field].set = false;
}

/* False if the next pulse has to wait. */
static bool number_next(tv_monitor *monitor, bool end)
{
    tv_numbering *numbering = &monitor->numbering;
    tv_pulse *pulse = tv_queued(monitor, monitor->judged);

    pulse->number = pulse->count + numbering->offset;
    if (!pulse->stray && !is_due(monitor, pulse)) {
        if (!end && monitor->counted - monitor->judged < LOOK_AHEAD)
            return false;
        reconsider(monitor, pulse);
        pulse->number = pulse->count + numbering->offset;
    }
    if (tv_is_field_sync(pulse->shape) && !pulse->stray &&
        pulse->shape == tv_expected(monitor, pulse->number))
        count_lines(monitor, pulse);
    ew__tv_judge_pulse(monitor, pulse);
    monitor->judged++;
    return true;
}

void ew__tv_number_pulses(tv_monitor *monitor, bool end)
{
    tv_numbering *numbering = &monitor->numbering;

    if (numbering->state == TV_SEARCHING && monitor->judged < monitor->counted)
        search(monitor, end);
    while (numbering->state == TV_LOCKED && monitor->judged < monitor->counted) {
        if (!number_next(monitor, end))
            return;
    }
    if (numbering->state == TV_SEARCHING && end)
        judge_unnumbered(monitor, monitor->counted);
}
