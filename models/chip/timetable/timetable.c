/* A timetable's life: it is written, waits for the chip to start, and stops while a mode changes
 * or the clock stands still. */
#include "models/chip/timetable/timetable.h"

#include "models/chip/internal.h"

#include <edgewise/event.h>
#include <edgewise/gap.h>
#include <edgewise/sim.h>

enum { MASK_BITS = 64 };

typedef struct supervisor {
    ew_timetable table;
    bool settling;         /* an interval must pass before the rows run */
    bool awaits_life;      /* the clock, or else any pin, has yet to move */
    uint64_t mode_changes; /* so far, of all its mode pins */
    ew_event **signs;      /* of life, one for each row at most */
} supervisor;

static ew_signal *signal_of(const ew_timetable *table, size_t pin)
{
    ew_signal *own = ew_chip_pin(table->chip, pin);

    return own && table->options.pins ? table->options.pins[pin] : own;
}

static ew__row *add_row(ew_timetable *table)
{
    ew__row *row = ew_alloc(table->sim, sizeof *row);

    if (!row || !ew_reserve(table->sim, (void *)&table->rows, &table->row_capacity,
                            table->row_count + 1, sizeof(ew__row *)))
        return NULL;
    row->table = table;
    table->rows[table->row_count++] = row;
    return row;
}

static void fill_row(ew__row *row, const ew_timing *timing)
{
    ew_timing *own = &row->timing;

    *own = *timing;
    if (own->kind == EW_TIMING_RATE)
        own->from = own->edge;
    if (own->kind != EW_TIMING_ORDER)
        own->until = own->kind == EW_TIMING_GAP ? own->edge : own->from;
    row->rule = ew_rule_new(row->table->sim, own->rule);
    row->subject = signal_of(row->table, own->edge.pin);
    row->from = signal_of(row->table, own->from.pin);
    row->until = signal_of(row->table, own->until.pin);
}

void ew_timetable_add(ew_timetable *table, const ew_timing *rows, size_t count)
{
    for (size_t i = 0; table && i < count && !ew_sim_status(table->sim); i++) {
        if (table->written == table->row_count && table->complete)
            ew_sim_fail(table->sim, EW_ERR_ARGUMENT, "a timetable of %s has gained rows",
                        table->chip->name);
        else if (table->written < table->row_count || add_row(table))
            fill_row(table->rows[table->written++], &rows[i]);
    }
}

bool ew_chip_resolves(const ew_chip *chip, ew_rule *rule, size_t pin, double narrowest)
{
    if (!ew_chip_pin(chip, pin)) {
        if (chip && pin < chip->type->pin_count)
            ew_rule_skip(rule, "there is no signal for %s", chip->type->pins[pin].name);
        return false;
    }

    ew_time sample = ew_log_get_instrument(ew_chip_sim(chip)).sample_period;
    ew_time width = ew_time_from_seconds(narrowest);

    if (width == 0 || sample < width)
        return true;
    ew_rule_skip(rule, "the capture is too coarse: a sample every %s can miss a pulse of %s on %s",
                 ew_time_format(sample).text, ew_time_format(width).text,
                 chip->type->pins[pin].name);
    return false;
}

static bool shows_pin(const ew__row *row, size_t pin)
{
    const ew_timetable *table = row->table;
    double narrowest = 0;

    for (size_t i = 0; i < table->row_count && narrowest <= 0; i++) {
        if (table->rows[i]->timing.edge.pin == pin)
            narrowest = table->rows[i]->timing.narrowest;
    }
    return ew_chip_resolves(table->chip, row->rule, pin, narrowest);
}

static void write_rows(ew_timetable *table)
{
    table->written = 0;
    table->options.write(table, table->chip, table->options.data);
    table->complete = true;
}

/* Not while building, as the instrument may be set at any time before the run. */
static void choose_rows(ew_timetable *table)
{
    table->clock = NULL;
    for (size_t i = 0; i < table->row_count; i++) {
        ew__row *row = table->rows[i];
        const ew_timing *timing = &row->timing;

        row->judged = i < table->written && !timing->off && shows_pin(row, timing->edge.pin) &&
                      shows_pin(row, timing->from.pin) && shows_pin(row, timing->until.pin);
        if (row->judged && timing->is_clock && timing->kind == EW_TIMING_RATE)
            table->clock = row;
    }
}

void ew__timetable_halt(ew_timetable *table)
{
    table->running = false;
    ew_notify(table->interrupted);
}

/* A capture may begin before the board does. */
static void await_life(ew_process *self, supervisor *state)
{
    const ew_timetable *table = &state->table;
    size_t count = 0;

    for (size_t i = 0; i < table->row_count; i++) {
        const ew__row *row = table->rows[i];

        if (table->clock ? row == table->clock : row->judged)
            state->signs[count++] = ew_edge_event(row->from, row->timing.from.edge);
    }
    state->awaits_life = true;
    ew_next(self, &(ew_trigger){.events = state->signs, .event_count = count, .or_static = true});
}

static bool mode_has_changed(supervisor *state)
{
    const ew_timetable *table = &state->table;
    uint64_t before = state->mode_changes;

    state->mode_changes = 0;
    for (size_t pin = 0; pin < table->chip->type->pin_count && pin < MASK_BITS; pin++) {
        if (table->options.modes & EW_PIN_BIT(pin) && signal_of(table, pin))
            state->mode_changes += ew_edges(signal_of(table, pin), EW_CHANGE);
    }
    return state->mode_changes != before;
}

/* Only a model that starts with the run is right from its very first edge. */
static void supervise(ew_process *self, void *data)
{
    supervisor *state = data;
    ew_timetable *table = &state->table;
    bool new_mode = mode_has_changed(state);
    bool is_first = ew_now(table->sim) == table->made;
    bool came_alive = state->awaits_life && ew_woken_by(self) == EW_BY_EVENT;
    bool with_the_run = table->epoch == 0 && table->made == 0 && ew_chip_has_model(table->chip);

    table->running = false;
    if (ew_sim_get_state(table->sim) != EW_RUNNING)
        return;
    if (ew_in_gap(table->sim) ||
        (!is_first && (came_alive ? !with_the_run : new_mode && !state->awaits_life))) {
        state->awaits_life = false;
        state->settling = true;
        ew_next(self, &(ew_trigger){.timeout = table->options.interval, .or_static = true});
        return;
    }
    write_rows(table);
    choose_rows(table);
    if (is_first || !(came_alive || state->settling)) {
        await_life(self, state);
        return;
    }
    state->awaits_life = state->settling = false;
    table->running = true;
    table->epoch++;
    table->resumed_at = ew_now(table->sim);
    ew_notify(table->resumed);
}

static void finish(void *data)
{
    supervisor *state = data;
    ew_timetable *table = &state->table;

    for (size_t i = 0; i < table->row_count; i++) {
        ew__row *row = table->rows[i];

        if (row->judged && row->timing.kind == EW_TIMING_RATE &&
            (table->running || (state->awaits_life && (!table->clock || row == table->clock))))
            ew__row_finish(row);
    }
    ew__timetable_retire(table);
}

static void start_processes(supervisor *state)
{
    ew_timetable *table = &state->table;
    ew_module *module = ew_chip_module(table->chip);
    ew_process *process = ew_process_new(module, "timetable", supervise, state,
                                         &(ew_process_options){.postponed = true});

    ew_sensitive_event(process, table->interrupted);
    ew_sensitive_event(process, ew_gap_event(table->sim));
    for (size_t pin = 0; pin < table->chip->type->pin_count && pin < MASK_BITS; pin++) {
        if (table->options.modes & EW_PIN_BIT(pin) && signal_of(table, pin))
            ew_sensitive(process, signal_of(table, pin), EW_CHANGE);
    }
    for (size_t i = 0; i < table->row_count; i++) {
        ew__row *row = table->rows[i];

        row->began = table->made;
        process = ew_process_new(module, ew_rule_get_info(row->rule)->id, ew__row_step, row,
                                 &(ew_process_options){.postponed = true, .no_initial_run = true});
        ew_sensitive_event(process, table->resumed);
        ew__row_watch_levels(row);
    }
    ew__timetable_enrol(table);
    ew_on_finish(table->sim, finish, state);
}

ew_status ew_timetable_start(ew_chip *chip, const ew_timetable_options *options)
{
    ew_sim *sim = ew_chip_sim(chip);

    if (sim && (!options || !options->write || !options->interval))
        return ew_sim_fail(sim, EW_ERR_ARGUMENT, "a timetable needs a writer and an interval");

    supervisor *state = sim ? ew_alloc(sim, sizeof *state) : NULL;

    if (!state)
        return ew_sim_status(sim);
    state->table = (ew_timetable){
        .chip = chip,
        .sim = sim,
        .options = *options,
        .rests = options->model_repeats && ew_chip_has_model(chip) && chip->has_steady_inputs,
        .made = ew_now(sim),
        .resumed = ew_event_new(sim),
        .interrupted = ew_event_new(sim),
        .found = ew_event_new(sim),
    };
    write_rows(&state->table);
    state->signs = (ew_event **)ew_alloc(sim, (state->table.row_count + 1) * sizeof(ew_event *));
    if (!ew_sim_status(sim))
        start_processes(state);
    return ew_sim_status(sim);
}
