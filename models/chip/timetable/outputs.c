/* What a timetable's rows cannot say of an output, as they look only at its edges: that it is
 * driven, that its volts are ones that it can give, and that it is at the level that a monitor has
 * worked out for it. */
#include "models/chip/internal.h"
#include "models/chip/timetable/timetable.h"

#include <edgewise/gap.h>
#include <edgewise/sim.h>

typedef struct driven_pin {
    ew_chip *chip;
    ew_rule *rule;
    size_t pin;
    ew_time made;
    ew_level_excuse *excuse;
} driven_pin;

static bool is_excused(const driven_pin *output)
{
    return ew_in_gap(ew_chip_sim(output->chip)) ||
           (output->excuse && output->excuse(output->chip, output->pin));
}

static void excuse_level(void *data, ew_finding *finding)
{
    const driven_pin *output = data;

    finding->dismissed = ew_now(ew_chip_sim(output->chip)) == output->made || is_excused(output);
}

static void judge_first_value(void *data)
{
    const driven_pin *output = data;
    ew_sim *sim = ew_chip_sim(output->chip);
    ew_signal *signal = ew_chip_pin(output->chip, output->pin);
    ew_time changed = ew_last_edge(signal, EW_CHANGE);

    if (ew_read(signal) > EW_1 && (changed == EW_NEVER || changed <= output->made) &&
        ew_now(sim) > output->made && !is_excused(output)) {
        ew_rule_evaluated(output->rule, 1);
        ew_rule_fail(output->rule, &(ew_violation){.signals = {signal}}, "%s was %s throughout",
                     output->chip->type->pins[output->pin].name, ew__level_word(ew_read(signal)));
    }
}

/* A capture's volts are sliced to 0 or 1, and a model drives what no fault has cut off. */
static bool may_be_undriven(const ew_chip *chip, size_t index)
{
    const ew_pin *pin = &chip->type->pins[index];
    const ew__contact *contact = &chip->contacts[index];

    return pin->direction == EW_OUT && !(pin->flags & EW_PIN_VOLTS) && contact->signal &&
           !contact->volts && !contact->is_drain &&
           (!ew_chip_has_model(chip) || chip->model_pins[index] != chip->monitor_pins[index]);
}

void ew_chip_watch_driven(ew_chip *chip, const ew_rule_info *rule, ew_level_excuse *excuse)
{
    ew_sim *sim = ew_chip_sim(chip);

    for (size_t pin = 0; chip && pin < chip->type->pin_count; pin++) {
        driven_pin *output = may_be_undriven(chip, pin) ? ew_alloc(sim, sizeof *output) : NULL;

        if (!output)
            continue;
        *output = (driven_pin){chip, ew_rule_new(sim, rule), pin, ew_now(sim), excuse};
        ew_on_finish(sim, judge_first_value, output);
        if (!(chip->type->pins[pin].flags & EW_PIN_PIXEL_RATE))
            ew_check_known(
                chip->module, chip->monitor_pins[pin],
                &(ew_check_options){.rule = *rule, .callback = excuse_level, .data = output});
    }
}

void ew_chip_watch_bounds(ew_chip *chip, const ew_rule_info *rule)
{
    const ew_check_options options = {.rule = *rule, .effect = "Its driver cannot put that out."};

    for (size_t pin = 0; chip && ew_chip_has_model(chip) && pin < chip->type->pin_count; pin++) {
        const ew_range *bounds = &chip->contacts[pin].bounds;

        if (bounds->least < bounds->most && chip->model_pins[pin] != chip->monitor_pins[pin])
            ew_check_range(chip->module, chip->monitor_pins[pin], bounds, 1, "V", &options);
    }
}

typedef struct expectation {
    ew_expected_output wanted;
    ew_signal *pin;
    ew_rule *rule;
    ew_time quiet_until; /* a fault that keeps coming is reported once */
} expectation;

static void report_mismatch(const expectation *output)
{
    const ew_violation violation = {
        .signals = {output->pin}, .effect = output->wanted.effect, .legal = output->wanted.legal};

    ew_rule_fail(output->rule, &violation, "%s was %s when it should be %s",
                 ew_signal_name(output->pin), ew__level_word(ew_read(output->pin)),
                 ew__level_word(ew_read(output->wanted.expected)));
}

static void compare_output(ew_process *self, void *data)
{
    const ew_time quiet = 50 * EW_MS; /* longer than a frame */
    expectation *output = data;
    ew_sim *sim = ew_process_sim(self);
    ew_time now = ew_now(sim), changed = ew_last_edge(output->wanted.expected, EW_CHANGE);
    ew_time lag = output->wanted.lag + 2 * ew_log_uncertainty(sim, output->wanted.lag);
    ew_logic level = ew_read(output->wanted.expected);
    bool agrees = ew_read(output->pin) == level;

    if (level == EW_X || ew_in_gap(sim))
        return;
    if (!agrees && changed != EW_NEVER && now - changed < lag) {
        ew_next(self, &(ew_trigger){.timeout = changed + lag - now, .or_static = true});
        return;
    }
    ew_rule_evaluated(output->rule, 1);
    if (agrees)
        return;
    if (now >= output->quiet_until)
        report_mismatch(output);
    output->quiet_until = now + quiet;
}

void ew_chip_watch_expected(ew_chip *chip, const ew_expected_output *wanted)
{
    ew_sim *sim = ew_chip_sim(chip);
    ew_signal *pin = ew_chip_pin(chip, wanted->pin);
    expectation *output = pin && wanted->expected ? ew_alloc(sim, sizeof *output) : NULL;

    if (!output)
        return;
    *output = (expectation){.wanted = *wanted, .pin = pin, .rule = ew_rule_new(sim, wanted->rule)};

    ew_process *process = ew_process_new(chip->module, wanted->rule->id, compare_output, output,
                                         &(ew_process_options){.postponed = true});

    ew_sensitive(process, pin, EW_CHANGE);
    ew_sensitive(process, wanted->expected, EW_CHANGE);
}
