/* Applying a rule set: its settings, its pins and its units of time. */
#include "models/chip/internal.h"
#include "testbenches/runner/rules/rules.h"
#include "testbenches/runner/rules/scope.h"

#include <edgewise/clock.h>
#include <edgewise/rules.h>
#include <string.h>
#include <strings.h>

enum { MOST_UNITS = 16 };

void ew__assignments_add(ew_sim *sim, ew__assignment_list *list, ew_assignment assignment)
{
    if (ew_reserve(sim, (void *)&list->items, &list->capacity, list->count + 1, sizeof assignment))
        list->items[list->count++] = assignment;
}

const char *ew__rule_set_own_key(const ew__rule_set *set, const char *key)
{
    size_t length = set->name ? strlen(set->name) : 0;

    return length && !strncasecmp(key, set->name, length) && key[length] == '.' ? key + length + 1
                                                                                : NULL;
}

void ew__rule_set_assign(ew__rule_set *set, ew_assignment setting)
{
    const ew__node *root = ew__document_root(set->document);
    ew_nearest nearest = {.typed = setting.key};

    for (size_t i = 0; ew__variable_at(root, i); i++)
        ew_nearest_offer(&nearest, ew__variable_at(root, i)->text);
    if (!nearest.best || nearest.distance) {
        ew__fail_unknown(set->sim, setting.place, "setting", &nearest);
        return;
    }
    if (!ew__is_variable(root, setting.key))
        setting.key = nearest.best;
    ew__assignments_add(set->sim, &set->settings, setting);
}

bool ew__rule_set_take(ew__rule_set *set, ew_assignment setting)
{
    if (set->name)
        setting.key = ew__rule_set_own_key(set, setting.key);
    if (!setting.key ||
        (!set->name && !ew__is_variable(ew__document_root(set->document), setting.key)))
        return false;
    ew__rule_set_assign(set, setting);
    return true;
}

bool ew__rule_sets_take(ew__rule_sets *sets, ew_assignment setting)
{
    bool taken = false;

    for (ew__rule_set *set = sets->first; set; set = set->next)
        taken |= ew__rule_set_take(set, setting);
    return taken;
}

ew_nearest *ew__rule_sets_offer(const ew__rule_sets *sets, ew_nearest *nearest)
{
    for (const ew__rule_set *set = sets->first; set; set = set->next) {
        const ew__node *root = ew__document_root(set->document);

        for (size_t i = 0; ew__variable_at(root, i); i++) {
            const char *key = ew__variable_at(root, i)->text;

            key = set->name ? ew_format(set->sim, "%s.%s", set->name, key) : key;
            if (key)
                ew_nearest_offer(nearest, key);
        }
    }
    return nearest;
}

const char *ew__rule_set_mapped(ew__rule_set *set, const char *name)
{
    for (size_t i = set->maps.count; i-- > 0;)
        if (!strcasecmp(set->maps.items[i].key, name))
            return set->maps.items[i].value;
    return NULL;
}

bool ew__rule_set_is_good(const ew__rule_set *set)
{
    ew_error error;

    if (ew__document_status(set->document, &error) != EW_OK)
        ew_sim_fail(set->sim, error.status, "%s", error.message);
    return ew_sim_status(set->sim) == EW_OK;
}

/* Starting. */

/* A slip in a map would otherwise leave an optional pin unjudged. */
static void refuse_unknown_pins(const ew__rule_set *set)
{
    for (size_t i = 0; set->type.pin_count && i < set->maps.count; i++) {
        ew_nearest nearest = {.typed = set->maps.items[i].key};

        for (size_t pin = 0; pin < set->type.pin_count; pin++)
            ew_nearest_offer(&nearest, set->type.pins[pin].name);
        if (nearest.distance)
            ew__fail_unknown(set->sim, set->maps.items[i].place, "pin", &nearest);
    }
}

static ew_signal *pulled(const ew__node *name, ew_signal *signal, ew_pin_pull pull)
{
    if (ew_signal_get_kind(signal) != EW_BIT) {
        ew__node_fail(name, "%.80s has a pull, so it must be a single bit", name->text);
        return signal;
    }

    ew_signal *copy = ew_alias_new(signal, EW_X);
    ew_pull(copy, signal, ew__pull_level(pull));
    return copy;
}

/* An absent pin is a constant, so that what uses it can still be read. */
static void add_pin(ew__scope *scope, size_t index, const ew__node *name, const ew__node *node)
{
    ew__rule_set *set = scope->set;
    const ew_pin *pin = &set->type.pins[index];
    ew__symbol symbol = {.name = pin->name, .signal = set->signals[index]};
    ew_logic level = EW_X;

    if (!symbol.signal && !set->is_wired &&
        (ew__rule_set_mapped(set, pin->name) || ew__find_signal(scope->sim, pin->name)))
        ew__scope_signal(scope, name, EW_VECTOR, &symbol.signal);
    if (symbol.signal && pin->pull != EW_NO_PULL && !set->never_floats)
        symbol.signal = pulled(name, symbol.signal, pin->pull);
    symbol.rests = ew__node_level(ew__node_get(node, "absent"), &level);
    if (!symbol.signal && !(pin->flags & EW_PIN_MAY_FLOAT))
        ew__node_fail(name, "no signal is called %s; give this pin one with 'map: {%s: SIGNAL}'",
                      pin->name, pin->name);
    if (!symbol.signal) {
        symbol.absent = pin->name;
        symbol.signal = ew_bit_new(scope->module, NULL, level);
    }
    ew__scope_add(scope, name, symbol);
}

/* NAME: RATE, as in `bit: 115200`, before the units that are there already. */
static void add_units(ew__scope *scope, const ew__node *map)
{
    size_t given = 0;

    if (!ew__node_map(map, NULL))
        return;
    if (map->count > MOST_UNITS)
        ew__node_fail(map, "past the limit of %d units", MOST_UNITS);
    while (scope->units && scope->units[given].name)
        given++;

    ew_time_unit *units = ew__document_alloc(map->document, map->count + given + 1, sizeof *units);
    for (size_t i = 0; units && i < map->count; i++) {
        double hertz = 1;

        if (ew__node_real(map->items[i], "Hz", &hertz) && !(hertz >= 1e-3 && hertz <= 1e12))
            ew__node_fail(map->items[i],
                          "the rate of a %.80s must be from 1 mHz to 1 THz, not %.60s",
                          map->keys[i]->text, map->items[i]->text);
        units[i] = (ew_time_unit){map->keys[i]->text, ew_hz(hertz)};
    }
    for (size_t i = 0; units && i < given; i++)
        units[map->count + i] = scope->units[i];
    if (units && !ew__document_status(map->document, NULL))
        scope->units = units;
}

static bool read_set(ew__rule_set *set, const ew_time_unit *units)
{
    const ew__node *root = ew__document_root(set->document);
    const ew__node *pins = ew__node_get(root, "pins");
    ew__scope scope = {.set = set, .sim = set->sim, .module = ew_top(set->sim), .units = units};

    if (set->name)
        scope.module = ew_module_new(scope.module, set->name);
    for (size_t i = 0; i < set->type.pin_count; i++)
        add_pin(&scope, i, pins->keys[i], pins->items[i]);
    add_units(&scope, ew__node_get(root, "units"));
    ew__read_definitions(&scope, root);
    ew__read_checks(&scope, root);
    return ew__scope_is_good(&scope, root);
}

bool ew__rule_set_start(ew__rule_set *set, const ew_time_unit *units)
{
    refuse_unknown_pins(set);
    if (ew__rule_set_is_good(set) &&
        ew__document_expand(set->document, set->settings.items, set->settings.count))
        read_set(set, units);
    return ew__rule_set_is_good(set);
}

void ew__rule_sets_start(ew__rule_sets *sets, const ew_time_unit *units)
{
    for (ew__rule_set *set = sets->first; set; set = set->next)
        ew__rule_set_start(set, units);
}

bool ew__scenario_rules_start(const ew__node *root, ew_sim *sim, const ew_time_unit *units)
{
    return read_set(&(ew__rule_set){.sim = sim, .document = root->document}, units);
}

static void bind_pin(ew__rule_set *set, const ew_binding *binding)
{
    ew_nearest nearest = {.typed = binding->pin ? binding->pin : ""};
    int pin = ew_chip_type_find_pin(&set->type, nearest.typed);

    for (size_t i = 0; i < set->type.pin_count; i++)
        ew_nearest_offer(&nearest, set->type.pins[i].name);
    if (pin < 0)
        ew__fail_unknown(set->sim, ew__document_name(set->document), "pin", &nearest);
    else
        set->signals[pin] = binding->signal;
}

ew_status ew_rules_attach(ew_sim *sim, const char *source, const ew_rules_options *options)
{
    ew_rules_options given = options ? *options : (ew_rules_options){0};
    ew__rule_sets sets = {.sim = sim};

    if (!source)
        return ew_sim_fail(sim, EW_ERR_ARGUMENT, "no rule set is named");

    ew__rule_set *first = ew_sim_status(sim) ? NULL : ew__rule_sets_add(&sets, source, given.name);
    for (size_t i = 0; first && i < given.setting_count; i++)
        ew__rule_set_assign(first, given.settings[i]);
    for (size_t i = 0; first && i < given.pin_count; i++)
        bind_pin(first, &given.pins[i]);
    ew__rule_sets_start(&sets, NULL);
    ew__rule_sets_read_policy(&sets, NULL);
    return ew_sim_status(sim);
}

void ew__rule_sets_read_policy(const ew__rule_sets *sets, const ew_time_unit *units)
{
    for (const ew__rule_set *set = sets->first; set && ew__rule_set_is_good(set); set = set->next) {
        if (ew__document_root(set->document)->kind == EW__MAP)
            ew__policy_read(ew__document_root(set->document), sets->sim, units);
        ew__rule_set_is_good(set);
    }
}
