/* Groups: what one callback builds, stopped as a whole and built afresh. */
#include "kernel/core/group.h"

struct ew_group {
    ew_sim *sim;
    ew_callback *build;
    void *data;
    bool is_running;
    bool has_stopped;    /* ever */
    size_t first_signal; /* the index at which its latest build began */
    ew__hooks on_start, on_finish;
    EW__ARRAY(ew_signal *) signals;
};

ew_group *ew__current_group(const ew_sim *sim)
{
    if (sim->building_group)
        return sim->building_group;
    return sim->head.running ? sim->head.running->group : NULL;
}

static bool is_rebuilding(const ew_sim *sim)
{
    return sim->building_group && sim->state != EW_BUILDING;
}

ew__hooks *ew__start_hooks(ew_sim *sim)
{
    if (is_rebuilding(sim))
        return &sim->building_group->on_start;
    return sim->state == EW_BUILDING ? &sim->on_start : NULL;
}

ew__hooks *ew__finish_hooks(ew_sim *sim)
{
    ew_group *group = ew__current_group(sim);

    return group ? &group->on_finish : &sim->on_finish;
}

ew_signal *ew__join_group(ew_signal *signal)
{
    ew_group *group = ew__current_group(ew__sim_of(signal));

    if (group && EW__GROW(group->sim, group->signals))
        group->signals.items[group->signals.count++] = signal;
    return signal;
}

ew_signal *ew__former_signal(ew_module *module, const char *name, ew_signal_kind kind,
                             unsigned width)
{
    const ew_group *group = ew__current_group(module->sim);
    char *full_name = name && group && group->has_stopped ? ew__full_name(module, name) : NULL;
    ew_signal *former = ew_signal_find(module->sim, full_name);

    ew_free(module->sim, full_name);
    if (!former || former->kind != kind || former->is_resolved ||
        (kind == EW_VECTOR && former->width != width))
        return NULL;
    return ew__join_group(former);
}

bool ew__init_anew(ew_signal *signal, uint64_t value)
{
    const ew_sim *sim = ew__sim_of(signal);

    if (!is_rebuilding(sim))
        return false;
    if (signal->index >= sim->building_group->first_signal)
        ew__set_initial(signal, value);
    else
        ew__write(signal, value);
    return true;
}

static void call_once(ew__hooks *hooks)
{
    for (size_t i = 0; i < hooks->count; i++)
        hooks->items[i].callback(hooks->items[i].data);
    hooks->count = 0;
}

static void finish(void *data)
{
    ew_group *group = data;

    call_once(&group->on_finish);
}

void ew_group_start(ew_group *group)
{
    if (!group || group->is_running)
        return;

    ew_sim *sim = group->sim;
    ew_group *outer = sim->building_group;

    group->is_running = true;
    group->first_signal = sim->signals.count;
    sim->building_group = group;
    group->build(group->data);
    call_once(&group->on_start);
    sim->building_group = outer;
}

void ew_group_stop(ew_group *group)
{
    if (!group || !group->is_running)
        return;

    ew_sim *sim = group->sim;

    if (ew__current_group(sim) == group) {
        ew_sim_fail(sim, EW_ERR_STATE, "a group cannot stop itself");
        return;
    }
    group->is_running = false;
    group->has_stopped = true;
    finish(group);
    for (size_t i = 0; i < sim->processes.count; i++)
        if (sim->processes.items[i]->group == group)
            ew_kill(sim->processes.items[i]);
    for (size_t i = 0; i < group->signals.count; i++) {
        ew_signal *signal = group->signals.items[i];

        signal->has_many_writers = true;
        if (signal->parts->driver || signal->is_delayed || signal->is_gated)
            ew__write(signal, ew__read(signal));
    }
    group->signals.count = 0;
}

ew_group *ew_group_new(ew_sim *sim, ew_callback *build, void *data)
{
    if (!sim || !build) {
        ew__missing(sim, __func__);
        return NULL;
    }

    ew_group *group = ew_alloc(sim, sizeof *group);

    if (!group || ew_on_finish(sim, finish, group))
        return NULL;
    *group = (ew_group){.sim = sim, .build = build, .data = data};
    ew_group_start(group);
    return group;
}
