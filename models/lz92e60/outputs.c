/* The timetable of the LZ92E60's outputs. What its pin table states is an error, with room for any
 * real chip's edges; the places that we assumed are a warning. */
#include "models/lz92e60/outputs.h"

#include "models/lz92e60/lz92e60.h"
#include "models/parts/clocking/comparator.h"

#include <edgewise/check.h>
#include <edgewise/sim.h>
#include <edgewise/timetable.h>
#include <math.h>

static const ew_rule_info running = {"lz92e60.running",
                                     "CLKI and each output run, at the stated rates", EW_ERROR,
                                     EW_DATASHEET, .source = "LZ92E60 datasheet"};
static const ew_rule_info sequence = {
    "lz92e60.output-sequence", "Blanking, indices and subcarriers have the stated lines and order",
    EW_ERROR, EW_DATASHEET, .source = "LZ92E60 datasheet"};
static const ew_rule_info placed = {
    "lz92e60.output-timing", "Each output has the place, width and polarity of its figures",
    EW_WARNING, EW_ASSUMED, .source = "Edgewise's figures for the LZ92E60"};

/* A rate that is this far off is no matter of tolerance, which clki-frequency judges. */
static const double slowest = 1.15, fastest = 0.85;

#define RISE EW_RISE_OF
#define FALL EW_FALL_OF
#define CHANGE EW_CHANGE_OF
#define ADD(table, rows) ew_timetable_add(table, rows, EW_COUNT(rows))

/* A vertical reset cuts a field short. */
#define NO_RESET .unless_moving = EW_PIN_BIT(VRI)

typedef struct plan {
    ew_timetable *table;
    ew_chip *chip;
    lz92e60_mode mode;
    double line, field, slack; /* in seconds */
} plan;

static double clocks(const plan *p, lz92e60_figure figure)
{
    return p->line * p->mode.figure[figure] / p->mode.line;
}

static double lines(const plan *p, lz92e60_figure figure)
{
    return p->line * p->mode.figure[figure] / 2;
}

/* A high pulse in every line. */
static void add_line_pulse(const plan *p, lz92e60_pin pin, double start, double width, double slack)
{
    bool off = width <= 0;
    const ew_timing rows[] = {
        {EW_RATE(&running, RISE(pin), fastest * p->line, slowest * p->line), .narrowest = width,
         .off = off},
        {EW_AT(&placed, RISE(HD), RISE(pin), start, slack), .off = off},
        {EW_AT(&placed, RISE(pin), FALL(pin), width, slack), .off = off},
    };

    ADD(p->table, rows);
}

/* A brief stop is lost in the frequency of a whole field, so a line's worth of a clock's cycles is
 * judged too, with twice the tolerance. */
static ew_range tolerated(const plan *p, double seconds)
{
    double share = 1 + 2 * ew_chip_figure(p->chip, CLOCK_TOLERANCE, p->mode.standard) / 100;

    return (ew_range){seconds / share - p->slack, seconds * share + p->slack};
}

static void add_line_pulses(const plan *p)
{
    const ew_range clocked = tolerated(p, p->line);
    const lz92e60_mode *mode = &p->mode;
    double line = p->line, slack = p->slack;
    double stop = line - line * mode->figure[PIXELS] / mode->line;
    double ckm1_doubt = ew_chip_pin(p->chip, CKM1) ? 0 : line / 200; /* its effect on HBLK */
    const ew_timing rows[] = {
        {EW_RATE(&running, RISE(CLKI), 0, 1.5 * line), .cycles = mode->line, .is_clock = true,
         .narrowest = line / mode->line / 2, .effect = "All but the subcarriers and SCHD stop."},
        {EW_RATE(&ew__lz92e60_rules[CLKI_FREQUENCY], RISE(CLKI), clocked.least, clocked.most),
         .cycles = mode->line, .off = !ew_chip_pin(p->chip, CKM1)},
        {EW_RATE(&running, RISE(HD), fastest * line, slowest * line),
         .narrowest = clocks(p, HD_WIDTH)},
        {EW_AT(&placed, RISE(HD), FALL(HD), clocks(p, HD_WIDTH), slack)},
        {EW_RATE(&running, FALL(CSYNC), fastest * line / 2, slowest * line),
         .narrowest = clocks(p, EQUALISING_WIDTH)},
        {EW_AT(&placed, RISE(HD), FALL(CSYNC), clocks(p, FRONT_PORCH), slack)},
    };

    ADD(p->table, rows);
    add_line_pulse(p, WHD, 0, clocks(p, PBLK_WIDTH), slack);
    add_line_pulse(p, ENCP, clocks(p, ENCP_START), clocks(p, ENCP_WIDTH), slack);
    add_line_pulse(p, HBLK, clocks(p, HBLK_START), stop, slack + ckm1_doubt);
}

/* Field blanking begins 2.5 lines before VD in PAL, and ends in mid-line in one field. */
static void add_blanking(const plan *p, lz92e60_pin pin, lz92e60_figure width,
                         lz92e60_figure length)
{
    double line = p->line;
    double end =
        lines(p, length) + clocks(p, width) - (p->mode.standard == EW_PAL ? 2.5 * line : 0);
    double pulses = (double)p->mode.tv->lines + 1 - p->mode.figure[length];
    const ew_timing rows[] = {
        {EW_RATE(&running, RISE(pin), 0, slowest * (lines(p, length) + line)), NO_RESET,
         .narrowest = clocks(p, width)},
        {EW_TALLY(pin == WBLK ? &placed : &sequence, RISE(VD), RISE(pin), pulses, pulses),
         .cycles = 2, NO_RESET},
        {EW_AT(&placed, RISE(VD), RISE(pin), end, line / 4), NO_RESET, .off = end < line},
        {EW_AT(&placed, RISE(HD), RISE(pin), clocks(p, width), p->slack), .horizon = line / 2},
        {EW_LEVEL(&placed, RISE(HD), pin, EW_0), .after = clocks(p, width) / 2},
        {EW_GAP(&placed, RISE(pin), FALL(pin), 0, line), .off = ew_chip_pin(p->chip, HD)},
        {EW_AT(&placed, FALL(pin), FALL(CBLK), 0, p->slack), NO_RESET, .off = pin == CBLK},
    };

    ADD(p->table, rows);
}

static void add_clamp(const plan *p, lz92e60_pin pin, double start)
{
    double line = p->line, width = clocks(p, BCP_WIDTH);
    double fewest = p->mode.tv->lines - (double)p->mode.figure[BCP_PAUSE]; /* in a frame */
    bool knows_cpmd = ew_chip_pin(p->chip, CPMD);
    const ew_timing rows[] = {
        {EW_RATE(&running, RISE(pin), fastest * line, slowest * (lines(p, BCP_PAUSE) + 2 * line)),
         .unless_high = EW_PIN_BIT(CPBL), NO_RESET, .narrowest = width},
        {EW_RATE(&running, RISE(pin), fastest * line, slowest * line),
         .unless_high = EW_PIN_BIT(CPBL) | EW_PIN_BIT(CPMD), .off = !knows_cpmd},
        {EW_LEVEL(&sequence, RISE(HD), pin, EW_0), .after = start + width / 2,
         .unless_low = EW_PIN_BIT(CPBL), .off = !ew_chip_pin(p->chip, CPBL)},
        {EW_TALLY(&sequence, RISE(VD), RISE(pin), 0, p->mode.tv->lines - 2.0), .cycles = 2,
         .unless_low = EW_PIN_BIT(CPMD), NO_RESET,
         .off = !knows_cpmd || lines(p, BCP_PAUSE) < 2 * line},
        {EW_TALLY(&placed, RISE(VD), RISE(pin), fewest, INFINITY), .cycles = 2,
         .unless_high = EW_PIN_BIT(CPBL), NO_RESET, .off = ew_chip_has_model(p->chip)},
        {EW_AT(&placed, RISE(HD), RISE(pin), start, p->slack), .horizon = 0.9 * line,
         .unless_high = EW_PIN_BIT(CPBL), .unless_moving = EW_PIN_BIT(CPMD)},
        {EW_AT(&placed, RISE(pin), FALL(pin), width, p->slack), .unless_high = EW_PIN_BIT(CPBL),
         .unless_moving = EW_PIN_BIT(CPMD)},
    };

    ADD(p->table, rows);
}

static void add_blanking_and_clamps(const plan *p)
{
    double line = p->line, burstless = 9 * line;
    double frame_lines = p->mode.tv->lines;
    bool pal = p->mode.standard == EW_PAL;
    const ew_timing rows[] = {
        {EW_ORDER(&sequence, FALL(CBLK), RISE(PBLK), RISE(CBLK)), NO_RESET},
        {EW_LEVEL(&sequence, RISE(CBLK), WBLK, EW_0), NO_RESET},
        {EW_ORDER(&sequence, RISE(HD), RISE(BCP1), RISE(BCP2)), .unless_moving = EW_PIN_BIT(CPBL)},

        {EW_RATE(&running, RISE(BF), fastest * line, slowest * (burstless + line)), NO_RESET,
         .narrowest = clocks(p, BF_WIDTH)},
        {EW_TALLY(&placed, RISE(VD), RISE(BF), frame_lines - 18 - pal, frame_lines - 18 + pal),
         .cycles = 2, NO_RESET},
        {EW_AT(&placed, RISE(HD), RISE(BF), clocks(p, FRONT_PORCH) + clocks(p, BF_START), p->slack),
         .horizon = 0.9 * line},
        {EW_AT(&placed, RISE(BF), FALL(BF), clocks(p, BF_WIDTH), p->slack)},

        {EW_LEVEL(&sequence, FALL(HD), BFBL, EW_1), .off = pal},
        {EW_LEVEL(&sequence, RISE(BF), BFBL, EW_1)},
        {EW_LEVEL(&sequence, RISE(VD), BFBL, EW_0), NO_RESET, .off = !pal},
        {EW_RATE(&running, FALL(BFBL), 0, slowest * p->field), NO_RESET, .off = !pal},
        {EW_AT(&placed, FALL(BFBL), RISE(BFBL), burstless, p->slack), NO_RESET, .off = !pal},
        {EW_AT(&placed, FALL(BFBL), RISE(HD), 0, p->slack), .off = !pal},
    };

    ADD(p->table, rows);
    add_blanking(p, CBLK, CBLK_WIDTH, CBLK_LINES);
    add_blanking(p, PBLK, PBLK_WIDTH, CBLK_LINES);
    add_blanking(p, WBLK, WBLK_WIDTH, WBLK_LINES);
    add_clamp(p, BCP1, clocks(p, BCP_START));
    add_clamp(p, BCP2, clocks(p, BCP_START) + clocks(p, BCP2_DELAY));
}

/* `reset` is how long after `field` its reset line begins. There it may stay low. */
static void add_line_index(const plan *p, lz92e60_pin pin, ew_edge field, double reset)
{
    enum { LATEST_RESET = 20 }; /* lines; beyond it, the clock's tolerance blurs the line */
    double line = p->line, changes = p->mode.tv->lines - 1.0;
    const ew_pin_edge field_start = {FI, field};
    const ew_timing rows[] = {
        {EW_RATE(&running, CHANGE(pin), fastest * line, slowest * 2 * line), NO_RESET,
         .narrowest = line},
        {EW_TALLY(&sequence, RISE(VD), CHANGE(pin), changes, changes), .cycles = 2, NO_RESET},
        {EW_AT(&placed, CHANGE(pin), RISE(HD), 0, p->slack)},
        {EW_GAP(&placed, RISE(pin), FALL(pin), 0, 1.5 * line), NO_RESET,
         .off = ew_chip_pin(p->chip, FI)},
        {EW_LEVEL(&placed, field_start, pin, EW_0), .after = reset + line / 2, NO_RESET,
         .off = reset < 0 || reset > LATEST_RESET * line},
    };

    ADD(p->table, rows);
}

static void add_indices(const plan *p)
{
    const uint32_t *figure = p->mode.figure;
    double line = p->line, colour_frame = p->mode.tv->colour_fields * p->field;
    const ew_timing rows[] = {
        {EW_RATE(&running, CHANGE(LSW), fastest * line, slowest * 2 * line),
         .unless_low = EW_PIN_BIT(LRST), NO_RESET, .narrowest = line},
        {EW_AT(&placed, RISE(LSW), RISE(HD), 0, p->slack), .unless_low = EW_PIN_BIT(LRST)},
        {EW_LEVEL(&placed, FALL(HD), LSW, EW_0), .unless_high = EW_PIN_BIT(LRST),
         .off = !ew_chip_pin(p->chip, LRST)},
        {EW_LEVEL(&placed, RISE(CFMO), LSW, EW_0), .after = line / 2,
         .unless_low = EW_PIN_BIT(LRST), .settle = 3 * colour_frame},
    };

    ADD(p->table, rows);
    add_line_index(p, HG1, EW_FALL, (figure[HG1_RESET] - 1.0) * line);
    add_line_index(p, HG2, EW_RISE, (figure[HG2_RESET] - 1.0) * line - p->field);
}

static void add_field_pulses(const plan *p)
{
    const ew_tv *tv = p->mode.tv;
    double line = p->line, field = p->field, slack = p->slack;
    const ew_timing rows[] = {
        {EW_RATE(&running, RISE(VD), 0, slowest * field), .narrowest = lines(p, VD_WIDTH)},
        {EW_TALLY(&sequence, RISE(VD), FALL(HD), tv->lines, tv->lines), .cycles = 2, NO_RESET},
        {EW_GAP(&placed, RISE(VD), RISE(HD), -slack, line / 2 + slack)},
        {EW_AT(&placed, RISE(VD), FALL(VD), lines(p, VD_WIDTH), slack), NO_RESET},

        {EW_RATE(&running, CHANGE(FI), fastest * field, slowest * field), NO_RESET,
         .narrowest = field},
        {EW_AT(&sequence, FALL(FI), RISE(HD), 0, line / 4)},
        {EW_AT(&placed, RISE(VD), CHANGE(FI), 0, slack), NO_RESET},

        {EW_RATE(&running, RISE(FRP1), 0, slowest * 2 * field), .first = line,
         .narrowest = lines(p, FRP_WIDTH)},
        {EW_RATE(&running, RISE(FRP2), fastest * 2 * field, slowest * 2 * field), NO_RESET,
         .narrowest = lines(p, FRP_WIDTH)},
        {EW_LEVEL(&sequence, RISE(FRP1), FI, EW_0), .after = line / 4},
        {EW_LEVEL(&sequence, RISE(FRP2), FI, EW_1), .after = line / 4},
        {EW_AT(&placed, FALL(FI), RISE(FRP1), 0, slack)},
        {EW_AT(&placed, RISE(FI), RISE(FRP2), 0, slack)},
        {EW_AT(&placed, RISE(FRP1), FALL(FRP1), lines(p, FRP_WIDTH), slack), NO_RESET},
        {EW_AT(&placed, RISE(FRP2), FALL(FRP2), lines(p, FRP_WIDTH), slack), NO_RESET},

        {EW_RATE(&running, RISE(CFMO), 0, (tv->colour_fields + 0.5) * field), .first = line,
         .narrowest = lines(p, CFMO_WIDTH)},
        {EW_TALLY(&sequence, RISE(CFMO), FALL(VD), tv->colour_fields, tv->colour_fields), NO_RESET},
        {EW_AT(&placed, RISE(CFMO), RISE(FRP1), 0, slack), NO_RESET},
        {EW_AT(&placed, RISE(CFMO), RISE(HD), 0, slack)},
        {EW_AT(&placed, RISE(CFMO), FALL(CFMO), lines(p, CFMO_WIDTH), slack), NO_RESET},

        /* A capture cannot show that the comparator floats while it is not used. */
        {EW_LEVEL(&sequence, FALL(HD), EOO, EW_Z),
         .unless_moving = EW_PIN_BIT(RPI) | EW_PIN_BIT(CPI), .settle = INFINITY,
         .off = !ew_chip_has_model(p->chip)},
    };

    ADD(p->table, rows);
}

/* A monochrome camera ties 4FSC off. */
static bool fsc4_has_run(const ew_chip *chip)
{
    return ew_edges(ew_chip_pin(chip, FSC4), EW_RISE) >= 2;
}

/* In PAL, SC2 follows LSW even while 4FSC rests. */
static bool subcarriers_have_run(const ew_chip *chip)
{
    ew_time now = ew_now(ew_chip_sim(chip));
    double lines = ew_time_seconds(now) * ew_frequency_hz(ew_tv_ntsc()->line_rate);
    ew_signal *sc1 = ew_chip_pin(chip, SC1), *sc2 = ew_chip_pin(chip, SC2);
    ew_signal *schd = ew_chip_pin(chip, SCHD);

    return (sc1 && ew_edges(sc1, EW_RISE) >= 2) || (schd && ew_edges(schd, EW_RISE) >= 2) ||
           (sc2 && (double)ew_edges(sc2, EW_RISE) >= 2 + lines);
}

/* A crystal's line may differ from the last by half a cycle. A capture that lacks 4FSC, or is too
 * coarse for it, has its outputs judged in its place. */
static void add_subcarrier_clock(const plan *p)
{
    uint32_t cycles = p->mode.figure[SCHD_PERIOD];
    double time = cycles / (4 * ew_frequency_hz(p->mode.tv->subcarrier));
    double least = tolerated(p, time).least, most = tolerated(p, time).most;
    const ew_rule_info *rule = &ew__lz92e60_rules[FSC4_FREQUENCY];
    bool shown =
        ew_chip_resolves(p->chip, ew_chip_rule(p->chip, FSC4_FREQUENCY), FSC4, time / cycles / 2);
    const ew_timing rows[] = {
        {EW_RATE(rule, RISE(FSC4), least, most), .cycles = cycles, .wander = time / cycles / 2,
         .applies = fsc4_has_run, .effect = "The subcarriers and SCHD lose their phase."},
        {EW_RATE(rule, RISE(SC1), least, most), .cycles = cycles / 4,
         .applies = subcarriers_have_run, .off = shown},
        {EW_RATE(rule, RISE(SC2), least, most), .cycles = cycles / 4,
         .applies = subcarriers_have_run, .off = shown},
        {EW_RATE(rule, RISE(SCHD), least, most), .applies = subcarriers_have_run, .off = shown},
    };

    ADD(p->table, rows);
}

/* 4FSC may rest low, so these are counted from it, or from each other, and have no deadline. */
static void add_subcarriers(const plan *p)
{
    enum { CYCLES = 228 }; /* of the subcarrier: about a line */
    const uint32_t *figure = p->mode.figure;
    double cycle = 1 / ew_frequency_hz(p->mode.tv->subcarrier), quarter = cycle / 4;
    double schd = figure[SCHD_PERIOD];
    bool pal = p->mode.standard == EW_PAL, switches = pal && ew_chip_pin(p->chip, LSW);
    bool knows_cfmi = ew_chip_pin(p->chip, CFMI);
    bool is_exact = knows_cfmi && !ew_chip_has_model(p->chip); /* a model's levels are counted */
    const ew_timing rows[] = {
        {EW_LEVEL(&running, FALL(HD), FSC4, EW_0), .unless_moving = EW_PIN_BIT(FSC4),
         .narrowest = quarter / 2, .effect = "4FSC stands still, and must then be low."},
        {EW_TALLY(&running, RISE(FSC4), RISE(SC1), CYCLES - 1, CYCLES + 1), .cycles = 4 * CYCLES,
         .narrowest = cycle / 2},
        {EW_TALLY(&running, RISE(FSC4), RISE(SC1), CYCLES, CYCLES), .cycles = 4 * CYCLES,
         .unless_moving = EW_PIN_BIT(CFMI), .settle = cycle, .off = !is_exact},
        {EW_TALLY(&running, RISE(FSC4), RISE(SC2), CYCLES, CYCLES), .cycles = 4 * CYCLES,
         .unless_moving = EW_PIN_BIT(CFMI), .settle = cycle, .off = !is_exact || pal},
        {EW_TALLY(&running, RISE(FSC4), RISE(SC2), CYCLES - 2, CYCLES + 2), .cycles = 4 * CYCLES,
         .narrowest = quarter},
        {EW_TALLY(&running, CHANGE(SC1), RISE(FSC4), 1, 3), .unless_moving = EW_PIN_BIT(CFMI),
         .settle = cycle, .off = !knows_cfmi},
        {EW_TALLY(&running, CHANGE(SC2), RISE(FSC4), 1, 3),
         .unless_moving = EW_PIN_BIT(CFMI) | (pal ? EW_PIN_BIT(LSW) : 0), .settle = cycle,
         .off = !knows_cfmi || pal != switches},
        {EW_TALLY(&running, RISE(SC1), RISE(SC2), CYCLES - 2, CYCLES + 2), .cycles = CYCLES},
        {EW_TALLY(&running, RISE(SC2), RISE(SC1), CYCLES - 2, CYCLES + 2), .cycles = CYCLES,
         .off = pal}, /* where SC2 follows LSW even while 4FSC rests */
        {EW_TALLY(&running, RISE(SCHD), RISE(SC1), floor(schd / 4) - 1,
                  ceil((schd + figure[SCHD_EXTRA]) / 4) + 1)},
        {EW_AT(&sequence, RISE(SC1), RISE(SC2), quarter, quarter / 2), .horizon = cycle,
         .unless_high = pal ? EW_PIN_BIT(LSW) : 0, .unless_moving = EW_PIN_BIT(CFMI),
         .settle = cycle, .off = pal && !switches},
        {EW_AT(&sequence, RISE(SC1), RISE(SC2), 3 * quarter, quarter / 2), .horizon = cycle,
         .unless_low = EW_PIN_BIT(LSW), .unless_moving = EW_PIN_BIT(CFMI), .settle = cycle,
         .off = !switches},

        {EW_TALLY(&running, RISE(FSC4), RISE(SCHD), 1, 3), .cycles = 2 * figure[SCHD_PERIOD],
         .narrowest = figure[SCHD_WIDTH] * quarter},
        {EW_TALLY(&running, RISE(SCHD), RISE(FSC4), schd, schd + figure[SCHD_EXTRA])},
        {EW_AT(&placed, RISE(SCHD), FALL(SCHD), figure[SCHD_WIDTH] * quarter, p->slack),
         .horizon = schd * quarter},
    };

    ADD(p->table, rows);
}

static void write_outputs(ew_timetable *table, ew_chip *chip, void *data)
{
    ew_signal *tvm1 = ew_chip_pin(chip, TVM1), *ckm1 = ew_chip_pin(chip, CKM1);
    ew_standard standard = !tvm1 ? ew_chip_standard(chip) : ew_is_high(tvm1) ? EW_PAL : EW_NTSC;
    plan p = {.table = table, .chip = chip};

    (void)data;
    ew__lz92e60_get_mode(chip, standard, ckm1 && ew_is_high(ckm1), &p.mode);
    p.line = 1 / ew_frequency_hz(p.mode.tv->line_rate);
    p.field = p.line * p.mode.tv->lines / 2;
    p.slack = ew_chip_figure(chip, EDGE_TOLERANCE, standard);
    add_line_pulses(&p);
    add_blanking_and_clamps(&p);
    add_indices(&p);
    add_field_pulses(&p);
    add_subcarrier_clock(&p);
    add_subcarriers(&p);
}

static bool may_float(const ew_chip *chip, size_t pin)
{
    return pin == EOO && ew_read(ew_chip_pin(chip, EOO)) == EW_Z;
}

void ew__lz92e60_watch_outputs(ew_chip *chip)
{
    ew_standard standard = ew_chip_standard(chip);
    const ew_expected_output comparator = {
        .rule = &placed,
        .pin = EOO,
        .lag = ew_chip_time(chip, EDGE_TOLERANCE, standard),
        .effect = "The loop is steered wrongly.",
        .legal = "It is low while CPI leads RPI, high while it lags, and otherwise floats."};
    double tolerance = ew_chip_figure(chip, CLOCK_TOLERANCE, standard) / 100;

    ew_chip_watch_driven(chip, &running, may_float);
    ew__watch_comparator(chip, comparator, RPI, CPI);
    ew_timetable_start(chip, &(ew_timetable_options){
                                 .write = write_outputs,
                                 .modes = EW_PIN_BIT(TVM1) | EW_PIN_BIT(CKM1),
                                 .interval = ew_cycles(ew_tv_of(standard)->line_rate, 1),
                                 .drift = 1 / (1 - tolerance) - 1,
                                 .model_repeats = true,
                             });
}
