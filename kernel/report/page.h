/* The frame of an HTML report, and its plots. A page is complete without its script, which only
 * draws the waveforms. */
#ifndef EDGEWISE_REPORT_PAGE_H
#define EDGEWISE_REPORT_PAGE_H

#include "kernel/report/format.h"

/* The bytes of page.css and viewer.js, each with a final NUL, which the build embeds. */
const char *ew__page_style(void);
const char *ew__page_viewer(void);

/* Everything up to and including the banner. `verdict` is as in JSON. */
void ew__page_begin(FILE *stream, const char *title, const char *verdict, const char *outcome);

/* A count with its label, within <ul class="tiles">. The label also chooses the colour. */
void ew__page_tile(FILE *stream, uint64_t count, const char *label);

/* A violation's account of itself, without a waveform. */
void ew__page_violation(FILE *stream, const json_t *violation);

void ew__page_end(FILE *stream, bool with_viewer);

/* A mean of NaN leaves a gap in the line. */
typedef struct ew__plot_point {
    double x;
    double min, max, mean;
} ew__plot_point;

typedef struct ew__plot_line {
    const char *name; /* for the legend, or NULL */
    const ew__plot_point *points;
    size_t count;
} ew__plot_line;

enum { EW__PLOT_LINES = 6 };

typedef struct ew__plot {
    const char *title;
    const json_t *measurement; /* gives the unit and the limits */
    const char *x_name;
    const char *x_unit;
    const json_t *x_labels; /* if not NULL, x is an index into this array of strings */
    ew__plot_line lines[EW__PLOT_LINES];
} ew__plot;

/* A figure with each line's mean and the band from its least to its most. Nothing if it has no
 * points. */
void ew__page_plot(FILE *stream, const ew__plot *plot);

#endif
