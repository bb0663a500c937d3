/* Stepping from a host: the time of the next activity, and the deltas of one time. */
#include "testbenches/tests/suite.h"

#include <edgewise/core.h>
#include <edgewise/host.h>

static void count(ew_process *self, void *data)
{
    (void)self;
    ++*(int *)data;
}

static void invert(ew_process *self, void *data)
{
    (void)self;
    ew_write(data, ew_level(!ew_is_high(data)));
}

static void settle(ew_sim *sim)
{
    while (ew_next_activity(sim) == ew_now(sim))
        ck_assert_int_eq(ew_run_deltas(sim), EW_OK);
}

START_TEST(a_clock_is_activity_only_once_it_is_observed)
{
    ew_sim *sim = ew_sim_new(NULL);
    ew_signal *clock = ew_clock_new(ew_top(sim), "clock", ew_every(10 * EW_NS));
    int rises = 0;

    settle(sim);
    ck_assert_uint_eq(ew_next_activity(sim), EW_NEVER);
    ew_run_until(sim, 12 * EW_NS);
    ew_method_on(ew_top(sim), "count", count, &rises, clock, EW_RISE);
    while (rises < 3) {
        ew_run_until(sim, ew_next_activity(sim));
        settle(sim);
    }
    ck_assert_uint_eq(ew_now(sim), 40 * EW_NS);
    ew_stop(sim);
    ck_assert_uint_eq(ew_next_activity(sim), EW_NEVER);
    ew_sim_free(sim);
}
END_TEST

/* So many that most wait in the queue's wheel. */
START_TEST(each_live_timer_comes_in_turn_and_no_cancelled_one)
{
    enum { TIMERS = 999 };
    ew_sim *sim = ew_sim_new(NULL);

    for (uint64_t i = 0; i < TIMERS; i++) {
        uint64_t turn = i * 577 % TIMERS + 1;
        ew_event *event = ew_event_new(sim);

        ew_notify_after(event, turn * turn * turn * EW_PS);
        if (turn % 3)
            ew_cancel(event);
    }
    for (uint64_t turn = 3; turn <= TIMERS; turn += 3) {
        settle(sim);
        ck_assert_uint_eq(ew_next_activity(sim), turn * turn * turn * EW_PS);
        ew_run_until(sim, ew_next_activity(sim));
    }
    settle(sim);
    ck_assert_uint_eq(ew_next_activity(sim), EW_NEVER);
    ew_sim_free(sim);
}
END_TEST

START_TEST(a_postponed_process_waits_for_the_hosts_answer)
{
    ew_sim *sim = ew_sim_new(NULL);
    ew_signal *bit = ew_bit_new(ew_top(sim), "bit", EW_0);
    int looks = 0;

    ew_sensitive(ew_process_new(ew_top(sim), "look", count, &looks,
                                &(ew_process_options){.postponed = true, .no_initial_run = true}),
                 bit, EW_CHANGE);
    ew_run_until(sim, EW_NS);
    for (int i = 1; i <= 3; i++) {
        ew_write(bit, ew_level(i % 2));
        ew_run_deltas(sim);
        ck_assert_int_eq(ew_read(bit), ew_level(i % 2));
    }
    ck_assert_int_eq(looks, 0);
    settle(sim);
    ck_assert_int_eq(looks, 1);
    ck_assert_uint_eq(ew_now(sim), EW_NS);
    ew_sim_free(sim);
}
END_TEST

START_TEST(a_zero_delay_loop_is_an_error)
{
    ew_sim *sim = ew_sim_new(&(ew_sim_options){.delta_limit = 100});
    ew_signal *bit = ew_bit_new(ew_top(sim), "bit", EW_0);

    ew_sensitive(ew_method_new(ew_top(sim), "invert", invert, bit), bit, EW_CHANGE);
    ck_assert_int_eq(ew_run_deltas(sim), EW_ERR_LOOP);
    ck_assert_uint_eq(ew_next_activity(sim), EW_NEVER);
    ew_sim_free(sim);
}
END_TEST

/* SystemC 2.3.4 gives the same answers. */
START_TEST(a_cancelled_notification_is_no_activity)
{
    ew_sim *sim = ew_sim_new(NULL);
    ew_event *cancelled = ew_event_new(sim);
    ew_event *kept = ew_event_new(sim);

    ew_run(sim, EW_NS);
    ew_notify_after(cancelled, 0);
    ew_cancel(cancelled);
    ck_assert(!ew_is_active_now(sim));
    ew_notify_after(kept, 5 * EW_NS);
    ck_assert_uint_eq(ew_next_activity(sim), 6 * EW_NS);
    ew_notify_after(kept, 0);
    ck_assert(ew_is_active_now(sim));
    ew_sim_free(sim);
}
END_TEST

static void glimpse(ew_process *self, void *seen)
{
    *(ew_glimpse *)seen = ew_sim_glimpse(ew_process_sim(self));
}

START_TEST(a_glimpse_shows_what_is_running)
{
    ew_sim *sim = ew_sim_new(NULL);
    ew_glimpse seen[2] = {0};
    const ew_process *method = ew_method_new(ew_top(sim), "method", glimpse, &seen[0]);
    const ew_process *thread = ew_thread_new(ew_top(sim), "thread", glimpse, &seen[1]);

    ew_run(sim, EW_NS);
    ck_assert(seen[0].process == method && !seen[0].is_thread);
    ck_assert(seen[1].process == thread && seen[1].is_thread);
    ck_assert_ptr_null(ew_sim_glimpse(sim).process);
    ck_assert_uint_eq(ew_sim_glimpse(sim).delta_count, 1);
    ew_sim_free(sim);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("host");

    tcase_add_test(tests, a_clock_is_activity_only_once_it_is_observed);
    tcase_add_test(tests, each_live_timer_comes_in_turn_and_no_cancelled_one);
    tcase_add_test(tests, a_postponed_process_waits_for_the_hosts_answer);
    tcase_add_test(tests, a_zero_delay_loop_is_an_error);
    tcase_add_test(tests, a_cancelled_notification_is_no_activity);
    tcase_add_test(tests, a_glimpse_shows_what_is_running);
    return run_suite("host", tests);
}
