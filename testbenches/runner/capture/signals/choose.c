/* Chooses by spelling, then by scope, then by which signals move. */
#include "testbenches/runner/capture/signals/choose.h"

#include "models/chip/internal.h"
#include "testbenches/runner/capture/signals/fits.h"
#include "testbenches/runner/capture/signals/spellings.h"
#include "testbenches/runner/console/shell.h"

#include <strings.h>

enum { MOST_CANDIDATES = 16, MOST_NAMED = 4 };

#define NONE SIZE_MAX

typedef struct candidates {
    size_t variables[MOST_CANDIDATES];
    size_t count;
} candidates;

typedef struct chooser {
    ew__inspection *inspection;
    const ew_capture *capture;
    const ew_chip_type *type;
    bool *is_wired; /* by pin */
    size_t *chosen; /* likewise: its variable, or NONE */
} chooser;

static const char *name_of(const chooser *state, size_t variable)
{
    return ew_capture_variable_at(state->capture, variable)->name;
}

static const char *last_part(const char *name)
{
    return strrchr(name, '.') ? strrchr(name, '.') + 1 : name;
}

static size_t variable_of(const ew_capture *capture, const char *source)
{
    ew_probe probes[EW__MOST_NAMESAKES];
    size_t count = 0;
    bool found = ew__capture_find_nested(capture, source, EW_REAL, probes, &count, NULL) == EW_OK ||
                 ew__capture_find_nested(capture, source, EW_BIT, probes, &count, NULL) == EW_OK;

    return found ? probes[0].variable : NONE;
}

static ew__sketches *sketches_of(ew__inspection *inspection)
{
    if (!inspection->sketches) {
        inspection->sketches = ew_alloc(inspection->sim, sizeof *inspection->sketches);
        if (inspection->sketches)
            *inspection->sketches = ew__sketches_read(inspection);
    }
    return inspection->sketches;
}

/* NULL if nothing is known of it. */
static const ew__sketch *sketch_of(const chooser *state, size_t variable)
{
    const ew__sketches *sketches = sketches_of(state->inspection);

    return sketches && variable < sketches->count ? &sketches->items[variable] : NULL;
}

static bool is_still(const chooser *state, size_t variable)
{
    return sketch_of(state, variable) && sketch_of(state, variable)->changes == 0;
}

static bool has_pin(const chooser *state, const char *name)
{
    int pin = ew_chip_type_find_pin(state->type, name);

    return pin >= 0 && state->is_wired[pin];
}

/* The video sets take composite sync or separate ones, so their tables call each optional. */
static bool is_needed(const chooser *state, const ew_pin *pin)
{
    if (strcmp(pin->name, "CSYNC") == 0)
        return !has_pin(state, "HSYNC");
    if (strcmp(pin->name, "HSYNC") == 0)
        return !has_pin(state, "CSYNC");
    if (strcmp(pin->name, "VSYNC") == 0)
        return has_pin(state, "HSYNC") && !has_pin(state, "CSYNC");
    return !(pin->flags & EW_PIN_MAY_FLOAT);
}

static bool is_one_wire(const chooser *state, size_t a, size_t b)
{
    return state->capture->declarations[a].channel == state->capture->declarations[b].channel;
}

/* A namesake in another scope is a port that the chosen signal passes through. */
static bool is_in_use(const chooser *state, size_t variable)
{
    const ew__assignments *maps = &state->inspection->options->maps;

    for (size_t pin = 0; pin < state->type->pin_count; pin++) {
        size_t chosen = state->chosen[pin];

        if (chosen != NONE &&
            (is_one_wire(state, chosen, variable) ||
             (ew__depth_of(name_of(state, variable)) > ew__depth_of(name_of(state, chosen)) &&
              !strcasecmp(last_part(name_of(state, chosen)), last_part(name_of(state, variable))))))
            return true;
    }
    for (size_t i = 0; i < maps->count; i++) {
        if (variable_of(state->capture, maps->items[i].value) == variable)
            return true;
    }
    return false;
}

static bool spells_a_pin(const chooser *state, const ew_variable *variable)
{
    for (size_t pin = 0; pin < state->type->pin_count; pin++) {
        if (ew__likeness_to(state->type->pins[pin].name, variable) == EW__SPELT)
            return true;
    }
    return false;
}

/* Those of the outermost scope that has any. With EW__UNLIKE, any that the pin can take. */
static candidates gather(const chooser *state, const ew_pin *pin, ew__likeness wanted)
{
    candidates found = {0};
    size_t least_depth = SIZE_MAX;

    for (size_t i = 0; ew_capture_variable_at(state->capture, i); i++) {
        const ew_variable *variable = ew_capture_variable_at(state->capture, i);
        size_t depth = wanted == EW__UNLIKE ? 0 : ew__depth_of(variable->name);
        bool fits = variable->kind == EW_VARIABLE_REAL ||
                    (variable->kind == EW_VARIABLE_LOGIC &&
                     (variable->width == 1 || ew__takes_bus(pin->name)));

        if (!fits || depth > least_depth ||
            (depth == least_depth && found.count == MOST_CANDIDATES) ||
            (wanted != EW__UNLIKE && ew__likeness_to(pin->name, variable) != wanted) ||
            (wanted != EW__SPELT && spells_a_pin(state, variable)) || is_in_use(state, i))
            continue;
        if (depth < least_depth)
            found.count = 0;
        least_depth = depth;

        bool is_new = true;
        for (size_t other = 0; other < found.count; other++)
            is_new &= !is_one_wire(state, found.variables[other], i);
        if (is_new)
            found.variables[found.count++] = i;
    }
    return found;
}

/* Drops those that never change, unless all are so, and copies of one waveform. */
static candidates thin_out(const chooser *state, candidates all)
{
    candidates kept = {0};

    for (size_t i = 0; i < all.count; i++) {
        const ew__sketch *sketch = sketch_of(state, all.variables[i]);
        bool is_kept = !is_still(state, all.variables[i]);

        for (size_t other = 0; sketch && other < kept.count; other++) {
            const ew__sketch *earlier = sketch_of(state, kept.variables[other]);

            is_kept &= !earlier || earlier->kind != EW_BIT || earlier->digest != sketch->digest;
        }
        if (is_kept)
            kept.variables[kept.count++] = all.variables[i];
    }
    return kept.count > 0 ? kept : all;
}

static const char *list_names(const chooser *state, const candidates *found)
{
    const char *names = NULL;

    for (size_t i = 0; i < found->count && i <= MOST_NAMED; i++)
        names = ew__join(state->inspection->sim, names,
                         i < MOST_NAMED ? name_of(state, found->variables[i]) : "and more");
    return names ? names : "";
}

static const char *map_text(const chooser *state, const ew_pin *pin, size_t variable)
{
    ew_sim *sim = state->inspection->sim;

    return ew__shell_word(sim, ew_format(sim, "%s=%s", pin->name, name_of(state, variable)));
}

static void take(chooser *state, size_t pin, size_t variable, const char *reason)
{
    ew__inspection *inspection = state->inspection;
    const char *name = state->type->pins[pin].name;

    state->is_wired[pin] = true;
    state->chosen[pin] = variable;
    if (ew_reserve(inspection->sim, (void *)&inspection->found, &inspection->found_capacity,
                   inspection->found_count + 1, sizeof *inspection->found))
        inspection->found[inspection->found_count++] =
            (ew_assignment){name, .value = name_of(state, variable)};
    ew__inspection_note(inspection, "%s was taken as %s%s; --map %s=SIGNAL gives another.",
                        name_of(state, variable), name, reason, name);
}

static void choose_by_name(chooser *state, size_t index, ew__likeness likeness)
{
    const ew_pin *pin = &state->type->pins[index];
    candidates found = gather(state, pin, likeness);

    if (found.count > 1)
        found = thin_out(state, found);
    if (found.count == 1)
        take(state, index, found.variables[0], "");
    else if (found.count > 1 && is_needed(state, pin))
        ew_sim_fail(state->inspection->sim, EW_ERR_NAME,
                    "%s: %s's %s is ambiguous: it may be %s; choose one, as with --map %s",
                    state->capture->name, state->type->name, pin->name, list_names(state, &found),
                    map_text(state, pin, found.variables[0]));
}

static bool needs_one_pin(const chooser *state)
{
    return state->type->pin_count == 1 || strcmp(state->type->pins[0].name, "CSYNC") == 0;
}

static void choose_the_only_signal(chooser *state)
{
    candidates all = gather(state, &state->type->pins[0], EW__UNLIKE);
    candidates moving = all.count > 1 && all.count < MOST_CANDIDATES ? thin_out(state, all) : all;

    if (moving.count == 1)
        take(state, 0, moving.variables[0],
             all.count == 1 ? ", as it is the only signal" : ", as no other signal changes");
}

/* Of a UART's two wires, the one that is named like the pin may be the one that is not in use. */
static void prefer_the_live_wire(chooser *state)
{
    candidates others = gather(state, &state->type->pins[0], EW__SPELT);

    if (others.count == 0 || state->chosen[0] == NONE || !is_still(state, state->chosen[0]))
        return;
    others = thin_out(state, others);
    if (others.count == 1 && !is_still(state, others.variables[0]))
        take(state, 0, others.variables[0],
             ew_format(state->inspection->sim, ", as %s never changes",
                       name_of(state, state->chosen[0])));
}

static void tell_of_others(const chooser *state, size_t index)
{
    const ew_pin *pin = &state->type->pins[index];
    candidates others = gather(state, pin, EW__SPELT);

    if (others.count == 0 && !state->is_wired[index])
        others = gather(state, pin, EW__LIKELY);
    if (others.count == 0 ||
        (state->inspection->sketches && others.count == 1 && is_still(state, others.variables[0])))
        return;

    /* Further in, it is what drives the one that was judged. */
    if (state->chosen[index] != NONE && ew__depth_of(name_of(state, others.variables[0])) >
                                            ew__depth_of(name_of(state, state->chosen[index])))
        return;
    ew__inspection_note(
        state->inspection, "%s may %sbe %s, and %s not judged; if so, use --map %s.",
        list_names(state, &others), state->is_wired[index] ? "also " : "", pin->name,
        others.count == 1 ? "was" : "were", map_text(state, pin, others.variables[0]));
}

static bool suits(const ew__fit *fit, const ew_chip_type *type)
{
    return !strcmp(fit->rules, type->name) ||
           (strcmp(fit->rules, "vga") != 0 && !strcmp(type->pins[0].name, "CSYNC") &&
            ew_chip_type_find_pin(type, fit->pins[0].name) >= 0);
}

/* What fits this set, or failing that, what fits any. */
static void advise(const chooser *state)
{
    ew__inspection *inspection = state->inspection;
    ew__sketches *sketches = sketches_of(inspection);
    bool any_suits = false;

    if (!sketches)
        return;

    const ew__fits fits = ew__find_fits(sketches);
    for (size_t i = 0; i < fits.count; i++)
        any_suits |= suits(&fits.items[i], state->type);
    for (const ew__fit *fit = fits.items; fit < fits.items + fits.count; fit++) {
        if (any_suits && !suits(fit, state->type))
            continue;

        const char *text = ew__fit_text(&fits, fit, any_suits ? state->type->name : NULL);
        ew__inspection_note(inspection, "%s", text);
        inspection->advice = ew_format(inspection->sim, "%s\n  %s",
                                       inspection->advice ? inspection->advice : "", text);
    }
}

static bool lacks(const chooser *state, size_t pin)
{
    return !state->is_wired[pin] && is_needed(state, &state->type->pins[pin]);
}

void ew__choose_signals(ew__inspection *inspection, const ew_chip_type *type)
{
    size_t count = type->pin_count;
    chooser state = {inspection, inspection->capture, type,
                     ew_alloc(inspection->sim, (count + 1) * sizeof(bool)),
                     ew_alloc(inspection->sim, (count + 1) * sizeof(size_t))};
    bool is_lacking = false;

    if (count == 0 || !state.is_wired || !state.chosen)
        return;
    for (size_t pin = 0; pin < count; pin++) {
        const char *name = NULL, *source = ew__pin_source(inspection, &type->pins[pin], &name);

        state.is_wired[pin] = source != NULL;
        state.chosen[pin] = source ? variable_of(state.capture, source) : NONE;
    }
    if (count == 1 && !ew__mapped_source(inspection, type->pins[0].name))
        prefer_the_live_wire(&state);
    for (size_t pin = 0; pin < count; pin++) {
        if (!state.is_wired[pin] &&
            !(has_pin(&state, "CSYNC") && strstr(type->pins[pin].name, "SYNC")))
            choose_by_name(&state, pin, EW__SPELT);
    }
    for (size_t pin = 0; pin < count; pin++) {
        if (lacks(&state, pin))
            choose_by_name(&state, pin, EW__LIKELY);
    }
    if (lacks(&state, 0) && needs_one_pin(&state) && ew__inspection_ok(inspection))
        choose_the_only_signal(&state);
    for (size_t pin = 0; pin < count; pin++) {
        if (!ew__mapped_source(inspection, type->pins[pin].name))
            tell_of_others(&state, pin);
        is_lacking |= lacks(&state, pin);
    }
    if (is_lacking && ew__inspection_ok(inspection))
        advise(&state);
}
