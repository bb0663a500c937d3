/* Threads: waiting, stacks, spawning, joining and clean-ups. */
#include "stage.h"

/* Each level keeps values of its own across the wait. */
static double descend(ew_process *self, unsigned depth, double scale)
{
    volatile unsigned marks[8] = {[0] = depth, [7] = ~depth};
    double own = scale * depth;

    if (depth == 0) {
        ew_wait_time(self, EW_NS);
        return 0;
    }
    double below = descend(self, depth - 1, scale);
    return marks[0] == ~marks[7] ? own + below : -1;
}

BODY(sum_across_a_deep_wait)
{
    note("%g", descend(self, 100, *(const double *)data));
}

START_TEST(threads_wait_at_any_depth_and_keep_their_locals)
{
    double scales[] = {0.5, 2, 3};

    for (size_t i = 0; i < EW_COUNT(scales); i++)
        ew_thread_new(top, "deep", sum_across_a_deep_wait, &scales[i]);
    run_out();
    expect_notes("10100@1.0 15150@1.0 2525@1.0");
}

BODY(check_alignment)
{
    _Alignas(16) volatile char aligned[16] = {0};
    volatile uintptr_t address = (uintptr_t)aligned;

    note("%u-%.1Lf", (unsigned)(address % 16), 1.5L);
}

START_TEST(a_stack_is_aligned_whatever_its_size)
{
    ew_process_new(top, "odd", check_alignment, NULL,
                   &(ew_process_options){.thread = true, .stack_size = 100003});
    run_out();
    expect_notes("0-1.5@0.0");
}

BODY(use_a_megabyte)
{
    volatile char large[1 << 20];

    for (size_t i = sizeof large; i; i -= 1024)
        large[i - 1] = 1;
    ew_wait_time(self, EW_NS);
    note("%d", large[1023]);
}

BODY(note_and_end)
{
    note_name(self, NULL);
}

START_TEST(a_large_stack_is_not_replaced_by_a_spare_small_one)
{
    ew_detach(ew_thread_new(top, "small", note_and_end, NULL));
    run_to(1);
    ew_process_new(top, "large", use_a_megabyte, NULL,
                   &(ew_process_options){.thread = true, .stack_size = 3 << 19});
    run_out();
    expect_notes("small@0.0 1@2.0");
}

START_TEST(detaching_an_ended_thread_again_does_nothing)
{
    ew_process *ended = ew_thread_new(top, "ended", note_and_end, NULL);

    run_to(1);
    for (int i = 0; i < 100; i++)
        ew_detach(ended);
    ew_thread_new(top, "first", note_and_end, NULL);
    ew_thread_new(top, "second", note_and_end, NULL);
    run_out();
    expect_notes("ended@0.0 first@1.0 second@1.0");
}

BODY(wait_in_each_way)
{
    static const char *const causes[] = {"static", "event", "edges", "time"};
    ew_trigger any = {.events = &event_a,
                      .event_count = 1,
                      .signal = data,
                      .edge = EW_RISE,
                      .count = 3,
                      .timeout = 28 * EW_NS,
                      .or_static = true};

    for (int i = 0; i < 4; i++) {
        ew_cause cause = ew_wait(self, &any);

        ck_assert_int_eq(cause, ew_woken_by(self));
        note("%s", causes[cause]);
    }
    note("%s", causes[ew_wait(self, &(ew_trigger){.timeout = EW_NEXT_DELTA})]);
}

START_TEST(a_wait_tells_which_part_ended_it)
{
    ew_sensitive(ew_thread_new(top, "waiter", wait_in_each_way, new_clock(10)), bit, EW_RISE);
    ew_notify_after(event_a, 3 * EW_NS);
    write_at(14, bit, EW_1);
    run_to(100);
    expect_notes("event@3.0 static@14.1 edges@40.1 time@68.0 time@68.1");
}

BODY(count_edges)
{
    ew_wait_edges(self, data, EW_CHANGE, 3);
    note("third");
    ew_wait_edges(self, data, EW_FALL, 0);
    note("fall");
}

START_TEST(edges_are_counted_on_clocks_and_on_written_signals)
{
    for (unsigned i = 0; i < 5; i++)
        write_at(5 * i, bit, ew_level(i % 2 == 0));
    ew_thread_new(top, "clock", count_edges, new_clock(10));
    ew_thread_new(top, "written", count_edges, bit);
    run_to(30);
    expect_notes("third@10.1 third@10.1 fall@15.1 fall@15.1");
}

BODY(wait_for_many)
{
    enum { MANY = 100 };
    ew_event *events[MANY];

    for (unsigned i = 0; i < MANY; i++) {
        events[i] = ew_event_new(sim);
        ew_notify_after(events[i], (MANY - i) * EW_NS);
    }
    events[5] = events[6];
    ew_wait(self, &(ew_trigger){.events = events, .event_count = MANY});
    note("any");
    ew_wait(self, &(ew_trigger){.events = events, .event_count = MANY - 1, .all = true});
    note("all");
    ew_wait(self,
            &(ew_trigger){.events = events, .event_count = MANY, .all = true, .timeout = EW_NS});
    note("gave-up");
}

START_TEST(lists_may_be_long_and_repeat_an_event)
{
    ew_thread_new(top, "many", wait_for_many, NULL);
    run_out();
    expect_notes("any@1.0 all@100.0 gave-up@101.0");
}

START_TEST(a_thread_without_an_initial_run_starts_on_its_static_trigger)
{
    ew_process_options options = {.thread = true, .no_initial_run = true};

    ew_sensitive(ew_process_new(top, "late", note_and_end, NULL, &options), new_clock(10), EW_FALL);
    run_to(30);
    expect_notes("late@5.1");
}

BODY(sleep_and_end)
{
    note("child");
    ew_wait_time(self, (uintptr_t)data * EW_NS);
}

BODY(fork_and_join)
{
    ew_wait_time(self, EW_NS);

    ew_process *slow = ew_thread_new(top, "slow", sleep_and_end, (void *)5);
    ew_process *quick = ew_thread_new(top, "quick", sleep_and_end, (void *)2);

    listen_to("quick-ended", ew_end_event(quick));
    ck_assert(!ew_has_ended(slow));
    ew_join(self, slow);
    ew_join(self, quick);
    note("joined");
}

START_TEST(spawned_threads_start_in_the_same_delta_and_can_be_joined)
{
    ew_thread_new(top, "parent", fork_and_join, NULL);
    run_out();
    expect_notes("child@1.0 child@1.0 quick-ended@3.0 joined@6.0");
}

BODY(end_soon)
{
    ew_wait_time(self, EW_NS);
    ++*(unsigned *)data;
}

BODY(spawn_on_each_edge)
{
    ew_detach(ew_thread_new(top, "brief", end_soon, data));
}

START_TEST(detached_threads_leave_no_memory_behind)
{
    unsigned ended = 0;

    ew_method_on(top, "spawner", spawn_on_each_edge, &ended, new_clock(10), EW_RISE);
    run_to(2000);

    size_t bytes = ew_sim_statistics(sim).bytes;

    run_to(20000);
    ck_assert_uint_eq(ended, 2000);
    ck_assert_uint_eq(ew_sim_statistics(sim).bytes, bytes);
}

BODY(write_once)
{
    ew_write_int(word, 1);
}

START_TEST(a_new_process_does_not_inherit_a_detached_one_s_waits)
{
    ew_process *first = ew_thread_new(top, "first", note_and_end, NULL);

    ew_sensitive_event(first, event_a);
    ew_sensitive(first, bit, EW_RISE);
    ew_async_reset(first, bit, EW_1);
    ew_detach(first);
    run_to(1);
    listen_to("second", event_b);
    ew_notify_after(event_a, EW_NS);
    ew_write(bit, EW_1);
    ew_method_new(top, "third", write_once, NULL);
    run_out();
    expect_notes("first@0.0");
}

BODY(push_and_pop)
{
    ew_push_cleanup(self, note_text, "outer");
    ew_push_cleanup(self, note_text, "inner");
    ew_push_cleanup(self, note_text, "dropped");
    ew_push_cleanup(self, note_text, "popped");
    ew_pop_cleanup(self, true);
    ew_pop_cleanup(self, false);
    ew_wait_time(self, EW_NS);
}

START_TEST(clean_ups_run_last_first_when_a_thread_returns)
{
    ew_thread_new(top, "holder", push_and_pop, NULL);
    run_out();
    expect_notes_in_order("popped@0.0 inner@1.0 outer@1.0");
}

typedef struct loan {
    char text[16];
    char *returned_to;
} loan;

static void give_back(void *data)
{
    const loan *held = data;

    memcpy(held->returned_to, held->text, sizeof held->text);
}

BODY(hold_for_ever)
{
    loan held = {"from the stack", data};

    ew_push_cleanup(self, give_back, &held);
    ew_wait(self, NULL);
}

START_TEST(a_clean_up_can_read_its_thread_s_stack_however_it_ends)
{
    char killed[16] = "", reset[16] = "", freed[16] = "";
    ew_process *to_kill = ew_thread_new(top, "killed", hold_for_ever, killed);
    ew_process *to_reset = ew_thread_new(top, "reset", hold_for_ever, reset);

    ew_thread_new(top, "freed", hold_for_ever, freed);
    run_out();
    ew_kill(to_kill);
    ew_reset(to_reset);
    ck_assert_str_eq(killed, "from the stack");
    ck_assert_str_eq(reset, "from the stack");
    ck_assert_str_eq(freed, "");
    close_stage();
    ck_assert_str_eq(freed, "from the stack");
}

BODY(wait_for_a_moment)
{
    ew_wait_time(self, EW_NS);
    note("went-on");
}

START_TEST(a_method_may_not_wait)
{
    ew_method_new(top, "impatient", wait_for_a_moment, NULL);
    ew_run(sim, 5 * EW_NS);
    expect_error(EW_ERR_STATE, "impatient");
}

BODY(fail_and_wait)
{
    ew_sim_fail(sim, EW_ERR_ARGUMENT, "gave up at %d", 7);
    wait_for_a_moment(self, NULL);
}

START_TEST(a_wait_does_not_return_after_an_error)
{
    ew_thread_new(top, "quitter", fail_and_wait, NULL);
    ck_assert_int_eq(ew_run(sim, 5 * EW_NS), EW_ERR_ARGUMENT);
    ck_assert_int_eq(ew_run(sim, 5 * EW_NS), EW_ERR_ARGUMENT);
    expect_error(EW_ERR_ARGUMENT, "gave up at 7");
    expect_notes("");
}

BODY(wait_too_long)
{
    ew_wait_time(self, 10000 * EW_SEC);
    note("once");
    ew_wait_time(self, 10000 * EW_SEC);
    note("wrapped");
}

START_TEST(a_wait_past_the_end_of_time_is_an_error)
{
    ew_thread_new(top, "sleeper", wait_too_long, NULL);
    ck_assert_int_eq(ew_run_while_active(sim, EW_NEVER), EW_ERR_TIME);
    ck_assert_ptr_null(strstr(take_notes(), "wrapped"));
}

BODY(tick_in_inner)
{
    ew_wait_time(self, 7 * EW_NS);
    ++*(unsigned *)data;
}

BODY(run_an_inner_simulation)
{
    ew_sim *inner = ew_sim_new(NULL);
    unsigned ticks = 0;

    ew_thread_new(ew_top(inner), "inner", tick_in_inner, &ticks);
    ew_run(inner, 5 * EW_NS);
    ew_wait_time(self, EW_NS);
    ew_run(inner, 5 * EW_NS);
    ew_sim_free(inner);
    note("ticks=%u", ticks);
}

START_TEST(a_thread_may_run_another_simulation)
{
    ew_thread_new(top, "outer", run_an_inner_simulation, NULL);
    run_out();
    expect_notes("ticks=1@1.0");
}

void add_thread_tests(TCase *tests)
{
    tcase_add_test(tests, threads_wait_at_any_depth_and_keep_their_locals);
    tcase_add_test(tests, a_stack_is_aligned_whatever_its_size);
    tcase_add_test(tests, a_large_stack_is_not_replaced_by_a_spare_small_one);
    tcase_add_test(tests, detaching_an_ended_thread_again_does_nothing);
    tcase_add_test(tests, a_wait_tells_which_part_ended_it);
    tcase_add_test(tests, edges_are_counted_on_clocks_and_on_written_signals);
    tcase_add_test(tests, lists_may_be_long_and_repeat_an_event);
    tcase_add_test(tests, a_thread_without_an_initial_run_starts_on_its_static_trigger);
    tcase_add_test(tests, spawned_threads_start_in_the_same_delta_and_can_be_joined);
    tcase_add_test(tests, detached_threads_leave_no_memory_behind);
    tcase_add_test(tests, a_new_process_does_not_inherit_a_detached_one_s_waits);
    tcase_add_test(tests, clean_ups_run_last_first_when_a_thread_returns);
    tcase_add_test(tests, a_clean_up_can_read_its_thread_s_stack_however_it_ends);
    tcase_add_test(tests, a_method_may_not_wait);
    tcase_add_test(tests, a_wait_does_not_return_after_an_error);
    tcase_add_test(tests, a_wait_past_the_end_of_time_is_an_error);
    tcase_add_test(tests, a_thread_may_run_another_simulation);
}
