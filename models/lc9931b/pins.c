/* The LC9931B as its datasheet describes it. */
#include "models/lc9931b/lc9931b.h"

#define LEAST_VOLTS (-0.3)

static const ew_ratings supply = {
    .min = 17.5, .typical = 18, .max = 18.5, .absolute_min = LEAST_VOLTS, .absolute_max = 20};
static const ew_ratings drain = {
    .min = 14.5, .typical = 15, .max = 15.5, .absolute_min = LEAST_VOLTS, .absolute_max = 20};
static const ew_ratings load_gate = {
    .min = 4, .typical = 5, .max = 6, .absolute_min = LEAST_VOLTS, .absolute_max = 14};
static const ew_ratings output_gate = {/* to be adjusted; 8 V is assumed */
                                       .min = 5,
                                       .typical = 8,
                                       .max = 12,
                                       .absolute_min = LEAST_VOLTS,
                                       .absolute_max = 14};
static const ew_ratings test_drain = {
    .min = 8, .typical = 10, .max = 12, .absolute_min = LEAST_VOLTS, .absolute_max = 14};
static const ew_ratings test_gate = {
    .min = 4, .typical = 5, .max = 6, .absolute_min = LEAST_VOLTS, .absolute_max = 10};
static const ew_ratings source = {/* derived: 2 to 4 mA through its 2 kΩ */
                                  .min = 4,
                                  .typical = 6,
                                  .max = 8,
                                  .absolute_min = LEAST_VOLTS,
                                  .absolute_max = 10};
static const ew_ratings other_pin = {.absolute_min = LEAST_VOLTS, .absolute_max = 10};
static const ew_ratings reset_gate = {.absolute_min = LEAST_VOLTS, .absolute_max = 18, .high = 9};
static const ew_ratings pixel_gate = {.absolute_min = -18, .absolute_max = 18, .high = 9};
static const ew_ratings clock_gate = {.absolute_min = -18, .absolute_max = 18, .high = 12};

enum { SLOW = EW_PIN_VOLTS, FAST = EW_PIN_VOLTS | EW_PIN_PIXEL_RATE };

static const ew_pin pins[] = {
    [SUB] = {1, "SUB", EW_IN, "Substrate", SLOW, .ratings = &other_pin},
    [OFD] = {2, "OFD", EW_IN, "Overflow drain", SLOW, .ratings = &drain},
    [PHI1] = {3, "PHI1", EW_IN, "Image clock, with a middle level", SLOW, .ratings = &clock_gate},
    [PHI3] = {4, "PHI3", EW_IN, "Image clock, with a middle level", SLOW, .ratings = &clock_gate},
    [PHIR] = {5, "PHIR", EW_IN, "Reset gate", FAST, .ratings = &reset_gate},
    [VDD] = {6, "VDD", EW_IN, "Supply of the output amplifier", SLOW, .ratings = &supply},
    [OUT] = {7, "OUT", EW_OUT, "Output: falls from the reset level with light", FAST,
             .ratings = &other_pin},
    [VGG] = {8, "VGG", EW_IN, "Load gate", SLOW, .ratings = &load_gate},
    [VSS] = {9, "VSS", EW_IN, "Output transistor's source, with 2 kΩ to ground", SLOW,
             .ratings = &source},
    [OG] = {10, "OG", EW_IN, "Output gate", SLOW, .ratings = &output_gate},
    [PHIH1] = {11, "PHIH1", EW_IN, "Horizontal clock; its rise puts out a pixel", FAST,
               .ratings = &pixel_gate},
    [PHIH2] = {12, "PHIH2", EW_IN, "Horizontal clock", FAST, .ratings = &pixel_gate},
    [IG] = {13, "IG", EW_IN, "Test pin, joined to VGG", SLOW, .ratings = &test_gate, .net = "VGG"},
    [ID] = {14, "ID", EW_IN, "Test pin", SLOW, .ratings = &test_drain},
    [PHIS3] = {15, "PHIS3", EW_IN, "Storage clock", SLOW, .ratings = &clock_gate},
    [PHIS2] = {16, "PHIS2", EW_IN, "Storage clock", SLOW, .ratings = &clock_gate},
    [PHIS1] = {17, "PHIS1", EW_IN, "Storage clock", SLOW, .ratings = &clock_gate},
    [PHIS4] = {18, "PHIS4", EW_IN, "Storage clock", SLOW, .ratings = &clock_gate},
    [PHI4] = {19, "PHI4", EW_IN, "Image clock", SLOW, .ratings = &clock_gate},
    [PHI2] = {20, "PHI2", EW_IN, "Image clock", SLOW, .ratings = &clock_gate},
};

static const ew_figure figures[] = {
    [SENSITIVITY] = {"sensitivity", "V", EW_BOTH(0.055), EW_ASSUMED,
                     "in one field at test-light; the datasheet's least is 50 mV"},
    [TEST_LIGHT] = {"test-light", "lx", EW_BOTH(8.568), EW_DERIVED,
                    "1320 nt through a lossless lens at F11", 1e-3, 1e6},
    [SATURATION] = {"saturation", "V", EW_BOTH(0.32), EW_ASSUMED,
                    "at best-middle, with OFD at 15 V; the datasheet's least is 300 mV", 1e-3, 5},
    [DARK] = {"dark", "V", EW_BOTH(0.005), EW_DATASHEET,
              "in one field at 25 °C; from a shifted cell of the table"},
    [DOUBLING] = {"dark-doubling", "K", EW_BOTH(8), EW_ASSUMED, "doubles the dark signal", 2, 100},
    [NOISE] = {"noise", "V", EW_BOTH(0.0003), EW_ASSUMED, "r.m.s., at the output", 0, 1},
    [GAIN_SPREAD] = {"gain-spread", "%", EW_BOTH(0.7), EW_ASSUMED, "r.m.s., among pixels", 0, 100},
    [DARK_SPREAD] = {"dark-spread", "%", EW_BOTH(5), EW_ASSUMED, "r.m.s., among pixels", 0, 100},
    [SHADING] = {"shading", "%", EW_BOTH(8), EW_ASSUMED, "less sensitivity in the corners", 0, 100},
    [SATURATION_SHADING] = {"saturation-shading", "%", EW_BOTH(4), EW_ASSUMED,
                            "less saturation at the sides", 0, 100},
    [RESET_LEVEL] = {"reset-level", "V", EW_BOTH(9), EW_ASSUMED, "of OUT"},
    [BEST_MIDDLE] = {"best-middle", "V", EW_BOTH(8), EW_ASSUMED,
                     "a well's depth is in proportion to its gate's level over this", 1, 18},
    [DRAIN_EFFECT] = {"drain-effect", "%", EW_BOTH(10), EW_ASSUMED,
                      "deeper wells for each volt less on OFD", 0, 100},
    [WELL_CAPACITY] = {"well-capacity", "%", EW_BOTH(120), EW_ASSUMED,
                       "of saturation; a deeper well spills along its column", 100, 1000},
    [REGISTER_CAPACITY] = {"register-capacity", "%", EW_BOTH(200), EW_ASSUMED,
                           "of saturation, in the horizontal register", 100, 1000},
    [GATE_THRESHOLD] = {"gate-threshold", "V", EW_BOTH(3), EW_ASSUMED, "a gate is on above this",
                        0.6, 18},
    [FRAME_WIDTH] = {"frame-shift-width", "s", EW_BOTH(140e-9), EW_DERIVED,
                     "the typical 110 ns and half of each 30 ns edge", 1e-12, 1},
    [LINE_WIDTH] = {"line-shift-width", "s", EW_BOTH(32.53e-6), EW_DERIVED,
                    "the typical 32.5 µs and half of each 30 ns edge", 1e-12, 1},
    [PIXEL_WIDTH] = {"pixel-width", "s", EW_BOTH(70e-9), EW_DERIVED,
                     "the typical 55 ns and half of each 15 ns edge", 1e-12, 1},
    [WIDTH_TOLERANCE] = {"width-tolerance", "%", EW_BOTH(10), EW_ASSUMED, "of the three widths", 0,
                         99},
    [PIXEL_PAUSE] = {"pixel-pause", "s", EW_BOTH(1e-6), EW_ASSUMED,
                     "a horizontal clock that rests this long has stopped for blanking", 0, 1},
    [OVERLAP] = {"overlap", "s", EW_BOTH(30e-9), EW_ASSUMED,
                 "of neighbouring vertical phases: one edge's length", 0, 1},
};

#define DATASHEET "LC9931B datasheet"
#define TOLERANCE "LC9931B datasheet, with an assumed tolerance"

static const ew_rule_info rules[] = {
    [PHASE_ORDER] = {"lc9931b.phase-order", "Image and storage phases step in the order 1, 2, 3, 4",
                     EW_ERROR, EW_DERIVED, DATASHEET},
    [PHASE_OVERLAP] = {"lc9931b.phase-overlap",
                       "A vertical phase falls only after the next has risen", EW_WARNING,
                       EW_ASSUMED, NULL},
    [HORIZONTAL_PHASES] = {"lc9931b.horizontal-phases", "PHIH1 and PHIH2 take turns to be high",
                           EW_WARNING, EW_ASSUMED, NULL},
    [RESET_TIMING] = {"lc9931b.reset-timing",
                      "PHIR pulses between pixels, and is low as each comes", EW_WARNING,
                      EW_ASSUMED, NULL},
    [PULSE_WIDTH] = {"lc9931b.pulse-width", "Clock pulses have their typical widths", EW_WARNING,
                     EW_ASSUMED, TOLERANCE},
    [FRAME_SHIFT_COUNT] = {"lc9931b.frame-shift-count",
                           "A frame shift moves both areas by 252 rows", EW_ERROR, EW_DERIVED,
                           DATASHEET},
    [LINE_SHIFT_COUNT] = {"lc9931b.line-shift-count",
                          "All 252 rows are read between one frame shift and the next", EW_ERROR,
                          EW_DERIVED, DATASHEET},
    [PIXEL_COUNT] = {"lc9931b.pixel-count", "All 404 pixels are read before the next row comes",
                     EW_ERROR, EW_DERIVED, DATASHEET},
    [CLOCK_LEVEL] = {"lc9931b.clock-level", "Each clock's levels are within their ranges", EW_ERROR,
                     EW_DATASHEET, DATASHEET},
    [SUBSTRATE] = {"lc9931b.substrate", "The substrate is at 0 V", EW_WARNING, EW_ASSUMED,
                   TOLERANCE},
};

const ew_chip_type *ew_lc9931b(void)
{
    static const ew_chip_type type = {
        .name = "lc9931b",
        .description = "Sanyo LC9931B, a 1/3-inch frame-transfer CCD of 378 x 486 pixels",
        .pins = pins,
        .pin_count = EW_COUNT(pins),
        .figures = figures,
        .figure_count = EW_COUNT(figures),
        .rules = rules,
        .rule_count = EW_COUNT(rules),
        .model = ew__lc9931b_model,
        .monitor = ew__lc9931b_monitor,
        .coldest = -10,
        .hottest = 55,
    };

    return &type;
}
