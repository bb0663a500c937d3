/* The timetable of the LZ92B31's pins. rules.c follows the records that they carry. */
#include "models/lz92b31/outputs.h"

#include "models/lz92b31/lz92b31.h"
#include "models/parts/clocking/comparator.h"
#include "models/parts/clocking/defect_format.h"

#include <edgewise/timetable.h>
#include <math.h>

static const ew_rule_info running = {
    "lz92b31.running", "CKI, CKO, HP and the line and field inputs run, at the stated rates",
    EW_ERROR, EW_DATASHEET, .source = "LZ92B31 datasheet"};
static const ew_rule_info placed = {
    "lz92b31.output-timing",
    "RST and CLK read the ROM in each pass, HC follows the phase, and all else rests low",
    EW_WARNING, EW_ASSUMED, .source = "Edgewise's figures for the LZ92B31"};

/* A rate that is this far off is more than a loop can pull in. */
static const double slowest = 1.15, fastest = 0.85;

/* Assumed: no line pulse is narrower. */
static const double line_pulse = 2e-6;

#define RISE EW_RISE_OF
#define FALL EW_FALL_OF

static void write_outputs(ew_timetable *table, ew_chip *chip, void *data)
{
    ew_signal *const pins[PIN_COUNT] = {[CKI] = ew_chip_pin(chip, CKI),
                                        [FIE] = ew_chip_pin(chip, FIE),
                                        [NTSC] = ew_chip_pin(chip, NTSC)};
    ew_standard standard = ew__lz92b31_standard(chip, pins);
    const ew_tv *tv = ew_tv_of(standard);
    uint64_t divisor = ew_chip_int(chip, DIVISOR, standard);
    double line = 1 / ew_frequency_hz(tv->line_rate), clock = line / (double)divisor;
    double longest_field = 1.25 * line * tv->lines / 2; /* the other standard's too */
    double bit = clock * ew_chip_figure(chip, BIT_TIME, standard);
    double hp = clock * ew_chip_figure(chip, HP_WIDTH, standard);
    const ew_timing rows[] = {
        {EW_RATE(&running, RISE(CKI), 0, 1.5 * line), .cycles = divisor, .is_clock = true,
         .narrowest = clock / 2, .effect = "Every output stops."},
        {EW_TALLY(&running, RISE(CKI), RISE(CKO), (double)divisor, (double)divisor),
         .cycles = divisor, .narrowest = clock / 2},
        {EW_RATE(&running, RISE(CKO), 0, 1.5 * line), .cycles = divisor, .off = pins[CKI]},
        {EW_RATE(&running, RISE(HP), fastest * line, slowest * line), .narrowest = line_pulse},
        {EW_RATE(&running, RISE(HCH), 0, slowest * line), .narrowest = line_pulse},
        {EW_RATE(&running, RISE(HREF), 0, slowest * line), .narrowest = line_pulse},
        {EW_RATE(&running, RISE(CL), 0, slowest * line), .narrowest = line_pulse},
        {EW_RATE(&running, RISE(VDIN), 0, longest_field)},

        {EW_GAP(&placed, RISE(CKI), FALL(CKO), -clock / 8, clock * 0.38)},
        {EW_GAP(&placed, RISE(HP), FALL(HP), clock / 2, hp + clock)},
        {EW_RATE(&placed, RISE(RST), 0, 2 * longest_field), .narrowest = bit},
        {EW_GAP(&placed, RISE(VDIN), RISE(RST), -clock, 3 * clock), .unless_low = EW_PIN_BIT(FIE),
         .off = !pins[FIE]},
        {EW_AT(&placed, RISE(RST), FALL(RST), bit, clock)},
        {EW_AT(&placed, FALL(RST), RISE(CLK), bit, clock),
         .narrowest = floor(bit / clock / 2) * clock,
         .effect = "The ROM is not read, so no defect is compensated."},
        {EW_RATE(&placed, RISE(CLK), 0, 2 * longest_field)},
        {EW_TALLY(&placed, RISE(RST), RISE(CLK), EW__ADDRESS_BITS, INFINITY)},
        {EW_AT(&placed, RISE(CLK), FALL(CLK), bit / 2, clock), .unless_moving = EW_PIN_BIT(VDIN),
         .settle = clock},
        {EW_LEVEL(&placed, FALL(RST), STO, EW_0)},
        {EW_LEVEL(&placed, FALL(RST), DX, EW_0)},
        {EW_LEVEL(&placed, RISE(HP), GX, EW_0), .narrowest = line_pulse},
    };

    (void)data;
    ew_timetable_add(table, rows, EW_COUNT(rows));
}

static bool may_float(const ew_chip *chip, size_t pin)
{
    return pin == HC && ew_read(ew_chip_pin(chip, HC)) == EW_Z;
}

void ew__lz92b31_watch_outputs(ew_chip *chip)
{
    const ew_expected_output comparator = {
        .rule = &placed,
        .pin = HC,
        .lag = ew_chip_time(chip, HC_LAG, ew_chip_standard(chip)),
        .effect = "The loop is steered wrongly.",
        .legal = "It is high while HCH leads HREF, low while it lags, and otherwise floats."};

    ew_chip_watch_driven(chip, &running, may_float);
    ew__watch_comparator(chip, comparator, HCH, HREF);
    ew_timetable_start(chip, &(ew_timetable_options){
                                 .write = write_outputs,
                                 .modes = EW_PIN_BIT(NTSC),
                                 .interval = ew_cycles(ew_tv_ntsc()->line_rate, 1),
                                 .drift = slowest - 1,
                                 .model_repeats = true,
                             });
}
