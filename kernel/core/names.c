/* The list of named signals, and an open-addressed table that finds them by name. */
#include "kernel/core/signal.h"

enum { FIRST_TABLE_SIZE = 64 };

/* The entry that holds `name`, or the empty one where it would go. */
static ew_signal **entry_for(const ew_sim *sim, const char *name)
{
    size_t mask = sim->name_table_size - 1;
    size_t index = ew__hash(name) & mask;

    while (sim->name_table[index] && strcmp(sim->name_table[index]->name, name) != 0)
        index = (index + 1) & mask;
    return &sim->name_table[index];
}

static bool keep_half_empty(ew_sim *sim)
{
    if (2 * sim->named_signals.count < sim->name_table_size)
        return true;

    size_t size = sim->name_table_size ? 2 * sim->name_table_size : FIRST_TABLE_SIZE;
    ew_signal **table = ew_alloc(sim, size * sizeof(ew_signal *));

    if (!table)
        return false;
    ew_free(sim, sim->name_table);
    sim->name_table = table;
    sim->name_table_size = size;
    for (size_t i = 0; i < sim->named_signals.count; i++)
        *entry_for(sim, sim->named_signals.items[i]->name) = sim->named_signals.items[i];
    return true;
}

bool ew__list_signal(ew_signal *signal)
{
    ew_sim *sim = ew__sim_of(signal);

    if (!keep_half_empty(sim) || !EW__GROW(sim, sim->named_signals))
        return false;

    ew_signal **entry = entry_for(sim, signal->name);

    if (*entry) {
        ew_sim_fail(sim, EW_ERR_NAME, "there are two signals named '%s'", signal->name);
        return false;
    }
    *entry = sim->named_signals.items[sim->named_signals.count++] = signal;
    return true;
}

ew_signal *ew_signal_find(const ew_sim *sim, const char *name)
{
    return sim && name && sim->name_table ? *entry_for(sim, name) : NULL;
}

size_t ew_signal_count(const ew_sim *sim)
{
    return sim ? sim->named_signals.count : 0;
}

ew_signal *ew_signal_at(const ew_sim *sim, size_t index)
{
    return index < ew_signal_count(sim) ? sim->named_signals.items[index] : NULL;
}

const char *ew_signal_name(const ew_signal *signal)
{
    return signal && signal->name ? signal->name : "(unnamed)";
}
