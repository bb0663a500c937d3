/* The half of the LZ92E60 that runs from 4FSC: the subcarriers SC1 and SC2, and SCHD. */
#include "models/lz92e60/lz92e60.h"

enum { QUARTERS = 4 }; /* cycles of 4FSC in one of the subcarrier */

typedef struct subcarrier {
    ew_chip *chip;
    ew_signal *const *pins;

    ew__train sc1, sc2;
    uint64_t phase; /* added to 4FSC's rises, gives quarters since SC1 rose */

    ew__train schd;
    ew_standard standard;
    uint64_t lag; /* taken from 4FSC's rises, gives SCHD's count but for whole periods */
} subcarrier;

static ew_standard read_standard(const subcarrier *state)
{
    return ew_is_high(state->pins[TVM1]) ? EW_PAL : EW_NTSC;
}

/* With SC1 at 180°, SC2 is at 90°; in PAL it is at 270° while LSW is high. */
static void play_subcarriers(subcarrier *state, bool reset)
{
    uint64_t rises = ew_edges(state->pins[FSC4], EW_RISE);
    bool leads = read_standard(state) == EW_PAL && ew_is_high(state->pins[LSW]);
    ew__pattern sc2 = ew__high_pulses(QUARTERS, leads ? QUARTERS - 1 : 1, QUARTERS / 2);

    if (reset) {
        ew__train_restart(&state->sc1, ew__high_pulses(QUARTERS, 0, QUARTERS / 2),
                          rises + state->phase);
        ew__train_restart(&state->sc2, sc2, rises + state->phase);
    } else {
        ew__train_play(&state->sc2, sc2, rises + state->phase);
    }
}

/* A rise of CFMI puts SC1 at the start of its cycle. */
static void drive_subcarriers(ew_process *self, void *data)
{
    subcarrier *state = data;
    bool reset = ew_had_edge(state->pins[CFMI], EW_RISE);

    if (reset)
        state->phase = QUARTERS - ew_edges(state->pins[FSC4], EW_RISE) % QUARTERS;
    play_subcarriers(state, reset);
    if (read_standard(state) == EW_PAL) {
        ew_next(self,
                &(ew_trigger){.signal = state->pins[LSW], .edge = EW_CHANGE, .or_static = true});
    }
}

static uint64_t schd_figure(const subcarrier *state, lz92e60_figure figure)
{
    return ew_chip_int(state->chip, figure, state->standard);
}

static uint64_t read_schd_count(const subcarrier *state)
{
    uint64_t period = schd_figure(state, SCHD_PERIOD);

    return (ew_edges(state->pins[FSC4], EW_RISE) + period - state->lag % period) % period;
}

static void play_schd(subcarrier *state)
{
    ew__pattern pattern =
        ew__high_pulses(schd_figure(state, SCHD_PERIOD), 0, schd_figure(state, SCHD_WIDTH));

    ew__train_restart(&state->schd, pattern, read_schd_count(state));
}

/* The next rise of 4FSC begins a line. */
static void restart_schd(subcarrier *state)
{
    state->standard = read_standard(state);
    state->lag = ew_edges(state->pins[FSC4], EW_RISE) + 1;
    play_schd(state);
}

/* A long line repeats some counts in its middle, where SCHD is low. */
static void drive_schd(ew_process *self, void *data)
{
    subcarrier *state = data;

    if (read_standard(state) != state->standard) {
        restart_schd(state);
    } else if (ew_woken_by(self) == EW_BY_EDGES) {
        state->lag += schd_figure(state, SCHD_EXTRA);
        play_schd(state);
    } else if (!ew_had_edge(state->pins[TVM1], EW_CHANGE) && schd_figure(state, SCHD_EXTRA) > 0) {
        uint64_t period = schd_figure(state, SCHD_PERIOD);
        uint64_t to_middle = period - (read_schd_count(state) + period - period / 2) % period;

        ew_next(self, &(ew_trigger){.signal = state->pins[FSC4],
                                    .edge = EW_RISE,
                                    .count = to_middle,
                                    .or_static = true});
    }
}

void ew__lz92e60_start_subcarrier(ew_chip *chip, ew_signal *const *pins, ew_event *long_line)
{
    ew_module *module = ew_chip_module(chip);
    subcarrier *state = ew_alloc(ew_chip_sim(chip), sizeof *state);

    if (!state)
        return;
    *state = (subcarrier){
        .chip = chip,
        .pins = pins,
        .sc1 = {.out = pins[SC1], .clock = pins[FSC4]},
        .sc2 = {.out = pins[SC2], .clock = pins[FSC4]},
        .phase = QUARTERS - 1 - ew_edges(pins[FSC4], EW_RISE) % QUARTERS,
        .schd = {.out = pins[SCHD], .clock = pins[FSC4]},
    };
    play_subcarriers(state, true);
    restart_schd(state);

    ew_process *process = ew_method_new(module, "subcarriers", drive_subcarriers, state);
    ew_sensitive(process, pins[CFMI], EW_RISE);
    ew_sensitive(process, pins[TVM1], EW_CHANGE);

    process = ew_method_on(module, "SCHD", drive_schd, state, pins[TVM1], EW_CHANGE);
    ew_sensitive_event(process, long_line);
}
