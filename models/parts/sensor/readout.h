/* A CCD's two-phase horizontal register, with its reset gate and output amplifier.
 *
 * A packet steps onto the output as `last_gate` rises, if `other_gate` has risen since the step
 * before and was high while `last_gate` was low. The output falls by the packet's size until the
 * reset gate clears it. Packets pile up if that gate stays low, and drain away while it is high. */
#ifndef EDGEWISE_PARTS_READOUT_H
#define EDGEWISE_PARTS_READOUT_H

#include "models/parts/sensor/four_phase.h"

#include <edgewise/chip.h>

typedef struct ew__readout_design {
    ew_signal *last_gate, *other_gate, *reset_gate, *out; /* in volts */
    double gate_low, gate_high;                           /* a gate switches off and on at these */
    size_t dummies, columns; /* stages that no column feeds, and then those that one does */
    double reset_level;      /* volts */
    double capacity;         /* of a stage, and of the output; volts */
    double noise;            /* r.m.s. volts */
    double reset_noise;      /* likewise, of the level that each reset leaves */
} ew__readout_design;

typedef struct ew__readout ew__readout;

/* NULL on failure. */
ew__readout *ew__readout_new(ew_module *module, const ew__readout_design *design);

/* The same for a sensor whose pin `out` this drives. Its figures (see cells.h) give the design's
 * reset level and noise, and a gate switches off at half of `gate_high`. */
ew__readout *ew__sensor_readout_new(ew_chip *chip, size_t out, ew__readout_design design);

/* Adds a padded row to whatever the register still holds. */
void ew__readout_load(ew__readout *readout, const float *row);

/* Follows a change of a vertical register's gates. A row that leaves is loaded, or is lost if
 * `readout` is NULL. */
void ew__readout_feed(ew__readout *readout, ew__register *vertical, ew_time now);

#endif
