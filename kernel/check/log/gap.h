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

/* Warns that a file, which is named, was not whole. */
void ew__report_damage(ew_sim *sim, const char *file, const char *how);

/* Whether a rule is one of those that tell of the recording, and judge nothing in it. They
 * are made only when they are broken. */
bool ew__is_about_recording(const char *id);
bool ew__matches_recording_rule(const char *glob);

#endif
