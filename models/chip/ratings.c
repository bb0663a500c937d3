/* The rules that every chip has: floating inputs, test pins, input levels, supply ranges, absolute
 * maxima and temperature.
 *
 * Each pin counts as one evaluation, and each time that it goes wrong as one violation. A watch
 * sleeps through a computed clock whose two levels are both legal. */
#include "models/chip/internal.h"

#include <edgewise/margin.h>
#include <edgewise/number.h>
#include <edgewise/rhythm.h>
#include <edgewise/sim.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

typedef enum pin_rule {
    FLOATING,
    TEST_PIN,
    INPUT_LEVEL,
    SLOW_EDGE,
    SUPPLY_RANGE,
    ABSOLUTE_MAXIMUM,
    TEMPERATURE,
    PIN_RULES
} pin_rule;

static const ew_rule_info pin_rules[PIN_RULES] = {
    [FLOATING] = {.id = "floating-input", .summary = "An input that has no pull is always driven"},
    [TEST_PIN] = {.id = "test-pin", .summary = "Test pins are open or at their normal level"},
    [INPUT_LEVEL] = {.id = "input-level",
                     .summary = "Inputs do not stay between their thresholds, or at X"},
    [SLOW_EDGE] = {.id = "slow-edge",
                   .summary = "Inputs cross their thresholds within the longest edge",
                   .severity = EW_WARNING},
    [SUPPLY_RANGE] = {.id = "supply-range",
                      .summary = "Supplies and biases stay in their operating ranges"},
    [ABSOLUTE_MAXIMUM] = {.id = "absolute-maximum",
                          .summary = "Voltages stay within the absolute maximum ratings"},
    [TEMPERATURE] = {.id = "temperature",
                     .summary = "The chip is within its operating temperatures"},
};

typedef struct watch {
    const ew_chip *chip;
    const ew_pin *pin;
    pin_rule kind;
    ew_rule *rule;
    ew_signal *signal;
    ew_signal *supply;     /* that raises the upper limit, or NULL */
    double least, most;    /* volts */
    ew_logic wrong_level;  /* logic */
    bool counted, failing; /* so far, and now */
    double margin;         /* the least so far, of a pin in volts */
} watch;

static bool applies(pin_rule kind, const ew_pin *pin)
{
    const unsigned test = EW_PIN_TEST_LOW | EW_PIN_TEST_HIGH;
    const ew_ratings *ratings = pin->ratings;

    if (pin->flags & EW_PIN_NO_SIGNAL)
        return false;
    if (pin->direction != EW_IN && (kind != ABSOLUTE_MAXIMUM || !(pin->flags & EW_PIN_VOLTS)))
        return false;
    switch (kind) {
    case FLOATING:
        return pin->pull == EW_NO_PULL && !(pin->flags & (EW_PIN_VOLTS | EW_PIN_MAY_FLOAT | test));
    case TEST_PIN:
        return (pin->flags & test) && !(pin->flags & EW_PIN_VOLTS);
    case INPUT_LEVEL:
    case SLOW_EDGE:
        return !(pin->flags & EW_PIN_VOLTS);
    case SUPPLY_RANGE:
        return (pin->flags & EW_PIN_VOLTS) && ratings && ratings->min < ratings->max;
    default:
        return ratings && (ratings->absolute_min != 0 || ratings->absolute_max != 0);
    }
}

/* A generic part has no pin numbers and no thresholds. An X that a model sends it is a matter for
 * that model's rules. */
static bool is_generic(pin_rule kind, const ew_pin *pin)
{
    return (kind == INPUT_LEVEL || kind == SLOW_EDGE) && !pin->number &&
           ew__thresholds(pin) != pin->ratings;
}

static bool has_temperatures(const ew_chip_type *type)
{
    return type->model && type->coldest < type->hottest;
}

static ew_rule *declare(ew_sim *sim, const ew_chip_type *type, pin_rule kind)
{
    ew_rule_info info = pin_rules[kind];
    char *id = ew_format(sim, "%s.%s", type->name, info.id);
    char *source = ew_format(sim, "%s datasheet", type->name);

    if (!id || !source)
        return NULL;
    for (char *letter = source; letter < source + strlen(type->name); letter++)
        if (*letter >= 'a' && *letter <= 'z')
            *letter = (char)(*letter - 'a' + 'A');
    info.id = id;
    info.origin = kind == SLOW_EDGE ? EW_ASSUMED : EW_DERIVED;
    if (kind != SLOW_EDGE && type->pin_count &&
        type->pins[0].number) { /* a generic part has no datasheet */
        info.origin = EW_DATASHEET;
        info.source = source;
    }

    ew_rule *rule = ew_rule_new(sim, &info);

    ew_free(sim, id);
    ew_free(sim, source);
    return rule;
}

void ew__declare_pin_rules(ew_sim *sim, const ew_chip_type *type)
{
    if (has_temperatures(type))
        declare(sim, type, TEMPERATURE);
    for (pin_rule kind = 0; kind < TEMPERATURE && type->model; kind++)
        for (size_t i = 0; i < type->pin_count; i++)
            if (applies(kind, &type->pins[i]) && !is_generic(kind, &type->pins[i])) {
                declare(sim, type, kind);
                break;
            }
}

/* Whether this is the start of a violation. */
static bool judge(watch *pin, bool wrong)
{
    bool starts = wrong && !pin->failing;

    if (!pin->counted)
        ew_rule_evaluated(pin->rule, 1);
    pin->counted = true;
    pin->failing = wrong;
    return starts;
}

static void report_level(const watch *pin)
{
    ew_violation violation = {.signals = {pin->signal}};
    bool high = pin->wrong_level == EW_1;

    if (pin->kind == FLOATING) {
        violation.effect = "The chip has no pull on this pin, so it may read either level.";
        violation.legal = "The pin must be driven high or low.";
        ew_rule_fail(pin->rule, &violation, "input %s of %s is floating", pin->pin->name,
                     pin->chip->name);
        return;
    }
    violation.effect = "A real chip enters a test mode; the model goes on as normal.";
    violation.legal = high ? "The pin must be low or open." : "The pin must be high or open.";
    ew_rule_fail(pin->rule, &violation, "test pin %s of %s is %s", pin->pin->name, pin->chip->name,
                 high ? "high" : "low");
}

static void watch_level(ew_process *self, void *data)
{
    watch *pin = data;
    ew_rhythm rhythm;

    if (judge(pin, ew_read(pin->signal) == pin->wrong_level))
        report_level(pin);

    bool swings_wrong = pin->kind == TEST_PIN && ew_get_rhythm(pin->signal, &rhythm);

    if (pin->failing || swings_wrong)
        ew_next_edges(self, pin->signal, EW_CHANGE, 1);
}

static ew_signal *supply_of(const ew_chip *chip)
{
    int pin = ew__supply_pin(chip->type);

    return pin < 0 ? NULL : chip->monitor_pins[pin];
}

static void report_volts(const watch *pin, double volts, double most)
{
    bool absolute = pin->kind == ABSOLUTE_MAXIMUM;
    bool stops = pin->signal == supply_of(pin->chip) && volts < pin->least;
    char legal[2 * sizeof(ew_quantity_text) + 32];
    const ew_violation violation = {
        .signals = {pin->signal, pin->supply},
        .effect = absolute ? "A real chip may be destroyed; the model goes on as normal."
                  : stops  ? "The chip stops with its outputs low, and forgets what it was told."
                           : "Nothing is promised of a real chip at this voltage.",
        .legal = legal,
        .unit = "V",
        .measured = volts,
        .limit = volts < pin->least ? pin->least : most,
    };

    snprintf(legal, sizeof legal, "It may be from %s to %s.",
             ew_quantity_format(pin->least, "V").text, ew_quantity_format(most, "V").text);
    ew_rule_fail(pin->rule, &violation, "%s of %s is at %s, outside its %s", pin->pin->name,
                 pin->chip->name, ew_quantity_format(volts, "V").text,
                 absolute ? "absolute maximum rating" : "operating range");
}

static double margin_of(double volts, double least, double most)
{
    double margin = fmin(volts - least, most - volts);

    return fabs(margin) <= EW__VOLTS_ROUNDING ? 0 : margin;
}

/* Only a new worst is an evaluation, so that a computed clock's edges need not be taken. */
static void keep_margin(watch *pin, double volts, double most)
{
    double margin = margin_of(volts, pin->least, most);

    if (pin->counted && !(margin < pin->margin))
        return;
    pin->counted = true;
    pin->margin = margin;
    volts = margin == 0 ? fmin(fmax(volts, pin->least), most) : volts;
    ew_rule_judge(pin->rule, &(ew_reading){volts, pin->least, most, .unit = "V"});
}

static void watch_volts(ew_process *self, void *data)
{
    watch *pin = data;
    double most = pin->most + (pin->supply ? ew_read_real(pin->supply) : 0);
    double volts = ew_read_real(pin->signal);
    ew_rhythm rhythm;

    keep_margin(pin, volts, most);
    if (judge(pin, !(margin_of(volts, pin->least, most) >= 0)))
        report_volts(pin, volts, most);

    bool swings_further =
        ew_get_rhythm(pin->signal, &rhythm) &&
        fmin(margin_of(rhythm.levels[0], pin->least, most),
             margin_of(rhythm.levels[1], pin->least, most)) < fmax(pin->margin, 0);

    if (pin->failing || swings_further)
        ew_next(self, &(ew_trigger){.signal = pin->signal, .edge = EW_CHANGE, .or_static = true});
}

/* False if a signal that it needs is absent. */
static bool set_limits(watch *pin, size_t index)
{
    const ew_ratings *ratings = pin->pin->ratings;

    if (pin->kind == FLOATING) {
        pin->wrong_level = EW_Z;
    } else if (pin->kind == TEST_PIN) {
        pin->wrong_level = ew_level(pin->pin->flags & EW_PIN_TEST_LOW);
    } else if (pin->kind == SUPPLY_RANGE) {
        pin->least = ratings->min;
        pin->most = ratings->max;
    } else {
        pin->least = ratings->absolute_min;
        pin->most = ratings->absolute_max;
        pin->supply = ratings->above_supply ? supply_of(pin->chip) : NULL;
        if (!(pin->pin->flags & EW_PIN_VOLTS))
            pin->signal = pin->chip->contacts[index].volts;
        if (ratings->above_supply && !pin->supply)
            return false;
    }
    return pin->signal;
}

/* Whether the model has ruled out a violation, and no fault stands between it and the pin. */
static bool is_safe(const watch *pin, const ew__contact *contact)
{
    const ew_range *bounds = &contact->bounds;

    return bounds->least < bounds->most && !pin->supply &&
           (!contact->driver || contact->driver == contact->signal) &&
           margin_of(bounds->least, pin->least, pin->most) >= 0 &&
           margin_of(bounds->most, pin->least, pin->most) >= 0;
}

static bool start_level_watch(const ew_chip *chip, size_t index)
{
    ew_rule *level = declare(ew_chip_sim(chip), chip->type, INPUT_LEVEL);
    ew_rule *edge = declare(ew_chip_sim(chip), chip->type, SLOW_EDGE);

    if (chip->contacts[index].signal) {
        ew__watch_level(chip, index, level, edge);
    } else if (ew_chip_has_model(chip)) { /* it is open, and so never X */
        ew_rule_evaluated(level, 1);
        ew_rule_evaluated(edge, 1);
    }
    return chip->monitor_pins[index];
}

static bool start_watch(const ew_chip *chip, pin_rule kind, size_t index)
{
    ew_sim *sim = ew_chip_sim(chip);
    watch draft = {.chip = chip,
                   .pin = &chip->type->pins[index],
                   .kind = kind,
                   .signal = chip->monitor_pins[index]};
    watch *pin = set_limits(&draft, index) ? ew_alloc(sim, sizeof *pin) : NULL;

    if (!pin)
        return false;
    *pin = draft;
    pin->rule = declare(sim, chip->type, kind);
    if (is_safe(pin, &chip->contacts[index])) {
        ew_rule_evaluated(pin->rule, 1);
        return true;
    }

    ew_process *process = ew_process_new(chip->module, pin_rules[kind].id,
                                         kind < SUPPLY_RANGE ? watch_level : watch_volts, pin,
                                         &(ew_process_options){.postponed = true});

    ew_sensitive_event(process,
                       (kind == FLOATING ? ew_unknown_event : ew_rhythm_event)(pin->signal));
    if (pin->supply)
        ew_sensitive(process, pin->supply, EW_CHANGE);
    return true;
}

static bool is_watched(pin_rule kind, const ew_pin *pin, const ew__contact *contact)
{
    if ((kind == INPUT_LEVEL || kind == SLOW_EDGE) && contact->logic)
        return true;
    return applies(kind, pin) &&
           (!is_generic(kind, pin) || contact->may_be_unknown || contact->volts);
}

static void watch_pins(const ew_chip *chip, pin_rule kind)
{
    bool wanted = false;
    bool watched = false;

    for (size_t i = 0; i < chip->type->pin_count && chip->type->model; i++) {
        const ew_pin *pin = &chip->type->pins[i];
        const ew__contact *contact = &chip->contacts[i];

        if (is_watched(kind, pin, contact)) {
            wanted = true;
            watched |= kind == SLOW_EDGE     ? chip->monitor_pins[i] != NULL /* with its level */
                       : kind == INPUT_LEVEL ? start_level_watch(chip, i)
                                             : start_watch(chip, kind, i);
        }
    }

    ew_rule *rule = wanted && !watched ? declare(ew_chip_sim(chip), chip->type, kind) : NULL;

    if (rule)
        ew_rule_skip(rule, kind < SUPPLY_RANGE ? "there is no signal for any of its pins"
                                               : "none of its pins is given in volts");
}

void ew__watch_inputs(ew_chip *chip)
{
    for (pin_rule kind = 0; kind < SUPPLY_RANGE; kind++)
        watch_pins(chip, kind);
}

static void judge_temperature(ew_chip *chip)
{
    const ew_chip_type *type = chip->type;
    ew_rule *rule = declare(ew_chip_sim(chip), type, TEMPERATURE);
    bool wrong = chip->celsius < type->coldest || chip->celsius > type->hottest;
    char legal[EW_SENTENCE_SIZE];
    const ew_violation violation = {
        .effect = "Nothing is promised of a real chip at this temperature; the model goes on.",
        .legal = legal,
        .unit = "°C",
        .measured = chip->celsius,
        .limit = chip->celsius < type->coldest ? type->coldest : type->hottest,
    };

    if (isnan(chip->celsius)) {
        ew_rule_skip(rule, "no temperature is set");
        return;
    }
    ew_rule_judge(rule, &(ew_reading){chip->celsius, type->coldest, type->hottest, .unit = "°C"});
    snprintf(legal, sizeof legal, "It may be from %s to %s.",
             ew_quantity_format(type->coldest, "°C").text,
             ew_quantity_format(type->hottest, "°C").text);
    if (wrong && !chip->is_too_hot_or_cold)
        ew_rule_fail(rule, &violation, "%s is at %s, outside its operating range", chip->name,
                     ew_quantity_format(chip->celsius, "°C").text);
    chip->is_too_hot_or_cold = wrong;
}

static void judge_first_temperature(ew_process *self, void *data)
{
    (void)self;
    judge_temperature(data);
}

void ew_chip_set_temperature(ew_chip *chip, double celsius)
{
    if (!chip || celsius == chip->celsius)
        return;
    chip->celsius = celsius;
    if (has_temperatures(chip->type) && chip->role != EW_MODEL_ONLY &&
        ew_sim_get_state(ew_chip_sim(chip)) != EW_BUILDING)
        judge_temperature(chip);
}

void ew__watch_ratings(ew_chip *chip)
{
    watch_pins(chip, SUPPLY_RANGE);
    watch_pins(chip, ABSOLUTE_MAXIMUM);
    if (has_temperatures(chip->type))
        ew_method_new(chip->module, "temperature", judge_first_temperature, chip);
}
