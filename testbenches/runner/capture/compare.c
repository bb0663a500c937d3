/* edgewise compare: a capture's inputs drive a model, whose outputs the captured ones must match.
 */
#include "models/chip/internal.h"
#include "testbenches/runner/capture/align.h"
#include "testbenches/runner/capture/commands.h"
#include "testbenches/runner/capture/difference.h"
#include "testbenches/runner/capture/hints.h"

#include <edgewise/models.h>
#include <stdlib.h>
#include <strings.h>

/* Assumed: what a small FPGA takes from its clock pin to an output. */
#define USUAL_TOLERANCE (20 * EW_NS)

/* The longest line is PAL's 824 clocks, and its colour frame has 2500 lines. */
enum { LONGEST_FRAME = 625 * 824, LONGEST_COLOUR_FRAME = 4 * LONGEST_FRAME };

/* How a chip finds its place in the picture. */
typedef struct habits {
    const char *chip;
    const char *clock;
    const char *standard_pin; /* high for PAL */
    const char *field_pin;    /* it knows no line until this rises; NULL if it counts by itself */
    const char *hd, *vd;
} habits;

static const habits known_habits[] = {
    {"lz92e60", "CLKI", "TVM1", NULL, "HD", "VD"},
    {"lz93n61", "CKI", "TVMD", "VDI", "HDI", "VDI"},
};

typedef struct bench {
    ew__inspection *inspection;
    ew_sim *sim;
    const ew_chip_type *type;
    const habits *habits; /* or NULL */
    ew_chip_options options;

    /* By pin. */
    const char **sources, **names;
    ew_logic *levels; /* of inputs that are tied; EW_Z for the others */
    ew_signal **captured, **pins;

    ew_signal *armed;
} bench;

static size_t pin_of(const bench *state, const char *name)
{
    return (size_t)ew_chip_type_find_pin(state->type, name);
}

static const ew_chip_type *find_type(ew__inspection *inspection)
{
    const char *name = inspection->options->chip;
    const ew_chip_type *type = ew__find_type(inspection, name);
    ew_nearest nearest = {.typed = name};

    if (!name) {
        ew_sim_fail(inspection->sim, EW_ERR_ARGUMENT, "compare needs --chip NAME, such as lz92e60");
    } else if (!type) {
        for (size_t i = 0; ew_chip_type_at(i); i++) {
            if (ew_chip_type_at(i)->model)
                ew_nearest_offer(&nearest, ew_chip_type_at(i)->name);
        }
        ew__fail_unknown(inspection->sim, "--chip", "chip",
                         ew__offer_own_types(inspection, &nearest));
    } else if (!type->model) {
        ew_sim_fail(inspection->sim, EW_ERR_ARGUMENT,
                    "%s is a set of rules, with no outputs to compare; use 'check --rules %s'",
                    type->name, type->name);
    }
    return ew__inspection_ok(inspection) ? type : NULL;
}

static bool is_logic_input(const ew_pin *pin)
{
    return pin->direction == EW_IN && !(pin->flags & (EW_PIN_VOLTS | EW_PIN_NO_SIGNAL));
}

static ew_nearest *offer_inputs(void *data, ew_nearest *nearest)
{
    const ew_chip_type *type = ((const bench *)data)->type;

    for (const ew_pin *pin = type->pins; pin < type->pins + type->pin_count; pin++) {
        if (is_logic_input(pin))
            ew_nearest_offer(nearest, pin->name);
    }
    return nearest;
}

/* A tied input ignores any captured signal. */
static void tie(bench *state, size_t pin, bool high)
{
    state->levels[pin] = ew_level(high);
    state->sources[pin] = NULL;
}

static void tie_inputs(bench *state)
{
    const ew__assignments *settings = &state->inspection->options->settings;

    if (ew__given_standard(state->sim, settings, &state->options.standard) && state->habits)
        tie(state, pin_of(state, state->habits->standard_pin), state->options.standard == EW_PAL);
    for (size_t i = 0; i < settings->count; i++) {
        const ew_assignment *setting = &settings->items[i];
        int pin = ew_chip_type_find_pin(state->type, setting->key);
        int level = ew__find_choice("0|1|low|high", setting->value);

        if (pin < 0 || !is_logic_input(&state->type->pins[pin]))
            continue;
        if (level < 0)
            ew__fail_at(state->sim, setting->place, EW_ERR_ARGUMENT,
                        "%s can be tied to 0 or 1, not to '%.80s'", setting->key, setting->value);
        tie(state, (size_t)pin, level % 2 == 1);
    }
    ew__refuse_unknown_figures(state->inspection, &state->type, 1, offer_inputs, state);
}

static void find_sources(bench *state)
{
    const char *missing[2] = {NULL, NULL}; /* by direction */
    bool found[2] = {false, false};

    for (size_t i = 0; i < state->type->pin_count; i++) {
        const ew_pin *pin = &state->type->pins[i];
        bool is_output = pin->direction == EW_OUT;

        state->levels[i] = EW_Z;
        if (is_output && pin->flags & EW_PIN_VOLTS)
            continue;
        state->sources[i] = ew__pin_source(state->inspection, pin, &state->names[i]);
        found[is_output] |= state->sources[i] != NULL;
        if (is_output || is_logic_input(pin))
            missing[is_output] = ew__join(state->sim, missing[is_output], pin->name);
    }
    ew__refuse_unknown_maps(state->inspection);
    if (state->habits && !state->sources[pin_of(state, state->habits->clock)])
        ew_sim_fail(state->sim, EW_ERR_NAME,
                    "%s: there is no signal for %s, the clock of %s; name one with --map %s=SIGNAL",
                    state->inspection->capture->name, state->habits->clock, state->type->name,
                    state->habits->clock);
    for (size_t side = 0; side < 2; side++) {
        if (!found[side])
            ew_sim_fail(state->sim, EW_ERR_NAME,
                        "%s: nothing was compared, as no signal is named after an %s of %s (%s); "
                        "give one with --map PIN=SIGNAL",
                        state->inspection->capture->name, side ? "output" : "input",
                        state->type->name, missing[side] ? missing[side] : "it has none");
    }
}

static ew__alignment find_alignment(bench *state)
{
    if (!state->habits || state->habits->field_pin || state->inspection->options->no_align ||
        !ew__inspection_ok(state->inspection))
        return (ew__alignment){0};

    ew__counter counter = {
        state->type,          &state->options, pin_of(state, state->habits->clock),
        LONGEST_COLOUR_FRAME, LONGEST_FRAME,   state->sources,
        state->levels};
    ew__alignment alignment = ew__find_alignment(state->inspection, &counter);
    long long clocks = llabs(alignment.lead);

    if (alignment.lead)
        ew__inspection_note(state->inspection,
                            "The model was %s %lld clock%s to be in step with the capture; "
                            "--no-align starts it at line 1 on the first clock.",
                            alignment.lead > 0 ? "wound forward by" : "held back for", clocks,
                            clocks == 1 ? "" : "s");
    return alignment;
}

static void connect_pins(bench *state)
{
    ew_module *modelled = ew_module_new(ew_top(state->sim), "model");
    const char *open = NULL;

    for (size_t i = 0; i < state->type->pin_count; i++) {
        const ew_pin *pin = &state->type->pins[i];

        if (state->sources[i])
            state->captured[i] =
                ew__captured_signal(state->inspection, state->names[i], state->sources[i],
                                    pin->flags & EW_PIN_VOLTS ? EW_REAL : EW_BIT);
        if (pin->direction == EW_OUT && state->sources[i])
            state->pins[i] = ew_bit_new(modelled, pin->name, EW_0);
        else if (state->sources[i])
            state->pins[i] = state->captured[i];
        else if (state->levels[i] != EW_Z)
            state->pins[i] = ew_bit_new(modelled, pin->name, state->levels[i]);
        else if (is_logic_input(pin) && pin->pull == EW_NO_PULL &&
                 !(pin->flags & (EW_PIN_MAY_FLOAT | EW_PIN_TEST_LOW)))
            open = ew__join(state->sim, open, pin->name);
    }
    if (open)
        ew__inspection_note(state->inspection,
                            "Inputs that are not in the capture were left open: %s. "
                            "--set PIN=0 or 1 ties one.",
                            open);
}

static void arm(ew_process *self, void *data)
{
    ew_write(data, EW_1);
    ew_disable(self);
}

/* Decides from when the model can know what the captured design knows. */
static void arrange_start(bench *state, ew__alignment alignment)
{
    const char *field_pin = state->habits ? state->habits->field_pin : NULL;
    ew_signal *field = field_pin ? state->captured[pin_of(state, field_pin)] : NULL;

    state->armed = ew_bit_new(ew_top(state->sim), NULL, ew_level(!field && !alignment.lead));
    if (field)
        ew_method_on(ew_top(state->sim), "arm", arm, state->armed, field, EW_RISE);
    if (state->habits && alignment.lead) {
        ew_signal **clock = &state->pins[pin_of(state, state->habits->clock)];

        *clock = ew__aligned_clock(state->sim, *clock, alignment, state->armed);
    }
}

static void watch_output(bench *state, size_t index, ew_time tolerance)
{
    const ew_pin *pin = &state->type->pins[index];
    const ew_capture_info *info = ew_capture_get_info(state->inspection->capture);
    bool assumed = pin->flags & EW_PIN_ASSUMED;
    ew_rule_info rule = {
        .id = ew_format(state->sim, "compare.%s", pin->name),
        .summary =
            ew_format(state->sim, "%s matches the model of %s", pin->name, state->type->name),
        .origin = assumed ? EW_ASSUMED : EW_DERIVED,
        .source = assumed ? "this pin's edges are assumed" : "",
    };
    ew__pairing pairing = {
        .pin = pin->name,
        .captured = state->captured[index],
        .modelled = state->pins[index],
        .armed = state->armed,
        .rule = ew__inspection_ok(state->inspection) ? ew_rule_new(state->sim, &rule) : NULL,
        .tolerance = tolerance,
        .sees_z = info->sample_period == 0 || info->exact_clock,
    };

    if (!pairing.rule)
        return;
    if (pairing.captured)
        ew__watch_differences(state->sim, &pairing);
    else
        ew_rule_skip(pairing.rule, "it is not in the capture");
}

static ew_signal *find_captured(const void *data, const char *name)
{
    const bench *state = data;
    int pin = ew_chip_type_find_pin(state->type, name);

    return pin < 0 ? NULL : state->captured[pin];
}

static void locate(bench *state, const ew_chip *chip)
{
    if (!state->habits || !chip)
        return;

    ew_signal *standard = ew_chip_pin(chip, pin_of(state, state->habits->standard_pin));
    const ew_tv *tv = ew_is_high(standard) ? ew_tv_pal() : ew_tv_ntsc();

    ew__prepare_hints(state->inspection, find_captured, state, tv);
    ew_tv_locate(ew_top(state->sim), tv, ew_chip_pin(chip, pin_of(state, state->habits->hd)),
                 ew_chip_pin(chip, pin_of(state, state->habits->vd)));
}

static bool prepare(bench *state)
{
    const ew__assignments *settings = &state->inspection->options->settings;
    size_t count = state->type->pin_count;

    for (size_t i = 0; i < EW_COUNT(known_habits); i++) {
        if (strcasecmp(known_habits[i].chip, state->type->name) == 0)
            state->habits = &known_habits[i];
    }
    state->options = (ew_chip_options){.role = EW_MODEL_ONLY,
                                       .settings = settings->items,
                                       .setting_count = settings->count,
                                       .data = ew__own_data(state->inspection, state->type)};
    state->sources = (const char **)ew_alloc(state->sim, count * sizeof(char *));
    state->names = (const char **)ew_alloc(state->sim, count * sizeof(char *));
    state->levels = ew_alloc(state->sim, count * sizeof(ew_logic));
    state->captured = (ew_signal **)ew_alloc(state->sim, count * sizeof(ew_signal *));
    state->pins = (ew_signal **)ew_alloc(state->sim, count * sizeof(ew_signal *));
    return ew__inspection_ok(state->inspection);
}

static void compare(ew__inspection *inspection)
{
    bench state = {inspection, inspection->sim, .type = find_type(inspection)};
    ew_time tolerance = USUAL_TOLERANCE;

    ew__inspection_time(inspection, "--tolerance", inspection->options->tolerance, &tolerance);
    if (!state.type || !prepare(&state))
        return;
    find_sources(&state);
    tie_inputs(&state);

    ew__alignment alignment = find_alignment(&state);
    connect_pins(&state);
    arrange_start(&state, alignment);
    ew__replay_prime(inspection->replay);
    if (!ew__inspection_ok(inspection))
        return;
    locate(&state, ew_chip_new(ew_top(state.sim), state.type, state.pins, &state.options));
    for (size_t i = 0; i < state.type->pin_count; i++) {
        if (state.type->pins[i].direction == EW_OUT && !(state.type->pins[i].flags & EW_PIN_VOLTS))
            watch_output(&state, i, tolerance);
    }
    ew__inspection_run(inspection);
    if (ew__inspection_ok(inspection) && !ew_is_high(state.armed))
        ew_sim_fail(state.sim, EW_ERR_STATE,
                    "%s: nothing was compared, as the capture ends before a field begins",
                    inspection->capture->name);
}

int ew__compare_command(const ew__options *options)
{
    return ew__inspect(options, compare);
}
