/* How near the rules came to their limits, and what was left in doubt, as text and in a page. */
#ifndef EDGEWISE_REPORT_MARGINS_H
#define EDGEWISE_REPORT_MARGINS_H

#include "kernel/report/phrase.h"

/* Of a rule that has uncertain values: how many, why, and what would settle them. */
ew__phrase ew__phrase_doubt(const json_t *rule);

/* Each returns false if out of memory. */
bool ew__print_margins(FILE *stream, json_t *rules);
bool ew__page_margins(FILE *stream, json_t *rules);

/* Gives the rules that a page shows their histograms. */
bool ew__add_histograms(json_t *rules, ew_sim *sim);

void ew__print_doubts(FILE *stream, json_t *rules);

#endif
