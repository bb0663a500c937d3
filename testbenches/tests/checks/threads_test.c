/* What the log says of the threads that are left at the end of a run. */
#include "testbenches/tests/suite.h"

#include <edgewise/core.h>

static ew_sim *sim;
static ew_signal *line;

static void open_sim(void)
{
    sim = ew_sim_new(NULL);
    line = ew_bit_new(ew_top(sim), "line", EW_0);
}

static void close_sim(void)
{
    ew_sim_free(sim);
}

static ew_process *thread(const char *name, ew_body *body, void *data)
{
    return ew_thread_new(ew_top(sim), name, body, data);
}

/* The message of that rule's one violation, or "". */
static const char *finding(const char *id)
{
    ck_assert_int_eq(ew_finish(sim), EW_OK);
    for (size_t i = 0; i < ew_violation_count(sim); i++)
        if (ew_violation_at(sim, i)->rule == ew_rule_find(sim, id))
            return ew_violation_at(sim, i)->what;
    return "";
}

static void sleep_briefly(ew_process *self, void *data)
{
    (void)data;
    ew_wait_time(self, 10 * EW_NS);
}

static void read_item(ew_process *self, void *fifo)
{
    char item;

    ew_fifo_read(fifo, self, &item);
}

static void lock_and_count(ew_process *self, void *mutex)
{
    ew_mutex_lock(mutex, self);
    ew_wait_edges(self, line, EW_RISE, 3);
}

static void join(ew_process *self, void *other)
{
    ew_join(self, other);
}

static void wait_on(ew_process *self, void *trigger)
{
    ew_wait(self, trigger);
}

START_TEST(a_run_that_starves_names_each_waiting_thread_and_its_wait)
{
    ew_mutex *mutex = ew_mutex_new(sim);
    ew_event *both[] = {ew_event_new(sim), ew_event_new(sim)};

    ew_event_set_name(both[0], "granted");
    thread("done", sleep_briefly, NULL);
    thread("joiner", join, thread("reader", read_item, ew_fifo_new(sim, 1, 1)));
    thread("holder", lock_and_count, mutex);
    thread("rival", lock_and_count, mutex);
    thread("both", wait_on, &(ew_trigger){.events = both, .event_count = 2, .all = true});
    ew_sensitive(thread("static", wait_on, NULL), line, EW_FALL);
    ew_run_while_active(sim, EW_NEVER);
    ck_assert_str_eq(finding("thread.waiting"),
                     "the run ended with nothing left to do: 'reader' waits for an item in FIFO 1; "
                     "'joiner' waits for the end of 'reader'; 'holder' waits for 3 more rises of "
                     "'line'; 'rival' waits for a mutex held by 'holder'; 'both' waits for "
                     "'granted' and an unnamed event; 'static' waits for a fall of 'line'");
    ck_assert(ew_log_verdict(sim, true).passed);
}

START_TEST(a_run_that_still_has_work_gets_no_note)
{
    thread("reader", read_item, ew_fifo_new(sim, 1, 1));
    thread("sleeper", sleep_briefly, NULL);
    ew_run(sim, 5 * EW_NS);
    ck_assert_str_eq(finding("thread.waiting"), "");
}

START_TEST(a_thread_that_must_finish_passes_if_it_returns)
{
    ew_process *sleeper = thread("sleeper", sleep_briefly, NULL);

    ew_must_finish(sleeper);
    ew_detach(sleeper);
    ew_run(sim, 10 * EW_NS + 1);
    ck_assert_str_eq(finding("thread.unfinished"), "");
    ck_assert_int_eq(ew_rule_get_tally(ew_rule_find(sim, "thread.unfinished")).outcome, EW_PASSED);
}

START_TEST(a_thread_that_must_finish_fails_if_time_runs_out)
{
    ew_must_finish(thread("sleeper", sleep_briefly, NULL));
    ew_run(sim, 9 * EW_NS);
    ck_assert_str_eq(finding("thread.unfinished"),
                     "thread 'sleeper' did not finish: it waits for the time 10 ns");
    ck_assert(!ew_log_verdict(sim, false).passed);
}

START_TEST(a_thread_that_must_finish_fails_if_it_is_killed)
{
    ew_process *sleeper = thread("sleeper", sleep_briefly, NULL);

    ew_must_finish(sleeper);
    ew_detach(sleeper);
    ew_run(sim, EW_NS);
    ew_kill(sleeper);
    thread("successor", sleep_briefly, NULL);
    ew_run(sim, EW_US);
    ck_assert_str_eq(finding("thread.unfinished"),
                     "thread 'sleeper' did not finish: it was killed");
}

static void fail_late(void *data)
{
    (void)data;
    ew_rule_fail(ew_rule_new(sim, &(ew_rule_info){.id = "late"}), NULL, "late");
}

START_TEST(expectations_and_requirements_come_after_threads_and_finish_callbacks)
{
    ew_log_require(sim, "late");
    ew_log_expect(sim, &(ew_match){.rule = "late"}, 1);
    ew_log_expect(sim, &(ew_match){.rule = "thread.unfinished"}, 1);
    ew_must_finish(thread("slow", sleep_briefly, NULL));
    ew_on_finish(sim, fail_late, NULL);
    ew_run(sim, EW_NS);
    ck_assert_int_eq(ew_finish(sim), EW_OK);
    ck_assert(ew_log_verdict(sim, true).passed);
    ck_assert_uint_eq(ew_log_verdict(sim, true).expected, 2);
}
END_TEST

START_TEST(a_run_that_ends_before_judging_begins_meets_no_requirement)
{
    ew_rule_new(sim, &(ew_rule_info){.id = "idle"});
    ew_log_require(sim, "idle");
    ew_log_judge_from(sim, EW_US);
    ew_run(sim, EW_NS);
    ck_assert_str_eq(finding("require.unmet"), "idle is required, but was never exercised");
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("threads");

    tcase_add_checked_fixture(tests, open_sim, close_sim);
    tcase_add_test(tests, a_run_that_starves_names_each_waiting_thread_and_its_wait);
    tcase_add_test(tests, a_run_that_still_has_work_gets_no_note);
    tcase_add_test(tests, a_thread_that_must_finish_passes_if_it_returns);
    tcase_add_test(tests, a_thread_that_must_finish_fails_if_time_runs_out);
    tcase_add_test(tests, a_thread_that_must_finish_fails_if_it_is_killed);
    tcase_add_test(tests, expectations_and_requirements_come_after_threads_and_finish_callbacks);
    tcase_add_test(tests, a_run_that_ends_before_judging_begins_meets_no_requirement);
    return run_suite("threads left", tests);
}
