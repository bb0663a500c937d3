/* Signals that seem meant for a net or a rule's pin, but are joined to nothing. The run would pass
 * without having seen them, so each breaks the rule "verilog.unjoined". */
#ifndef EDGEWISE_RUNNER_VPI_STRAYS_H
#define EDGEWISE_RUNNER_VPI_STRAYS_H

#include "testbenches/runner/vpi/variable.h"

#include <edgewise/log.h>

typedef struct ew__strays {
    ew_sim *sim;
    vpiHandle scope;
    ew_rule *rule;
    struct ew__sought *sought;
    size_t sought_count, sought_capacity;
} ew__strays;

ew__strays ew__strays_for(ew_sim *sim, vpiHandle scope);

typedef enum ew__crossing {
    EW__FROM_VERILOG,
    EW__TO_VERILOG,
    EW__FROM_BOTH /* a wire that Verilog drives has the name of the board's output */
} ew__crossing;

/* Records that a name was looked for, and what was found: NULL if nothing. */
void ew__strays_add(ew__strays *strays, const char *name, ew__crossing way, vpiHandle found);

/* At the end of the run, when a variable that waits for a net is known by its having no level. */
void ew__strays_judge(const ew__strays *strays);

#endif
