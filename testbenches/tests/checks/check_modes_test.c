/* Checks must give the same counts, times and words whether clocks are computed or queued.
 *
 * Seeded random circuits run in both modes under random checks of every kind. Periods are only
 * tens of femtoseconds, with fractions that carry seldom, so that rounding keeps deciding verdicts
 * long after a cycle seems to have settled. EW_CHECK_SEEDS asks for more circuits, and
 * EW_FIRST_SEED for others. */
#include "testbenches/tests/checks/log_text.h"
#include "testbenches/tests/suite.h"

#include <edgewise/core.h>
#include <edgewise/gate.h>
#include <edgewise/host.h>
#include <edgewise/interval.h>
#include <stdio.h>

enum { BITS = 10, ROOTS = 2, KINDS = 32, CHECKS = 6, CYCLES = 200, DEFAULT_SEEDS = 1500 };

/* The other kinds need events, which must be made before the run. */
enum { PLAIN_KINDS = 28 };

typedef struct circuit {
    ew_sim *sim;
    ew_module *top;
    uint64_t random;
    ew_time period; /* roughly, of the root clocks */
    ew_time calm;   /* the longest time between disturbances */
    ew_frequency frequency;
    ew_signal *bits[BITS];
    ew_signal *volts;
    size_t checks; /* how many have been started */

    bool is_rich;      /* it has the rarer drivers and options too */
    unsigned reaction; /* what a callback does */
    ew_group *group;   /* of one more check, or NULL */
    ew_time reacted;   /* when it last did */
} circuit;

static uint64_t below(circuit *c, uint64_t limit)
{
    return ew_random(&c->random) % limit;
}

static bool rarely(circuit *c, uint64_t odds)
{
    return c->is_rich && below(c, odds) == 0;
}

static ew_frequency some_frequency(circuit *c)
{
    static const uint64_t parts[] = {1, 1, 2, 3, 7, 50, 97, 199};
    uint64_t cycles = parts[below(c, EW_COUNT(parts))];
    uint64_t femtoseconds = (c->period + below(c, 3)) * cycles + (below(c, 2) ? 1 : cycles - 1);

    return ew_frequency_scale(ew_every(femtoseconds), cycles, 1);
}

static void drive_root(circuit *c, size_t index)
{
    ew_clock clock = {.frequency = c->frequency};

    if (index && below(c, 3) == 0)
        clock.frequency = some_frequency(c);
    else if (index)
        clock.frequency = ew_frequency_scale(c->frequency, 2, 2 + below(c, 4));
    clock.high_parts = 1 + (uint32_t)below(c, 3);
    clock.low_parts = 1 + (uint32_t)below(c, 3);
    clock.delay = below(c, 2) ? 0 : below(c, 5 * c->period);
    clock.falls_first = below(c, 2);
    clock.jitter = below(c, 12) ? 0 : c->period / 24;
    ew_oscillate(c->bits[index], &clock);
}

static void drive_derived(circuit *c, size_t index)
{
    ew_signal *out = c->bits[index];
    ew_signal *in = c->bits[below(c, index < BITS / 2 ? index : BITS / 2)];
    ew_signal *other = c->bits[below(c, index < BITS / 2 ? index : BITS / 2)];
    uint64_t period = 2 + below(c, 5);
    ew_divider divider = {.period = period};

    if (below(c, 4) == 0)
        other = c->bits[BITS - 1];
    if (rarely(c, 12)) {
        ew_keep(out, in, EW_0);
        return;
    }
    if (rarely(c, 16)) {
        ew_gate(out, EW_GATE_XOR, (ew_signal *[]){in, other}, 2,
                &(ew_gate_delays){.rise = period, .fall = 3});
        return;
    }
    switch (below(c, 12)) {
    case 0:
        ew_invert(out, in);
        break;
    case 1:
    case 2:
        ew_delay(out, in, 1 + below(c, c->period * (below(c, 4) ? 1 : 5)));
        break;
    case 3:
        ew_delay_inertial(out, in, 1 + below(c, c->period));
        break;
    case 4:
        (below(c, 2) ? ew_and : ew_or)(out, in, other);
        break;
    case 5:
        ew_pulse(out, in, (ew_edge)(period % 2), other, (ew_edge)below(c, 2));
        break;
    case 6:
        if (index < BITS / 2)
            ew_pull(out, other, EW_1);
        else
            ew_from_volts(out, c->volts, 2, 3);
        break;
    default:
        divider.edge = (ew_edge)below(c, 2);
        divider.high = 1 + below(c, period - 1);
        divider.count = below(c, period);
        ew_divide(out, in, &divider);
    }
}

static void drive_volts(circuit *c)
{
    ew_signal *in = c->bits[below(c, BITS / 2)];
    double samples[64];

    for (size_t i = 0; i < EW_COUNT(samples); i++)
        samples[i] = (double)below(c, 7);
    if (below(c, 2))
        ew_to_volts(c->volts, in, 0, 5);
    else
        ew_play(c->volts, in, (ew_edge)(below(c, 3)), samples, (size_t)samples[0] * 10);
}

/* The last two bits are written by hand, with an X or a Z now and then. */
static void disturb(circuit *c)
{
    size_t derived = ROOTS + below(c, BITS - ROOTS - 2);
    ew_signal *root = c->bits[below(c, ROOTS)];
    ew_signal *plain = c->bits[BITS - 1 - below(c, 2)];

    if (c->group && below(c, 4) == 0)
        (below(c, 2) ? ew_group_stop : ew_group_start)(c->group);
    switch (below(c, 18)) {
    case 0:
        ew_clock_retune(root, below(c, 2) ? c->frequency : some_frequency(c));
        break;
    case 1:
        ew_clock_stop(root);
        break;
    case 2:
    case 3:
        for (size_t i = 0; i < ROOTS; i++)
            ew_clock_resume(c->bits[i]);
        break;
    case 4:
        drive_derived(c, derived);
        break;
    case 5:
        ew_write(c->bits[derived], (ew_logic)below(c, 4));
        break;
    case 6:
        ew_write(plain, (ew_logic)below(c, 4));
        break;
    case 7:
    case 8:
        drive_volts(c);
        break;
    case 9:
        drive_root(c, below(c, ROOTS));
        break;
    default:
        ew_write(plain, ew_level(!ew_is_high(plain)));
    }
}

static void disturb_again(ew_process *self, void *data)
{
    circuit *c = data;
    ew_signal *root = c->bits[below(c, ROOTS)];

    disturb(c);
    if (below(c, 3))
        ew_next_time(self, 1 + below(c, c->calm));
    else
        ew_next(self, &(ew_trigger){.signal = root,
                                    .edge = EW_CHANGE,
                                    .count = 1 + below(c, 20),
                                    .timeout = c->calm});
}

static ew_transition some_edge(circuit *c, unsigned kinds)
{
    ew_signal *signal = c->bits[below(c, BITS)];

    if (kinds > EW_CHANGE && below(c, 12) == 0)
        return ew_change(c->volts);
    return (ew_transition){signal, (ew_edge)below(c, kinds)};
}

/* Often a time that rounded edges straddle, and sometimes a very long one. */
static ew_time some_time(circuit *c)
{
    switch (below(c, 5)) {
    case 0:
        return 1 + below(c, 3);
    case 1:
        return c->period * (1 + below(c, 6)) / 2 + below(c, 3);
    case 2:
        return 1 + below(c, 80 * c->period);
    default:
        return 1 + below(c, 2 * c->period);
    }
}

static ew_counts some_counts(circuit *c)
{
    uint64_t least = below(c, 4) ? below(c, 3) : below(c, 60);

    return (ew_counts){least, least + below(c, below(c, 2) ? 3 : 30)};
}

/* As Verilog's notifier. Checks run in any order, so this draws no random number. */
static void react(void *data, ew_finding *finding)
{
    circuit *c = data;
    ew_signal *plain = c->bits[BITS - 1];

    finding->dismissed = ew_now(c->sim) % 3 == 0;
    if (c->reacted == ew_now(c->sim))
        return;
    c->reacted = ew_now(c->sim);
    if (c->reaction == 0)
        ew_clock_retune(c->bits[0], c->frequency);
    else if (c->reaction == 1)
        ew_clock_resume(c->bits[1]);
    else
        ew_write(plain, ew_level(!ew_is_high(plain)));
}

/* Everything that any kind may need, drawn in a fixed order. */
typedef struct arguments {
    ew_transition plain[2], any[3];
    ew_time times[2];
    int64_t offsets[2];
    ew_counts counts[2];
    ew_bounds bounds;
    double fraction;
    uint32_t cycles;
    ew_check_options options;
} arguments;

static arguments some_arguments(circuit *c)
{
    arguments a = {0};

    for (size_t i = 0; i < 2; i++) {
        a.plain[i] = some_edge(c, 2);
        a.times[i] = some_time(c);
        a.offsets[i] = (int64_t)a.times[i];
        a.counts[i] = some_counts(c);
    }
    for (size_t i = 0; i < EW_COUNT(a.any); i++)
        a.any[i] = some_edge(c, 3);

    size_t smaller = a.times[1] < a.times[0];
    if (below(c, 2) && a.times[0] != a.times[1])
        a.offsets[smaller] = -a.offsets[smaller];
    a.bounds.least = a.times[smaller];
    a.bounds.most = below(c, 2) ? a.times[!smaller] : 0;
    a.bounds.threshold = below(c, 4) ? 0 : some_time(c);
    a.bounds.pause = below(c, 4) ? 0 : some_time(c);
    a.fraction = (double)below(c, 25) / 24;
    a.cycles = (uint32_t)below(c, 5);
    a.options.when = below(c, 6) ? NULL : c->bits[below(c, BITS)];
    a.options.unless = below(c, 8) ? NULL : c->bits[below(c, BITS)];
    a.options.may_stop = rarely(c, 8);
    a.options.callback = rarely(c, 6) ? react : NULL;
    a.options.data = c;
    return a;
}

static void add_chain(circuit *c, const arguments *a)
{
    ew_link links[3];
    ew_chain chain = {a->any[0], links, 1 + below(c, EW_COUNT(links)), a->any[1]};

    for (size_t i = 0; i < chain.link_count; i++) {
        ew_link *link = &links[i];

        link->edge = some_edge(c, 3);
        link->in_edges = below(c, 2);
        link->least = below(c, 2) ? 0 : link->in_edges ? below(c, 9) : some_time(c);
        link->most = link->least + (link->in_edges ? below(c, 40) : some_time(c));
    }
    if (below(c, 8) == 0)
        chain.reference.signal = NULL;
    ew_check_chain(c->top, &chain, &a->options);
}

static void add_order(circuit *c, const arguments *a)
{
    ew_signal *first = a->plain[0].signal;
    ew_signal *second = a->plain[1].signal;
    const ew_transition edges[] = {ew_rise(first), ew_rise(second), ew_fall(first),
                                   ew_fall(second)};
    const ew_transition own[] = {ew_rise(first), ew_fall(first)};

    ew_check_order(c->top, first == second ? own : edges, first == second ? 2 : 4, &a->options);
}

static void add_verilog_check(circuit *c, const arguments *a, size_t kind)
{
    typedef ew_rule *one_limit(ew_module *, ew_transition, ew_transition, ew_time,
                               const ew_check_options *);
    typedef ew_rule *two_limits(ew_module *, ew_transition, ew_transition, int64_t, int64_t,
                                const ew_check_options *);
    one_limit *const ones[] = {ew_check_setup,    ew_check_hold, ew_check_removal,
                               ew_check_recovery, ew_check_skew, ew_check_timeskew};
    two_limits *const twos[] = {ew_check_setuphold, ew_check_recrem, ew_check_nochange};

    if (kind < 6)
        ones[kind](c->top, a->any[0], a->any[1], a->times[0], &a->options);
    else if (kind < 9)
        twos[kind - 6](c->top, a->plain[0], a->any[1], a->offsets[0], a->offsets[1], &a->options);
    else if (kind == 9)
        ew_check_fullskew(c->top, a->any[0], a->any[1], a->times[0], a->times[1], &a->options);
    else
        (kind == 10 ? ew_check_width : ew_check_period)(c->top, a->any[0], &a->bounds, &a->options);
}

static ew_transition some_event(circuit *c, const arguments *a)
{
    const ew_term level = {.signal = a->plain[1].signal, .values = {1, 1}};
    const ew_times width = {a->bounds.least, EW_NEVER};

    return ew_named_event(
        c->top, NULL,
        &(ew_event_spec){.edges = a->plain,
                         .edge_count = 1,
                         .width = a->cycles == 1 ? &width : NULL,
                         .delay = a->cycles == 2 ? a->times[0] : 0,
                         .cancel = a->cycles == 2 && rarely(c, 2) ? a->plain[1] : ew_change(NULL),
                         .terms = &level,
                         .term_count = a->cycles > 2});
}

static void add_table_check(circuit *c, const arguments *a, size_t kind)
{
    const ew_times ranges[] = {
        {a->cycles ? a->bounds.least : 0, a->bounds.most ? a->bounds.most : EW_NEVER},
        {4 * c->period, 5 * c->period}};
    const ew_multiples multiples[] = {{{0, 40}, 1 + a->cycles}, {a->counts[0], 1}};
    ew_interval interval = {a->any[0], a->any[1], .threshold = a->bounds.threshold,
                            .pause = a->bounds.pause};
    size_t count = 1 + below(c, 2);

    if (kind == 28)
        *(below(c, 2) ? &interval.cancel : &interval.until) = a->any[2];
    if (kind == 29)
        interval.from = some_event(c, a);
    if (kind < 30)
        ew_check_interval(c->top, &interval, ranges, count, &a->options);
    else if (kind == 30)
        ew_check_multiples(c->top, a->any[a->cycles % 2], a->any[1], a->any[2], multiples, count,
                           &a->options);
    else
        ew_check_bitrate(
            c->top,
            &(ew_bitrate){a->any[0], a->any[1], a->plain[0].signal, c->period / 2, .percent = 5},
            &a->options);
}

static void add_check(circuit *c, const arguments *a, size_t kind)
{
    const ew_check_options *options = &a->options;
    double hertz = ew_frequency_hz(c->frequency);

    switch (kind) {
    case 12:
        ew_check_duty(c->top, a->plain[0].signal, (ew_range){60 * a->fraction, 76}, options);
        break;
    case 13:
        ew_check_frequency(c->top, a->plain[0], (ew_range){hertz * a->fraction / 4, hertz},
                           a->cycles, options);
        break;
    case 14:
        ew_check_phase(c->top, a->any[0], a->any[1], (ew_range){-90 * a->fraction, 240}, options);
        break;
    case 15:
        ew_check_alive(c->top, a->any[0], a->times[0], options);
        break;
    case 16:
        ew_check_count(c->top, a->any[a->cycles % 2], a->any[1], a->any[2], a->counts[0], options);
        break;
    case 17:
        ew_check_ratio(c->top, a->any[0], a->any[1], a->counts[0], 1 + a->cycles, options);
        break;
    case 18:
        ew_check_forbidden(c->top, a->any[0], a->any[1], a->any[2], a->counts, 2, options);
        break;
    case 19:
        ew_check_required(c->top, a->any[0], a->any[1], a->any[2], a->counts[0], options);
        break;
    case 20:
        ew_check_held(c->top, a->any[0], a->any[1], options);
        break;
    case 21:
        ew_check_level(c->top, a->any[0], a->plain[1].signal, (ew_logic)(a->cycles % 2), options);
        break;
    case 22:
        ew_check_nonoverlap(c->top, a->plain[0], a->plain[1], a->cycles ? a->times[0] : 0, options);
        break;
    case 23:
        add_order(c, a);
        break;
    case 24:
        if (rarely(c, 2))
            ew_check_final(c->top, a->plain[0].signal, EW_1, options);
        else
            ew_check_known(c->top, a->plain[0].signal, options);
        break;
    case 25:
        ew_check_range(c->top, c->volts, &(ew_range){0, 8 * a->fraction}, 1, "V", options);
        break;
    case 26:
        add_chain(c, a);
        break;
    default:
        (kind < 12 ? add_verilog_check : add_table_check)(c, a, kind);
    }
}

static void add_checks(circuit *c, size_t total)
{
    for (; c->checks < total; c->checks++) {
        arguments a = some_arguments(c);
        size_t kind = below(c, ew_sim_get_state(c->sim) == EW_BUILDING ? KINDS : PLAIN_KINDS);

        a.options.rule.id = ew_format(c->sim, "check%zu.kind%zu", c->checks, kind);
        add_check(c, &a, kind);
    }
}

static void add_grouped_check(void *data)
{
    circuit *c = data;
    arguments a = some_arguments(c);

    a.options.rule.id = "grouped";
    add_check(c, &a, below(c, PLAIN_KINDS - 1));
}

static void build(circuit *c)
{
    c->period = 12 + below(c, below(c, 4) ? 20 : 500);
    c->calm = c->period * (below(c, 2) ? 8 : CYCLES);
    c->frequency = some_frequency(c);
    c->volts = ew_real_new(c->top, "volts", 0);
    for (size_t i = 0; i < BITS; i++)
        c->bits[i] = ew_bit_new(c->top, ew_format(c->sim, "s%zu", i), (ew_logic)below(c, 4));
    for (size_t i = 0; i < BITS - 2; i++)
        (i < ROOTS ? drive_root : drive_derived)(c, i);
    drive_volts(c);
    ew_allow_many_writers(c->bits[BITS - 1]);
    c->reaction = c->is_rich ? (unsigned)below(c, 6) : 0;
    add_checks(c, CHECKS - 1);
    if (rarely(c, 4))
        c->group = ew_group_new(c->sim, add_grouped_check, c);
    ew_process_new(c->top, "disturb", disturb_again, c,
                   &(ew_process_options){.postponed = below(c, 3) == 0});
    ew_log_keep(c->sim, 3);
    if (below(c, 4) == 0)
        ew_log_stop_after(c->sim, 1 + below(c, 300));
    if (below(c, 8) == 0)
        ew_log_set_instrument(c->sim, &(ew_instrument){.sample_period = 2});
    if (below(c, 4) == 0)
        ew_log_set_simulated(c->sim, 0);
    if (rarely(c, 8))
        ew_log_set_instrument(c->sim, &(ew_instrument){below(c, 3), .clock_ppm = 20000});
    if (rarely(c, 6))
        ew_log_judge_from(c->sim, below(c, CYCLES * c->period));
}

/* As another simulator would, which writes before, among and after the deltas of a time. */
static void play_host(circuit *c)
{
    for (uint64_t stops = 1 + below(c, 8); stops; stops--) {
        ew_run(c->sim, 1 + below(c, 4 * c->period));
        if (below(c, 4) == 0)
            (below(c, 3) ? ew_gap_end : ew_gap_begin)(c->sim);
        for (uint64_t turns = below(c, 5); turns; turns--) {
            bool settles = below(c, 2);

            do
                ew_run_deltas(c->sim);
            while (settles && ew_is_active_now(c->sim));
            if (below(c, 2))
                disturb(c);
        }
    }
    ew_gap_end(c->sim);
}

/* Between its two runs the program disturbs the circuit itself, and starts the last check. */
static ew_sim *run(uint64_t seed, bool every_edge)
{
    ew_sim *sim = ew_sim_new(&(ew_sim_options){.every_edge = every_edge});
    circuit *c = ew_alloc(sim, sizeof *c);

    *c = (circuit){.sim = sim, .top = ew_top(sim), .random = seed, .is_rich = seed % 2 == 0};
    build(c);
    ew_run(sim, 1 + below(c, CYCLES * c->period - 1));
    if (seed % 7 < 2)
        play_host(c);
    disturb(c);
    add_checks(c, CHECKS);
    ew_run_until(sim, CYCLES * c->period);
    if (ew_finish(sim) != EW_OK)
        ck_abort_msg("seed %lu: %s", seed, ew_sim_message(sim));
    return sim;
}

/* Adds to the activations of each mode. */
static bool modes_agree(uint64_t seed, uint64_t *activations)
{
    char *logs[2];

    for (size_t every_edge = 0; every_edge < 2; every_edge++) {
        ew_sim *sim = run(seed, every_edge);

        logs[every_edge] = describe_log(sim);
        activations[every_edge] += ew_sim_statistics(sim).activations;
        ew_sim_free(sim);
    }

    bool agree = strcmp(logs[0], logs[1]) == 0;
    if (!agree)
        fprintf(stderr, "seed %lu, computed:\n%swith every edge:\n%s", seed, logs[0], logs[1]);
    free(logs[0]);
    free(logs[1]);
    return agree;
}

static uint64_t asked_for(const char *variable, uint64_t otherwise)
{
    return getenv(variable) ? strtoull(getenv(variable), NULL, 10) : otherwise;
}

static const uint64_t rare_seeds[] = {
    1673173, /* learns a pace in every cycle, which rounding changes */
    7613,    /* has an event in doubt, which wakes no check */
    32370,   /* breaks a rule by rounding alone, before judging begins */
};

START_TEST(random_circuits_give_the_same_log_in_both_modes)
{
    uint64_t first = asked_for("EW_FIRST_SEED", 1);
    uint64_t seeds = asked_for("EW_CHECK_SEEDS", DEFAULT_SEEDS);
    uint64_t activations[2] = {0};
    uint64_t differences = 0;

    for (size_t i = 0; i < EW_COUNT(rare_seeds); i++)
        differences += !modes_agree(rare_seeds[i], activations);
    for (uint64_t seed = first; seed < first + seeds; seed++)
        differences += !modes_agree(seed, activations);
    ck_assert_uint_eq(differences, 0);

    /* Otherwise the two modes would be the same test twice. */
    ck_assert_uint_lt(3 * activations[0], 2 * activations[1]);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("modes");

    tcase_add_test(tests, random_circuits_give_the_same_log_in_both_modes);
    return run_suite("checks", tests);
}
