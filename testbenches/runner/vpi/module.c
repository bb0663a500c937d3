/* edgewise.vpi, for Icarus Verilog: the task $edgewise(SCOPE, "ARGUMENT", ...), and the status with
 * which vvp exits. */
#include "testbenches/runner/command/commands.h"
#include "testbenches/runner/vpi/follower.h"

#include <stdlib.h>
#include <string.h>

typedef struct task {
    ew__follower *first, **last;
    ew__verilog_errors errors;
} task;

static bool is_scope(vpiHandle handle)
{
    int type = handle ? vpi_get(vpiType, handle) : 0;

    return type == vpiModule || type == vpiGenScope || type == vpiNamedBegin;
}

static const char *text_of(vpiHandle argument)
{
    int type = vpi_get(vpiType, argument);
    bool is_constant = type == vpiConstant || type == vpiParameter;
    bool is_number = type == vpiIntegerVar || type == vpiIntVar ||
                     (is_constant && vpi_get(vpiConstType, argument) == vpiDecConst) ||
                     (is_constant && vpi_get(vpiSigned, argument) == 1);
    s_vpi_value value = {.format = is_number ? vpiDecStrVal : vpiStringVal};

    if (is_scope(argument) || type == vpiRealVar ||
        (is_constant && vpi_get(vpiConstType, argument) == vpiRealConst))
        return NULL;
    vpi_get_value(argument, &value);
    return value.value.str;
}

/* An empty one is left out, so that a testbench can choose its options as it runs. */
static void add_argument(ew__follower *follower, const char *text)
{
    ew__options *options = &follower->options;

    if (!text) {
        ew_error_set(&follower->error, EW_ERR_ARGUMENT,
                     "the arguments of $edgewise after its scope must be strings");
        return;
    }
    text += strspn(text, " ");
    if (!*text)
        return;

    char **more =
        (char **)realloc((void *)options->argv, ((size_t)options->argc + 1) * sizeof *more);

    if (more)
        options->argv = more;
    if (more && (more[options->argc] = strdup(text)))
        options->argc++;
    else
        ew_error_set(&follower->error, EW_ERR_MEMORY, "out of memory");
}

static ew_status read_arguments(ew__follower *follower)
{
    vpiHandle arguments = vpi_iterate(vpiArgument, vpi_handle(vpiSysTfCall, NULL));
    vpiHandle scope = arguments ? vpi_scan(arguments) : NULL;
    ew_error *error = &follower->error;

    for (vpiHandle argument; scope && (argument = vpi_scan(arguments));)
        add_argument(follower, text_of(argument));
    follower->bridge.scope = scope;
    if (!is_scope(scope))
        return ew_error_set(error, EW_ERR_ARGUMENT,
                            "a module's instance comes first, as in "
                            "$edgewise(top, \"--board\", \"sync-timing\")");
    if (error->status || ew__options_parse(&follower->options, 0, error))
        return error->status;
    if (follower->options.help || follower->options.version)
        return ew_error_set(error, EW_ERR_ARGUMENT, "see 'edgewise run --help'");
    return ew__count_arguments(&follower->options, error);
}

static bool is_in_trouble(const ew__follower *follower)
{
    return follower->error.status || follower->session.interrupted ||
           ew_sim_status(follower->session.run->sim);
}

static void finish_with_the_last(void *data)
{
    const task *state = data;
    bool all = true;
    bool trouble = false;

    for (const ew__follower *follower = state->first; follower; follower = follower->next) {
        all &= follower->has_ended;
        trouble |= follower->has_ended && is_in_trouble(follower);
    }
    if (all || trouble)
        ew__verilog_finish();
}

static PLI_INT32 call(PLI_BYTE8 *data)
{
    task *state = (task *)(void *)data;
    ew__follower *follower = calloc(1, sizeof *follower);

    if (!follower) {
        ew__verilog_run_out_of_memory();
        return 0;
    }
    follower->options = (ew__options){.program = "edgewise", .command = ew__command_to_run()};
    follower->errors = &state->errors;
    follower->on_end = finish_with_the_last;
    follower->data = state;
    *state->last = follower;
    state->last = &follower->next;
    follower->has_ended = read_arguments(follower);
    if (follower->has_ended)
        finish_with_the_last(state);
    else
        ew__follower_start(follower);
    return 0;
}

static void tell_of_error(void *data)
{
    const task *state = data;

    for (ew__follower *follower = state->first; follower; follower = follower->next)
        ew__follower_wake(follower);
}

/* A run that passes leaves the status alone, as $fatal may have set it. An $error is for the runs
 * to judge, as they may waive it, unless there is none. */
static PLI_INT32 end(s_cb_data *ending)
{
    task *state = (task *)(void *)ending->user_data;
    int worst = state->errors.first && !state->first ? EW__EXIT_FAILED : EW__EXIT_PASSED;

    for (ew__follower *follower; (follower = state->first);) {
        int status = ew__follower_close(follower);

        worst = status > worst ? status : worst;
        state->first = follower->next;
        ew__options_free(&follower->options);
        for (int i = 0; i < follower->options.argc; i++)
            free(follower->options.argv[i]);
        free((void *)follower->options.argv);
        free(follower);
    }
    ew__verilog_errors_free(&state->errors);
    if (worst)
        vpip_set_return_value(worst);
    return 0;
}

static void register_task(void)
{
    static task state; /* NOLINT(mutable-global): vvp gives a module no place of its own */

    state.last = &state.first;
    state.errors = (ew__verilog_errors){.on_error = tell_of_error, .data = &state};
    ew__verilog_define("$edgewise", call, &state);
    ew__verilog_errors_catch(&state.errors);
    ew__verilog_call(cbEndOfSimulation, NULL, 0, end, &state);
}

EW_BEGIN_DECLS
void (*vlog_startup_routines[])(void) = {register_task, NULL}; /* NOLINT(mutable-global): VPI's */
EW_END_DECLS
