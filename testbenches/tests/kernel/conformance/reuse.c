/* Freed events and ended processes are reused, so that short transactions take level memory. */
#include "stage.h"

#include <edgewise/profile.h>

static ew_signal *beat;

BODY(wait_for_own_event)
{
    ew_event *own = ew_event_new(sim);

    ew_event_set_name(own, "done");
    ew_sensitive_event(self, own);
    ew_notify_after(own, EW_NS);
    ew_wait_event(self, own);
    ew_notify_after(own, EW_SEC);
    ew_event_free(own);
}

BODY(listen_to_the_clock)
{
    ew_sensitive(self, beat, EW_RISE);
    ew_wait(self, NULL);
}

BODY(listen_to_what_never_comes)
{
    ew_sensitive_event(self, event_a);
    ew_sensitive(self, word, EW_CHANGE);
    ew_async_reset(self, bit, EW_1);
}

BODY(end_self)
{
    ew_kill(self);
}

BODY(leave_a_method)
{
    ew_detach(ew_method_new(top, "once", end_self, NULL));
}

static ew_body *const jobs[] = {wait_for_own_event, listen_to_the_clock, listen_to_what_never_comes,
                                leave_a_method};

/* Each generation starts a job, and then its own successor. */
BODY(generate)
{
    ew_detach(ew_thread_new(top, "job", jobs[ew_read_int(word)], NULL));
    ew_wait_time(self, 10 * EW_NS);
    ew_detach(ew_thread_new(top, "generator", generate, NULL));
}

START_TEST(transactions_take_level_memory)
{
    beat = new_clock(10);
    ew_write_int(word, (uint64_t)_i);
    ew_thread_new(top, "generator", generate, NULL);
    run_to(10000);

    size_t warmed_up = ew_sim_statistics(sim).bytes;

    run_to(60000);
    ck_assert_uint_lt(ew_sim_statistics(sim).bytes, warmed_up + 1000);
}

START_TEST(a_reused_process_hears_nothing_meant_for_the_one_before)
{
    ew_detach(ew_thread_new(top, "first", listen_to_what_never_comes, NULL));
    run_to(1);
    for (int i = 0; i < 10; i++) {
        listen_to("later", event_b);
        ew_notify_after(event_a, 0);
        ew_write_int(word, ew_read_int(word) + 1);
        ew_write(bit, ew_level(i % 2));
        run_out();
    }
    expect_notes("");
}

START_TEST(a_reused_event_has_no_past)
{
    listen_to("old", event_a);
    ew_notify_after(event_a, 5 * EW_NS);
    ew_event_free(event_a);

    ew_event *fresh = ew_event_new(sim);

    ck_assert_ptr_eq(fresh, event_a);
    listen_to("new", fresh);
    ew_notify_after(fresh, 9 * EW_NS);
    run_out();
    expect_notes("new@9.0");
}

static void free_event(void *event)
{
    ew_event_free(event);
}

BODY(wait_on_a)
{
    ew_push_cleanup(self, free_event, event_a);
    ew_wait_event(self, event_a);
}

START_TEST(a_clean_up_may_free_the_event_that_its_thread_waited_on)
{
    ew_process *waiter = ew_thread_new(top, "waiter", wait_on_a, NULL);

    run_out();
    ew_kill(waiter);
    ck_assert_ptr_eq(ew_event_new(sim), event_a);
}

START_TEST(an_event_that_is_waited_on_cannot_be_freed)
{
    ew_thread_new(top, "waiter", wait_on_a, NULL);
    run_out();
    ew_event_free(event_a);
    expect_error(EW_ERR_STATE, "freed while 'waiter' waits on it");
}

START_TEST(the_kernel_s_events_cannot_be_freed)
{
    ew_event *const events[] = {
        ew_edge_event(bit, EW_RISE), ew_fifo_read_event(ew_fifo_new(sim, 1, 1)),
        ew_end_event(listen_to("method", event_a)), ew_event_queue_event(ew_event_queue_new(sim))};

    ew_event_free(events[_i]);
    expect_error(EW_ERR_ARGUMENT, "only an event from ew_event_new()");
}

START_TEST(a_freed_event_cannot_be_freed_again_or_used)
{
    ew_event_free(event_a);
    ew_event_free(event_a);
    expect_error(EW_ERR_STATE, "freed twice");
    open_stage(NULL);
    ew_event_free(event_a);
    ew_notify_after(event_a, EW_NS);
    ck_assert_ptr_null(ew_event_new(sim));
    expect_error(EW_ERR_STATE, "used after ew_event_free()");
    open_stage(NULL);
    ew_event_free(event_a);
    listen_to("late", event_a);
    ew_finish(sim);
    expect_error(EW_ERR_STATE, "used after ew_event_free()");
}

void add_reuse_tests(TCase *tests)
{
    tcase_add_loop_test(tests, transactions_take_level_memory, 0, EW_COUNT(jobs));
    tcase_add_loop_test(tests, the_kernel_s_events_cannot_be_freed, 0, 4);
    tcase_add_test(tests, a_reused_process_hears_nothing_meant_for_the_one_before);
    tcase_add_test(tests, a_reused_event_has_no_past);
    tcase_add_test(tests, a_clean_up_may_free_the_event_that_its_thread_waited_on);
    tcase_add_test(tests, an_event_that_is_waited_on_cannot_be_freed);
    tcase_add_test(tests, a_freed_event_cannot_be_freed_again_or_used);
}
