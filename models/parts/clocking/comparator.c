/* The phase-frequency comparator: two flip-flops that clear each other once both are set. */
#include "models/parts/clocking/comparator.h"

#include <edgewise/gap.h>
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

typedef struct shadow {
    comparator part;
    ew_signal *seen; /* the chip's output */
    bool knows_lead;
    ew_time learnt_at; /* the edges of that moment are in the lead already */
} shadow;

/* An output that was floating already may have yet to answer an input. */
static void learn_lead(ew_sim *sim, shadow *watch)
{
    if (ew_had_edge(watch->seen, EW_CHANGE))
        watch->learnt_at = ew_now(sim);
    watch->knows_lead =
        ew_read(watch->seen) == EW_Z && ew_now(sim) == watch->learnt_at && !ew_in_gap(sim);
    watch->part.lead = 0;
    ew_write(watch->part.out, watch->knows_lead ? EW_Z : EW_X);
}

/* Of two rises in one sample either may have been first, so the output may pulse either way. */
static void shadow_chip(ew_process *self, void *data)
{
    shadow *watch = data;
    ew_sim *sim = ew_process_sim(self);
    bool is_tie = ew_log_get_instrument(sim).sample_period &&
                  ew_last_edge(watch->part.raise, EW_RISE) == ew_now(sim) &&
                  ew_last_edge(watch->part.lower, EW_RISE) == ew_now(sim);

    if (!watch->knows_lead || ew_now(sim) == watch->learnt_at || ew_in_gap(sim) || is_tie)
        learn_lead(sim, watch);
    else
        compare(self, &watch->part);
}

void ew__watch_comparator(ew_chip *chip, ew_expected_output output, size_t raise, size_t lower)
{
    ew_sim *sim = ew_chip_sim(chip);
    ew_module *module = ew_chip_module(chip);
    shadow *watch = ew_alloc(sim, sizeof *watch);

    if (!watch || !ew_chip_pin(chip, output.pin) || !ew_chip_pin(chip, raise) ||
        !ew_chip_pin(chip, lower))
        return;
    output.expected = ew_bit_new(module, NULL, EW_X);
    *watch = (shadow){.part = {output.expected, ew_chip_pin(chip, raise), ew_chip_pin(chip, lower)},
                      .seen = ew_chip_pin(chip, output.pin),
                      .knows_lead = ew_chip_has_model(chip),
                      .learnt_at = ew_chip_has_model(chip) ? EW_NEVER : ew_now(sim)};

    ew_process *process = ew_method_new(module, "expected phase", shadow_chip, watch);

    ew_sensitive(process, watch->part.raise, EW_RISE);
    ew_sensitive(process, watch->part.lower, EW_RISE);
    if (!ew_chip_has_model(chip)) {
        ew_sensitive(process, watch->seen, EW_CHANGE);
        ew_sensitive_event(process, ew_gap_event(sim));
    }
    ew_chip_watch_expected(chip, &output);
}
