/* Which of the television rule sets a signal is for. */
#ifndef EDGEWISE_TV_RULES_SETS_H
#define EDGEWISE_TV_RULES_SETS_H

#include <stdint.h>

/* The name of the one whose fields have so many half lines, or NULL. */
const char *ew__tv_rules_for(int64_t field_halves);

#endif
