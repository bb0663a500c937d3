/* The YAML form of the log's policy, which scenarios and rules files share.
 *
 * Each call is false once the document has an error, which then names the place. `units` is as
 * for ew_time_parse(). */
#ifndef EDGEWISE_RUNNER_RULES_H
#define EDGEWISE_RUNNER_RULES_H

#include "testbenches/runner/yaml/document.h"

/* Whether a glob matches any rule. If not, `nearest` has the id that may have been meant. */
bool ew__names_a_rule(ew_sim *sim, const char *glob, ew_nearest *nearest);
bool ew__names_a_signal(ew_sim *sim, const char *glob);

/* Applies the root's `severities:`, `waive:`, `expect:`, `require:` and `stop-after:`. Make the
 * rules first, as naming one that does not exist is an error. */
bool ew__policy_read(const ew__node *root, ew_sim *sim, const ew_time_unit *units);

/* "error", "warning" or "note". */
bool ew__node_severity(const ew__node *node, ew_severity *severity);

#endif
