/* The LZ93N61's line counter, and the outputs that it places within each line.
 *
 * The chip knows lines and fields only from HDI and VDI. It wakes once a line, as HDI rises.
 * While lines keep their length its pulse trains run on untouched; a line that is short or long
 * restarts them, and they rest while HDI is overdue. */
#include "models/lz93n61/lz93n61.h"

#include "models/parts/clocking/train.h"

#include <edgewise/event.h>
#include <math.h>

/* The trains that are the same in every line. */
enum { FH_REST, PHASE_1, PHASE_2, PHASE_3, PHASE_4, TRANSFER_TRAINS };

enum { SE_CLOCKS = 2 * PIXEL_CLOCKS };

typedef struct counter {
    ew_chip *chip;
    ew_signal *const *pins;
    lz93n61_shutter *shutter;
    lz93n61_input vdi;

    /* For the standard that TVMD selects; positions are cycles of CKI from the line's start. */
    lz93n61_lines lines;
    uint64_t line_clocks;
    ew__pattern transfer_patterns[TRANSFER_TRAINS], sweep_pattern, read_out_pattern;

    unsigned line;      /* 0 until VDI has come */
    ew_time line_began; /* EW_NEVER before the first */
    ew_time vdi_rose;   /* in this line, or EW_NEVER */
    uint64_t first;     /* the first rise of CKI since power-on, which began a pixel */
    uint64_t origin;    /* the rise of CKI that began this line's first pixel */
    bool running;       /* the trains are in step with `origin` */
    ew_event *restarted;

    ew__train transfer[TRANSFER_TRAINS], ofdx, vh1x, vh3x, se;
    bool ofdx_unknown;
} counter;

static uint64_t clocks_of(const counter *state, lz93n61_figure pixels)
{
    return PIXEL_CLOCKS * ew_chip_int(state->chip, pixels, state->lines.standard);
}

/* Two or three phases are always active: V1X falls, V3X rises, V2X falls, V4X rises, and so on. */
static void plan_transfer(counter *state)
{
    uint64_t line = state->line_clocks;
    uint64_t pixels = clocks_of(state, PIXELS);
    uint64_t start = clocks_of(state, V_START);
    uint64_t step = clocks_of(state, V_STEP);
    ew__pattern *patterns = state->transfer_patterns;

    patterns[FH_REST] =
        ew__high_pulses(line, clocks_of(state, FH_STOP), pixels < line ? line - pixels : 0);
    patterns[PHASE_1] = ew__low_pulses(line, start, 5 * step);
    patterns[PHASE_3] = ew__high_pulses(line, start + step, 3 * step);
    patterns[PHASE_2] = ew__low_pulses(line, start + 2 * step, 5 * step);
    patterns[PHASE_4] = ew__high_pulses(line, start + 3 * step, 3 * step);
}

static void plan_line(counter *state, ew_standard standard)
{
    uint64_t line = ew_chip_int(state->chip, LINE_CLOCKS, standard);
    double delay = ew_chip_figure(state->chip, READ_OUT_DELAY, standard);

    ew__lz93n61_get_lines(state->chip, standard, &state->lines);
    state->line_clocks = line;
    state->running = false;
    plan_transfer(state);

    uint64_t sweep_start = clocks_of(state, OFDX_START);
    uint64_t sweep_width = clocks_of(state, OFDX_WIDTH);
    uint64_t read_out = sweep_start + sweep_width + (uint64_t)llround(delay * (double)line);

    state->sweep_pattern = ew__low_pulses(line, sweep_start, sweep_width);
    state->read_out_pattern = ew__low_pulses(line, read_out, clocks_of(state, READ_OUT_WIDTH));
}

static void rest(counter *state)
{
    static const bool rests_high[TRANSFER_TRAINS] = {[PHASE_1] = true, [PHASE_2] = true};

    state->running = false;
    for (size_t i = 0; i < TRANSFER_TRAINS; i++)
        ew__train_restart(&state->transfer[i], ew__steady(rests_high[i]), 0);
    if (!state->ofdx_unknown)
        ew__train_restart(&state->ofdx, ew__steady(true), 0);
    ew__train_restart(&state->vh1x, ew__steady(true), 0);
    ew__train_restart(&state->vh3x, ew__steady(true), 0);
}

static void count_line(counter *state, ew_time now)
{
    const ew_tv *tv = state->lines.tv;

    if (state->vdi_rose != EW_NEVER)
        state->line = ew__lz93n61_line_after_vdi(tv, state->line_began, state->vdi_rose, now);
    else if (state->line != 0)
        state->line = state->line < tv->lines ? state->line + 1 : 1;
    state->vdi_rose = EW_NEVER;
    state->line_began = now;
}

/* A line begins with the pixel in which HDI rises. Returns the position of CKI's latest rise. */
static uint64_t align_trains(counter *state)
{
    uint64_t rises = ew_edges(state->pins[CKI], EW_RISE);
    uint64_t position = (rises + PIXEL_CLOCKS - state->first) % PIXEL_CLOCKS;
    bool in_step = state->running && rises - position == state->origin + state->line_clocks;

    state->origin = rises - position;
    if (!in_step) {
        rest(state);
        for (size_t i = 0; i < TRANSFER_TRAINS; i++)
            ew__train_restart(&state->transfer[i], state->transfer_patterns[i], position);
        state->running = true;
        ew_notify(state->restarted);
    }
    return position;
}

static void drive_shutter(counter *state, uint64_t position)
{
    const lz93n61_lines *lines = &state->lines;
    lz93n61_sweep sweep = ew__lz93n61_shutter_step(state->shutter, lines, state->line);
    bool reads_out = state->line == lines->read_out[0] || state->line == lines->read_out[1];
    ew__pattern read_out = reads_out ? state->read_out_pattern : ew__steady(true);
    ew__pattern ofdx = sweep == PULSE ? state->sweep_pattern : ew__steady(true);

    if (sweep == NOT_ESTABLISHED)
        ew_write(state->pins[OFDX], EW_X);
    else if (state->ofdx_unknown)
        ew__train_restart(&state->ofdx, ofdx, position);
    else
        ew__train_play(&state->ofdx, ofdx, position);
    state->ofdx_unknown = sweep == NOT_ESTABLISHED;
    ew__train_play(&state->vh1x, read_out, position);
    ew__train_play(&state->vh3x, read_out, position);
}

static void begin_line(ew_process *self, void *data)
{
    counter *state = data;

    if (!ew_had_edge(state->pins[HDI], EW_RISE)) {
        rest(state);
        return;
    }

    ew_standard standard = ew_is_high(state->pins[TVMD]) ? EW_PAL : EW_NTSC;

    if (standard != state->lines.standard)
        plan_line(state, standard);
    count_line(state, ew_now(ew_process_sim(self)));

    uint64_t position = align_trains(state);

    drive_shutter(state, position);
    ew_next(self, &(ew_trigger){.signal = state->pins[CKI],
                                .edge = EW_RISE,
                                .count = state->line_clocks + PIXEL_CLOCKS - position,
                                .or_static = true});
}

/* Postponed, so a rise with HDI's is in the new line. */
static void note_vertical_drive(ew_process *self, void *data)
{
    counter *state = data;

    ew__lz93n61_sample(&state->vdi);
    if (state->vdi.rose)
        state->vdi_rose = ew_now(ew_process_sim(self));
}

/* SE rises with FH1 at the start of a line, or with FH2 half a pixel later. */
static void drive_se(ew_process *self, void *data)
{
    counter *state = data;
    uint64_t rise = (ew_is_low(state->pins[SESL]) ? 0U : PIXEL_CLOCKS / 2U) +
                    (ew_is_low(state->pins[SINV]) ? SE_CLOCKS / 2U : 0U);
    uint64_t position = ew_edges(state->pins[CKI], EW_RISE) + SE_CLOCKS - state->origin;

    (void)self;
    ew__train_restart(&state->se, ew__high_pulses(SE_CLOCKS, rise, SE_CLOCKS / 2), position);
}

static void connect_trains(counter *state, ew_signal *fh_rest)
{
    ew_signal *const *pins = state->pins;
    ew_signal *outputs[TRANSFER_TRAINS] = {fh_rest, pins[V1X], pins[V2X], pins[V3X], pins[V4X]};

    for (size_t i = 0; i < TRANSFER_TRAINS; i++)
        state->transfer[i] = (ew__train){.out = outputs[i], .clock = pins[CKI]};
    state->ofdx = (ew__train){.out = pins[OFDX], .clock = pins[CKI]};
    state->vh1x = (ew__train){.out = pins[VH1X], .clock = pins[CKI]};
    state->vh3x = (ew__train){.out = pins[VH3X], .clock = pins[CKI]};
    state->se = (ew__train){.out = pins[SE], .clock = pins[CKI]};
}

static void start_processes(counter *state)
{
    ew_module *module = ew_chip_module(state->chip);
    ew_signal *const *pins = state->pins;
    ew_process *process = ew_process_new(module, "VDI", note_vertical_drive, state,
                                         &(ew_process_options){.postponed = true});

    state->vdi = ew__lz93n61_watch(process, pins[VDI]);
    ew_method_on(module, "count lines", begin_line, state, pins[HDI], EW_RISE);

    process = ew_method_new(module, "SE", drive_se, state);
    ew_sensitive(process, pins[SESL], EW_CHANGE);
    ew_sensitive(process, pins[SINV], EW_CHANGE);
    ew_sensitive_event(process, state->restarted);
}

void ew__lz93n61_model(ew_chip *chip, ew_signal *const *pins)
{
    ew_sim *sim = ew_chip_sim(chip);
    counter *state = ew_alloc(sim, sizeof *state);
    ew_signal *fh_rest = ew_bit_new(ew_chip_module(chip), NULL, EW_0);
    uint64_t first = ew_edges(pins[CKI], EW_RISE) + 1;

    if (!state)
        return;
    *state = (counter){
        .chip = chip,
        .pins = pins,
        .shutter = ew__lz93n61_shutter_new(chip, pins),
        .line_began = EW_NEVER,
        .vdi_rose = EW_NEVER,
        .first = first,
        .origin = first,
        .restarted = ew_event_new(sim),
    };
    if (ew_sim_status(sim) != EW_OK)
        return;
    connect_trains(state, fh_rest);
    plan_line(state, ew_is_high(pins[TVMD]) ? EW_PAL : EW_NTSC);
    rest(state);
    drive_se(NULL, state);

    ew__lz93n61_start_pixel_clocks(chip, pins);
    ew_or(pins[FH1], pins[MCK1], fh_rest);
    ew_invert(pins[FH2], pins[FH1]);
    start_processes(state);
}
