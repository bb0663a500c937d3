/* Keeping checks computed.
 *
 * After each wake, a watch runs its step function ahead of the simulation over the edges that its
 * inputs' rhythms foretell. It then sleeps until the first violation that it foresaw, or until an
 * input does something unforetold, and on waking it keeps as much of that work as came true.
 *
 * Related rhythms repeat in a cycle. If one whole cycle leaves the state as it found it, with each
 * stamp either untouched or moved on by exactly one cycle, then so will every later cycle, until
 * an untouched stamp grows old enough to change a comparison. The watch can sleep that long, and
 * catch up by multiplying. Edges are rounded to femtoseconds, so a cycle in which anything came
 * within a femtosecond of going another way proves nothing, unless it is a whole number of them.
 *
 * Without a proof the watch runs ahead in batches, which still queues no edges in the kernel. */
#include "kernel/check/watch.h"
#include "kernel/core/arithmetic.h"

enum {
    LEAST_BUDGET = 8,
    MOST_BUDGET = 1 << 18,
    LONGEST_QUEUE = 64 /* copying a longer one would cost more than running ahead saves */
};

static bool copy_state(ew_sim *sim, ew__state *to, const ew__state *from)
{
    if (from->length > to->capacity &&
        !ew_reserve(sim, (void *)&to->stamps, &to->capacity, from->length, sizeof(ew__stamp)))
        return false;

    ew__score *score = to->score;
    ew__stamp *stamps = to->stamps;
    size_t capacity = to->capacity;

    *to = *from;
    to->score = score;
    *score = *from->score;
    to->stamps = stamps;
    to->capacity = capacity;
    to->first = 0;
    for (size_t i = 0; i < from->length; i++)
        stamps[i] = *ew__queued(from, i);
    return true;
}

/* Most watches never forecast, and go without these. */
static bool make_scores(ew__watch *watch)
{
    ew__state *const states[] = {&watch->state, &watch->forecast.saved, &watch->forecast.earlier};

    if (watch->state.score)
        return true;

    ew__score *scores = ew_alloc(watch->sim, EW_COUNT(states) * sizeof *scores);
    for (size_t i = 0; scores && i < EW_COUNT(states); i++)
        states[i]->score = &scores[i];
    return scores;
}

/* The marks and then the queue. */
static ew__stamp *stamp_at(ew__state *state, size_t index)
{
    return index < EW__MARKS ? &state->marks[index] : ew__queued(state, index - EW__MARKS);
}

/* Reading rhythms. */

static uint64_t edges_made_by(size_t input, unsigned edge)
{
    return ew__edge_bit(input, edge) | ew__edge_bit(input, EW_CHANGE) |
           ew__edge_bit(input, EW__MOVED);
}

/* Returns when the input must next be looked at for itself. */
static ew_time read_rhythm(ew__input *input)
{
    ew_rhythm rhythm;

    input->foretold = false;
    if (!ew_get_rhythm(input->signal, &rhythm))
        return EW_NEVER;
    for (size_t edge = EW_FALL; edge <= EW_RISE; edge++) {
        input->series[edge] = rhythm.edges[edge];
        input->levels[edge] = input->kind == EW_REAL ? ew__real_bits(rhythm.levels[edge])
                                                     : (uint64_t)rhythm.levels[edge];
    }
    input->first_edge =
        rhythm.edges[EW_RISE].first < rhythm.edges[EW_FALL].first ? EW_RISE : EW_FALL;

    /* From any other value, the first edge is not a plain swing. */
    if (input->value != input->levels[!input->first_edge])
        return rhythm.edges[input->first_edge].first;
    input->foretold = input->levels[EW_FALL] != input->levels[EW_RISE];
    return EW_NEVER;
}

static size_t add_lanes(const ew__watch *watch, ew__lane *lanes, uint64_t edges)
{
    size_t count = 0;

    for (size_t i = 0; i < watch->input_count; i++)
        for (unsigned edge = EW_FALL; watch->inputs[i].foretold && edge <= EW_RISE; edge++)
            if (edges & edges_made_by(i, edge))
                lanes[count++] = (ew__lane){.next = watch->inputs[i].series[edge],
                                            .input = (uint8_t)i,
                                            .edge = (uint8_t)edge};
    return count;
}

static void start_lanes(ew__watch *watch)
{
    ew__forecast *forecast = &watch->forecast;

    forecast->lane_count = add_lanes(watch, forecast->lanes, watch->wanted);
    forecast->counter_count =
        add_lanes(watch, forecast->lanes + forecast->lane_count, watch->counted);
}

ew_time ew__forecast_time_of(const ew__watch *watch, uint64_t count)
{
    const ew__forecast *forecast = &watch->forecast;
    const ew__lane *lane = &forecast->lanes[forecast->lane_count];
    uint64_t index = count - forecast->count - 1;

    if (!forecast->counter_count || count == UINT64_MAX)
        return EW_NEVER;

    const ew__input *input = &watch->inputs[lane->input];
    if (forecast->counter_count == 1)
        return ew_series_time(&input->series[lane->edge], index);
    return ew_series_time(&input->series[input->first_edge ^ (index % 2)], index / 2);
}

static ew_time next_alarm(const ew__watch *watch)
{
    return ew__least(watch->state.alarm, ew__forecast_time_of(watch, watch->state.count_alarm));
}

/* Foretold moments. */

static ew__lane *next_lane(const ew__forecast *forecast)
{
    ew__lane *next = forecast->lanes;

    for (size_t i = 1; i < forecast->lane_count; i++)
        if (forecast->lanes[i].next.first < next->next.first)
            next = &forecast->lanes[i];
    return next;
}

/* Passes the lane's edges up to the leader's, which is the moment in hand. */
static void follow(ew__watch *watch, ew__lane *lane, const ew__lane *leader)
{
    ew_time time = leader->next.first;

    while (lane->next.first <= time + 1) {
        if (!ew__lanes_coincide(lane, leader))
            watch->forecast.shaky = true;
        if (lane->next.first > time)
            break;
        if (lane->next.first == time) {
            watch->edges |= edges_made_by(lane->input, lane->edge);
            watch->inputs[lane->input].value = watch->inputs[lane->input].levels[lane->edge];
        }
        ew__lane_skip(lane, 1);
    }
}

static void run_moment(ew__watch *watch, const ew__lane *next)
{
    ew__forecast *forecast = &watch->forecast;
    ew__lane leader = *next;
    ew_time time = leader.next.first;

    if (watch->state.alarm <= time + 1)
        forecast->shaky = true;
    watch->edges = 0;
    watch->now = (ew__stamp){.time = time,
                             .count = forecast->count,
                             .set = true,
                             .lane = (uint8_t)(next - forecast->lanes),
                             .index = leader.index,
                             .expires = EW_NEVER};
    for (size_t i = 0; i < forecast->lane_count; i++)
        follow(watch, &forecast->lanes[i], &leader);
    for (size_t i = 0; i < forecast->counter_count; i++) {
        ew__lane *counter = &forecast->lanes[forecast->lane_count + i];

        if (counter->next.first < time - 1)
            ew__lane_skip(counter, ew_series_count(&counter->next, time - 1));
        follow(watch, counter, &leader);
        watch->now.count += counter->index;
    }
    ew__watch_step(watch);
}

/* Proving that a cycle repeats. */

typedef struct trial {
    uint64_t indices[2 * (EW__INPUTS + 1)]; /* of each lane when the cycle began */
    bool begun;
} trial;

static bool begin_cycle(ew__watch *watch, trial *cycle)
{
    ew__forecast *forecast = &watch->forecast;

    for (size_t i = 0; i < forecast->lane_count + forecast->counter_count; i++)
        cycle->indices[i] = forecast->lanes[i].index;
    for (size_t i = 0; i < EW__MARKS + watch->state.length; i++)
        stamp_at(&watch->state, i)->expires = EW_NEVER;
    forecast->shaky = false;
    return copy_state(watch->sim, &forecast->earlier, &watch->state);
}

/* Whether the lanes that make moments have each had a cycle's worth of edges, or one has more. */
static bool cycle_is_over(const ew__forecast *forecast, const trial *cycle, const ew__lane *next)
{
    return next->index - cycle->indices[next - forecast->lanes] >= next->per_cycle;
}

static bool is_untouched(const ew__stamp *before, const ew__stamp *after)
{
    return before->time == after->time && before->count == after->count;
}

static bool is_marked_alike(const ew__stamp *before, const ew__stamp *after)
{
    return before->tag == after->tag && before->unordered == after->unordered &&
           before->measured == after->measured;
}

static bool has_moved_a_cycle(const ew__forecast *forecast, const ew__stamp *before,
                              const ew__stamp *after)
{
    return before->lane == after->lane && after->lane != EW__NO_LANE &&
           after->index - before->index == forecast->lanes[after->lane].per_cycle &&
           after->count - before->count == forecast->counted_per_cycle;
}

/* Until when the cycle that has just ended will repeat, or 0 if it proves nothing. */
static ew_time repeats_until(ew__watch *watch, const trial *cycle)
{
    ew__forecast *forecast = &watch->forecast;
    ew__state *state = &watch->state;
    ew_time until = EW_NEVER;

    if (state->phase != forecast->earlier.phase || state->length != forecast->earlier.length ||
        state->under_way != forecast->earlier.under_way || state->pace != forecast->earlier.pace ||
        state->least_margin != forecast->earlier.least_margin)
        return 0;
    for (size_t i = 0; i < forecast->lane_count + forecast->counter_count; i++)
        if (forecast->lanes[i].index - cycle->indices[i] != forecast->lanes[i].per_cycle)
            return 0;
    for (size_t i = 0; i < EW__MARKS + state->length; i++) {
        const ew__stamp *before = stamp_at(&forecast->earlier, i);
        const ew__stamp *after = stamp_at(state, i);

        if (before->set != after->set || (after->set && !is_marked_alike(before, after)))
            return 0;
        if (after->set && is_untouched(before, after))
            until = ew__least(until, after->expires);
        else if (after->set && !has_moved_a_cycle(forecast, before, after))
            return 0;
    }

    /* Equal stamps that move up a queue would pass for one that stays. */
    for (size_t i = 1; i < state->length; i++)
        if (is_untouched(ew__queued(&forecast->earlier, i), ew__queued(state, i)) !=
            is_untouched(ew__queued(&forecast->earlier, 0), ew__queued(state, 0)))
            return 0;
    if (forecast->shaky &&
        ew_series_select(&forecast->lanes[0].next, 0, forecast->lanes[0].per_cycle).step_part)
        return 0;
    return until;
}

static bool find_cycle(ew__watch *watch)
{
    ew__forecast *forecast = &watch->forecast;

    if (!ew__find_cycle(forecast->lanes, forecast->lane_count + forecast->counter_count,
                        watch->stride))
        return false;
    forecast->counted_per_cycle = 0;
    for (size_t i = 0; i < forecast->counter_count; i++)
        forecast->counted_per_cycle += forecast->lanes[forecast->lane_count + i].per_cycle;
    return true;
}

/* Returns the first time that it could not vouch for. The first moment is left out of the cycles,
 * as it has only just taken over from stamps that belong to no lane. */
static ew_time run_ahead(ew__watch *watch, ew_time end)
{
    ew__forecast *forecast = &watch->forecast;
    bool cyclic = find_cycle(watch);
    trial cycle;

    cycle.begun = false;
    for (size_t moments = 0;; moments++) {
        const ew__lane *next = next_lane(forecast);
        ew_time time = next->next.first;

        if (cyclic && moments && (!cycle.begun || cycle_is_over(forecast, &cycle, next))) {
            ew_time until = cycle.begun ? repeats_until(watch, &cycle) : 0;

            forecast->steady = until > time;
            if (forecast->steady)
                return ew__least(until, end);
            cyclic = cycle.begun = begin_cycle(watch, &cycle);
        }

        ew_time alarm = next_alarm(watch);
        if (time >= end || time > alarm || watch->state.length > LONGEST_QUEUE)
            return ew__least(ew__least(time, end), alarm);
        if (moments == forecast->budget) {
            forecast->budget *= forecast->budget < MOST_BUDGET ? 2 : 1;
            return time;
        }
        run_moment(watch, next);
        forecast->reached = time;
        if (forecast->violation)
            return time;
    }
}

static bool has_computed_input(const ew__watch *watch)
{
    for (size_t i = 0; i < watch->input_count; i++)
        if (ew__head(watch->inputs[i].signal)->computed)
            return true;
    return false;
}

EW__APART ew_time plan(ew__watch *watch, ew_time end)
{
    ew__forecast *forecast = &watch->forecast;
    ew__state *state = &watch->state;

    forecast->idle = !has_computed_input(watch);
    for (size_t i = 0; i < watch->input_count; i++)
        end = ew__least(end, read_rhythm(&watch->inputs[i]));
    start_lanes(watch);
    forecast->count = watch->now.count;
    forecast->reached = 0;
    forecast->steady = forecast->violation = false;
    if (!forecast->lane_count)
        return ew__least(end, next_alarm(watch));

    /* The doubts of events cannot be foretold, and bring no wake. */
    if (state->length > LONGEST_QUEUE || watch->waverings.count || !make_scores(watch) ||
        !copy_state(watch->sim, &forecast->saved, state))
        return ew__least(ew__least(end, next_alarm(watch)), next_lane(forecast)->next.first);

    for (size_t i = 0; i < EW__MARKS + state->length; i++)
        stamp_at(state, i)->lane = EW__NO_LANE;
    if (forecast->budget < LEAST_BUDGET)
        forecast->budget = LEAST_BUDGET;
    watch->mode = EW__AHEAD;
    return run_ahead(watch, end);
}

ew_time ew__forecast_plan(ew__watch *watch)
{
    ew_time from = watch->rule->log->from;
    ew_time end = watch->now.time < from ? from : EW_NEVER;

    return watch->forecast.idle ? ew__least(end, watch->state.alarm) : plan(watch, end);
}

/* Catching up. */

/* Goes back to where the forecast began, as the simulation has not come as far as it did. */
static void rewind_forecast(ew__watch *watch)
{
    ew__forecast *forecast = &watch->forecast;

    copy_state(watch->sim, &watch->state, &forecast->saved);
    start_lanes(watch);
    for (size_t i = 0; i < watch->input_count; i++)
        if (watch->inputs[i].foretold)
            watch->inputs[i].value = watch->inputs[i].levels[!watch->inputs[i].first_edge];
    forecast->steady = false;
    forecast->budget /= 2;
}

static void repeat_counts(ew__state *state, const ew__state *earlier, uint64_t cycles)
{
    ew__score *score = state->score;

    state->evaluations += cycles * (state->evaluations - earlier->evaluations);
    score->doubt.count += cycles * (score->doubt.count - earlier->score->doubt.count);
    for (size_t i = 0; i < EW_BINS; i++)
        score->bins[i] += cycles * (score->bins[i] - earlier->score->bins[i]);
}

static void skip_cycles(ew__watch *watch, ew_time time)
{
    ew__forecast *forecast = &watch->forecast;
    ew__state *state = &watch->state;
    uint64_t cycles = UINT64_MAX;

    for (size_t i = 0; i < forecast->lane_count; i++) {
        const ew__lane *lane = &forecast->lanes[i];

        cycles = ew__least(cycles, ew_series_count(&lane->next, time) / lane->per_cycle);
    }
    if (!cycles)
        return;
    for (size_t i = 0; i < forecast->lane_count; i++)
        ew__lane_skip(&forecast->lanes[i], cycles * forecast->lanes[i].per_cycle);
    for (size_t i = 0; i < EW__MARKS + state->length; i++) {
        ew__stamp *stamp = stamp_at(state, i);

        if (stamp->set && !is_untouched(stamp_at(&forecast->earlier, i), stamp)) {
            const ew__lane *lane = &forecast->lanes[stamp->lane];

            stamp->index += cycles * lane->per_cycle;
            stamp->count += cycles * forecast->counted_per_cycle;
            stamp->time =
                ew_series_time(&watch->inputs[lane->input].series[lane->edge], stamp->index);
        }
    }
    repeat_counts(state, &forecast->earlier, cycles);

    /* The next step works the alarm out again. */
    state->alarm = 0;
}

/* Only the edges that make moments have kept the values up to date. */
static void settle_inputs(ew__watch *watch, ew_time time)
{
    watch->now.count = watch->forecast.count;
    for (size_t i = 0; i < watch->input_count; i++) {
        ew__input *input = &watch->inputs[i];
        uint64_t swings = 0;

        if (!input->foretold)
            continue;
        for (unsigned edge = EW_FALL; edge <= EW_RISE; edge++) {
            uint64_t count = ew_series_count(&input->series[edge], time);

            swings += count;
            watch->now.count += watch->counted & edges_made_by(i, edge) ? count : 0;
        }
        input->value = input->levels[swings % 2 ? input->first_edge : !input->first_edge];
    }
}

void ew__forecast_catch_up(ew__watch *watch, ew_time time)
{
    ew__forecast *forecast = &watch->forecast;

    if (forecast->lane_count) {
        if (forecast->reached && forecast->reached >= time)
            rewind_forecast(watch);
        if (forecast->steady)
            skip_cycles(watch, time);
        for (const ew__lane *next; (next = next_lane(forecast))->next.first < time;)
            run_moment(watch, next);
    }
    settle_inputs(watch, time);
}
