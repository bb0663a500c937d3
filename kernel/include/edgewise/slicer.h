/* Slicers for signals that are more than two levels of logic.
 *
 * A capture's volts are read twice. The first time, a slicer looks at them, and may then claim the
 * signal as one of its kind. If it does, it finds the edges the second time; if not, they are found
 * by a comparator with hysteresis. */
#ifndef EDGEWISE_SLICER_H
#define EDGEWISE_SLICER_H

#include <edgewise/signal.h>

EW_BEGIN_DECLS

/* What is known of a signal after the first reading. */
typedef struct ew_slicing {
    double low, high;      /* its range in volts, less the wildest 0.5 % of samples at each end */
    ew_time sample_period; /* 0 if its values are steps, as a simulator's are */
    bool is_expected;      /* its probe names this slicer; otherwise, claim only what is certain */
    bool has_threshold;    /* the user gave one, which must be kept */
    double threshold;      /* a slicer that claims the signal stores the one that it will use */
} ew_slicing;

typedef struct ew_sliced {
    ew_time time;
    ew_logic level;
} ew_sliced;

/* In each reading, times never decrease and volts are finite. */
typedef struct ew_slicer {
    const char *name; /* of the kind of signal, for reports */
    size_t size;      /* of its state for one signal, which starts as zeros */

    void (*look)(void *state, ew_time time, double volts);
    bool (*claim)(void *state, ew_slicing *slicing);

    /* True if the sample gives the first level or proves an edge, which is then stored. The edge
     * may be earlier than the sample. */
    bool (*slice)(void *state, ew_time time, double volts, ew_sliced *edge);
} ew_slicer;

/* What looks at the volts of a probe that has no slicer and no threshold. The models define it. */
const ew_slicer *ew_default_slicer(void);

EW_END_DECLS
#endif
