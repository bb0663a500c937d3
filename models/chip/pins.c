/* Turns what reaches each pin into the plain signal that a model or a monitor expects. A pin that
 * needs neither a pull nor thresholds gets the outside signal itself, at no cost. */
#include "models/chip/internal.h"

#include <edgewise/clock.h>
#include <edgewise/sim.h>

static const ew_ratings cmos = {.low = 1.5, .high = 3.5};

typedef struct slicer {
    ew_signal *in, *out;
    const ew_ratings *thresholds;
} slicer;

ew_logic ew__pull_level(ew_pin_pull pull)
{
    return pull == EW_NO_PULL ? EW_Z : ew_level(pull == EW_PULL_UP);
}

static ew_logic sliced(const slicer *input)
{
    double volts = ew_read_real(input->in);

    return volts <= input->thresholds->low ? EW_0 : volts >= input->thresholds->high ? EW_1 : EW_X;
}

static void slice(ew_process *self, void *data)
{
    const slicer *input = data;

    (void)self;
    ew_write(input->out, sliced(input));
}

static void read_volts(ew_module *module, ew_signal *out, ew_signal *in, const ew_ratings *ratings)
{
    const ew_ratings *thresholds = ratings && ratings->high != 0 ? ratings : &cmos;

    if (thresholds->schmitt) {
        ew_from_volts(out, in, thresholds->low, thresholds->high);
        return;
    }

    slicer *input = ew_alloc(ew_module_sim(module), sizeof *input);

    if (!input)
        return;
    *input = (slicer){in, out, thresholds};
    ew_method_on(module, "threshold", slice, input, in, EW_CHANGE);
    ew_init(out, sliced(input));
}

/* The voltage may be given its first value after the chip is made, but before the start. */
typedef struct late_reading {
    ew_module *module;
    ew_signal *out, *in;
    const ew_ratings *ratings;
} late_reading;

static void start_reading(void *data)
{
    const late_reading *reading = data;

    read_volts(reading->module, reading->out, reading->in, reading->ratings);
}

void ew__read_as_logic(ew_module *module, ew_signal *out, ew_signal *in, const ew_pin *pin)
{
    ew_sim *sim = ew_module_sim(module);

    if (!out || !in)
        return;
    if (ew_signal_get_kind(in) == EW_BIT) {
        if (pin && pin->pull != EW_NO_PULL)
            ew_pull(out, in, ew__pull_level(pin->pull));
        else
            ew_follow(out, in);
        return;
    }

    late_reading *reading = ew_alloc(sim, sizeof *reading);

    if (!reading)
        return;
    *reading = (late_reading){module, out, in, pin ? pin->ratings : NULL};
    if (ew_sim_get_state(sim) == EW_BUILDING)
        ew_on_start(sim, start_reading, reading);
    else
        start_reading(reading);
}

static ew_signal *new_open_pin(const ew_chip *chip, const ew_pin *pin)
{
    bool input = pin->direction == EW_IN;

    if (pin->flags & EW_PIN_VOLTS)
        return ew_real_new(chip->module, pin->name,
                           input && pin->ratings ? pin->ratings->typical : 0);
    return ew_bit_new(chip->module, pin->name, input ? ew__pull_level(pin->pull) : EW_0);
}

static bool fits(const ew_chip *chip, const ew_pin *pin, const ew_signal *signal, bool drives)
{
    ew_signal_kind kind = ew_signal_get_kind(signal);
    bool volts = pin->flags & EW_PIN_VOLTS;

    if (kind == (volts ? EW_REAL : EW_BIT) || (kind == EW_REAL && !drives))
        return true;
    ew_sim_fail(ew_chip_sim(chip), EW_ERR_PORT, "pin %s of %s carries %s, and %s does not",
                pin->name, chip->name, volts ? "volts" : "one bit", ew_signal_name(signal));
    return false;
}

/* Violations should name a signal that users know, so the copy of a private signal takes the
 * pin's name in the place where a net would be. */
static ew_signal *new_logic_copy(const ew_chip *chip, const ew_pin *pin, ew_signal *outside)
{
    bool named = ew_signal_find(ew_chip_sim(chip), ew_signal_name(outside)) == outside;
    ew_signal *copy = ew_bit_new(named ? chip->module : chip->parent, pin->name, EW_X);

    ew__read_as_logic(chip->module, copy, outside, pin);
    return copy;
}

void ew__connect_pin(ew_chip *chip, size_t index)
{
    const ew_pin *pin = &chip->type->pins[index];
    ew__contact *contact = &chip->contacts[index];
    bool modelled = chip->role != EW_MONITOR_ONLY;
    ew_signal *signal = contact->signal;

    if (pin->flags & EW_PIN_NO_SIGNAL)
        return;
    if (!signal) {
        signal = modelled ? new_open_pin(chip, pin) : NULL;
    } else if (!fits(chip, pin, signal, modelled && pin->direction != EW_IN)) {
        return;
    } else if (!(pin->flags & EW_PIN_VOLTS)) {
        bool volts = ew_signal_get_kind(signal) == EW_REAL;

        if (volts)
            contact->volts = signal;
        if (volts || (pin->direction == EW_IN && pin->pull != EW_NO_PULL && !contact->never_floats))
            signal = new_logic_copy(chip, pin, signal);
    }
    chip->monitor_pins[index] = signal;
    chip->model_pins[index] = contact->driver ? contact->driver : signal;
}
