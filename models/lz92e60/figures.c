/* The LZ92E60's figures and their origins. The datasheet's timing diagrams are lost.
 *
 * A line begins where HD rises. Clocks are cycles of CLKI, and a tick is 3 or 4 of them. */
#include "models/lz92e60/lz92e60.h"

#include <math.h>
#include <string.h>

/* What a setting may give. Pulses stay within their half line and the vertical interval. */
#define TICKS 1, 50
#define CLOCKS 1, 150
#define LINES 0.5, 30

/* clang-format off */
const ew_figure ew__lz92e60_figures[FIGURE_COUNT] = {
    [LINE_TICKS] = {"line", "ticks", {202, 206}, EW_DERIVED,
        "the stated CLKI frequencies over the line rate", 200, 400},
    [TICK_CLOCKS] = {"tick", "clocks", EW_BOTH(3), EW_DATASHEET,
        "the division with CKM1 low", 2, 8},
    [TICK_CLOCKS_CKM1] = {"tick-ckm1", "clocks", EW_BOTH(4), EW_DATASHEET,
        "the division with CKM1 high", 2, 8},
    [PIXELS] = {"pixels", "clocks", EW_BOTH(542), EW_ASSUMED,
        "HBLK is high for the rest; the datasheet says 542, but its PAL timing note says 512", 1, 1600},
    [PIXELS_CKM1] = {"pixels-ckm1", "clocks", EW_BOTH(726), EW_ASSUMED,
        "with CKM1 high; the datasheet says 726, but its PAL timing note says 680", 1, 1600},

    [HD_WIDTH] = {"hd-width", "ticks", EW_BOTH(20), EW_ASSUMED,
        "from the start of blanking", TICKS},
    [VD_WIDTH] = {"vd-width", "lines", {9, 7.5}, EW_ASSUMED,
        "from the start of each field", LINES},

    [FRONT_PORCH] = {"front-porch", "ticks", EW_BOTH(5), EW_ASSUMED,
        "from the start of blanking to 0H; nearest to the standard", TICKS},
    [SYNC_WIDTH] = {"sync-width", "ticks", EW_BOTH(15), EW_DERIVED,
        "line sync and serrations; the only count within the standard", TICKS},
    [EQUALISING_WIDTH] = {"equalising-width", "clocks", EW_BOTH(22), EW_ASSUMED,
        "taken to be the datasheet's x, 2.31 or 2.28 µs", CLOCKS},
    [EQUALISING_WIDTH_CKM1] = {"equalising-width-ckm1", "clocks", EW_BOTH(30), EW_ASSUMED,
        "x with CKM1 high, 2.36 or 2.33 µs", CLOCKS},

    [CBLK_WIDTH] = {"cblk-width", "ticks", {35, 39}, EW_DERIVED,
        "gives the stated 11.01 and 12.12 µs", TICKS},
    [CBLK_LINES] = {"cblk-lines", "lines", {20, 25}, EW_DATASHEET,
        "field blanking of CBLK and PBLK, which one line blanking follows", LINES},
    [PBLK_WIDTH] = {"pblk-width", "ticks", {31, 35}, EW_ASSUMED,
        "of PBLK and WHD, which are shorter than CBLK", TICKS},
    [WBLK_WIDTH] = {"wblk-width", "ticks", {39, 43}, EW_ASSUMED,
        "wider than CBLK", TICKS},
    [WBLK_LINES] = {"wblk-lines", "lines", {21, 26}, EW_ASSUMED,
        "field blanking of WBLK", LINES},
    [HBLK_START] = {"hblk-start", "clocks", EW_BOTH(28), EW_ASSUMED,
        "taken to be the datasheet's y, 2.94 or 2.90 µs", CLOCKS},
    [HBLK_START_CKM1] = {"hblk-start-ckm1", "clocks", EW_BOTH(37), EW_ASSUMED,
        "y with CKM1 high, 2.91 or 2.87 µs", CLOCKS},

    [BF_START] = {"bf-start", "ticks", {17, 18}, EW_ASSUMED,
        "from 0H; nearest to the standard", TICKS},
    [BF_WIDTH] = {"bf-width", "ticks", {8, 7}, EW_ASSUMED,
        "nearest to the standard", TICKS},
    [ENCP_START] = {"encp-start", "ticks", EW_BOTH(8), EW_ASSUMED,
        "within line sync", TICKS},
    [ENCP_WIDTH] = {"encp-width", "ticks", EW_BOTH(9), EW_ASSUMED,
        "ends before line sync does", TICKS},
    [BCP_START] = {"bcp-start", "ticks", EW_BOTH(2), EW_ASSUMED,
        "of BCP1, over the black pixels that end a line", TICKS},
    [BCP_WIDTH] = {"bcp-width", "ticks", EW_BOTH(4), EW_ASSUMED,
        "of BCP1 and BCP2", TICKS},
    [BCP2_DELAY] = {"bcp2-delay", "ticks", EW_BOTH(3), EW_ASSUMED,
        "0.9 µs; the datasheet's 9 µs would miss the black pixels", TICKS},
    [BCP_PAUSE] = {"bcp-pause", "lines", {18.5, 23}, EW_ASSUMED,
        "with CPMD high, from the start of field blanking until after the read-out", LINES},

    [FRP_WIDTH] = {"frp-width", "lines", EW_BOTH(1), EW_ASSUMED,
        "from the start of the field", LINES},
    [CFMO_WIDTH] = {"cfmo-width", "lines", EW_BOTH(1), EW_ASSUMED,
        "from the start of the colour frame", LINES},
    [HG1_RESET] = {"hg1-reset", "count", {14, 9}, EW_DATASHEET,
        "the line where HG1 is reset, taken to mean low", 1, 30},
    [HG2_RESET] = {"hg2-reset", "count", {277, 322}, EW_DATASHEET,
        "the line where HG2 is reset, taken to mean low", 1, 525},

    [SCHD_PERIOD] = {"schd-period", "cycles", {910, 1135}, EW_DATASHEET,
        "of 4FSC", 800, 2000},
    [SCHD_EXTRA] = {"schd-extra", "cycles", {0, 2}, EW_DATASHEET,
        "added to one SCHD line in each field", 0, 100},
    [SCHD_LONG_LINE] = {"schd-long-line", "count", EW_BOTH(10), EW_ASSUMED,
        "which whole line of the field that is", 1, 30},
    [SCHD_WIDTH] = {"schd-width", "cycles", {90, 110}, EW_ASSUMED,
        "of 4FSC; as wide as HD", 1, 250},

    [CLOCK_TOLERANCE] = {"clock-tolerance", "%", EW_BOTH(2), EW_ASSUMED,
        "how far CLKI and 4FSC may be off; leaves a locking loop room to pull in", 0, 100},
    [EDGE_TOLERANCE] = {"edge-tolerance", "s", EW_BOTH(100e-9), EW_ASSUMED,
        "of each output", 1e-12, 1e-5},
    [LONGEST_EDGE] = {"longest-edge", "s", EW_BOTH(2e-6), EW_ASSUMED,
        "for an input to cross its thresholds", 0, 1},
};
/* clang-format on */

void ew__lz92e60_get_mode(const ew_chip *chip, ew_standard standard, bool ckm1, lz92e60_mode *mode)
{
    double tick = ew_chip_figure(chip, ckm1 ? TICK_CLOCKS_CKM1 : TICK_CLOCKS, standard);

    mode->tv = ew_tv_of(standard);
    mode->standard = standard;
    mode->ckm1 = ckm1;
    for (size_t i = 0; i < FIGURE_COUNT; i++) {
        const char *unit = ew__lz92e60_figures[i].unit;
        double scale = strcmp(unit, "ticks") == 0 ? tick : strcmp(unit, "lines") == 0 ? 2 : 1;

        mode->figure[i] = (uint32_t)lround(scale * ew_chip_figure(chip, i, standard));
    }
    if (ckm1) {
        mode->figure[PIXELS] = mode->figure[PIXELS_CKM1];
        mode->figure[EQUALISING_WIDTH] = mode->figure[EQUALISING_WIDTH_CKM1];
        mode->figure[HBLK_START] = mode->figure[HBLK_START_CKM1];
    }
    mode->half_line = mode->figure[LINE_TICKS] / 2;
    mode->line = 2 * mode->half_line;
}
