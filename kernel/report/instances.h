/* Reports of rules that many instances share, such as each flip-flop's setup time. */
#ifndef EDGEWISE_REPORT_INSTANCES_H
#define EDGEWISE_REPORT_INSTANCES_H

#include "kernel/report/format.h"

/* For each such rule, worst first: a violation and a table. False if out of memory. */
bool ew__print_instances(FILE *stream, json_t *rules, const json_t *rows_by_rule, bool colour);

/* One rule's table, or nothing. */
void ew__page_instances(FILE *stream, const json_t *rule);

#endif
