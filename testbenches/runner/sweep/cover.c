/* Required cover points, judged over all of a sweep's runs. */
#include "testbenches/runner/sweep/cover.h"

#include "kernel/check/log/cover.h"

#include <edgewise/verify.h>

/* NULL past the last. */
static const char *required_glob(const ew__plan *plan, size_t index)
{
    return json_string_value(json_array_get(json_object_get(plan->description, "require"), index));
}

void ew__leave_cover_to_sweep(const ew__plan *plan, ew_sim *sim)
{
    for (size_t i = 0; required_glob(plan, i); i++)
        ew_log_defer_cover(sim, required_glob(plan, i));
}

bool ew__is_missed_point(const ew__plan *plan, const char *id, const json_t *totals)
{
    if (plan->shards > 1 || !ew__is_cover_point(id) || ew__json_count(totals, "evaluations"))
        return false;
    for (size_t i = 0; required_glob(plan, i); i++)
        if (ew_glob_matches(required_glob(plan, i), id))
            return true;
    return false;
}

uint64_t ew__missed_points(const ew__plan *plan, const ew__journal *journal)
{
    uint64_t missed = 0;
    const char *id;
    json_t *totals;

    json_object_foreach (journal->rules, id, totals)
        missed += ew__is_missed_point(plan, id, totals);
    return missed;
}
