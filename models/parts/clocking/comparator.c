/* The phase-frequency comparator: two flip-flops that clear each other once both are set. */
#include <edgewise/parts.h>
#include <edgewise/process.h>
#include <edgewise/sim.h>

typedef struct comparator {
    ew_signal *out, *raise, *lower;
    int lead; /* 1 while `raise` waits for its partner, -1 while `lower` does */
} comparator;

static void compare(ew_process *self, void *data)
{
    comparator *part = data;
    int lead = part->lead + ew_had_edge(part->raise, EW_RISE) - ew_had_edge(part->lower, EW_RISE);

    (void)self;
    part->lead = (lead > 0) - (lead < 0);
    ew_write(part->out, lead == 0 ? EW_Z : ew_level(lead > 0));
}

ew_status ew_compare_phases(ew_module *module, ew_signal *out, ew_signal *raise, ew_signal *lower)
{
    if (!module)
        return EW_ERR_ARGUMENT;

    ew_sim *sim = ew_module_sim(module);
    if (!out || !raise || !lower)
        return ew_sim_fail(sim, EW_ERR_ARGUMENT, "a phase comparator needs all three signals");

    comparator *part = ew_alloc(sim, sizeof *part);
    if (!part)
        return ew_sim_status(sim);
    *part = (comparator){.out = out, .raise = raise, .lower = lower};

    ew_process *process = ew_method_new(module, "comparator", compare, part);
    ew_sensitive(process, raise, EW_RISE);
    ew_sensitive(process, lower, EW_RISE);
    if (ew_sim_get_state(sim) == EW_BUILDING)
        ew_init(out, EW_Z);
    return ew_sim_status(sim);
}
