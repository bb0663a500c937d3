/* A generic timing IC for the LZ92B31. It drives an interline sensor, takes each defect's column a
 * line ahead, and raises HOLD over that pixel. Positions are in pixels from the rise of HDIN. */
#include "models/parts/clocking/defect_format.h"
#include "models/parts/clocking/field_start.h"
#include "models/parts/clocking/train.h"
#include "models/parts/part_timetable.h"

#include <edgewise/core.h>
#include <edgewise/loops.h>
#include <math.h>

/* clang-format off */
enum {
    CK, HDIN, VDIN, DX, STO,
    CL, BLK, GP2, V1X, V2X, V3X, V4X, VH1X, VH3X, FI, HOLD, FH1, FH2, FR, FS
};
/* clang-format on */

static const ew_pin pins[] = {
    [CK] = {0, "CK", EW_IN, "1218 cycles in a line", .flags = EW_PIN_PIXEL_RATE, .net = "CKO"},
    [HDIN] = {0, "HDIN", EW_IN, "Its rise begins a line", .net = "HP"},
    [VDIN] = {0, "VDIN", EW_IN, "Its rise begins a field"},
    [DX] = {0, "DX", EW_IN, "A defect's column, highest bit first"},
    [STO] = {0, "STO", EW_IN, "Each rise takes a bit from DX"},
    [CL] = {0, "CL", EW_OUT, "One pulse in each line"},
    [BLK] = {0, "BLK", EW_OUT, "Pre-blanking, active low"},
    [GP2] = {0, "GP2", EW_OUT, "High over the black pixels"},
    [V1X] = {0, "V1X", EW_OUT, "Vertical transfer"},
    [V2X] = {0, "V2X", EW_OUT, "Vertical transfer"},
    [V3X] = {0, "V3X", EW_OUT, "Vertical transfer"},
    [V4X] = {0, "V4X", EW_OUT, "Vertical transfer"},
    [VH1X] = {0, "VH1X", EW_OUT, "Read-out, once in each field"},
    [VH3X] = {0, "VH3X", EW_OUT, "Read-out, once in each field"},
    [FI] = {0, "FI", EW_OUT, "Low in field 1"},
    [HOLD] = {0, "HOLD", EW_OUT, "High over each defective pixel"},
    [FH1] = {0, "FH1", EW_OUT, "Horizontal transfer", .flags = EW_PIN_PIXEL_RATE},
    [FH2] = {0, "FH2", EW_OUT, "Horizontal transfer", .flags = EW_PIN_PIXEL_RATE},
    [FR] = {0, "FR", EW_OUT, "Output reset, active low", .flags = EW_PIN_PIXEL_RATE},
    [FS] = {0, "FS", EW_OUT, "Falls where each pixel is to be sampled", .flags = EW_PIN_PIXEL_RATE},
};

/* clang-format off */
enum {
    CL_START, CL_WIDTH, BLK_WIDTH, GP2_START, GP2_WIDTH, FH_STOP, V_START, V_STEP,
    READ_OUT_START, READ_OUT_WIDTH
};

static const ew_figure figures[] = {
    [CL_START] = {"cl-start", "pixels", EW_BOTH(152), EW_ASSUMED,
        "a quarter line, well clear of VDIN in both fields", 0, 608},
    [CL_WIDTH] = {"cl-width", "pixels", EW_BOTH(20), EW_ASSUMED, "of CL", 0, 608},
    [BLK_WIDTH] = {"blk-width", "pixels", EW_BOTH(95), EW_ASSUMED,
        "from the start of the line to the first pixel", 0, 608},
    [GP2_START] = {"gp2-start", "pixels", EW_BOTH(6), EW_ASSUMED,
        "the black pixels are the line's first 28", 0, 608},
    [GP2_WIDTH] = {"gp2-width", "pixels", EW_BOTH(20), EW_ASSUMED, "of GP2", 0, 608},
    [FH_STOP] = {"fh-stop", "pixels", EW_BOTH(28), EW_ASSUMED,
        "where FH1 and FH2 stop, for the 67 that the sensor does not need", 0, 200},
    [V_START] = {"v-start", "pixels", EW_BOTH(34), EW_ASSUMED,
        "the first edge of V1X to V4X", 0, 200},
    [V_STEP] = {"v-step", "pixels", EW_BOTH(6), EW_ASSUMED, "between their eight edges", 1, 40},
    [READ_OUT_START] = {"read-out-start", "pixels", EW_BOTH(430), EW_ASSUMED,
        "of VH1X and VH3X, in lines 19 and 281, or 21 and 333", 1, 500},
    [READ_OUT_WIDTH] = {"read-out-width", "pixels", EW_BOTH(24), EW_ASSUMED,
        "of VH1X and VH3X", 1, 100},
};
/* clang-format on */

enum { PIXEL_CLOCKS = 2, LINE_CLOCKS = 1218, SENSOR_PIXELS = 542, BLACK_BEFORE = 2 };
enum { STOPPED_PIXELS = LINE_CLOCKS / PIXEL_CLOCKS - SENSOR_PIXELS };

/* The steps at which each of V1X to V4X leaves its rest and returns. */
static const struct {
    uint64_t from, to;
    bool rests_high;
} phases[] = {{0, 5, true}, {2, 7, true}, {1, 4, false}, {3, 6, false}};

typedef struct columns {
    unsigned column[EW__DEFECTS_IN_A_LINE];
    unsigned count;
} columns;

typedef struct timing {
    ew_chip *chip;
    ew_standard standard;
    ew_signal *const *pins;
    ew_signal *pixel, *stopped;
    ew__train read_out[2];

    bool running;
    uint64_t origin; /* rises of CK as the line began */
    unsigned line;
} timing;

/* Turns DX and STO into HOLD. The monitor has one too, which says what HOLD should be. */
typedef struct holder {
    ew_signal *const *pins;
    ew_signal *out;
    uint64_t origin;        /* rises of CK as the line began */
    uint64_t column_zero;   /* the clock at which the pixel before the picture's first begins */
    unsigned bits, shifted; /* of the column that is coming in */
    columns this_line, next_line;
} holder;

static uint64_t clocks(const timing *part, size_t figure)
{
    return PIXEL_CLOCKS * ew_chip_int(part->chip, figure, part->standard);
}

static void play(const timing *part, ew_signal *out, ew__pattern pattern)
{
    ew__train_restart(&(ew__train){.out = out, .clock = part->pins[CK]}, pattern, 0);
}

/* Everything that is the same in each line runs on by itself until HDIN moves. */
static void restart_trains(timing *part)
{
    ew_signal *const *pin = part->pins;
    uint64_t step = clocks(part, V_STEP);

    play(part, pin[CL],
         ew__high_pulses(LINE_CLOCKS, clocks(part, CL_START), clocks(part, CL_WIDTH)));
    play(part, pin[BLK], ew__low_pulses(LINE_CLOCKS, 0, clocks(part, BLK_WIDTH)));
    play(part, pin[GP2],
         ew__high_pulses(LINE_CLOCKS, clocks(part, GP2_START), clocks(part, GP2_WIDTH)));
    for (size_t i = 0; i < EW_COUNT(phases); i++) {
        uint64_t start = clocks(part, V_START) + phases[i].from * step;
        uint64_t width = (phases[i].to - phases[i].from) * step;

        play(part, pin[V1X + i],
             (phases[i].rests_high ? ew__low_pulses : ew__high_pulses)(LINE_CLOCKS, start, width));
    }
    play(part, part->pixel, ew__high_pulses(PIXEL_CLOCKS, 0, 1));
    play(part, part->stopped,
         ew__high_pulses(LINE_CLOCKS, clocks(part, FH_STOP),
                         (uint64_t)PIXEL_CLOCKS * STOPPED_PIXELS));

    /* FS lags the pixel clock by a quarter pixel. */
    ew_divide(
        pin[FS], pin[CK],
        &(ew_divider){
            .edge = EW_FALL, .period = PIXEL_CLOCKS, .high = 1, .count = ew_is_high(pin[CK])});
}

static void begin_line(timing *part)
{
    uint64_t rises = ew_edges(part->pins[CK], EW_RISE);
    bool in_step = part->running && (rises - part->origin) % LINE_CLOCKS == 0;

    part->running = true;
    part->origin = rises;
    part->line = part->line % ew_tv_of(part->standard)->lines + 1;
    if (!in_step)
        restart_trains(part);

    ew__pattern read_out = ew__steady(true);
    if (part->line == ew__read_out_line(part->standard, false) ||
        part->line == ew__read_out_line(part->standard, true))
        read_out =
            ew__low_pulses(LINE_CLOCKS, clocks(part, READ_OUT_START), clocks(part, READ_OUT_WIDTH));
    ew__train_play(&part->read_out[0], read_out, 0);
    ew__train_play(&part->read_out[1], read_out, 0);
}

static void begin_field(timing *part)
{
    const ew_tv *tv = ew_tv_of(part->standard);
    ew__field_start start = ew__place_field_start(tv, part->pins[HDIN]);

    part->line = start == EW__IN_MID_LINE ? ew__middle_line(tv) : start == EW__WITH_THIS_LINE;
    ew_write(part->pins[FI], ew_level(start == EW__IN_MID_LINE));
}

static void count(ew_process *self, void *data)
{
    timing *part = data;

    (void)self;
    if (ew_had_edge(part->pins[HDIN], EW_RISE))
        begin_line(part);
    if (ew_had_edge(part->pins[VDIN], EW_RISE))
        begin_field(part);
}

static void take_bit(holder *part)
{
    columns *list = &part->next_line;

    part->shifted = part->shifted << 1 | ew_is_high(part->pins[DX]);
    if (++part->bits < EW__ADDRESS_BITS)
        return;
    if (list->count < EW__DEFECTS_IN_A_LINE)
        list->column[list->count++] = part->shifted;
    part->bits = part->shifted = 0;
}

static void drive_hold(ew_process *self, holder *part)
{
    uint64_t now = ew_edges(part->pins[CK], EW_RISE) - part->origin;
    uint64_t next = UINT64_MAX;
    bool holding = false;

    for (unsigned i = 0; i < part->this_line.count; i++) {
        uint64_t start = part->column_zero + (uint64_t)PIXEL_CLOCKS * part->this_line.column[i];
        uint64_t change = now < start ? start : start + PIXEL_CLOCKS;

        holding |= now >= start && now < change;
        if (change > now && change < next)
            next = change;
    }
    ew_write(part->out, ew_level(holding));
    if (next != UINT64_MAX) {
        ew_next(self, &(ew_trigger){.signal = part->pins[CK],
                                    .edge = EW_RISE,
                                    .count = next - now,
                                    .or_static = true});
    }
}

static void hold_columns(ew_process *self, void *data)
{
    holder *part = data;

    if (ew_had_edge(part->pins[HDIN], EW_RISE)) {
        part->origin = ew_edges(part->pins[CK], EW_RISE);
        part->this_line = part->next_line;
        part->next_line.count = part->bits = part->shifted = 0;
    }
    if (ew_had_edge(part->pins[STO], EW_RISE))
        take_bit(part);
    drive_hold(self, part);
}

static void start_holder(ew_chip *chip, ew_signal *const *pin, ew_signal *out)
{
    uint64_t stop = ew_chip_int(chip, FH_STOP, ew_chip_standard(chip));
    holder *part = ew_alloc(ew_chip_sim(chip), sizeof *part);

    if (!part)
        return;
    *part = (holder){.pins = pin,
                     .out = out,
                     .column_zero = PIXEL_CLOCKS * (stop + STOPPED_PIXELS + BLACK_BEFORE - 1)};
    ew_sensitive(ew_method_on(ew_chip_module(chip), "hold", hold_columns, part, pin[HDIN], EW_RISE),
                 pin[STO], EW_RISE);
}

static void make_timing(ew_chip *chip, ew_signal *const *pin)
{
    static const int resting_high[] = {BLK, V1X, V2X, VH1X, VH3X};
    ew_module *module = ew_chip_module(chip);
    timing *part = ew_alloc(ew_chip_sim(chip), sizeof *part);
    ew_signal *reset = ew_bit_new(module, NULL, EW_0);

    if (!part)
        return;
    *part = (timing){
        .chip = chip,
        .standard = ew_chip_standard(chip),
        .pins = pin,
        .pixel = ew_bit_new(module, NULL, EW_0),
        .stopped = ew_bit_new(module, NULL, EW_1),
        .read_out = {{pin[VH1X], pin[CK], ew__steady(true)},
                     {pin[VH3X], pin[CK], ew__steady(true)}},
    };
    for (size_t i = 0; i < EW_COUNT(resting_high); i++)
        ew_init(pin[resting_high[i]], EW_1);
    ew_or(pin[FH1], part->pixel, part->stopped);
    ew_invert(pin[FH2], pin[FH1]);
    ew_pulse(reset, part->pixel, EW_RISE, pin[FS], EW_RISE);
    ew_invert(pin[FR], reset);

    ew_process *process = ew_method_on(module, "count", count, part, pin[HDIN], EW_RISE);
    ew_sensitive(process, pin[VDIN], EW_RISE);
    start_holder(chip, pin, pin[HOLD]);
}

static const ew_rule_info outputs =
    EW__PART_RULE("defect-timing.outputs", "Each output runs, in the place that its figures give");

/* A pulse that begins with `leading`, `start` pixels into each line. */
static void add_pulse(ew_timetable *table, const ew_chip *chip, ew_pin_edge leading, double start,
                      double width)
{
    double pixel = ew__line_seconds(chip) * PIXEL_CLOCKS / LINE_CLOCKS;
    const ew_pin_edge trailing = {leading.pin, leading.edge == EW_RISE ? EW_FALL : EW_RISE};
    const ew_timing rows[] = {
        {EW_AT(&outputs, EW_RISE_OF(HDIN), leading, start * pixel, pixel), .off = width == 0},
        {EW_AT(&outputs, leading, trailing, width * pixel, pixel), .narrowest = width * pixel},
        {EW_TALLY(&outputs, EW_RISE_OF(HDIN), trailing, 1, 1), .off = width == 0},
    };

    ew_timetable_add(table, rows, EW_COUNT(rows));
}

static bool begins_field_2(const ew_chip *chip)
{
    ew_signal *lines = ew_chip_pin(chip, HDIN);

    return lines &&
           ew__place_field_start(ew_tv_of(ew_chip_standard(chip)), lines) == EW__IN_MID_LINE;
}

static bool begins_field_1(const ew_chip *chip)
{
    return ew_chip_pin(chip, HDIN) && !begins_field_2(chip);
}

static void write_outputs(ew_timetable *table, ew_chip *chip, void *data)
{
    enum { LINE_PIXELS = LINE_CLOCKS / PIXEL_CLOCKS, LATEST_READ_OUT = 22 /* lines */ };
    double line = ew__line_seconds(chip), pixel = line / LINE_PIXELS, eighth = pixel / 8;
    double at[EW_COUNT(figures)];

    (void)data;
    for (size_t i = 0; i < EW_COUNT(figures); i++)
        at[i] = ew_chip_figure(chip, i, ew_chip_standard(chip));

    const ew_timing rows[] = {
        {EW_RATE(&outputs, EW_RISE_OF(HDIN), 0, 2 * line), .is_clock = true,
         .narrowest = EW__LINE_PULSE},
        {EW_TALLY(&outputs, EW_RISE_OF(HDIN), EW_FALL_OF(FH1), SENSOR_PIXELS, SENSOR_PIXELS),
         .narrowest = pixel / 2},
        {EW_TALLY(&outputs, EW_RISE_OF(HDIN), EW_RISE_OF(FH2), SENSOR_PIXELS, SENSOR_PIXELS),
         .narrowest = pixel / 2},
        {EW_TALLY(&outputs, EW_RISE_OF(HDIN), EW_RISE_OF(FR), LINE_PIXELS - 1, LINE_PIXELS + 1),
         .narrowest = pixel / 4},
        {EW_TALLY(&outputs, EW_RISE_OF(HDIN), EW_FALL_OF(FS), LINE_PIXELS - 1, LINE_PIXELS + 1),
         .narrowest = pixel / 2},
        {EW_AT(&outputs, EW_FALL_OF(FH1), EW_RISE_OF(FH2), 0, eighth)},
        {EW_AT(&outputs, EW_RISE_OF(FH2), EW_FALL_OF(FS), pixel / 4, eighth)},
        {EW_AT(&outputs, EW_RISE_OF(FH2), EW_FALL_OF(FR), pixel / 2, eighth)},
        {EW_GAP(&outputs, EW_RISE_OF(VDIN), EW_FALL_OF(VH1X), line, LATEST_READ_OUT * line),
         .narrowest = at[READ_OUT_WIDTH] * pixel},
        {EW_AT(&outputs, EW_FALL_OF(VH1X), EW_RISE_OF(HDIN), line - at[READ_OUT_START] * pixel,
               pixel)},
        {EW_AT(&outputs, EW_FALL_OF(VH1X), EW_FALL_OF(VH3X), 0, pixel),
         .narrowest = at[READ_OUT_WIDTH] * pixel},
        {EW_AT(&outputs, EW_FALL_OF(VH1X), EW_RISE_OF(VH1X), at[READ_OUT_WIDTH] * pixel, pixel)},
        {EW_AT(&outputs, EW_FALL_OF(VH3X), EW_FALL_OF(VH1X), 0, pixel)},
        {EW_AT(&outputs, EW_RISE_OF(VH3X), EW_RISE_OF(VH1X), 0, pixel)},
        {EW_AT(&outputs, EW_CHANGE_OF(FI), EW_RISE_OF(VDIN), 0, pixel)},
        {EW_LEVEL(&outputs, EW_RISE_OF(VDIN), FI, EW_0), .applies = begins_field_1},
        {EW_LEVEL(&outputs, EW_RISE_OF(VDIN), FI, EW_1), .applies = begins_field_2},
        {EW_GAP(&outputs, EW_RISE_OF(STO), EW_RISE_OF(HOLD), pixel, 2 * line), .narrowest = pixel,
         .effect = "The defect shows in the picture."},
        {EW_LEVEL(&outputs, EW_RISE_OF(VDIN), HOLD, EW_0), .after = line},
    };

    ew_timetable_add(table, rows, EW_COUNT(rows));
    add_pulse(table, chip, EW_RISE_OF(CL), at[CL_START], at[CL_WIDTH]);
    add_pulse(table, chip, EW_FALL_OF(BLK), 0, at[BLK_WIDTH]);
    add_pulse(table, chip, EW_RISE_OF(GP2), at[GP2_START], at[GP2_WIDTH]);
    for (size_t i = 0; i < EW_COUNT(phases); i++)
        add_pulse(table, chip, (ew_pin_edge){V1X + i, phases[i].rests_high ? EW_FALL : EW_RISE},
                  at[V_START] + (double)phases[i].from * at[V_STEP],
                  (double)(phases[i].to - phases[i].from) * at[V_STEP]);
}

static void watch_outputs(ew_chip *chip, ew_signal *const *pin)
{
    ew__watch_part(chip, write_outputs);
    ew_chip_watch_driven(chip, &outputs, NULL);
    if (!ew_chip_has_model(chip))
        return;

    const ew_expected_output hold = {
        .rule = &outputs,
        .pin = HOLD,
        .expected = ew_bit_new(ew_chip_module(chip), NULL, EW_0),
        .lag = ew_time_from_seconds(ew__line_seconds(chip) / LINE_CLOCKS / 2),
        .effect = "A defect shows in the picture, or a good pixel is held.",
        .legal = "It is high over the columns that DX gave in the line before."};

    start_holder(chip, pin, hold.expected);
    ew_chip_watch_expected(chip, &hold);
}

const ew_chip_type *ew_defect_timing(void)
{
    static const ew_chip_type type = {
        .name = "defect-timing",
        .description = "Generic timing IC that drives an interline sensor for the LZ92B31",
        .pins = pins,
        .pin_count = EW_COUNT(pins),
        .figures = figures,
        .figure_count = EW_COUNT(figures),
        .model = make_timing,
        .monitor = watch_outputs,
    };

    return &type;
}
