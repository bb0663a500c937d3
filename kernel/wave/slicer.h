/* Turns samples of volts into the edges of a bit. */
#ifndef EDGEWISE_WAVE_SLICER_H
#define EDGEWISE_WAVE_SLICER_H

#include <edgewise/signal.h>

/* An edge is at the time when the signal crossed the threshold, but counts only once it is proven:
 * in logic by going on past the margin, and in composite video by staying across. */
typedef struct ew__slicer {
    double threshold, margin;
    double depth;         /* from the middle of video's sync pulses to their tips; 0 for logic */
    bool clamps;          /* the threshold follows those tips */
    ew_time interpolated; /* samples up to this far apart are joined by a straight line */
    bool idle;            /* the signal is only noise, and keeps its level */

    ew_logic level;
    bool started, crossed;
    ew_time crossing;
    ew_time time; /* of the latest sample */
    double volts;

    double evidence; /* for a crossing of video: its time across, weighted by how far */
    double drift;    /* of the tips, which is taken off each sample */
    double tip_sum;  /* of the samples in the present pulse */
    uint64_t tip_count;
    ew_time pulse_start;
} ew__slicer;

typedef struct ew__sliced {
    ew_time time;
    ew_logic level;
} ew__sliced;

/* Takes a sample. True if it proves an edge, or gives the first level, which is then stored. */
bool ew__slicer_take(ew__slicer *slicer, ew_time time, double volts, ew__sliced *edge);

#endif
