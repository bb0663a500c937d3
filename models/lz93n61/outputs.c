/* The timetables of the LZ93N61's outputs: those that run from CKI, those that HDI starts, and
 * OFDX. What its pin table states is an error; the places that we assumed are a warning. */
#include "models/lz93n61/outputs.h"

#include "models/lz93n61/lz93n61.h"

#include <edgewise/timetable.h>
#include <math.h>

#define DATASHEET EW_ERROR, EW_DATASHEET, .source = "LZ93N61 datasheet"
#define ASSUMED EW_WARNING, EW_ASSUMED, .source = "Edgewise's figures for the LZ93N61"

static const ew_rule_info running = {
    "lz93n61.running", "CKI, HDI, VDI and each output run, at the stated rates", DATASHEET};
static const ew_rule_info phases = {
    "lz93n61.clock-phases", "CKO, MCK1 to MCK4, FH1, FH2, SE, SP1 and SP2 have the stated phases",
    DATASHEET};
static const ew_rule_info shutter_lines = {
    "lz93n61.shutter-pulses", "OFDX pulses in the lines that the shutter's mode asks for",
    DATASHEET};
static const ew_rule_info sampling = {
    "lz93n61.sampling-order", "FR, FCDS and FS pulse in turn, with the pixel before FS", ASSUMED};
static const ew_rule_info placed = {"lz93n61.output-timing",
                                    "Each output has the place, width and polarity of its figures",
                                    ASSUMED};

/* A rate that is this far off is no matter of tolerance. Gaps allow for the usual 2 %. */
static const double slowest = 1.15, fastest = 0.85, drift = 1 / 0.98 - 1;

static const double hdi_width = 6e-6; /* assumed: the customary width */
static const char by_standard[] = "TVMD, or else the setting standard, gives the length of a line.";
static const char without_hdi[] = "Transfer, read-out and the shutter wait for it.";

#define RISE EW_RISE_OF
#define FALL EW_FALL_OF
#define ADD(table, rows) ew_timetable_add(table, rows, EW_COUNT(rows))

#define SHUTTER_PINS                                                                               \
    (EW_PIN_BIT(EXMD) | EW_PIN_BIT(PSMD) | EW_PIN_BIT(FLMD) | EW_PIN_BIT(D0) | EW_PIN_BIT(D1) |    \
     EW_PIN_BIT(D2))

typedef struct plan {
    ew_timetable *table;
    ew_chip *chip;
    lz93n61_lines lines;
    uint64_t line_clocks;
    double line, field, pixel, slack; /* in seconds */
    bool shows_cki;
} plan;

static bool is_at(const ew_chip *chip, lz93n61_pin pin, ew_logic level)
{
    return ew_chip_pin(chip, pin) && ew_read(ew_chip_pin(chip, pin)) == level;
}

static plan make_plan(ew_timetable *table, ew_chip *chip)
{
    ew_standard standard = is_at(chip, TVMD, EW_1)   ? EW_PAL
                           : is_at(chip, TVMD, EW_0) ? EW_NTSC
                                                     : ew_chip_standard(chip);
    plan p = {.table = table,
              .chip = chip,
              .line_clocks = ew_chip_int(chip, LINE_CLOCKS, standard),
              .slack = ew_chip_figure(chip, EDGE_TOLERANCE, standard)};

    ew__lz93n61_get_lines(chip, standard, &p.lines);
    p.line = 1 / ew_frequency_hz(p.lines.tv->line_rate);
    p.field = p.line * p.lines.tv->lines / 2;
    p.pixel = p.line * PIXEL_CLOCKS / (double)p.line_clocks;
    p.shows_cki =
        ew_chip_resolves(chip, ew_rule_new(ew_chip_sim(chip), &running), CKI, p.pixel / 4);
    return p;
}

static double pixels(const plan *p, lz93n61_figure figure)
{
    return p->pixel * ew_chip_figure(p->chip, figure, p->lines.standard);
}

/* The pixel clocks. */

static bool has_pins(const ew_chip *chip, uint64_t pins)
{
    for (size_t pin = 0; pins; pin++, pins >>= 1) {
        if (pins & 1 && !ew_chip_pin(chip, pin))
            return false;
    }
    return true;
}

/* An output that has a cycle for each `clocks` of CKI. A change of `shifters` moves its phase.
 * Beside a model each level is counted, so only a capture needs an exact count of the line. */
static void add_divided(const plan *p, lz93n61_pin pin, unsigned clocks, uint64_t shifters,
                        double narrowest)
{
    uint64_t cycles = p->line_clocks / clocks;
    bool is_capture = !ew_chip_has_model(p->chip);
    double lost = shifters ? 2 : is_capture ? 0 : 1; /* in a line */
    double shifted = shifters ? lost : 0;
    double period = clocks * p->pixel / PIXEL_CLOCKS;
    const ew_timing rows[] = {
        {EW_RATE(&running, RISE(pin), fastest * p->line, slowest * p->line), .cycles = cycles,
         .narrowest = narrowest, .off = p->shows_cki},
        {EW_RATE(&running, RISE(pin), 0, 1.5 * period),
         .off = p->shows_cki || shifters || ew_chip_pin(p->chip, HDI)},
        {EW_TALLY(&running, RISE(CKI), RISE(pin), (double)cycles - lost, (double)cycles + lost),
         .cycles = cycles * clocks},
        {EW_TALLY(&running, RISE(HDI), RISE(pin), (double)cycles - shifted,
                  (double)cycles + shifted),
         .off = p->shows_cki, .effect = by_standard},
        {EW_TALLY(&running, RISE(HDI), RISE(pin), (double)cycles, (double)cycles),
         .unless_moving = shifters & ~EW_PIN_BIT(HDI),
         .off = !is_capture || !shifters || !has_pins(p->chip, shifters), .effect = by_standard},
        {EW_TALLY(&running, EW_CHANGE_OF(pin), RISE(CKI), 0, clocks), .unless_moving = shifters,
         .settle = 2 * p->pixel, .off = !has_pins(p->chip, shifters)},
    };

    ADD(p->table, rows);
}

static void add_clocks(const plan *p)
{
    static const lz93n61_pin halves[] = {DOUT, MCK1, MCK2, MCK3, MCK4};
    static const lz93n61_pin pulses[] = {FR, FCDS, FS};
    double half = p->pixel / 2, quarter = p->pixel / 4, eighth = p->pixel / 8;
    bool knows_sesl = ew_chip_pin(p->chip, SESL);
    const uint64_t se_pins = EW_PIN_BIT(SESL) | EW_PIN_BIT(SINV);
    const ew_timing rows[] = {
        {EW_RATE(&running, RISE(CKI), 0, 1.5 * p->line), .cycles = p->line_clocks, .is_clock = true,
         .narrowest = quarter, .effect = "Every output stops."},
        {EW_GAP(&phases, RISE(CKI), FALL(CKO), -eighth / 2, quarter - eighth / 4)},
        {EW_AT(&phases, RISE(MCK1), RISE(MCK2), quarter, eighth)},
        {EW_AT(&phases, RISE(MCK1), FALL(MCK3), 0, eighth)},
        {EW_AT(&phases, RISE(MCK3), RISE(MCK4), quarter, eighth)},
        {EW_AT(&phases, FALL(FH1), FALL(MCK1), 0, eighth)},
        {EW_AT(&phases, RISE(FH2), RISE(MCK3), 0, eighth)},
        {EW_AT(&phases, FALL(FH1), RISE(FH2), 0, eighth), .narrowest = half},
        {EW_AT(&phases, RISE(FH2), FALL(FH1), 0, eighth), .narrowest = half},
        {EW_AT(&phases, RISE(SE), RISE(MCK1), 0, eighth), .unless_high = EW_PIN_BIT(SESL),
         .unless_moving = se_pins, .settle = half, .off = !knows_sesl},
        {EW_AT(&phases, RISE(SE), RISE(MCK3), 0, eighth), .unless_low = EW_PIN_BIT(SESL),
         .unless_moving = se_pins, .settle = half, .off = !knows_sesl},
        {EW_LEVEL(&phases, RISE(SP1), SE, EW_1), .unless_moving = se_pins, .settle = half},
        {EW_LEVEL(&phases, RISE(SP2), SE, EW_0), .unless_moving = se_pins, .settle = half},
    };

    ADD(p->table, rows);
    add_divided(p, CKO, 1, 0, quarter);
    for (size_t i = 0; i < EW_COUNT(halves); i++)
        add_divided(p, halves[i], PIXEL_CLOCKS, 0, half);
    for (size_t i = 0; i < EW_COUNT(pulses); i++)
        add_divided(p, pulses[i], PIXEL_CLOCKS, 0, eighth);

    /* SINV may invert these in each line, and HDI aligns them. */
    const uint64_t shifters = se_pins | EW_PIN_BIT(HDI);

    add_divided(p, SE, 2 * PIXEL_CLOCKS, shifters, p->pixel);
    add_divided(p, SP1, 2 * PIXEL_CLOCKS, shifters, eighth);
    add_divided(p, SP2, 2 * PIXEL_CLOCKS, shifters, eighth);
}

/* Either polarity is legal, so without FRS the narrower level of FR is taken for its pulse. */
static bool reset_is_positive(const plan *p)
{
    ew_signal *fr = ew_chip_pin(p->chip, FR);
    ew_rule *rule = ew_rule_new(ew_chip_sim(p->chip), &sampling);

    if (ew_chip_pin(p->chip, FRS) || !ew_chip_resolves(p->chip, rule, FR, p->pixel / 8))
        return is_at(p->chip, FRS, EW_0);

    ew_time rose = ew_last_edge(fr, EW_RISE), fell = ew_last_edge(fr, EW_FALL);

    if (rose == EW_NEVER || fell == EW_NEVER ||
        (rose < fell) != (fabs(ew_time_seconds(fell) - ew_time_seconds(rose)) < p->pixel / 2))
        return false;
    ew_rule_skip(rule, "there is no signal for FRS, so FR's positive pulses are taken as meant");
    return true;
}

static void add_sampling(const plan *p)
{
    static const char *const spoilt = "The picture is black or wrong.";
    bool positive = reset_is_positive(p);
    const ew_pin_edge reset = {FR, positive ? EW_RISE : EW_FALL};
    const ew_pin_edge released = {FR, positive ? EW_FALL : EW_RISE};
    double soon = p->pixel / 8, line_pixels = (double)p->line_clocks / PIXEL_CLOCKS;
    const ew_timing rows[] = {
        {EW_GAP(&sampling, reset, released, -soon / 8, p->pixel / 2),
         .effect = "FR is inverted or too wide, and drains the pixel."},
        {EW_ORDER(&sampling, reset, released, RISE(FCDS)), .effect = spoilt},
        {EW_ORDER(&sampling, reset, RISE(FCDS), FALL(FCDS)), .effect = spoilt},
        {EW_ORDER(&sampling, reset, FALL(FCDS), RISE(FS)), .effect = spoilt},
        {EW_ORDER(&sampling, reset, RISE(FS), FALL(FS)), .effect = spoilt},
        {EW_ORDER(&sampling, RISE(FCDS), FALL(FCDS), RISE(FS)), .effect = spoilt},
        {EW_ORDER(&sampling, RISE(FH2), FALL(FS), reset), .effect = spoilt},
        {EW_LEVEL(&sampling, RISE(FH2), FR, ew_level(!positive)), .effect = spoilt},
        {EW_LEVEL(&sampling, RISE(FH2), FCDS, EW_0), .effect = spoilt},

        {EW_AT(&placed, RISE(RI1), reset, 0, soon), .narrowest = soon},
        {EW_AT(&placed, RISE(CI1), RISE(FCDS), 0, soon)},
        {EW_AT(&placed, RISE(SI1), RISE(FS), 0, soon)},
        {EW_GAP(&placed, RISE(SP1), FALL(SP1), -soon / 8, 0.9 * p->pixel)},
        {EW_GAP(&placed, RISE(SP2), FALL(SP2), -soon / 8, 0.9 * p->pixel)},
        {EW_LEVEL(&placed, RISE(SPI1), SP1, EW_0), .after = soon},
        {EW_LEVEL(&placed, RISE(SPI1), SP2, EW_0), .after = soon},
        {EW_ORDER(&placed, RISE(FH2), RISE(SPI2), RISE(SPI1))},
        {EW_TALLY(&placed, RISE(MCK4), RISE(SPI1), line_pixels - 1, line_pixels + 1),
         .cycles = p->line_clocks / PIXEL_CLOCKS},
    };

    ADD(p->table, rows);
}

static void write_pixel_clocks(ew_timetable *table, ew_chip *chip, void *data)
{
    const plan p = make_plan(table, chip);

    (void)data;
    add_clocks(&p);
    add_sampling(&p);
}

/* Transfer and read-out. */

static void add_vertical_phases(const plan *p)
{
    const ew_pin_edge steps[] = {FALL(V1X), RISE(V3X), FALL(V2X), RISE(V4X),
                                 FALL(V3X), RISE(V1X), FALL(V4X), RISE(V2X)};
    double step = pixels(p, V_STEP);

    for (size_t i = 0; i < EW_COUNT(steps); i++) {
        const ew_pin_edge hdi = RISE(HDI);
        bool follows = i > 0 && ew_chip_pin(p->chip, steps[i - 1].pin);
        bool leads = i + 1 < EW_COUNT(steps) && ew_chip_pin(p->chip, steps[i + 1].pin);
        double start = pixels(p, V_START) + (double)i * step;

        /* A real chip may hold its phases around a read-out. */
        const ew_timing rows[] = {
            {EW_RATE(&running, steps[i], 0, 3 * slowest * p->line), .narrowest = 3 * step,
             .off = steps[i].edge == EW_FALL},
            {EW_AT(&placed, follows ? steps[i - 1] : hdi, steps[i], follows ? step : start,
                   p->slack),
             .effect = "Charge may move the wrong way, or not at all."},
            {EW_TALLY(&placed, hdi, steps[i], 0, 1), .off = leads || steps[i].edge == EW_RISE},
        };

        ADD(p->table, rows);
    }
}

/* From VDI's rise in a field to a time in one of the field's lines. */
static double after_vdi(const plan *p, size_t field, unsigned line, double offset)
{
    return (line - 1.0) * p->line - (field ? p->field : 0) + offset;
}

static void add_read_out(const plan *p, lz93n61_pin pin, lz93n61_pin twin)
{
    double width = pixels(p, READ_OUT_WIDTH);
    double start = pixels(p, OFDX_START) + pixels(p, OFDX_WIDTH) +
                   p->line * ew_chip_figure(p->chip, READ_OUT_DELAY, p->lines.standard);
    double first = after_vdi(p, 0, p->lines.read_out[0], start);
    double second = after_vdi(p, 1, p->lines.read_out[1], start);
    double slack = p->line / 20;
    const ew_timing rows[] = {
        {EW_RATE(&running, FALL(pin), 0, slowest * p->field + fmax(first, second)),
         .narrowest = width},
        {EW_GAP(&placed, RISE(VDI), FALL(pin), fmin(first, second) - slack,
                fmax(first, second) + slack)},
        {EW_AT(&placed, FALL(pin), RISE(HDI), p->line - start, p->slack)},
        {EW_AT(&placed, FALL(pin), RISE(pin), width, p->slack)},
        {EW_AT(&placed, FALL(twin), FALL(pin), 0, p->slack)},
    };

    ADD(p->table, rows);
}

static void write_transfer(ew_timetable *table, ew_chip *chip, void *data)
{
    const plan p = make_plan(table, chip);
    const ew_pin_edge line_mark = ew_chip_pin(chip, V1X) ? FALL(V1X) : RISE(HDI);
    uint64_t cycles = ew_chip_int(chip, PIXELS, p.lines.standard);

    cycles = cycles < p.line_clocks / PIXEL_CLOCKS ? cycles : p.line_clocks / PIXEL_CLOCKS;

    const ew_timing rows[] = {
        {EW_RATE(&running, RISE(HDI), 0, slowest * p.line), .is_clock = true,
         .narrowest = hdi_width, .effect = without_hdi},
        {EW_RATE(&running, RISE(VDI), 0, 1.25 * p.field), /* the other standard's too */
         .effect = "The chip counts lines by itself, and drifts from the sync generator."},
        {EW_RATE(&running, FALL(FH1), 0, 1.5 * p.line), .cycles = cycles, .narrowest = p.pixel / 2},
        {EW_RATE(&running, RISE(FH2), 0, 1.5 * p.line), .cycles = cycles, .narrowest = p.pixel / 2},
        {EW_TALLY(&placed, line_mark, FALL(FH1), (double)cycles, (double)cycles)},
        {EW_TALLY(&placed, line_mark, RISE(FH2), (double)cycles, (double)cycles)},
        {EW_LEVEL(&placed, FALL(V1X), FH1, EW_1), .after = p.pixel * 0.75},
        {EW_LEVEL(&placed, RISE(V2X), FH2, EW_0), .after = p.pixel * 0.75},
        {EW_LEVEL(&placed, RISE(HDI), FH1, EW_1), .after = pixels(&p, V_START) + p.pixel * 0.75,
         .off = ew_chip_pin(chip, V1X)},
        {EW_LEVEL(&placed, RISE(HDI), FH2, EW_0), .after = pixels(&p, V_START) + p.pixel * 0.75,
         .off = ew_chip_pin(chip, V2X)},
    };

    (void)data;
    ADD(table, rows);
    add_vertical_phases(&p);
    add_read_out(&p, VH1X, VH3X);
    add_read_out(&p, VH3X, VH1X);
}

/* The shutter. */

/* The pulses in a field of a coded mode, or -1 if the pins do not show that. A capture may begin
 * within a serial word. */
static double coded_pulses(const plan *p, lz93n61_shutter *shutter)
{
    const ew_chip *chip = p->chip;
    bool has_code = is_at(chip, FLMD, EW_1) && ew_chip_pin(chip, D0) && ew_chip_pin(chip, D1) &&
                    ew_chip_pin(chip, D2) && (is_at(chip, PSMD, EW_1) || ew_chip_has_model(chip));
    unsigned pulses = 0;

    if (!is_at(chip, EXMD, EW_0) || !(has_code || is_at(chip, FLMD, EW_0)))
        return -1;
    for (unsigned line = 1; line <= p->lines.tv->lines; line++) {
        lz93n61_sweep sweep = ew__lz93n61_shutter_step(shutter, &p->lines, line);

        if (sweep == NOT_ESTABLISHED)
            return -1;
        pulses += sweep == PULSE;
    }
    return pulses / (double)FIELDS;
}

static bool has_held(const ew_chip *chip, lz93n61_rule rule)
{
    return ew_rule_get_tally(ew_chip_rule(chip, rule)).violations == 0;
}

/* Other rules say when the chip's inputs have made it leave out pulses. */
static bool fields_are_whole(const ew_chip *chip)
{
    return has_held(chip, FIELD_LENGTH);
}

static bool triggers_are_taken(const ew_chip *chip)
{
    return ew_chip_pin(chip, HDI) && ew_chip_pin(chip, VDI) &&
           has_held(chip, EXST_DISABLED_RANGE) && has_held(chip, EXST_TOO_SHORT);
}

static void write_shutter(ew_timetable *table, ew_chip *chip, void *data)
{
    const plan p = make_plan(table, chip);
    double pulses = coded_pulses(&p, data), line = p.line;
    double start = pixels(&p, OFDX_START), width = pixels(&p, OFDX_WIDTH);
    double first = after_vdi(&p, 0, p.lines.first_pulse[0], start);
    double second = after_vdi(&p, 1, p.lines.first_pulse[1], start);
    double earliest = fmin(first, second) - line / 4, latest = fmax(first, second) + line / 4;
    bool external = is_at(chip, EXMD, EW_1);
    const ew_timing rows[] = {
        {EW_RATE(&running, RISE(HDI), 0, slowest * line), .is_clock = true, .narrowest = hdi_width,
         .effect = without_hdi},
        {EW_GAP(&shutter_lines, RISE(VDI), FALL(OFDX), earliest, latest), .narrowest = width,
         .after = earliest - 1.25 * line, .horizon = pulses > 0 ? 0 : latest + line,
         .unless_moving = EW_PIN_BIT(EXST), .settle = latest, .applies = fields_are_whole},
        {EW_RATE(&shutter_lines, FALL(OFDX), 0, slowest * p.field + latest), .off = pulses <= 0},
        {EW_TALLY(&shutter_lines, FALL(VDI), FALL(OFDX), FIELDS * pulses - 1, FIELDS * pulses),
         .cycles = FIELDS, .off = pulses < 0,
         .applies = fields_are_whole}, /* line 1 has none after power-on */
        {EW_TALLY(&shutter_lines, FALL(VH1X), FALL(OFDX), pulses, pulses), .off = pulses < 0,
         .applies = fields_are_whole},

        /* The count of an external trigger is kept for every later field. */
        {EW_GAP(&shutter_lines, FALL(EXST), FALL(OFDX), 0, FIELDS * p.field), .off = !external,
         .applies = triggers_are_taken},
        {EW_GAP(&shutter_lines, FALL(OFDX), FALL(OFDX), fastest * line, p.field + line),
         .off = !external, .applies = fields_are_whole},

        {EW_LEVEL(&placed, RISE(HDI), OFDX, EW_1), .after = line / 2, .or_unknown = pulses < 0},
        {EW_AT(&placed, RISE(HDI), FALL(OFDX), start, p.slack), .horizon = line / 2},
        {EW_AT(&placed, FALL(OFDX), RISE(HDI), line - start, p.slack)},
        {EW_AT(&placed, FALL(OFDX), RISE(OFDX), width, p.slack)},
    };

    ADD(table, rows);
}

/* Serial and external modes are not established until data comes. */
static bool may_be_unknown(const ew_chip *chip, size_t pin)
{
    return pin == OFDX && is_at(chip, OFDX, EW_X) &&
           !(is_at(chip, PSMD, EW_1) && is_at(chip, EXMD, EW_0));
}

void ew__lz93n61_watch_outputs(ew_chip *chip, ew_signal *const *pins)
{
    ew_timetable_options options = {
        .write = write_pixel_clocks,
        .modes = EW_PIN_BIT(TVMD) | EW_PIN_BIT(FRS),
        .interval = ew_cycles(ew_tv_of(ew_chip_standard(chip))->line_rate, 1),
        .drift = drift,
        .model_repeats = true,
    };

    ew_chip_watch_driven(chip, &running, may_be_unknown);
    ew_timetable_start(chip, &options);
    options.write = write_transfer;
    options.modes = EW_PIN_BIT(TVMD);
    ew_timetable_start(chip, &options);
    options.write = write_shutter;
    options.modes = EW_PIN_BIT(TVMD) | SHUTTER_PINS;
    options.data = ew__lz93n61_shutter_new(chip, pins);
    if (options.data)
        ew_timetable_start(chip, &options);
}
