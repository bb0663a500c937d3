/* Running a watch: turning settled values into edges, and showing them to its kind. */
#include "kernel/check/table/derive.h"
#include "kernel/core/activity.h"
#include "kernel/core/arithmetic.h"

#include <math.h>

enum { QUEUE_LIMIT = 1000000 };

/* A bus rests wholly at Z, so its first drive is an edge like any later one. */
static bool is_unknown(const ew__input *input)
{
    if (input->kind == EW_VECTOR)
        return input->text[strspn(input->text, "xz")] == '\0' && strchr(input->text, 'x');
    return input->kind == EW_BIT && input->value >= EW_Z;
}

/* Takes the signal's present value, and says whether it differs. */
static bool take_value(ew__input *input)
{
    uint64_t old = input->value;

    if (input->kind == EW_VECTOR) {
        const char *text = ew_read_vector(input->signal);
        bool changed = strcmp(text, input->text) != 0;

        memcpy(input->text, text, strlen(text) + 1);
        input->value = strpbrk(text, "xz") ? EW_X : EW_0;
        return changed;
    }
    input->value = ew__read(input->signal);
    return input->value != old;
}

uint64_t ew__read_any_edges(ew__input *input)
{
    uint64_t old = input->value;
    uint64_t edges = take_value(input) ? ew__edge_bit(0, EW__MOVED) : 0;

    if (!input->begun) {
        input->begun = !is_unknown(input);
        input->begun_bit = input->begun && input->kind == EW_BIT;
        return edges;
    }
    if (input->kind == EW_BIT)
        return ew__bit_edges(old, input->value);
    return edges ? edges | ew__edge_bit(0, EW_CHANGE) : 0;
}

static bool has_changed(const ew__watch *watch, int input)
{
    return input >= 0 && (watch->edges & ew__edge_bit((size_t)input, EW_CHANGE)) &&
           !(watch->reference & ew__edge_bit((size_t)input, 0) * EW__ALL_EDGES);
}

/* Whether the condition may or may not have held at a reference in the same sample. */
static bool is_condition_in_doubt(const ew__watch *watch)
{
    bool when = has_changed(watch, watch->when);
    bool unless = has_changed(watch, watch->unless);

    return (when || unless) && (watch->edges & watch->reference) &&
           (when || watch->when < 0 || watch->inputs[watch->when].value == EW_1) &&
           (unless || watch->unless < 0 || watch->inputs[watch->unless].value != EW_1);
}

/* Judges what is open and the silence up to now, and forgets all that the kind has seen but the
 * pace of its clocks, which must come back when watching does. */
static void stop_watching(ew__watch *watch)
{
    ew__state *state = &watch->state;

    if (watch->kind.finish)
        watch->kind.finish(watch);
    if (watch->kind.patience)
        ew__end_silence(watch);
    for (size_t i = 0; i < EW__MARKS; i++)
        state->marks[i].set = false;
    state->phase = 0;
    state->length = 0;
    if (watch->kind.bursts)
        state->pace = 0;
    state->under_way = false;
}

EW__INLINE void step(ew__watch *watch)
{
    ew__state *state = &watch->state;
    bool is_unordered = false;

    state->alarm = EW_NEVER;
    state->count_alarm = UINT64_MAX;
    if (watch->when >= 0 || watch->unless >= 0) {
        if (watch->when >= 0 && EW__UNLIKELY(watch->inputs[watch->when].value == EW_X))
            ew__doubt_condition(watch);
        if (!watch->kind.has_reference && !ew__condition_holds(watch)) {
            if (watch->mode != EW__CLOSING) /* or else it stops next, when its verdicts count */
                stop_watching(watch);
            return;
        }
        is_unordered = ew__is_sampled(watch) && is_condition_in_doubt(watch);
    }
    if (EW__UNLIKELY(!state->under_way)) {
        if (watch->kind.patience)
            ew__await_first(watch);
        state->under_way = true;
    }
    watch->now.unordered = is_unordered;
    if (watch->waverings.count)
        ew__mind_waverings(watch);
    watch->kind.step(watch);
    watch->amending = false;
    if (watch->kind.patience && !watch->kind.only_at_end)
        ew__watch_silence(watch);
}

void ew__watch_step(ew__watch *watch)
{
    step(watch);
}

EW__INLINE void pass_on_counts(ew__watch *watch)
{
    ew__state *state = &watch->state;

    if (state->evaluations && watch->now.time >= watch->rule->log->from)
        watch->rule->tally.evaluations += state->evaluations;
    if (state->score && ew__score_of(watch->rule))
        ew__score_merge(watch->rule->score, state->score);
    if (state->too_coarse)
        ew_rule_skip(watch->rule, "the capture is too coarse for the rule's range");
    state->evaluations = 0;
}

static void finish_watching(ew__watch *watch)
{
    watch->mode = EW__LIVE;
    watch->now.unordered = false;
    ew__mind_waverings(watch);

    /* It may have seen this time's edges already. */
    watch->edges = watch->counted_at == watch->now.time ? watch->counted : 0;
    stop_watching(watch);
    watch->undecided = 0;
}

/* True while there is a gap. */
EW__APART bool mind_gap(ew__watch *watch)
{
    const ew__gaps *gaps = watch->gaps;
    ew_time now = watch->now.time;

    if (watch->state.under_way)
        finish_watching(watch);
    for (size_t i = 0; i < watch->input_count; i++)
        ew__restart_input(&watch->inputs[i]);
    if (now < gaps->latest.end) {
        watch->state.alarm = EW_NEVER;
        watch->state.count_alarm = UINT64_MAX;
        return true;
    }
    watch->gaps_seen = gaps->count;
    watch->state.alarm = 0;
    return false;
}

/* A silence is timed from when the last of the inputs had its first value. */
EW__APART uint64_t read_any_input(ew__watch *watch, ew__input *input)
{
    bool begun = input->begun;
    uint64_t old = input->value;
    uint64_t edges = ew__read_any_edges(input) << (input - watch->inputs) * EW__BITS_PER_INPUT;

    if (ew__is_vague(input, old))
        watch->vague |= edges & watch->relied_on;
    if (!begun && input->begun && ew__awaits_first(watch))
        ew__await_first(watch);
    if (ew__head(input->signal)->computed)
        watch->forecast.idle = false;
    return edges;
}

EW__INLINE void read_inputs(ew__watch *watch)
{
    ew__input *input = watch->inputs;
    const ew__input *end = input + watch->input_count;
    uint64_t edges = 0;

    for (unsigned shift = 0; input < end; input++, shift += EW__BITS_PER_INPUT) {
        bool is_plain = ew__is_written_bit(input);
        uint64_t value = ew__head(input->signal)->value;

        if (is_plain && value == input->value)
            continue;
        if (EW__LIKELY(is_plain && (value | input->value) != EW_X))
            edges |= ew__read_written_bit(input) << shift;
        else
            edges |= read_any_input(watch, input);
    }
    watch->edges = edges;
    if (EW__UNLIKELY(watch->vague))
        ew__doubt_vague_edges(watch);
    if (ew__counted_now(watch)) {
        watch->now.count++;
        watch->counted_at = watch->now.time;
    }
}

/* A violation's callback or a host may write signals, and so bring a second look at one time. A
 * watch that slept through the first must still take the edges that it foretold on their own. */
EW__APART void catch_up(ew__watch *watch, ew_time now)
{
    const ew__log *log = watch->rule->log;
    bool has_found =
        log->found_delta && log->found_at == now && log->found_delta < ew_delta(watch->sim);
    bool has_slept = watch->woke_at != now && (has_found || ew__host_has_looked(watch->sim));

    ew__forecast_catch_up(watch, now + has_slept);
    if (has_slept && ew__forecast_time_of(watch, watch->now.count) == now)
        watch->counted_at = now;
    if (now == log->from) /* a forecast ends there, so all of this one came too soon to count */
        watch->state.evaluations = 0;
}

EW__INLINE void judge_now(ew__watch *watch, ew__mode mode)
{
    const ew__state *state = &watch->state;
    ew_time now = ew_now(watch->sim);

    if (!watch->forecast.idle)
        catch_up(watch, now);
    watch->mode = mode;
    watch->edges = 0;
    watch->now =
        (ew__stamp){.time = now, .count = watch->now.count, .set = true, .lane = EW__NO_LANE};
    if (watch->gaps_seen == watch->gaps->count || !mind_gap(watch)) {
        read_inputs(watch);
        if ((watch->edges & watch->wanted) || state->alarm <= now ||
            state->count_alarm <= watch->now.count)
            step(watch);
    }
    pass_on_counts(watch);
}

EW__APART void start(ew__watch *watch)
{
    watch->started = true;
    watch->instrument = ew__rule_instrument(watch->rule);
    ew__find_waverings(watch);
    watch->state.least_margin = INFINITY;
    watch->coarse = ew__rule_too_coarse(watch->rule, watch->limits.start, watch->limits.end);
    watch->state.alarm = 0;
    watch->counted_at = EW_NEVER;
}

void ew__watch_wake(ew_process *self, void *data)
{
    ew__watch *watch = data;

    /* A last look from ew_finish() is left to ew__watch_finish(). */
    if (ew_sim_get_state(watch->sim) != EW_RUNNING)
        return;
    if (!watch->started)
        start(watch);
    judge_now(watch, EW__LIVE);

    ew_time now = watch->woke_at = watch->now.time;

    if (EW__UNLIKELY(now < watch->gaps->latest.end)) {
        watch->forecast.idle = true; /* a computed clock is not judged in a gap either */
        return;
    }

    ew_time wake = watch->forecast.idle && now >= watch->rule->log->from ? watch->state.alarm
                                                                         : ew__forecast_plan(watch);
    if (wake != EW_NEVER)
        ew_next(self, &(ew_trigger){.timeout = wake - now, .or_static = true});
}

/* The last time may not have settled. Its passes count, because with every_edge the watch may
 * have seen them already; had it settled with a violation, the watch would have woken. */
void ew__watch_finish(void *data)
{
    ew__watch *watch = data;

    if (!watch->started || ew_sim_status(watch->sim) != EW_OK)
        return;
    watch->started = false;
    judge_now(watch, EW__CLOSING);
    finish_watching(watch);
    pass_on_counts(watch);
    ew__count_waverings(watch);
}

bool ew__fewer(ew__watch *watch, ew__stamp *stamp, uint64_t limit)
{
    if (watch->now.count - stamp->count >= limit)
        return false;
    if (watch->mode == EW__AHEAD && limit < UINT64_MAX - stamp->count) {
        ew_time reached = ew__forecast_time_of(watch, stamp->count + limit);

        stamp->expires = reached < stamp->expires ? reached : stamp->expires;
    }
    return true;
}

void ew__enqueue(ew__watch *watch, ew__stamp stamp)
{
    ew__state *state = &watch->state;

    if (state->length == QUEUE_LIMIT) {
        ew_sim_fail(watch->sim, EW_ERR_LIMIT,
                    "%s has over %d attempts open at once; give it a nearer limit",
                    watch->rule->info.id, QUEUE_LIMIT);
        return;
    }
    if (state->first + state->length == state->capacity && state->first > state->length) {
        memcpy(state->stamps, ew__queued(state, 0), state->length * sizeof stamp);
        state->first = 0;
    }

    size_t needed = state->first + state->length + 1;
    if (needed <= state->capacity ||
        ew_reserve(watch->sim, (void *)&state->stamps, &state->capacity, needed, sizeof stamp))
        *ew__queued(state, state->length++) = stamp;
}

void ew__dequeue(ew__state *state, size_t index)
{
    if (index)
        memmove(ew__queued(state, 1), ew__queued(state, 0), index * sizeof(ew__stamp));
    state->first++;
    state->length--;
}
