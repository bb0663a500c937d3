/* The list of named signals, and an open-addressed table that finds them by name. */
#include "kernel/core/signal.h"

enum { FIRST_TABLE_SIZE = 64 };

/* The entry that holds `name`, or the empty one where it would go. */
static uint32_t *entry_for(const ew_sim *sim, const char *name)
{
    size_t mask = sim->name_table_size - 1;
    size_t index = ew__hash(name) & mask;

    while (sim->name_table[index] &&
           strcmp(sim->names.items[sim->name_table[index] - 1], name) != 0)
        index = (index + 1) & mask;
    return &sim->name_table[index];
}

static bool keep_half_empty(ew_sim *sim)
{
    if (2 * sim->named_signals.count < sim->name_table_size)
        return true;

    size_t size = sim->name_table_size ? 2 * sim->name_table_size : FIRST_TABLE_SIZE;

    if (!ew_reserve(sim, &sim->name_table, &sim->name_table_size, size, sizeof *sim->name_table))
        return false;
    memset(sim->name_table, 0, size * sizeof *sim->name_table);
    for (size_t i = 0; i < sim->named_signals.count; i++)
        *entry_for(sim, ew__name_of(ew_signal_at(sim, i))) = sim->named_signals.items[i] + 1;
    return true;
}

/* A block for each would take several times the room of a netlist's short names. */
static const char *keep_full_name(ew_module *module, const char *name)
{
    char *full = ew__full_name(module, name);
    size_t size = full ? strlen(full) + 1 : 0;
    char *kept = full ? ew__alloc_packed(module->sim, &module->sim->name_arena, size) : NULL;

    if (kept)
        memcpy(kept, full, size);
    ew_free(module->sim, full);
    return kept;
}

bool ew__name_signal(ew_signal *signal, ew_module *module, const char *name)
{
    ew_sim *sim = ew__sim_of(signal);

    if (!EW__RESERVE_UNTOUCHED(sim, sim->names, (size_t)signal->index + 1))
        return false;

    const char *full = sim->names.items[signal->index] = name ? keep_full_name(module, name) : NULL;

    if (!name)
        return true;
    if (!full || !keep_half_empty(sim) ||
        !EW__RESERVE_UNTOUCHED(sim, sim->named_signals, sim->named_signals.count + 1))
        return false;

    uint32_t *entry = entry_for(sim, full);

    if (*entry) {
        ew_sim_fail(sim, EW_ERR_NAME, "there are two signals named '%s'", full);
        return false;
    }
    *entry = signal->index + 1;
    sim->named_signals.items[sim->named_signals.count++] = signal->index;
    return true;
}

ew_signal *ew_signal_find(const ew_sim *sim, const char *name)
{
    uint32_t entry = sim && name && sim->name_table ? *entry_for(sim, name) : 0;

    return entry ? sim->signals.items[entry - 1] : NULL;
}

size_t ew_signal_count(const ew_sim *sim)
{
    return sim ? sim->named_signals.count : 0;
}

ew_signal *ew_signal_at(const ew_sim *sim, size_t index)
{
    return index < ew_signal_count(sim) ? sim->signals.items[sim->named_signals.items[index]]
                                        : NULL;
}

const char *ew_signal_name(const ew_signal *signal)
{
    return signal && ew__name_of(signal) ? ew__name_of(signal) : "(unnamed)";
}
