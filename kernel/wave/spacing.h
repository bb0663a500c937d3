/* Works out an instrument's sample period from the times of a table's rows. */
#ifndef EDGEWISE_WAVE_SPACING_H
#define EDGEWISE_WAVE_SPACING_H

#include <edgewise/time.h>

enum { EW__STEPS_KEPT = 512 };

/* Starts zeroed. */
typedef struct ew__spacing {
    uint64_t count;
    ew_time total, least, most;
    ew_time common; /* what divides every step */
    ew_time digit;  /* what the finest digit of a time was worth */
    ew_time steps[EW__STEPS_KEPT];
} ew__spacing;

/* Takes the time from one row to the next, which is not 0. */
void ew__spacing_add(ew__spacing *spacing, ew_time step, ew_time digit);

/* `sampled` says that rows are samples, and not only changes. */
ew_time ew__spacing_period(const ew__spacing *spacing, bool sampled);

/* Whether nearly all steps are even, but one or more are much longer. */
bool ew__spacing_has_gap(const ew__spacing *spacing);

#endif
