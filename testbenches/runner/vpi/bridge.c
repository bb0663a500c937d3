/* Carries changes between Verilog and a simulation. See bridge.h. */
#include "testbenches/runner/vpi/bridge.h"

#include <math.h>
#include <string.h>

typedef struct ew__link_in {
    ew__bridge *bridge;
    ew__verilog_variable variable;
    ew_signal *signal;
    char *bits; /* room for a vector's text */
    bool is_changed;
    struct ew__link_in *next;
} link_in;

typedef struct link_out {
    ew__bridge *bridge;
    ew__verilog_variable variable;
    ew_signal *signal;
    ew__verilog_value given;
    size_t latest; /* one past its last place among the changes */
} link_out;

typedef struct ew__change {
    link_out *link; /* NULL once a later change of the same time has replaced it */
    ew__verilog_value value;
    ew_time time;
    uint64_t delta;
} change;

static PLI_INT32 mark_changed(s_cb_data *call)
{
    link_in *link = (link_in *)(void *)call->user_data;
    ew__bridge *bridge = link->bridge;

    if (!link->is_changed) {
        link->is_changed = true;
        link->next = bridge->changed;
        bridge->changed = link;
        bridge->on_change(bridge->data);
    }
    return 0;
}

static void take_value(const link_in *link)
{
    ew__verilog_value value = ew__verilog_read(&link->variable);

    if (link->variable.kind == EW_REAL)
        ew_write_real(link->signal, value.real);
    else if (link->variable.kind == EW_BIT)
        ew_write(link->signal, value.level);
    else
        ew_write_vector(link->signal, memcpy(link->bits, value.bits, link->variable.width));
}

void ew__bridge_in(ew__bridge *bridge, ew__verilog_variable variable, ew_signal *signal)
{
    link_in *link = signal ? ew_alloc(bridge->sim, sizeof *link) : NULL;

    if (!link)
        return;
    *link = (link_in){.bridge = bridge, .variable = variable, .signal = signal};
    if (variable.kind == EW_REAL)
        ew_init_real(signal, ew__verilog_read(&variable).real);
    else if (variable.kind == EW_BIT)
        ew_init(signal, ew__verilog_read(&variable).level);
    else if ((link->bits = ew_alloc(bridge->sim, (size_t)variable.width + 1)))
        take_value(link);
    ew__verilog_call(cbValueChange, variable.handle, 0, mark_changed, link);
}

void ew__bridge_take(ew__bridge *bridge)
{
    for (link_in *link; (link = bridge->changed);) {
        bridge->changed = link->next;
        link->is_changed = false;
        take_value(link);
    }
}

static void queue_change(ew_process *self, void *data)
{
    link_out *link = data;
    ew__bridge *bridge = link->bridge;
    ew_sim *sim = ew_process_sim(self);
    change next = {.link = link, .time = ew_now(sim), .delta = ew_delta(sim)};

    if (link->variable.kind == EW_REAL)
        next.value.real = ew_read_real(link->signal);
    else
        next.value.level = ew_read(link->signal);
    if (link->latest && bridge->changes[link->latest - 1].time == next.time)
        bridge->changes[link->latest - 1].link = NULL;
    if (!ew_reserve(sim, (void *)&bridge->changes, &bridge->change_capacity,
                    bridge->change_count + 1, sizeof next))
        return;
    bridge->changes[bridge->change_count++] = next;
    link->latest = bridge->change_count;
}

/* A variable of two states cannot hold the Z or X that it is given. */
static bool contradicts(const link_out *link)
{
    ew__verilog_value held = ew__verilog_read(&link->variable);

    if (link->variable.kind == EW_REAL)
        return islessgreater(held.real, link->given.real);
    return link->given.level <= EW_1 && held.level != link->given.level;
}

/* The rules would judge the board's net, while the user believes that they judge Verilog's. */
static PLI_INT32 refuse_second_writer(s_cb_data *call)
{
    const link_out *link = (link_out *)(void *)call->user_data;
    ew__bridge *bridge = link->bridge;

    if (contradicts(link)) {
        ew_sim_fail(bridge->sim, EW_ERR_PORT,
                    "at %s: Verilog changed %s, which follows an output of the board; rename it, "
                    "or judge it with --rules and no board",
                    ew_time_format(ew__verilog_ticks() * ew__verilog_tick()).text,
                    vpi_get_str(vpiFullName, link->variable.handle));
        bridge->on_change(bridge->data);
    }
    return 0;
}

void ew__bridge_out(ew__bridge *bridge, ew__verilog_variable variable, ew_signal *signal)
{
    link_out *link = ew_alloc(bridge->sim, sizeof *link);

    if (!link)
        return;
    *link = (link_out){.bridge = bridge, .variable = variable, .signal = signal};
    link->given = (ew__verilog_value){.level = EW_X, .real = NAN};
    ew_sensitive(ew_method_new(ew_top(bridge->sim), "Verilog", queue_change, link), signal,
                 EW_CHANGE);
    ew__verilog_call(cbValueChange, variable.handle, 0, refuse_second_writer, link);
}

bool ew__bridge_give(ew__bridge *bridge)
{
    if (!bridge->change_count)
        return false;

    const change first = bridge->changes[bridge->given];

    bridge->has_rounded |= first.time != ew_now(bridge->sim);
    for (; bridge->given < bridge->change_count; bridge->given++) {
        const change *next = &bridge->changes[bridge->given];

        if (next->time != first.time || next->delta != first.delta)
            return true;
        if (next->link) {
            next->link->latest = 0;
            next->link->given = next->value;
            ew__verilog_write(&next->link->variable, next->value);
        }
    }
    bridge->given = bridge->change_count = 0;
    return true;
}
