/* The LZ93N61's pins, from its datasheet's pin table and DC characteristics. */
#include "models/lz93n61/lz93n61.h"

static const ew_ratings cmos = {
    .low = 1.5, .high = 3.5, .absolute_min = -0.3, .absolute_max = 0.3, .above_supply = true};

/* The outer limits of the two thresholds: a signal that passes them switches every chip. */
static const ew_ratings schmitt = {.low = 1.0,
                                   .high = 3.8,
                                   .schmitt = true,
                                   .absolute_min = -0.3,
                                   .absolute_max = 0.3,
                                   .above_supply = true};

/* The DC table leaves out CKI, an oscillator's input, which is taken to switch at mid-supply. */
static const ew_ratings oscillator = {.low = 2.4,
                                      .high = 2.6,
                                      .schmitt = true,
                                      .absolute_min = -0.3,
                                      .absolute_max = 0.3,
                                      .above_supply = true};

static const ew_ratings supply = {
    .min = 4.5, .typical = 5, .max = 5.5, .absolute_min = -0.3, .absolute_max = 7};

/* The datasheet's kinds of pin. */
#define IC(text, flags, net) EW_IN, text, flags, EW_NO_PULL, &cmos, net
#define ICS(text, flags, net) EW_IN, text, flags, EW_NO_PULL, &schmitt, net
#define ICK(text, flags) EW_IN, text, flags, EW_NO_PULL, &oscillator, NULL
#define ICD(text, flags) EW_IN, text, flags, EW_PULL_DOWN, &cmos, NULL
#define ICU(text) EW_IN, text, 0, EW_PULL_UP, &cmos, NULL
#define O(text, flags) EW_OUT, text, flags, EW_NO_PULL, NULL, NULL
#define POWER(text, flags, ratings) EW_IN, text, flags, EW_NO_PULL, ratings, NULL

enum { ASSUMED = EW_PIN_ASSUMED, FAST = EW_PIN_PIXEL_RATE };

static const ew_pin pins[PIN_COUNT] = {
    [HDI] = {1, "HDI", IC("Horizontal drive: a rise begins a line", 0, "HD")},
    [VDI] = {2, "VDI", ICS("Vertical drive: rises with HDI for field 1, mid-line for 2", 0, "VD")},
    [DOUT] = {3, "DOUT", O("Half of CKI, the sync generator's clock", FAST)},
    [PSMD] = {4, "PSMD", ICU("Shutter setting: high for parallel, low for serial")},
    [FRS] = {5, "FRS", ICU("FR's polarity: high for negative, low for positive")},
    [FLMD] = {6, "FLMD", ICU("Flickerless: low gives 1/100 s (NTSC) or 1/120 s (PAL)")},
    [GND_7] = {7, "GND", POWER("Ground", EW_PIN_NO_SIGNAL, NULL)},
    [D0] = {8, "D0", ICU("Shutter code, bit 0; in serial mode its fall commits the word")},
    [D1] = {9, "D1", ICU("Shutter code, bit 1; in serial mode its rise takes a bit")},
    [D2] = {10, "D2", ICU("Shutter code, bit 2; in serial mode the data, bit 0 first")},
    [EXST] = {11, "EXST", ICU("Shutter trigger: after a fall, the next line has the last pulse")},
    [EXMD] = {12, "EXMD", ICD("External shutter: high overrides the other modes", 0)},
    [SP1] = {13, "SP1", O("Colour sampling pulse while SE is high", FAST | ASSUMED)},
    [SP2] = {14, "SP2", O("Colour sampling pulse while SE is low", FAST | ASSUMED)},
    [SPI1] = {15, "SPI1", IC("A rise ends SP1 and SP2", FAST, NULL)},
    [SPI2] = {16, "SPI2", IC("A rise begins SP1 and SP2", FAST, NULL)},
    [FS] = {17, "FS", O("Samples the sensor's signal level, active high", FAST | ASSUMED)},
    [SI1] = {18, "SI1", IC("FS's phase: a rise begins it", FAST, NULL)},
    [SI2] = {19, "SI2", IC("FS's width: a rise ends it", FAST, NULL)},
    [FCDS] = {20, "FCDS", O("Clamps the sensor's reset level, active high", FAST | ASSUMED)},
    [CI1] = {21, "CI1", IC("FCDS's phase: a rise begins it", FAST, NULL)},
    [CI2] = {22, "CI2", IC("FCDS's width: a rise ends it", FAST, NULL)},
    [RI1] = {23, "RI1", IC("FR's phase: a rise begins it", FAST, NULL)},
    [RI2] = {24, "RI2", IC("FR's width: a rise ends it", FAST, NULL)},
    [MCK1] = {25, "MCK1", O("Half of CKI, in phase with FH1", FAST)},
    [MCK2] = {26, "MCK2", O("MCK1, 90° later", FAST)},
    [MCK3] = {27, "MCK3", O("Half of CKI, in phase with FH2", FAST)},
    [MCK4] = {28, "MCK4", O("MCK3, 90° later", FAST)},
    [SE] = {29, "SE", O("Colour demodulation carrier, a quarter of CKI", FAST | ASSUMED)},
    [VCC] = {30, "VCC", POWER("Supply, +5 V", EW_PIN_VOLTS, &supply)},
    [GND_31] = {31, "GND", POWER("Ground", EW_PIN_NO_SIGNAL, NULL)},
    [SESL] = {32, "SESL", ICU("SE changes as FH1 rises if low, as FH2 rises if high")},
    [TVMD] = {33, "TVMD", ICD("TV mode: low for NTSC, high for PAL", 0)},
    [SINV] = {34, "SINV", ICU("Colour line: low inverts SE")},
    [VH3X] = {35, "VH3X", O("Read-out: low once a field", ASSUMED)},
    [VH1X] = {36, "VH1X", O("Read-out: low once a field", ASSUMED)},
    [V1X] = {37, "V1X", O("Vertical transfer, phase 1, active low", ASSUMED)},
    [V2X] = {38, "V2X", O("Vertical transfer, phase 2, active low", ASSUMED)},
    [V3X] = {39, "V3X", O("Vertical transfer, phase 3, active low", ASSUMED)},
    [V4X] = {40, "V4X", O("Vertical transfer, phase 4, active low", ASSUMED)},
    [OFDX] = {41, "OFDX", O("Shutter: each low pulse empties the photodiodes", ASSUMED)},
    [FR] = {42, "FR", O("Resets the sensor's output", FAST | ASSUMED)},
    [GND_43] = {43, "GND", POWER("Ground", EW_PIN_NO_SIGNAL, NULL)},
    [FH2] = {44, "FH2", O("Horizontal transfer, phase 2; rests low", FAST | ASSUMED)},
    [FH1] = {45, "FH1", O("Horizontal transfer, phase 1; rests high", FAST | ASSUMED)},
    [CKI] = {46, "CKI", ICK("Clock: 1212 (NTSC) or 1236 (PAL) cycles a line", FAST)},
    [CKO] = {47, "CKO", O("CKI, inverted", FAST)},
    [TST1] = {48, "TST1", ICD("Test: low or open", EW_PIN_TEST_LOW)},
};

static const ew_measurement_info measurements[MEASUREMENT_COUNT] = {
    [STORAGE_TIME] = {.id = "lz93n61.storage-time",
                      .summary = "From the last OFDX pulse's end, or the last read-out, to VH1X",
                      .unit = "s",
                      .curve = true},
};

static const ew_chip_type lz93n61 = {
    .name = "lz93n61",
    .description = "Sharp LZ93N61, a CCD timing generator with an electronic shutter",
    .pins = pins,
    .pin_count = PIN_COUNT,
    .figures = ew__lz93n61_figures,
    .figure_count = FIGURE_COUNT,
    .rules = ew__lz93n61_rules,
    .rule_count = RULE_COUNT,
    .measurements = measurements,
    .measurement_count = MEASUREMENT_COUNT,
    .model = ew__lz93n61_model,
    .monitor = ew__lz93n61_monitor,
    .coldest = -20,
    .hottest = 70,
};

const ew_chip_type *ew_lz93n61(void)
{
    return &lz93n61;
}
