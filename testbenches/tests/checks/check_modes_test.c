/* Checks must give the same counts, times and words whether clocks are computed or queued.
 *
 * Seeded random circuits run in both modes under random checks of every kind. Periods are only
 * tens of femtoseconds, with fractions that carry seldom, so that rounding keeps deciding verdicts
 * long after a cycle seems to have settled. EW_CHECK_SEEDS asks for more circuits. */
#include "testbenches/tests/suite.h"

#include <edgewise/core.h>
#include <math.h>

enum { BITS = 10, ROOTS = 2, KINDS = 27, CHECKS = 54, CYCLES = 250, DEFAULT_SEEDS = 200 };

typedef struct circuit {
    ew_sim *sim;
    ew_module *top;
    uint64_t random;
    ew_time period; /* roughly, of the root clocks */
    ew_time calm;   /* the longest time between disturbances */
    ew_frequency frequency;
    ew_signal *bits[BITS];
    ew_signal *volts;
} circuit;

static uint64_t below(circuit *c, uint64_t limit)
{
    return ew_random(&c->random) % limit;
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
    ew_oscillate(c->bits[index], &clock);
}

static void drive_derived(circuit *c, size_t index)
{
    ew_signal *out = c->bits[index];
    ew_signal *in = c->bits[below(c, index < BITS / 2 ? index : BITS / 2)];
    uint64_t period = 2 + below(c, 5);
    ew_divider divider = {.period = period};

    switch (below(c, 4)) {
    case 0:
        ew_invert(out, in);
        break;
    case 1:
        ew_delay(out, in, 1 + below(c, c->period));
        break;
    default:
        divider.edge = (ew_edge)below(c, 2);
        divider.high = 1 + below(c, period - 1);
        divider.count = below(c, period);
        ew_divide(out, in, &divider);
    }
}

/* The last two bits are written by hand, with an X or a Z now and then. */
static void disturb(ew_process *self, void *data)
{
    circuit *c = data;
    size_t derived = ROOTS + below(c, BITS - ROOTS - 2);
    ew_signal *root = c->bits[below(c, ROOTS)];
    ew_signal *plain = c->bits[BITS - 1 - below(c, 2)];

    switch (below(c, 16)) {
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
    default:
        ew_write(plain, ew_level(!ew_is_high(plain)));
    }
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

static void add_check(circuit *c, const arguments *a, size_t kind)
{
    const ew_check_options *options = &a->options;
    double hertz = ew_frequency_hz(c->frequency);

    switch (kind) {
    case 12:
        ew_check_duty(c->top, a->any[0].signal, (ew_range){60 * a->fraction, 76}, options);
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
        ew_check_level(c->top, a->any[0], a->any[1].signal, (ew_logic)(a->cycles % 2), options);
        break;
    case 22:
        ew_check_nonoverlap(c->top, a->plain[0], a->plain[1], a->cycles ? a->times[0] : 0, options);
        break;
    case 23:
        add_order(c, a);
        break;
    case 24:
        ew_check_known(c->top, a->any[0].signal, options);
        break;
    case 25:
        ew_check_range(c->top, c->volts, &(ew_range){0, 20 * a->fraction}, 1, "V", options);
        break;
    case 26:
        add_chain(c, a);
        break;
    default:
        add_verilog_check(c, a, kind);
    }
}

static void build(circuit *c)
{
    c->period = 12 + below(c, below(c, 4) ? 20 : 500);
    c->calm = c->period * (below(c, 2) ? 8 : CYCLES);
    c->frequency = some_frequency(c);
    for (size_t i = 0; i < BITS; i++) {
        c->bits[i] = ew_bit_new(c->top, ew_format(c->sim, "s%zu", i), (ew_logic)below(c, 4));
        if (i < BITS - 2)
            (i < ROOTS ? drive_root : drive_derived)(c, i);
    }
    c->volts = ew_real_new(c->top, "volts", 0);
    ew_to_volts(c->volts, c->bits[below(c, BITS)], 0, 5);
    for (size_t i = 0; i < CHECKS; i++) {
        arguments a = some_arguments(c);

        a.options.rule.id = ew_format(c->sim, "kind%zu.%zu", i % KINDS, i);
        add_check(c, &a, i % KINDS);
    }
    ew_method_new(c->top, "disturb", disturb, c);
    ew_log_keep(c->sim, 3);
    if (below(c, 4) == 0)
        ew_log_stop_after(c->sim, 1 + below(c, 3000));
    if (below(c, 8) == 0)
        ew_log_set_instrument(c->sim, &(ew_instrument){.sample_period = 2});
}

static ew_sim *run(uint64_t seed, bool every_edge)
{
    ew_sim *sim = ew_sim_new(&(ew_sim_options){.every_edge = every_edge});
    circuit *c = ew_alloc(sim, sizeof *c);

    *c = (circuit){.sim = sim, .top = ew_top(sim), .random = seed};
    build(c);
    ew_run(sim, CYCLES * c->period);
    ew_finish(sim);
    ck_assert_msg(ew_sim_status(sim) == EW_OK, "seed %lu: %s", seed, ew_sim_message(sim));
    return sim;
}

static void compare_tallies(ew_sim *computed, ew_sim *plain, uint64_t seed)
{
    for (size_t i = 0; i < CHECKS; i++) {
        const ew_rule_info *info = ew_rule_get_info(ew_rule_at(plain, i));
        ew_tally got = ew_rule_get_tally(ew_rule_at(computed, i));
        ew_tally wanted = ew_rule_get_tally(ew_rule_at(plain, i));

        if (got.evaluations != wanted.evaluations || got.violations != wanted.violations ||
            got.unfinished != wanted.unfinished || got.outcome != wanted.outcome)
            ck_abort_msg("seed %lu, %s (%s): %lu/%lu/%lu, but with every edge %lu/%lu/%lu", seed,
                         info->id, info->summary, got.evaluations, got.violations, got.unfinished,
                         wanted.evaluations, wanted.violations, wanted.unfinished);
    }
}

static void compare_violations(ew_sim *computed, ew_sim *plain, uint64_t seed)
{
    ck_assert_uint_eq(ew_violation_count(computed), ew_violation_count(plain));
    for (size_t i = 0; i < ew_violation_count(plain); i++) {
        const ew_violation *got = ew_violation_at(computed, i);
        const ew_violation *wanted = ew_violation_at(plain, i);

        if (got->time != wanted->time || strcmp(got->what, wanted->what) != 0 ||
            got->gap.start != wanted->gap.start || fabs(got->measured - wanted->measured) > 0)
            ck_abort_msg("seed %lu: '%s' at %lu, but with every edge '%s' at %lu", seed, got->what,
                         got->time, wanted->what, wanted->time);
    }
}

/* Adds to the activations of each mode. */
static void compare_modes(uint64_t seed, uint64_t *activations)
{
    ew_sim *computed = run(seed, false);
    ew_sim *plain = run(seed, true);

    compare_tallies(computed, plain, seed);
    compare_violations(computed, plain, seed);
    activations[0] += ew_sim_statistics(computed).activations;
    activations[1] += ew_sim_statistics(plain).activations;
    ew_sim_free(computed);
    ew_sim_free(plain);
}

START_TEST(random_circuits_give_the_same_log_in_both_modes)
{
    /* These have a verdict that hangs on an allowance, on a copied stamp and on an alarm. */
    static const uint64_t rare_seeds[] = {599, 668, 1115};
    const char *asked = getenv("EW_CHECK_SEEDS");
    uint64_t seeds = asked ? strtoull(asked, NULL, 10) : DEFAULT_SEEDS;
    uint64_t activations[2] = {0};

    for (size_t i = 0; i < EW_COUNT(rare_seeds); i++)
        compare_modes(rare_seeds[i], activations);
    for (uint64_t seed = 1; seed <= seeds; seed++)
        compare_modes(seed, activations);

    /* Otherwise the two modes would be the same test twice. */
    ck_assert_uint_lt(2 * activations[0], activations[1]);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("modes");

    tcase_add_test(tests, random_circuits_give_the_same_log_in_both_modes);
    return run_suite("checks", tests);
}
