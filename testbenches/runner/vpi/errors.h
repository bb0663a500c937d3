/* Verilog's own checks. Icarus only prints for $error, which a failed assertion calls too, and
 * tells no module of it; so this one defines $error, $fatal and $finish_and_return in its place. */
#ifndef EDGEWISE_RUNNER_VPI_ERRORS_H
#define EDGEWISE_RUNNER_VPI_ERRORS_H

#include <edgewise/log.h>

typedef struct ew__verilog_error {
    char *text; /* the file, the line and the message */
    struct ew__verilog_error *next;
} ew__verilog_error;

/* Start from {on_error, data}. Each run goes through the list at its own pace. */
typedef struct ew__verilog_errors {
    ew_callback *on_error;
    void *data;

    ew__verilog_error *first, *last;
} ew__verilog_errors;

/* While the module is loaded. Of two definitions vvp takes the first, and it loads its own last. */
void ew__verilog_errors_catch(ew__verilog_errors *errors);
void ew__verilog_errors_free(ew__verilog_errors *errors);

/* The rule "verilog.error". */
ew_rule *ew__verilog_error_rule(ew_sim *sim);

/* Reports those that come after `*heard`, which starts as NULL, and moves that on. */
void ew__verilog_errors_report(const ew__verilog_errors *errors, const ew__verilog_error **heard,
                               ew_sim *sim);

#endif
