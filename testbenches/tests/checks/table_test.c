/* Intervals, multiples, events, states and slices, each in both clock modes. */
#include "testbenches/tests/suite.h"

#include <edgewise/core.h>
#include <string.h>

/* A rises at 0, 100 ns and so on, and is high for 50. B is A 30 ns later, and C is ten times as
 * fast as A. The first rise is a first value, and no edge. */
typedef struct bench {
    ew_sim *sim;
    ew_module *top;
    ew_signal *a, *b, *c, *quiet;
} bench;

static bench bench_new(int every_edge)
{
    bench made = {.sim = ew_sim_new(&(ew_sim_options){.every_edge = every_edge})};

    made.top = ew_top(made.sim);
    made.a = ew_clock_new(made.top, "A", ew_every(100 * EW_NS));
    made.b = ew_bit_new(made.top, "B", EW_0);
    made.c = ew_clock_new(made.top, "C", ew_every(10 * EW_NS));
    made.quiet = ew_bit_new(made.top, "QUIET", EW_0);
    ew_delay(made.b, made.a, 30 * EW_NS);
    return made;
}

static void run(const bench *on, ew_time nanoseconds)
{
    ew_run_until(on->sim, nanoseconds * EW_NS);
    ew_finish(on->sim);
    ck_assert_msg(ew_sim_status(on->sim) == EW_OK, "%s", ew_sim_message(on->sim));
}

static void expect(const ew_rule *rule, uint64_t evaluations, uint64_t violations)
{
    ck_assert_uint_eq(ew_rule_get_tally(rule).evaluations, evaluations);
    ck_assert_uint_eq(ew_rule_get_tally(rule).violations, violations);
}

static const ew_violation *first_of(const bench *on, const ew_rule *rule)
{
    size_t i = 0;

    while (ew_violation_at(on->sim, i) && ew_violation_at(on->sim, i)->rule != rule)
        i++;
    ck_assert_ptr_nonnull(ew_violation_at(on->sim, i));
    return ew_violation_at(on->sim, i);
}

static ew_rule *interval(const bench *on, ew_interval edges, ew_time least, ew_time most)
{
    return ew_check_interval(on->top, &edges, &(ew_times){least, most}, 1, NULL);
}

START_TEST(an_edge_is_early_late_or_missing)
{
    bench on = bench_new(_i);
    ew_interval lag = {.from = ew_rise(on.a), .to = ew_rise(on.b)};
    ew_rule *exact = interval(&on, lag, 30 * EW_NS, 30 * EW_NS);
    ew_rule *early = interval(&on, lag, 30 * EW_NS + 1, EW_NEVER);
    ew_rule *late = interval(&on, lag, 0, 30 * EW_NS - 1);
    ew_rule *very_late = interval(&on, lag, 0, 5 * EW_NS);
    ew_rule *missing =
        interval(&on, (ew_interval){.from = ew_rise(on.a), .to = ew_rise(on.quiet)}, 0, 70 * EW_NS);

    run(&on, 10090);
    expect(exact, 100, 0);
    expect(early, 100, 100);
    expect(late, 100, 100);
    expect(very_late, 100, 100);
    expect(missing, 100, 100);
    ck_assert_str_eq(first_of(&on, early)->what, "B rose early: 30 ns after A rose");
    ck_assert_str_eq(first_of(&on, very_late)->what, "B rose late: 30 ns after A rose");
    ck_assert_ptr_nonnull(strstr(first_of(&on, missing)->what, "missing"));
    ck_assert_uint_eq(first_of(&on, missing)->time, 170 * EW_NS);
    ew_sim_free(on.sim);
}
END_TEST

START_TEST(simultaneous_edges_are_0_apart_and_ranges_may_be_listed)
{
    bench on = bench_new(_i);
    const ew_times ranges[] = {{40 * EW_NS, 50 * EW_NS}, {0, 0}, {20 * EW_NS, 30 * EW_NS}};
    ew_interval wait = {.from = ew_rise(on.c), .to = ew_change(on.a)};
    ew_rule *together =
        interval(&on, (ew_interval){.from = ew_rise(on.a), .to = ew_rise(on.c)}, 0, 0);
    ew_rule *period = interval(&on, (ew_interval){.from = ew_rise(on.a), .to = ew_rise(on.a)},
                               100 * EW_NS, 100 * EW_NS);
    ew_rule *listed = ew_check_interval(on.top, &wait, ranges, EW_COUNT(ranges), NULL);

    run(&on, 1001);
    expect(together, 10, 0);
    expect(period, 9, 0);
    expect(listed, 100, 20); /* of the waits of 40, 30, 20, 10 and 0 ns, one is in no range */
    ew_sim_free(on.sim);
}
END_TEST

START_TEST(until_takes_the_last_edge_and_cancel_none)
{
    bench on = bench_new(_i);
    ew_interval last = {.from = ew_rise(on.a), .to = ew_fall(on.c), .until = ew_fall(on.a)};
    ew_interval cancelled = {.from = ew_rise(on.a), .to = ew_fall(on.a), .cancel = ew_rise(on.b)};
    ew_rule *held = interval(&on, last, 45 * EW_NS, 45 * EW_NS);
    ew_rule *broken = interval(&on, last, 0, 44 * EW_NS);
    ew_rule *dropped = interval(&on, cancelled, 0, 40 * EW_NS);
    ew_rule *overdue = interval(&on, cancelled, 0, 20 * EW_NS);

    run(&on, 1090);
    expect(held, 10, 0);
    expect(broken, 10, 10);
    expect(dropped, 0, 0);
    expect(overdue, 10, 10);
    ew_sim_free(on.sim);
}
END_TEST

static ew_rule *multiples(const bench *on, ew_signal *end, ew_multiples range)
{
    return ew_check_multiples(on->top, ew_rise(on->a), ew_rise(end), ew_rise(on->c), &range, 1,
                              NULL);
}

START_TEST(counts_may_be_multiples)
{
    bench on = bench_new(_i);
    ew_rule *fives = multiples(&on, on.a, (ew_multiples){{0, UINT64_MAX}, 5});
    ew_rule *fours = multiples(&on, on.a, (ew_multiples){{0, UINT64_MAX}, 4});
    ew_rule *few = multiples(&on, on.a, (ew_multiples){{0, 9}, 5});
    ew_rule *unended = multiples(&on, on.quiet, (ew_multiples){{0, 5}, 5});

    run(&on, 1090);
    expect(fives, 9, 0);
    expect(fours, 9, 9);
    expect(few, 10, 10); /* the last is past its count when the run ends */
    expect(unended, 1, 1);
    ew_sim_free(on.sim);
}
END_TEST

static ew_transition event(const bench *on, const char *name, ew_transition edge,
                           ew_event_spec spec)
{
    spec.edges = &edge;
    spec.edge_count = 1;
    return ew_named_event(on->top, name, &spec);
}

START_TEST(events_are_chosen_by_levels_widths_and_delays)
{
    bench on = bench_new(_i);
    const ew_term terms[] = {{.signal = on.a, .values = {1, 1}},
                             {.edge = ew_rise(on.a), .negated = true}};
    ew_transition inside =
        event(&on, "INSIDE", ew_rise(on.c), (ew_event_spec){.terms = terms, .term_count = 2});
    ew_transition wide = event(&on, NULL, ew_fall(on.a),
                               (ew_event_spec){.width = &(ew_times){50 * EW_NS, 50 * EW_NS}});
    ew_transition wider = event(&on, NULL, ew_fall(on.a),
                                (ew_event_spec){.width = &(ew_times){50 * EW_NS + 1, EW_NEVER}});
    ew_transition ticks =
        event(&on, NULL, ew_rise(on.a),
              (ew_event_spec){.delay = 14 * EW_NS, .times = 5, .cancel = ew_fall(on.a)});
    ew_rule *counted =
        ew_check_count(on.top, ew_rise(on.a), ew_rise(on.a), inside, (ew_counts){4, 4}, NULL);
    ew_rule *level = ew_check_level(on.top, ticks, on.b, EW_1, NULL);
    ew_rule *setup = ew_check_setup(on.top, inside, ew_change(on.a), 11 * EW_NS, NULL);

    run(&on, 1090);
    expect(counted, 9, 0);
    expect(level, 30, 20); /* at 14, 28 and 42 ns */
    ck_assert_uint_eq(ew_edges(wide.signal, EW_CHANGE),
                      10); /* the first pulse has no known width */
    ck_assert_uint_eq(ew_edges(wider.signal, EW_CHANGE), 0);
    ck_assert_str_eq(first_of(&on, setup)->what, "A changed 10 ns before INSIDE came");
    ck_assert_ptr_eq(first_of(&on, setup)->signals[1], on.c);
    ew_sim_free(on.sim);
}
END_TEST

START_TEST(counters_choose_events_and_name_positions)
{
    bench on = bench_new(_i);
    ew_state *cycle = ew_state_new(on.top, "cycle", 0);
    ew_state *tick = ew_state_new(on.top, "tick", 0);
    ew_state *word = ew_state_new(on.top, "word", 16);
    const ew_counter counters[] = {{.name = "cycle", .state = cycle},
                                   {.name = "tick", .state = tick}};
    const ew_term terms[] = {{.signal = ew_state_signal(cycle), .values = {3, 3}},
                             {.signal = ew_state_signal(tick), .values = {7, 7}}};
    ew_transition chosen =
        event(&on, NULL, ew_fall(on.c), (ew_event_spec){.terms = terms, .term_count = 2});
    ew_rule *rule = ew_check_level(on.top, chosen, on.quiet, EW_1, NULL);

    ew_state_count(cycle, ew_rise(on.a));
    ew_state_set(tick, ew_rise(on.a), 0);
    ew_state_count(tick, ew_fall(on.c));
    ew_state_shift(word, ew_fall(on.c), on.a);
    ew_rule_locate_by(rule, counters, EW_COUNT(counters));
    run(&on, 1060);
    expect(rule, 1, 1);
    ck_assert_uint_eq(first_of(&on, rule)->time, 375 * EW_NS);
    ck_assert_int_eq(first_of(&on, rule)->position.coordinates[0].value, 3);
    ck_assert_int_eq(first_of(&on, rule)->position.coordinates[1].value, 7);
    ck_assert_uint_eq(ew_read_int(ew_state_signal(word)), 14);
    ew_sim_free(on.sim);
}
END_TEST

START_TEST(slices_and_conditions_keep_unknown_bits)
{
    bench on = bench_new(_i);
    ew_signal *bus = ew_vector_new(on.top, "BUS", 8);
    ew_signal *top = ew_slice_new(on.top, NULL, bus, 7, 4);
    ew_signal *bottom = ew_slice_new(on.top, NULL, bus, 3, 0);
    ew_signal *bit = ew_slice_new(on.top, NULL, bus, 1, 1);
    ew_signal *middle = ew_slice_new(on.top, NULL, ew_int_new(on.top, NULL, 8, 0xb4), 5, 2);
    ew_signal *five =
        ew_condition_new(on.top, NULL, &(ew_term){.signal = top, .values = {5, 5}}, 1);
    ew_signal *other =
        ew_condition_new(on.top, NULL, &(ew_term){.signal = bottom, .values = {6, 4}}, 1);

    ew_write_vector(bus, "010100z0");
    run(&on, 1);
    ck_assert_str_eq(ew_read_vector(top), "0101");
    ck_assert_int_eq(ew_read(bit), EW_Z);
    ck_assert_uint_eq(ew_read_int(middle), 13);
    ck_assert(ew_is_high(five) && ew_is_low(other));
    ck_assert_ptr_null(ew_slice_new(on.top, NULL, bus, 8, 4));
    ew_sim_free(on.sim);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("table");

    tcase_add_loop_test(tests, an_edge_is_early_late_or_missing, 0, 2);
    tcase_add_loop_test(tests, simultaneous_edges_are_0_apart_and_ranges_may_be_listed, 0, 2);
    tcase_add_loop_test(tests, until_takes_the_last_edge_and_cancel_none, 0, 2);
    tcase_add_loop_test(tests, counts_may_be_multiples, 0, 2);
    tcase_add_loop_test(tests, events_are_chosen_by_levels_widths_and_delays, 0, 2);
    tcase_add_loop_test(tests, counters_choose_events_and_name_positions, 0, 2);
    tcase_add_loop_test(tests, slices_and_conditions_keep_unknown_bits, 0, 2);
    return run_suite("table", tests);
}
