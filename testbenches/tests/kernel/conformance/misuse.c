/* A wrong call is an error that says what was wrong, and never a crash. */
#include "testbenches/tests/kernel/conformance/stage.h"

static void expect_refusal(ew_status status, const char *text)
{
    expect_error(status, text);
    ck_assert_int_eq(ew_run(sim, EW_NS), status);
    open_stage(NULL);
}

START_TEST(drivers_refuse_wrong_signals_and_settings)
{
    ew_sim *other = ew_sim_new(NULL);

    ew_invert(bit, ew_bit_new(ew_top(other), NULL, EW_0));
    ew_sim_free(other);
    expect_refusal(EW_ERR_ARGUMENT, "two simulations");
    ew_follow(ew_vector_new(top, "wide", 70), ew_vector_new(top, NULL, 70));
    expect_refusal(EW_ERR_ARGUMENT, "the vector 'wide'");
    ew_from_volts(bit, ew_real_new(top, NULL, 0), 2, 1);
    expect_refusal(EW_ERR_ARGUMENT, "low threshold");
    ew_and(bit, new_clock(10), NULL);
    expect_refusal(EW_ERR_ARGUMENT, "ew_and");
    ew_pulse(bit, bit, EW_CHANGE, bit, EW_FALL);
    expect_refusal(EW_ERR_ARGUMENT, "a rise or a fall");
    ew_play(ew_real_new(top, NULL, 0), bit, EW_RISE, NULL, 1);
    expect_refusal(EW_ERR_ARGUMENT, "ew_play");
    ew_clock_stop(bit);
    expect_refusal(EW_ERR_ARGUMENT, "not a root clock");
}

START_TEST(signals_refuse_what_their_kind_lacks)
{
    ew_tap_new(bit);
    expect_refusal(EW_ERR_ARGUMENT, "not a resolved net");
    ew_write(ew_resolved_new(top, "bus", EW_Z), EW_1);
    expect_refusal(EW_ERR_WRITER, "through a tap");
    ew_write_vector_bit(ew_vector_new(top, "wide", 70), 70, EW_1);
    expect_refusal(EW_ERR_ARGUMENT, "no bit 70");
    ew_write_vector_words(ew_vector_new(top, "wide", 70), NULL);
    expect_refusal(EW_ERR_ARGUMENT, "words for a slice of 'wide' are NULL");
    ew_edge_event(bit, (ew_edge)3);
    expect_refusal(EW_ERR_ARGUMENT, "no edge of kind 3");
}

START_TEST(building_calls_are_refused_at_the_wrong_time)
{
    const ew_port port = {.name = "in", .optional = true};
    ew_signal *slot = NULL;

    ew_add_port(top, &port, &slot);
    ew_add_port(top, &port, &slot);
    expect_refusal(EW_ERR_NAME, "two ports named 'in'");
    run_to(1);
    ew_add_port(top, &port, &slot);
    expect_refusal(EW_ERR_STATE, "after the start");
    run_to(1);
    ew_on_start(sim, note_text, "late");
    expect_refusal(EW_ERR_STATE, "after the start");
    ew_reset(listen_to("early", event_a));
    expect_refusal(EW_ERR_STATE, "'early' was reset");
    ew_process_new(top, "both", note_name, NULL,
                   &(ew_process_options){.thread = true, .postponed = true});
    expect_refusal(EW_ERR_ARGUMENT, "only methods can be postponed");
}

BODY(call_next)
{
    ew_next_time(self, EW_NS);
}

BODY(wait_on_nothing)
{
    ew_wait_event(self, NULL);
    note("went on");
}

BODY(make_another_wait)
{
    ew_wait_time(data, EW_NS);
}

BODY(finish_now)
{
    ew_finish(sim);
}

BODY(push_cleanup)
{
    ew_push_cleanup(self, note_text, "cleaned");
}

START_TEST(a_process_is_told_which_call_it_may_not_make)
{
    ew_thread_new(top, "thread", call_next, NULL);
    ew_run(sim, EW_NS);
    expect_refusal(EW_ERR_STATE, "'thread' called ew_next()");
    ew_thread_new(top, "thread", wait_on_nothing, NULL);
    ew_run(sim, EW_NS);
    expect_notes("");
    expect_refusal(EW_ERR_ARGUMENT, "NULL event");
    ew_thread_new(top, "thread", make_another_wait, listen_to("other", event_a));
    ew_run(sim, EW_NS);
    expect_refusal(EW_ERR_STATE, "'other' was told to wait from outside");
    ew_method_new(top, "method", finish_now, NULL);
    ew_run(sim, EW_NS);
    expect_refusal(EW_ERR_STATE, "use ew_stop()");
    ew_method_new(top, "method", push_cleanup, NULL);
    ew_run(sim, EW_NS);
    expect_notes("cleaned@0.0");
    expect_refusal(EW_ERR_STATE, "no live thread");
}

START_TEST(nothing_is_scheduled_past_the_end_of_time)
{
    run_to(1);
    ew_event_queue_notify(ew_event_queue_new(sim), EW_NEVER - EW_NS);
    expect_refusal(EW_ERR_TIME, "5.1 hours");
    new_clock(10);
    ew_run_while_active(sim, EW_NEVER);
    expect_refusal(EW_ERR_TIME, "5.1 hours");
}

START_TEST(disabling_or_stopping_before_the_start_prevents_the_first_run)
{
    ew_disable(ew_method_new(top, "disabled", note_name, NULL));
    ew_method_new(top, "enabled", note_name, NULL);
    run_to(1);
    expect_notes("enabled@0.0");
    open_stage(NULL);
    ew_method_new(top, "stopped", note_name, NULL);
    ew_stop(sim);
    ck_assert_int_eq(ew_run(sim, EW_NS), EW_OK);
    expect_notes("");
}

void add_misuse_tests(TCase *tests)
{
    tcase_add_test(tests, drivers_refuse_wrong_signals_and_settings);
    tcase_add_test(tests, signals_refuse_what_their_kind_lacks);
    tcase_add_test(tests, building_calls_are_refused_at_the_wrong_time);
    tcase_add_test(tests, a_process_is_told_which_call_it_may_not_make);
    tcase_add_test(tests, nothing_is_scheduled_past_the_end_of_time);
    tcase_add_test(tests, disabling_or_stopping_before_the_start_prevents_the_first_run);
}
