/* Joining the JSON reports of a sweep's shards. */
#ifndef EDGEWISE_SWEEP_MERGE_H
#define EDGEWISE_SWEEP_MERGE_H

#include "testbenches/runner/sweep/journal.h"

/* Reads the shards into a zeroed plan and an empty journal, as if one sweep had made them all.
 * Refuses a shard that is foreign, repeated or unfinished, and names any that are missing. */
ew_status ew__merge(const ew__texts *paths, ew__plan *plan, ew__journal *journal, ew_error *error);

#endif
