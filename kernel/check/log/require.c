/* Rules that a run must judge. A rule that saw nothing has not failed, so this is how a user keeps
 * a miswired or too short run from passing. */
#include "kernel/check/log/cover.h"
#include "kernel/check/log/log.h"

#include <edgewise/verify.h>
#include <inttypes.h>

static const ew_rule_info unmet_rule = {
    .id = "require.unmet",
    .summary = "Each required rule is judged, with no uncertain value",
};

static bool is_deferred(const ew__log *log, const char *id)
{
    for (size_t i = 0; ew__is_cover_point(id) && i < log->deferred.count; i++)
        if (ew_glob_matches(log->deferred.items[i], id))
            return true;
    return false;
}

static void judge_rule(ew_rule *unmet, const ew_rule *rule)
{
    const ew_violation violation = {.legal = "A required rule must be judged at least once."};
    const ew_violation doubted = {.legal = "A required rule must have no uncertain value."};
    const ew_violation whole = {.legal = "A required rule must be judged in full."};
    ew_tally tally = ew_rule_get_tally(rule);

    ew_rule_evaluated(unmet, 1);
    if (tally.outcome == EW_NOT_EXERCISED && ew__is_cover_point(rule->info.id))
        ew_rule_fail(unmet, NULL, "%s is required, but was never hit", rule->info.id);
    else if (tally.outcome == EW_NOT_EXERCISED)
        ew_rule_fail(unmet, &violation, "%s is required, but was never exercised", rule->info.id);
    else if (tally.outcome == EW_NOT_JUDGED)
        ew_rule_fail(unmet, &violation, "%s is required, but was not judged: %s", rule->info.id,
                     tally.skipped);
    else if (rule->partial)
        ew_rule_fail(unmet, &whole, "%s is required, but %s", rule->info.id, tally.skipped);
    else if (tally.uncertain)
        ew_rule_fail(unmet, &doubted, "%s is required, but %" PRIu64 " of its values %s uncertain",
                     rule->info.id, tally.uncertain, tally.uncertain == 1 ? "is" : "are");
}

void ew__judge_requirements(ew__log *log)
{
    ew_sim *sim = log->sim;
    ew_rule *unmet = log->required.count ? ew__demand_new(sim, &unmet_rule) : NULL;
    ew__index judged = {0}; /* as several globs may match one rule */

    if (!unmet)
        return;
    unmet->info.severity = EW_ERROR; /* whatever a wide glob has made of the others */
    for (size_t i = 0; i < log->required.count; i++) {
        const char *glob = log->required.items[i];
        bool matched = false;
        size_t cursor = 0;

        for (ew_rule *rule; (rule = ew_rule_next_match(sim, glob, &cursor));) {
            const char *id = rule->info.id;

            matched |= rule != unmet;
            ew_rule_evaluated(unmet, is_deferred(log, id));
            if (rule != unmet && !is_deferred(log, id) &&
                !ew__index_find(&judged, id, strlen(id)) &&
                ew__index_put(sim, &judged, id, strlen(id), rule))
                judge_rule(unmet, rule);
        }
        if (!matched)
            ew_rule_fail(unmet, NULL, "%s is required, but there is no such rule", glob);
    }
    ew__index_clear(sim, &judged);
}

ew_status ew_log_require(ew_sim *sim, const char *rules)
{
    ew__log *log = ew__log_of(sim);

    if (!log)
        return ew_sim_status(sim);
    if (!rules || !*rules)
        return ew_sim_fail(sim, EW_ERR_ARGUMENT, "a requirement needs a glob of rules");
    ew__list_append(sim, &log->required, ew_strdup(sim, rules));
    return ew_sim_status(sim);
}

void ew_log_defer_cover(ew_sim *sim, const char *points)
{
    ew__log *log = ew__log_of(sim);

    if (log)
        ew__list_append(sim, &log->deferred, ew_strdup(sim, points));
}
