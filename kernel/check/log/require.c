/* Rules that a run must judge. A rule that saw nothing has not failed, so this is how a user keeps
 * a miswired or too short run from passing. */
#include "kernel/check/log/cover.h"
#include "kernel/check/log/log.h"

#include <edgewise/verify.h>
#include <inttypes.h>

typedef struct requirements {
    ew_sim *sim;
    ew__list globs;
    ew__list deferred; /* globs of cover points */
} requirements;

static const char requirements_key = 0;

static const ew_rule_info unmet_rule = {
    .id = "require.unmet",
    .summary = "Each required rule is judged, with no uncertain value",
};

static bool is_deferred(const requirements *required, const char *id)
{
    for (size_t i = 0; ew__is_cover_point(id) && i < required->deferred.count; i++)
        if (ew_glob_matches(required->deferred.items[i], id))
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

static void judge_requirements(void *data)
{
    const requirements *required = data;
    ew_sim *sim = required->sim;
    ew_rule *unmet = ew_rule_new(sim, &unmet_rule);
    ew__index judged = {0}; /* as several globs may match one rule */

    if (!unmet)
        return;
    unmet->info.severity = EW_ERROR; /* whatever a wide glob has made of the others */
    for (size_t i = 0; i < required->globs.count; i++) {
        const char *glob = required->globs.items[i];
        bool matched = false;
        size_t cursor = 0;

        for (ew_rule *rule; (rule = ew_rule_next_match(sim, glob, &cursor));) {
            const char *id = rule->info.id;

            matched |= rule != unmet;
            ew_rule_evaluated(unmet, is_deferred(required, id));
            if (rule != unmet && !is_deferred(required, id) &&
                !ew__index_find(&judged, id, strlen(id)) &&
                ew__index_put(sim, &judged, id, strlen(id), rule))
                judge_rule(unmet, rule);
        }
        if (!matched)
            ew_rule_fail(unmet, NULL, "%s is required, but there is no such rule", glob);
    }
    ew__index_clear(sim, &judged);
}

/* Other finish callbacks may still judge, so go to the back of their queue. */
static void judge_requirements_last(void *data)
{
    const requirements *required = data;

    ew_on_finish(required->sim, judge_requirements, data);
}

ew_status ew_log_require(ew_sim *sim, const char *rules)
{
    if (!sim)
        return ew_sim_status(sim);
    if (!rules || !*rules)
        return ew_sim_fail(sim, EW_ERR_ARGUMENT, "a requirement needs a glob of rules");

    requirements *required = ew_sim_data(sim, &requirements_key);
    if (!required) {
        required = ew_alloc(sim, sizeof *required);
        if (!required)
            return ew_sim_status(sim);
        required->sim = sim;
        ew_sim_set_data(sim, &requirements_key, required);
        ew_on_finish(sim, judge_requirements_last, required);
    }
    ew__list_append(sim, &required->globs, ew_strdup(sim, rules));
    return ew_sim_status(sim);
}

void ew_log_defer_cover(ew_sim *sim, const char *points)
{
    requirements *required = ew_sim_data(sim, &requirements_key);

    if (required)
        ew__list_append(sim, &required->deferred, ew_strdup(sim, points));
}
