/* Gaps in a recording, such as a dump's $dumpoff.
 *
 * A gap is neither an edge, nor silence, nor a pass. Checks stop at its start as they do at the
 * end of a run, and begin afresh at its end. The log notes each under the rule "capture.gap", and
 * ignores any time that is measured across one. */
#ifndef EDGEWISE_GAP_H
#define EDGEWISE_GAP_H

#include <edgewise/log.h>

EW_BEGIN_DECLS

/* For whatever replays the recording. At the start it should make every bit X. */
void ew_gap_begin(ew_sim *sim);
void ew_gap_end(ew_sim *sim);

/* Warns under "capture.damaged" that the recording is not whole; `how` is such as "is cut off". */
void ew_report_damage(ew_sim *sim, const char *file, const char *how);

/* When the recording itself begins; 0 unless it is set. Its first values are there from time 0, but
 * what comes before this is not silence. */
void ew_set_recording_start(ew_sim *sim, ew_time time);
ew_time ew_recording_start(ew_sim *sim);

/* The latest gap, which ends at EW_NEVER while it lasts. All 0 if there has been none. */
ew_span ew_last_gap(ew_sim *sim);

/* Whether now is in a gap or at either end of one. A monitor then judges nothing, forgets what it
 * has seen, and takes what it reads as first values. */
bool ew_in_gap(ew_sim *sim);

/* Fires one delta after each gap begins, and after it ends. */
ew_event *ew_gap_event(ew_sim *sim);

EW_END_DECLS
#endif
