/* The waveforms that ew_report_keep_waveforms() gathered around each violation. */
#ifndef EDGEWISE_REPORT_HISTORY_H
#define EDGEWISE_REPORT_HISTORY_H

#include "kernel/report/document.h"

#include <edgewise/log.h>

/* What the page's viewer draws, with times in picoseconds from the violation:
 *
 *   {"window": [from, to], "gap": [from, to],
 *    "lanes": [{"name", "kind": "bit|bus|real", "start", "steps": [...], "values": [...], "end"}]}
 *
 * Value i holds from `start` plus the first i steps. JSON's null if nothing was kept, and NULL if
 * out of memory. */
json_t *ew__history_describe(ew_sim *sim, const ew_violation *violation);

/* Before the start: `named` is to be drawn with the values of `source`. Many may share one. */
void ew__history_alias(ew_signal *named, ew_signal *source);

#endif
