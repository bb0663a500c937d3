/* Joins a Verilog scope to a run by names, and by --map. */
#include "testbenches/runner/vpi/joining.h"

#include "models/chip/internal.h"
#include "testbenches/runner/capture/inspection.h"
#include "testbenches/runner/vpi/errors.h"

#include <strings.h>

/* With --stimulus, the maps are the capture's. */
static size_t map_count(const ew__joining *joining)
{
    return joining->options->stimulus ? 0 : joining->options->maps.count;
}

static ew__verilog_variable find(const ew__joining *joining, const char *name)
{
    const ew_assignment *maps = joining->options->maps.items;

    for (size_t i = map_count(joining); i-- > 0;) {
        if (strcasecmp(maps[i].key, name) != 0)
            continue;
        if (joining->used_maps)
            joining->used_maps[i] = true;

        ew__verilog_variable variable = ew__verilog_find(joining->bridge->scope, maps[i].value);

        variable.is_exact = true;
        return variable;
    }
    return ew__verilog_find(joining->bridge->scope, name);
}

static ew_input_use input_use(void *data, const char *input)
{
    ew__verilog_variable variable = find(data, input);

    if (!variable.handle || variable.kind == EW_VECTOR)
        return EW_NOT_DRIVEN;
    return variable.kind == EW_REAL ? EW_DRIVEN_WITH_VOLTS : EW_DRIVEN;
}

static const char *full_name(const ew__joining *joining, ew__verilog_variable variable)
{
    const char *name = ew_strdup(joining->run->sim, vpi_get_str(vpiFullName, variable.handle));

    return name ? name : "";
}

/* A name that is alike only in its letters may be an accident, as a loop's counter `r` is. */
static bool suits(ew__joining *joining, ew__verilog_variable variable, const char *net,
                  const ew_signal *signal)
{
    ew_sim *sim = joining->run->sim;
    bool is_real = ew_signal_get_kind(signal) == EW_REAL;
    const char *wanted = is_real ? "a real, in volts" : "one bit wide";

    if (variable.kind == ew_signal_get_kind(signal))
        return true;
    if (variable.is_exact)
        ew_sim_fail(sim, EW_ERR_PORT, "%s stands for the net %s, so it must be %s",
                    full_name(joining, variable), net, wanted);
    else
        ew__run_note(joining->run, ew_format(sim, "%s is not joined to %s, as it is not %s.",
                                             full_name(joining, variable), net, wanted));
    return false;
}

static void join_input(ew__joining *joining, ew__input *input)
{
    ew__verilog_variable variable = find(joining, input->name);

    if ((!variable.handle || (variable.kind == EW_VECTOR && !variable.is_exact)) &&
        input->net->alias && find(joining, input->net->alias).handle)
        variable = find(joining, input->net->alias);
    if (variable.handle || !input->replayed)
        ew__strays_add(&joining->strays, input->name, EW__FROM_VERILOG, variable.handle);
    if (!variable.handle || input->replayed ||
        !suits(joining, variable, input->name, input->signal))
        return;
    input->replayed = true;
    ew__bridge_in(joining->bridge, variable, input->signal);
    joining->driving = ew__join(joining->run->sim, joining->driving, input->name);
}

static void join_output(ew__joining *joining, const char *net)
{
    ew_sim *sim = joining->run->sim;
    ew__verilog_variable variable = find(joining, net);
    ew_signal *signal = ew_board_net(joining->run->board, net);

    ew__strays_add(&joining->strays, net, EW__TO_VERILOG, variable.handle);
    if (!variable.handle || !suits(joining, variable, net, signal))
        return;
    if (variable.kind == EW_BIT && vpi_get(vpiSize, variable.handle) > 1) {
        ew_sim_fail(sim, EW_ERR_PORT, "--map: %s needs a variable of its own, not a bit of %s", net,
                    full_name(joining, variable));
    } else if (variable.is_wire && ew__verilog_read(&variable).level != EW_Z) {
        ew__strays_add(&joining->strays, net, EW__FROM_BOTH, variable.handle);
    } else {
        ew__bridge_out(joining->bridge, variable, signal);
        joining->following = ew__join(sim, joining->following, net);
    }
}

static ew_signal *supply(void *data, const char *name)
{
    ew__joining *joining = data;
    ew_sim *sim = joining->run->sim;
    ew__verilog_variable variable = find(joining, name);
    ew_signal *signal = NULL;

    ew__strays_add(&joining->strays, name, EW__FROM_VERILOG, variable.handle);
    if (!variable.handle && variable.lacks_bits)
        ew_sim_fail(sim, EW_ERR_NAME, "'%.80s' does not match the range that %s declares for it",
                    name, joining->scope_name);
    if (!variable.handle)
        return NULL;
    if (variable.kind == EW_BIT)
        signal = ew_bit_new(ew_top(sim), name, EW_X);
    else if (variable.kind == EW_REAL)
        signal = ew_real_new(ew_top(sim), name, 0);
    else
        signal = ew_vector_new(ew_top(sim), name, variable.width);
    ew__bridge_in(joining->bridge, variable, signal);
    if (signal)
        joining->judged = ew__join(sim, joining->judged, ew_signal_name(signal));
    return signal;
}

/* --map NAME.PIN=SIGNAL is for the rule set of that name alone. */
static void take_map(ew__joining *joining, const ew_assignment *map)
{
    ew__run *run = joining->run;

    if (!ew__verilog_find(joining->bridge->scope, map->value).handle)
        ew_sim_fail(run->sim, EW_ERR_NAME, "--map: %s has no signal '%.80s'", joining->scope_name,
                    map->value);
    for (ew__rule_set *set = run->rule_sets.first; set; set = set->next)
        if (ew__rule_set_own_key(set, map->key))
            ew__assignments_add(
                run->sim, &set->maps,
                (ew_assignment){ew__rule_set_own_key(set, map->key), map->key, map->place});
}

static void join_board(void *data, ew__run *run)
{
    ew__joining *joining = data;
    const ew_net *net = NULL;

    joining->run = run;
    joining->bridge->sim = run->sim;
    joining->strays = ew__strays_for(run->sim, joining->bridge->scope);
    ew__verilog_error_rule(run->sim);
    joining->used_maps = ew_alloc(run->sim, map_count(joining) + 1);
    joining->supplier = (ew__supplier){supply, joining};
    ew__set_supplier(run->sim, &joining->supplier);
    for (size_t i = 0; i < map_count(joining); i++)
        take_map(joining, &joining->options->maps.items[i]);
    for (size_t i = 0; i < run->input_count; i++)
        join_input(joining, &run->inputs[i]);
    for (size_t i = 0; (net = ew_board_net_at(run->board, i)); i++)
        if (!net->input)
            join_output(joining, net->name);
}

const ew__host *ew__joining_host(ew__joining *joining)
{
    snprintf(joining->scope_name, sizeof joining->scope_name, "%s",
             vpi_get_str(vpiFullName, joining->bridge->scope));
    joining->host = (ew__host){joining->scope_name, input_use, join_board, joining};
    return &joining->host;
}

static void note_list(const ew__joining *joining, const char *verb, const char *names)
{
    if (names)
        ew__run_note(joining->run,
                     ew_format(joining->run->sim, "%s %s %s.", joining->scope_name, verb, names));
}

void ew__joining_conclude(ew__joining *joining)
{
    ew__run *run = joining->run;
    const char *inputs = NULL;

    for (size_t i = 0; i < map_count(joining); i++)
        if (!joining->used_maps[i])
            ew_sim_fail(run->sim, EW_ERR_NAME, "--map: no net and no rule's pin is called '%.80s'",
                        joining->options->maps.items[i].key);
    note_list(joining, "drives", joining->driving);
    note_list(joining, "follows", joining->following);
    note_list(joining, "gives the rules", joining->judged);
    if (joining->driving || joining->following || joining->judged)
        return;
    for (size_t i = 0; i < run->input_count; i++)
        inputs = ew__join(run->sim, inputs, run->inputs[i].name);
    ew_sim_fail(run->sim, EW_ERR_NAME,
                "no signal of %s is named after a net or is named by a rule; use --map NET=SIGNAL. "
                "The inputs are: %s",
                joining->scope_name, inputs ? inputs : "none");
}
