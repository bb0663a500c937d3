/* Turns samples of volts into the edges of a bit. */
#ifndef EDGEWISE_WAVE_SLICER_H
#define EDGEWISE_WAVE_SLICER_H

#include <edgewise/signal.h>

/* An edge is at the time when the signal crossed the threshold, but counts only once the signal
 * has gone on past the margin and has stayed across for the shortest time. */
typedef struct ew__slicer {
    double threshold, margin;
    ew_time shortest;     /* 0 except for composite video */
    ew_time interpolated; /* samples up to this far apart are joined by a straight line */
    bool idle;            /* the signal is only noise, and keeps its level */

    ew_logic level;
    bool started;
    bool crossed, confirmed;
    ew_time crossing;
    ew_time time; /* of the latest sample */
    double volts;
} ew__slicer;

typedef struct ew__sliced {
    ew_time time;
    ew_logic level;
} ew__sliced;

/* Takes a sample, and stores the edges that it proves. Returns how many there are. */
size_t ew__slicer_take(ew__slicer *slicer, ew_time time, double volts, ew__sliced edges[2]);

#endif
