/* Assertions and cover points, which are rules of the log. */
#include "kernel/check/log/cover.h"
#include "kernel/check/log/log.h"

#include <edgewise/verify.h>
#include <inttypes.h>
#include <stdio.h>

static const ew_rule_info assertion_rule = {
    .id = "testbench.assert",
    .summary = "Each assertion of the testbench holds",
};

ew_rule *ew_assertion_rule(ew_sim *sim)
{
    ew_rule *rule = ew_sim_data(sim, &assertion_rule);

    if (!rule && (rule = ew_rule_new(sim, &assertion_rule)))
        ew_sim_set_data(sim, &assertion_rule, rule);
    return rule;
}

bool ew__assert(ew_sim *sim, bool holds, const char *text, const char *file, int line)
{
    ew_rule *rule = ew_assertion_rule(sim);

    ew_rule_evaluated(rule, 1);
    if (!holds)
        ew_rule_fail(rule, NULL, "%s:%d: %s is false", file, line, text);
    return holds;
}

bool ew__assert_equal(ew_sim *sim, uint64_t actual, uint64_t expected, const char *text,
                      const char *file, int line)
{
    ew_rule *rule = ew_assertion_rule(sim);

    ew_rule_evaluated(rule, 1);
    if (actual != expected)
        ew_rule_fail(rule, NULL,
                     "%s:%d: %s is %" PRId64 " (0x%" PRIx64 "), not %" PRId64 " (0x%" PRIx64 ")",
                     file, line, text, (int64_t)actual, actual, (int64_t)expected, expected);
    return actual == expected;
}

ew_rule *ew_cover_point(ew_sim *sim, const char *name_format, ...)
{
    enum { LONGEST_NAME = 200 };
    char id[sizeof EW__COVER_PREFIX + LONGEST_NAME] = EW__COVER_PREFIX;
    va_list arguments;

    va_start(arguments, name_format);
    int length =
        name_format ? vsnprintf(id + strlen(id), LONGEST_NAME + 1, name_format, arguments) : 0;
    va_end(arguments);

    if (length < 1 || length > LONGEST_NAME) {
        ew_sim_fail(sim, EW_ERR_ARGUMENT, "a cover point needs a name of 1 to %d bytes",
                    LONGEST_NAME);
        return NULL;
    }
    return ew_rule_new(sim, &(ew_rule_info){.id = id, .summary = "The stimulus reaches this case"});
}

void ew_cover(ew_rule *point, bool reached)
{
    if (point && !ew__is_cover_point(point->info.id))
        ew_sim_fail(point->log->sim, EW_ERR_ARGUMENT, "%s is no cover point", point->info.id);
    else
        ew_rule_evaluated(point, reached);
}
