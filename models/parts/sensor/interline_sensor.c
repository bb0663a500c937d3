/* A generic monochrome interline CCD. Photodiodes gather light until a pulse on OFD empties them or
 * one on V1 or V3 moves their charge into the shielded vertical register. */
#include "models/image/scene.h"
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
    LENS_OFFSET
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
};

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
    ew_sim *sim;
    ew_signal *const *pins;
    ew__cells *cells;
    ew__register vertical;
    ew__readout *readout;
    diodes halves[READ_GATES];
    double read_threshold, shutter_threshold;
    bool draining;
} sensor;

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

static void read_diodes(sensor *ccd, diodes *half)
{
    const ew__cells *cells = ccd->cells;
    double light = ew__scene_exposure(cells->scene) - half->exposure;
    double dark = ew_time_seconds(ew_now(ccd->sim) - half->emptied) * ew__cells_warmth(cells);
    size_t offset = ew_is_high(ccd->pins[FI]) ? 0 : 1;

    ew__cells_look(ccd->cells, half->emptied);
    for (size_t position = 0; !ccd->draining && position < ccd->vertical.design.rows; position++) {
        add_diodes(ew__register_row(&ccd->vertical, position), cells,
                   (2 * position + offset) * cells->stride, (float)(light / READ_GATES),
                   (float)(dark / READ_GATES), (float)(cells->saturation / READ_GATES));
    }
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

static double figure(const ew_chip *chip, size_t index)
{
    return ew_chip_figure(chip, index, ew_chip_standard(chip));
}

static ew__cells *make_cells(ew_chip *chip)
{
    ew_standard standard = ew_chip_standard(chip);
    const ew__cell_design design = {
        .columns = COLUMNS,
        .rows = picture_rows[standard] + 2 * black_rows[standard],
        .left = BLACK_BEFORE,
        .top = black_rows[standard],
        .width = PICTURE_COLUMNS,
        .height = picture_rows[standard],
        .lens_offset = ew_chip_int(chip, LENS_OFFSET, standard),
        .standard = standard,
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
        .sim = ew_chip_sim(chip),
        .pins = pin,
        .cells = cells,
        .halves = {{.gate = pin[V1]}, {.gate = pin[V3]}},
        .read_threshold = figure(chip, READ_THRESHOLD),
        .shutter_threshold = figure(chip, SHUTTER_THRESHOLD),
    };
    ew__register_init(&ccd->vertical,
                      ew_method_new(module, "vertical register", on_vertical_clock, ccd),
                      &(ew__register_design){.gates = {pin[V1], pin[V2], pin[V3], pin[V4]},
                                             .threshold = figure(chip, VERTICAL_THRESHOLD),
                                             .rows = cells->design.rows / 2,
                                             .stride = cells->stride});
    ccd->readout =
        ew__sensor_readout_new(chip, OUT,
                               (ew__readout_design){.last_gate = pin[H2],
                                                    .other_gate = pin[H1],
                                                    .reset_gate = pin[RG],
                                                    .out = pin[OUT],
                                                    .gate_high = figure(chip, HORIZONTAL_THRESHOLD),
                                                    .columns = COLUMNS,
                                                    .capacity = 2 * cells->saturation});
    ew_sensitive(ew_method_new(module, "overflow drain", on_drain, ccd), pin[OFD], EW_CHANGE);
}

const ew_chip_type *ew_interline_sensor(void)
{
    static const ew_chip_type type = {
        .name = "interline-sensor",
        .description = "Generic monochrome interline CCD of 542 pixels a line, with a shutter",
        .pins = pins,
        .pin_count = EW_COUNT(pins),
        .figures = figures,
        .figure_count = EW_COUNT(figures),
        .model = make_sensor,
    };

    return &type;
}
