/* A chip's power. Its model and its monitor are one group, which stops as the supply falls below
 * its range and is built afresh when it returns. So neither needs to know of power, and both come
 * back in their power-on state. */
#include "models/chip/internal.h"

#include <edgewise/sim.h>

/* Each takes memory until the run ends. */
enum { MOST_RESTARTS = 1000 };

/* In a capture a supply must fall by this part more, lest noise on its ramp count as many cycles.
 */
static const double noise_margin = 0.03;

typedef struct power {
    ew_chip *chip;
    bool is_off;
    unsigned restarts;
} power;

int ew__supply_pin(const ew_chip_type *type)
{
    int pin = ew_chip_type_find_pin(type, "VCC");

    pin = pin < 0 ? ew_chip_type_find_pin(type, "VDD") : pin;
    return pin >= 0 && (type->pins[pin].flags & EW_PIN_VOLTS) ? pin : -1;
}

/* The supply from outside, if the type says how low it may be; or NULL. */
static ew_signal *rated_supply(const ew_chip *chip)
{
    int pin = ew__supply_pin(chip->type);
    const ew_ratings *ratings = pin < 0 ? NULL : chip->type->pins[pin].ratings;
    bool rated = ratings && ratings->min > 0 && ratings->min < ratings->max;

    return rated && chip->type->pins[pin].direction == EW_IN ? chip->contacts[pin].signal : NULL;
}

static void power_on(void *data)
{
    ew_chip *chip = data;
    const ew_sim *sim = ew_chip_sim(chip);

    if (chip->role != EW_MONITOR_ONLY && !ew_sim_status(sim))
        chip->type->model(chip, chip->model_pins);
    if (chip->role == EW_MODEL_ONLY || ew_sim_status(sim))
        return;
    ew__watch_inputs(chip);
    if (chip->type->monitor && !ew_sim_status(sim))
        chip->type->monitor(chip, chip->monitor_pins);
}

static void ground_outputs(const ew_chip *chip)
{
    for (size_t i = 0; i < chip->type->pin_count && chip->role != EW_MONITOR_ONLY; i++) {
        ew_signal *output = chip->model_pins[i];

        if (!output || chip->type->pins[i].direction == EW_IN)
            continue;
        ew_allow_many_writers(output); /* its owner has ended, and the next is not yet made */
        if (ew_signal_get_kind(output) == EW_REAL)
            ew_write_real(output, 0);
        else
            ew_write(output, chip->contacts[i].is_drain ? EW_Z : EW_0);
    }
}

static void follow_supply(ew_process *self, void *data)
{
    power *state = data;
    const ew_chip *chip = state->chip;
    ew_sim *sim = ew_process_sim(self);
    double least = chip->type->pins[ew__supply_pin(chip->type)].ratings->min - EW__VOLTS_ROUNDING;
    double margin = ew_log_get_instrument(sim).sample_period ? noise_margin * least : 0;
    bool is_off = !(ew_read_real(rated_supply(chip)) >= least - (state->is_off ? 0 : margin));

    if (is_off == state->is_off)
        return;
    state->is_off = is_off;
    if (is_off) {
        ew_group_stop(chip->circuit);
        ground_outputs(chip);
    } else if (++state->restarts <= MOST_RESTARTS) {
        ew_group_start(chip->circuit);
    } else {
        ew_sim_fail(sim, EW_ERR_LIMIT, "at %s: %s is past the limit of %d power cycles",
                    ew_time_format(ew_now(sim)).text, chip->name, MOST_RESTARTS);
    }
}

void ew__chip_start(ew_chip *chip)
{
    ew_sim *sim = ew_chip_sim(chip);
    ew_signal *supply = rated_supply(chip);
    power *state = supply ? ew_alloc(sim, sizeof *state) : NULL;

    if (state) {
        state->chip = chip;
        ew_sensitive(ew_method_new(chip->module, "power", follow_supply, state), supply, EW_CHANGE);
        chip->circuit = ew_group_new(sim, power_on, chip);
    } else {
        power_on(chip);
    }
    if (chip->role != EW_MODEL_ONLY && !ew_sim_status(sim))
        ew__watch_ratings(chip);
}
