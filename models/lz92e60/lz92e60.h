/* The LZ92E60 sync generator: the rows of its tables, and what its files share. */
#ifndef EDGEWISE_LZ92E60_H
#define EDGEWISE_LZ92E60_H

#include "models/parts/clocking/train.h"

#include <edgewise/sim.h>
#include <edgewise/sync.h>
#include <edgewise/tv.h>

/* In the order of the package's pins. */
/* clang-format off */
typedef enum lz92e60_pin {
    CFMO, CFMI, TST3, SC1, SC2, GND_6, WHD, VRI, BF, BFBL, TVM2,
    TVM1, LRST, LSW, ENCP, CBLK, CSYNC, TST5, FRP2, FRP1, CKM2, CKM1,
    TST4, HBLK, CPMD, GND_26, CLKI, VCC, EOO, CPI, HD, RPI, SCHD,
    VD, FI, CPBL, BCP1, BCP2, PBLK, HG1, HG2, WBLK, FSC4, TST1,
    PIN_COUNT
} lz92e60_pin;
/* clang-format on */

/* A figure that depends on CKM1 has a second row, for CKM1 high, right after it. */
typedef enum lz92e60_figure {
    LINE_TICKS,
    TICK_CLOCKS,
    TICK_CLOCKS_CKM1,
    PIXELS,
    PIXELS_CKM1,
    HD_WIDTH,
    VD_WIDTH,
    FRONT_PORCH,
    SYNC_WIDTH,
    EQUALISING_WIDTH,
    EQUALISING_WIDTH_CKM1,
    CBLK_WIDTH,
    CBLK_LINES,
    PBLK_WIDTH,
    WBLK_WIDTH,
    WBLK_LINES,
    HBLK_START,
    HBLK_START_CKM1,
    BF_START,
    BF_WIDTH,
    ENCP_START,
    ENCP_WIDTH,
    BCP_START,
    BCP_WIDTH,
    BCP2_DELAY,
    BCP_PAUSE,
    FRP_WIDTH,
    CFMO_WIDTH,
    HG1_RESET,
    HG2_RESET,
    SCHD_PERIOD,
    SCHD_EXTRA,
    SCHD_LONG_LINE,
    SCHD_WIDTH,
    CLOCK_TOLERANCE,
    LONGEST_EDGE,
    EDGE_TOLERANCE,
    FIGURE_COUNT
} lz92e60_figure;

typedef enum lz92e60_rule {
    CLKI_RATIO,
    CLKI_FREQUENCY,
    FSC4_FREQUENCY,
    CFMI_WITHOUT_FSC4,
    COMPARATOR_INPUT,
    CKM2_LEVEL,
    TVM2_LEVEL,
    RULE_COUNT
} lz92e60_rule;

extern const ew_figure ew__lz92e60_figures[FIGURE_COUNT];
extern const ew_rule_info ew__lz92e60_rules[RULE_COUNT];

/* The figures for one setting of TVM1 and CKM1. */
typedef struct lz92e60_mode {
    const ew_tv *tv;
    ew_standard standard;
    bool ckm1;
    uint32_t line, half_line; /* in clocks */

    /* Ticks have become clocks and lines have become half lines; the rest are as listed. */
    uint32_t figure[FIGURE_COUNT];
} lz92e60_mode;

void ew__lz92e60_get_mode(const ew_chip *chip, ew_standard standard, bool ckm1, lz92e60_mode *mode);

/* A half line, and the inputs that shape the outputs in it. */
typedef struct lz92e60_place {
    uint32_t half;     /* from the start of the colour frame */
    uint32_t lsw_skew; /* 1 if LRST has put LSW a line out of step with the colour frame */
    bool lsw_held;     /* LRST is low */
    bool clamp_pauses; /* CPMD is high */
    bool clamp_off;    /* CPBL is high */
} lz92e60_place;

/* What each output that is counted from CLKI does in a half line; other rows are left alone.
 * Positions are clocks from the start of the colour frame. */
void ew__lz92e60_get_patterns(const lz92e60_mode *mode, const lz92e60_place *place,
                              ew__pattern patterns[PIN_COUNT]);

/* How many half lines on from `half` a pattern may next change by itself. */
uint32_t ew__lz92e60_next_change(const lz92e60_mode *mode, uint32_t half);

/* Starts the outputs that are counted from 4FSC. `long_line` asks for one longer SCHD line. */
void ew__lz92e60_start_subcarrier(ew_chip *chip, ew_signal *const *pins, ew_event *long_line);

ew_chip_entry ew__lz92e60_model;
ew_chip_entry ew__lz92e60_monitor;

#endif
