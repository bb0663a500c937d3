/* A sensor's light-sensitive cells: how each answers to light and to warmth, and how much it
 * holds. Charge is counted in the volts that it will give at the output. */
#ifndef EDGEWISE_PARTS_CELLS_H
#define EDGEWISE_PARTS_CELLS_H

#include "models/image/image.h"

#include <edgewise/camera.h>

/* The rows with which every sensor's table of figures begins. Volts are those after one field. */
enum {
    SENSITIVITY, /* V, at the test light */
    TEST_LIGHT,  /* lx */
    SATURATION,  /* V */
    DARK,        /* V, at 25 °C */
    DOUBLING,    /* K that double the dark signal */
    NOISE,       /* V r.m.s. */
    GAIN_SPREAD, /* % r.m.s. between cells */
    DARK_SPREAD,
    RESET_LEVEL, /* V */
    EW__SENSOR_FIGURES
};

typedef struct ew__cell_design {
    size_t columns, rows;            /* all cells */
    size_t left, top, width, height; /* those that are not optically black */
    size_t lens_offset;              /* columns at the left that the scene only reaches over */

    /* As fractions: falls from the centre to the edge. */
    double shading, saturation_shading;

    double defect_degrees; /* above 25 °C, at which a white defect has its stated level */
    ew_standard standard;  /* whose field the figures are for */

    /* What the filters on a row's even and odd columns pass of each primary; NULL for no mosaic. */
    void (*filters)(const ew_chip *chip, size_t row, ew__colour pair[2]);
} ew__cell_design;

/* Each map has a value for every cell, in rows that are `stride` apart. */
typedef struct ew__cells {
    ew__cell_design design;
    ew_chip *chip;
    ew_scene *scene;
    double saturation; /* volts */
    double dark_rate;  /* of an average cell, as `dark` */
    double doubling;
    size_t stride;
    float *response; /* volts for each lux second on white, with the scene as last looked at */
    float *dark;     /* volts a second at 25 °C */
    float *depth;    /* 1 for a well of the nominal size */

    float *gain, *view;
    float *tint_views[EW__TINTS], *tint_rows[EW__TINTS]; /* with a mosaic */
    uint64_t edition;
} ew__cells;

/* Takes the scene and the defects from the chip's data. A chip whose power returns gets the cells
 * that it had. NULL on failure. */
ew__cells *ew__cells_new(ew_chip *chip, const ew__cell_design *design);

/* Brings `response` up to date for an exposure from `start` until now, and tells the chip the
 * scene's temperature. */
void ew__cells_look(ew__cells *cells, ew_time start);

/* How many times its value at 25 °C the dark signal now is. */
double ew__cells_warmth(const ew__cells *cells);

/* A normally distributed number with a standard deviation of 1, the same on every machine. */
float ew__normal(uint64_t *random);

#endif
