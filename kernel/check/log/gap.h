/* The log's record of the gaps in a recording. */
#ifndef EDGEWISE_CHECK_GAP_H
#define EDGEWISE_CHECK_GAP_H

#include <edgewise/gap.h>

typedef struct ew__gaps {
    ew_sim *sim;
    uint64_t count;
    ew_time recording_start;
    ew_span latest;
    ew_event *event;
} ew__gaps;

/* Made on first use. NULL if there is no memory or no simulation. */
ew__gaps *ew__gaps_of(ew_sim *sim);

/* Whether any of the span lies inside the latest gap. */
bool ew__touches_gap(ew_sim *sim, ew_span span);

#endif
