/* The LZ92E60's line and field counter, and its phase comparator.
 *
 * The count is CLKI's own edge count less an origin. The outputs are pulse trains, so the counter
 * wakes for each half line of the vertical interval and sleeps through the picture. */
#include "models/lz92e60/lz92e60.h"

#include <edgewise/event.h>
#include <edgewise/parts.h>

static const lz92e60_pin counted_outputs[] = {
    HD, WHD,  HBLK, ENCP, CSYNC, CBLK, PBLK, WBLK, BCP1, BCP2,
    BF, BFBL, LSW,  HG1,  HG2,   VD,   FI,   FRP1, FRP2, CFMO,
};

typedef struct counter {
    ew_chip *chip;
    ew_signal *const *pins;
    lz92e60_mode mode;
    uint64_t colour_frame; /* in clocks */
    uint64_t origin;       /* a rise of CLKI that begins a colour frame; the next, at a restart */
    lz92e60_place place;
    ew_time vri_fell;   /* EW_NEVER unless a vertical reset is waiting for the next line */
    ew_time lrst_rose;  /* when LRST last let go of LSW */
    bool lsw_was_reset; /* by LRST, in this colour frame */
    ew_event *long_line;
    ew__train trains[EW_COUNT(counted_outputs)];
} counter;

/* Clocks since the colour frame began. */
static uint64_t read_count(const counter *state)
{
    uint64_t rises = ew_edges(state->pins[CLKI], EW_RISE);

    return (rises + state->colour_frame - state->origin) % state->colour_frame;
}

/* At power-on, and when TVM1 or CKM1 changes, the next clock begins a colour frame. */
static bool follow_mode_pins(counter *state)
{
    ew_standard standard = ew_is_high(state->pins[TVM1]) ? EW_PAL : EW_NTSC;
    bool ckm1 = ew_is_high(state->pins[CKM1]);
    lz92e60_mode *mode = &state->mode;

    if (mode->tv && standard == mode->standard && ckm1 == mode->ckm1)
        return false;
    ew__lz92e60_get_mode(state->chip, standard, ckm1, mode);
    state->colour_frame = (uint64_t)mode->half_line * mode->tv->lines * mode->tv->colour_fields;
    state->origin = ew_edges(state->pins[CLKI], EW_RISE) + 1;
    return true;
}

/* A fall of VRI is read at the start of the next line, which becomes line 1. If it is line 1
 * anyway, the colour frame runs on. Returns whether the count jumped. */
static bool follow_vertical_reset(counter *state, bool clocked)
{
    ew_time now = ew_now(ew_chip_sim(state->chip));
    bool jumped = false;

    if (clocked && state->vri_fell < now) {
        uint64_t count = read_count(state);

        if (count % state->mode.line == 0) {
            state->vri_fell = EW_NEVER;
            jumped = count / state->mode.line % state->mode.tv->lines != 0;
        }
    }
    if (jumped)
        state->origin = ew_edges(state->pins[CLKI], EW_RISE);
    if (state->vri_fell == EW_NEVER && ew_had_edge(state->pins[VRI], EW_FALL))
        state->vri_fell = now;
    return jumped;
}

/* LSW is low until the end of the line in which LRST goes high again. After a whole colour frame
 * without LRST the chip is in internal sync, and LSW is low in line 1. */
static void follow_line_switch_reset(counter *state, bool new_colour_frame)
{
    lz92e60_place *place = &state->place;
    bool held = ew_is_low(state->pins[LRST]);
    ew_time now = ew_now(ew_chip_sim(state->chip));

    if (new_colour_frame) {
        if (!state->lsw_was_reset)
            place->lsw_skew = 0;
        state->lsw_was_reset = false;
    }
    if (place->lsw_held && !held)
        state->lrst_rose = now;
    if (held || state->lrst_rose == now) {
        place->lsw_skew = place->half / 2 % 2;
        state->lsw_was_reset = true;
    }
    place->lsw_held = held;
}

static void drive_outputs(counter *state, uint64_t count, bool jumped)
{
    ew__pattern patterns[PIN_COUNT];

    state->place.clamp_pauses = ew_is_high(state->pins[CPMD]);
    state->place.clamp_off = ew_is_high(state->pins[CPBL]);
    ew__lz92e60_get_patterns(&state->mode, &state->place, patterns);
    for (size_t i = 0; i < EW_COUNT(counted_outputs); i++) {
        if (jumped)
            ew__train_restart(&state->trains[i], patterns[counted_outputs[i]], count);
        else
            ew__train_play(&state->trains[i], patterns[counted_outputs[i]], count);
    }
}

/* Brings the outputs up to date, and returns the count. */
static uint64_t update(counter *state, bool clocked)
{
    bool jumped = follow_mode_pins(state);

    jumped |= follow_vertical_reset(state, clocked);

    uint64_t count = read_count(state);
    uint32_t half = (uint32_t)(count / state->mode.half_line);
    bool new_half = half != state->place.half;
    uint32_t lines = state->mode.tv->lines;

    state->place.half = half;
    follow_line_switch_reset(state, new_half && half == 0);
    drive_outputs(state, count, jumped);
    if (new_half && half % 2 == 0 && (half % lines) / 2 + 1 == state->mode.figure[SCHD_LONG_LINE])
        ew_notify(state->long_line);
    return count;
}

static void count_lines(ew_process *self, void *data)
{
    counter *state = data;
    uint64_t count = update(state, ew_had_edge(state->pins[CLKI], EW_RISE));
    uint64_t half_line = state->mode.half_line;
    bool resetting =
        state->vri_fell != EW_NEVER || state->lrst_rose == ew_now(ew_process_sim(self));
    uint64_t halves = resetting ? 1 : ew__lz92e60_next_change(&state->mode, state->place.half);

    ew_next(self, &(ew_trigger){.signal = state->pins[CLKI],
                                .edge = EW_RISE,
                                .count = halves * half_line - count % half_line,
                                .or_static = true});
}

void ew__lz92e60_model(ew_chip *chip, ew_signal *const *pins)
{
    static const lz92e60_pin controls[] = {TVM1, CKM1, VRI, LRST, CPMD, CPBL};
    ew_module *module = ew_chip_module(chip);
    counter *state = ew_alloc(ew_chip_sim(chip), sizeof *state);
    ew_event *long_line = ew_event_new(ew_chip_sim(chip));

    if (!state || !long_line)
        return;
    *state = (counter){.chip = chip,
                       .pins = pins,
                       .vri_fell = EW_NEVER,
                       .lrst_rose = EW_NEVER,
                       .long_line = long_line};
    for (size_t i = 0; i < EW_COUNT(counted_outputs); i++)
        state->trains[i] = (ew__train){.out = pins[counted_outputs[i]], .clock = pins[CLKI]};
    update(state, false);

    ew_process *process = ew_method_new(module, "count lines", count_lines, state);
    for (size_t i = 0; i < EW_COUNT(controls); i++)
        ew_sensitive(process, pins[controls[i]], EW_CHANGE);

    ew__lz92e60_start_subcarrier(chip, pins, long_line);
    ew_compare_phases(module, pins[EOO], pins[RPI], pins[CPI]);
}
