/* Judging silence: the edge that a check waits for, and that does not come.
 *
 * An edge that is only a little late is left for the check to measure when it comes. Once the wait
 * is twice its limit, or is past the limit when watching ends, it is reported here as of its
 * deadline. If the edge comes after all, the check's own words replace these.
 *
 * A check that has no limit in time goes by the pace that its signals have kept. They may change
 * it, so that is judged only when watching ends. */
#include "kernel/check/watch.h"

#include <inttypes.h>

enum { GRACE = 2, PACES = 4 };

/* The tag of the wait's stamp. */
enum { AWAITED, FIRST, REPORTED, DISMISSED };

static ew__stamp *wait_of(ew__watch *watch)
{
    return &watch->state.marks[EW__WAIT];
}

static ew_time multiple(ew_time time, unsigned factor)
{
    return time > EW_NEVER / factor ? EW_NEVER : time * factor;
}

static ew__patience patience_of(const ew__watch *watch)
{
    ew__patience patience = {.times = {0, EW_NEVER}, .counts = {0, UINT64_MAX}};

    watch->kind.patience(watch, &patience);
    return patience;
}

void ew__await(ew__watch *watch)
{
    *wait_of(watch) = watch->now;
    wait_of(watch)->count -= ew__counted_now(watch);
}

void ew__await_first(ew__watch *watch)
{
    ew__await(watch);
    wait_of(watch)->tag = FIRST;
}

bool ew__awaits_first(const ew__watch *watch)
{
    return watch->state.marks[EW__WAIT].set && watch->state.marks[EW__WAIT].tag == FIRST;
}

uint64_t ew__edges_waited(const ew__watch *watch)
{
    const ew__stamp *wait = &watch->state.marks[EW__WAIT];
    uint64_t count = watch->now.count - ew__counted_now(watch);

    return count > wait->count ? count - wait->count : 0;
}

/* A sample may have put one counted edge on the wrong side of the wait's start. */
static bool is_past_count(const ew__watch *watch, const ew__patience *patience)
{
    return ew__edges_waited(watch) > ew__add_times(patience->counts.most, ew__is_sampled(watch));
}

static bool has_waited_over(ew__watch *watch, ew_time limit, ew_time slack)
{
    return !ew__within(watch, wait_of(watch), ew__add_times(ew__upper(watch, limit), slack + 1));
}

bool ew__arrive(ew__watch *watch)
{
    ew__stamp *wait = wait_of(watch);
    ew_time pace = watch->state.pace;
    bool reported = wait->set && wait->tag == REPORTED;

    if (wait->set && wait->tag == AWAITED) {
        /* An edge at the very end has not settled, but it is late whatever it settles to. */
        if (watch->mode == EW__CLOSING && watch->kind.patience) {
            ew__patience patience = patience_of(watch);

            if (patience.measures &&
                (has_waited_over(watch, patience.times.end, 0) || is_past_count(watch, &patience)))
                watch->mode = EW__LIVE;
        }
        /* The slack keeps the rounding of edges from changing it. */
        if (watch->kind.paced && !ew__within(watch, wait, ew__add_times(pace, pace / 7 + 3))) {
            watch->state.has_rested |= pace && ew__age(watch, wait) > multiple(pace, PACES);
            watch->state.pace = ew__age(watch, wait);
            watch->forecast.shaky = true;
        }
    }
    wait->set = false;
    return reported;
}

static void report_time(ew__watch *watch, const ew__patience *patience, ew_time limit, bool dated)
{
    const ew__stamp *wait = wait_of(watch);
    const ew__edges *edge = patience->edge;
    ew_violation violation = ew__timed(watch, wait->time, limit);
    ew_time deadline = ew__add_times(wait->time, limit);

    violation.window = (ew_span){deadline, watch->now.time};
    if (dated)
        violation.time = deadline > watch->rule->log->from ? deadline : watch->rule->log->from;
    if (patience->hertz > 0) {
        violation.unit = "Hz";
        violation.measured = 1 / violation.measured;
        violation.limit = patience->hertz;
    }
    violation.signals[0] = watch->inputs[edge->input].signal;
    ew__report(watch, &violation, "%s is overdue: it did not %s for %s", edge->name, edge->verb,
               ew__against(ew__age(watch, wait), limit).text);
}

static void report_count(ew__watch *watch, const ew__patience *patience)
{
    const ew__edges *edge = patience->edge;
    uint64_t count = ew__edges_waited(watch);
    ew_violation violation = {.signals = {watch->inputs[edge->input].signal},
                              .unit = "edges",
                              .measured = (double)count,
                              .limit = (double)patience->counts.most,
                              .gap = {wait_of(watch)->time, watch->now.time}};

    ew__report(watch, &violation, "%s is overdue: it did not %s while %s %s %" PRIu64 " time%s",
               edge->name, edge->verb, patience->counted->name, patience->counted->past, count,
               count == 1 ? "" : "s");
}

static void give_up(ew__watch *watch, const ew__patience *patience)
{
    ew__stamp *wait = wait_of(watch);
    bool dated = wait->tag == AWAITED;
    bool timed = has_waited_over(watch, patience->times.end, 0);
    bool counted = !timed && is_past_count(watch, patience);
    uint64_t violations = watch->rule->tally.violations;

    watch->now.unordered = false;
    watch->overdue = true;
    watch->stopped = !counted && !(timed && patience->measures);
    if (watch->has_wavered ? ew__fails_from(watch, wait) : ew__fails(watch)) {
        if (counted)
            report_count(watch, patience);
        else
            report_time(watch, patience,
                        timed ? patience->times.end : multiple(patience->usual, PACES),
                        timed && dated);
    }
    watch->overdue = watch->stopped = false;
    wait->tag = watch->rule->tally.violations != violations ? REPORTED : DISMISSED;
}

void ew__watch_silence(ew__watch *watch)
{
    ew__stamp *wait = wait_of(watch);

    if (!wait->set || wait->tag != AWAITED)
        return;

    ew__patience patience = patience_of(watch);
    if (!patience.edge || patience.only_at_end)
        return;

    ew_time from = watch->rule->log->from;
    ew_time time = ew__add_times(multiple(ew__upper(watch, patience.times.end), GRACE), 1);
    uint64_t edges = ew__add_times(multiple(patience.counts.most, GRACE), GRACE + 1);

    if (watch->now.time < from) {
        ew__set_alarm(watch, wait, from - wait->time);
    } else if (ew__within(watch, wait, time) && ew__fewer(watch, wait, edges)) {
        ew__set_alarm(watch, wait, time);
        watch->state.count_alarm = ew__add_times(wait->count, edges);
    } else {
        give_up(watch, &patience);
    }
}

/* Whether a condition, or the lack of one, has stood as it is for over that long. */
static bool has_stood(const ew__watch *watch, int input, ew_time time)
{
    ew_time changed = input < 0 ? EW_NEVER : ew_last_edge(watch->inputs[input].signal, EW_CHANGE);

    return changed == EW_NEVER || watch->now.time - changed > time;
}

/* A kind that reads the condition itself goes on waiting while that is false, which is a legal
 * stop. For such a kind this is never asked in a forecast. */
static bool has_lost_pace(ew__watch *watch, ew_time usual)
{
    ew_time limit = multiple(usual, PACES);

    if (!usual || watch->may_stop || !has_waited_over(watch, limit, 0))
        return false;
    return !watch->kind.has_reference ||
           (ew__condition_holds(watch) && has_stood(watch, watch->when, limit) &&
            has_stood(watch, watch->unless, limit));
}

void ew__end_silence(ew__watch *watch)
{
    ew__stamp *wait = wait_of(watch);

    if (!wait->set)
        return;

    ew__patience patience = patience_of(watch);
    if (!patience.edge)
        return;

    /* A replay ends a femtosecond after its last time, whose edges may not all be in the file. */
    bool timed = has_waited_over(watch, patience.times.end, EW_FS);
    bool counted = is_past_count(watch, &patience);
    bool paced = has_lost_pace(watch, patience.usual);

    if (wait->tag <= FIRST && (timed || counted || paced))
        give_up(watch, &patience);
    if (wait->tag != REPORTED)
        return;
    if (patience.measures && timed)
        ew__note_time(watch, wait, patience.times.start, patience.times.end);
    else if (patience.measures && counted)
        ew__note_count(watch, ew__edges_waited(watch), patience.counts);
}
