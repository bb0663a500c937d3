/* `edgewise describe` for rule sets in YAML. */
#ifndef EDGEWISE_RUNNER_DESCRIBE_RULES_H
#define EDGEWISE_RUNNER_DESCRIBE_RULES_H

#include "testbenches/runner/rules/set.h"

/* Makes the rules of a shipped set or a file, on signals that never move. NULL on failure. */
ew__rule_set *ew__declare_rule_sets(ew__rule_sets *sets, const char *source);

/* Prints such a set, and those that it lists. */
void ew__describe_rule_sets(const ew__rule_set *set);

#endif
