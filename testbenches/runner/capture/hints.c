/* Each whole cycle of a signal votes, so neither a fault nor the ends of the capture give a hint.
 */
#include "testbenches/runner/capture/hints.h"

#include <edgewise/process.h>
#include <math.h>

/* NTSC's and PAL's lines differ by 0.7 %. */
static const double line_tolerance = 0.003;
static const double majority = 0.75;

typedef struct poll {
    ew__inspection *inspection;
    const char *pin;
    ew_signal *signal;
    ew_logic active;
    const ew_tv *suspected; /* or NULL, to vote on polarity */
    ew_time began, ended;   /* the latest pulse; 0 before the first */
    uint64_t cycles, votes;
} poll;

static bool is_suspect(const poll *state, ew_time period)
{
    if (!state->suspected)
        return state->ended - state->began > period / 2;
    return fabs(ew_time_seconds(period) * ew_frequency_hz(state->suspected->line_rate) - 1) <
           line_tolerance;
}

static void count_cycle(ew_process *self, void *data)
{
    poll *state = data;
    ew_time now = ew_now(ew_process_sim(self));

    if (ew_read(state->signal) != state->active) {
        state->ended = now;
        return;
    }
    if (state->began) {
        state->cycles++;
        state->votes += is_suspect(state, now - state->began);
    }
    state->began = now;
}

static void give_hint(void *data)
{
    const poll *state = data;

    if ((double)state->votes <= majority * (double)state->cycles)
        return;
    if (state->suspected)
        ew__inspection_note(state->inspection,
                            "The lines of %s look like %s; if they are, use --set standard=%s.",
                            state->pin, state->suspected->title, state->suspected->name);
    else
        ew__inspection_note(state->inspection,
                            "%s is %s for most of each cycle, so it looks inverted; if it is, use "
                            "--map '%s=!NAME'.",
                            state->pin, state->active == EW_1 ? "high" : "low", state->pin);
}

static void start_poll(poll wanted)
{
    ew_sim *sim = wanted.inspection->sim;
    poll *state = wanted.signal ? ew_alloc(sim, sizeof *state) : NULL;

    if (!state)
        return;
    *state = wanted;
    ew_method_on(ew_top(sim), NULL, count_cycle, state, state->signal, EW_CHANGE);
    ew_on_finish(sim, give_hint, state);
}

void ew__prepare_hints(ew__inspection *inspection, ew__pin_finder *find, const void *data,
                       const ew_tv *assumed)
{
    if (assumed) {
        start_poll((poll){inspection, "HD", find(data, "HD"), EW_1,
                          .suspected = assumed == ew_tv_pal() ? ew_tv_ntsc() : ew_tv_pal()});
        start_poll((poll){inspection, "CSYNC", find(data, "CSYNC"), .active = EW_0});
    }
    start_poll((poll){inspection, "HD", find(data, "HD"), .active = EW_1});
    start_poll((poll){inspection, "VD", find(data, "VD"), .active = EW_1});
    start_poll((poll){inspection, "CBLK", find(data, "CBLK"), .active = EW_0});
}
