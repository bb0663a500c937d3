/* Finds where to slice a signal of volts, from one look at all of its samples. */
#ifndef EDGEWISE_WAVE_LEVELS_H
#define EDGEWISE_WAVE_LEVELS_H

#include "kernel/wave/slicer.h"

typedef struct ew__survey ew__survey;

/* NULL if out of memory; free() frees it. */
ew__survey *ew__survey_new(void);

/* Times must not decrease, and volts must be finite. */
void ew__survey_add(ew__survey *survey, ew_time time, double volts);

/* A slicer for the signal, at `threshold` unless that is NULL. The period is 0 if the values are
 * steps, not samples. */
ew__slicer ew__survey_conclude(ew__survey *survey, const double *threshold, ew_time period);

#endif
