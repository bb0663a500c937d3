/* edgewise check: monitors and the user's own checks judge a replayed capture. */
#include "models/chip/internal.h"
#include "testbenches/runner/capture/commands.h"
#include "testbenches/runner/capture/gate_level.h"
#include "testbenches/runner/capture/hints.h"
#include "testbenches/runner/capture/rule_sets.h"
#include "testbenches/runner/capture/screen.h"
#include "testbenches/runner/capture/signals/choose.h"

#include <edgewise/models.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

typedef struct judging {
    ew__inspection *inspection;
    ew_sim *sim;
    ew_standard standard;
    bool knows_standard;
    const ew_chip_type *television; /* the television rules, or NULL */
    const char *unwired;            /* explains a monitor that has no signal at all */
    ew_signal *hd, *vd;             /* or NULL */

    /* One entry for each --rules, at most. */
    const ew_chip_type **types;
    ew_signal ***pins;
    size_t type_count;
    ew__rule_sets sets; /* those in YAML */
    ew__texts sdf_files;
    ew__screen screen;
} judging;

static void add_type(judging *state, const ew_chip_type *type)
{
    for (size_t i = 0; i < state->type_count; i++) {
        if (state->types[i] == type)
            return;
    }
    state->types[state->type_count++] = type;

    bool is_pal = type == ew_tv_rules(EW_PAL) || type == ew_tv_progressive_rules(EW_PAL);
    ew_standard standard = is_pal ? EW_PAL : EW_NTSC;
    if (type != ew_tv_rules(standard) && type != ew_tv_progressive_rules(standard))
        return;
    if (state->television || (state->knows_standard && state->standard != standard))
        ew_sim_fail(state->sim, EW_ERR_ARGUMENT, "a capture cannot be judged as both %s and %s",
                    state->television ? state->television->name : ew_tv_of(state->standard)->name,
                    type->name);
    state->standard = standard;
    state->knows_standard = true;
    state->television = type;
}

/* The rule sets know every other name that may have been meant. */
static bool refuse_near_miss(judging *state, const char *name)
{
    ew_nearest nearest = {.typed = name};

    return ew__offer_own_types(state->inspection, &nearest)->best &&
           3 * nearest.distance <= strlen(nearest.best) && !ew__is_shipped(name) &&
           access(name, F_OK) && ew__fail_unknown(state->sim, "--rules", "chip", &nearest);
}

static void gather_rules(judging *state)
{
    const ew__texts *rules = &state->inspection->options->rules;
    const ew__assignments *settings = &state->inspection->options->settings;

    if (rules->count == 0) {
        ew_sim_fail(
            state->sim, EW_ERR_ARGUMENT,
            "check needs --rules: a rule set such as i2c or ntsc, a chip, or a YAML or SDF file");
        return;
    }
    state->knows_standard = ew__given_standard(state->sim, settings, &state->standard);
    state->types = (const ew_chip_type **)ew_alloc(state->sim, rules->count * sizeof(void *));
    state->pins = (ew_signal ***)ew_alloc(state->sim, rules->count * sizeof(void *));
    state->sets = (ew__rule_sets){state->sim, settings->items, settings->count, NULL};
    for (size_t i = 0; i < rules->count && ew__inspection_ok(state->inspection); i++) {
        const ew_chip_type *type = ew__find_type(state->inspection, rules->items[i]);

        if (type)
            add_type(state, type);
        else if (!refuse_near_miss(state, rules->items[i]) &&
                 !ew__take_sdf(state->inspection, &state->sdf_files, rules->items[i]))
            ew__rule_sets_add_option(&state->sets, rules->items[i]);
    }
}

static ew_nearest *offer_variables(void *data, ew_nearest *nearest)
{
    judging *state = data;

    ew__offer_sdf_settings(&state->sdf_files, nearest);
    return ew__rule_sets_offer(&state->sets, nearest);
}

/* Monitors. */

/* The voltage on a chip's logic input, if the capture has it; or NULL. */
static ew_signal *wire_volts(judging *state, const ew_pin *pin, const char *source)
{
    if (pin->direction != EW_IN || (pin->flags & EW_PIN_VOLTS) ||
        !ew__is_plain_volts(state->inspection->capture, source))
        return NULL;
    return ew__captured_signal(state->inspection, ew_format(state->sim, "%s_volts", pin->name),
                               source, EW_REAL);
}

/* Returns a signal for each pin, and after them a voltage for each. A pin with a pull gets a
 * private signal, so that its pulled copy can have the pin's name. */
static ew_signal **wire_pins(judging *state, const ew_chip_type *type)
{
    ew_signal **pins =
        (ew_signal **)ew_alloc(state->sim, 2 * type->pin_count * sizeof(ew_signal *));
    const char *names = NULL;
    bool has_any = false;

    for (size_t i = 0; pins && i < type->pin_count; i++) {
        const ew_pin *pin = &type->pins[i];
        const char *name = NULL;
        const char *source = ew__pin_source(state->inspection, pin, &name);

        if (!(pin->flags & (EW_PIN_NO_SIGNAL | EW_PIN_PIXEL_RATE)))
            names = ew__join(state->sim, names, pin->name);
        if (source && (pin->flags & EW_PIN_BUS))
            pins[i] = ew__captured_level(state->inspection, name, source);
        else if (source)
            pins[i] = ew__captured_signal(state->inspection, pin->pull == EW_NO_PULL ? name : NULL,
                                          source, pin->flags & EW_PIN_VOLTS ? EW_REAL : EW_BIT);
        if (source && type->model)
            pins[type->pin_count + i] = wire_volts(state, pin, source);
        has_any |= source != NULL;
    }
    if (has_any)
        return pins;

    char captured[EW__NAME_LIST_SIZE];
    ew__capture_list_names(state->inspection->capture, captured);
    state->unwired = ew_format(state->sim,
                               "no signal is named after a pin of %s (%s); give one with "
                               "--map PIN=SIGNAL. The capture has %s",
                               type->name, names ? names : "", captured);
    return pins;
}

/* The signal on a pin of this name, of whichever monitor has one. */
static ew_signal *find_pin(const void *data, const char *name)
{
    const judging *state = data;

    for (size_t i = 0; i < state->type_count; i++) {
        int pin = ew_chip_type_find_pin(state->types[i], name);

        if (pin >= 0 && state->pins[i][pin])
            return state->pins[i][pin];
    }
    return NULL;
}

static void read_mode_pins(judging *state)
{
    static const struct {
        const char *name;
        ew_logic for_pal;
    } modes[] = {{"TVMD", EW_1}, {"TVM1", EW_1}, {"NTSC", EW_0}};

    for (size_t i = 0; i < EW_COUNT(modes) && !state->knows_standard; i++) {
        ew_signal *pin = find_pin(state, modes[i].name);

        if (pin && ew_read(pin) == modes[i].for_pal)
            state->standard = EW_PAL;
    }
}

static void set_temperature(ew_chip *chip, const ew__assignments *settings)
{
    static const ew_figure degrees = {.unit = "°C", .min = -273, .max = 1000};
    double celsius = 0;

    for (size_t i = 0; chip && chip->type->coldest < chip->type->hottest && i < settings->count;
         i++)
        if (!strcasecmp(settings->items[i].key, "temperature") &&
            ew__read_number(ew_chip_sim(chip), &settings->items[i], &degrees, &celsius))
            ew_chip_set_temperature(chip, celsius);
}

static void start_monitor(judging *state, const ew_chip_type *type, ew_signal **pins)
{
    const ew__assignments *settings = &state->inspection->options->settings;

    for (size_t i = 0; i < type->pin_count; i++) {
        ew_signal *named = ew_signal_find(state->sim, type->pins[i].name);

        if (pins[i] && named && type->pins[i].pull != EW_NO_PULL) /* the name is taken already */
            pins[i] = named;
    }

    ew_chip *chip = ew_chip_new(
        ew_top(state->sim), type, pins,
        &(ew_chip_options){.role = EW_MONITOR_ONLY,
                           .standard = state->standard,
                           .settings = settings->items,
                           .setting_count = settings->count,
                           .data = type == ew_vga_rules() ? state->screen.wanted
                                                          : ew__own_data(state->inspection, type),
                           .volts = pins + type->pin_count});

    set_temperature(chip, settings);
}

/* What lines and fields are counted from, or NULL. In our own waveform these nets are known to mean
 * that even if no monitor has them, so its violations get the places that they had in the run. */
static ew_signal *find_drive(judging *state, const char *name)
{
    const ew_capture *capture = state->inspection->capture;
    ew_signal *pin = find_pin(state, name);
    ew_probe probe;

    if (pin || state->type_count == 0 || !ew_capture_get_info(capture)->exact_clock ||
        ew_capture_find(capture, name, EW_BIT, &probe, NULL) != EW_OK)
        return pin;
    return ew__captured_signal(state->inspection, NULL, name, EW_BIT);
}

static void wire_monitors(judging *state)
{
    for (size_t i = 0; i < state->type_count; i++)
        state->pins[i] = wire_pins(state, state->types[i]);
    if (!ew__inspection_ok(state->inspection))
        return;
    state->hd = find_drive(state, "HD");
    state->vd = find_drive(state, "VD");
    if (!state->vd)
        state->vd = find_drive(state, "VDIN");
}

static void start_monitors(judging *state)
{
    read_mode_pins(state);
    if (state->hd && state->vd)
        ew_tv_locate(ew_top(state->sim), ew_tv_of(state->standard), state->hd, state->vd);
    for (size_t i = 0; i < state->type_count; i++)
        start_monitor(state, state->types[i], state->pins[i]);
    ew__prepare_hints(state->inspection, find_pin, state,
                      state->television ? NULL : ew_tv_of(state->standard));
}

/* Each different reason that a rule gives for not having been judged, one to a line; or NULL. */
static const char *list_excuses(ew_sim *sim)
{
    const char *lead = "no rule could be judged";
    const char *list = NULL;

    for (size_t i = 0; i < ew_rule_count(sim); i++)
        if (!ew_rule_get_tally(ew_rule_at(sim, i)).skipped)
            lead = "no rule met an edge that it judges, and some could not be judged";
    for (size_t i = 0; i < ew_rule_count(sim) && !(list && strlen(list) > EW_ERROR_SIZE); i++) {
        const ew_rule *rule = ew_rule_at(sim, i);
        const char *excuse = ew_rule_get_tally(rule).skipped;

        if (excuse && !(list && strstr(list, excuse)))
            list = ew_format(sim, "%s\n  %s [%s]", list ? list : lead, excuse,
                             ew_rule_get_info(rule)->id);
    }
    return list;
}

static void refuse_idle_check(judging *state)
{
    ew_verdict verdict = ew_log_verdict(state->sim, false);
    const char *reason = state->unwired;

    if (verdict.evaluations + verdict.errors > 0 || state->inspection->report.interrupted)
        return;
    if (!reason)
        reason = list_excuses(state->sim);
    ew_sim_fail(state->sim, EW_ERR_STATE, "%s: nothing was checked: %s",
                state->inspection->capture->name,
                reason ? reason : "no rule met an edge that it judges");
}

static void check(ew__inspection *inspection)
{
    judging state = {.inspection = inspection, .sim = inspection->sim};

    gather_rules(&state);
    if (!ew__inspection_ok(inspection))
        return;
    ew__refuse_unknown_figures(inspection, state.types, state.type_count, offer_variables, &state);
    for (size_t i = 0; i < state.type_count && ew__inspection_ok(inspection); i++) {
        if (!state.types[i]->model)
            ew__choose_signals(inspection, state.types[i]);
    }
    ew__prepare_rule_sets(inspection, &state.sets);
    wire_monitors(&state);
    ew__start_rule_sets(inspection, &state.sets, ew_tv_of(state.standard)->units);
    ew__refuse_unknown_maps(inspection);

    const ew_picture *received =
        state.television && ew__inspection_ok(inspection)
            ? ew__screen_receive(inspection, ew_tv_of(state.standard), find_pin(&state, "CSYNC"))
            : NULL;

    ew__judge_by_sdf(inspection, &state.sdf_files);
    ew__replay_prime(inspection->replay);
    if (!ew__inspection_ok(inspection))
        return;
    state.screen = ew__screen_open(inspection,
                                   find_pin(&state, "R") || find_pin(&state, "G") ||
                                       find_pin(&state, "B") || find_pin(&state, "RGB"),
                                   received);
    start_monitors(&state);
    ew__rule_sets_read_policy(&state.sets, ew_tv_of(state.standard)->units);
    ew__inspection_run(inspection);
    if (ew__inspection_ok(inspection))
        refuse_idle_check(&state);
    ew__screen_save(inspection, &state.screen);
}

int ew__check_command(const ew__options *options)
{
    return ew__inspect(options, check);
}
