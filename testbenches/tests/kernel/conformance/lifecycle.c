/* A simulation's life: callbacks, errors, restarting, loops and shuffling. */
#include "stage.h"

static void note_state(void *data)
{
    static const char *const states[] = {"building", "running", "paused", "stopped", "finished"};

    (void)data;
    note("%s", states[ew_sim_get_state(sim)]);
}

BODY(note_state_in_a_process)
{
    note_state(NULL);
}

START_TEST(the_state_follows_the_run)
{
    ew_method_new(top, "method", note_state_in_a_process, NULL);
    note_state(NULL);
    run_to(1);
    note_state(NULL);
    ck_assert_int_eq(ew_finish(sim), EW_OK);
    note_state(NULL);
    expect_notes_in_order("building@0.0 running@0.0 paused@1.0 finished@1.0");
}

static char order[16];

static void append(void *letter)
{
    strncat(order, letter, 1);
}

START_TEST(callbacks_run_once_in_their_stated_order)
{
    order[0] = '\0';
    ew_on_free(sim, append, "f");
    ew_on_free(sim, append, "e");
    ew_on_finish(sim, append, "c");
    ew_on_finish(sim, append, "d");
    ew_on_start(sim, append, "a");
    ew_on_start(sim, append, "b");
    run_to(1);
    run_to(2);
    ck_assert_str_eq(order, "ab");
    ew_finish(sim);
    ew_finish(sim);
    close_stage();
    ck_assert_str_eq(order, "abcdef");
}

START_TEST(nothing_runs_after_the_finish)
{
    at(5, note_name, NULL);
    run_to(1);
    ew_finish(sim);
    ew_run(sim, 10 * EW_NS);
    expect_notes("");
    ck_assert_uint_eq(ew_now(sim), EW_NS);
}

START_TEST(the_first_error_is_kept_and_stops_the_run)
{
    ew_method_new(top, "method", note_name, NULL);
    ck_assert_int_eq(ew_sim_fail(sim, EW_ERR_IO, "first"), EW_ERR_IO);
    ck_assert_int_eq(ew_sim_fail(sim, EW_ERR_NAME, "second"), EW_ERR_IO);
    ck_assert_int_eq(ew_run(sim, EW_NS), EW_ERR_IO);
    expect_error(EW_ERR_IO, "first");
    expect_notes("");
}

BODY(run_from_within)
{
    note("%d", ew_run(sim, EW_NS) == EW_ERR_STATE);
}

BODY(restart_from_within)
{
    note("%d", ew_sim_restart(sim) == EW_ERR_STATE);
}

START_TEST(a_process_may_not_run_or_restart_its_simulation)
{
    ew_thread_new(top, "thread", run_from_within, NULL);
    ew_run(sim, 5 * EW_NS);
    expect_notes("1@0.0");
    open_stage(NULL);
    ew_method_new(top, "method", restart_from_within, NULL);
    ew_run(sim, 5 * EW_NS);
    expect_notes("1@0.0");
}

START_TEST(time_does_not_go_back_or_wrap)
{
    run_to(10);
    run_to(5);
    ck_assert_uint_eq(ew_now(sim), 10 * EW_NS);
    ck_assert_int_eq(ew_run(sim, EW_NEVER - EW_NS), EW_ERR_TIME);
}

BODY(hold_and_tick)
{
    ew_push_cleanup(self, append, "x");
    for (;;) {
        ew_wait_edges(self, data, EW_RISE, 2);
        note("tick");
    }
}

START_TEST(a_restarted_simulation_runs_the_same_again)
{
    size_t bytes[3];

    order[0] = '\0';
    open_stage(&(ew_sim_options){.seed = 77});
    for (size_t round = 0; round < EW_COUNT(bytes); round++) {
        ck_assert_int_eq(ew_sim_restart(sim), EW_OK);
        ck_assert_uint_eq(strlen(order), round);
        ck_assert_int_eq(ew_sim_get_state(sim), EW_BUILDING);
        ck_assert_uint_eq(ew_signal_count(sim) + ew_now(sim) + ew_delta_count(sim), 0);
        top = ew_top(sim);
        ew_thread_new(top, "ticker", hold_and_tick, new_clock(10));
        run_to(45);
        expect_notes("tick@10.1 tick@30.1");
        bytes[round] = ew_sim_statistics(sim).bytes;
        ew_sim_fail(sim, EW_ERR_IO, "a restart clears this");
    }
    ck_assert_uint_eq(ew_sim_get_options(sim)->seed, 77);
    ck_assert_uint_eq(bytes[2], bytes[1]);
}

BODY(invert_bit)
{
    ew_write(data, ew_level(!ew_is_high(bit)));
}

BODY(copy_to_bit)
{
    ew_write(bit, ew_read(data));
}

START_TEST(a_zero_delay_loop_is_stopped_and_its_signals_named)
{
    open_stage(&(ew_sim_options){.delta_limit = 100});

    ew_signal *feedback = ew_bit_new(top, "feedback", EW_0);

    ew_sensitive(at(3, invert_bit, feedback), bit, EW_CHANGE);
    ew_method_on(top, "copy", copy_to_bit, feedback, feedback, EW_CHANGE);
    ck_assert_int_eq(ew_run(sim, 10 * EW_NS), EW_ERR_LOOP);
    expect_error(EW_ERR_LOOP, "feedback");
    expect_error(EW_ERR_LOOP, "bit");
    expect_error(EW_ERR_LOOP, "3 ns");
    ck_assert_ptr_null(strstr(ew_sim_message(sim), "word"));
}

BODY(spin_in_deltas)
{
    for (;;)
        ew_wait_time(self, 0);
}

START_TEST(a_loop_without_signals_names_its_process)
{
    ew_thread_new(top, "spinner", spin_in_deltas, NULL);
    ew_run(sim, EW_NS);
    expect_error(EW_ERR_LOOP, "spinner");
}

BODY(notify_the_other)
{
    ew_notify(data);
}

START_TEST(a_loop_of_immediate_notifications_is_stopped)
{
    open_stage(&(ew_sim_options){.delta_limit = 100});
    ew_sensitive_event(ew_method_new(top, "ping", notify_the_other, event_b), event_a);
    ew_sensitive_event(ew_method_new(top, "pong", notify_the_other, event_a), event_b);
    ew_run(sim, EW_NS);
    expect_error(EW_ERR_LOOP, "ng");
}

START_TEST(a_loop_of_gates_is_stopped)
{
    open_stage(&(ew_sim_options){.delta_limit = 100});
    ew_invert(bit, bit);
    ew_run(sim, EW_NS);
    expect_error(EW_ERR_LOOP, "bit");
}

BODY(take_90_deltas_each_nanosecond)
{
    for (int ns = 0; ns < 5; ns++) {
        for (int delta = 0; delta < 90; delta++)
            ew_wait_time(self, 0);
        ew_wait_time(self, EW_NS);
    }
    note("done");
}

START_TEST(a_long_chain_within_the_limit_is_no_loop)
{
    open_stage(&(ew_sim_options){.delta_limit = 100});
    ew_thread_new(top, "slow", take_90_deltas_each_nanosecond, NULL);
    run_out();
    expect_notes("done@5.0");
}

BODY(append_letter)
{
    append(data);
}

/* The order in which three methods run on a clock's second rise, as a number. */
static unsigned order_with(bool shuffle, uint64_t seed)
{
    open_stage(&(ew_sim_options){.shuffle = shuffle, .seed = seed});

    ew_signal *clock = new_clock(10);

    ew_method_on(top, "0", append_letter, "0", clock, EW_RISE);
    ew_method_on(top, "1", append_letter, "1", clock, EW_RISE);
    ew_method_on(top, "2", append_letter, "2", clock, EW_RISE);
    order[0] = '\0';
    run_to(15);
    ck_assert_uint_eq(strlen(order), 6);
    ck_assert(strchr(order + 3, '0') && strchr(order + 3, '1') && strchr(order + 3, '2'));
    return (unsigned)(order[3] - '0') * 3 + (unsigned)(order[4] - '0');
}

START_TEST(shuffling_reaches_every_order_and_repeats_for_a_seed)
{
    unsigned shuffled = 0, fixed = 0;

    for (uint64_t seed = 0; seed < 100; seed++) {
        ck_assert_uint_eq(order_with(true, seed), order_with(true, seed));
        shuffled |= 1U << order_with(true, seed);
        fixed |= 1U << order_with(false, seed);
    }
    ck_assert_int_eq(__builtin_popcount(shuffled), 6);
    ck_assert_int_eq(__builtin_popcount(fixed), 1);
}

START_TEST(set_up_calls_accept_a_simulation_that_could_not_be_made)
{
    ew_module *none = ew_module_new(ew_top(NULL), "none");
    ew_signal *clock = ew_clock_new(none, "clock", ew_hz(1e6));
    ew_process *method = ew_method_on(none, "method", note_name, NULL, clock, EW_RISE);

    ck_assert_int_ne(ew_sensitive_event(method, ew_event_new(NULL)), EW_OK);
    ck_assert_int_ne(ew_async_reset(method, clock, EW_1), EW_OK);
    ck_assert_int_ne(ew_bind(none, "port", clock), EW_OK);
    ck_assert_ptr_null(ew_fifo_new(NULL, 1, 1));
    ck_assert_ptr_null(ew_tap_new(NULL));
    ck_assert_int_eq(ew_run(NULL, EW_NS), EW_ERR_MEMORY);
    ck_assert_int_eq(ew_finish(NULL), EW_ERR_MEMORY);
    ck_assert_str_ne(ew_sim_message(NULL), "");
}

START_TEST(pending_activity_is_told_for_now_and_for_later)
{
    run_out();
    ck_assert(!ew_is_active_now(sim) && !ew_is_active_later(sim));
    ew_notify_after(event_a, 0);
    ck_assert(ew_is_active_now(sim) && !ew_is_active_later(sim));
    ew_notify_after(event_b, EW_NS);
    ck_assert(ew_is_active_now(sim) && ew_is_active_later(sim));
    ew_run(sim, 0);
    ck_assert(!ew_is_active_now(sim) && ew_is_active_later(sim));
    ew_cancel(event_b);
    ck_assert(!ew_is_active_later(sim));
    new_clock(10);
    run_to(2);
    ck_assert(!ew_is_active_now(sim) && ew_is_active_later(sim));
    ew_stop(sim);
    ck_assert(!ew_is_active_later(sim));
}

void add_lifecycle_tests(TCase *tests)
{
    tcase_add_test(tests, pending_activity_is_told_for_now_and_for_later);
    tcase_add_test(tests, the_state_follows_the_run);
    tcase_add_test(tests, callbacks_run_once_in_their_stated_order);
    tcase_add_test(tests, nothing_runs_after_the_finish);
    tcase_add_test(tests, the_first_error_is_kept_and_stops_the_run);
    tcase_add_test(tests, a_process_may_not_run_or_restart_its_simulation);
    tcase_add_test(tests, time_does_not_go_back_or_wrap);
    tcase_add_test(tests, a_restarted_simulation_runs_the_same_again);
    tcase_add_test(tests, a_zero_delay_loop_is_stopped_and_its_signals_named);
    tcase_add_test(tests, a_loop_without_signals_names_its_process);
    tcase_add_test(tests, a_loop_of_immediate_notifications_is_stopped);
    tcase_add_test(tests, a_loop_of_gates_is_stopped);
    tcase_add_test(tests, a_long_chain_within_the_limit_is_no_loop);
    tcase_add_test(tests, shuffling_reaches_every_order_and_repeats_for_a_seed);
    tcase_add_test(tests, set_up_calls_accept_a_simulation_that_could_not_be_made);
}
