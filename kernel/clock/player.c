/* Playing an array of samples onto a real signal. */
#include "kernel/clock/driver.h"

static void evaluate_player(ew__driver *driver, ew__plan *plan)
{
    ew_signal *clock = driver->inputs[0].signal;
    ew_edge edge = driver->as.player.edge;
    uint64_t played = ew_edges(clock, edge) - driver->as.player.origin;
    const ew__formula *in = ew__input_formula(driver, 0);

    if (ew__sim_of(clock)->state == EW_BUILDING)
        return;
    if (driver->is_new) {
        ew__samples spare = driver->samples;

        driver->samples = driver->next_samples;
        driver->next_samples = spare;
    }
    if (played && played <= driver->samples.count && ew_had_edge(clock, edge)) {
        plan->value = ew__real_bits(driver->samples.items[played - 1]);
        plan->is_change = true;
    }
    if (played >= driver->samples.count) {
        plan->listens[0] = false;
    } else if (in) {
        plan->formula = (ew__formula){
            .edges = {ew__formula_select(in, edge, 0, 2), ew__formula_select(in, edge, 1, 2)},
            .samples = driver->samples.items + played,
            .samples_left = driver->samples.count - played,
        };
        plan->formula.edges[0].delta++;
        plan->formula.edges[1].delta++;
        ew__trust_formula(plan);
    }
}

ew_status ew_play(ew_signal *out, ew_signal *clock, ew_edge edge, const double *samples,
                  size_t count)
{
    ew_sim *sim = ew_signal_sim(out);
    ew_status status = ew__check_wiring(__func__, out, EW_REAL, clock, EW_BIT);

    if (status || (count && !samples))
        return status ? status : ew__missing(sim, __func__);

    ew__driver *driver =
        ew__require_edge(clock, edge) ? ew__give_driver(out, evaluate_player, clock, NULL) : NULL;

    if (!driver)
        return ew_sim_status(sim);
    ew__catch_up_recorders(out);
    driver->as.player.edge = edge;
    driver->as.player.origin = ew_edges(clock, edge);
    driver->next_samples.count = 0;
    if (!EW__RESERVE(sim, driver->next_samples, count))
        return EW_ERR_MEMORY;
    if (count)
        memcpy(driver->next_samples.items, samples, count * sizeof *samples);
    driver->next_samples.count = count;
    return ew__start_driver(driver);
}
