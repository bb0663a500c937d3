/* `sweep --faults`: the last axis breaks one net in each run. Such a run passes if a rule catches
 * its fault, and fails if the fault escapes. The first run has no fault, and must be clean. */
#ifndef EDGEWISE_SWEEP_FAULTS_H
#define EDGEWISE_SWEEP_FAULTS_H

#include "testbenches/runner/scenario/run.h"
#include "testbenches/runner/sweep/plan.h"

/* The value of the fault axis for the run that has none. */
#define EW__NO_FAULT "none"

/* The "faults" field of a plan's description, for the board of a run that is built: `at`, the time
 * that they begin, and `list`, each as --fault takes it. NULL on failure. */
json_t *ew__list_faults(const ew__run *run, ew_error *error);

/* What a worker learns of the net that it breaks. */
typedef struct ew__broken_net {
    const ew__run *run;
    const char *fault;         /* as in the list */
    const struct ew__net *net; /* NULL in the run that has no fault */
    uint64_t edges_before;     /* of its driver, when the fault begins */
    bool was_at_level;
} ew__broken_net;

/* Between building the run and carrying it out. `broken` must last until the run is freed. */
void ew__follow_fault(ew__broken_net *broken, const ew__run *run, const char *fault);

/* Turns the "run" of an ordinary record into that of a fault. False if out of memory. */
bool ew__judge_fault(const ew__broken_net *broken, json_t *result);

#endif
