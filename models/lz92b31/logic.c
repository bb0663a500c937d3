/* The LZ92B31's logic: the divider, the loop's comparator and amplifier, and the ROM's reader. */
#include "models/lz92b31/lz92b31.h"
#include "models/parts/clocking/defect_format.h"
#include "models/parts/clocking/field_start.h"

#include <edgewise/core.h>
#include <edgewise/parts.h>
#include <math.h>

typedef struct compensator {
    ew_chip *chip;
    ew_signal *const *pins;
    uint64_t divisor, hp_width, bit_time;
    uint64_t first; /* the first rise of CKI since power-on */
    double gain;

    bool in_a_field; /* VDIN has risen */
    unsigned line;
    ew_event *new_line;
    ew_process *reader;
} compensator;

ew_standard ew__lz92b31_standard(const ew_chip *chip, ew_signal *const *pins)
{
    if (!pins[NTSC])
        return ew_chip_standard(chip);
    return ew_is_low(pins[NTSC]) ? EW_PAL : EW_NTSC;
}

bool ew__lz92b31_begin_field(const ew_chip *chip, ew_signal *const *pins, bool by_frame,
                             unsigned *line)
{
    const ew_tv *tv = ew_tv_of(ew__lz92b31_standard(chip, pins));
    bool carries_on = by_frame && ew__place_field_start(tv, pins[HREF]) == EW__IN_MID_LINE;

    *line = carries_on ? ew__middle_line(tv) : 0;
    return !carries_on;
}

/* HP rises with the first rise of CKI, and then with every 1218th. */
static void drive_hp(ew_process *self, void *data)
{
    const compensator *state = data;
    ew_signal *const *pins = state->pins;
    uint64_t count =
        (ew_edges(pins[CKI], EW_RISE) + state->divisor - state->first) % state->divisor;
    bool cut_short = ew_had_edge(pins[BLK], EW_RISE) || ew_had_edge(pins[GP2], EW_FALL);
    bool high = (count == 0 && ew_had_edge(pins[CKI], EW_RISE)) ||
                (ew_is_high(pins[HP]) && count < state->hp_width && !cut_short);

    ew_write(pins[HP], ew_level(high));
    ew_next(self, &(ew_trigger){.signal = pins[CKI],
                                .edge = EW_RISE,
                                .count = (high ? state->hp_width : state->divisor) - count,
                                .or_static = high});
}

static double amplified(const compensator *state)
{
    double supply = fmax(ew_read_real(state->pins[VCC]), 0);
    double bias = supply / 2;

    return fmin(fmax(bias - state->gain * (ew_read_real(state->pins[AL1]) - bias), 0), supply);
}

static void amplify(ew_process *self, void *data)
{
    const compensator *state = data;

    (void)self;
    ew_write_real(state->pins[AL2], amplified(state));
}

/* The circuit that feeds AL1 may be made after this chip. */
static void settle_amplifier(void *data)
{
    const compensator *state = data;

    ew_init_real(state->pins[AL2], amplified(state));
}

static void wait_clocks(ew_process *self, const compensator *state, uint64_t clocks)
{
    ew_wait_edges(self, state->pins[CKI], EW_RISE, clocks);
}

/* Each bit is read as CLK rises. If it is sent on, DX takes it then, and STO rises as CLK falls. */
static unsigned read_address(ew_process *self, const compensator *state, bool send)
{
    ew_signal *const *pins = state->pins;
    unsigned address = 0;

    for (int i = 0; i < EW__ADDRESS_BITS; i++) {
        bool bit = !ew_is_low(pins[DA]);

        address = address << 1 | bit;
        ew_write(pins[DX], ew_level(send && bit));
        ew_write(pins[CLK], EW_1);
        wait_clocks(self, state, state->bit_time / 2);
        ew_write(pins[CLK], EW_0);
        ew_write(pins[STO], ew_level(send));
        wait_clocks(self, state, state->bit_time - state->bit_time / 2);
        ew_write(pins[STO], EW_0);
    }
    ew_write(pins[DX], EW_0);
    return address;
}

/* One pass through the ROM. A record whose line has gone by is skipped. */
static void read_rom(ew_process *self, void *data)
{
    const compensator *state = data;
    ew_signal *const *pins = state->pins;

    ew_write(pins[CLK], EW_0);
    ew_write(pins[STO], EW_0);
    ew_write(pins[DX], EW_0);
    if (state->in_a_field) {
        wait_clocks(self, state, 1);
        ew_write(pins[RST], EW_1);
        wait_clocks(self, state, state->bit_time);
        ew_write(pins[RST], EW_0);
        wait_clocks(self, state, state->bit_time);

        unsigned line;
        while ((line = read_address(self, state, false)) != EW__END_OF_RECORDS) {
            while (state->line + 1 < line)
                ew_wait_event(self, state->new_line);
            wait_clocks(self, state, 1);
            read_address(self, state, state->line + 1 == line);
        }
    }
    ew_wait(self, NULL); /* until the next pass resets it */
}

static void count_lines(ew_process *self, void *data)
{
    compensator *state = data;

    (void)self;
    if (ew_had_edge(state->pins[VDIN], EW_RISE) &&
        ew__lz92b31_begin_field(state->chip, state->pins, ew_is_low(state->pins[FIE]),
                                &state->line)) {
        state->in_a_field = true;
        ew_reset(state->reader);
    }
    if (ew_had_edge(state->pins[CL], EW_RISE)) {
        state->line++;
        ew_notify(state->new_line);
    }
}

void ew__lz92b31_model(ew_chip *chip, ew_signal *const *pins)
{
    ew_standard standard = ew_chip_standard(chip);
    ew_module *module = ew_chip_module(chip);
    compensator *state = ew_alloc(ew_chip_sim(chip), sizeof *state);

    if (!state)
        return;
    *state = (compensator){
        .chip = chip,
        .pins = pins,
        .divisor = ew_chip_int(chip, DIVISOR, standard),
        .hp_width = ew_chip_int(chip, HP_WIDTH, standard),
        .bit_time = ew_chip_int(chip, BIT_TIME, standard),
        .first = ew_edges(pins[CKI], EW_RISE) + 1,
        .gain = pow(10, ew_chip_figure(chip, GAIN, standard) / 20),
        .new_line = ew_event_new(ew_chip_sim(chip)),
        .reader = ew_thread_new(module, "read the ROM", read_rom, state),
    };
    ew_invert(pins[CKO], pins[CKI]);
    ew_compare_phases(module, pins[HC], pins[HCH], pins[HREF]);

    ew_process *process = ew_method_new(module, "HP", drive_hp, state);
    ew_sensitive(process, pins[BLK], EW_RISE);
    ew_sensitive(process, pins[GP2], EW_FALL);

    process = ew_method_new(module, "amplifier", amplify, state);
    ew_sensitive(process, pins[AL1], EW_CHANGE);
    ew_sensitive(process, pins[VCC], EW_CHANGE);
    ew_on_start(ew_chip_sim(chip), settle_amplifier, state);

    process = ew_method_on(module, "count lines", count_lines, state, pins[VDIN], EW_RISE);
    ew_sensitive(process, pins[CL], EW_RISE);
}
