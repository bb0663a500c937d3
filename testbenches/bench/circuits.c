/* The five workloads that stress the plain kernel: methods, deltas, time, threads and clocks. */
#include "circuits.h"

static ew_signal *new_word(ew_sim *sim, const char *stem, uint32_t index)
{
    return ew_int_new(ew_top(sim), ew_format(sim, "%s%u", stem, index), 32, 0);
}

static uint32_t read_word(ew_signal *signal)
{
    return (uint32_t)ew_read_int(signal);
}

typedef struct stage {
    ew_signal *in, *out;
    uint32_t index;
} stage;

static void step_stage(ew_process *self, void *data)
{
    const stage *step = data;

    (void)self;
    ew_write_int(step->out, mix(read_word(step->in)) + step->index);
}

static void invert_stage(ew_process *self, void *data)
{
    const stage *step = data;

    (void)self;
    ew_write(step->out, ew_level(!ew_is_high(step->in)));
}

/* The first stage feeds itself on each cycle; the others follow the clock or their input. */
static uint64_t run_stages(ew_sim *sim, uint32_t count, uint64_t cycles, bool clocked,
                           ew_signal_kind kind)
{
    ew_signal *clock = ew_clock_new(ew_top(sim), "clk", ew_every(CYCLE));
    stage *stages = ew_alloc(sim, count * sizeof *stages);
    ew_body *body = kind == EW_BIT ? invert_stage : step_stage;
    uint64_t sum = 0;

    for (uint32_t i = 0; stages && i < count; i++) {
        stages[i].index = i;
        stages[i].out = kind == EW_BIT ? ew_bit_new(ew_top(sim), ew_format(sim, "q%u", i),
                                                    ew_level(!clocked && i % 2))
                                       : new_word(sim, "q", i);
        stages[i].in = stages[i ? i - 1 : 0].out;
        if (clocked || i == 0)
            ew_method_on(ew_top(sim), "stage", body, &stages[i], clock, EW_RISE);
        else
            ew_method_on(ew_top(sim), "stage", body, &stages[i], stages[i].in, EW_CHANGE);
    }
    if (ew_run(sim, span(cycles, CYCLE)) != EW_OK || !stages)
        return 0;
    for (uint32_t i = clocked ? 0 : count - 1; i < count; i++)
        sum = sum * 31 + (kind == EW_BIT ? ew_is_high(stages[i].out) : read_word(stages[i].out));
    return sum;
}

/* Clocked registers in a row; every one changes on every cycle. */
uint64_t run_pipeline(ew_sim *sim, uint32_t parts, uint64_t size)
{
    return run_stages(sim, parts, size, true, EW_INT);
}

uint64_t run_pipeline_bits(ew_sim *sim, uint32_t parts, uint64_t size)
{
    return run_stages(sim, parts, size, true, EW_BIT);
}

/* One change ripples through combinational stages, a delta cycle each. */
uint64_t run_ripple(ew_sim *sim, uint32_t parts, uint64_t size)
{
    return run_stages(sim, parts, size, false, EW_INT);
}

uint64_t run_ripple_bits(ew_sim *sim, uint32_t parts, uint64_t size)
{
    return run_stages(sim, parts, size, false, EW_BIT);
}

typedef struct timer {
    ew_sim *sim;
    uint64_t *sum;
    uint32_t state;
} timer;

static void ring(ew_process *self, void *data)
{
    timer *alarm = data;

    *alarm->sum += now_ps(alarm->sim) ^ alarm->state;
    alarm->state = mix(alarm->state);
    ew_next_time(self, (1 + (alarm->state >> 12)) * EW_PS);
}

/* Processes that each sleep for a pseudo-random time, again and again. */
uint64_t run_timers(ew_sim *sim, uint32_t parts, uint64_t size)
{
    timer *timers = ew_alloc(sim, parts * sizeof *timers);
    uint64_t sum = 0;

    for (uint32_t i = 0; timers && i < parts; i++) {
        timers[i] = (timer){.sim = sim, .sum = &sum, .state = i};
        ew_method_new(ew_top(sim), "timer", ring, &timers[i]);
    }
    ew_run(sim, span(size, EW_NS));
    return sum;
}

typedef struct station {
    ew_fifo *in, *out;
    uint64_t words;
    uint64_t sum;
} station;

static void produce(ew_process *self, void *data)
{
    const station *first = data;

    for (uint64_t k = 0; k < first->words; k++) {
        uint32_t word = (uint32_t)k;

        ew_fifo_write(first->out, self, &word);
    }
}

static void pass_on(ew_process *self, void *data)
{
    const station *middle = data;

    for (;;) {
        uint32_t word;

        ew_fifo_read(middle->in, self, &word);
        word = mix(word);
        ew_fifo_write(middle->out, self, &word);
    }
}

static void consume(ew_process *self, void *data)
{
    station *last = data;

    for (;;) {
        uint32_t word;

        ew_fifo_read(last->in, self, &word);
        last->sum = last->sum * 31 + word;
    }
}

/* Threads pass words down a chain of 4-deep FIFOs. */
uint64_t run_fifos(ew_sim *sim, uint32_t parts, uint64_t size)
{
    station *stations = ew_alloc(sim, parts * sizeof *stations);

    if (!stations)
        return 0;
    stations[0].words = size;
    for (uint32_t i = 0; i + 1 < parts; i++) {
        stations[i].out = stations[i + 1].in = ew_fifo_new(sim, 4, sizeof(uint32_t));
        ew_thread_new(ew_top(sim), "station", i ? pass_on : produce, &stations[i]);
    }
    ew_thread_new(ew_top(sim), "station", consume, &stations[parts - 1]);
    ew_run_while_active(sim, EW_NEVER);
    return stations[parts - 1].sum;
}

typedef struct domain {
    ew_signal *clock, *count, *neighbour;
    uint64_t *sum;
} domain;

static void count_and_sample(ew_process *self, void *data)
{
    const domain *own = data;

    for (;;) {
        ew_wait_edges(self, own->clock, EW_RISE, 1);
        ew_write_int(own->count, read_word(own->count) + 1);
        *own->sum += read_word(own->neighbour);
    }
}

/* Unrelated clocks, each waking a thread that samples its neighbour's counter. */
uint64_t run_domains(ew_sim *sim, uint32_t parts, uint64_t size)
{
    const ew_time period_step = 1234 * EW_PS;
    domain *domains = ew_alloc(sim, parts * sizeof *domains);
    uint64_t sum = 0;

    for (uint32_t i = 0; domains && i < parts; i++) {
        domains[i].clock = ew_clock_new(ew_top(sim), ew_format(sim, "clk%u", i),
                                        ew_every(CYCLE + i * period_step));
        domains[i].count = new_word(sim, "count", i);
        domains[i].sum = &sum;
        domains[(i + parts - 1) % parts].neighbour = domains[i].count;
        ew_thread_new(ew_top(sim), "domain", count_and_sample, &domains[i]);
    }
    ew_run(sim, span(size, EW_NS));
    return sum;
}
