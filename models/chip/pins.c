/* Turns what reaches each pin into the plain signal that a model or a monitor expects. A pin that
 * needs neither a pull nor thresholds gets the outside signal itself, at no cost.
 *
 * A net shows X while it is between its thresholds. A chip keeps the last level through that, so a
 * slow edge is one edge, which comes for its model and its monitor alike as the new level does. */
#include "models/chip/internal.h"

#include <edgewise/clock.h>
#include <edgewise/sim.h>

static const ew_ratings cmos = {.low = 1.5, .high = 3.5};

typedef struct slicer {
    ew_module *module;
    ew_signal *in, *out;
    const ew_ratings *thresholds;
    bool keeps; /* its level between them */
} slicer;

ew_logic ew__pull_level(ew_pin_pull pull)
{
    return pull == EW_NO_PULL ? EW_Z : ew_level(pull == EW_PULL_UP);
}

const ew_ratings *ew__thresholds(const ew_pin *pin)
{
    return pin && pin->ratings && pin->ratings->high != 0 ? pin->ratings : &cmos;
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

static void start_slicing(void *data)
{
    slicer *input = data;

    if (input->keeps) {
        ew_from_volts(input->out, input->in, input->thresholds->low, input->thresholds->high);
    } else {
        ew_method_on(input->module, "threshold", slice, input, input->in, EW_CHANGE);
        ew_init(input->out, sliced(input));
    }
}

/* The voltage may be given its first value after the chip is made, but before the start. */
static void read_volts(slicer wanted)
{
    ew_sim *sim = ew_module_sim(wanted.module);
    slicer *input = ew_alloc(sim, sizeof *input);

    if (!input)
        return;
    *input = wanted;
    if (ew_sim_get_state(sim) == EW_BUILDING)
        ew_on_start(sim, start_slicing, input);
    else
        start_slicing(input);
}

void ew__read_as_logic(ew_module *module, ew_signal *out, ew_signal *in, const ew_pin *pin)
{
    const ew_ratings *thresholds = ew__thresholds(pin);

    if (!out || !in)
        return;
    if (ew_signal_get_kind(in) == EW_REAL)
        read_volts((slicer){module, in, out, thresholds, thresholds->schmitt});
    else if (pin && pin->pull != EW_NO_PULL)
        ew_pull(out, in, ew__pull_level(pin->pull));
    else
        ew_follow(out, in);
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

    if (kind == (volts ? EW_REAL : EW_BIT) || (kind == EW_REAL && !drives) ||
        ((pin->flags & EW_PIN_BUS) && kind != EW_VECTOR && !ew_chip_has_model(chip)))
        return true;
    ew_sim_fail(ew_chip_sim(chip), EW_ERR_PORT, "pin %s of %s carries %s, and %s does not",
                pin->name, chip->name, volts ? "volts" : "one bit", ew_signal_name(signal));
    return false;
}

/* Violations should name a signal that users know, so the copy of a private signal takes the
 * pin's name in the place where a net would be. */
static ew_signal *new_copy(const ew_chip *chip, const ew_pin *pin, ew_signal *outside)
{
    bool named = ew_signal_find(ew_chip_sim(chip), ew_signal_name(outside)) == outside;

    return ew_bit_new(named ? chip->module : chip->parent, pin->name, EW_X);
}

/* A capture's volts come already sliced, by a reader that sees between their samples. */
static ew_signal *read_logic(const ew_chip *chip, const ew_pin *pin, ew__contact *contact)
{
    ew_signal *outside = contact->signal;
    bool is_real = ew_signal_get_kind(outside) == EW_REAL;
    bool input = pin->direction == EW_IN;
    bool pulls = input && pin->pull != EW_NO_PULL && !contact->never_floats;
    bool slices = is_real || (contact->volts && ew_chip_has_model(chip));
    bool keeps =
        input && contact->may_be_unknown && chip->type->model && !(pin->flags & EW_PIN_PIXEL_RATE);

    if (!slices && !pulls && !keeps)
        return outside;

    ew_signal *copy = is_real || pulls ? new_copy(chip, pin, outside) : ew_alias_new(outside, EW_X);

    if (is_real)
        contact->volts = outside;
    if (slices)
        read_volts((slicer){chip->module, contact->volts, copy, ew__thresholds(pin), true});
    else
        ew_keep(copy, outside, pulls ? ew__pull_level(pin->pull) : EW_Z);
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
        signal = read_logic(chip, pin, contact);
    }
    chip->monitor_pins[index] = signal;
    chip->model_pins[index] = contact->driver ? contact->driver : signal;
}
