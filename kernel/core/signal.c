/* Making, writing and updating signals, and asking about their edges. */
#include "kernel/clock/driver.h"
#include "kernel/core/group.h"

#include <inttypes.h>

static const ew__signal_parts no_parts;

static bool make_room(ew_sim *sim)
{
    ptrdiff_t used = sim->updates.items ? sim->head.updates_end - sim->updates.items : 0;

    if (!EW__RESERVE_UNTOUCHED(sim, sim->updates, sim->signals.count + 1))
        return false;
    sim->head.updates_end = sim->updates.items + used;
    return EW__RESERVE_UNTOUCHED(sim, sim->signals, sim->signals.count + 1);
}

ew_signal *ew__signal_new(ew_module *module, const char *name, ew_signal_kind kind, unsigned width)
{
    ew_sim *sim = ew_module_sim(module);
    ew_signal *signal = sim ? ew__former_signal(module, name, kind, width) : NULL;

    if (signal || !sim || !make_room(sim))
        return signal;
    signal = ew__alloc_hot(sim, &sim->signal_arena, sizeof *signal);
    if (!signal)
        return NULL;
    signal->head.sim = &sim->head;
    signal->head.detour = kind == EW_BIT ? EW__DETOUR_AT_Z_OR_X : EW__NO_DETOUR;
    ew__check_all_writes(signal);
    signal->parts = &no_parts;
    signal->kind = kind;
    signal->width = width;
    signal->head.changed_at = signal->head.changed_before = EW_NEVER;
    signal->index = (uint32_t)sim->signals.count;
    if (!ew__name_signal(signal, module, name))
        return NULL;
    sim->signals.items[sim->signals.count++] = signal;
    return ew__join_group(signal);
}

static ew_signal *starting_at(ew_signal *signal, uint64_t value)
{
    if (signal && !ew__init_anew(signal, value))
        ew__set_initial(signal, value);
    return signal;
}

ew_signal *ew_bit_new(ew_module *module, const char *name, ew_logic initial)
{
    return starting_at(ew__signal_new(module, name, EW_BIT, 1), initial);
}

ew_signal *ew_real_new(ew_module *module, const char *name, double initial)
{
    return starting_at(ew__signal_new(module, name, EW_REAL, 64), ew__real_bits(initial));
}

ew_signal *ew_alias_new(ew_signal *original, ew_logic initial)
{
    ew_signal *alias = ew_bit_new(ew_top(ew_signal_sim(original)), NULL, initial);

    if (alias)
        ew__sim_of(alias)->names.items[alias->index] = ew__name_of(original);
    return alias;
}

ew_signal *ew_int_new(ew_module *module, const char *name, unsigned width, uint64_t initial)
{
    if (width < 1 || width > 64) {
        ew_sim_fail(ew_module_sim(module), EW_ERR_ARGUMENT,
                    "integer '%s' has %u bits; it may have 1 to 64, and a vector more",
                    name ? name : "(unnamed)", width);
        return NULL;
    }
    return starting_at(ew__signal_new(module, name, EW_INT, width), initial);
}

const char *ew__kind_name(ew_signal_kind kind)
{
    static const char *const names[] = {"a bit", "an integer", "a real", "a vector"};

    return (size_t)kind < EW_COUNT(names) ? names[kind] : "an unknown kind";
}

bool ew__require_kind(ew_signal *signal, ew_signal_kind kind, const char *use)
{
    if (signal->kind != kind)
        ew_sim_fail(ew__sim_of(signal), EW_ERR_ARGUMENT, "'%s' is %s, but %s needs %s",
                    ew_signal_name(signal), ew__kind_name(signal->kind), use, ew__kind_name(kind));
    return signal->kind == kind;
}

bool ew__require_edge(ew_signal *signal, ew_edge edge)
{
    if ((unsigned)edge > EW_CHANGE) {
        ew_sim_fail(ew__sim_of(signal), EW_ERR_ARGUMENT, "'%s' has no edge of kind %u",
                    ew_signal_name(signal), (unsigned)edge);
        return false;
    }
    return edge == EW_CHANGE || ew__require_kind(signal, EW_BIT, "a rise or a fall");
}

ew__signal_parts *ew__own_parts(ew_signal *signal)
{
    ew_sim *sim = ew__sim_of(signal);

    if (signal->parts == &no_parts) {
        ew__signal_parts *parts = ew__alloc_hot(sim, &sim->parts_arena, sizeof *parts);

        if (!parts)
            return NULL;
        signal->own_parts = parts;
    }
    return signal->own_parts;
}

ew__watchers *ew__watchers_of(ew_signal *signal)
{
    ew__signal_parts *parts = ew__own_parts(signal);

    if (parts && !parts->watchers) {
        parts->watchers = ew_alloc(ew__sim_of(signal), sizeof *parts->watchers);
        if (parts->watchers)
            ew__list_init(&parts->watchers->inputs);
        ew__make_intricate(signal);
    }
    return signal->parts->watchers;
}

ew_status ew_make_buffer(ew_signal *signal)
{
    if (!signal)
        return EW_ERR_ARGUMENT;
    signal->is_buffer = true;
    ew__check_all_writes(signal);
    return EW_OK;
}

ew_status ew_allow_many_writers(ew_signal *signal)
{
    if (!signal)
        return EW_ERR_ARGUMENT;
    signal->has_many_writers = true;
    return EW_OK;
}

static ew_status init_value(ew_signal *signal, ew_signal_kind kind, uint64_t value)
{
    if (!signal)
        return EW_ERR_ARGUMENT;

    ew_sim *sim = ew__sim_of(signal);

    if (!ew__require_kind(signal, kind, "that initial value") || ew__init_anew(signal, value))
        return ew_sim_status(sim);
    if (sim->state != EW_BUILDING)
        return ew_sim_fail(sim, EW_ERR_STATE, "'%s' was given an initial value after the start",
                           ew_signal_name(signal));
    ew__set_initial(signal, value);
    ew__pass_on_initial(signal);
    return EW_OK;
}

void ew__pass_on_initial(ew_signal *signal)
{
    ew__stir_readers(signal, true);
    ew__settle_delays(signal);
    ew__settle_drivers(ew__sim_of(signal));
}

ew_status ew_init(ew_signal *signal, ew_logic value)
{
    return init_value(signal, EW_BIT, value);
}

ew_status ew_init_real(ew_signal *signal, double value)
{
    return init_value(signal, EW_REAL, ew__real_bits(value));
}

void ew__check_all_writes(ew_signal *signal)
{
    signal->head.writer = signal; /* which no process is */
}

bool ew__claim(ew_signal *signal)
{
    ew_sim *sim = ew__sim_of(signal);
    ew_process *writer = sim->head.running;

    if (signal->is_resolved) {
        ew_sim_fail(sim, EW_ERR_WRITER, "'%s' is a resolved net; write it through a tap",
                    ew_signal_name(signal));
        return false;
    }
    if (!writer || writer == signal->parts->owner || signal->has_many_writers ||
        sim->building_group)
        return true;
    if (signal->parts->owner) {
        ew_sim_fail(sim, EW_ERR_WRITER,
                    "at %s: '%s' is written by both '%s' and '%s'; use a resolved net, or "
                    "ew_allow_many_writers()",
                    ew_time_format(sim->now).text, ew_signal_name(signal),
                    signal->parts->owner->name, writer->name);
        return false;
    }

    ew__signal_parts *parts = ew__own_parts(signal);

    if (!parts)
        return false;
    parts->owner = writer;
    writer->pinned = true;
    return true;
}

void ew__take_over(ew_signal *signal)
{
    if (signal->is_delayed)
        ew__promote_delay(signal->parts->delay);
    else if (signal->is_gated)
        ew__remove_gate(signal);
}

ew_signal *ew__check_access(const char *function, unsigned kind, ew_signal *signal, uint64_t bits)
{
    unsigned width = kind == EW_BIT ? 2 : signal->width;

    if (ew__require_kind(signal, (ew_signal_kind)kind, function) && width < 64 && bits >> width)
        ew_sim_fail(ew__sim_of(signal), EW_ERR_ARGUMENT, "at %s: '%s' cannot hold %#" PRIx64,
                    ew_time_format(ew__sim_of(signal)->now).text, ew_signal_name(signal), bits);
    return signal;
}

void ew__write_checked(ew_signal *signal, uint64_t bits)
{
    if (signal->kind == EW_VECTOR) {
        ew_sim_fail(ew__sim_of(signal), EW_ERR_ARGUMENT,
                    "'%s' is a vector; write it with ew_write_vector() or its _int and _bit forms",
                    ew_signal_name(signal));
        return;
    }
    if (!ew__claim(signal))
        return;
    ew__take_over(signal);
    if (signal->parts->driver) {
        ew__hold(signal->parts->driver, bits);
        return;
    }

    ew_process *writer = signal->head.sim->running;

    /* An inline write of the same value does nothing, so a buffer has none. */
    if (!signal->is_buffer)
        signal->head.writer =
            writer == signal->parts->owner || signal->has_many_writers ? writer : NULL;
    ew__queue_write(signal, bits);
}

EW__APART void wake_edge_waits(ew__edge_waits *waits)
{
    while (waits->count && waits->items[0].target <= ew__edge_count(waits->signal, waits->edge))
        ew__reach_edge_wait(waits);
}

/* Its listeners are nearly always checks, asleep or woken already. */
EW__INLINE void fire_rhythm_event(ew_sim *sim, ew_event *event)
{
    ew_process **listeners = event->listeners.items;
    size_t count = event->listeners.count;
    size_t woken = 0;

    while (woken < count &&
           (ew__postpone(sim, listeners[woken]) || (listeners[woken]->flags & EW__RUNNABLE)))
        woken++;
    if (woken < count || !ew__list_is_empty(&event->waiters))
        ew__fire(sim, event);
}

EW__INLINE void announce_news(ew_signal *signal, const ew__watchers *watchers)
{
    if (!ew__list_is_empty(&watchers->inputs))
        ew__stir_readers(signal, true);
    if (watchers->rhythm_event)
        fire_rhythm_event(ew__sim_of(signal), watchers->rhythm_event);
    if (signal->head.value > EW_1 && watchers->unknown_event)
        ew__fire(ew__sim_of(signal), watchers->unknown_event);
}

void ew__announce_news(ew_signal *signal)
{
    if (signal->parts->watchers)
        announce_news(signal, signal->parts->watchers);
}

void ew__tell_watchers(ew_signal *signal, bool is_news)
{
    ew__watchers *watchers = signal->parts->watchers;
    uint64_t value = signal->head.value;

    if (watchers->edge_waits[EW_CHANGE].count)
        wake_edge_waits(&watchers->edge_waits[EW_CHANGE]);
    if (ew__is_at_level(signal) && watchers->edge_waits[value].count)
        wake_edge_waits(&watchers->edge_waits[value]);
    if (watchers->resets)
        ew__assert_resets(watchers->resets, (ew_logic)value);
    if (is_news)
        announce_news(signal, watchers);
    else if (watchers->listening_inputs)
        ew__stir_readers(signal, false);
}

void ew__choose_update(ew_signal *signal)
{
    const ew_event *changes = signal->parts->events[EW_CHANGE];
    size_t count = changes ? changes->listeners.count : 0;

    if (count > EW__NEAR_LISTENERS || ew__is_awaited(signal->parts->events[EW_FALL]) ||
        ew__is_awaited(signal->parts->events[EW_RISE]))
        ew__make_intricate(signal);
    for (size_t i = 0; i < EW__NEAR_LISTENERS; i++)
        signal->near_listeners[i] = i < count ? changes->listeners.items[i] : NULL;
    signal->head.has_readers = count || signal->delays || signal->first_pin;
}

static ew_time edge_time(const ew_signal *bit, ew_edge edge)
{
    const ew__past_edges *past = bit->parts->past_edges;
    uint64_t age = bit->head.value != edge; /* in changes */

    if (bit->head.changes - (past ? past->changes : 0) > age)
        return age ? bit->head.changed_before : bit->head.changed_at;
    return past ? past->times[edge] : EW_NEVER;
}

/* To be called just before a change to Z or X, or to the same value. */
EW__APART void keep_past_edges(ew_signal *bit, uint64_t value, ew_time time)
{
    ew_sim *sim = ew__sim_of(bit);
    ew__signal_parts *parts = ew__own_parts(bit);
    ew__past_edges past = {.changes = bit->head.changes + 1};

    for (ew_edge edge = EW_FALL; edge <= EW_RISE; edge++) {
        past.counts[edge] = ew__edge_count(bit, edge) + (value == edge);
        past.times[edge] = value == edge ? time : edge_time(bit, edge);
    }
    if (parts && !parts->past_edges)
        parts->past_edges = ew__alloc_packed(sim, &sim->past_arena, sizeof past);
    if (parts && parts->past_edges)
        *parts->past_edges = past;
}

void ew__record_change(ew_signal *signal, uint64_t value, ew_time time, uint64_t delta)
{
    if (signal->kind == EW_BIT && (value > EW_1 || value == signal->head.value))
        keep_past_edges(signal, value, time);
    ew__record_value(signal, value, time, delta);
}

void ew__update(ew_signal *signal)
{
    ew_sim *sim = ew__sim_of(signal);

    /* A driver given later in this delta has replaced the write. */
    if (signal->parts->driver)
        return;

    bool changed = signal->kind == EW_VECTOR ? ew__update_vector(signal)
                                             : signal->head.next != signal->head.value;

    if (changed || signal->is_buffer) {
        ew__record_change(signal, signal->head.next, sim->now, sim->delta);
        ew__announce_change(sim, signal, true);
        ew__send_to_delays(sim, signal);
        ew__tell_gates(sim, signal);
    }
}

bool ew_had_edge(ew_signal *signal, ew_edge edge)
{
    const ew_sim *sim = ew__sim_of(signal);
    uint64_t value = ew__read(signal);

    return signal->head.changed_at == sim->now &&
           signal->head.changed_delta == (uint32_t)(sim->delta - 1) &&
           (edge == EW_CHANGE || (signal->kind == EW_BIT && value == edge));
}

uint64_t ew_edges(ew_signal *signal, ew_edge edge)
{
    (void)ew__read(signal);
    return ew__edge_count(signal, edge);
}

ew_time ew_last_edge(ew_signal *signal, ew_edge edge)
{
    (void)ew__read(signal);
    if (edge == EW_CHANGE)
        return signal->head.changed_at;
    return signal->kind == EW_BIT ? edge_time(signal, edge) : EW_NEVER;
}

ew_event *ew_edge_event(ew_signal *signal, ew_edge edge)
{
    ew__signal_parts *parts =
        signal && ew__require_edge(signal, edge) ? ew__own_parts(signal) : NULL;

    if (!parts)
        return NULL;

    ew_event **event = &parts->events[edge];

    if (!*event) {
        *event = ew_event_new(ew__sim_of(signal));
        if (*event) {
            (*event)->signal = signal;
            (*event)->edge = edge;
        }
    }
    return *event;
}

ew_signal_kind ew_signal_get_kind(const ew_signal *signal)
{
    return signal ? signal->kind : EW_BIT;
}

unsigned ew_signal_width(const ew_signal *signal)
{
    if (!signal)
        return 0;
    return signal->is_gated ? 1 : signal->width;
}

ew_sim *ew_signal_sim(const ew_signal *signal)
{
    return signal ? ew__sim_of(signal) : NULL;
}
