/* The twenty scheduler rules of doc/kernel.md, a test for each. */
#include "stage.h"

BODY(notify_late_early_late)
{
    ew_notify_after(event_a, 9 * EW_NS);
    ew_notify_after(event_a, 3 * EW_NS);
    ew_notify_after(event_a, 6 * EW_NS);
    ew_notify_after(event_b, EW_FS);
    ew_notify_after(event_b, 0);
    ew_notify_after(event_b, EW_FS);
}

START_TEST(rule_01_the_earliest_notification_wins)
{
    listen_to("a", event_a);
    listen_to("b", event_b);
    at(1, notify_late_early_late, NULL);
    run_out();
    expect_notes("b@1.1 a@4.0");
}

BODY(notify_both_at_once)
{
    ew_notify_after(event_b, 0);
    ew_notify(event_a);
    ew_notify(event_b);
}

START_TEST(rule_02_an_immediate_notification_cancels_the_pending_one)
{
    listen_to("a", event_a);
    listen_to("b", event_b);
    ew_notify_after(event_a, 5 * EW_NS);
    at(2, notify_both_at_once, NULL);
    run_out();
    expect_notes("a@2.0 b@2.0");
}

BODY(notify_own_event)
{
    note_name(self, NULL);
    ew_notify(event_a);
}

BODY(wait_then_notify_own_event)
{
    note_name(self, NULL);
    ew_next_event(self, event_b);
    ew_notify(event_b);
}

START_TEST(rule_03_an_immediate_notification_never_wakes_its_maker)
{
    ew_sensitive_event(ew_method_new(top, "static", notify_own_event, NULL), event_a);
    ew_method_new(top, "dynamic", wait_then_notify_own_event, NULL);
    listen_to("other", event_a);
    run_out();
    expect_notes("dynamic@0.0 other@0.0 static@0.0");
}

BODY(note_word)
{
    note("word=%u", (unsigned)ew_read_int(word));
}

START_TEST(rule_04_start_up_updates_then_queues_then_notifies)
{
    ew_sensitive(ew_method_new(top, "first", note_word, NULL), word, EW_CHANGE);
    watch("changed", word, EW_CHANGE);
    watch("unchanged", bit, EW_CHANGE);
    listen_to("a", event_a);
    ew_write_int(word, 7);
    ew_notify_after(event_a, 0);
    run_out();
    expect_notes("a@0.0 changed@0.0 word=7@0.0");
}

BODY(count_to_three)
{
    if (ew_read_int(word) < 3)
        ew_write_int(word, ew_read_int(word) + 1);
}

START_TEST(rule_05_running_for_zero_time_runs_one_delta)
{
    ew_sensitive(ew_method_new(top, "count", count_to_three, NULL), word, EW_CHANGE);
    for (unsigned deltas = 1; deltas <= 3; deltas++) {
        ck_assert_int_eq(ew_run(sim, 0), EW_OK);
        ck_assert_uint_eq(ew_read_int(word), deltas);
        ck_assert_uint_eq(ew_now(sim), 0);
    }
}

START_TEST(rule_06_events_due_at_the_end_fire_but_their_processes_wait)
{
    ew_signal *clock = new_clock(10);

    listen_to("a", event_a);
    ew_notify_after(event_a, 10 * EW_NS);
    run_to(10);
    expect_notes("");
    ck_assert(ew_is_low(clock));
    ew_cancel(event_a);
    ck_assert_int_eq(ew_run(sim, 0), EW_OK);
    expect_notes("a@10.0");
    ck_assert(ew_is_high(clock));
}

START_TEST(rule_07_time_reaches_the_end_unless_asked_to_stop)
{
    listen_to("a", event_a);
    listen_to("b", event_b);
    ew_notify_after(event_a, 3 * EW_NS);
    ew_notify_after(event_b, 8 * EW_NS);
    ew_cancel(event_b);
    ck_assert_int_eq(ew_run_while_active(sim, 20 * EW_NS), EW_OK);
    ck_assert_uint_eq(ew_now(sim), 3 * EW_NS);
    ck_assert(!ew_is_active(sim));
    run_to(20);
    ck_assert_uint_eq(ew_now(sim), 20 * EW_NS);
    expect_notes("a@3.0");
}

BODY(write_and_look_for_the_change)
{
    ew_write_int(word, 1);
    for (int i = 0; i < 3; i++) {
        note("%s", ew_had_edge(word, EW_CHANGE) ? "changed" : "still");
        ew_wait_time(self, 0);
    }
    ew_write_int(word, 2);
    ew_wait_time(self, EW_NS);
    note("%s", ew_had_edge(word, EW_CHANGE) ? "changed" : "still");
}

START_TEST(rule_08_deltas_count_only_when_a_process_ran)
{
    ew_thread_new(top, "thread", write_and_look_for_the_change, NULL);
    ew_notify_after(event_a, 5 * EW_NS);
    run_to(10);
    expect_notes("still@0.0 changed@0.1 still@0.2 still@1.0");
    ck_assert_uint_eq(ew_delta_count(sim), 5);
    ew_write(bit, EW_1);
    ck_assert_int_eq(ew_run(sim, 0), EW_OK);
    ck_assert(ew_is_high(bit));
    ck_assert_uint_eq(ew_delta_count(sim), 5);
}

BODY(write_and_pause)
{
    ew_pause(sim);
    ew_write_int(word, 1);
    ew_notify(event_a);
}

BODY(write_and_stop)
{
    ew_stop(sim);
    ew_write(bit, EW_1);
    ew_notify(event_a);
}

START_TEST(rule_09_stop_and_pause_finish_the_delta)
{
    at(2, write_and_pause, NULL);
    at(4, write_and_stop, NULL);
    listen_to("same-delta", event_a);
    watch("after-pause", word, EW_CHANGE);
    watch("after-stop", bit, EW_CHANGE);
    run_to(10);
    expect_notes("same-delta@2.0");
    ck_assert_uint_eq(ew_read_int(word), 1);
    ck_assert_int_eq(ew_sim_get_state(sim), EW_PAUSED);
    run_to(10);
    run_to(10);
    expect_notes("after-pause@2.1 same-delta@4.0");
    ck_assert(ew_is_high(bit));
    ck_assert_int_eq(ew_sim_get_state(sim), EW_STOPPED);
    ck_assert_uint_eq(ew_now(sim), 4 * EW_NS);
}

BODY(write_twice)
{
    ew_signal *buffer = data;

    ew_write_int(word, 1);
    ew_write_int(word, 2);
    note_word(self, NULL);
    ew_wait_time(self, EW_NS);
    note_word(self, NULL);
    ew_write_int(word, 9);
    ew_write_int(word, 2);
    ew_write_int(buffer, 0);
}

START_TEST(rule_10_the_last_write_wins_and_shows_after_the_update)
{
    ew_signal *buffer = ew_int_new(top, "buffer", 8, 0);

    ew_make_buffer(buffer);
    ew_thread_new(top, "writer", write_twice, buffer);
    watch("signal", word, EW_CHANGE);
    watch("buffer", buffer, EW_CHANGE);
    run_out();
    expect_notes("word=0@0.0 signal@0.1 word=2@1.0 buffer@1.1");
}

BODY(write_word)
{
    ew_write_int(word, 1);
}

START_TEST(rule_11_only_a_resolved_signal_has_several_writers)
{
    static const char resolved[4][5] = {"0x0x", "x11x", "011x", "xxxx"};
    ew_signal *net = ew_resolved_new(top, "net", EW_1);
    ew_tap *first = ew_tap_new(net), *second = ew_tap_new(net);

    for (ew_logic a = EW_0; a <= EW_X; a++) {
        for (ew_logic b = EW_0; b <= EW_X; b++) {
            ew_tap_write(first, a);
            ew_tap_write(second, b);
            ck_assert_int_eq(ew_run(sim, EW_NS), EW_OK);
            ck_assert_int_eq(ew_logic_char(ew_read(net)), resolved[a][b]);
        }
    }
    ew_method_new(top, "owner", write_word, NULL);
    ck_assert_int_eq(ew_run(sim, EW_NS), EW_OK);
    ew_method_new(top, "intruder", write_word, NULL);
    ck_assert_int_eq(ew_run(sim, EW_NS), EW_ERR_WRITER);
    expect_error(EW_ERR_WRITER, "word");
    expect_error(EW_ERR_WRITER, "owner");
    expect_error(EW_ERR_WRITER, "intruder");
}

START_TEST(rule_12_a_bit_rises_when_it_becomes_1_from_anything)
{
    static const ew_logic levels[] = {EW_1, EW_X, EW_1, EW_Z, EW_1, EW_0, EW_X, EW_0, EW_Z, EW_0};

    for (unsigned i = 0; i < EW_COUNT(levels); i++)
        write_at(i + 1, bit, levels[i]);
    watch("rise", bit, EW_RISE);
    watch("fall", bit, EW_FALL);
    run_out();
    expect_notes("rise@1.1 rise@3.1 rise@5.1 fall@6.1 fall@8.1 fall@10.1");
    ck_assert_uint_eq(ew_edges(bit, EW_CHANGE), EW_COUNT(levels));
}

BODY(hide_the_clock_once)
{
    note_name(self, NULL);
    if (ew_now(sim) == 0) {
        ew_next_event(self, event_a);
        ew_next_time(self, 3 * EW_NS);
        ew_next_time(self, 25 * EW_NS);
    }
}

START_TEST(rule_13_a_dynamic_wait_hides_static_sensitivity_once)
{
    ew_method_on(top, "m", hide_the_clock_once, NULL, new_clock(10), EW_RISE);
    ew_notify_after(event_a, 2 * EW_NS);
    run_to(45);
    expect_notes("m@0.1 m@25.0 m@30.1 m@40.1");
}

BODY(wait_for_event_or_timeout)
{
    ew_event *event = data;
    ew_trigger either = {.events = &event, .event_count = 1, .timeout = 5 * EW_NS};

    note("%s", ew_wait(self, &either) == EW_BY_TIME ? "timeout" : "event");
    ew_wait_time(self, 20 * EW_NS);
    note("later");
}

START_TEST(rule_14_of_an_event_and_a_timeout_the_first_cancels_the_other)
{
    ew_thread_new(top, "early", wait_for_event_or_timeout, event_a);
    ew_thread_new(top, "late", wait_for_event_or_timeout, event_b);
    ew_notify_after(event_a, 2 * EW_NS);
    ew_notify_after(event_b, 8 * EW_NS);
    run_out();
    expect_notes("event@2.0 timeout@5.0 later@22.0 later@25.0");
}

BODY(wait_for_list)
{
    ew_event *list[] = {event_a, event_b};

    ew_wait_time(self, 2 * EW_NS);
    ew_wait(self, &(ew_trigger){.events = list, .event_count = 2, .all = data != NULL});
    note_name(self, NULL);
    ew_wait(self, NULL);
    note("again");
}

BODY(notify_event)
{
    ew_notify(data);
}

START_TEST(rule_15_an_and_list_needs_each_member_and_an_or_list_wakes_once)
{
    ew_thread_new(top, "all", wait_for_list, "all");
    ew_thread_new(top, "any", wait_for_list, NULL);
    at(1, notify_event, event_b);
    at(3, notify_event, event_a);
    at(4, notify_event, event_a);
    at(5, notify_event, event_b);
    run_out();
    expect_notes("any@3.0 all@5.0");
}

BODY(read_clock_on_its_edges)
{
    for (int i = 0; i < 3; i++) {
        note("reads-%c", ew_logic_char(ew_read(data)));
        ew_wait_time(self, 5 * EW_NS);
    }
}

START_TEST(rule_16_a_clock_rises_at_0_and_its_listeners_run_in_delta_1)
{
    ew_signal *clock = new_clock(10);

    watch("rise", clock, EW_RISE);
    ew_thread_new(top, "reader", read_clock_on_its_edges, clock);
    run_to(12);
    expect_notes("reads-0@0.0 rise@0.1 reads-1@5.0 reads-0@10.0 rise@10.1");
}

START_TEST(rule_17_suspended_remembers_a_trigger_and_disabled_forgets_it)
{
    ew_signal *clock = new_clock(10);
    ew_process *suspended = watch("suspended", clock, EW_RISE);
    ew_process *disabled = watch("disabled", clock, EW_RISE);

    run_to(5);
    expect_notes("disabled@0.1 suspended@0.1");
    ew_suspend(suspended);
    ew_disable(disabled);
    run_to(27);
    ew_resume(suspended);
    ew_enable(disabled);
    run_to(35);
    expect_notes("suspended@27.0 disabled@30.1 suspended@30.1");
}

BODY(hold_and_wait)
{
    ew_push_cleanup(self, note_text, "cleaned");
    note("began");
    ew_wait_time(self, 10 * EW_NS);
    note("never");
}

BODY(reset_then_kill)
{
    ew_reset(data);
    note("was-reset");
    ew_kill(data);
    note("%s", ew_has_ended(data) ? "was-killed" : "lives");
}

START_TEST(rule_18_kill_and_reset_take_effect_before_their_caller_goes_on)
{
    at(3, reset_then_kill, ew_thread_new(top, "victim", hold_and_wait, NULL));
    run_out();
    expect_notes_in_order(
        "began@0.0 cleaned@3.0 began@3.0 was-reset@3.0 cleaned@3.0 was-killed@3.0");
}

BODY(begin_and_tick)
{
    note("%s-began", ew_process_name(self));
    for (;;) {
        ew_wait_edges(self, data, EW_FALL, 1);
        note_name(self, NULL);
    }
}

START_TEST(rule_19_a_sync_reset_acts_on_waking_and_an_async_one_also_when_asserted)
{
    ew_signal *clock = new_clock(10);

    ew_sync_reset(ew_thread_new(top, "sync", begin_and_tick, clock), bit, EW_1);
    ew_async_reset(ew_thread_new(top, "async", begin_and_tick, clock), bit, EW_1);
    write_at(12, bit, EW_1);
    write_at(18, bit, EW_0);
    run_to(10);
    expect_notes("async-began@0.0 sync-began@0.0 async@5.1 sync@5.1");
    run_to(30);
    expect_notes("async-began@12.1 async-began@15.1 sync-began@15.1 async@25.1 sync@25.1");
}

BODY(fill_and_drain)
{
    ew_fifo *fifo = ew_fifo_new(sim, 1, 1);
    char item = 'x';

    ck_assert(ew_fifo_try_write(fifo, &item));
    ck_assert(!ew_fifo_try_read(fifo, &item));
    ew_fifo_read(fifo, self, &item);
    note("read");
    ck_assert(!ew_fifo_try_write(fifo, &item));
    ew_fifo_write(fifo, self, &item);
    note("wrote");
}

BODY(hold_mutex)
{
    ew_wait_time(self, EW_NS);
    ew_mutex_lock(data, self);
    note("locked");
    ew_wait_time(self, 2 * EW_NS);
    ew_mutex_unlock(data, self);
}

START_TEST(rule_20_fifos_update_mutexes_notify_at_once_and_queues_keep_all)
{
    ew_mutex *mutex = ew_mutex_new(sim);
    ew_event_queue *queue = ew_event_queue_new(sim);

    ew_thread_new(top, "fifo", fill_and_drain, NULL);
    ew_thread_new(top, "one", hold_mutex, mutex);
    ew_thread_new(top, "two", hold_mutex, mutex);
    listen_to("queue", ew_event_queue_event(queue));
    ew_event_queue_notify(queue, 9 * EW_NS);
    ew_event_queue_notify(queue, 7 * EW_NS);
    ew_event_queue_notify(queue, 7 * EW_NS);
    run_out();
    expect_notes("read@0.1 wrote@0.2 locked@1.0 locked@3.0 queue@7.0 queue@7.1 queue@9.0");
}

void add_scheduler_rules(TCase *tests)
{
    tcase_add_test(tests, rule_01_the_earliest_notification_wins);
    tcase_add_test(tests, rule_02_an_immediate_notification_cancels_the_pending_one);
    tcase_add_test(tests, rule_03_an_immediate_notification_never_wakes_its_maker);
    tcase_add_test(tests, rule_04_start_up_updates_then_queues_then_notifies);
    tcase_add_test(tests, rule_05_running_for_zero_time_runs_one_delta);
    tcase_add_test(tests, rule_06_events_due_at_the_end_fire_but_their_processes_wait);
    tcase_add_test(tests, rule_07_time_reaches_the_end_unless_asked_to_stop);
    tcase_add_test(tests, rule_08_deltas_count_only_when_a_process_ran);
    tcase_add_test(tests, rule_09_stop_and_pause_finish_the_delta);
    tcase_add_test(tests, rule_10_the_last_write_wins_and_shows_after_the_update);
    tcase_add_test(tests, rule_11_only_a_resolved_signal_has_several_writers);
    tcase_add_test(tests, rule_12_a_bit_rises_when_it_becomes_1_from_anything);
    tcase_add_test(tests, rule_13_a_dynamic_wait_hides_static_sensitivity_once);
    tcase_add_test(tests, rule_14_of_an_event_and_a_timeout_the_first_cancels_the_other);
    tcase_add_test(tests, rule_15_an_and_list_needs_each_member_and_an_or_list_wakes_once);
    tcase_add_test(tests, rule_16_a_clock_rises_at_0_and_its_listeners_run_in_delta_1);
    tcase_add_test(tests, rule_17_suspended_remembers_a_trigger_and_disabled_forgets_it);
    tcase_add_test(tests, rule_18_kill_and_reset_take_effect_before_their_caller_goes_on);
    tcase_add_test(tests, rule_19_a_sync_reset_acts_on_waking_and_an_async_one_also_when_asserted);
    tcase_add_test(tests, rule_20_fifos_update_mutexes_notify_at_once_and_queues_keep_all);
}
