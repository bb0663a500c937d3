/* Turns samples of volts into the edges of a bit, in two readings. */
#ifndef EDGEWISE_WAVE_SLICER_H
#define EDGEWISE_WAVE_SLICER_H

#include "kernel/wave/levels.h"

#include <edgewise/slicer.h>

/* An edge is at the time when the signal crossed the threshold, but counts only once the signal has
 * gone on past the margin. */
typedef struct ew__slicer {
    ew__survey *survey; /* during the first reading */
    ew__levels levels;  /* after it */

    const ew_slicer *special; /* what may claim the signal, and then what did; or NULL */
    void *special_state;
    ew_slicing slicing;
    ew_time joined; /* samples up to this far apart are joined by a straight line */

    ew_logic level;
    bool started, crossed;
    ew_time crossing;
    ew_time time; /* of the latest sample */
    double volts;
} ew__slicer;

/* Either argument may be NULL, and so is the result if out of memory. */
ew__slicer *ew__slicer_new(const ew_slicer *expected, const double *threshold);
void ew__slicer_free(ew__slicer *slicer);

/* The first reading, and its end. Values that are not samples are steps. Samples with a period
 * of 0 are joined however far apart they are. */
void ew__slicer_look(ew__slicer *slicer, ew_time time, double volts);
void ew__slicer_conclude(ew__slicer *slicer, bool are_samples, ew_time period);

/* Takes a sample. True if it proves an edge, or gives the first level, which is then stored. */
bool ew__slicer_take(ew__slicer *slicer, ew_time time, double volts, ew_sliced *edge);

#endif
