/* Throwing to threads. */
#include "stage.h"

static char inner_text[] = "inner-freed", outer_text[] = "outer-freed";

BODY(hold_and_sleep)
{
    ew_push_cleanup(self, note_text, inner_text);
    ew_wait_time(self, 10 * EW_NS);
    ew_pop_cleanup(self, false);
}

BODY(try_sleeping)
{
    ew_push_cleanup(self, note_text, outer_text);
    note("got-%d", ew_try(self, data ? try_sleeping : hold_and_sleep, NULL));
    ew_wait_time(self, 20 * EW_NS);
    ew_pop_cleanup(self, false);
}

BODY(throw_7)
{
    ew_throw(data, 7);
    note("threw");
}

START_TEST(with_no_exception_a_try_gives_0)
{
    ew_thread_new(top, "sleeper", try_sleeping, NULL);
    run_out();
    expect_notes("got-0@10.0");
}

START_TEST(an_exception_is_caught_before_the_thrower_goes_on_and_ends_the_wait)
{
    at(3, throw_7, ew_thread_new(top, "sleeper", try_sleeping, NULL));
    run_out();
    expect_notes_in_order("inner-freed@3.0 got-7@3.0 threw@3.0");
    ck_assert_uint_eq(ew_now(sim), 23 * EW_NS);
}

START_TEST(the_innermost_try_catches)
{
    ew_process *sleeper = ew_thread_new(top, "sleeper", try_sleeping, top);

    at(3, throw_7, sleeper);
    at(4, throw_7, sleeper);
    run_out();
    expect_notes_in_order(
        "inner-freed@3.0 got-7@3.0 threw@3.0 outer-freed@4.0 got-7@4.0 threw@4.0");
}

BODY(try_throwing_to_self)
{
    note("got-%d", ew_try(self, throw_7, self));
}

START_TEST(a_thread_may_throw_to_itself)
{
    ew_thread_new(top, "thread", try_throwing_to_self, NULL);
    run_out();
    expect_notes("got-7@0.0");
}

BODY(reset_a_thrower)
{
    ew_reset(ew_process_new(top, "thrower", throw_7, self,
                            &(ew_process_options){.no_initial_run = true}));
    note("went-on");
}

BODY(try_resetting_a_thrower)
{
    note("got-%d", ew_try(self, reset_a_thrower, NULL));
}

START_TEST(a_thread_catches_what_was_thrown_by_one_that_ran_inside_it)
{
    ew_thread_new(top, "thread", try_resetting_a_thrower, NULL);
    run_out();
    expect_notes_in_order("threw@0.0 got-7@0.0");
}

START_TEST(the_host_may_throw_between_runs)
{
    ew_process *sleeper = ew_thread_new(top, "sleeper", try_sleeping, NULL);

    run_to(5);
    ew_throw(sleeper, -1);
    ck_assert_ptr_nonnull(strstr(take_notes(), "got--1@5"));
}

START_TEST(an_exception_that_nothing_catches_is_an_error)
{
    at(15, throw_7, ew_thread_new(top, "sleeper", try_sleeping, NULL));
    ew_run(sim, EW_US);
    expect_error(EW_ERR_STATE, "at 15 ns: 'sleeper' was thrown 7 outside any ew_try()");
}

START_TEST(a_method_can_neither_be_thrown_to_nor_try)
{
    ew_throw(listen_to("method", event_a), 1);
    expect_error(EW_ERR_ARGUMENT, "'method' is a method");
    open_stage(NULL);
    ew_method_new(top, "method", try_throwing_to_self, NULL);
    ew_run(sim, EW_US);
    expect_error(EW_ERR_STATE, "'method' is not the running thread");
}

START_TEST(zero_is_no_exception)
{
    ew_throw(ew_thread_new(top, "sleeper", try_sleeping, NULL), 0);
    expect_error(EW_ERR_ARGUMENT, "thrown 0");
}

void add_exception_tests(TCase *tests)
{
    tcase_add_test(tests, with_no_exception_a_try_gives_0);
    tcase_add_test(tests, an_exception_is_caught_before_the_thrower_goes_on_and_ends_the_wait);
    tcase_add_test(tests, the_innermost_try_catches);
    tcase_add_test(tests, a_thread_may_throw_to_itself);
    tcase_add_test(tests, a_thread_catches_what_was_thrown_by_one_that_ran_inside_it);
    tcase_add_test(tests, the_host_may_throw_between_runs);
    tcase_add_test(tests, an_exception_that_nothing_catches_is_an_error);
    tcase_add_test(tests, a_method_can_neither_be_thrown_to_nor_try);
    tcase_add_test(tests, zero_is_no_exception);
}
