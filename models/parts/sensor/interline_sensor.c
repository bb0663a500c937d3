/* Two generic interline CCDs. Photodiodes gather light until a pulse on OFD empties them or one on
 * V1 or V3 moves their charge into the shielded vertical register. One is monochrome and nearly
 * ideal. The other has a colour mosaic, and also smear, blooming and reset noise. */
#include "models/image/scene.h"
#include "models/parts/part_timetable.h"
#include "models/parts/sensor/cells.h"
#include "models/parts/sensor/four_phase.h"
#include "models/parts/sensor/readout.h"
#include "models/parts/sensor/rows.h"

#include <edgewise/core.h>

enum { V1, V2, V3, V4, OFD, H1, H2, RG, FI, OUT };
enum { FAST_VOLTS = EW_PIN_VOLTS | EW_PIN_PIXEL_RATE };

static const ew_pin pins[] = {
    [V1] = {0, "V1", EW_IN, "Vertical clock; its third level reads half the diodes", EW_PIN_VOLTS},
    [V2] = {0, "V2", EW_IN, "Vertical clock", EW_PIN_VOLTS},
    [V3] = {0, "V3", EW_IN, "Vertical clock; its third level reads the rest", EW_PIN_VOLTS},
    [V4] = {0, "V4", EW_IN, "Vertical clock", EW_PIN_VOLTS},
    [OFD] = {0, "OFD", EW_IN, "Overflow drain; a pulse empties the diodes", EW_PIN_VOLTS},
    [H1] = {0, "H1", EW_IN, "Horizontal clock", FAST_VOLTS},
    [H2] = {0, "H2", EW_IN, "Horizontal clock; its rise puts out a pixel", FAST_VOLTS},
    [RG] = {0, "RG", EW_IN, "Reset gate", FAST_VOLTS},
    [FI] = {0, "FI", EW_IN, "Low in field 1; picks the rows that a read-out takes"},
    [OUT] = {0, "OUT", EW_OUT, "Falls from the reset level with light", FAST_VOLTS},
};

enum {
    VERTICAL_THRESHOLD = EW__SENSOR_FIGURES,
    READ_THRESHOLD,
    SHUTTER_THRESHOLD,
    HORIZONTAL_THRESHOLD,
    LENS_OFFSET,

    MONOCHROME_FIGURES,
    RESET_NOISE = MONOCHROME_FIGURES,
    SMEAR,
    OVERLOAD,
    DRAIN_THRESHOLD
};

static const ew_figure figures[] = {
    [SENSITIVITY] = {"sensitivity", "V", EW_BOTH(0.05), EW_ASSUMED, "in one field at test-light"},
    [TEST_LIGHT] = {"test-light", "lx", EW_BOTH(8.57), EW_ASSUMED, "on the sensor", 1e-3, 1e6},
    [SATURATION] = {"saturation", "V", EW_BOTH(0.3), EW_ASSUMED, "of a pixel", 1e-3, 5},
    [DARK] = {"dark", "V", EW_BOTH(0.002), EW_ASSUMED, "in one field at 25 °C"},
    [DOUBLING] = {"dark-doubling", "K", EW_BOTH(8), EW_ASSUMED, "doubles the dark signal", 2, 100},
    [NOISE] = {"noise", "V", EW_BOTH(0.0003), EW_ASSUMED, "r.m.s., at the output", 0, 1},
    [GAIN_SPREAD] = {"gain-spread", "%", EW_BOTH(0.5), EW_ASSUMED, "r.m.s., among pixels", 0, 100},
    [DARK_SPREAD] = {"dark-spread", "%", EW_BOTH(5), EW_ASSUMED, "r.m.s., among pixels", 0, 100},
    [RESET_LEVEL] = {"reset-level", "V", EW_BOTH(9), EW_ASSUMED, "of OUT"},
    [VERTICAL_THRESHOLD] = {"vertical-threshold", "V", EW_BOTH(-4), EW_ASSUMED,
                            "V1 to V4 hold charge above this", -50, 50},
    [READ_THRESHOLD] = {"read-threshold", "V", EW_BOTH(10), EW_ASSUMED,
                        "V1 and V3 read the diodes above this"},
    [SHUTTER_THRESHOLD] = {"shutter-threshold", "V", EW_BOTH(25), EW_ASSUMED,
                           "OFD empties the diodes above this"},
    [HORIZONTAL_THRESHOLD] = {"horizontal-threshold", "V", EW_BOTH(3), EW_ASSUMED,
                              "H1, H2 and RG switch on here, and off at half of it", 0.1, 50},
    [LENS_OFFSET] = {"lens-offset", "columns", EW_BOTH(11), EW_ASSUMED,
                     "the scene begins after the columns that blanking hides", 0, 256},

    [RESET_NOISE] = {"reset-noise", "V", EW_BOTH(0.003), EW_ASSUMED,
                     "r.m.s., of the level that each reset leaves", 0, 1},
    [SMEAR] = {"smear", "%", EW_BOTH(0.05), EW_ASSUMED,
               "of a column's mean light, which leaks into its vertical register", 0, 100},
    [OVERLOAD] = {"overload", "", EW_BOTH(100), EW_ASSUMED,
                  "times saturation that the drain can take; the rest blooms", 1, 1e9},
    [DRAIN_THRESHOLD] = {"drain-threshold", "V", EW_BOTH(7), EW_ASSUMED,
                         "with OFD below this, all excess charge blooms"},
};

enum { FIELD_INTEGRATION, FRAME_INTEGRATION };

enum { BLACK_BEFORE = 2, PICTURE_COLUMNS = 512, BLACK_AFTER = 28 };
enum { COLUMNS = BLACK_BEFORE + PICTURE_COLUMNS + BLACK_AFTER, READ_GATES = 2 };

/* By ew_standard. PAL's second field starts a line sooner after its read-out than the first. */
static const size_t picture_rows[] = {486, 576};
static const size_t black_rows[] = {0, 1};

/* The diodes that one gate reads. */
typedef struct diodes {
    ew_signal *gate;
    bool reading;
    ew_time emptied;
    double exposure; /* the scene's total when they were emptied */
} diodes;

typedef struct sensor {
    ew_chip *chip;
    ew_sim *sim;
    ew_signal *const *pins;
    ew__cells *cells;
    ew__register vertical;
    ew__readout *readout;
    diodes halves[READ_GATES];
    double read_threshold, shutter_threshold;
    bool draining;
    double smeared; /* the scene's exposure when smear was last added */
} sensor;

static double figure(const ew_chip *chip, size_t index)
{
    return ew_chip_figure(chip, index, ew_chip_standard(chip));
}

/* Each two rows add up to red less green, or to green less blue, from an even column to an odd.
 * Grey gives no difference, and white a mean of 1. The rows are placed to suit the LZ92E60's line
 * indices, which are then high in lines of red. */
static ew__colour mosaic_filter(const ew_chip *chip, size_t row, size_t column)
{
    enum { MAGENTA, GREEN, CYAN, YELLOW, PERIOD = 4 };
    static const ew__colour dyes[] = {[MAGENTA] = {0.4f, 0, 0.4f},
                                      [GREEN] = {0, 0.8f, 0},
                                      [CYAN] = {0, 0.8f, 0.4f},
                                      [YELLOW] = {0.4f, 0.8f, 0}};
    static const unsigned mosaic[PERIOD][2] = {
        {MAGENTA, GREEN}, {YELLOW, CYAN}, {GREEN, MAGENTA}, {YELLOW, CYAN}};

    return dyes[mosaic[(row + 2 * black_rows[ew_chip_standard(chip)]) % PERIOD][column]];
}

/* Frame integration adds no rows together, so each of its diodes lies under two filters. */
static void mosaic_filters(const ew_chip *chip, size_t row, ew__colour pair[2])
{
    size_t next = row + (ew_chip_variant(chip) == FRAME_INTEGRATION);

    for (size_t column = 0; column < 2; column++) {
        ew__colour a = mosaic_filter(chip, row, column), b = mosaic_filter(chip, next, column);

        pair[column] =
            (ew__colour){(a.red + b.red) / 2, (a.green + b.green) / 2, (a.blue + b.blue) / 2};
    }
}

static void empty(sensor *ccd, diodes *half)
{
    half->emptied = ew_now(ccd->sim);
    half->exposure = ew__scene_exposure(ccd->cells->scene);
}

static void add_diodes(float *restrict row, const ew__cells *cells, size_t first, float light,
                       float dark, float full)
{
    const float *restrict response = cells->response + first;
    const float *restrict leak = cells->dark + first;
    const float *restrict depth = cells->depth + first;

    for (size_t x = 0; x < ew__padded(COLUMNS); x++)
        row[x] += ew__lesser(light * response[x] + dark * leak[x], full * depth[x]);
}

/* Adds the charge above `drained`, and says whether there was any. */
static bool add_overflow(float *restrict row, const float *restrict response, float light,
                         float drained)
{
    int overflows = 0;

    for (size_t x = 0; x < ew__padded(COLUMNS); x++) {
        overflows |= light * response[x] > drained;
        row[x] += ew__greater(light * response[x] - drained, 0);
    }
    return overflows;
}

/* Half of what a stage cannot hold runs up its column, and half down. */
static void bloom(sensor *ccd)
{
    size_t rows = ccd->vertical.design.rows;
    float full = (float)(READ_GATES * ccd->cells->saturation);

    for (int pass = 0; pass < 2; pass++) {
        float running[COLUMNS] = {0};

        for (size_t i = 0; i < rows; i++) {
            float *row = ew__register_row(&ccd->vertical, pass ? rows - 1 - i : i);

            for (size_t x = 0; x < COLUMNS; x++) {
                float waiting = pass ? 0 : ew__greater(row[x] - full, 0) / 2;
                float charge = row[x] - waiting + running[x];

                running[x] = ew__greater(charge - full, 0);
                row[x] = ew__lesser(charge, full) + waiting;
            }
        }
    }
}

/* Each packet passes its whole column in a field, so all get the same, whatever the shutter. */
static void add_smear(sensor *ccd)
{
    const ew__cells *cells = ccd->cells;
    double exposure = ew__scene_exposure(cells->scene);
    double leaked = (exposure - ccd->smeared) * figure(ccd->chip, SMEAR) / 100;
    float column_sums[COLUMNS + EW__BLOCK] = {0};

    if (leaked == 0)
        return;
    ccd->smeared = exposure;
    for (size_t y = 0; y < cells->design.rows; y++)
        ew__add_row(column_sums, cells->response + y * cells->stride, 1, COLUMNS);
    for (size_t position = 0; position < ccd->vertical.design.rows; position++)
        ew__add_row(ew__register_row(&ccd->vertical, position), column_sums,
                    (float)(leaked / (double)cells->design.rows), COLUMNS);
}

/* Diodes whose rows are `first_row`, and each second one after it, have this much to give. */
typedef struct harvest {
    size_t first_row;
    float light, dark, full;
} harvest;

static void add_overflows(sensor *ccd, const harvest *crop)
{
    const ew__cells *cells = ccd->cells;
    bool drains = ew_read_real(ccd->pins[OFD]) >= figure(ccd->chip, DRAIN_THRESHOLD);
    float drained = crop->full * (drains ? (float)figure(ccd->chip, OVERLOAD) : 1);
    bool overflowed = false;

    for (size_t position = 0; position < ccd->vertical.design.rows; position++) {
        overflowed |=
            add_overflow(ew__register_row(&ccd->vertical, position),
                         cells->response + (2 * position + crop->first_row) * cells->stride,
                         crop->light, drained);
    }
    if (overflowed)
        bloom(ccd);
}

/* Under the mosaic, V1 reads the even rows and V3 the odd. Field integration adds them in pairs,
 * and frame integration leaves those of the other field to gather light. */
static void read_diodes(sensor *ccd, diodes *half)
{
    const ew__cells *cells = ccd->cells;
    bool mosaic = cells->design.filters;
    bool by_frame = ew_chip_variant(ccd->chip) == FRAME_INTEGRATION;
    double light = ew__scene_exposure(cells->scene) - half->exposure;
    double dark = ew_time_seconds(ew_now(ccd->sim) - half->emptied) * ew__cells_warmth(cells);
    size_t offset = ew_is_high(ccd->pins[FI]) ? 0 : 1;
    bool lower_row = mosaic && (size_t)(half - ccd->halves) != offset;
    const harvest crop = {offset + lower_row, (float)(light / READ_GATES),
                          (float)(dark / READ_GATES),
                          (float)(cells->saturation / (by_frame ? 1 : READ_GATES))};

    if (by_frame && lower_row)
        return;
    ew__cells_look(ccd->cells, half->emptied);
    for (size_t position = 0; !ccd->draining && position < ccd->vertical.design.rows; position++) {
        add_diodes(ew__register_row(&ccd->vertical, position), cells,
                   (2 * position + crop.first_row) * cells->stride, crop.light, crop.dark,
                   crop.full);
    }
    if (mosaic && !ccd->draining)
        add_overflows(ccd, &crop);
    if (mosaic)
        add_smear(ccd);
    empty(ccd, half);
}

static void on_vertical_clock(ew_process *self, void *data)
{
    sensor *ccd = data;

    (void)self;
    ew__readout_feed(ccd->readout, &ccd->vertical, ew_now(ccd->sim));
    for (diodes *half = ccd->halves; half < ccd->halves + READ_GATES; half++) {
        bool reading = ew_read_real(half->gate) > ccd->read_threshold;

        if (reading && !half->reading)
            read_diodes(ccd, half);
        half->reading = reading;
    }
}

static void on_drain(ew_process *self, void *data)
{
    sensor *ccd = data;

    (void)self;
    if (ccd->draining) {
        empty(ccd, &ccd->halves[0]);
        ccd->halves[1].emptied = ccd->halves[0].emptied;
        ccd->halves[1].exposure = ccd->halves[0].exposure;
    }
    ccd->draining = ew_read_real(ccd->pins[OFD]) > ccd->shutter_threshold;
}

/* Field integration needs one more row, to pair with the last. */
static ew__cells *make_cells(ew_chip *chip)
{
    ew_standard standard = ew_chip_standard(chip);
    bool mosaic = ew_chip_get_type(chip) == ew_mosaic_sensor();
    const ew__cell_design design = {
        .columns = COLUMNS,
        .rows = picture_rows[standard] + 2 * black_rows[standard] + mosaic,
        .left = BLACK_BEFORE,
        .top = black_rows[standard],
        .width = PICTURE_COLUMNS,
        .height = picture_rows[standard] + mosaic,
        .lens_offset = ew_chip_int(chip, LENS_OFFSET, standard),
        .standard = standard,
        .filters = mosaic ? mosaic_filters : NULL,
    };

    return ew__cells_new(chip, &design);
}

static void make_sensor(ew_chip *chip, ew_signal *const *pin)
{
    ew_module *module = ew_chip_module(chip);
    sensor *ccd = ew_alloc(ew_chip_sim(chip), sizeof *ccd);
    ew__cells *cells = ccd ? make_cells(chip) : NULL;

    if (!cells)
        return;
    *ccd = (sensor){
        .chip = chip,
        .sim = ew_chip_sim(chip),
        .pins = pin,
        .cells = cells,
        .halves = {{.gate = pin[V1]}, {.gate = pin[V3]}},
        .read_threshold = figure(chip, READ_THRESHOLD),
        .shutter_threshold = figure(chip, SHUTTER_THRESHOLD),
        .smeared = ew__scene_exposure(cells->scene),
    };
    ew__register_init(&ccd->vertical,
                      ew_method_new(module, "vertical register", on_vertical_clock, ccd),
                      &(ew__register_design){.gates = {pin[V1], pin[V2], pin[V3], pin[V4]},
                                             .threshold = figure(chip, VERTICAL_THRESHOLD),
                                             .rows = cells->design.rows / 2,
                                             .stride = cells->stride});
    ccd->readout = ew__sensor_readout_new(
        chip, OUT,
        (ew__readout_design){.last_gate = pin[H2],
                             .other_gate = pin[H1],
                             .reset_gate = pin[RG],
                             .out = pin[OUT],
                             .gate_high = figure(chip, HORIZONTAL_THRESHOLD),
                             .columns = COLUMNS,
                             .reset_noise = cells->design.filters ? figure(chip, RESET_NOISE) : 0,
                             .capacity = 2 * cells->saturation});
    ew_sensitive(ew_method_new(module, "overflow drain", on_drain, ccd), pin[OFD], EW_CHANGE);
}

static const char output_rests[] =
    "OUT stays within its swing, and rests until the horizontal clocks start a row";
static const ew_rule_info monochrome_output =
    EW__PART_RULE("interline-sensor.output", output_rests);
static const ew_rule_info mosaic_output = EW__PART_RULE("mosaic-sensor.output", output_rests);

static const ew_rule_info *output_rule(const ew_chip *chip)
{
    return ew_chip_get_type(chip) == ew_mosaic_sensor() ? &mosaic_output : &monochrome_output;
}

static void write_output(ew_timetable *table, ew_chip *chip, void *data)
{
    const ew_rule_info *rule = output_rule(chip);
    const ew_timing row = {EW_ORDER(rule, EW_CHANGE_OF(V3), EW_CHANGE_OF(H2), EW_CHANGE_OF(OUT)),
                           .effect =
                               "The picture moves, and is clamped on pixels that are not black."};

    (void)data;
    ew_timetable_add(table, &row, 1);
}

/* A measured voltage always changes, so a capture would prove nothing. */
static void watch_output(ew_chip *chip, ew_signal *const *pin)
{
    (void)pin;
    if (ew_chip_has_model(chip))
        ew__watch_part(chip, write_output);
    ew_chip_watch_bounds(chip, output_rule(chip));
}

const ew_chip_type *ew_interline_sensor(void)
{
    static const ew_chip_type type = {
        .name = "interline-sensor",
        .description = "Generic monochrome interline CCD of 542 pixels a line, with a shutter",
        .pins = pins,
        .pin_count = EW_COUNT(pins),
        .figures = figures,
        .figure_count = MONOCHROME_FIGURES,
        .model = make_sensor,
        .monitor = watch_output,
    };

    return &type;
}

const ew_chip_type *ew_mosaic_sensor(void)
{
    static const ew_chip_type type = {
        .name = "mosaic-sensor",
        .description = "Generic interline CCD with magenta, green, cyan and yellow filters",
        .pins = pins,
        .pin_count = EW_COUNT(pins),
        .figures = figures,
        .figure_count = EW_COUNT(figures),
        .model = make_sensor,
        .monitor = watch_output,
        .variants = {"integration", "field|frame"},
    };

    return &type;
}
