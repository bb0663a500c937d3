/* A sensor's light-sensitive cells: how each answers to light and to warmth, and how much it
 * holds. Charge is counted in the volts that it will give at the output. */
#ifndef EDGEWISE_PARTS_CELLS_H
#define EDGEWISE_PARTS_CELLS_H

#include <edgewise/camera.h>

typedef struct ew__cell_design {
    size_t columns, rows;            /* all cells */
    size_t left, top, width, height; /* those that are not optically black */
    size_t lens_offset;              /* columns at the left that the scene only reaches over */

    double field;       /* seconds */
    double sensitivity; /* volts after one field at `test_light` lux */
    double test_light;
    double saturation; /* volts */
    double dark;       /* volts after one field at 25 °C */
    double doubling;   /* degrees that double the dark signal */

    /* As fractions: r.m.s. differences between cells, and falls from the centre to the edge. */
    double gain_spread, dark_spread;
    double shading, saturation_shading;

    double defect_degrees; /* above 25 °C, at which a white defect has its stated level */
} ew__cell_design;

/* Each map has a value for every cell, in rows that are `stride` apart. */
typedef struct ew__cells {
    ew__cell_design design;
    ew_scene *scene;
    size_t stride;
    float *response; /* volts for each lux second on white, with the scene as last looked at */
    float *dark;     /* volts a second at 25 °C */
    float *depth;    /* 1 for a well of the nominal size */

    float *gain, *view;
    uint64_t edition;
} ew__cells;

/* Takes the scene and the defects from the chip's data. NULL on failure. */
ew__cells *ew__cells_new(ew_chip *chip, const ew__cell_design *design);

/* Brings `response` up to date for an exposure from `start` until now. */
void ew__cells_look(ew__cells *cells, ew_time start);

/* How many times its value at 25 °C the dark signal now is. */
double ew__cells_warmth(const ew__cells *cells);

/* A normally distributed number with a standard deviation of 1, the same on every machine. */
float ew__normal(uint64_t *random);

#endif
