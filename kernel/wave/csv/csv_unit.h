/* The units in a CSV's headings. */
#ifndef EDGEWISE_WAVE_CSV_UNIT_H
#define EDGEWISE_WAVE_CSV_UNIT_H

#include "kernel/wave/csv/csv.h"

/* A name and the unit that ends it: "Time (ms)", "Time[s]", "time_us", "t/ns", "(mV)". Both are
 * the whole cell if it has no such end. */
typedef struct ew__heading {
    ew__slice name, unit;
} ew__heading;

ew__heading ew__heading_split(ew__slice cell);

/* Each stores the power of ten of a unit of volts: one that stands alone, or one in a heading. */
bool ew__read_volts(ew__slice unit, int *power);
bool ew__heading_volts(ew__slice cell, int *power);

/* The unit in the heading of a column that is known to hold times, or 0. */
ew_time ew__heading_time(ew__slice cell);

#endif
