/* The LZ92B31 as its datasheet lists it. The timing diagram is lost, so every edge is assumed. */
#include "models/lz92b31/lz92b31.h"

static const ew_ratings input = {
    .low = 1.5, .high = 3.5, .absolute_min = -0.3, .absolute_max = 0.3, .above_supply = true};
static const ew_ratings amplifier = {
    .absolute_min = -0.3, .absolute_max = 0.3, .above_supply = true};
static const ew_ratings supply = {.min = 4.5, .typical = 5, .max = 5.5, .absolute_max = 7};

/* clang-format off */
static const ew_pin pins[PIN_COUNT] = {
    [DX]   = { 1, "DX",   EW_OUT, "A defect's column, from the ROM", EW_PIN_ASSUMED},
    [STO]  = { 2, "STO",  EW_OUT, "Strobes DX, a line before the defect", EW_PIN_ASSUMED},
    [GX]   = { 3, "GX",   EW_OUT, "Test output; stays low", EW_PIN_ASSUMED},
    [CL]   = { 4, "CL",   EW_IN,  "Clocks the vertical counter", 0, EW_NO_PULL, &input},
    [BLK]  = { 5, "BLK",  EW_IN,  "Pre-blanking; its rise ends HP", 0, EW_PULL_UP, &input},
    [GP2]  = { 6, "GP2",  EW_IN,  "Black clamp pulse; its fall ends HP", 0, EW_PULL_UP, &input},
    [CKI]  = { 7, "CKI",  EW_IN,  "Clock: 19.164333 MHz (NTSC) or 19.03125 MHz (PAL)",
                                  EW_PIN_PIXEL_RATE, EW_NO_PULL, &input},
    [CKO]  = { 8, "CKO",  EW_OUT, "CKI, inverted", EW_PIN_PIXEL_RATE},
    [DA]   = { 9, "DA",   EW_IN,  "Data from the ROM", 0, EW_PULL_UP, &input},
    [RST]  = {10, "RST",  EW_OUT, "Sends the ROM back to address 0", EW_PIN_ASSUMED},
    [CLK]  = {11, "CLK",  EW_OUT, "Steps the ROM", EW_PIN_ASSUMED},
    [VCC]  = {12, "VCC",  EW_IN,  "Supply, +5 V", EW_PIN_VOLTS, EW_NO_PULL, &supply},
    [VDIN] = {13, "VDIN", EW_IN,  "Field reference from the sync generator", 0, EW_NO_PULL, &input},
    [HREF] = {14, "HREF", EW_IN,  "Line reference from the sync generator", 0, EW_NO_PULL, &input},
    [HC]   = {15, "HC",   EW_OUT, "High while HCH leads HREF, low while it lags, else floating"},
    [HCH]  = {16, "HCH",  EW_IN,  "Comparator input, for HP", 0, EW_NO_PULL, &input},
    [HP]   = {17, "HP",   EW_OUT, "CKI divided by 1218", EW_PIN_ASSUMED},
    [AL1]  = {18, "AL1",  EW_IN,  "Loop amplifier's input", EW_PIN_VOLTS, EW_NO_PULL, &amplifier},
    [AL2]  = {19, "AL2",  EW_OUT, "Loop amplifier's output: 20 dB, inverting", EW_PIN_VOLTS,
                                  EW_NO_PULL, &amplifier},
    [TEST] = {20, "TEST", EW_IN,  "Test input; open or high", EW_PIN_TEST_HIGH, EW_PULL_UP, &input},
    [TE]   = {21, "TE",   EW_IN,  "Test input; open or high", EW_PIN_TEST_HIGH, EW_PULL_UP, &input},
    [FIE]  = {22, "FIE",  EW_IN,  "High: field integration; low: frame", 0, EW_PULL_UP, &input},
    [NTSC] = {23, "NTSC", EW_IN,  "High: NTSC; low: PAL", 0, EW_PULL_UP, &input},
    [GND]  = {24, "GND",  EW_IN,  "Ground", EW_PIN_NO_SIGNAL},
};

static const ew_figure figures[FIGURE_COUNT] = {
    [DIVISOR] = {"divisor", "clocks", EW_BOTH(1218), EW_DATASHEET,
        "cycles of CKI in one of HP", 1000, 4000},
    [GAIN] = {"gain", "dB", EW_BOTH(20), EW_DATASHEET,
        "from AL1 to AL2, typical; that it inverts is derived, and its bias of VCC / 2 assumed",
        0, 60},
    [HP_WIDTH] = {"hp-width", "clocks", EW_BOTH(609), EW_ASSUMED,
        "of HP, unless BLK or GP2 ends it sooner", 1, 999},
    [BIT_TIME] = {"bit-time", "clocks", EW_BOTH(4), EW_ASSUMED,
        "of RST, and of each bit from the ROM and to DX", 2, 1000},
    [DA_SETUP] = {"da-setup", "s", EW_BOTH(40e-9), EW_ASSUMED,
        "DA is steady for this long before CLK rises", 0, 1e-3},
    [LONGEST_EDGE] = {"longest-edge", "s", EW_BOTH(2e-6), EW_ASSUMED,
        "for an input to cross its thresholds", 0, 1},
    [HC_LAG] = {"hc-lag", "s", EW_BOTH(100e-9), EW_ASSUMED,
        "the longest that HC may take to answer HCH or HREF", 0, 1e-5},
};

static const ew_rule_info rules[RULE_COUNT] = {
    [CKI_RATIO] = {"lz92b31.cki-ratio", "HP rises once in 1218 cycles of CKI",
        EW_ERROR, EW_DATASHEET, "LZ92B31 datasheet"},
    [CL_COUNT] = {"lz92b31.cl-count", "CL rises once in each cycle of HP",
        EW_ERROR, EW_DERIVED, "LZ92B31 datasheet"},
    [STANDARD] = {"lz92b31.standard", "VDIN and HREF are of the standard that the pin NTSC selects",
        EW_ERROR, EW_DERIVED, "LZ92B31 datasheet"},
    [ROM_SETUP] = {"lz92b31.rom-setup", "DA is steady before CLK rises",
        EW_WARNING, EW_ASSUMED, "the figure lz92b31.da-setup"},
    [ROM_CONTENTS] = {"lz92b31.rom-contents",
        "The ROM's lines are in order, in time, and numbered as FIE selects",
        EW_WARNING, EW_ASSUMED, "Edgewise's layout of the ROM"},
    [DEFECT_ADDRESS] = {"lz92b31.defect-address",
        "DX and STO send each column from the ROM, in the line before its defect",
        EW_WARNING, EW_ASSUMED, "Edgewise's layout of the ROM"},
};
/* clang-format on */

static const ew_measurement_info measurements[MEASUREMENT_COUNT] = {
    [DEFECTS_SENT] = {"lz92b31.defects", "Columns sent in each pass through the ROM", "defects"},
};

const ew_chip_type *ew_lz92b31(void)
{
    static const ew_chip_type type = {
        .name = "lz92b31",
        .description = "Sharp LZ92B31, a defect compensator for 2/3-inch CCDs",
        .pins = pins,
        .pin_count = PIN_COUNT,
        .figures = figures,
        .figure_count = FIGURE_COUNT,
        .rules = rules,
        .rule_count = RULE_COUNT,
        .measurements = measurements,
        .measurement_count = MEASUREMENT_COUNT,
        .model = ew__lz92b31_model,
        .monitor = ew__lz92b31_monitor,
        .coldest = -10,
        .hottest = 70,
    };

    return &type;
}
