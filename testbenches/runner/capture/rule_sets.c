/* From the names in a rule set to the signals of a capture. */
#include "testbenches/runner/capture/rule_sets.h"

#include "testbenches/runner/capture/signals/choose.h"

#include <edgewise/derive.h>
#include <string.h>
#include <strings.h>

static ew_signal_kind natural_kind(const ew_capture *capture, const char *source)
{
    ew_probe probes[EW__MOST_NAMESAKES];
    size_t count = 0;

    return ew__capture_find_nested(capture, source, EW_BIT, probes, &count, NULL) == EW_ERR_ARGUMENT
               ? EW_INT
               : EW_BIT;
}

/* A bus of logic is a vector, so that floating or going unknown is a change, and is not 0. */
static ew_signal *drive_bus(ew__inspection *inspection, const char *name, const char *source,
                            const ew_variable *bus)
{
    ew_signal *signal = ew_signal_find(inspection->sim, name);

    if (signal && ew_signal_get_kind(signal) != EW_VECTOR)
        return drive_bus(inspection, ew_format(inspection->sim, "%s (bits)", name), source, bus);
    if (signal)
        return signal;
    signal = ew_vector_new(ew_top(inspection->sim), name, bus->width);
    return ew_replay_drive(inspection->replay, signal, source) == EW_OK ? signal : NULL;
}

/* Looking first lets a message have the name's place in the file. */
static ew_signal *drive(ew__inspection *inspection, const char *name, const char *source,
                        ew_signal_kind wanted, ew_error *error)
{
    ew_signal_kind kind = wanted == EW_VECTOR ? natural_kind(inspection->capture, source) : wanted;
    ew_probe probes[EW__MOST_NAMESAKES];
    size_t count = 0;

    if (ew__capture_find_nested(inspection->capture, source, kind, probes, &count, error) != EW_OK)
        return NULL;

    const ew_variable *variable = ew_capture_variable_at(inspection->capture, probes[0].variable);
    ew_signal *signal = wanted != kind && kind == EW_INT && variable->kind == EW_VARIABLE_LOGIC
                            ? drive_bus(inspection, name, source, variable)
                            : ew__captured_signal(inspection, name, source, kind);
    if (!signal)
        ew_error_set(error, ew_sim_status(inspection->sim), "%s", ew_sim_message(inspection->sim));
    return signal;
}

/* The place in a bus, from its least significant bit, of the one with this number in the file. */
static bool find_bit(ew__inspection *inspection, const char *bus, int64_t number, unsigned *bit,
                     ew_error *error)
{
    const char *name = ew_format(inspection->sim, "%s[%lld]", bus, (long long)number);
    ew_probe probes[EW__MOST_NAMESAKES];
    size_t count = 0;

    if (!name || ew__capture_find_nested(inspection->capture, name, EW_BIT, probes, &count, error))
        return false;
    *bit = probes[0].bit;
    return *bit < 64 ||
           !ew_error_set(error, EW_ERR_LIMIT, "a slice must lie in a bus's low 64 bits");
}

static ew_signal *drive_slice(ew__inspection *inspection, const char *name, const char *bus,
                              const int64_t ends[2], ew_signal_kind wanted, ew_error *error)
{
    ew_signal *slice = ew_signal_find(inspection->sim, name);
    unsigned bits[2];

    if (slice || !find_bit(inspection, bus, ends[0], &bits[0], error) ||
        !find_bit(inspection, bus, ends[1], &bits[1], error))
        return slice;

    ew_signal *whole = drive(inspection, bus, bus, wanted == EW_VECTOR ? wanted : EW_INT, error);
    if (whole)
        slice = ew_slice_new(ew_top(inspection->sim), name, whole, bits[0], bits[1]);
    if (whole && !slice)
        ew_error_set(error, ew_sim_status(inspection->sim), "%s", ew_sim_message(inspection->sim));
    return slice;
}

/* A range of bits that is not a whole bus is cut from it. */
static ew_signal *drive_any(ew__inspection *inspection, const char *name, const char *source,
                            ew_signal_kind wanted, ew_error *error)
{
    int64_t ends[2] = {0};
    size_t size = strlen(source);
    size_t range = ew__name_range((ew__slice){source, size}, &ends[0], &ends[1]);
    const char *bus = ends[0] != ends[1] && range
                          ? ew_format(inspection->sim, "%.*s", (int)(size - range), source)
                          : NULL;

    return bus && ew_capture_has(inspection->capture, bus)
               ? drive_slice(inspection, name, bus, ends, wanted, error)
               : drive(inspection, name, source, wanted, error);
}

static ew_signal *resolve(void *data, const char *name, ew_signal_kind wanted, ew_error *error)
{
    const char *mapped = ew__mapped_source(data, name);

    return drive_any(data, name, mapped ? mapped : name, wanted, error);
}

ew_signal *ew__captured_level(ew__inspection *inspection, const char *name, const char *source)
{
    ew_error error;
    ew_signal_kind kind = ew__is_plain_volts(inspection->capture, source)
                              ? EW_REAL
                              : natural_kind(inspection->capture, source);
    ew_signal *signal = drive_any(inspection, name, source, kind, &error);

    if (!signal)
        ew__inspection_accept(inspection, error.status, &error);
    return signal;
}

/* Pins. */

static bool is_renamed(const ew__rule_set *set)
{
    return set->name && (!set->type.name || strcasecmp(set->name, set->type.name) != 0);
}

static ew_signal *slice_pin(const ew__rule_set *set, size_t pin, double percent)
{
    const ew__wiring *wiring = set->data;
    const ew__wire *wire = &wiring->wires[pin];

    if (!(wire->high > wire->low))
        return NULL;

    bool inverted = *wire->source == '!' || *wire->source == '~';
    double volts =
        wire->low + (wire->high - wire->low) * (inverted ? 100 - percent : percent) / 100;
    const char *threshold = strrchr(wire->source, '@');
    int length = threshold ? (int)(threshold - wire->source) : (int)strlen(wire->source);
    const char *source = ew_format(set->sim, "%.*s@%.0fe-9", length, wire->source, volts * 1e9);
    const char *name = ew_format(set->sim, "%s@%g%%", wire->name, percent);

    return source && name ? ew__captured_signal(wiring->inspection, name, source, EW_BIT) : NULL;
}

/* --map NAME.PIN=SIGNAL is for the set of that name alone. */
static void take_maps(ew__inspection *inspection, ew__rule_set *set)
{
    const ew__assignments *maps = &inspection->options->maps;

    for (size_t i = 0; i < maps->count; i++) {
        ew_assignment map = maps->items[i];

        map.key = ew__rule_set_own_key(set, map.key);
        if (map.key && ew__mapped_source(inspection, maps->items[i].key))
            ew__assignments_add(set->sim, &set->maps, map);
    }
}

static void find_wire(ew__inspection *inspection, ew__rule_set *set, const ew_pin *pin,
                      ew__wire *wire)
{
    char captured[EW__NAME_LIST_SIZE];

    wire->name = pin->name;
    wire->source = ew__rule_set_mapped(set, pin->name);
    if (wire->source && set->name)
        wire->name = ew_format(set->sim, "%s.%s", set->name, pin->name);
    else if (wire->source)
        wire->name = wire->source;
    else
        wire->source = ew__pin_source(inspection, pin, &wire->name);
    if (wire->source || (pin->flags & EW_PIN_MAY_FLOAT))
        return;
    ew__capture_list_names(inspection->capture, captured);
    ew_sim_fail(set->sim, EW_ERR_NAME,
                "%s: no signal is named after the pin %s of %s; give one with --map %s%s%s=SIGNAL. "
                "The capture has %s",
                inspection->capture->name, pin->name,
                set->name ? set->name : ew__document_name(set->document),
                is_renamed(set) ? set->name : "", is_renamed(set) ? "." : "", pin->name, captured);
}

void ew__prepare_rule_sets(ew__inspection *inspection, ew__rule_sets *sets)
{
    for (ew__rule_set *set = sets->first; set && ew__inspection_ok(inspection); set = set->next) {
        ew__wiring *wiring =
            ew_alloc(set->sim, sizeof *wiring + set->type.pin_count * sizeof(ew__wire));

        if (!wiring)
            return;
        wiring->inspection = inspection;
        set->data = wiring;
        set->slice = slice_pin;
        set->is_wired = true;
        set->never_floats = !strcmp(inspection->capture->info.format, "sigrok");
        ew__document_set_resolver(set->document, resolve, inspection);
        take_maps(inspection, set);
        if (set->type.name && !is_renamed(set) && set->maps.count == 0)
            ew__choose_signals(inspection, &set->type);
        for (size_t i = 0; i < set->type.pin_count; i++)
            find_wire(inspection, set, &set->type.pins[i], &wiring->wires[i]);
    }
    if (ew__inspection_ok(inspection))
        ew__preview(inspection, sets);
}

/* The replay has read the capture's first time by now. */
static void mind_late_start(void *data)
{
    const ew__inspection *inspection = data;

    ew_derive_from(inspection->sim, inspection->capture->info.start);
}

void ew__start_rule_sets(ew__inspection *inspection, ew__rule_sets *sets, const ew_time_unit *units)
{
    for (ew__rule_set *set = sets->first; set && ew__inspection_ok(inspection); set = set->next) {
        const ew__wire *wires = ((const ew__wiring *)set->data)->wires;
        ew_error error;

        for (size_t i = 0; i < set->type.pin_count && ew__inspection_ok(inspection); i++) {
            if (!wires[i].source)
                continue;
            set->signals[i] =
                drive_any(inspection, wires[i].name, wires[i].source, EW_VECTOR, &error);
            if (!set->signals[i])
                ew__inspection_accept(inspection, error.status, &error);
        }
        ew__rule_set_start(set, units);
    }
    ew_on_start(inspection->sim, mind_late_start, inspection);
}
