/* `edgewise describe`: prints the tables that boards and chips are made from. */
#include "models/boards/lone_chips.h"
#include "models/chip/internal.h"
#include "testbenches/runner/command/commands.h"
#include "testbenches/runner/command/describe_rules.h"
#include "testbenches/runner/console/table.h"
#include "testbenches/runner/scenario/run.h"

#include <edgewise/models.h>
#include <edgewise/number.h>
#include <edgewise/vga.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#define ROW(...) ((const char *const[]){__VA_ARGS__})

/* Joins two texts, either of which may be NULL or empty. */
static const char *join(ew_sim *sim, const char *first, const char *between, const char *second)
{
    if (!first || !*first)
        return second;
    return second && *second ? ew_format(sim, "%s%s%s", first, between, second) : first;
}

static const char *range_text(ew_sim *sim, double least, double most, const char *unit)
{
    return ew_format(sim, "%s to %s", ew_quantity_format(least, unit).text,
                     ew_quantity_format(most, unit).text);
}

static void print_heading(const char *name, const char *description)
{
    printf("%s%s%s\n", name, description ? ": " : "", description ? description : "");
}

static void print_results(ew_sim *sim)
{
    ew__table rules = {.sim = sim, .title = "Rules", .columns = 4};
    ew__table measurements = {.sim = sim, .title = "Measurements", .columns = 3};

    for (size_t i = 0; i < ew_rule_count(sim); i++) {
        const ew_rule_info *rule = ew_rule_get_info(ew_rule_at(sim, i));

        ew__table_add(&rules, ROW(rule->id, ew_severity_text(rule->severity),
                                  ew_origin_text(rule->origin), rule->summary));
    }
    for (size_t i = 0; i < ew_measurement_count(sim); i++) {
        const ew_measurement_info *info = ew_measurement_get_info(ew_measurement_at(sim, i));

        ew__table_add(&measurements, ROW(info->id, info->unit, info->summary));
    }
    ew__table_print(&rules, stdout);
    ew__table_print(&measurements, stdout);
}

static const char *pin_traits(ew_sim *sim, const ew_pin *pin)
{
    static const struct {
        unsigned flag;
        const char *text;
    } traits[] = {{EW_PIN_VOLTS, "volts"},
                  {EW_PIN_PIXEL_RATE, "pixel rate"},
                  {EW_PIN_MAY_FLOAT, "may float"},
                  {EW_PIN_TEST_LOW, "low or open"},
                  {EW_PIN_TEST_HIGH, "high or open"},
                  {EW_PIN_ASSUMED, "assumed edges"}};
    static const char *const pulls[] = {[EW_PULL_DOWN] = "pull-down", [EW_PULL_UP] = "pull-up"};
    const ew_ratings *ratings = pin->ratings;
    const char *text = pulls[pin->pull];

    for (size_t i = 0; i < EW_COUNT(traits); i++)
        if (pin->flags & traits[i].flag)
            text = join(sim, text, ", ", traits[i].text);
    if (ratings && ratings->schmitt)
        text = join(sim, text, ", ", "Schmitt");
    if (ratings && ratings->min < ratings->max && (pin->flags & EW_PIN_VOLTS))
        text = join(sim, text, ", ", range_text(sim, ratings->min, ratings->max, "V"));
    return pin->net ? join(sim, text, ", ", ew_format(sim, "net %s", pin->net)) : text;
}

static void print_pins(ew_sim *sim, const ew_chip_type *type)
{
    ew__table table = {.sim = sim, .title = "Pins", .columns = 5};

    for (const ew_pin *pin = type->pins; pin < type->pins + type->pin_count; pin++) {
        const char *direction = pin->direction == EW_IN ? "in" : "out";

        ew__table_add(&table, ROW(pin->number ? ew_format(sim, "%2u", pin->number) : NULL,
                                  pin->name, pin->flags & EW_PIN_NO_SIGNAL ? "-" : direction,
                                  pin_traits(sim, pin), pin->description));
    }
    ew__table_print(&table, stdout);
}

/* The headings of a type's values, as "a|b". */
static const char *value_headings(const ew_chip_type *type)
{
    if (type->variants.name && type->variants.choices)
        return type->variants.choices;
    for (const ew_figure *figure = type->figures; figure < type->figures + type->figure_count;
         figure++)
        if (figure->value[EW_PAL] != 0 && figure->value[EW_PAL] != figure->value[EW_NTSC])
            return "NTSC|PAL";
    return "value";
}

static void print_figures(ew_sim *sim, const ew_chip_type *type)
{
    const char *heads[EW_MOST_VARIANTS + 3] = {"name"};
    const char *title = ew_format(sim, "Figures (--set %s.NAME=VALUE)", type->name);
    size_t values = 0;

    if (title && type->variants.name)
        title = ew_format(sim, "%s, by %s.%s", title, type->name, type->variants.name);
    for (const char *rest = value_headings(type); *rest && values < EW_MOST_VARIANTS;
         rest += *rest == '|') {
        heads[++values] = ew_format(sim, "%.*s", (int)strcspn(rest, "|"), rest);
        rest += strcspn(rest, "|");
    }
    heads[values + 1] = "origin";
    heads[values + 2] = "note";

    ew__table table = {.sim = sim, .title = title, .columns = values + 3, .heads = heads};

    for (size_t i = 0; i < type->figure_count && title; i++) {
        const ew_figure *figure = &type->figures[i];
        const char *row[EW_COUNT(heads)] = {figure->name};

        for (size_t k = 0; k < values; k++)
            row[k + 1] =
                figure->unit && !strcmp(figure->unit, EW_TEXT)
                    ? ""
                    : ew_strdup(sim, ew_quantity_format(figure->value[k], figure->unit).text);
        row[values + 1] = ew_origin_text(figure->origin);
        row[values + 2] = figure->note;
        ew__table_add(&table, row);
    }
    ew__table_print(&table, stdout);
}

static void declare_results(ew_sim *sim, const ew_chip_type *type)
{
    ew__chip_make(ew_top(sim), type, &(ew_chip_options){0});
}

static const char *axis_text(ew_sim *sim, const ew_vga_axis *axis)
{
    return ew_format(sim, "%4u %4u %3u %3u %c", axis->active, axis->front_porch, axis->sync,
                     axis->back_porch, axis->polarity);
}

static void print_video_modes(ew_sim *sim)
{
    ew__table table = {.sim = sim,
                       .title = "Modes: picture, front porch, sync, back porch and polarity",
                       .columns = 4,
                       .heads = ROW("name", "pixel clock", "pixels", "lines")};
    const ew_vga_mode *mode = NULL;

    for (size_t i = 0; (mode = ew_vga_mode_at(i)); i++)
        ew__table_add(&table,
                      ROW(mode->name,
                          ew_strdup(sim, ew_quantity_format(mode->kilohertz * 1e3, "Hz").text),
                          axis_text(sim, &mode->horizontal), axis_text(sim, &mode->vertical)));
    ew__table_print(&table, stdout);
}

static void describe_chip(ew_sim *sim, const ew_chip_type *type)
{
    print_heading(type->name, type->description);
    print_pins(sim, type);
    print_figures(sim, type);
    declare_results(sim, type);
    print_results(sim);
    if (type == ew_vga_rules())
        print_video_modes(sim);
}

static const char *setting_values(ew_sim *sim, const ew_setting *setting)
{
    if (setting->kind == EW_SETTING_NUMBER && (setting->min != 0 || setting->max != 0))
        return join(sim, setting->choices, "|",
                    range_text(sim, setting->min, setting->max, setting->unit));
    if (setting->kind == EW_SETTING_NUMBER)
        return join(sim, setting->choices, "|",
                    setting->unit && *setting->unit ? setting->unit : "NUMBER");
    if (setting->kind == EW_SETTING_CHOICE)
        return setting->choices;
    return join(sim, setting->choices, "|", setting->kind == EW_SETTING_TEXT ? "TEXT" : "FILE");
}

static void print_settings(const ew__run *run)
{
    const ew_testbench *testbench = run->options->testbench;
    ew__table table = {.sim = run->sim,
                       .title = "Settings (--set NAME=VALUE)",
                       .columns = 4,
                       .heads = ROW("name", "value", "takes", "meaning")};
    const ew_setting *setting = NULL;

    for (size_t i = 0; testbench && i < testbench->parameter_count; i++)
        ew__table_add(&table, ROW(run->parameters[i].key, run->parameters[i].value, NULL,
                                  testbench->parameters[i].description));
    for (size_t i = 0; (setting = ew__setting_at(run->type, i)); i++)
        ew__table_add(&table, ROW(setting->name, ew_board_setting(run->board, setting->name),
                                  setting_values(run->sim, setting), setting->description));
    ew__table_print(&table, stdout);
}

static const char *resting_text(ew_sim *sim, const ew__net *net)
{
    static const char *const levels[] = {[EW_0] = "0", [EW_1] = "1", [EW_Z] = "open", [EW_X] = "x"};

    if (net->info.clock.cycles)
        return ew_strdup(sim, ew_quantity_format(ew_frequency_hz(net->info.clock), "Hz").text);
    if (net->info.volts)
        return ew_strdup(sim, ew_quantity_format(net->info.voltage, "V").text);
    if (net->info.level == EW_Z && net->load && net->load->pull != EW_NO_PULL)
        return net->load->pull == EW_PULL_UP ? "pulled up" : "pulled down";
    return levels[net->info.level];
}

static const char *input_names(ew_sim *sim, const ew_net *input)
{
    return join(sim, input->name, " or ", input->alias);
}

static void print_inputs(const ew__run *run)
{
    ew__table table = {.sim = run->sim, .title = "Inputs, and where they rest", .columns = 3};

    for (size_t i = 0; i < run->board->net_count; i++) {
        const ew__net *net = run->board->nets[i];

        if (net->info.input)
            ew__table_add(&table, ROW(input_names(run->sim, &net->info),
                                      resting_text(run->sim, net), net->info.description));
    }
    for (size_t i = 0; i < run->input_count; i++)
        if (!run->inputs[i].net)
            ew__table_add(&table, ROW(run->inputs[i].name, NULL, NULL));
    ew__table_print(&table, stdout);
}

static void print_other_nets(const ew__run *run)
{
    ew__table table = {.sim = run->sim, .title = "Other nets", .columns = 4};

    for (size_t i = 0; i < run->board->net_count; i++) {
        const ew__net *net = run->board->nets[i];
        const ew_net *info = &net->info;

        if (!info->input)
            ew__table_add(&table, ROW(info->name, net->chip ? net->chip->name : NULL,
                                      join(run->sim, info->volts ? "volts" : NULL, ", ",
                                           info->pixel_rate ? "pixel rate" : NULL),
                                      info->description));
    }
    ew__table_print(&table, stdout);
}

static void describe_run(const ew__run *run)
{
    const ew_testbench *testbench = run->options->testbench;
    ew__table chips = {.sim = run->sim, .title = "Chips and rule sets", .columns = 3};

    if (testbench)
        print_heading(run->options->program, testbench->description);
    if (run->has_board)
        print_heading(run->type->name, run->type->description);
    if (run->end == EW_NEVER)
        puts("It runs until it is done, unless --for says otherwise.");
    else
        printf("It runs for %s, unless --for says otherwise.\n",
               testbench && testbench->duration ? testbench->duration : run->type->duration);
    print_settings(run);
    for (size_t i = 0; i < run->board->chip_count; i++) {
        const ew_chip *chip = run->board->chips[i].chip;
        const ew_chip_type *type = chip->type;

        ew__table_add(&chips, ROW(chip->name, strcmp(chip->name, type->name) ? type->name : NULL,
                                  type->description));
    }
    ew__table_print(&chips, stdout);
    print_inputs(run);
    print_other_nets(run);
    print_results(run->sim);
}

static void describe_lone_chip(const ew__run *run)
{
    const ew_chip_type *type = ew_chip_type_find(run->type->name);
    ew_sim *alone = ew_sim_new(NULL);

    if (alone)
        describe_chip(alone, type);
    ew_sim_free(alone);
    printf("\nIt is also a board, which runs for %s or to the end of its stimulus.\n",
           run->type->duration);
    print_settings(run);
    print_inputs(run);
}

static void describe_catalogue(ew_sim *sim)
{
    ew__table boards = {.sim = sim, .title = "Boards", .columns = 2};
    ew__table chips = {.sim = sim, .title = "Chips and parts", .columns = 2};
    ew__table rule_sets = {.sim = sim, .title = "Rule sets", .columns = 2};

    for (size_t i = 0; ew_board_type_at(i); i++)
        ew__table_add(&boards, ROW(ew_board_type_at(i)->name, ew_board_type_at(i)->description));
    for (size_t i = 0; ew__lone_chip_board_at(i); i++)
        ew__table_add(&boards,
                      ROW(ew__lone_chip_board_at(i)->name, ew__lone_chip_board_at(i)->description));
    for (size_t i = 0; ew_chip_type_at(i); i++)
        ew__table_add(ew_chip_type_at(i)->model ? &chips : &rule_sets,
                      ROW(ew_chip_type_at(i)->name, ew_chip_type_at(i)->description));
    for (size_t i = 0; ew__rule_set_name_at(i); i++) {
        const ew__rule_set *set = ew__rule_set_open(sim, ew__rule_set_name_at(i));

        if (set)
            ew__table_add(&rule_sets, ROW(set->name, set->type.description));
    }
    puts("'edgewise describe NAME' says more about any of these, a rule or a rules file.");
    ew__table_print(&boards, stdout);
    ew__table_print(&chips, stdout);
    ew__table_print(&rule_sets, stdout);
}

/* A search for a name among rules and measurements, which also gathers the nearest name. */
typedef struct search {
    const ew__options *options;
    ew_sim *scratch;
    ew_nearest nearest;
    bool found;
} search;

static bool offer(search *state, const char *name)
{
    const char *copy = ew_strdup(state->scratch, name);

    if (copy)
        ew_nearest_offer(&state->nearest, copy);
    if (strcasecmp(name, state->nearest.typed) != 0)
        return false;
    if (state->found)
        putchar('\n');
    state->found = true;
    return true;
}

static void search_log(search *state, ew_sim *sim, const char *owner)
{
    for (size_t i = 0; i < ew_rule_count(sim); i++) {
        const ew_rule_info *rule = ew_rule_get_info(ew_rule_at(sim, i));

        if (offer(state, rule->id))
            printf("%s: %s\n  Rule of: %s\n  Severity: %s\n  Origin: %s%s%s\n", rule->id,
                   rule->summary, owner, ew_severity_text(rule->severity),
                   ew_origin_text(rule->origin), *rule->source ? "; " : "", rule->source);
    }
    for (size_t i = 0; i < ew_measurement_count(sim); i++) {
        const ew_measurement_info *info = ew_measurement_get_info(ew_measurement_at(sim, i));

        if (offer(state, info->id))
            printf("%s: %s\n  Measurement of: %s\n  Unit: %s\n", info->id, info->summary, owner,
                   info->unit);
    }
}

static void search_chip(search *state, const ew_chip_type *type)
{
    ew_sim *sim = ew_sim_new(NULL);

    if (sim && offer(state, type->name)) {
        describe_chip(sim, type);
    } else if (sim) {
        declare_results(sim, type);
        search_log(state, sim, type->name);
    }
    ew_sim_free(sim);
}

static void search_rule_set(search *state, const char *name)
{
    ew__rule_sets sets = {.sim = ew_sim_new(NULL)};

    offer(state, name);
    if (sets.sim && ew__declare_rule_sets(&sets, name))
        search_log(state, sets.sim, name);
    ew_sim_free(sets.sim);
}

/* With a NULL name, it is the testbench's. */
static ew__run *build_run(const ew__options *options, const char *board, ew__options *copy,
                          ew_error *error)
{
    *copy = *options;
    copy->arguments.count = 0;
    copy->board = board;
    copy->testbench = board ? NULL : options->testbench;
    return ew__run_new(copy, error);
}

static void search_board(search *state, const char *board)
{
    ew__options copy;
    ew__run *run = build_run(state->options, board, &copy, NULL);

    if (board)
        offer(state, board);
    for (size_t i = 0; run && !board && !state->found && i < run->board->chip_count; i++)
        search_chip(state, run->board->chips[i].chip->type);
    if (run && !state->found)
        search_log(state, run->sim, board ? board : state->options->program);
    ew__run_free(run);
}

static ew_status describe_name(search *state, ew_error *error)
{
    if (state->options->settings.count)
        return ew_error_set(error, EW_ERR_ARGUMENT,
                            "'describe' takes --set only for a board or a rule set in YAML");
    if (state->options->testbench)
        search_board(state, NULL);

    bool own = state->found;

    for (size_t i = 0; !own && ew_chip_type_at(i); i++)
        search_chip(state, ew_chip_type_at(i));
    for (size_t i = 0; !state->found && ew__rule_set_name_at(i); i++)
        search_rule_set(state, ew__rule_set_name_at(i));
    for (size_t i = 0; !state->found && ew_board_type_at(i); i++)
        search_board(state, ew_board_type_at(i)->name);
    return state->found ? EW_OK
                        : ew__explain_unknown(error, "board, chip or rule", &state->nearest);
}

static ew_status describe_board(const ew__options *options, const char *board, ew_error *error)
{
    ew__options copy;
    ew__run *run = build_run(options, board, &copy, error);

    if (!run)
        return error->status;
    if (board && ew_chip_type_find(board))
        describe_lone_chip(run);
    else
        describe_run(run);
    ew__run_free(run);
    return EW_OK;
}

static bool is_rule_set(const char *name)
{
    return ew__is_shipped(name) ||
           (!ew_chip_type_find(name) && (strchr(name, '/') || strstr(name, ".yaml") ||
                                         strstr(name, ".yml") || !access(name, F_OK)));
}

static ew_status describe_rule_set(const ew__options *options, const char *name, ew_sim *sim,
                                   ew_error *error)
{
    ew__rule_sets sets = {sim, options->settings.items, options->settings.count, NULL};
    const ew__rule_set *set = ew__declare_rule_sets(&sets, name);

    for (size_t i = 0; set && i < sets.setting_count; i++) {
        ew_nearest nearest = {.typed = sets.settings[i].key};

        if (!ew__rule_sets_offer(&sets, &nearest)->best || nearest.distance)
            ew__fail_unknown(sim, sets.settings[i].place, "setting", &nearest);
    }
    if (ew_sim_status(sim) != EW_OK)
        return ew_error_set(error, ew_sim_status(sim), "%s", ew_sim_message(sim));
    ew__describe_rule_sets(set);
    return EW_OK;
}

int ew__describe_command(const ew__options *options)
{
    const char *name = options->arguments.count ? options->arguments.items[0] : NULL;
    const ew_board_type *own = options->testbench ? options->testbench->board : NULL;
    ew_sim *scratch = ew_sim_new(NULL);
    ew_status status = EW_OK;
    ew_error error;

    if (!scratch)
        status = ew_error_set(&error, EW_ERR_MEMORY, "out of memory");
    else if (options->testbench && (!name || (own && !strcasecmp(own->name, name))))
        status = describe_board(options, NULL, &error);
    else if (!name)
        describe_catalogue(scratch);
    else if (ew_board_type_find(name))
        status = describe_board(options, name, &error);
    else if (is_rule_set(name))
        status = describe_rule_set(options, name, scratch, &error);
    else
        status = describe_name(&(search){options, scratch, {.typed = name}, false}, &error);
    ew_sim_free(scratch);
    return status ? ew__complain(options, &error) : EW__EXIT_PASSED;
}
