/* Seeded random circuits must have the same history with computed clocks as with every edge:
 * the same processes woken in the same order, at the same times and deltas, seeing the same values.
 * Times are a few femtoseconds, so that edges coincide often and rounding matters.
 * EW_CIRCUITS sets how many circuits are tried. */
#include "testbenches/tests/suite.h"

#include <edgewise/core.h>
#include <inttypes.h>

enum { ROOTS = 3, BITS = 14, REALS = 3, SIGNALS = BITS + REALS, ACTORS = 4, SLICES = 6 };

typedef struct circuit circuit;

typedef struct actor {
    circuit *circuit;
    uint64_t random;
} actor;

struct circuit {
    ew_sim *sim;
    ew_signal *signals[SIGNALS];
    ew_recorder *recorders[2];
    actor actors[2 * ACTORS];
    uint64_t calm;    /* how rarely the circuit is changed */
    uint64_t history; /* a hash of everything seen, in order */
};

static uint64_t below(uint64_t *random, uint64_t limit)
{
    return ew_random(random) % limit;
}

static ew_frequency random_frequency(uint64_t *random)
{
    uint64_t parts = below(random, 3) ? 1 : 3 + below(random, 5);
    uint64_t period = parts * (8 << below(random, 3)) + (parts > 1 ? below(random, 9) : 0);

    return (ew_frequency){EW_SEC * parts, period};
}

static void drive_root(ew_signal *out, uint64_t *random)
{
    ew_clock clock = {.frequency = random_frequency(random)};

    clock.high_parts = 1 + (uint32_t)below(random, 2);
    clock.low_parts = 1 + (uint32_t)below(random, 2);
    clock.delay = below(random, 3) ? 0 : below(random, 70);
    clock.falls_first = below(random, 4) == 0;
    clock.jitter = below(random, 6) == 0 && clock.high_parts == clock.low_parts;
    ew_oscillate(out, &clock);
}

static void change_root(ew_signal *root, uint64_t *random)
{
    uint64_t choice = below(random, 8);

    if (choice < 3)
        ew_clock_retune(root, random_frequency(random));
    else if (choice < 4)
        ew_clock_stop(root);
    else if (choice < 7)
        ew_clock_resume(root);
    else
        drive_root(root, random);
}

static void divide(ew_signal *out, ew_signal *in, uint64_t *random)
{
    ew_divider divider = {.edge = (ew_edge)below(random, 3)};

    divider.period = 2 + below(random, below(random, 4) ? 3 : 20);
    divider.high = below(random, 8) ? 1 + below(random, divider.period - 1) : 0;
    divider.count = below(random, divider.period);
    ew_divide(out, in, &divider);
}

/* A clock behind a slower relative gives bursts of pulses, which the next signal may copy. */
static void gate_in_bursts(circuit *self, size_t index, uint64_t *random)
{
    ew_signal *const *made = &self->signals[index];
    ew_signal *root = self->signals[below(random, ROOTS)];
    ew_signal *clock = below(random, 2) ? root : made[0];
    ew_divider window = {.edge = (ew_edge)below(random, 3), .period = 4 * (1 + below(random, 6))};

    window.high = 1 + below(random, window.period - 1);
    window.count = below(random, window.period);
    if (below(random, 2))
        ew_delay(made[0], root, below(random, 9));
    else
        ew_divide(made[0], root, &(ew_divider){(ew_edge)below(random, 3), 2, 1, below(random, 2)});
    ew_divide(made[1], root, &window);
    (below(random, 2) ? ew_and : ew_or)(made[2], clock, made[1]);
    (below(random, 2) ? ew_invert : ew_follow)(made[3], made[2]);
}

static void add_gate(ew_signal *out, ew_signal *a, ew_signal *b, uint64_t *random)
{
    ew_gate_delays delays = {.rise = below(random, 9)};

    delays.fall = below(random, 9);
    delays.transport = below(random, 2);
    ew_gate(out, below(random, 4) ? (ew_gate_kind)below(random, EW_GATE_BUF) : EW_GATE_BUFIF1,
            (ew_signal *[]){a, b}, 2, &delays);
}

/* Inputs come from earlier signals, but a delay may close a loop. */
static void drive_bit(circuit *self, size_t index, uint64_t *random)
{
    ew_signal *out = self->signals[index];
    ew_signal *a = self->signals[below(random, index)];
    ew_signal *b = self->signals[below(random, index)];
    ew_signal *any = self->signals[below(random, SIGNALS)];
    uint64_t choice = below(random, 17);
    uint64_t pick = below(random, 4);
    ew_time delay = below(random, pick ? 17 : 90);

    if (choice < 3)
        divide(out, a, random);
    else if (choice < 4)
        ew_invert(out, a);
    else if (choice < 5)
        ew_pull(out, a, EW_1);
    else if (choice < 7)
        ew_delay(out, a, delay);
    else if (choice < 8)
        ew_delay_inertial(out, a, delay);
    else if (choice < 9)
        ew_and(out, a, b);
    else if (choice < 10)
        ew_or(out, a, b);
    else if (choice < 13)
        ew_pulse(out, a, (ew_edge)(pick % 2), b, (ew_edge)(pick / 2));
    else if (choice < 14)
        ew_write(out, (ew_logic)pick);
    else if (choice < 15)
        add_gate(out, a, b, random);
    else if (ew_signal_get_kind(any) == EW_BIT)
        ew_delay(out, any, 1 + delay);
    else if (index == BITS - 1)
        ew_from_volts(out, any, 1.5, 3.5);
}

static void drive_real(circuit *self, size_t index, uint64_t *random)
{
    ew_signal *out = self->signals[index];
    ew_signal *bit =
        self->signals[below(random, 2) ? below(random, ROOTS) : below(random, BITS - 1)];
    uint64_t choice = below(random, 7);
    size_t count = below(random, 60);
    double samples[60];

    for (size_t i = 0; i < EW_COUNT(samples); i++)
        samples[i] = (double)below(random, 6);
    if (choice < 2)
        ew_to_volts(out, bit, samples[0], samples[1]);
    else if (choice < 5)
        ew_play(out, bit, (ew_edge)(choice - 2), samples, count);
    else if (choice < 6 && index > BITS)
        ew_delay(out, self->signals[index - 1], count);
    else
        ew_write_real(out, samples[0]);
}

static void drive(circuit *self, size_t index, uint64_t *random)
{
    if (index < BITS)
        drive_bit(self, index, random);
    else
        drive_real(self, index, random);
}

static void note(circuit *self, uint64_t value)
{
    value ^= self->history;
    self->history = ew_random(&value);
}

static void note_signal(circuit *self, ew_signal *signal)
{
    bool is_bit = ew_signal_get_kind(signal) == EW_BIT;

    note(self, is_bit ? ew_read(signal) : (uint64_t)(2 * ew_read_real(signal)));
    for (ew_edge edge = is_bit ? EW_FALL : EW_CHANGE; edge <= EW_CHANGE; edge++) {
        note(self, ew_edges(signal, edge));
        note(self, ew_last_edge(signal, edge));
        note(self, ew_had_edge(signal, edge));
    }
}

static void note_recorder(circuit *self, ew_recorder *recorder)
{
    size_t count;
    const double *samples = ew_recorder_take(recorder, &count);

    note(self, count);
    for (size_t i = 0; i < count; i++)
        note(self, (uint64_t)(2 * samples[i]));
}

static void look(ew_process *process, void *data)
{
    actor *who = data;
    circuit *self = who->circuit;

    note(self, (uint64_t)(who - self->actors));
    note(self, ew_now(self->sim));
    note(self, ew_delta(self->sim));
    note(self, ew_woken_by(process));
    for (int i = 0; i < 3; i++)
        note_signal(self, self->signals[below(&who->random, SIGNALS)]);
    if (below(&who->random, 40) == 0) /* asking ends a signal's bursts, and must change nothing */
        (void)ew_get_rhythm(self->signals[below(&who->random, BITS)], &(ew_rhythm){0});
    if (below(&who->random, 8) == 0)
        note_recorder(self, self->recorders[below(&who->random, 2)]);
}

static void act(ew_process *process, void *data)
{
    actor *who = data;
    circuit *self = who->circuit;
    uint64_t *random = &who->random;
    ew_trigger trigger = {0};

    look(process, data);
    while (below(random, self->calm) == 0) {
        size_t index = below(random, SIGNALS);

        if (index < ROOTS)
            change_root(self->signals[index], random);
        else
            drive(self, index, random);
    }

    size_t watched = below(random, SIGNALS);

    trigger.signal = self->signals[watched];
    trigger.edge = watched < BITS ? (ew_edge)below(random, 3) : EW_CHANGE;
    trigger.count = 1 + below(random, below(random, 2) ? 2 : 25);
    trigger.timeout = below(random, 4) ? 4 * (1 + below(random, 90)) : EW_NEXT_DELTA;
    trigger.or_static = true;
    ew_next(process, &trigger);
}

static void build(circuit *self, uint64_t *random)
{
    ew_module *top = ew_top(self->sim);

    self->calm = 2 + below(random, 12);
    for (size_t i = 0; i < SIGNALS; i++) {
        self->signals[i] = i < BITS ? ew_bit_new(top, NULL, EW_X) : ew_real_new(top, NULL, 0);
        ew_allow_many_writers(self->signals[i]);
    }
    for (size_t i = 0; i < SIGNALS; i++) {
        if (i < ROOTS)
            drive_root(self->signals[i], random);
        else
            drive(self, i, random);
    }
    if (below(random, 2))
        gate_in_bursts(self, below(random, 2) ? BITS - 4 : ROOTS + below(random, 7), random);
    for (size_t i = 0; i < 2; i++) {
        ew_signal *clock = self->signals[below(random, i ? ROOTS : BITS)];

        self->recorders[i] =
            ew_recorder_new(self->signals[BITS + i], clock, (ew_edge)below(random, 3));
    }
    for (size_t i = 0; i < EW_COUNT(self->actors); i++) {
        ew_signal *bit = self->signals[below(random, BITS)];
        actor *who = &self->actors[i];

        *who = (actor){self, ew_random(random)};
        if (i < ACTORS)
            ew_method_new(top, "act", act, who);
        else if (below(random, 6) == 0)
            ew_method_on(top, "look", look, who, bit, (ew_edge)below(random, 3));
    }
}

typedef struct outcome {
    uint64_t history;
    uint64_t driver_steps;
} outcome;

static outcome run_circuit(uint64_t seed, bool every_edge)
{
    circuit self = {.sim = ew_sim_new(&(ew_sim_options){.every_edge = every_edge, .seed = seed})};
    uint64_t random = seed;

    build(&self, &random);
    for (int slice = 0; slice < SLICES; slice++) {
        ew_status status = ew_run(self.sim, below(&random, 3) ? 4 * below(&random, 300) : 0);

        ck_assert_msg(!status, "seed %" PRIu64 ": %s", seed, ew_sim_message(self.sim));
        for (size_t i = 0; i < SIGNALS; i++)
            note_signal(&self, self.signals[i]);
    }
    note_recorder(&self, self.recorders[0]);
    note_recorder(&self, self.recorders[1]);

    outcome result = {self.history, ew_sim_statistics(self.sim).driver_steps};

    ew_sim_free(self.sim);
    return result;
}

START_TEST(both_modes_have_one_history)
{
    const char *wanted = getenv("EW_CIRCUITS");
    uint64_t circuits = wanted ? strtoull(wanted, NULL, 10) : 1000;
    uint64_t plain_steps = 0;
    uint64_t computed_steps = 0;

    for (uint64_t seed = 1; seed <= circuits; seed++) {
        outcome plain = run_circuit(seed, true);
        outcome computed = run_circuit(seed, false);

        ck_assert_msg(plain.history == computed.history, "the histories of seed %" PRIu64 " differ",
                      seed);
        plain_steps += plain.driver_steps;
        computed_steps += computed.driver_steps;
    }
    /* Otherwise the two modes would agree only because they did the same work. */
    ck_assert_uint_lt(computed_steps, plain_steps / 2);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("random circuits");

    tcase_add_test(tests, both_modes_have_one_history);
    return run_suite("computed clocks", tests);
}
