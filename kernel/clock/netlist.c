/* Making and running gates. See netlist.h. */
#include "kernel/clock/driver.h"

enum { TRANSITIONS_AT_ONCE = 64, MOST_GATES = UINT32_MAX / EW_MOST_GATE_INPUTS };

void ew__drive_indirectly(const ew__gate *gate, ew_logic level)
{
    if (gate->has_tap)
        ew_tap_write(gate->tap, level);
    else if (gate->has_driver)
        ew__hold(gate->out->parts->driver, level);
    else
        ew__queue_write(gate->out, level);
}

EW__APART bool add_spares(ew_sim *sim)
{
    ew__transition *spares = ew_alloc(sim, TRANSITIONS_AT_ONCE * sizeof *spares);

    for (size_t i = 0; spares && i < TRANSITIONS_AT_ONCE; i++) {
        spares[i].timer.kind = EW__TRANSITION;
        ew__spare_transition(sim->netlist, &spares[i]);
    }
    return spares != NULL;
}

/* Takes back the gate's transitions that are due at `time` or later. One that has arrived is
 * either spare or another gate's. */
EW__INLINE void cancel_from(ew_sim *sim, ew__gate *gate, uint32_t index, ew_time time)
{
    ew__transition *latest;

    while ((latest = gate->latest) &&
           (ew__timer_is_set(&latest->timer) & (latest->gate == index))) {
        if (latest->timer.time < time)
            return;
        ew__queue_cancel(&sim->queue, &latest->timer);
        gate->level = latest->level_before;
        gate->latest = latest->earlier;
        ew__spare_transition(sim->netlist, latest);
    }
    gate->latest = NULL;
}

EW__INLINE ew_time delay_to(const ew__gate *gate, uint8_t level)
{
    if (EW__LIKELY(level != EW_X))
        return gate->delays[level];
    return ew__least(ew__least(gate->delays[EW_0], gate->delays[EW_1]), gate->delays[EW_Z]);
}

EW__INLINE void head_for(ew_sim *sim, ew__netlist *netlist, uint32_t index, uint8_t level)
{
    ew__gate *gate = &netlist->gates.items[index];
    const ew_time arrival = ew__later(sim->now, delay_to(gate, level));

    cancel_from(sim, gate, index, gate->is_transport ? arrival : 0);
    if (level == gate->level || arrival == EW_NEVER)
        return;
    if (EW__UNLIKELY(arrival == sim->now)) {
        ew__drive_indirectly(gate, level);
    } else if (netlist->spare || add_spares(sim)) {
        ew__transition *transition = netlist->spare;

        netlist->spare = transition->earlier;
        transition->earlier = gate->latest;
        transition->out = gate->has_tap || gate->has_driver ? NULL : gate->out;
        transition->gate = index;
        transition->level = level;
        transition->level_before = gate->level;
        gate->latest = transition;
        ew__queue_add(&sim->queue, &transition->timer, arrival);
    }
    gate->level = level;
}

EW__INLINE uint8_t result_of(const ew__netlist *netlist, const ew__gate *gate)
{
    if (EW__LIKELY(gate->input_count <= EW__TABLED_INPUTS))
        return netlist->truth[gate->kind][gate->inputs];
    return (uint8_t)ew__gate_output(gate->kind, gate->inputs, gate->input_count);
}

EW__INLINE void set_input(ew__gate *gate, uint32_t position, uint64_t level)
{
    gate->inputs = (gate->inputs & ~(3U << 2 * position)) | (uint32_t)(level & 3) << 2 * position;
}

/* Copies the changed signals into their gates. Takes and gives the end of the stirred list. */
EW__INLINE uint32_t *spread_changes(ew__netlist *netlist, uint32_t *end)
{
    const ew__pin *pins = netlist->pins.items;
    ew__gate *gates = netlist->gates.items;

    for (size_t i = 0; i < netlist->changed.count; i++) {
        ew_signal *signal = netlist->changed.items[i];
        const uint64_t level = ew__read(signal);

        for (uint32_t pin = signal->first_pin; pin; pin = pins[pin].next) {
            *end = pins[pin].place / EW_MOST_GATE_INPUTS;
            set_input(&gates[*end++], pins[pin].place % EW_MOST_GATE_INPUTS, level);
        }
    }
    netlist->changed.count = 0;
    return end;
}

/* Until now, initial values could change unannounced. Takes and gives the end of the stirred
 * list. */
EW__APART uint32_t *start_new_gates(ew_sim *sim, ew__netlist *netlist, uint32_t *end)
{
    for (size_t i = 0; i < netlist->new_inputs.count; i++) {
        const ew__pin *pin =
            &netlist->pins.items[netlist->pins.count - netlist->new_inputs.count + i];

        set_input(&netlist->gates.items[pin->place / EW_MOST_GATE_INPUTS],
                  pin->place % EW_MOST_GATE_INPUTS,
                  ew__read(sim->signals.items[netlist->new_inputs.items[i]]));
    }
    ew_free(sim, netlist->new_inputs.items);
    memset(&netlist->new_inputs, 0, sizeof netlist->new_inputs);
    for (; netlist->started < netlist->gates.count; netlist->started++) {
        ew__gate *gate = &netlist->gates.items[netlist->started];

        gate->level = gate->has_tap ? EW_Z : (uint8_t)ew__read(gate->out);
        *end++ = (uint32_t)netlist->started;
    }
    return end;
}

void ew__evaluate_gates(ew_sim *sim)
{
    ew__netlist *netlist = sim->netlist;
    uint32_t *const stirred = netlist->stirred.items;
    uint32_t *end = stirred;
    uint32_t *moving_end = stirred;

    if (sim->delta < EW__FIRST_DELTA) /* the writes before the start come first */
        return;
    sim->head.work &= ~(unsigned)EW__GATE_WORK;
    if (EW__UNLIKELY(netlist->started != netlist->gates.count))
        end = start_new_gates(sim, netlist, end);
    end = spread_changes(netlist, end);

    /* Whether a result is new cannot be predicted, so this pass does not branch on it. */
    for (const uint32_t *next = stirred; next != end; next++) {
        const ew__gate *gate = &netlist->gates.items[*next];

        *moving_end = *next;
        moving_end += (result_of(netlist, gate) != gate->level) & !gate->is_removed;
    }
    for (const uint32_t *next = stirred; next != moving_end; next++) {
        const ew__gate *gate = &netlist->gates.items[*next];
        const uint8_t level = result_of(netlist, gate);

        if (level != gate->level) /* it may be listed twice */
            head_for(sim, netlist, *next, level);
    }
}

void ew__remove_gate(ew_signal *out)
{
    ew_sim *sim = ew__sim_of(out);
    ew__gate *gate = &sim->netlist->gates.items[out->gate];

    cancel_from(sim, gate, out->gate, 0);
    gate->is_removed = true;
    out->is_gated = false;
    out->width = 1;
}

static ew__netlist *netlist_of(ew_sim *sim)
{
    if (sim->netlist || !(sim->netlist = ew_alloc(sim, sizeof *sim->netlist)))
        return sim->netlist;
    sim->netlist->pins.count = 1; /* pin 0 ends each list */
    for (ew_gate_kind kind = EW_GATE_AND; kind <= EW_GATE_MUX; kind++)
        for (uint32_t inputs = 0; inputs < EW_COUNT(sim->netlist->truth[kind]); inputs++)
            sim->netlist->truth[kind][inputs] =
                (uint8_t)ew__gate_output(kind, inputs, EW__TABLED_INPUTS);
    return sim->netlist;
}

static bool make_room(ew_sim *sim, size_t input_count)
{
    ew__netlist *netlist = netlist_of(sim);

    if (netlist && netlist->gates.count == MOST_GATES) {
        ew_sim_fail(sim, EW_ERR_MEMORY, "a simulation may have at most %d gates", MOST_GATES);
        return false;
    }
    return netlist && EW__RESERVE_UNTOUCHED(sim, netlist->gates, netlist->gates.count + 1) &&
           EW__RESERVE_UNTOUCHED(sim, netlist->new_inputs,
                                 netlist->new_inputs.count + input_count) &&
           EW__RESERVE_UNTOUCHED(sim, netlist->changed, netlist->fed_from + input_count) &&
           EW__RESERVE_UNTOUCHED(sim, netlist->pins, netlist->pins.count + input_count) &&
           EW__RESERVE_UNTOUCHED(sim, netlist->stirred,
                                 netlist->pins.count + input_count + netlist->gates.count);
}

static ew_status check_gate(ew_signal *out, ew_gate_kind kind, ew_signal *const *inputs,
                            size_t count)
{
    static const size_t fixed_counts[EW_GATE_MUX + 1] = {[EW_GATE_BUF] = 1,
                                                         [EW_GATE_NOT] = 1,
                                                         [EW_GATE_BUFIF0] = 2,
                                                         [EW_GATE_BUFIF1] = 2,
                                                         [EW_GATE_MUX] = 3};
    ew_sim *sim = ew__sim_of(out);
    const char *name = ew_signal_name(out);
    ew_status status = EW_OK;

    if ((unsigned)kind > EW_GATE_MUX)
        return ew_sim_fail(sim, EW_ERR_ARGUMENT, "the gate of '%s' is of no known kind", name);
    if (fixed_counts[kind] && count != fixed_counts[kind])
        return ew_sim_fail(sim, EW_ERR_ARGUMENT,
                           "the gate of '%s' has %zu inputs, but its kind takes %zu", name, count,
                           fixed_counts[kind]);
    if (count < 1 || count > EW_MOST_GATE_INPUTS)
        return ew_sim_fail(sim, EW_ERR_ARGUMENT,
                           "the gate of '%s' has %zu inputs; it may have 1 to %d", name, count,
                           EW_MOST_GATE_INPUTS);
    if (out->is_gated && sim->state == EW_BUILDING)
        return ew_sim_fail(sim, EW_ERR_WRITER, "'%s' is driven by two gates; use a resolved net",
                           name);
    for (size_t i = 0; i < count && !status; i++)
        status = ew__check_wiring("ew_gate", out, EW_BIT, inputs[i], EW_BIT);
    return status;
}

static bool connect_output(ew__gate *gate, uint32_t index, ew_signal *out)
{
    if (out->is_resolved) {
        gate->has_tap = true;
        gate->tap = ew_tap_new(out);
        return gate->tap != NULL;
    }
    if (!ew__claim(out))
        return false;
    ew__take_over(out);
    if (out->parts->driver)
        ew__hold(out->parts->driver, ew__read(out));
    out->head.next = out->head.value; /* like a driver, it replaces a write of this delta */
    out->is_gated = true;
    out->gate = index;
    ew__check_all_writes(out);
    gate->has_driver = out->parts->driver != NULL;
    gate->out = out;
    return true;
}

static void connect_input(ew__netlist *netlist, uint32_t index, uint32_t position, ew_signal *in)
{
    netlist->pins.items[netlist->pins.count] =
        (ew__pin){index * EW_MOST_GATE_INPUTS + position, in->first_pin};
    netlist->fed_from += !in->first_pin;
    in->first_pin = (uint32_t)netlist->pins.count++;
    netlist->new_inputs.items[netlist->new_inputs.count++] = in->index;
    ew__choose_update(in);
    ew__observe(in);
}

ew_status ew_gate(ew_signal *out, ew_gate_kind kind, ew_signal *const *inputs, size_t count,
                  const ew_gate_delays *delays)
{
    const ew_gate_delays chosen = delays ? *delays : (ew_gate_delays){0};
    ew_sim *sim = ew_signal_sim(out);

    if (!out || !inputs)
        return ew__missing(sim, __func__);

    ew_status status = check_gate(out, kind, inputs, count);

    if (status || !make_room(sim, count))
        return status ? status : ew_sim_status(sim);

    ew__netlist *netlist = sim->netlist;
    const uint32_t index = (uint32_t)netlist->gates.count;

    netlist->gates.items[index] = (ew__gate){
        .inputs = ew__idle_inputs(kind, count),
        .kind = (uint8_t)kind,
        .input_count = (uint8_t)count,
        .is_transport = chosen.transport,
        .delays = {chosen.fall, chosen.rise,
                   chosen.turn_off ? chosen.turn_off : ew__least(chosen.rise, chosen.fall)},
    };
    if (!connect_output(&netlist->gates.items[index], index, out))
        return ew_sim_status(sim);
    netlist->gates.count++;
    for (uint32_t i = 0; i < count; i++)
        connect_input(netlist, index, i, inputs[i]);
    sim->head.work |= EW__GATE_WORK;
    return EW_OK;
}
