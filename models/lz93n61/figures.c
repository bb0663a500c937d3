/* The LZ93N61's figures and their origins. The datasheet's timing diagrams are lost.
 *
 * Positions count from the rise of HDI. A pixel is two cycles of CKI. */
#include "models/lz93n61/lz93n61.h"

/* clang-format off */
const ew_figure ew__lz93n61_figures[FIGURE_COUNT] = {
    [LINE_CLOCKS] = {"line", "clocks", {1212, 1236}, EW_DATASHEET,
        "cycles of CKI from one rise of HDI to the next", 1000, 4000},
    [PIXELS] = {"pixels", "pixels", EW_BOTH(542), EW_DATASHEET,
        "cycles of FH1 and FH2, which stop for the rest of the line; the LZ92E60's PAL note has 512", 1, 2000},
    [FH_STOP] = {"fh-stop", "pixels", EW_BOTH(28), EW_ASSUMED,
        "where they stop, as the LZ92E60's HBLK rises", 2, 200},
    [V_START] = {"v-start", "pixels", EW_BOTH(34), EW_ASSUMED,
        "the first edge of V1X to V4X", 2, 200},
    [V_STEP] = {"v-step", "pixels", EW_BOTH(6), EW_ASSUMED,
        "between their eight edges", 1, 40},

    [OFDX_START] = {"ofdx-start", "pixels", EW_BOTH(70), EW_ASSUMED,
        "while horizontal transfer is stopped", 2, 120},
    [OFDX_WIDTH] = {"ofdx-width", "pixels", EW_BOTH(14), EW_ASSUMED,
        "ends before horizontal transfer starts", 1, 40},
    [FIRST_PULSE] = {"first-pulse-1", "count", {20, 22}, EW_DATASHEET,
        "the line of field 1's first OFDX pulse", 3, 100},
    [FIRST_PULSE_2] = {"first-pulse-2", "count", {283, 335}, EW_DATASHEET,
        "the same in field 2", 265, 400},

    [READ_OUT] = {"read-out-1", "count", {19, 21}, EW_ASSUMED,
        "the line of field 1's read-out; gives 1/10000 s and equal fields", 2, 100},
    [READ_OUT_2] = {"read-out-2", "count", {281, 333}, EW_ASSUMED,
        "the same in field 2", 265, 400},
    [READ_OUT_DELAY] = {"read-out-delay", "lines", EW_BOTH(0.57), EW_ASSUMED,
        "from where OFDX pulses end to the fall of VH1X and VH3X", 0, 0.6},
    [READ_OUT_WIDTH] = {"read-out-width", "pixels", EW_BOTH(24), EW_ASSUMED,
        "of VH1X and VH3X", 1, 40},

    [FLICKERLESS] = {"flickerless", "s", {1.0 / 100, 1.0 / 120}, EW_DATASHEET,
        "the shutter with FLMD low", 0, 1},
    [EDGE_TOLERANCE] = {"edge-tolerance", "s", EW_BOTH(100e-9), EW_ASSUMED,
        "of each line-rate output", 1e-12, 1e-5},
    [LONGEST_EDGE] = {"longest-edge", "s", EW_BOTH(2e-6), EW_ASSUMED,
        "for an input to cross its thresholds", 0, 1},
};
/* clang-format on */
