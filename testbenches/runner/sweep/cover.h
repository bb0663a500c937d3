/* In a sweep, --require asks that a cover point is hit by some run, not by each. */
#ifndef EDGEWISE_SWEEP_COVER_H
#define EDGEWISE_SWEEP_COVER_H

#include "testbenches/runner/sweep/journal.h"

/* For a worker: excuses a run from the points that the whole sweep must hit. */
void ew__leave_cover_to_sweep(const ew__plan *plan, ew_sim *sim);

/* Whether a rule of the journal's totals is such a point, and no run hit it. A shard leaves that to
 * the merge. */
bool ew__is_missed_point(const ew__plan *plan, const char *id, const json_t *totals);
uint64_t ew__missed_points(const ew__plan *plan, const ew__journal *journal);

#endif
