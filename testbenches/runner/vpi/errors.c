/* The tasks $error and $fatal. See errors.h. */
#include "testbenches/runner/vpi/errors.h"

#include "testbenches/runner/console/options.h"
#include "testbenches/runner/vpi/display.h"

#include <stdlib.h>

/* NULL if out of memory. The first argument of $fatal is not part of its message. */
static char *text_of(vpiHandle call, bool is_fatal)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    vpiHandle arguments = vpi_iterate(vpiArgument, call);

    if (!stream)
        return NULL;
    if (is_fatal && arguments && !vpi_scan(arguments))
        arguments = NULL;
    fprintf(stream, "%s:%d: ", vpi_get_str(vpiFile, call), (int)vpi_get(vpiLineNo, call));

    long start = ftell(stream);

    ew__verilog_display(stream, vpi_handle(vpiScope, call), arguments);
    if (ftell(stream) == start)
        fputs(is_fatal ? "$fatal was called" : "$error was called, or an assertion failed", stream);
    fclose(stream);
    return text;
}

static void add_error(ew__verilog_errors *errors, bool is_fatal)
{
    vpiHandle call = vpi_handle(vpiSysTfCall, NULL);
    ew__verilog_error *error = calloc(1, sizeof *error);

    if (!error || !(error->text = text_of(call, is_fatal))) {
        free(error);
        ew__verilog_run_out_of_memory();
        return;
    }
    vpi_printf("%s: %s\n       Time: %llu Scope: %s\n", is_fatal ? "FATAL" : "ERROR", error->text,
               (unsigned long long)ew__verilog_ticks(),
               vpi_get_str(vpiFullName, vpi_handle(vpiScope, call)));
    *(errors->last ? &errors->last->next : &errors->first) = error;
    errors->last = error;
    errors->on_error(errors->data);
}

static PLI_INT32 call_error(PLI_BYTE8 *errors)
{
    add_error((ew__verilog_errors *)(void *)errors, false);
    return 0;
}

static PLI_INT32 call_fatal(PLI_BYTE8 *errors)
{
    vpip_set_return_value(EW__EXIT_FAILED);
    add_error((ew__verilog_errors *)(void *)errors, true);
    vpi_control(vpiFinish, 0);
    return 0;
}

void ew__verilog_errors_catch(ew__verilog_errors *errors)
{
    ew__verilog_define("$error", call_error, errors);
    ew__verilog_define("$fatal", call_fatal, errors);
}

void ew__verilog_errors_free(ew__verilog_errors *errors)
{
    for (ew__verilog_error *error; (error = errors->first);) {
        errors->first = error->next;
        free(error->text);
        free(error);
    }
    errors->last = NULL;
}

ew_rule *ew__verilog_error_rule(ew_sim *sim)
{
    static const ew_rule_info info = {.id = "verilog.error",
                                      .summary = "The Verilog reports no error of its own"};

    return ew_rule_new(sim, &info);
}

void ew__verilog_errors_report(const ew__verilog_errors *errors, const ew__verilog_error **heard,
                               ew_sim *sim)
{
    while (*heard != errors->last) {
        *heard = *heard ? (*heard)->next : errors->first;
        ew_rule_fail(ew__verilog_error_rule(sim), NULL, "%s", (*heard)->text);
    }
}
