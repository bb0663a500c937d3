/* Running a watch: turning settled values into edges, and showing them to its kind. */
#include "kernel/check/watch.h"

#include <math.h>

enum { QUEUE_LIMIT = 1000000 };

static bool is_unknown(const ew__input *input)
{
    if (input->kind == EW_VECTOR)
        return input->text[strspn(input->text, "xz")] == '\0';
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

static uint64_t read_edges(ew__input *input, size_t index)
{
    uint64_t old = input->value;
    uint64_t edges = take_value(input) ? ew__edge_bit(index, EW__MOVED) : 0;

    if (!input->begun) {
        input->begun = !is_unknown(input);
        return edges;
    }
    if (!edges)
        return 0;
    edges |= ew__edge_bit(index, EW_CHANGE);
    if (input->kind == EW_BIT && (old == EW_0 || input->value == EW_1))
        edges |= ew__edge_bit(index, EW_RISE);
    if (input->kind == EW_BIT && (old == EW_1 || input->value == EW_0))
        edges |= ew__edge_bit(index, EW_FALL);
    return edges;
}

void ew__watch_step(ew__watch *watch)
{
    ew__state *state = &watch->state;

    state->alarm = EW_NEVER;
    if (watch->kind.has_reference || ew__enabled(watch)) {
        watch->kind.step(watch);
        return;
    }
    for (size_t i = 0; i < EW__MARKS; i++)
        state->marks[i].set = false;
    state->phase = 0;
    state->length = 0;
}

static void pass_on_counts(ew__watch *watch)
{
    ew__state *state = &watch->state;

    watch->rule->tally.evaluations += state->evaluations;
    if (state->score && ew__score_of(watch->rule))
        ew__score_merge(watch->rule->score, state->score);
    if (state->doubts)
        ew_rule_skip(watch->rule, "the capture is too coarse for the rule's range");
    state->evaluations = state->doubts = 0;
}

static void judge_now(ew__watch *watch, ew__mode mode)
{
    ew_time now = ew_now(watch->sim);

    ew__forecast_catch_up(watch, now);
    watch->mode = mode;
    watch->edges = 0;
    for (size_t i = 0; i < watch->input_count; i++)
        watch->edges |= read_edges(&watch->inputs[i], i);
    watch->now = (ew__stamp){.time = now,
                             .count = watch->now.count + ((watch->edges & watch->counted) != 0),
                             .set = true,
                             .lane = EW__NO_LANE};
    if ((watch->edges & watch->wanted) || watch->state.alarm <= now)
        ew__watch_step(watch);
    pass_on_counts(watch);
}

static void start(ew__watch *watch)
{
    watch->started = true;
    watch->instrument = ew__rule_instrument(watch->rule);
    watch->state.least_margin = INFINITY;
    watch->coarse = ew__rule_too_coarse(watch->rule, watch->limits.start, watch->limits.end);
    watch->state.alarm = 0;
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

    ew_time now = watch->now.time;
    ew_time wake = ew__forecast_plan(watch);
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
    judge_now(watch, EW__CLOSING);
    watch->mode = EW__LIVE;
    if (watch->kind.finish)
        watch->kind.finish(watch);
    pass_on_counts(watch);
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
