/* From a capture's variables to pins: --map, and the default of a pin's own name. */
#include "models/chip/internal.h"
#include "models/chip/roll.h"
#include "testbenches/runner/capture/inspection.h"

#include <edgewise/models.h>
#include <strings.h>

const char *ew__join(ew_sim *sim, const char *list, const char *name)
{
    return list ? ew_format(sim, "%s, %s", list, name) : name;
}

static const ew_chip *find_own(const ew__inspection *inspection, const char *name)
{
    const ew_chip *chip = NULL;

    for (size_t i = 0; name && (chip = ew__chip_at(inspection->options->own, i)); i++)
        if (!strcasecmp(chip->type->name, name))
            return chip;
    return NULL;
}

const ew_chip_type *ew__find_type(const ew__inspection *inspection, const char *name)
{
    const ew_chip *own = find_own(inspection, name);

    return own ? own->type : ew_chip_type_find(name);
}

void *ew__own_data(const ew__inspection *inspection, const ew_chip_type *type)
{
    const ew_chip *own = find_own(inspection, type->name);

    return own && type != ew_chip_type_find(type->name) ? own->data : NULL;
}

ew_nearest *ew__offer_own_types(const ew__inspection *inspection, ew_nearest *nearest)
{
    const ew_chip *chip = NULL;

    for (size_t i = 0; (chip = ew__chip_at(inspection->options->own, i)); i++)
        ew_nearest_offer(nearest, chip->type->name);
    return nearest;
}

bool ew__given_standard(ew_sim *sim, const ew__assignments *settings, ew_standard *standard)
{
    bool given = false;

    for (size_t i = 0; i < settings->count; i++) {
        const ew_assignment *setting = &settings->items[i];
        int choice = ew__find_choice("ntsc|pal", setting->value);

        if (strcasecmp(setting->key, "standard") != 0)
            continue;
        if (choice < 0)
            ew__fail_at(sim, setting->place, EW_ERR_ARGUMENT,
                        "standard is ntsc or pal, not '%.80s'", setting->value);
        *standard = choice == 1 ? EW_PAL : EW_NTSC;
        given = true;
    }
    return given;
}

void ew__refuse_unknown_figures(ew__inspection *inspection, const ew_chip_type *const *types,
                                size_t count, ew_nearest *offer_others(void *, ew_nearest *),
                                void *data)
{
    const ew__assignments *settings = &inspection->options->settings;

    for (size_t i = 0; i < settings->count; i++) {
        const ew_assignment *setting = &settings->items[i];
        ew_nearest nearest = {.typed = setting->key};

        ew_nearest_offer(&nearest, "standard");
        for (const ew_chip_type *const *type = types; type < types + count; type++) {
            if ((*type)->coldest < (*type)->hottest)
                ew_nearest_offer(&nearest, "temperature");
            for (size_t figure = 0; figure < (*type)->figure_count; figure++) {
                const char *key = ew_format(inspection->sim, "%s.%s", (*type)->name,
                                            (*type)->figures[figure].name);
                if (key)
                    ew_nearest_offer(&nearest, key);
            }
        }
        if (offer_others(data, &nearest)->distance > 0)
            ew__fail_unknown(inspection->sim, setting->place, "setting", &nearest);
    }
}

const char *ew__mapped_source(ew__inspection *inspection, const char *name)
{
    const ew__assignments *maps = &inspection->options->maps;
    const char *key = ew_strdup(inspection->sim, name);

    if (key && ew_reserve(inspection->sim, (void *)&inspection->map_keys,
                          &inspection->map_key_capacity, inspection->map_key_count + 1, sizeof key))
        inspection->map_keys[inspection->map_key_count++] = key;
    for (size_t i = maps->count; i-- > 0;) {
        if (strcasecmp(maps->items[i].key, name) == 0)
            return maps->items[i].value;
    }
    return NULL;
}

void ew__refuse_unknown_maps(ew__inspection *inspection)
{
    const ew__assignments *maps = &inspection->options->maps;

    for (size_t i = 0; i < maps->count; i++) {
        ew_nearest nearest = {.typed = maps->items[i].key};

        for (size_t key = 0; key < inspection->map_key_count; key++)
            ew_nearest_offer(&nearest, inspection->map_keys[key]);
        if (!nearest.best || nearest.distance > 0)
            ew__fail_unknown(inspection->sim, maps->items[i].place, "pin", &nearest);
    }
}

/* An analyser's channel D0 that --map gives to another pin is not also the pin D0, and a wire that
 * is called VCC is not a supply of one volt. */
static bool suits_by_name(const ew__inspection *inspection, const ew_pin *pin, const char *name)
{
    const ew__assignments *maps = &inspection->options->maps;
    const ew_capture *capture = inspection->capture;
    ew_probe own;
    ew_probe mapped;
    bool needs_volts = (pin->flags & EW_PIN_VOLTS) && !(pin->flags & EW_PIN_BUS);

    if (ew_capture_find(capture, name, EW_REAL, &own, NULL) != EW_OK)
        return ew_capture_has(capture, name) && !needs_volts;
    for (size_t i = 0; i < maps->count; i++) {
        if (ew_capture_find(capture, maps->items[i].value, EW_BIT, &mapped, NULL) == EW_OK &&
            mapped.variable == own.variable)
            return false;
    }
    return !needs_volts || ew_capture_variable_at(capture, own.variable)->kind == EW_VARIABLE_REAL;
}

bool ew__is_plain_volts(const ew_capture *capture, const char *source)
{
    ew_probe probes[EW__MOST_NAMESAKES];
    size_t count = 0;

    return ew__capture_find_nested(capture, source, EW_BIT, probes, &count, NULL) == EW_OK &&
           ew_capture_variable_at(capture, probes[0].variable)->kind == EW_VARIABLE_REAL &&
           !probes[0].inverted && !probes[0].has_threshold && !capture->options.has_threshold;
}

const char *ew__pin_source(ew__inspection *inspection, const ew_pin *pin, const char **name)
{
    const char *names[] = {pin->name, pin->net};
    size_t count = pin->net ? 2 : 1;
    const char *source = NULL;

    if (pin->flags & EW_PIN_NO_SIGNAL)
        return NULL;
    for (size_t i = count; i-- > 0;) {
        const char *mapped = ew__mapped_source(inspection, names[i]);

        if (mapped) {
            source = mapped;
            *name = names[i];
        }
    }
    for (size_t i = 0; i < inspection->found_count && !source; i++) {
        if (strcmp(inspection->found[i].key, pin->name) == 0) {
            source = inspection->found[i].value;
            *name = pin->name;
        }
    }
    for (size_t i = 0; i < count && !source; i++) {
        if (suits_by_name(inspection, pin, names[i]))
            source = *name = names[i];
    }
    return source;
}

/* 64 if it cannot be found, which is refused later. */
static unsigned width_of(const ew_capture *capture, const char *source)
{
    ew_probe probes[EW__MOST_NAMESAKES];
    size_t count = 0;

    if (ew__capture_find_nested(capture, source, EW_INT, probes, &count, NULL) != EW_OK)
        return 64;

    const ew_variable *variable = ew_capture_variable_at(capture, probes[0].variable);
    return variable->kind == EW_VARIABLE_LOGIC ? variable->width : 64;
}

ew_signal *ew__captured_signal(ew__inspection *inspection, const char *name, const char *source,
                               ew_signal_kind kind)
{
    ew_module *top = ew_top(inspection->sim);
    ew_signal *signal = name ? ew_signal_find(inspection->sim, name) : NULL;
    unsigned width = kind == EW_INT ? width_of(inspection->capture, source) : 0;
    bool is_wide = width > 64;

    kind = is_wide ? EW_VECTOR : kind;
    if (signal && ew_signal_get_kind(signal) != kind) /* one column, as volts and as logic */
        return ew__captured_signal(
            inspection,
            ew_format(inspection->sim, "%s (%s)", name, kind == EW_BIT ? "logic" : "value"), source,
            is_wide ? EW_INT : kind);
    if (signal)
        return signal;
    signal = kind == EW_BIT    ? ew_bit_new(top, name, EW_X)
             : kind == EW_REAL ? ew_real_new(top, name, 0)
             : is_wide         ? ew_vector_new(top, name, width)
                               : ew_int_new(top, name, width, 0);

    /* A rule on composite sync is what asks for volts to be read as video. */
    const ew_slicer *slicer = name && strcasecmp(name, "CSYNC") == 0 ? ew_tv_slicer() : NULL;
    return ew_replay_drive_sliced(inspection->replay, signal, source, slicer) == EW_OK ? signal
                                                                                       : NULL;
}
