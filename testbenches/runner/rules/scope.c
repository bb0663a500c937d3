/* Looking up the names of a rule set. */
#include "testbenches/runner/rules/scope.h"

#include <edgewise/number.h>
#include <string.h>

const ew__symbol *ew__scope_find(const ew__scope *scope, const char *name)
{
    for (size_t i = 0; i < scope->symbol_count; i++)
        if (scope->symbols[i].name && !strcmp(scope->symbols[i].name, name))
            return &scope->symbols[i];
    return NULL;
}

const char *ew__scope_id(const ew__scope *scope, const char *id)
{
    return scope->set->name ? ew_format(scope->sim, "%s.%s", scope->set->name, id) : id;
}

bool ew__scope_is_good(const ew__scope *scope, const ew__node *node)
{
    ew_error cause;

    if (ew_sim_status(scope->sim) == EW_OK)
        return ew__document_status(node->document, NULL) == EW_OK;
    ew_error_set(&cause, ew_sim_status(scope->sim), "%s", ew_sim_message(scope->sim));
    return ew__node_blame(node, &cause);
}

bool ew__scope_add(ew__scope *scope, const ew__node *place, ew__symbol symbol)
{
    if (symbol.name && ew__scope_find(scope, symbol.name))
        return ew__node_fail(place, "%.80s is already the name of a pin, a state or an event",
                             symbol.name);
    if (scope->symbol_count == EW__MOST_EVENTS)
        return ew__node_fail(place, "past the limit of %d events and states", EW__MOST_EVENTS);
    if (ew_reserve(scope->sim, (void *)&scope->symbols, &scope->symbol_capacity,
                   scope->symbol_count + 1, sizeof symbol))
        scope->symbols[scope->symbol_count++] = symbol;
    return ew__scope_is_good(scope, place);
}

/* The pin that `text` begins with, if "@N%" follows; or -1. */
static int find_sliced_pin(const ew__rule_set *set, const char *text, double *percent)
{
    const char *at = strrchr(text, '@');

    if (!at || text[strlen(text) - 1] != '%' || ew_real_parse(at + 1, "%", percent, NULL))
        return -1;
    for (size_t i = 0; i < set->type.pin_count; i++)
        if (strlen(set->type.pins[i].name) == (size_t)(at - text) &&
            !strncmp(set->type.pins[i].name, text, (size_t)(at - text)))
            return (int)i;
    return -1;
}

bool ew__scope_signal(ew__scope *scope, const ew__node *node, ew_signal_kind wanted,
                      ew_signal **signal)
{
    const ew__rule_set *set = scope->set;
    const char *text;
    double percent = 0;

    if (!ew__node_text(node, &text))
        return false;

    int pin = find_sliced_pin(set, text, &percent);
    if (pin >= 0) {
        if (!(percent > 0 && percent < 100))
            return ew__node_fail(node, "a pin is sliced between 0 and 100 %% of its swing");
        *signal = set->slice ? set->slice(set, (size_t)pin, percent) : NULL;
        if (*signal)
            return true;
        scope->lacks_volts = true;
        text = set->type.pins[pin].name;
    }

    const ew__symbol *symbol = ew__scope_find(scope, text);
    if (symbol && symbol->is_event)
        return ew__node_fail(node, "%.80s is an event, and has no level", text);
    if (symbol) {
        *signal = symbol->signal;
        if (symbol->absent && !symbol->rests)
            scope->absent = symbol->absent;
        return true;
    }

    ew__node outer = *node;
    const char *mapped = ew__rule_set_mapped(scope->set, text);
    outer.text = mapped ? mapped : text;
    return ew__node_signal_as(&outer, scope->sim, wanted, signal);
}
