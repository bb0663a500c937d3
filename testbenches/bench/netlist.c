/* A gate-level netlist: each flip-flop is a method followed by a delay, and each gate is either
 * the same or an ew_gate(). */
#include "circuits.h"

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

static uint64_t run(ew_sim *sim, uint64_t size, bool has_methods)
{
    ew_module *top = ew_top(sim);
    ew_signal *clock = ew_clock_new(top, "clk", ew_every(CYCLE));
    ew_signal **nets = ew_alloc(sim, NETS * sizeof(ew_signal *));
    cell *cells = ew_alloc(sim, (has_methods ? NETS : FLIP_FLOPS) * sizeof *cells);
    uint32_t random = 1;
    uint64_t sum = 0;

    if (!nets || !cells)
        return 0;
    for (uint32_t i = 0; i < NETS; i++)
        nets[i] = ew_bit_new(top, ew_format(sim, "n%u", i), EW_0);
    for (uint32_t i = 0; i < FLIP_FLOPS; i++) {
        cells[i] = (cell){.a = nets[GATES + i], .early = ew_bit_new(top, NULL, EW_0)};
        ew_method_on(top, "flip-flop", clock_flip_flop, &cells[i], clock, EW_RISE);
        ew_delay(nets[i], cells[i].early, CLOCK_TO_Q_PS * EW_PS);
    }
    for (uint32_t i = FLIP_FLOPS; i < NETS; i++) {
        if (has_methods)
            add_method(top, &cells[i], nets[i], nets, plan_gate(i, &random));
        else
            add_gate(nets[i], nets, plan_gate(i, &random));
    }
    if (ew_run(sim, span(size, CYCLE)) != EW_OK)
        return 0;
    for (uint32_t i = 0; i < NETS; i++)
        sum = sum * 31 + ew_edges(nets[i], EW_CHANGE);
    return sum;
}

uint64_t run_netlist(ew_sim *sim, uint32_t parts, uint64_t size)
{
    (void)parts;
    return run(sim, size, true);
}

uint64_t run_gates(ew_sim *sim, uint32_t parts, uint64_t size)
{
    (void)parts;
    return run(sim, size, false);
}
