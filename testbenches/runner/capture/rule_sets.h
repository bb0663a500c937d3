/* Rule sets in YAML on a capture: their signals, and the settings that those suggest. */
#ifndef EDGEWISE_RUNNER_CAPTURE_RULE_SETS_H
#define EDGEWISE_RUNNER_CAPTURE_RULE_SETS_H

#include "testbenches/runner/capture/inspection.h"
#include "testbenches/runner/rules/set.h"

typedef struct ew__wire {
    const char *source; /* in the capture; NULL for a pin that is absent */
    const char *name;   /* in reports */
    double low, high;   /* the levels, which are equal unless they are known in volts */
} ew__wire;

/* What a set's `data` is on a capture. */
typedef struct ew__wiring {
    ew__inspection *inspection;
    ew__wire wires[]; /* by pin */
} ew__wiring;

/* Finds each pin's source, and infers settings. Nothing may have been driven from the capture. */
void ew__prepare_rule_sets(ew__inspection *inspection, ew__rule_sets *sets);

void ew__start_rule_sets(ew__inspection *inspection, ew__rule_sets *sets,
                         const ew_time_unit *units);

/* The signal for a pin that takes a bit, a bus, a slice of one or volts, as the source has it. */
ew_signal *ew__captured_level(ew__inspection *inspection, const char *name, const char *source);

/* preview.c: reads the start of the capture for levels and settings, and rewinds it. */
void ew__preview(ew__inspection *inspection, ew__rule_sets *sets);

#endif
