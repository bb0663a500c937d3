/* The tasks by which Verilog fails. See errors.h. */
#include "testbenches/runner/vpi/errors.h"

#include "testbenches/runner/console/options.h"
#include "testbenches/runner/vpi/display.h"

#include <stdlib.h>

/* The message is what is left of the `arguments`, or else `otherwise`. NULL if out of memory. */
static char *text_of(vpiHandle call, vpiHandle arguments, const char *otherwise)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);

    if (!stream)
        return NULL;
    fprintf(stream, "%s:%d: ", vpi_get_str(vpiFile, call), (int)vpi_get(vpiLineNo, call));

    long start = ftell(stream);

    ew__verilog_display(stream, vpi_handle(vpiScope, call), arguments);
    if (ftell(stream) == start)
        fputs(otherwise, stream);
    fclose(stream);
    return text;
}

/* It prints as Icarus does, for those who search their logs. */
static void add_error(void *data, const char *label, vpiHandle arguments, const char *otherwise)
{
    ew__verilog_errors *errors = data;
    vpiHandle call = vpi_handle(vpiSysTfCall, NULL);
    ew__verilog_error *error = calloc(1, sizeof *error);

    if (!error || !(error->text = text_of(call, arguments, otherwise))) {
        free(error);
        ew__verilog_run_out_of_memory();
        return;
    }
    vpi_printf("%s: %s\n       Time: %llu Scope: %s\n", label, error->text,
               (unsigned long long)ew__verilog_ticks(),
               vpi_get_str(vpiFullName, vpi_handle(vpiScope, call)));
    *(errors->last ? &errors->last->next : &errors->first) = error;
    errors->last = error;
    errors->on_error(errors->data);
}

static vpiHandle arguments_of_call(void)
{
    return vpi_iterate(vpiArgument, vpi_handle(vpiSysTfCall, NULL));
}

static PLI_INT32 call_error(PLI_BYTE8 *errors)
{
    add_error(errors, "ERROR", arguments_of_call(), "$error was called, or an assertion failed");
    return 0;
}

/* The first argument is no part of the message. */
static PLI_INT32 call_fatal(PLI_BYTE8 *errors)
{
    vpiHandle arguments = arguments_of_call();

    vpip_set_return_value(EW__EXIT_FAILED);
    add_error(errors, "FATAL", arguments && vpi_scan(arguments) ? arguments : NULL,
              "$fatal was called");
    ew__verilog_finish();
    return 0;
}

static PLI_INT32 call_finish_and_return(PLI_BYTE8 *errors)
{
    vpiHandle arguments = arguments_of_call();
    vpiHandle first = arguments ? vpi_scan(arguments) : NULL;
    s_vpi_value status = {.format = vpiIntVal, .value.integer = EW__EXIT_FAILED};
    char text[64];

    if (first) {
        vpi_get_value(first, &status);
        vpi_free_object(arguments);
    }
    vpip_set_return_value(status.value.integer);
    snprintf(text, sizeof text, "Verilog finished with status %d", (int)status.value.integer);
    if (status.value.integer)
        add_error(errors, "FATAL", NULL, text);
    ew__verilog_finish();
    return 0;
}

void ew__verilog_errors_catch(ew__verilog_errors *errors)
{
    ew__verilog_define("$error", call_error, errors);
    ew__verilog_define("$fatal", call_fatal, errors);
    ew__verilog_define("$finish_and_return", call_finish_and_return, errors);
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
