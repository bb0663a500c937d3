/* Judges one row of a timetable: it waits for `from`, then for `until` or a deadline, and rests. */
#include "models/chip/timetable/timetable.h"

#include <edgewise/gap.h>
#include <edgewise/margin.h>
#include <edgewise/sim.h>
#include <math.h>

enum { FREQUENT = 8, LONGEST_REST = 4096 }; /* intervals */

static ew_time now_of(const ew__row *row)
{
    return ew_now(row->table->sim);
}

static ew_time sample_of(const ew__row *row)
{
    return ew_log_get_instrument(row->table->sim).sample_period;
}

static double seconds_since(const ew__row *row, ew_time time)
{
    return ew_time_seconds(now_of(row) - time);
}

static double drifted(const ew__row *row, double limit, double direction)
{
    return row->timing.kind == EW_TIMING_GAP
               ? limit + direction * fabs(limit) * row->table->options.drift
               : limit;
}

/* The first time after a limit that no error of the instrument explains. */
static ew_time beyond(const ew__row *row, double seconds)
{
    ew_time limit = ew_time_from_seconds(fmin(seconds, 3600));

    return limit + 2 * ew_log_uncertainty(row->table->sim, limit) + EW_PS;
}

static const ew_pin *pin_of(const ew__row *row, size_t pin)
{
    return &ew_chip_get_type(row->table->chip)->pins[pin];
}

/* Verdicts. */

/* Conditions are read only now, from when each pin last changed, so they need no process. */
static bool applies(const ew__row *row)
{
    const ew_timing *timing = &row->timing;
    const ew_timetable *table = row->table;
    uint64_t pins = ew__row_excuses(row);
    ew_time settle =
        timing->settle > 0 ? ew_time_from_seconds(timing->settle) : table->options.interval;

    for (size_t pin = 0; pins; pin++, pins >>= 1) {
        ew_signal *signal = pins & 1 ? ew_chip_pin(table->chip, pin) : NULL;

        if (!signal)
            continue;

        ew_time changed = ew_last_edge(signal, EW_CHANGE);

        if ((timing->unless_high & EW_PIN_BIT(pin) && ew_is_high(signal)) ||
            (timing->unless_low & EW_PIN_BIT(pin) && ew_is_low(signal)) ||
            (changed != EW_NEVER && changed > table->made &&
             (changed >= row->began || row->began - changed < settle)))
            return false;
    }
    return !timing->applies || timing->applies(table->chip);
}

/* Since when a rate's pin has stood still, in so far as the row has been watching. */
static ew_time silent_since(const ew__row *row)
{
    ew_time last = ew_last_edge(row->subject, row->timing.edge.edge);

    return last == EW_NEVER || last < row->began ? row->began : last;
}

static double silence_of(const ew__row *row)
{
    return seconds_since(row, silent_since(row));
}

/* A pixel clock may rest for a part of each interval. */
static bool has_stopped(const ew__row *row)
{
    double most = fmin(row->timing.most, fmax(row->timing.most / (double)ew__row_cycles(row),
                                              ew_time_seconds(row->table->options.interval)));

    return silence_of(row) >= ew_time_seconds(beyond(row, most));
}

static bool clock_is_late(const ew_timetable *table)
{
    const ew__row *clock = table->clock;
    ew_time last = clock ? ew_last_edge(clock->subject, clock->timing.edge.edge) : EW_NEVER;

    return last != EW_NEVER &&
           ew_now(table->sim) - last >=
               beyond(clock, 2 * clock->timing.most / (double)ew__row_cycles(clock));
}

/* All else follows from a clock that has stopped, so it alone is reported. */
static bool blames_clock(ew__row *row, bool overdue)
{
    ew__row *clock = row->table->clock;

    if (!clock_is_late(row->table) && !(row == clock && overdue && has_stopped(row)))
        return false;
    ew_rule_evaluated(clock->rule, 1);
    ew__row_fail(clock, silence_of(clock), true);
    ew__timetable_halt(row->table);
    return true;
}

static void conclude(ew__row *row, bool legal, double measured, bool overdue)
{
    if ((!legal && blames_clock(row, overdue)) || !applies(row))
        return;
    ew_rule_evaluated(row->rule, 1);
    if (legal)
        row->failing = false;
    else
        ew__row_fail(row, measured, overdue);
}

static bool has_wandered(const ew__row *row, double measured)
{
    return row->timing.wander > 0 && row->previous > 0 &&
           fabs(measured - row->previous) >
               row->timing.wander + 2 * ew_time_seconds(sample_of(row));
}

static void conclude_time(ew__row *row, double measured, bool overdue)
{
    const ew_timing *timing = &row->timing;
    bool open = timing->least == 0 && timing->kind == EW_TIMING_RATE;
    const ew_reading reading = {.measured = measured,
                                .least = open ? -INFINITY : drifted(row, timing->least, -1),
                                .most = drifted(row, timing->most, 1),
                                .unit = "s",
                                .error = ew_time_seconds(sample_of(row))};
    bool inside = measured >= reading.least && measured <= reading.most;

    if ((!inside && blames_clock(row, overdue)) || !applies(row))
        return;
    if (ew_rule_judge(row->rule, &reading) == EW_ILLEGAL || has_wandered(row, measured))
        ew__row_fail(row, measured, overdue);
    else
        row->failing = false;
    row->previous = row->failing ? 0 : measured;
}

static bool edge_was_just_sampled(const ew__row *row)
{
    ew_time last = sample_of(row) ? ew_last_edge(row->subject, row->timing.edge.edge) : EW_NEVER;

    return last != EW_NEVER && now_of(row) - last <= sample_of(row);
}

/* In a capture, an edge that was sampled with either end of the count may have come after it. Two
 * such edges cancel, unless a cycle is only a few samples long. */
static void judge_count(ew__row *row)
{
    enum { FEW_SAMPLES = 4 };
    uint64_t edges = ew_edges(row->subject, row->timing.edge.edge) - row->count;
    bool lost = row->began_on_edge, gained = edge_was_just_sampled(row);
    double count = (double)edges;

    if (lost && gained && (now_of(row) - row->began) / (edges + 1) > FEW_SAMPLES * sample_of(row))
        lost = gained = false;
    conclude(row,
             count + (lost && edges) >= row->timing.least && count - gained <= row->timing.most,
             count, false);
}

static void judge_level(ew__row *row)
{
    ew_logic level = ew_read(row->subject);
    bool legal = level == row->timing.level || (row->timing.or_unknown && level == EW_X);

    if (legal || !sample_of(row) || ew_last_edge(row->subject, EW_CHANGE) != now_of(row))
        conclude(row, legal, 0, false);
    else if (applies(row))
        ew_rule_doubt_order(row->rule);
}

static void judge_order(ew__row *row)
{
    ew_time last = ew_last_edge(row->subject, row->timing.edge.edge);

    conclude(row, last != EW_NEVER && last >= row->began, 0, false);
}

/* Waiting. */

static void wait_for(ew_process *self, ew__row *row, ew__row_phase phase, ew_trigger trigger)
{
    row->phase = phase;
    if (trigger.signal)
        row->target = ew_edges(trigger.signal, trigger.edge) + trigger.count;
    trigger.or_static = true;
    ew_next(self, &trigger);
}

static ew_time time_until(const ew__row *row, ew_time deadline)
{
    return deadline > now_of(row) ? deadline - now_of(row) : 1;
}

/* When a rate's next edge is overdue. */
static ew_time deadline_of(const ew__row *row)
{
    const ew_timing *timing = &row->timing;
    bool is_first = timing->first > 0 && row->epoch == 1 && row->table->made == 0 &&
                    ew_chip_has_model(row->table->chip) &&
                    ew_last_edge(row->subject, timing->edge.edge) == EW_NEVER;

    return silent_since(row) + beyond(row, is_first ? timing->first : timing->most);
}

/* A rate's first edge has a deadline too, unless it has been missed already. */
static void wait_for_start(ew_process *self, ew__row *row)
{
    ew_trigger trigger = {.signal = row->from, .edge = row->timing.from.edge, .count = 1};

    if (row->timing.kind == EW_TIMING_RATE && !row->failing)
        trigger.timeout = time_until(row, deadline_of(row));
    wait_for(self, row, EW__ROW_WAITING, trigger);
}

/* An input may come from anywhere, so it is left alone only where it is costly to watch. */
static bool may_rest(const ew__row *row)
{
    const ew_timing *timing = &row->timing;
    double frequent = FREQUENT * ew_time_seconds(row->table->options.interval);

    return row->table->rests && (pin_of(row, timing->edge.pin)->direction != EW_IN ||
                                 pin_of(row, timing->from.pin)->direction != EW_IN ||
                                 (timing->kind == EW_TIMING_RATE && timing->most < frequent));
}

static ew_time rest_after_look(ew__row *row)
{
    const ew_timing *timing = &row->timing;
    ew_time interval = row->table->options.interval;

    if (may_rest(row)) {
        if (row->rest < LONGEST_REST * interval)
            row->rest = row->rest ? 4 * row->rest : interval;
        return row->rest;
    }
    return pin_of(row, timing->from.pin)->flags & EW_PIN_PIXEL_RATE && timing->cycles <= 1
               ? interval
               : 0;
}

static bool from_came_now(const ew__row *row)
{
    bool is_first_value = row->from_was_unknown && ew_edges(row->from, EW_CHANGE) == 1;

    return ew_last_edge(row->from, row->timing.from.edge) == now_of(row) && !is_first_value;
}

/* Returns false if the row has been judged at once. */
static bool start_measuring(ew_process *self, ew__row *row)
{
    const ew_timing *timing = &row->timing;
    ew_trigger trigger = {
        .signal = row->until, .edge = timing->until.edge, .count = ew__row_cycles(row)};

    if (timing->kind == EW_TIMING_LEVEL) {
        judge_level(row);
        return false;
    }
    if (timing->kind == EW_TIMING_GAP && timing->least <= ew_time_seconds(sample_of(row)) &&
        (row->subject != row->from || timing->edge.edge != timing->from.edge)) {
        ew_time last = ew_last_edge(row->subject, timing->edge.edge);
        ew_time early = ew_time_from_seconds(-drifted(row, timing->least, -1)) +
                        (timing->least > 0 ? 0 : sample_of(row));

        if (last != EW_NEVER && now_of(row) - last <= early) {
            conclude_time(row, -seconds_since(row, last), false);
            return false;
        }
    }
    if (timing->kind == EW_TIMING_RATE || timing->kind == EW_TIMING_GAP) {
        ew_time wait = timing->horizon > 0 ? ew_time_from_seconds(timing->horizon)
                                           : beyond(row, drifted(row, timing->most, 1));

        trigger.timeout = time_until(row, row->began + wait);
    }
    row->count = ew_edges(row->subject, timing->edge.edge);
    row->began_on_edge = timing->kind == EW_TIMING_COUNT && edge_was_just_sampled(row);
    wait_for(self, row, EW__ROW_MEASURING, trigger);
    return true;
}

/* Returns false if the row has been judged at once. */
static bool begin(ew_process *self, ew__row *row)
{
    row->began = now_of(row);
    if (row->timing.after <= 0)
        return start_measuring(self, row);
    wait_for(self, row, EW__ROW_DELAYING,
             (ew_trigger){.timeout = ew_time_from_seconds(row->timing.after)});
    return true;
}

/* The edge that ends one look may begin the next. */
static void look_again(ew_process *self, ew__row *row)
{
    while (row->table->running) {
        ew_time rest = rest_after_look(row);

        if (rest)
            wait_for(self, row, EW__ROW_RESTING, (ew_trigger){.timeout = rest});
        else if (row->began == now_of(row) || !from_came_now(row))
            wait_for_start(self, row);
        else if (!begin(self, row))
            continue;
        return;
    }
}

static void end_measuring(ew__row *row)
{
    const ew_timing *timing = &row->timing;
    bool came = ew_edges(row->until, timing->until.edge) >= row->target;

    if (timing->kind == EW_TIMING_COUNT)
        judge_count(row);
    else if (timing->kind == EW_TIMING_ORDER)
        judge_order(row);
    else if (came || timing->horizon <= 0)
        conclude_time(row, seconds_since(row, row->began), !came);
    if (!came && timing->kind == EW_TIMING_RATE)
        row->began = now_of(row);
}

/* A rate with no lower limit needs none of its edges, only a look at each deadline. */
static void watch_silence(ew_process *self, ew__row *row)
{
    bool overdue = now_of(row) >= deadline_of(row);
    bool moved = silent_since(row) > row->began;

    row->began = silent_since(row);
    if (overdue || moved)
        conclude(row, !overdue, silence_of(row), overdue);
    if (overdue)
        row->began = now_of(row);
    if (row->failing)
        wait_for_start(self, row);
    else
        wait_for(self, row, EW__ROW_RESTING,
                 (ew_trigger){.timeout = time_until(row, deadline_of(row)) +
                                         (moved && may_rest(row) ? rest_after_look(row) : 0)});
}

static void start_over(ew__row *row)
{
    row->epoch = row->table->epoch;
    row->phase = EW__ROW_RESTING;
    row->rest = 0;
    row->previous = 0;
    row->began = now_of(row);
    row->from_was_unknown = ew_signal_get_kind(row->from) == EW_BIT && ew_read(row->from) > EW_1;
}

void ew__row_step(ew_process *self, void *data)
{
    ew__row *row = data;

    if (!row->table->running || !row->judged || ew_in_gap(row->table->sim) ||
        ew_sim_get_state(row->table->sim) != EW_RUNNING)
        return;
    if (row->epoch != row->table->epoch)
        start_over(row);
    if (row->timing.kind == EW_TIMING_RATE && row->timing.least <= 0 && row->timing.cycles <= 1) {
        watch_silence(self, row);
        return;
    }
    if (row->phase == EW__ROW_MEASURING) {
        end_measuring(row);
    } else if (row->phase == EW__ROW_DELAYING) {
        if (start_measuring(self, row))
            return;
    } else if (from_came_now(row)) {
        if (begin(self, row))
            return;
    } else {
        if (row->phase == EW__ROW_WAITING && ew_woken_by(self) == EW_BY_TIME) {
            conclude(row, false, silence_of(row), true);
            row->began = now_of(row);
        }
        wait_for_start(self, row);
        return;
    }
    look_again(self, row);
}

void ew__row_finish(ew__row *row)
{
    if (has_stopped(row))
        conclude(row, false, silence_of(row), true);
}

/* The check only finds the level. The row judges it, as it knows the legal stops. */
static void judge_found_level(void *data, ew_finding *finding)
{
    ew__row *row = data;
    const ew_violation *found = &finding->violation;
    ew_time look_began = row->began;

    finding->dismissed = true;
    if (!row->table->running || !row->judged || found->gap.start < row->table->resumed_at ||
        (finding->overdue && found->measured <= row->timing.most))
        return;
    row->began = found->gap.start;
    conclude(row, false, found->measured, false);
    row->began = look_began;
}

/* A check costs nothing while a model's clocks keep their rhythm, but much on a capture. */
void ew__row_watch_levels(ew__row *row)
{
    const ew_timing *timing = &row->timing;
    ew_chip *chip = row->table->chip;

    if (timing->kind != EW_TIMING_COUNT || timing->from.edge != EW_CHANGE || timing->cycles > 1 ||
        !(pin_of(row, timing->from.pin)->flags & EW_PIN_PIXEL_RATE) || isinf(timing->most) ||
        row->table->rests || !ew_chip_has_model(chip) || !row->from || !row->subject)
        return;
    ew_check_count(
        ew_chip_module(chip), ew_change(row->from), ew_change(row->from),
        (ew_transition){row->subject, timing->edge.edge},
        (ew_counts){(uint64_t)timing->least, (uint64_t)timing->most},
        &(ew_check_options){.rule = *timing->rule, .callback = judge_found_level, .data = row});
}
