/* A gate-level netlist: each flip-flop is a method followed by a delay, and each gate is either
 * the same or an ew_gate(). */
#include "circuits.h"

#include <stdio.h>

typedef struct cell {
    gate_kind kind;
    ew_signal *a, *b;
    ew_signal *early; /* the output, before its delay */
} cell;

static void evaluate_gate(ew_process *self, void *data)
{
    const cell *gate = data;

    (void)self;
    ew_write(gate->early,
             ew_level(gate_output(gate->kind, ew_is_high(gate->a), ew_is_high(gate->b))));
}

static void clock_flip_flop(ew_process *self, void *data)
{
    const cell *flip_flop = data;

    (void)self;
    ew_write(flip_flop->early, ew_read(flip_flop->a));
}

static void add_method(ew_module *top, cell *gate, ew_signal *out, ew_signal *const *nets,
                       gate_plan plan)
{
    ew_process *method = ew_method_new(top, "gate", evaluate_gate, gate);

    *gate =
        (cell){plan.kind, nets[plan.inputs[0]], nets[plan.inputs[1]], ew_bit_new(top, NULL, EW_0)};
    ew_sensitive(method, gate->a, EW_CHANGE);
    ew_sensitive(method, gate->b, EW_CHANGE);
    (plan.is_inertial ? ew_delay_inertial : ew_delay)(out, gate->early, plan.delay_ps * EW_PS);
}

static void add_gate(ew_signal *out, ew_signal *const *nets, gate_plan plan)
{
    static const ew_gate_kind kinds[GATE_KINDS] = {EW_GATE_AND, EW_GATE_OR,  EW_GATE_NAND,
                                                   EW_GATE_NOR, EW_GATE_XOR, EW_GATE_XNOR};
    ew_time delay = plan.delay_ps * EW_PS;

    ew_gate(out, kinds[plan.kind], (ew_signal *[]){nets[plan.inputs[0]], nets[plan.inputs[1]]}, 2,
            &(ew_gate_delays){.rise = delay, .fall = delay, .transport = !plan.is_inertial});
}

static ew_signal *new_net(ew_module *top, uint32_t index)
{
    char name[sizeof "n4294967295"];

    snprintf(name, sizeof name, "n%u", index);
    return ew_bit_new(top, name, EW_0);
}

/* The flip-flops take the last nets. */
static uint64_t run(ew_sim *sim, uint32_t gates, uint64_t size, bool has_methods)
{
    const uint32_t net_count = FLIP_FLOPS + gates;
    ew_module *top = ew_top(sim);
    ew_signal *clock = ew_clock_new(top, "clk", ew_every(CYCLE));
    ew_signal **nets = ew_alloc(sim, net_count * sizeof(ew_signal *));
    cell *cells = ew_alloc(sim, (has_methods ? net_count : FLIP_FLOPS) * sizeof *cells);
    uint32_t random = 1;
    uint64_t sum = 0;

    if (!nets || !cells)
        return 0;
    for (uint32_t i = 0; i < net_count; i++)
        nets[i] = new_net(top, i);
    for (uint32_t i = 0; i < FLIP_FLOPS; i++) {
        cells[i] = (cell){.a = nets[gates + i], .early = ew_bit_new(top, NULL, EW_0)};
        ew_method_on(top, "flip-flop", clock_flip_flop, &cells[i], clock, EW_RISE);
        ew_delay(nets[i], cells[i].early, CLOCK_TO_Q_PS * EW_PS);
    }
    for (uint32_t i = FLIP_FLOPS; i < net_count; i++) {
        if (has_methods)
            add_method(top, &cells[i], nets[i], nets, plan_gate(i, &random));
        else
            add_gate(nets[i], nets, plan_gate(i, &random));
    }
    if (ew_run(sim, span(size, CYCLE)) != EW_OK)
        return 0;
    for (uint32_t i = 0; i < net_count; i++)
        sum = sum * 31 + ew_edges(nets[i], EW_CHANGE);
    return sum;
}

uint64_t run_netlist(ew_sim *sim, uint32_t parts, uint64_t size)
{
    return run(sim, parts, size, true);
}

uint64_t run_gates(ew_sim *sim, uint32_t parts, uint64_t size)
{
    return run(sim, parts, size, false);
}
