/* The LZ93N61's electronic shutter: which lines have an OFDX pulse.
 *
 * The control pins are sampled once they have settled, and the shutter steps as HDI rises. So a
 * step sees what happened before its time, and an edge at that time belongs to the new line. */
#include "models/lz93n61/lz93n61.h"

#include <math.h>

/* The shutter mode table: reciprocal seconds for D2 D1 D0, or for a serial word's bits 4 to 2. */
enum { NORMAL = 0 };
static const double coded_speeds[] = {NORMAL, 125, 250, 500, 1000, 2000, 4000, 10000};

/* The other bits of a serial word. */
enum { CODE_SHIFT = 2, CODE_MASK = 7, USE_CODE = 1 << 5, HUNDREDTH = 1 << 6, ENABLE = 1 << 7 };

struct lz93n61_shutter {
    ew_chip *chip;
    lz93n61_input psmd, flmd, d0, d1, d2, exst, exmd;

    unsigned shift_register, word;
    bool word_came;

    bool trigger_waits; /* EXST has fallen, and is still low */
    bool trigger_came;
    unsigned kept_pulses; /* 0 if there is no count, or it was cleared */
    bool pulses_ended;    /* by that count, in this field */

    /* The coded modes' count, for one standard; NULL when the pins have changed since. */
    const ew_tv *coded_for;
    unsigned coded_pulses;
};

/* Data is taken as it was before the clock, as a flip-flop would. */
static void follow_serial_pins(lz93n61_shutter *shutter, bool data_bit)
{
    if (shutter->psmd.level != EW_0)
        return;
    if (shutter->d1.rose)
        shutter->shift_register = shutter->shift_register >> 1 | (data_bit ? ENABLE : 0);
    if (shutter->d0.fell) {
        shutter->word = shutter->shift_register;
        shutter->word_came = true;
    }
}

static void follow_trigger_pins(lz93n61_shutter *shutter)
{
    if (shutter->exst.fell || shutter->exst.rose)
        shutter->trigger_waits = shutter->exst.fell;
    if (shutter->exmd.level != EW_1) {
        shutter->trigger_waits = false;
        shutter->kept_pulses = 0;
        shutter->pulses_ended = false;
    }
}

/* Only a mode that is chosen at power-on is open until its data comes. */
static void settle_other_modes(lz93n61_shutter *shutter)
{
    shutter->word_came |= shutter->psmd.first == EW_1;
    shutter->trigger_came |= shutter->exmd.first == EW_0;
}

static void sample_pins(ew_process *self, void *data)
{
    lz93n61_shutter *shutter = data;
    bool data_bit = shutter->d2.level != EW_0;
    lz93n61_input *inputs[] = {&shutter->psmd, &shutter->flmd, &shutter->d0,  &shutter->d1,
                               &shutter->d2,   &shutter->exst, &shutter->exmd};

    (void)self;
    for (size_t i = 0; i < EW_COUNT(inputs); i++)
        ew__lz93n61_sample(inputs[i]);
    settle_other_modes(shutter);
    follow_serial_pins(shutter, data_bit);
    follow_trigger_pins(shutter);
    shutter->coded_for = NULL;
}

static double coded_time(unsigned code)
{
    return code == NORMAL ? 0 : 1 / coded_speeds[code];
}

/* The storage time that the parallel, serial and flickerless modes ask for; 0 for no shutter. */
static double nominal_time(const lz93n61_shutter *shutter, ew_standard standard)
{
    unsigned word = shutter->word;

    if (shutter->flmd.level == EW_0)
        return ew_chip_figure(shutter->chip, FLICKERLESS, standard);
    if (shutter->psmd.level != EW_0) {
        return coded_time((shutter->d2.level != EW_0 ? 4U : 0U) |
                          (shutter->d1.level != EW_0 ? 2U : 0U) |
                          (shutter->d0.level != EW_0 ? 1U : 0U));
    }
    if (!(word & ENABLE))
        return 0;
    if (word & USE_CODE)
        return coded_time(word >> CODE_SHIFT & CODE_MASK);
    return ew_chip_figure(shutter->chip, FLICKERLESS, word & HUNDREDTH ? EW_NTSC : EW_PAL);
}

/* The last pulse falls on the line that comes nearest to the nominal time. */
static unsigned count_coded_pulses(const lz93n61_shutter *shutter, const lz93n61_lines *lines)
{
    double time = nominal_time(shutter, lines->standard);
    double delay = ew_chip_figure(shutter->chip, READ_OUT_DELAY, lines->standard);
    double whole_lines = fmax(1, round(time * ew_frequency_hz(lines->tv->line_rate) - delay));

    if (time == 0 || whole_lines > lines->most_pulses)
        return 0;
    return lines->most_pulses + 1 - (unsigned)whole_lines;
}

static lz93n61_sweep step_coded(lz93n61_shutter *shutter, const lz93n61_lines *lines,
                                unsigned pulse)
{
    if (shutter->psmd.level == EW_0 && shutter->flmd.level != EW_0 && !shutter->word_came)
        return NOT_ESTABLISHED;
    if (shutter->coded_for != lines->tv) {
        shutter->coded_for = lines->tv;
        shutter->coded_pulses = count_coded_pulses(shutter, lines);
    }
    return pulse != 0 && pulse <= shutter->coded_pulses ? PULSE : NO_PULSE;
}

/* The kept count ends the pulses, so a trigger that comes after that acts a field late. */
static lz93n61_sweep step_external(lz93n61_shutter *shutter, unsigned pulse)
{
    if (shutter->trigger_waits && pulse != 0) {
        shutter->kept_pulses = pulse;
        shutter->trigger_came = true;
    }
    shutter->trigger_waits = false;
    if (!shutter->trigger_came)
        return NOT_ESTABLISHED;
    if (pulse == 1)
        shutter->pulses_ended = false;
    if (pulse == 0 || shutter->kept_pulses == 0 || shutter->pulses_ended)
        return NO_PULSE;
    shutter->pulses_ended = pulse >= shutter->kept_pulses;
    return PULSE;
}

lz93n61_sweep ew__lz93n61_shutter_step(lz93n61_shutter *shutter, const lz93n61_lines *lines,
                                       unsigned line)
{
    unsigned pulse = line != 0 ? ew__lz93n61_pulse_number(lines, line) : 0;

    if (shutter->exmd.level == EW_1)
        return step_external(shutter, pulse);
    return step_coded(shutter, lines, pulse);
}

lz93n61_shutter *ew__lz93n61_shutter_new(ew_chip *chip, ew_signal *const *pins)
{
    lz93n61_shutter *shutter = ew_alloc(ew_chip_sim(chip), sizeof *shutter);

    if (!shutter)
        return NULL;

    ew_process *process = ew_process_new(ew_chip_module(chip), "shutter pins", sample_pins, shutter,
                                         &(ew_process_options){.postponed = true});
    shutter->chip = chip;
    shutter->psmd = ew__lz93n61_watch(process, pins[PSMD]);
    shutter->flmd = ew__lz93n61_watch(process, pins[FLMD]);
    shutter->d0 = ew__lz93n61_watch(process, pins[D0]);
    shutter->d1 = ew__lz93n61_watch(process, pins[D1]);
    shutter->d2 = ew__lz93n61_watch(process, pins[D2]);
    shutter->exst = ew__lz93n61_watch(process, pins[EXST]);
    shutter->exmd = ew__lz93n61_watch(process, pins[EXMD]);
    return shutter;
}
