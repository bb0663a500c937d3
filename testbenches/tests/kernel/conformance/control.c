/* Process control and resets, beyond the scheduler's rules. */
#include "stage.h"

BODY(tick_every_10)
{
    note("began");
    for (;;) {
        ew_wait_time(self, 10 * EW_NS);
        note("tick");
    }
}

BODY(suspend_other)
{
    ew_suspend(data);
}

BODY(resume_other)
{
    ew_resume(data);
}

BODY(kill_other)
{
    ew_kill(data);
}

BODY(reset_other)
{
    ew_reset(data);
}

START_TEST(a_timeout_that_passes_while_suspended_is_served_on_resuming)
{
    ew_process *ticker = ew_thread_new(top, "ticker", tick_every_10, NULL);

    at(12, suspend_other, ticker);
    at(13, suspend_other, ticker);
    at(35, resume_other, ticker);
    run_to(50);
    expect_notes("began@0.0 tick@10.0 tick@35.0 tick@45.0");
}

START_TEST(resuming_before_the_trigger_changes_nothing)
{
    ew_process *ticker = ew_thread_new(top, "ticker", tick_every_10, NULL);

    at(1, resume_other, ticker);
    at(2, suspend_other, ticker);
    at(4, resume_other, ticker);
    run_to(15);
    expect_notes("began@0.0 tick@10.0");
}

BODY(suspend_self)
{
    note("before");
    ew_suspend(self);
    note("after");
}

START_TEST(a_thread_that_suspends_itself_stops_there)
{
    at(4, resume_other, ew_thread_new(top, "thread", suspend_self, NULL));
    run_out();
    expect_notes("before@0.0 after@4.0");
}

START_TEST(a_process_suspended_before_the_start_runs_when_resumed)
{
    ew_process *ticker = ew_thread_new(top, "ticker", tick_every_10, NULL);

    ew_suspend(ticker);
    at(4, resume_other, ticker);
    run_to(15);
    expect_notes("began@4.0 tick@14.0");
}

BODY(wake_then_control)
{
    ew_process **targets = data;

    ew_notify(event_a);
    ew_suspend(targets[0]);
    ew_disable(targets[1]);
    ew_kill(targets[2]);
}

START_TEST(a_process_already_woken_is_held_by_suspend_and_kill_but_not_by_disable)
{
    ew_process *targets[] = {listen_to("suspended", event_a), listen_to("disabled", event_a),
                             listen_to("killed", event_a)};

    at(1, wake_then_control, targets);
    at(3, resume_other, targets[0]);
    run_out();
    expect_notes("disabled@1.0 suspended@3.0");
}

BODY(wait_for_a)
{
    ew_wait_event(self, event_a);
    note_name(self, NULL);
}

START_TEST(a_disabled_thread_keeps_waiting_for_its_event)
{
    ew_process *waiter = ew_thread_new(top, "waiter", wait_for_a, NULL);

    run_to(1);
    ew_disable(waiter);
    ew_notify_after(event_a, EW_NS);
    run_to(5);
    ew_enable(waiter);
    ew_notify_after(event_a, EW_NS);
    run_out();
    expect_notes("waiter@6.0");
}

BODY(wait_for_all_kinds)
{
    note("began");
    ew_wait(self, &(ew_trigger){.events = &event_a,
                                .event_count = 1,
                                .signal = data,
                                .edge = EW_RISE,
                                .count = 3,
                                .timeout = 50 * EW_NS});
    note("woke");
}

START_TEST(killing_cancels_every_part_of_a_wait)
{
    ew_process *victim = ew_thread_new(top, "victim", wait_for_all_kinds, new_clock(10));

    listen_to("ended", ew_end_event(victim));
    at(2, kill_other, victim);
    at(3, kill_other, victim);
    at(4, reset_other, victim);
    ew_notify_after(event_a, 7 * EW_NS);
    run_to(100);
    expect_notes("began@0.0 ended@2.0");
}

START_TEST(resetting_starts_an_edge_count_afresh)
{
    at(15, reset_other, ew_thread_new(top, "victim", wait_for_all_kinds, new_clock(10)));
    run_to(100);
    expect_notes("began@0.0 began@15.0 woke@40.1");
}

START_TEST(a_killed_timer_is_no_activity)
{
    at(2, kill_other, ew_thread_new(top, "ticker", tick_every_10, NULL));
    run_out();
    ck_assert_uint_eq(ew_now(sim), 2 * EW_NS);
}

START_TEST(a_process_killed_before_the_start_never_runs)
{
    ew_kill(ew_thread_new(top, "thread", note_name, NULL));
    ew_kill(ew_method_new(top, "method", note_name, NULL));
    run_out();
    expect_notes("");
}

BODY(kill_self)
{
    ew_kill(self);
    note("%s-went-on", ew_process_name(self));
}

START_TEST(a_thread_that_kills_itself_does_not_return_but_a_method_does)
{
    ew_process *thread = ew_thread_new(top, "thread", kill_self, NULL);
    ew_process *method = ew_method_on(top, "method", kill_self, NULL, new_clock(10), EW_RISE);

    run_to(30);
    expect_notes("method-went-on@0.1");
    ck_assert(ew_has_ended(thread) && ew_has_ended(method));
}

BODY(reset_self_twice)
{
    unsigned *rounds = data;

    ew_push_cleanup(self, note_text, "cleaned");
    note("round-%u", ++*rounds);
    ew_wait_time(self, EW_NS);
    if (*rounds < 3)
        ew_reset(self);
    note("done");
}

START_TEST(a_thread_that_resets_itself_starts_over)
{
    unsigned rounds = 0;

    ew_thread_new(top, "thread", reset_self_twice, &rounds);
    run_out();
    expect_notes_in_order("round-1@0.0 cleaned@1.0 round-2@1.0 cleaned@2.0 round-3@2.0 "
                          "done@3.0 cleaned@3.0");
}

BODY(reset_next_on_beginning)
{
    note("%s-began", ew_process_name(self));
    if (ew_now(sim) > 0 && data)
        ew_reset(data);
    note("%s-waits", ew_process_name(self));
    ew_wait(self, NULL);
}

START_TEST(resets_nest)
{
    ew_process *inner = ew_thread_new(top, "inner", reset_next_on_beginning, NULL);

    at(1, reset_other, ew_thread_new(top, "outer", reset_next_on_beginning, inner));
    run_to(1);
    take_notes();
    run_out();
    expect_notes_in_order("outer-began@1.0 inner-began@1.0 inner-waits@1.0 outer-waits@1.0");
}

BODY(kill_whoever_resets_me)
{
    ew_process **resetter = data;

    if (ew_now(sim) > 0)
        ew_kill(*resetter);
    note("began");
    ew_wait_time(self, 5 * EW_NS);
    note("ended");
}

BODY(wait_and_reset)
{
    ew_wait_time(self, EW_NS);
    ew_reset(data);
    note("survived");
}

START_TEST(a_reset_thread_may_kill_the_thread_that_reset_it)
{
    ew_process *resetter = NULL;
    ew_process *target = ew_thread_new(top, "target", kill_whoever_resets_me, &resetter);

    resetter = ew_thread_new(top, "resetter", wait_and_reset, target);
    run_out();
    expect_notes("began@0.0 began@1.0 ended@6.0");
}

BODY(write_then_reset_other)
{
    ew_reset(data);
    ew_write(bit, ew_level(!ew_is_high(bit)));
}

BODY(count_in_word)
{
    ew_write_int(word, ew_read_int(word) + 1);
    ew_next_time(self, 10 * EW_NS);
}

START_TEST(a_reset_method_runs_at_once_as_itself)
{
    at(3, write_then_reset_other, ew_method_new(top, "counter", count_in_word, NULL));
    watch("count", word, EW_CHANGE);
    run_to(20);
    expect_notes("count@0.1 count@3.1 count@13.1");
}

START_TEST(a_reset_that_is_asserted_from_the_start_holds_a_thread)
{
    ew_sync_reset(ew_thread_new(top, "ticker", tick_every_10, NULL), bit, EW_0);
    write_at(25, bit, EW_1);
    run_to(35);
    expect_notes("began@0.0 began@10.0 began@20.0 tick@30.0");
}

START_TEST(a_sync_reset_between_two_wakings_is_missed)
{
    ew_sync_reset(ew_thread_new(top, "ticker", tick_every_10, NULL), bit, EW_1);
    write_at(2, bit, EW_1);
    write_at(4, bit, EW_0);
    run_to(15);
    expect_notes("began@0.0 tick@10.0");
}

START_TEST(any_of_several_resets_acts)
{
    ew_signal *other = ew_bit_new(top, "other", EW_1);
    ew_process *ticker = ew_thread_new(top, "ticker", tick_every_10, NULL);

    ew_sync_reset(ticker, bit, EW_1);
    ew_async_reset(ticker, other, EW_0);
    write_at(3, other, EW_0);
    write_at(4, other, EW_1);
    write_at(15, bit, EW_1);
    run_to(25);
    expect_notes("began@0.0 began@3.1 tick@13.0 began@23.0");
}

START_TEST(an_async_reset_wakes_a_method_only_when_asserted)
{
    ew_async_reset(listen_to("method", event_a), bit, EW_1);
    write_at(2, bit, EW_1);
    write_at(4, bit, EW_X);
    write_at(6, bit, EW_0);
    run_out();
    expect_notes("method@2.1");
}

START_TEST(a_computed_clock_can_be_a_reset)
{
    ew_async_reset(ew_thread_new(top, "ticker", tick_every_10, NULL), new_clock(36), EW_0);
    run_to(50);
    expect_notes("began@0.0 tick@10.0 began@18.1 began@28.0 tick@38.0 tick@48.0");
}

void add_control_tests(TCase *tests)
{
    tcase_add_test(tests, a_timeout_that_passes_while_suspended_is_served_on_resuming);
    tcase_add_test(tests, resuming_before_the_trigger_changes_nothing);
    tcase_add_test(tests, a_thread_that_suspends_itself_stops_there);
    tcase_add_test(tests, a_process_suspended_before_the_start_runs_when_resumed);
    tcase_add_test(tests, a_process_already_woken_is_held_by_suspend_and_kill_but_not_by_disable);
    tcase_add_test(tests, a_disabled_thread_keeps_waiting_for_its_event);
    tcase_add_test(tests, killing_cancels_every_part_of_a_wait);
    tcase_add_test(tests, resetting_starts_an_edge_count_afresh);
    tcase_add_test(tests, a_killed_timer_is_no_activity);
    tcase_add_test(tests, a_process_killed_before_the_start_never_runs);
    tcase_add_test(tests, a_thread_that_kills_itself_does_not_return_but_a_method_does);
    tcase_add_test(tests, a_thread_that_resets_itself_starts_over);
    tcase_add_test(tests, resets_nest);
    tcase_add_test(tests, a_reset_thread_may_kill_the_thread_that_reset_it);
    tcase_add_test(tests, a_reset_method_runs_at_once_as_itself);
    tcase_add_test(tests, a_reset_that_is_asserted_from_the_start_holds_a_thread);
    tcase_add_test(tests, a_sync_reset_between_two_wakings_is_missed);
    tcase_add_test(tests, any_of_several_resets_acts);
    tcase_add_test(tests, an_async_reset_wakes_a_method_only_when_asserted);
    tcase_add_test(tests, a_computed_clock_can_be_a_reset);
}
