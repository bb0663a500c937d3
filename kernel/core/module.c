/* Modules, full names and ports. */
#include "kernel/core/signal.h"

typedef struct ew__port {
    struct ew__port *next;
    ew_port declared;
    ew_signal **slot;
    bool is_bound;
} ew__port;

ew_module *ew_top(ew_sim *sim)
{
    return sim ? &sim->top : NULL;
}

ew_sim *ew_module_sim(const ew_module *module)
{
    return module ? module->sim : NULL;
}

const char *ew_module_name(const ew_module *module)
{
    return module ? module->name : "";
}

char *ew__full_name(ew_module *module, const char *name)
{
    if (!*module->name)
        return ew_strdup(module->sim, name);
    return ew_format(module->sim, "%s.%s", module->name, name);
}

ew_module *ew_module_new(ew_module *parent, const char *name)
{
    if (!parent || !name) {
        ew__missing(ew_module_sim(parent), __func__);
        return NULL;
    }

    ew_module *module = ew_alloc(parent->sim, sizeof *module);

    if (!module)
        return NULL;
    module->sim = parent->sim;
    module->name = ew__full_name(parent, name);
    return module->name ? module : NULL;
}

/* The link that holds the port, or the empty one at the end. */
static ew__port **find_port(ew_module *module, const char *name)
{
    ew__port **link = &module->ports;

    while (*link && strcmp((*link)->declared.name, name) != 0)
        link = &(*link)->next;
    return link;
}

ew_status ew_add_port(ew_module *module, const ew_port *port, ew_signal **slot)
{
    if (!module || !port || !port->name || !slot)
        return ew__missing(ew_module_sim(module), __func__);

    ew_sim *sim = module->sim;
    ew__port **link = find_port(module, port->name);

    if (sim->state != EW_BUILDING)
        return ew_sim_fail(sim, EW_ERR_STATE, "port '%s' was added after the start", port->name);
    if (*link)
        return ew_sim_fail(sim, EW_ERR_NAME, "module '%s' has two ports named '%s'", module->name,
                           port->name);

    ew__port *added = ew_alloc(sim, sizeof *added);
    const char *name = ew_strdup(sim, port->name);

    if (!added || !name)
        return EW_ERR_MEMORY;
    *added = (ew__port){.declared = *port, .slot = slot};
    added->declared.name = name;
    if (!module->ports) {
        module->next_with_ports = sim->modules_with_ports;
        sim->modules_with_ports = module;
    }
    *link = added;
    *slot = NULL;
    return EW_OK;
}

static ew_status unknown_port(const ew_module *module, const char *name)
{
    ew_nearest nearest = {.typed = name};

    for (const ew__port *port = module->ports; port; port = port->next)
        ew_nearest_offer(&nearest, port->declared.name);
    if (!nearest.best)
        return ew_sim_fail(module->sim, EW_ERR_PORT, "module '%s' has no ports, so no '%s'",
                           module->name, name);
    return ew_sim_fail(module->sim, EW_ERR_PORT, "module '%s' has no port '%s'; did you mean '%s'?",
                       module->name, name, nearest.best);
}

ew_status ew_bind(ew_module *module, const char *port, ew_signal *signal)
{
    if (!module || !port || !signal)
        return ew__missing(ew_module_sim(module), __func__);

    ew_sim *sim = module->sim;
    ew__port *found = *find_port(module, port);
    const char *name = ew_signal_name(signal);

    if (!found)
        return unknown_port(module, port);

    const ew_port *declared = &found->declared;

    if (found->is_bound)
        return ew_sim_fail(sim, EW_ERR_PORT, "port '%s.%s' is bound twice", module->name, port);
    if (declared->kind != signal->kind)
        return ew_sim_fail(sim, EW_ERR_PORT, "port '%s.%s' takes %s, but '%s' is %s", module->name,
                           port, ew__kind_name(declared->kind), name, ew__kind_name(signal->kind));
    if (declared->width && declared->width != ew_signal_width(signal))
        return ew_sim_fail(sim, EW_ERR_PORT, "port '%s.%s' has %u bits, but '%s' has %u",
                           module->name, port, declared->width, name, ew_signal_width(signal));
    if (declared->direction == EW_OUT && !signal->is_resolved && !signal->has_many_writers) {
        if (signal->has_output_port)
            return ew_sim_fail(sim, EW_ERR_PORT, "port '%s.%s' is a second output on '%s'",
                               module->name, port, name);
        signal->has_output_port = true;
    }
    found->is_bound = true;
    *found->slot = signal;
    return EW_OK;
}

void ew__check_ports(ew_sim *sim)
{
    ew_error unbound = {0};

    for (const ew_module *module = sim->modules_with_ports; module;
         module = module->next_with_ports)
        for (const ew__port *port = module->ports; port; port = port->next)
            if (!port->is_bound && !port->declared.optional)
                ew_error_set(&unbound, EW_ERR_PORT, "%s%s'%s.%s'", unbound.message,
                             unbound.status ? ", " : "", module->name, port->declared.name);
    if (unbound.status)
        ew_sim_fail(sim, EW_ERR_PORT, "ports are not bound: %s", unbound.message);
}
