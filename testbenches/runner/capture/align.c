/* Aligning by count of clocks, so that the clock's rate and jitter do not matter.
 *
 * The edges of the line-rate outputs are listed for the start of the capture, and for a whole cycle
 * of a model that runs by itself. Each shift that makes one captured edge meet a modelled one is
 * tried, and the one with the fewest clocks of disagreement wins. */
#include "testbenches/runner/capture/align.h"

#include <edgewise/clock.h>
#include <edgewise/process.h>
#include <stdlib.h>

enum { MOST_EDGES = 1 << 16, ANCHORS = 3, EDGES_OF_PROOF = 32 };

/* The model is wound forward at two femtoseconds a clock, which is over by this time. */
#define WINDING_PERIOD (2 * EW_FS)
#define WOUND (10 * EW_NS)

/* The clock counts at which a signal toggled. */
typedef struct history {
    ew_sim *memory;
    ew_signal *signal, *clock; /* in the model */
    bool has_level;
    bool starts_high, is_high;
    int64_t start; /* when it first had a level */
    int64_t *edges;
    size_t count, capacity;
} history;

typedef struct search {
    ew__inspection *inspection;
    const ew__counter *counter;
    history *captured, *modelled; /* by pin */
    size_t *pins;                 /* by probe */
    ew_logic *levels;             /* by pin: what the inputs settled to */
    int64_t clocks;               /* captured */
    uint64_t early_rises;
} search;

static void record(history *line, int64_t clocks, ew_logic level)
{
    bool high = level == EW_1;

    if (level > EW_1)
        return;
    if (!line->has_level) {
        line->has_level = true;
        line->starts_high = line->is_high = high;
        line->start = clocks;
    } else if (high != line->is_high && line->count < MOST_EDGES &&
               ew_reserve(line->memory, (void *)&line->edges, &line->capacity, line->count + 1,
                          sizeof *line->edges)) {
        line->is_high = high;
        line->edges[line->count++] = clocks;
    }
}

/* The clock's probe comes first. Pins that are not plain, or not found, are reported later. */
static void add_probes(search *state)
{
    const ew__counter *counter = state->counter;
    ew_capture *capture = state->inspection->capture;

    for (size_t i = 0; i < counter->type->pin_count; i++) {
        size_t pin = (counter->clock + i) % counter->type->pin_count;
        ew_probe probes[EW__MOST_NAMESAKES];
        size_t count = 0;

        state->levels[pin] = counter->levels[pin];
        state->captured[pin].memory = state->modelled[pin].memory = state->inspection->sim;
        if (!counter->sources[pin] ||
            (i > 0 && counter->type->pins[pin].flags & (EW_PIN_PIXEL_RATE | EW_PIN_VOLTS)))
            continue;
        state->pins[capture->reading_count] = pin;
        if (ew__capture_find_nested(capture, counter->sources[pin], EW_BIT, probes, &count, NULL) ==
            EW_OK)
            ew_capture_add_probe(capture, probes, NULL);
    }
}

/* An output that changes at the time of a clock's rise counts as after it. */
static void take_changes(search *state, const ew_probe_change *changes, size_t count)
{
    size_t clock = state->counter->clock;

    for (size_t first = 0, end = 0;
         first < count && state->clocks < (int64_t)state->counter->window; first = end) {
        for (; end < count && changes[end].time == changes[first].time; end++) {
            size_t pin = state->pins[changes[end].probe];
            bool is_initial = changes[end].time == state->inspection->capture->info.start;

            state->levels[pin] = changes[end].value.level;
            if (pin == clock && changes[end].value.level == EW_1 && !is_initial) {
                state->clocks++;
                state->early_rises += changes[end].time <= WOUND;
            }
        }
        for (size_t i = first; i < end; i++) {
            size_t pin = state->pins[changes[i].probe];

            if (state->counter->type->pins[pin].direction == EW_OUT)
                record(&state->captured[pin], state->clocks, changes[i].value.level);
        }
    }
}

static void read_capture(search *state)
{
    ew__inspection *inspection = state->inspection;
    const ew_probe_change *changes = NULL;
    size_t count = 0;
    ew_error error;

    if (!ew__inspection_accept(inspection, ew__capture_keep(inspection->capture, &error), &error))
        return;
    add_probes(state);
    do {
        ew__inspection_accept(
            inspection, ew_capture_read(inspection->capture, &changes, &count, &error), &error);
        take_changes(state, changes, count);
    } while (count > 0 && state->clocks < (int64_t)state->counter->window);
    ew__inspection_accept(inspection, ew__capture_restart(inspection->capture, &error), &error);
}

static void record_model(ew_process *self, void *data)
{
    history *line = data;

    (void)self;
    record(line, (int64_t)ew_edges(line->clock, EW_RISE), ew_read(line->signal));
}

static void run_model(search *state)
{
    const ew__counter *counter = state->counter;
    const ew_time period = 100 * EW_NS; /* any would do */
    ew_sim *sim = ew_sim_new(NULL);
    ew_signal **pins =
        sim ? (ew_signal **)ew_alloc(sim, counter->type->pin_count * sizeof(ew_signal *)) : NULL;

    for (size_t pin = 0; pins && pin < counter->type->pin_count; pin++) {
        if (pin == counter->clock || state->captured[pin].has_level)
            pins[pin] = ew_bit_new(ew_top(sim), NULL, EW_0);
        else if (counter->type->pins[pin].direction == EW_IN && state->levels[pin] <= EW_1)
            pins[pin] = ew_bit_new(ew_top(sim), NULL, state->levels[pin]);
    }
    for (size_t pin = 0; pins && pin < counter->type->pin_count; pin++) {
        history *line = &state->modelled[pin];

        line->signal = pins[pin];
        line->clock = pins[counter->clock];
        if (state->captured[pin].has_level)
            ew_sensitive(ew_process_new(ew_top(sim), "record", record_model, line,
                                        &(ew_process_options){.postponed = true}),
                         line->signal, EW_CHANGE);
    }
    if (pins) {
        ew_oscillate(pins[counter->clock], &(ew_clock){ew_every(period), .delay = period});
        ew_chip_new(ew_top(sim), counter->type, pins, counter->options);
        ew_run(sim, period * (counter->cycle + (uint64_t)state->clocks));
    }
    if (ew_sim_status(sim) != EW_OK)
        ew_sim_fail(state->inspection->sim, ew_sim_status(sim), "%s", ew_sim_message(sim));
    ew_sim_free(sim);
}

static size_t edges_until(const history *line, int64_t clocks)
{
    size_t low = 0;

    for (size_t high = line->count; low < high;) {
        size_t middle = low + (high - low) / 2;

        if (line->edges[middle] <= clocks)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* For how many captured clocks before `end` the two are unlike, counting no further than `most`. */
static int64_t disagreement(const history *captured, const history *modelled, int64_t lead,
                            int64_t end, int64_t most)
{
    int64_t now = captured->start;
    size_t own = 0;
    size_t other = edges_until(modelled, now + lead);
    bool unlike = (captured->starts_high != modelled->starts_high) != (other % 2 == 1);
    int64_t total = 0;

    while (now < end && total <= most) {
        int64_t own_next = own < captured->count ? captured->edges[own] : end;
        int64_t other_next = other < modelled->count ? modelled->edges[other] - lead : end;
        int64_t next = own_next < other_next ? own_next : other_next;

        total += unlike ? (next < end ? next : end) - now : 0;
        unlike = !unlike;
        now = next;
        ++*(own_next < other_next ? &own : &other);
    }
    return total;
}

static int64_t cost_of(const search *state, int64_t lead, int64_t end, int64_t most)
{
    int64_t total = 0;

    for (size_t pin = 0; pin < state->counter->type->pin_count && total <= most; pin++) {
        if (state->captured[pin].has_level)
            total +=
                disagreement(&state->captured[pin], &state->modelled[pin], lead, end, most - total);
    }
    return total;
}

typedef struct choice {
    int64_t lead, cost;
} choice;

static void try_anchor(const search *state, size_t pin, choice *best)
{
    const history *captured = &state->captured[pin];
    const history *modelled = &state->modelled[pin];
    size_t anchor = captured->count > 2 ? 2 : 0; /* the first edges may be a reset's */
    size_t first = (anchor + (captured->starts_high != modelled->starts_high)) % 2;

    for (size_t edge = first; edge < modelled->count; edge += 2) {
        int64_t lead = modelled->edges[edge] - captured->edges[anchor];

        if (lead >= (int64_t)state->counter->cycle)
            break;

        int64_t cost = cost_of(state, lead, state->clocks, best->cost);
        if (cost < best->cost || (cost == best->cost && llabs(lead) < llabs(best->lead)))
            *best = (choice){lead, cost};
    }
}

/* No shift is made for a design that starts as the model does, whatever goes wrong later, nor for
 * a small gain, which one faulty output could give. */
static int64_t choose_lead(const search *state)
{
    size_t pin_count = state->counter->type->pin_count;
    int64_t proof = state->clocks;
    int anchors = 0;

    for (const history *line = state->captured; line < state->captured + pin_count; line++) {
        if (line->count > EDGES_OF_PROOF && line->edges[EDGES_OF_PROOF] < proof)
            proof = line->edges[EDGES_OF_PROOF];
    }
    if (cost_of(state, 0, proof, 0) == 0)
        return 0;

    choice best = {0, cost_of(state, 0, state->clocks, INT64_MAX / 2) / 2};
    for (size_t pin = 0; pin < pin_count && anchors < ANCHORS; pin++) {
        if (state->captured[pin].count > 0 && state->modelled[pin].count > 0) {
            try_anchor(state, pin, &best);
            anchors++;
        }
    }
    return best.lead;
}

ew__alignment ew__find_alignment(ew__inspection *inspection, const ew__counter *counter)
{
    ew_sim *sim = inspection->sim;
    size_t count = counter->type->pin_count;
    search state = {inspection, counter, .captured = ew_alloc(sim, count * sizeof(history))};

    state.modelled = ew_alloc(sim, count * sizeof(history));
    state.pins = ew_alloc(sim, count * sizeof(size_t));
    state.levels = ew_alloc(sim, count * sizeof(ew_logic));
    if (ew__inspection_ok(inspection))
        read_capture(&state);
    if (ew__inspection_ok(inspection))
        run_model(&state);
    return (ew__alignment){ew__inspection_ok(inspection) ? choose_lead(&state) : 0,
                           state.early_rises};
}

typedef struct winder {
    ew_signal *captured, *clock, *armed;
    ew__alignment alignment;
} winder;

static void wind(ew_process *self, void *data)
{
    const winder *state = data;
    int64_t lead = state->alignment.lead;

    if (lead > 0) {
        uint64_t rises = (uint64_t)lead + state->alignment.early_rises;

        ew_oscillate(state->clock, &(ew_clock){ew_every(WINDING_PERIOD), .delay = WINDING_PERIOD});
        ew_wait_edges(self, state->clock, EW_RISE, rises);
        ew_write(state->clock, EW_1);
        ew_wait_time(self, WOUND + EW_FS - ew_now(ew_process_sim(self)));
    } else {
        ew_wait_edges(self, state->captured, EW_RISE, (uint64_t)-lead);
        ew_wait_edges(self, state->captured, EW_FALL, 1);
    }
    ew_follow(state->clock, state->captured);
    ew_wait_edges(self, state->captured, EW_RISE, 1);
    ew_write(state->armed, EW_1);
}

ew_signal *ew__aligned_clock(ew_sim *sim, ew_signal *captured, ew__alignment alignment,
                             ew_signal *armed)
{
    winder *state = ew_alloc(sim, sizeof *state);

    if (!state)
        return NULL;
    *state = (winder){captured, ew_bit_new(ew_top(sim), NULL, EW_0), armed, alignment};
    ew_thread_new(ew_top(sim), "align", wind, state);
    return state->clock;
}
