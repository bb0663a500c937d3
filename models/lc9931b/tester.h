/* The test bench of the LC9931B's datasheet: it sets the light, and measures what OUT gives. */
#ifndef EDGEWISE_LC9931B_TESTER_H
#define EDGEWISE_LC9931B_TESTER_H

#include "models/lc9931b/lc9931b.h"

/* The tester's ew_chip_options.data. When it is done it shows `pattern` for a frame, in `light`
 * and at `temperature`, and stops the simulation. */
typedef struct ew__tester_options {
    ew_scene *scene;
    const char *pattern;
    double light, temperature;
    ew_time patience; /* it gives up if no field comes for so long */
} ew__tester_options;

const ew_chip_type *ew__sensor_tester(void);

enum { LUMINANCE, APERTURE, OPEN_APERTURE, FIRST_PIXEL, ZONE_1, ZONE_2, LINE_LENGTH };
enum {
    CHARACTERISTICS,
    DEFECT_LIMITS,
    WHITE_DEFECTS,
    BLACK_DEFECTS,
    ADJACENT_DEFECTS,
    DEFECT_LINES,
    READ_OUT
};

/* Volts of signal above the level of the trace where there is no image. */
typedef struct ew__frame {
    float level[ROWS][COLUMNS];
} ew__frame;

/* The mean of the optically black columns. */
double ew__optical_black(const ew__frame *frame);

/* Judges the defect standard from a frame in the dark at 45 °C and a saturated one at 25 °C, and
 * gives the numbers of white and black defects. */
void ew__grade(ew_chip *tester, const ew__frame *dark, const ew__frame *saturated, unsigned *white,
               unsigned *black);

#endif
