/* A chip's life: made from its type's tables, connected, then handed to its model and monitor. */
#include "models/chip/internal.h"
#include "models/chip/roll.h"

#include <edgewise/sim.h>
#include <math.h>
#include <strings.h>

static void declare_results(ew_chip *chip)
{
    const ew_chip_type *type = chip->type;
    ew_sim *sim = ew_chip_sim(chip);

    for (size_t i = 0; i < type->rule_count; i++) {
        chip->rules[i] = ew_rule_new(sim, &type->rules[i]);
        ew_rule_set_nominal(chip->rules[i]);
    }
    for (size_t i = 0; i < type->measurement_count; i++)
        chip->measurements[i] = ew_measurement_new(sim, &type->measurements[i]);
    ew__declare_pin_rules(sim, type);
}

/* One more than is needed, so that an empty table is not taken for a failure. */
static void *new_table(ew_sim *sim, size_t count, size_t size)
{
    return ew_alloc(sim, (count + 1) * size);
}

ew_chip *ew__chip_make(ew_module *parent, const ew_chip_type *type, const ew_chip_options *options)
{
    ew_sim *sim = ew_module_sim(parent);

    if (!type || !type->name) {
        ew_sim_fail(sim, EW_ERR_ARGUMENT, "a chip needs a type that has a name");
        return NULL;
    }

    const char *name = options->name ? options->name : type->name;
    ew_chip *chip = ew_alloc(sim, sizeof *chip);

    if (!chip)
        return NULL;
    *chip = (ew_chip){
        .type = type,
        .name = ew_strdup(sim, name),
        .parent = parent,
        .module = ew_module_new(parent, name),
        .role = type->model ? options->role : EW_MONITOR_ONLY,
        .standard = options->standard,
        .data = options->data,
        .celsius = NAN,
        .contacts = new_table(sim, type->pin_count, sizeof(ew__contact)),
        .model_pins = (ew_signal **)new_table(sim, type->pin_count, sizeof(ew_signal *)),
        .monitor_pins = (ew_signal **)new_table(sim, type->pin_count, sizeof(ew_signal *)),
        .figures = new_table(sim, type->figure_count, sizeof(ew__figure_state)),
        .rules = (ew_rule **)new_table(sim, type->rule_count, sizeof(ew_rule *)),
        .measurements =
            (ew_measurement **)new_table(sim, type->measurement_count, sizeof(ew_measurement *)),
    };
    if (ew_sim_status(sim))
        return NULL;
    ew__enrol(chip);
    ew__set_figures(chip, options->settings, options->setting_count);
    if (chip->role != EW_MODEL_ONLY)
        declare_results(chip);
    return ew_sim_status(sim) ? NULL : chip;
}

void ew__chip_connect(ew_chip *chip)
{
    for (size_t i = 0; i < chip->type->pin_count; i++)
        ew__connect_pin(chip, i);
}

ew_chip *ew_chip_new(ew_module *parent, const ew_chip_type *type, ew_signal *const *pins,
                     const ew_chip_options *options)
{
    const ew_chip_options defaults = {0};
    ew_chip *chip = parent ? ew__chip_make(parent, type, options ? options : &defaults) : NULL;

    if (!chip)
        return NULL;
    for (size_t i = 0; pins && i < type->pin_count; i++)
        chip->contacts[i] = (ew__contact){
            .signal = pins[i],
            .volts = options && options->volts ? options->volts[i] : NULL,
            .may_be_unknown = chip->role == EW_MONITOR_ONLY,
        };
    ew__chip_connect(chip);
    ew__chip_start(chip);
    return ew_sim_status(ew_chip_sim(chip)) ? NULL : chip;
}

int ew_chip_type_find_pin(const ew_chip_type *type, const char *name)
{
    int by_net = -1;

    for (size_t i = 0; type && name && i < type->pin_count; i++) {
        const ew_pin *pin = &type->pins[i];

        if (!strcasecmp(pin->name, name))
            return (int)i;
        if (by_net < 0 && pin->net && !strcasecmp(pin->net, name))
            by_net = (int)i;
    }
    return by_net;
}

const ew_chip_type *ew_chip_get_type(const ew_chip *chip)
{
    return chip ? chip->type : NULL;
}

ew_module *ew_chip_module(const ew_chip *chip)
{
    return chip ? chip->module : NULL;
}

ew_sim *ew_chip_sim(const ew_chip *chip)
{
    return chip ? ew_module_sim(chip->parent) : NULL;
}

void *ew_chip_data(const ew_chip *chip)
{
    return chip ? chip->data : NULL;
}

bool ew_chip_has_model(const ew_chip *chip)
{
    return chip && chip->role != EW_MONITOR_ONLY;
}

ew_standard ew_chip_standard(const ew_chip *chip)
{
    return chip ? chip->standard : EW_NTSC;
}

bool ew__has_row(const ew_chip *chip, const char *table, size_t row, size_t count)
{
    if (row >= count)
        ew_sim_fail(ew_chip_sim(chip), EW_ERR_ARGUMENT, "%s has no %s %zu: its table has %zu rows",
                    chip->name, table, row, count);
    return row < count;
}

ew_signal *ew_chip_pin(const ew_chip *chip, size_t pin)
{
    return chip && ew__has_row(chip, "pin", pin, chip->type->pin_count) ? chip->monitor_pins[pin]
                                                                        : NULL;
}

ew_rule *ew_chip_rule(const ew_chip *chip, size_t rule)
{
    return chip && ew__has_row(chip, "rule", rule, chip->type->rule_count) ? chip->rules[rule]
                                                                           : NULL;
}

ew_measurement *ew_chip_measurement(const ew_chip *chip, size_t measurement)
{
    if (!chip || !ew__has_row(chip, "measurement", measurement, chip->type->measurement_count))
        return NULL;
    return chip->measurements[measurement];
}

void ew_chip_bound_output(ew_chip *chip, size_t pin, double least, double most)
{
    if (chip && ew__has_row(chip, "pin", pin, chip->type->pin_count))
        chip->contacts[pin].bounds = (ew_range){least, most};
}

bool ew_chip_needs(ew_chip *chip, size_t rule, size_t pin)
{
    if (ew_chip_pin(chip, pin))
        return true;
    if (ew_chip_rule(chip, rule) && pin < chip->type->pin_count)
        ew_rule_skip(chip->rules[rule], "there is no signal for %s", chip->type->pins[pin].name);
    return false;
}
