/* Builds one run from its options and its scenario, and carries it out. */
#include "testbenches/runner/scenario/run.h"

#include "models/boards/lone_chips.h"
#include "models/chip/internal.h"
#include "testbenches/runner/rules/rules.h"

#include <edgewise/models.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <uv.h>

static void build_nothing(ew_board *board)
{
    (void)board;
}

static const ew_board_type no_board = {.name = "testbench", .build = build_nothing};

static ew_status status_of(const ew__run *run, ew_error *error)
{
    ew_status status = ew__document_status(run->document, error);

    if (status || !ew_sim_status(run->sim))
        return status;
    return ew_error_set(error, ew_sim_status(run->sim), "%s", ew_sim_message(run->sim));
}

static void refuse_board(ew__run *run, const char *name, const char *place)
{
    ew_nearest nearest = {.typed = name};

    for (size_t i = 0; ew_board_type_at(i); i++)
        ew_nearest_offer(&nearest, ew_board_type_at(i)->name);
    for (size_t i = 0; ew__lone_chip_board_at(i); i++)
        ew_nearest_offer(&nearest, ew__lone_chip_board_at(i)->name);
    ew__fail_unknown(run->sim, place, "board", &nearest);
}

static void choose_board(ew__run *run)
{
    const ew__options *options = run->options;
    const ew__node *node = ew__node_get(run->scenario, "board");
    const char *name = options->board;
    bool wired = !name && !options->testbench && node && node->kind == EW__MAP;

    if (!name && !wired)
        ew__node_text(node, &name);
    if (options->testbench) {
        run->type = options->testbench->board ? options->testbench->board : &no_board;
        if (name && strcasecmp(name, run->type->name) != 0)
            ew__node_fail(node, "%s does not run the board '%.80s'", options->program, name);
    } else if (wired) {
        run->type = ew__read_netlist(run, node);
    } else if (name) {
        run->type = ew_board_type_find(name);
        if (!run->type)
            refuse_board(run, name, options->board ? "--board" : ew__node_place(node));
    } else if (run->host && (run->scenario || options->rules.count)) {
        run->type = &no_board;
    } else if (run->scenario) {
        ew__node_fail(run->scenario,
                      "the key 'board' is missing; 'edgewise describe' lists the boards");
    } else {
        ew_sim_fail(run->sim, EW_ERR_ARGUMENT,
                    "give a scenario or --board NAME; 'edgewise describe' lists the boards");
    }
    run->has_board = run->type != &no_board;
}

static ew_input_use input_use(void *data, const char *input)
{
    const ew__host *host = ((const ew__run *)data)->host;
    ew_input_use use = ew__stimulus_use(data, input);

    if (use == EW_NOT_DRIVEN && host)
        use = host->input_use(host->data, input);
    return use == EW_NOT_DRIVEN ? ew__scenario_use(data, input) : use;
}

static FILE *open_output(void *data, const char *path)
{
    const ew__run *run = data;
    ew_error error;
    FILE *stream = run->outputs ? ew__outputs_add(run->outputs, path, &error) : NULL;

    if (run->outputs && !stream)
        ew_sim_fail(run->sim, error.status, "%s", error.message);
    return stream;
}

ew_status ew__run_protect_inputs(const ew__run *run, ew_error *error)
{
    const ew__texts *reports = &run->options->reports;
    const ew_setting *setting = NULL;
    ew_status status = EW_OK;

    for (size_t i = 0; !status && (setting = ew__setting_at(run->type, i)); i++) {
        const char *path = ew_board_setting(run->board, setting->name);

        if (setting->kind != EW_SETTING_INPUT_FILE || !*path)
            continue;
        status = ew__outputs_protect(run->outputs, path, error);
        for (size_t k = 0; k < reports->count && !status; k++)
            status = ew__refuse_input(reports->items[k], path, error);
    }
    return status;
}

static void build_board(ew__run *run)
{
    ew_board_options options = {.settings = run->settings,
                                .setting_count = run->setting_count,
                                .faults = run->faults,
                                .fault_count = run->fault_count,
                                .input_use = input_use,
                                .open_output = open_output,
                                .data = run};
    const ew_net *net = NULL;

    run->board = ew_board_new(run->sim, run->type, &options);
    run->board_signals = ew_signal_count(run->sim);
    for (size_t i = 0; (net = ew_board_net_at(run->board, i)); i++)
        if (net->input)
            ew__list_input(run, (ew__input){.name = net->name,
                                            .signal = ew_board_input(run->board, net->name),
                                            .net = net});
}

static void build_testbench(ew__run *run)
{
    const ew_testbench *testbench = run->options->testbench;

    if (testbench && testbench->build)
        testbench->build(run);
}

static void connect_host(ew__run *run)
{
    if (run->host)
        run->host->connect(run->host->data, run);
}

static void open_rule_sets(ew__run *run)
{
    const ew__options *options = run->options;

    run->rule_sets =
        (ew__rule_sets){run->sim, options->settings.items, options->settings.count, NULL};
    ew__rule_sets_add_listed(&run->rule_sets, run->scenario);
    for (size_t i = 0; i < options->rules.count; i++)
        if (!ew_chip_type_find(options->rules.items[i]))
            ew__rule_sets_add_option(&run->rule_sets, options->rules.items[i]);
}

static void read_rules(ew__run *run)
{
    const ew_time_unit *units = ew_board_units(run->board);

    ew__rule_sets_start(&run->rule_sets, units);
    if (run->scenario && ew__run_is_good(run))
        ew__scenario_rules_start(run->scenario, run->sim, units);
    ew__rule_sets_read_policy(&run->rule_sets, units);
    if (run->scenario && ew__run_is_good(run))
        ew__policy_read(run->scenario, run->sim, units);
    ew__options_policy(run->options, run->sim);
}

static void choose_end(ew__run *run)
{
    const ew__options *options = run->options;
    const ew_testbench *testbench = options->testbench;
    const char *text = testbench && testbench->duration ? testbench->duration : run->type->duration;
    const char *place = options->duration ? "--for" : "the default duration";
    ew_error error;

    run->end = EW_NEVER;
    if (ew__read_span(run, ew__node_get(run->scenario, "for"), &run->end) || run->host)
        text = NULL;
    run->ends_with_stimulus =
        text && !options->duration && options->stimulus && run->type->ends_with_stimulus;
    text = run->ends_with_stimulus ? NULL : text;
    text = options->duration ? options->duration : text;
    if (text && ew_time_parse(text, run->tv ? run->tv->units : NULL, &run->end, &error))
        ew__fail_at(run->sim, place, error.status, "%s", error.message);
    else if (!run->end)
        ew__fail_at(run->sim, place, EW_ERR_ARGUMENT, "a run must be longer than zero");
}

static ew_status build(ew__run *run, ew_error *error)
{
    static void (*const steps[])(ew__run *) = {
        choose_board, open_rule_sets,    ew__gather_settings,
        choose_end,   ew__open_stimulus, ew__read_faults,
        build_board,  build_testbench,   ew__connect_stimulus,
        connect_host, ew__read_drive,    ew__start_monitors,
        read_rules};
    const ew__options *options = run->options;
    uint64_t seed = 0;
    ew_sim_options sim_options;
    ew_status status = ew__options_sim(options, &sim_options, error);

    if (status)
        return status;
    if ((run->document || options->arguments.count) &&
        !ew__load_scenario(run, run->document ? NULL : options->arguments.items[0], error))
        return EW_ERR_FORMAT;
    if (ew__node_uint(ew__node_get(run->scenario, "seed"), 0, UINT64_MAX, &seed) && !options->seed)
        sim_options.seed = seed;
    run->sim = ew_sim_new(&sim_options);
    for (size_t i = 0; i < EW_COUNT(steps) && ew__run_is_good(run); i++)
        steps[i](run);
    return status_of(run, error);
}

static ew__run *open_run(const ew__run *given, ew_error *error)
{
    ew__run *run = calloc(1, sizeof *run);

    if (!run) {
        ew__document_free(given->document);
        ew_error_set(error, EW_ERR_MEMORY, "out of memory");
        return NULL;
    }
    *run = *given;
    if (!build(run, error))
        return run;
    ew__run_free(run);
    return NULL;
}

ew__run *ew__run_open(const ew__options *options, ew__document *scenario, ew__outputs *outputs,
                      ew_error *error)
{
    return open_run(&(ew__run){.options = options, .document = scenario, .outputs = outputs},
                    error);
}

ew__run *ew__run_open_hosted(const ew__options *options, ew__outputs *outputs, const ew__host *host,
                             ew_error *error)
{
    return open_run(&(ew__run){.options = options, .outputs = outputs, .host = host}, error);
}

ew__run *ew__run_new(const ew__options *options, ew_error *error)
{
    return ew__run_open(options, NULL, NULL, error);
}

static bool has_more(const ew__run *run)
{
    if (ew_sim_status(run->sim) || ew_sim_get_state(run->sim) >= EW_STOPPED)
        return false;
    return run->end == EW_NEVER ? ew_is_active(run->sim) : ew_now(run->sim) < run->end;
}

/* Aims at slices of 10 to 50 ms of real time. Where they fall has no effect on the results. */
static ew_time next_slice(ew_time slice, uint64_t nanoseconds)
{
    const uint64_t least = 10000000;
    const uint64_t most = 50000000;
    const ew_time longest = 20 * EW_MS;

    if (nanoseconds > most)
        return slice / 2 + 1;
    return nanoseconds < least && slice < longest ? 2 * slice : slice;
}

static bool run_slice(ew__run *run, ew_time slice)
{
    ew_time now = ew_now(run->sim);
    ew_time until = slice < run->end - now ? now + slice : run->end;

    if (until == EW_NEVER)
        ew_sim_fail(run->sim, EW_ERR_TIME,
                    "the run did not end within the limit of 5.1 hours; use --for");
    else if (run->end == EW_NEVER)
        ew_run_while_active(run->sim, until);
    else
        ew_run_until(run->sim, until);
    return has_more(run);
}

ew_status ew__run_execute(ew__run *run, ew__run_watcher *watcher, void *data, ew_error *error)
{
    ew_time slice = EW_NS;

    for (uint64_t before = uv_hrtime(); run_slice(run, slice);) {
        uint64_t after = uv_hrtime();
        ew_time now = ew_now(run->sim);

        if (watcher &&
            !watcher(data, now, run->end == EW_NEVER ? -1 : (double)now / (double)run->end))
            break;
        slice = next_slice(slice, after - before);
        before = after;
    }
    return ew__run_finish(run, error);
}

ew_status ew__run_finish(ew__run *run, ew_error *error)
{
    ew_finish(run->sim);
    ew__note_stimulus(run);
    return status_of(run, error);
}

void ew__run_free(ew__run *run)
{
    if (!run)
        return;
    ew_sim_free(run->sim);
    ew__document_free(run->document);
    free(run);
}
