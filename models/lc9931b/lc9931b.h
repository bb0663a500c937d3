/* The LC9931B's pins, figures and rules, for its model and its monitor. */
#ifndef EDGEWISE_LC9931B_H
#define EDGEWISE_LC9931B_H

#include "models/parts/sensor/cells.h"

#include <edgewise/camera.h>
#include <edgewise/check.h>

/* In the order of the package. */
enum {
    SUB,
    OFD,
    PHI1,
    PHI3,
    PHIR,
    VDD,
    OUT,
    VGG,
    VSS,
    OG,
    PHIH1,
    PHIH2,
    IG,
    ID,
    PHIS3,
    PHIS2,
    PHIS1,
    PHIS4,
    PHI4,
    PHI2
};

enum {
    SHADING = EW__SENSOR_FIGURES,
    SATURATION_SHADING,
    BEST_MIDDLE,
    DRAIN_EFFECT,
    WELL_CAPACITY,
    REGISTER_CAPACITY,
    GATE_THRESHOLD,
    FRAME_WIDTH,
    LINE_WIDTH,
    PIXEL_WIDTH,
    WIDTH_TOLERANCE,
    PIXEL_PAUSE,
    OVERLAP
};

enum {
    PHASE_ORDER,
    PHASE_OVERLAP,
    HORIZONTAL_PHASES,
    RESET_TIMING,
    PULSE_WIDTH,
    FRAME_SHIFT_COUNT,
    LINE_SHIFT_COUNT,
    PIXEL_COUNT,
    CLOCK_LEVEL,
    SUBSTRATE
};

/* The datasheet's layout. Each field has half of the rows. */
enum {
    DUMMY_BITS = 4,
    BLACK_BEFORE = 2,
    PICTURE_COLUMNS = 378,
    COLUMNS = 400,
    BLACK_ABOVE = 14,
    PICTURE_ROWS = 486,
    ROWS = 504,
    FIELD_ROWS = ROWS / 2
};

/* Assumed: a row leaves the image area as φ4 falls, and the storage area as φS3 falls, a quarter
 * cycle sooner. So there is room for it even if the two sets of clocks are skewed. */
enum { IMAGE_EXIT = 0, STORAGE_EXIT = 6 };

/* Which of each two rows a well at this place gathers. One under φ3 or φ4 is the nearer to storage,
 * and so the higher in the picture. */
static inline size_t ew__lc9931b_parity(unsigned place)
{
    return place < 3 || place > 6;
}

/* The datasheet's temperatures, in °C. */
enum { ROOM_TEMPERATURE = 25, WHITE_DEFECT_TEMPERATURE = 45 };

static inline double figure(const ew_chip *chip, size_t index)
{
    return ew_chip_figure(chip, index, EW_NTSC);
}

void ew__lc9931b_model(ew_chip *chip, ew_signal *const *pins);
void ew__lc9931b_monitor(ew_chip *chip, ew_signal *const *pins);

/* The widths that are near enough to the figure `typical`. */
ew_bounds ew__lc9931b_widths(const ew_chip *chip, size_t typical);

/* The monitor's part for the eight vertical clocks. The bits for φH1, φH2 and
 * φR may be NULL. */
void ew__lc9931b_watch_shifts(ew_chip *chip, ew_signal *h1, ew_signal *h2, ew_signal *reset);

#endif
