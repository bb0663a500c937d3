/* Brings a free-running counter chip into step with a capture that starts anywhere in its count. */
#ifndef EDGEWISE_RUNNER_CAPTURE_ALIGN_H
#define EDGEWISE_RUNNER_CAPTURE_ALIGN_H

#include "testbenches/runner/capture/inspection.h"

typedef struct ew__counter {
    const ew_chip_type *type;
    const ew_chip_options *options;
    size_t clock;    /* its pin */
    uint64_t cycle;  /* clocks after which, in any mode, all of its outputs have repeated */
    uint64_t window; /* clocks that show where in the cycle a capture is */
    const char *const *sources; /* by pin; NULL where the capture has none */
    const ew_logic *levels;     /* by pin, for inputs that are not captured; EW_Z if open */
} ew__counter;

typedef struct ew__alignment {
    int64_t lead;         /* how many clocks the captured design is ahead of a model just started */
    uint64_t early_rises; /* of the captured clock, while the model is being wound forward */
} ew__alignment;

/* Reads the start of the capture, which has no probes yet, and leaves it as it was. */
ew__alignment ew__find_alignment(ew__inspection *inspection, const ew__counter *counter);

/* A copy of the captured clock with `lead` more rises at its start. `armed` goes high once it is in
 * step. */
ew_signal *ew__aligned_clock(ew_sim *sim, ew_signal *captured, ew__alignment alignment,
                             ew_signal *armed);

#endif
