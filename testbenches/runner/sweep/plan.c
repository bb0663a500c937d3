/* Numbering a sweep's runs, and saying what each of them is. */
#include "testbenches/runner/sweep/plan.h"

#include <stdlib.h>
#include <string.h>

static ew__axis *add_axis(ew__plan *plan, ew_error *error)
{
    if (plan->varied_count < EW__MOST_AXES)
        return &plan->varied[plan->varied_count++];
    ew_error_set(error, EW_ERR_LIMIT, "a sweep has at most %d variables", EW__MOST_AXES);
    return NULL;
}

static ew_status enter_axis(ew__plan *plan, const ew__axis *axis, ew_error *error)
{
    for (size_t i = 0; i < plan->axis_count; i++) {
        if (strcmp(plan->axes[i]->name, axis->name) == 0)
            return ew_error_set(error, EW_ERR_NAME,
                                "'%s' is varied already; give all its values in one list",
                                axis->name);
    }
    plan->axes[plan->axis_count++] = axis;
    return EW_OK;
}

ew_status ew__plan_vary(ew__plan *plan, const char *text, ew_error *error)
{
    ew__axis *axis = add_axis(plan, error);

    return !axis || ew__axis_parse(axis, text, error) ? error->status
                                                      : enter_axis(plan, axis, error);
}

ew_status ew__plan_count(ew__plan *plan, uint64_t most_runs, ew_error *error)
{
    plan->total = 1;
    for (size_t i = 0; i < plan->axis_count; i++) {
        if (plan->axes[i]->count > most_runs / plan->total)
            return ew_error_set(error, EW_ERR_LIMIT,
                                "the sweep has more than %s runs; use a larger step, or --margin",
                                ew__phrase_number(most_runs).text);
        plan->total *= plan->axes[i]->count;
    }
    return EW_OK;
}

static bool holds_only_strings(const json_t *list)
{
    for (size_t i = 0; i < json_array_size(list); i++) {
        if (!json_string_value(json_array_get(list, i)))
            return false;
    }
    return json_is_array(list);
}

static ew_status read_list(ew__axis *axis, const char *name, const json_t *list, ew_error *error)
{
    size_t count = json_array_size(list);
    const char **values = calloc(count, sizeof values[0]);

    if (!values)
        return ew_error_set(error, EW_ERR_MEMORY, "out of memory");
    for (size_t i = 0; i < count; i++)
        values[i] = json_string_value(json_array_get(list, i));
    ew_status status = ew__axis_list(axis, name, values, count, error);
    free(values);
    return status;
}

ew_status ew__plan_add_faults(ew__plan *plan, const json_t *faults, ew_error *error)
{
    const json_t *list = json_object_get(faults, "list");

    if (!holds_only_strings(list) || !json_array_size(list))
        return ew_error_set(error, EW_ERR_FORMAT, "its \"faults\" field is damaged");

    ew__axis *axis = add_axis(plan, error);

    plan->faults = axis;
    return !axis || read_list(axis, "fault", list, error) ? error->status
                                                          : enter_axis(plan, axis, error);
}

ew_status ew__plan_from_description(ew__plan *plan, json_t *description, ew_error *error)
{
    const json_t *scenarios = json_object_get(description, "scenarios");
    const json_t *varies = json_object_get(description, "vary");
    ew_status status = EW_OK;

    plan->description = json_incref(description);
    plan->shard = ew__json_count(description, "shard");
    plan->shards = ew__json_count(description, "shards");
    if (!holds_only_strings(scenarios) || !holds_only_strings(varies) || !plan->shard ||
        plan->shard > plan->shards || plan->shards > EW__MOST_RUNS ||
        !ew__json_text(description, "id")[0])
        return ew_error_set(error, EW_ERR_FORMAT, "its \"sweep\" field is damaged");
    if (json_array_size(scenarios))
        status = read_list(&plan->scenarios, "scenario", scenarios, error);
    if (json_array_size(scenarios) && ew__json_flag(description, "suite"))
        plan->axes[plan->axis_count++] = &plan->scenarios;
    for (size_t i = 0; status == EW_OK && i < json_array_size(varies); i++)
        status = ew__plan_vary(plan, json_string_value(json_array_get(varies, i)), error);
    if (status == EW_OK && json_object_get(description, "faults"))
        status = ew__plan_add_faults(plan, json_object_get(description, "faults"), error);
    return status == EW_OK ? ew__plan_count(plan, EW__MOST_RUNS, error) : status;
}

void ew__plan_free(ew__plan *plan)
{
    for (size_t i = 0; i < plan->varied_count; i++)
        ew__axis_free(&plan->varied[i]);
    ew__axis_free(&plan->scenarios);
    json_decref(plan->description);
    *plan = (ew__plan){0};
}

uint64_t ew__plan_share(const ew__plan *plan)
{
    return (plan->total + plan->shards - plan->shard) / plan->shards;
}

uint64_t ew__plan_place(const ew__plan *plan, uint64_t run, size_t axis)
{
    for (size_t i = plan->axis_count - 1; i > axis; i--)
        run /= plan->axes[i]->count;
    return run % plan->axes[axis]->count;
}

const char *ew__plan_scenario(const ew__plan *plan, uint64_t run)
{
    bool suite = plan->axis_count > plan->varied_count;

    if (!plan->scenarios.count)
        return NULL;
    return plan->scenarios.pieces[suite ? ew__plan_place(plan, run, 0) : 0].text;
}

const char *ew__plan_fault(const ew__plan *plan, uint64_t run)
{
    return plan->faults ? plan->faults->pieces[run % plan->faults->count].text : NULL;
}

/* This axis is --seed, where the others but that of faults are --set. */
static bool is_seed(const ew__axis *axis)
{
    return strcmp(axis->name, "seed") == 0;
}

/* As --fault takes it; empty for the first run, which has none. */
static ew__phrase fault_option(const ew__plan *plan, uint64_t run)
{
    if (run % plan->faults->count == 0)
        return (ew__phrase){""};
    return ew__phrase_format("%s@%s", ew__plan_fault(plan, run),
                             ew__json_text(json_object_get(plan->description, "faults"), "at"));
}

bool ew__plan_options(const ew__plan *plan, uint64_t run, const ew__options *sweep,
                      ew__run_options *own)
{
    ew__options *options = &own->options;
    ew_assignment *settings = calloc(sweep->settings.count + EW__MOST_AXES, sizeof settings[0]);
    const char **faults = calloc(sweep->faults.count + 1, sizeof faults[0]);

    *options = *sweep;
    own->scenario = ew__plan_scenario(plan, run);
    options->arguments = (ew__texts){&own->scenario, own->scenario != NULL};
    options->settings.items = settings;
    options->faults.items = faults;
    if (!settings || !faults)
        return false;
    for (size_t i = 0; i < sweep->settings.count; i++)
        settings[i] = sweep->settings.items[i];
    for (size_t i = 0; i < sweep->faults.count; i++)
        faults[i] = sweep->faults.items[i];
    for (size_t i = plan->axis_count - plan->varied_count; i < plan->axis_count; i++) {
        const ew__axis *axis = plan->axes[i];
        const char *value = ew__axis_value(axis, ew__plan_place(plan, run, i), &own->values[i]);

        if (axis == plan->faults) {
            own->values[i] = fault_option(plan, run);
            faults[options->faults.count] = own->values[i].text;
            options->faults.count += own->values[i].text[0] != '\0';
        } else if (is_seed(axis)) {
            options->seed = value;
        } else {
            settings[options->settings.count++] =
                (ew_assignment){.key = axis->name, .value = value};
        }
    }
    return true;
}

void ew__run_options_free(ew__run_options *own)
{
    free(own->options.settings.items);
    free((void *)own->options.faults.items);
}

json_t *ew__plan_vars(const ew__plan *plan, uint64_t run)
{
    json_t *vars = json_object();
    bool whole = true;

    for (size_t i = 0; i < plan->axis_count; i++) {
        ew__json_put(vars, plan->axes[i]->name,
                     ew__axis_json(plan->axes[i], ew__plan_place(plan, run, i)), &whole);
    }
    return ew__json_if_whole(vars, whole);
}

void ew__plan_print_run(FILE *stream, ew__escaping escaping, const ew__plan *plan, uint64_t run)
{
    ew__phrase scratch;

    if (!plan->axis_count)
        fputs("the only run", stream);
    for (size_t i = 0; i < plan->axis_count; i++) {
        ew__print(stream, escaping, "%s%s = %s", i ? ", " : "", plan->axes[i]->name,
                  ew__axis_value(plan->axes[i], ew__plan_place(plan, run, i), &scratch));
    }
}

json_t *ew__json_from_stream(FILE *stream, char **text)
{
    json_t *string = stream && fclose(stream) == 0 && *text ? ew__json_string(*text) : NULL;

    free(*text);
    return string;
}

static void print_command(FILE *stream, const ew__plan *plan, uint64_t run)
{
    const char *scenario = ew__plan_scenario(plan, run);
    ew__phrase scratch;

    fputs(ew__json_text(plan->description, "program"), stream);
    if (scenario) {
        fputs(scenario[0] == '-' ? " ./" : " ", stream);
        ew__print_word(stream, scenario);
    }
    fputs(ew__json_text(plan->description, "options"), stream);
    for (size_t i = plan->axis_count - plan->varied_count; i < plan->axis_count; i++) {
        const ew__axis *axis = plan->axes[i];

        if (axis == plan->faults) {
            scratch = fault_option(plan, run);
            if (scratch.text[0]) {
                fputs(" --fault ", stream);
                ew__print_word(stream, scratch.text);
            }
            continue;
        }
        if (is_seed(axis)) {
            fputs(" --seed ", stream);
        } else {
            fputs(" --set ", stream);
            ew__print_word(stream, axis->name);
            fputc('=', stream);
        }
        ew__print_word(stream, ew__axis_value(axis, ew__plan_place(plan, run, i), &scratch));
    }
}

json_t *ew__plan_command(const ew__plan *plan, uint64_t run)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);

    if (stream)
        print_command(stream, plan, run);
    return ew__json_from_stream(stream, &text);
}
