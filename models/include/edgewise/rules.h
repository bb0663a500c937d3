/* Rule sets in YAML, for a program's own signals:
 *
 *     const ew_binding pins[] = {{"SCL", scl}, {"SDA", sda}};
 *     const ew_assignment mode = {"mode", "fast"};
 *
 *     ew_rules_attach(sim, "i2c", &(ew_rules_options){NULL, pins, 2, &mode, 1});
 */
#ifndef EDGEWISE_RULES_H
#define EDGEWISE_RULES_H

#include <edgewise/chip.h>

EW_BEGIN_DECLS

typedef struct ew_binding {
    const char *pin;
    ew_signal *signal;
} ew_binding;

typedef struct ew_rules_options {
    const char *name;       /* what its rules' ids begin with; the set's own by default */
    const ew_binding *pins; /* any other gets the signal of its name */
    size_t pin_count;
    const ew_assignment *settings; /* by keys without the set's name */
    size_t setting_count;
} ew_rules_options;

/* Starts the checks of a shipped set, such as "i2c", or of a rules file, before the run. Nothing is
 * inferred from a simulation's signals, so a setting that is not given has its default. */
ew_status ew_rules_attach(ew_sim *sim, const char *source, const ew_rules_options *options);

EW_END_DECLS
#endif
