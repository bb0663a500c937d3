/* Finds the levels of a signal of volts, from one look at all of its samples. */
#ifndef EDGEWISE_WAVE_LEVELS_H
#define EDGEWISE_WAVE_LEVELS_H

#include <edgewise/base.h>

typedef struct ew__survey ew__survey;

typedef struct ew__levels {
    double least, most;       /* of the samples that are on the screen */
    double bottom, top;       /* the same, less the wildest 0.5 % at each end */
    double low, high;         /* the two levels of logic */
    uint64_t clipped;         /* how many samples are off it */
    double threshold, margin; /* for a comparator with hysteresis */
    bool idle;                /* it is only noise, which stays on one side of the threshold */
} ew__levels;

/* NULL if out of memory; free() frees it. */
ew__survey *ew__survey_new(void);

/* An infinity is a sample off the screen. */
void ew__survey_add(ew__survey *survey, double volts);

/* `threshold` is kept, unless it is NULL. */
ew__levels ew__survey_conclude(const ew__survey *survey, const double *threshold);

#endif
