/* A log as text, so that two can be compared. */
#ifndef EDGEWISE_TESTS_LOG_TEXT_H
#define EDGEWISE_TESTS_LOG_TEXT_H

#include <edgewise/core.h>

/* All that the log says. The caller frees it. */
char *describe_log(ew_sim *sim);

#endif
