/* The LZ92E60's pins, from its datasheet's pin table and DC characteristics. */
#include "models/lz92e60/lz92e60.h"

static const ew_ratings cmos = {
    .low = 1.5, .high = 3.5, .absolute_min = -0.3, .absolute_max = 0.3, .above_supply = true};

/* The outer limits of the two thresholds: a signal that passes them switches every chip. */
static const ew_ratings schmitt = {.low = 1.0,
                                   .high = 3.7,
                                   .schmitt = true,
                                   .absolute_min = -0.3,
                                   .absolute_max = 0.3,
                                   .above_supply = true};

static const ew_ratings supply = {
    .min = 4.5, .typical = 5, .max = 5.5, .absolute_min = -0.3, .absolute_max = 7};

/* The datasheet's kinds of pin. */
#define IC(text, flags) EW_IN, text, flags, EW_NO_PULL, &cmos, NULL
#define ICD(text, flags) EW_IN, text, flags, EW_PULL_DOWN, &cmos, NULL
#define ICU(text, flags) EW_IN, text, flags, EW_PULL_UP, &cmos, NULL
#define ICSU(text, flags) EW_IN, text, flags, EW_PULL_UP, &schmitt, NULL
#define O(text, flags) EW_OUT, text, flags, EW_NO_PULL, NULL, NULL
#define POWER(text, flags, ratings) EW_IN, text, flags, EW_NO_PULL, ratings, NULL

enum { ASSUMED = EW_PIN_ASSUMED, FAST = EW_PIN_PIXEL_RATE, TEST = EW_PIN_TEST_LOW };

static const ew_pin pins[PIN_COUNT] = {
    [CFMO] = {1, "CFMO", O("Colour frame: high once in 4 (NTSC) or 8 (PAL) fields", ASSUMED)},
    [CFMI] = {2, "CFMI", IC("Colour frame input: a rise resets SC1 and SC2", 0)},
    [TST3] = {3, "TST3", ICD("Test: low or open", TEST)},
    [SC1] = {4, "SC1", O("Subcarrier, a quarter of 4FSC", FAST)},
    [SC2] = {5, "SC2", O("Subcarrier 90° behind SC1, or ahead in PAL while LSW is high", FAST)},
    [GND_6] = {6, "GND", POWER("Ground", EW_PIN_NO_SIGNAL, NULL)},
    [WHD] = {7, "WHD", O("Wide horizontal drive: high for as long as PBLK is low", ASSUMED)},
    [VRI] = {8, "VRI", ICSU("Vertical reset: the line after a fall is line 1", 0)},
    [BF] = {9, "BF", O("Burst flag: high during the colour burst", ASSUMED)},
    [BFBL] = {10, "BFBL", O("Burst flag blanking: low in PAL's lines without a burst", ASSUMED)},
    [TVM2] = {11, "TVM2", IC("TV mode 2: taken to belong low", 0)},
    [TVM1] = {12, "TVM1", IC("TV mode 1: low for NTSC, high for PAL", 0)},
    [LRST] = {13, "LRST", ICU("Line switch reset: low holds LSW low", 0)},
    [LSW] = {14, "LSW", O("Line switch: changes each line, low in line 1 of field 1", 0)},
    [ENCP] = {15, "ENCP", O("Encoder DC clamp: high once a line", ASSUMED)},
    [CBLK] = {16, "CBLK", O("Composite blanking, active low", 0)},
    [CSYNC] = {17, "CSYNC", O("Composite sync, active low", 0)},
    [TST5] = {18, "TST5", IC("Test: low or open", TEST | EW_PIN_MAY_FLOAT)},
    [FRP2] = {19, "FRP2", O("Frame read pulse: high at the start of field 2", ASSUMED)},
    [FRP1] = {20, "FRP1", O("Frame read pulse: high at the start of field 1", ASSUMED)},
    [CKM2] = {21, "CKM2", IC("Clock mode 2: must be low", 0)},
    [CKM1] = {22, "CKM1", IC("Clock mode 1: low divides CLKI by 3, high by 4", 0)},
    [TST4] = {23, "TST4", ICD("Test: low or open", TEST)},
    [HBLK] = {24, "HBLK", O("Horizontal blanking: high while horizontal transfer stops", ASSUMED)},
    [CPMD] = {25, "CPMD", IC("Clamp mode: high stops BCP1 and BCP2 in lines with no pixels", 0)},
    [GND_26] = {26, "GND", POWER("Ground", EW_PIN_NO_SIGNAL, NULL)},
    [CLKI] = {27, "CLKI", EW_IN, "Clock: 606 or 808 (NTSC), 618 or 824 (PAL) cycles a line", FAST,
              EW_NO_PULL, &cmos, "DOUT"},
    [VCC] = {28, "VCC", POWER("Supply, +5 V", EW_PIN_VOLTS, &supply)},
    [EOO] = {29, "EOO", O("Phase comparator: low while CPI leads, high while it lags, else Z", 0)},
    [CPI] = {30, "CPI", IC("Comparator input, for SCHD; low if not used", 0)},
    [HD] = {31, "HD", O("Horizontal drive: rises at the start of each line", ASSUMED)},
    [RPI] = {32, "RPI", IC("Comparator reference, for HD; low if not used", 0)},
    [SCHD] = {33, "SCHD", O("Line pulse divided from 4FSC", ASSUMED)},
    [VD] = {34, "VD", O("Vertical drive: rises at the start of each field", ASSUMED)},
    [FI] = {35, "FI", O("Field index: low in field 1, high in field 2", 0)},
    [CPBL] = {36, "CPBL", IC("Clamp blanking: high holds BCP1 and BCP2 low", 0)},
    [BCP1] = {37, "BCP1", O("Optical black clamp: high once a line", ASSUMED)},
    [BCP2] = {38, "BCP2", O("Optical black clamp: BCP1, delayed", ASSUMED)},
    [PBLK] = {39, "PBLK", O("Pre-blanking: CBLK with an earlier trailing edge", ASSUMED)},
    [HG1] = {40, "HG1", O("Line index: changes each line, reset in field 1", ASSUMED)},
    [HG2] = {41, "HG2", O("Line index: changes each line, reset in field 2", ASSUMED)},
    [WBLK] = {42, "WBLK", O("Wide blanking: CBLK with a later trailing edge", ASSUMED)},
    [FSC4] = {43, "4FSC", IC("Four times the subcarrier; low if not used", FAST)},
    [TST1] = {44, "TST1", ICD("Test: low or open", TEST)},
};

static const ew_chip_type lz92e60 = {
    .name = "lz92e60",
    .description = "Sharp LZ92E60, a sync generator for NTSC and PAL cameras",
    .pins = pins,
    .pin_count = PIN_COUNT,
    .figures = ew__lz92e60_figures,
    .figure_count = FIGURE_COUNT,
    .rules = ew__lz92e60_rules,
    .rule_count = RULE_COUNT,
    .model = ew__lz92e60_model,
    .monitor = ew__lz92e60_monitor,
    .coldest = -10,
    .hottest = 70,
};

const ew_chip_type *ew_lz92e60(void)
{
    return &lz92e60;
}
