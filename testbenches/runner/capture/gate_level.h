/* edgewise check, for the --rules that are SDF files. */
#ifndef EDGEWISE_RUNNER_CAPTURE_GATE_LEVEL_H
#define EDGEWISE_RUNNER_CAPTURE_GATE_LEVEL_H

#include "testbenches/runner/capture/inspection.h"

/* Takes the path for later, if it is that of an SDF file. The list starts zeroed. */
bool ew__take_sdf(ew__inspection *inspection, ew__texts *files, const char *path);

/* Offers the keys of --set that these files accept. */
void ew__offer_sdf_settings(const ew__texts *files, ew_nearest *nearest);

/* Starts their checks: after other rules have made their signals, and before the replay is primed.
 */
void ew__judge_by_sdf(ew__inspection *inspection, const ew__texts *files);

#endif
