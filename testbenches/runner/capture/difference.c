/* Two signals differ when their settled levels are unlike for longer than the tolerance. A pulse of
 * the model's that is shorter than that must still have some captured edge near it, or a pin that
 * is stuck would pass for a fast clock. */
#include "testbenches/runner/capture/difference.h"

#include <edgewise/module.h>
#include <edgewise/process.h>
#include <edgewise/sim.h>

typedef enum side { CAPTURE, MODEL, SIDES } side;

typedef struct comparison {
    ew__pairing pairing;
    ew_sim *sim;
    ew_logic levels[SIDES];
    ew_time captured_edge; /* the latest */
    bool captured_is_known;

    ew_time since; /* when the present difference began; EW_NEVER if there is none */
    side first;    /* which moved then; SIDES if they began unlike */

    ew_span missed; /* the model's short pulses that no captured edge has yet come near */
} comparison;

static ew_time allowance(const comparison *state)
{
    ew_time sample_period = ew_log_get_instrument(state->sim).sample_period;

    return state->pairing.tolerance > EW_NEVER - sample_period
               ? EW_NEVER
               : state->pairing.tolerance + sample_period;
}

static ew_violation violation_over(const comparison *state, ew_span span)
{
    return (ew_violation){
        .time = span.start ? span.start : EW_FS,
        .signals = {state->pairing.captured, state->pairing.modelled},
        .unit = "s",
        .measured = ew_time_seconds(span.end - span.start),
        .limit = ew_time_seconds(state->pairing.tolerance),
        .gap = span,
    };
}

/* `last` moved to end the difference; SIDES if the capture ended first. */
static void report_difference(const comparison *state, side last)
{
    static const char *const level_names[] = {"low", "high", "floating", "unknown"};
    ew_span span = {state->since, ew_now(state->sim)};
    ew_violation violation = violation_over(state, span);
    ew_time_text length = ew_time_format(span.end - span.start);
    ew_error legal;
    const ew_logic *levels = state->levels;
    const char *pin = state->pairing.pin;

    ew_error_set(&legal, EW_OK, "An edge may be up to %s from the model's; --tolerance sets that.",
                 ew_time_format(state->pairing.tolerance).text);
    violation.legal = legal.message;
    if (state->first != SIDES && last != SIDES && last != state->first && levels[CAPTURE] <= EW_1 &&
        levels[MODEL] <= EW_1)
        ew_rule_fail(state->pairing.rule, &violation, "%s %s %s %s than the model's", pin,
                     levels[state->first] == EW_1 ? "rose" : "fell", length.text,
                     last == CAPTURE ? "later" : "earlier");
    else
        ew_rule_fail(state->pairing.rule, &violation, "%s was %s for %s while the model's was %s",
                     pin, level_names[levels[CAPTURE]], length.text, level_names[levels[MODEL]]);
}

static void judge_missed_pulses(comparison *state, bool captured_moved)
{
    if (state->missed.end == 0)
        return;
    if (ew_now(state->sim) - state->missed.end > allowance(state)) {
        ew_violation violation = violation_over(state, state->missed);

        ew_rule_fail(state->pairing.rule, &violation, "%s lacks the model's pulse of %s",
                     state->pairing.pin,
                     ew_time_format(state->missed.end - state->missed.start).text);
        state->missed = (ew_span){0};
    } else if (captured_moved) {
        state->missed = (ew_span){0};
    }
}

static void end_difference(comparison *state, side last)
{
    ew_time now = ew_now(state->sim);

    if (now - state->since > allowance(state))
        report_difference(state, last);
    else if (state->first == MODEL && last == MODEL && state->missed.end == 0 &&
             now - state->since > ew_log_get_instrument(state->sim).sample_period &&
             (state->captured_edge == EW_NEVER ||
              state->since - state->captured_edge > allowance(state)))
        state->missed = (ew_span){state->since, now};
    state->since = EW_NEVER;
}

/* The model's X means that anything may happen. A design's registers are unknown until its reset.
 */
static bool are_unlike(const comparison *state, const ew_logic levels[SIDES])
{
    return levels[CAPTURE] != levels[MODEL] && levels[MODEL] != EW_X &&
           (levels[MODEL] != EW_Z || state->pairing.sees_z) && state->captured_is_known;
}

static void compare(ew_process *self, void *data)
{
    comparison *state = data;
    const ew__pairing *pairing = &state->pairing;
    ew_logic levels[SIDES] = {ew_read(pairing->captured), ew_read(pairing->modelled)};
    bool moved[SIDES] = {levels[CAPTURE] != state->levels[CAPTURE],
                         levels[MODEL] != state->levels[MODEL]};
    side mover = moved[CAPTURE] == moved[MODEL] ? SIDES : moved[CAPTURE] ? CAPTURE : MODEL;

    (void)self;
    state->captured_is_known |= levels[CAPTURE] != EW_X;
    if (ew_is_high(pairing->armed)) {
        bool unlike = are_unlike(state, levels);

        ew_rule_evaluated(pairing->rule, state->captured_is_known && levels[MODEL] != EW_X);
        judge_missed_pulses(state, moved[CAPTURE]);
        if (state->since != EW_NEVER && (!unlike || (moved[CAPTURE] && moved[MODEL])))
            end_difference(state, mover);
        if (state->since == EW_NEVER && unlike) {
            state->since = ew_now(state->sim);
            state->first = mover;
        }
    }
    if (moved[CAPTURE])
        state->captured_edge = ew_now(state->sim);
    state->levels[CAPTURE] = levels[CAPTURE];
    state->levels[MODEL] = levels[MODEL];
}

static void finish(void *data)
{
    comparison *state = data;

    judge_missed_pulses(state, false);
    if (state->since != EW_NEVER)
        end_difference(state, SIDES);
    if (!state->captured_is_known && state->levels[MODEL] != EW_X &&
        ew_is_high(state->pairing.armed))
        ew_rule_fail(state->pairing.rule, &(ew_violation){.signals = {state->pairing.captured}},
                     "%s was unknown for the whole capture", state->pairing.pin);
}

void ew__watch_differences(ew_sim *sim, const ew__pairing *pairing)
{
    comparison *state = ew_alloc(sim, sizeof *state);

    if (!state)
        return;
    *state = (comparison){*pairing, sim, .levels = {EW_X, EW_X}, .captured_edge = EW_NEVER,
                          .since = EW_NEVER};

    ew_process *process = ew_process_new(ew_top(sim), pairing->pin, compare, state,
                                         &(ew_process_options){.postponed = true});
    ew_sensitive(process, pairing->captured, EW_CHANGE);
    ew_sensitive(process, pairing->modelled, EW_CHANGE);
    ew_sensitive(process, pairing->armed, EW_RISE);
    ew_on_finish(sim, finish, state);
}
