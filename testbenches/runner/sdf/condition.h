/* The conditions of SDF: Verilog's expressions on single bits. */
#ifndef EDGEWISE_RUNNER_SDF_CONDITION_H
#define EDGEWISE_RUNNER_SDF_CONDITION_H

#include "testbenches/runner/sdf/text.h"

#include <edgewise/signal.h>

enum { EW__SDF_MOST_STEPS = 255 };

typedef struct ew__sdf_condition {
    const char *steps; /* in postfix, a letter each; empty for no condition */
    const char *pins;  /* their names, each with its NUL, in the order that the steps read them */
    size_t pin_count;
    const char *wording;
} ew__sdf_condition;

/* A condition while it is being read. */
typedef struct ew__sdf_draft {
    ew__sdf_word steps, pins, wording;
    size_t pin_count;
} ew__sdf_draft;

void ew__sdf_draft_clear(ew__sdf_draft *draft);

/* Reads a condition, and the name in quotes that may come before it, into an empty draft. */
void ew__sdf_read_condition(ew__sdf_text *text, ew__sdf_draft *draft);

/* Makes `draft` demand `other` too. Either may be empty. */
void ew__sdf_draft_join(ew__sdf_text *text, ew__sdf_draft *draft, const ew__sdf_draft *other);

/* Whether it holds for its pins' values. As in Verilog, an unknown result counts as true only with
 * == or !=. */
bool ew__sdf_holds(const ew__sdf_condition *condition, const ew_logic *values);

#endif
