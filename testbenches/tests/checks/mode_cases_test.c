/* Circuits on which a check must give one known result, with computed clocks and with queued. */
#include "testbenches/tests/suite.h"

#include <edgewise/core.h>
#include <edgewise/host.h>

/* Attempts that took one edge have equal stamps, which must not pass for one that stands still. */
START_TEST(a_chain_on_a_retuned_clock_invents_no_violation)
{
    ew_sim *sim = ew_sim_new(&(ew_sim_options){.every_edge = _i});
    ew_signal *a = ew_clock_new(ew_top(sim), "A", ew_every(6 * EW_NS));
    ew_signal *c = ew_clock_new(ew_top(sim), "C", ew_every(10 * EW_NS));
    const ew_link links[] = {{ew_rise(a), 4 * EW_NS, 24 * EW_NS, false}, {ew_rise(c), 1, 3, true}};
    ew_rule *rule =
        ew_check_chain(ew_top(sim), &(ew_chain){ew_fall(a), links, 2, ew_fall(a)}, NULL);

    ew_run_until(sim, 215 * EW_NS);
    ew_clock_retune(a, ew_every(10 * EW_NS));
    ew_run_until(sim, 290 * EW_NS);
    ew_clock_retune(a, ew_every(12 * EW_NS));
    ew_run(sim, 100 * EW_NS);
    ew_finish(sim);
    ck_assert_int_eq(ew_rule_get_tally(rule).outcome, EW_PASSED);
    ew_sim_free(sim);
}
END_TEST

static void force_low_at_30ns(ew_process *self, void *clock)
{
    if (ew_now(ew_process_sim(self)))
        ew_write(clock, EW_0);
    else
        ew_next_time(self, 30 * EW_NS);
}

START_TEST(checks_see_played_samples_and_not_an_edge_that_a_postponed_writer_undoes)
{
    ew_sim *sim = ew_sim_new(&(ew_sim_options){.every_edge = _i});
    ew_module *top = ew_top(sim);
    ew_signal *clock = ew_clock_new(top, "C", ew_every(10 * EW_NS));
    ew_signal *volts = ew_real_new(top, "V", 1);
    ew_rule *range = ew_check_range(top, volts, &(ew_range){0, 5}, 1, "V", NULL);
    ew_rule *rises = ew_check_level(top, ew_rise(clock), ew_bit_new(top, "D", EW_1), EW_1, NULL);

    ew_play(volts, clock, EW_RISE, (double[]){1, 9, 2}, 3);
    ew_process_new(top, "force", force_low_at_30ns, clock,
                   &(ew_process_options){.postponed = true});
    ew_run(sim, 100 * EW_NS);
    ew_finish(sim);
    ck_assert_uint_eq(ew_rule_get_tally(range).violations, 1);
    ck_assert_uint_eq(ew_rule_get_tally(rises).evaluations, 2);
    ew_sim_free(sim);
}
END_TEST

START_TEST(a_run_that_ends_with_a_stopped_clock_ends_in_the_same_delta)
{
    uint64_t deltas[2];

    for (size_t every_edge = 0; every_edge < 2; every_edge++) {
        ew_sim *sim = ew_sim_new(&(ew_sim_options){.every_edge = every_edge});
        ew_signal *clock = ew_clock_new(ew_top(sim), "C", ew_every(10 * EW_NS));

        ew_invert(ew_bit_new(ew_top(sim), "N", EW_0), clock);
        ew_run(sim, 22 * EW_NS);
        ew_clock_stop(clock);
        ew_run_while_active(sim, EW_US);
        deltas[every_edge] = ew_delta(sim);
        ew_sim_free(sim);
    }
    ck_assert_uint_eq(deltas[0], deltas[1]);
}
END_TEST

static void notify(void *notifier, ew_finding *finding)
{
    (void)finding;
    ew_write(notifier, EW_1);
}

START_TEST(what_a_callback_writes_comes_after_the_edges_of_its_time)
{
    ew_sim *sim = ew_sim_new(&(ew_sim_options){.every_edge = _i});
    ew_module *top = ew_top(sim);
    ew_signal *clock = ew_clock_new(top, "C", ew_every(10 * EW_NS));
    ew_signal *notifier = ew_bit_new(top, "N", EW_0);
    ew_rule *level = ew_check_level(top, ew_rise(clock), notifier, EW_0, NULL);

    ew_check_alive(top, ew_rise(notifier), 50 * EW_NS,
                   &(ew_check_options){.callback = notify, .data = notifier});
    ew_run(sim, 55 * EW_NS);
    ew_finish(sim);
    ck_assert(ew_is_high(notifier));
    ck_assert_uint_eq(ew_rule_get_tally(level).evaluations, 5);
    ck_assert_int_eq(ew_rule_get_tally(level).outcome, EW_PASSED);
    ew_sim_free(sim);
}
END_TEST

/* The host answers a rise either at once, or only when the time has settled. */
START_TEST(what_a_host_writes_comes_after_the_edges_that_checks_have_seen)
{
    bool settles = _i / 2;
    ew_sim *sim = ew_sim_new(&(ew_sim_options){.every_edge = _i % 2});
    ew_signal *clock = ew_clock_new(ew_top(sim), "C", ew_every(10 * EW_NS));
    ew_signal *answer = ew_bit_new(ew_top(sim), "A", EW_0);
    ew_rule *level = ew_check_level(ew_top(sim), ew_rise(clock), answer, EW_0, NULL);

    ew_run_until(sim, 50 * EW_NS);
    do
        ew_run_deltas(sim);
    while (settles && ew_is_active_now(sim));
    ew_write(answer, ew_read(clock));
    ew_run(sim, 5 * EW_NS);
    ew_finish(sim);
    ck_assert(ew_is_high(answer));
    ck_assert_uint_eq(ew_rule_get_tally(level).evaluations, 5);
    ck_assert_uint_eq(ew_rule_get_tally(level).violations, !settles);
    ew_sim_free(sim);
}
END_TEST

START_TEST(a_clock_that_runs_through_a_gap_is_not_judged_in_it)
{
    ew_sim *sim = ew_sim_new(&(ew_sim_options){.every_edge = _i});
    ew_signal *clock = ew_clock_new(ew_top(sim), "C", ew_every(10 * EW_NS));
    ew_rule *rule = ew_check_period(ew_top(sim), ew_rise(clock), &(ew_bounds){.least = 1}, NULL);

    ew_run_until(sim, 42 * EW_NS);
    ew_gap_begin(sim);
    ew_run_until(sim, 992 * EW_NS);
    ew_gap_end(sim);
    ew_run_until(sim, 1022 * EW_NS);
    ew_finish(sim);
    ck_assert_uint_eq(ew_rule_get_tally(rule).evaluations, 3 + 2);
    ew_sim_free(sim);
}
END_TEST

START_TEST(cycles_before_the_start_of_judging_do_not_count)
{
    ew_sim *sim = ew_sim_new(&(ew_sim_options){.every_edge = _i});
    ew_signal *clock = ew_clock_new(ew_top(sim), "C", ew_every(10 * EW_NS));
    ew_rule *rule = ew_check_period(ew_top(sim), ew_rise(clock), &(ew_bounds){.least = 1}, NULL);

    ew_log_judge_from(sim, 1000 * EW_NS);
    ew_run(sim, 1025 * EW_NS);
    ew_finish(sim);
    ck_assert_uint_eq(ew_rule_get_tally(rule).evaluations, 3);
    ew_sim_free(sim);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("mode cases");

    tcase_add_loop_test(tests, a_chain_on_a_retuned_clock_invents_no_violation, 0, 2);
    tcase_add_loop_test(
        tests, checks_see_played_samples_and_not_an_edge_that_a_postponed_writer_undoes, 0, 2);
    tcase_add_test(tests, a_run_that_ends_with_a_stopped_clock_ends_in_the_same_delta);
    tcase_add_loop_test(tests, what_a_callback_writes_comes_after_the_edges_of_its_time, 0, 2);
    tcase_add_loop_test(tests, what_a_host_writes_comes_after_the_edges_that_checks_have_seen, 0,
                        4);
    tcase_add_loop_test(tests, a_clock_that_runs_through_a_gap_is_not_judged_in_it, 0, 2);
    tcase_add_loop_test(tests, cycles_before_the_start_of_judging_do_not_count, 0, 2);
    return run_suite("checks", tests);
}
