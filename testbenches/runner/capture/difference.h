/* Judges one captured output against a model's. */
#ifndef EDGEWISE_RUNNER_CAPTURE_DIFFERENCE_H
#define EDGEWISE_RUNNER_CAPTURE_DIFFERENCE_H

#include <edgewise/log.h>

typedef struct ew__pairing {
    const char *pin;
    ew_signal *captured, *modelled;
    ew_signal *armed; /* nothing is judged until this is high */
    ew_rule *rule;
    ew_time tolerance;
    bool sees_z; /* the capture can show a floating pin, as an instrument cannot */
} ew__pairing;

void ew__watch_differences(ew_sim *sim, const ew__pairing *pairing);

#endif
