/* Pulse trains: a counter chip's outputs as patterns that repeat on its clock.
 *
 * A train is a divider, so it costs nothing between changes of pattern unless it is observed. A
 * chip need only wake where a pattern changes, such as in the vertical interval. */
#ifndef EDGEWISE_PARTS_TRAIN_H
#define EDGEWISE_PARTS_TRAIN_H

#include <edgewise/clock.h>

/* High for `high` clocks from position `rise` in each `period`. With no period it is a steady
 * level, high unless `high` is 0. */
typedef struct ew__pattern {
    uint32_t period, rise, high;
} ew__pattern;

static inline ew__pattern ew__steady(bool high)
{
    return (ew__pattern){.high = high};
}

/* One pulse of `width` clocks from `start` in each period; it may run over into the next. */
ew__pattern ew__high_pulses(uint64_t period, uint64_t start, uint64_t width);
ew__pattern ew__low_pulses(uint64_t period, uint64_t start, uint64_t width);

typedef struct ew__train {
    ew_signal *out;
    ew_signal *clock; /* its rises are counted */
    ew__pattern pattern;
} ew__train;

/* Plays a pattern, with the latest rise of the clock at `position`. Before the start of the
 * simulation this sets the first value. */
void ew__train_restart(ew__train *train, ew__pattern pattern, uint64_t position);

/* The same, for a position that has only moved on with the clock: a running pattern is left. */
static inline void ew__train_play(ew__train *train, ew__pattern pattern, uint64_t position)
{
    if (pattern.period != train->pattern.period || pattern.rise != train->pattern.rise ||
        pattern.high != train->pattern.high)
        ew__train_restart(train, pattern, position);
}

#endif
