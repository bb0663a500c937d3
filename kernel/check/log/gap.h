/* The log's record of the gaps in a recording. */
#ifndef EDGEWISE_CHECK_GAP_H
#define EDGEWISE_CHECK_GAP_H

#include "kernel/check/log/cover.h"

#include <edgewise/gap.h>
#include <string.h>

#define EW__GAP_RULE "capture.gap"
#define EW__DAMAGE_RULE "capture.damaged"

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

/* False for a cover point, and for the rules that tell of the recording and judge nothing in it. */
static inline bool ew__counts_as_checking(const char *id)
{
    return !ew__is_cover_point(id) && strcmp(id, EW__GAP_RULE) != 0 &&
           strcmp(id, EW__DAMAGE_RULE) != 0;
}

/* Those two are made only when they are broken. */
static inline bool ew__matches_recording_rule(const char *glob)
{
    return ew_glob_matches(glob, EW__GAP_RULE) || ew_glob_matches(glob, EW__DAMAGE_RULE);
}

#endif
