/* Where two features meet: counted waits and control, clean-ups and writers, locks and reuse. */
#include "testbenches/tests/kernel/conformance/stage.h"

BODY(count_four)
{
    note("began");
    for (;;) {
        ew_wait_edges(self, data, EW_RISE, 4);
        note("woke");
    }
}

static ew_process *new_clocked_thread(ew_body *body)
{
    ew_signal *clock = new_clock(10);
    ew_process *thread = ew_process_new(
        top, "clocked", body, clock, &(ew_process_options){.thread = true, .no_initial_run = true});

    ew_sensitive(thread, clock, EW_RISE);
    ew_sync_reset(thread, bit, EW_1);
    return thread;
}

/* The next three expect what SystemC's wait(4) does. */
START_TEST(a_counted_wait_sees_a_reset_at_each_edge)
{
    new_clocked_thread(count_four);
    write_at(15, bit, EW_1);
    write_at(35, bit, EW_0);
    ew_allow_many_writers(bit);
    run_to(75);
    expect_notes("began@0.1 began@20.1 began@30.1 woke@70.1");
}

START_TEST(a_counted_wait_misses_a_reset_between_edges_but_not_one_that_comes_with_an_edge)
{
    new_clocked_thread(count_four);
    write_at(12, bit, EW_1);
    write_at(18, bit, EW_0);
    write_at(50, bit, EW_1);
    write_at(60, bit, EW_0);
    ew_allow_many_writers(bit);
    run_to(95);
    expect_notes("began@0.1 woke@40.1 began@50.1 woke@90.1");
}

START_TEST(edges_do_not_count_while_a_process_is_disabled)
{
    ew_process *thread = new_clocked_thread(count_four);

    run_to(15);
    ew_disable(thread);
    ew_disable(thread);
    run_to(55);
    ew_enable(thread);
    ew_enable(thread);
    run_to(125);
    expect_notes("began@0.1 woke@80.1 woke@120.1");
}

BODY(count_with_timeout)
{
    ew_trigger until = {.signal = data, .edge = EW_RISE, .count = 4, .timeout = 25 * EW_NS};

    note(ew_wait(self, &until) == EW_BY_TIME ? "timed-out" : "counted");
}

START_TEST(a_reset_that_is_missed_leaves_the_rest_of_a_wait_standing)
{
    new_clocked_thread(count_with_timeout);
    write_at(12, bit, EW_1);
    write_at(18, bit, EW_0);
    ew_allow_many_writers(bit);
    run_to(100);
    expect_notes("timed-out@25.0");
}

static void drop_bit(void *data)
{
    (void)data;
    ew_write(bit, EW_0);
}

BODY(hold_bit)
{
    ew_write(bit, EW_1);
    ew_push_cleanup(self, drop_bit, NULL);
    ew_wait_time(self, EW_US);
}

BODY(kill_and_write)
{
    ew_kill(data);
    ew_write_int(word, 1);
}

START_TEST(a_clean_up_writes_as_its_own_thread_and_the_killer_goes_on_as_itself)
{
    at(1, kill_and_write, ew_thread_new(top, "holder", hold_bit, NULL));
    watch("fell", bit, EW_FALL);
    watch("written", word, EW_CHANGE);
    run_out();
    expect_notes("fell@1.1 written@1.1");
}

static void wait_as(void *thread)
{
    ew_wait_time(thread, EW_NS);
}

BODY(wait_in_cleanup)
{
    ew_push_cleanup(self, wait_as, self);
    ew_wait_time(self, EW_US);
}

START_TEST(an_ending_thread_s_clean_up_may_not_wait)
{
    at(1, kill_and_write, ew_thread_new(top, "slow", wait_in_cleanup, NULL));
    ew_run(sim, 2 * EW_NS);
    expect_error(EW_ERR_STATE, "a clean-up of 'slow' tried to wait");
}

static void kill_thread(void *thread)
{
    note("cleaned");
    ew_kill(thread);
}

BODY(die_at_reset)
{
    note("began");
    ew_push_cleanup(self, kill_thread, self);
    for (;;)
        ew_wait(self, NULL);
}

START_TEST(a_clean_up_at_a_reset_may_kill_its_own_thread)
{
    ew_process *thread = new_clocked_thread(die_at_reset);

    write_at(15, bit, EW_1);
    run_to(45);
    expect_notes("began@0.1 cleaned@20.1");
    ck_assert(ew_has_ended(thread));
}

START_TEST(a_long_chain_of_delays_takes_an_initial_value_and_then_a_clock)
{
    enum { LINKS = 2000 };
    ew_signal *last = bit;

    for (int i = 0; i < LINKS; i++) {
        ew_signal *next = ew_bit_new(top, NULL, EW_X);

        ew_delay(next, last, EW_PS);
        last = next;
    }
    ew_init(bit, EW_1);
    ck_assert(ew_is_high(last));
    watch("changed", last, EW_CHANGE);
    ew_write(bit, EW_0);
    run_to(1);
    ew_oscillate(bit, &(ew_clock){.frequency = ew_every(10 * EW_NS)});
    run_to(9);
    expect_notes("changed@2.1 changed@3.1 changed@8.1");
}

static void stop(void *data)
{
    ew_stop(data);
}

static void hold(void *data)
{
    ew_pause(data);
}

static void run_on(void *data)
{
    ew_run(data, EW_NS);
}

static void still_build(void *data)
{
    ck_assert_int_eq(ew_init(data, EW_1), EW_OK);
}

START_TEST(a_start_callback_can_stop_the_run)
{
    watch("tick", new_clock(10), EW_RISE);
    ew_on_start(sim, stop, sim);
    ew_on_start(sim, still_build, bit);
    ck_assert_int_eq(ew_run(sim, EW_US), EW_OK);
    ck_assert_int_eq(ew_sim_get_state(sim), EW_STOPPED);
    ck_assert_uint_eq(ew_now(sim), 0);
    expect_notes("");
}

START_TEST(a_start_callback_can_pause_the_run_but_not_begin_one)
{
    watch("tick", new_clock(10), EW_RISE);
    ew_on_start(sim, hold, sim);
    ck_assert_int_eq(ew_run(sim, EW_US), EW_OK);
    expect_notes("");
    run_to(5);
    expect_notes("tick@0.1");
    open_stage(NULL);
    ew_on_start(sim, run_on, sim);
    ew_run(sim, EW_US);
    expect_error(EW_ERR_STATE, "from within a run");
}

BODY(wait_without_limit)
{
    ew_trigger until = {.events = &event_a, .event_count = 1, .timeout = EW_NEVER};

    note(ew_wait(self, &until) == EW_BY_EVENT ? "event" : "timed-out");
    ew_wait(self, &(ew_trigger){.timeout = EW_NEVER});
    note("woke");
}

START_TEST(a_timeout_of_never_does_not_come)
{
    ew_thread_new(top, "patient", wait_without_limit, NULL);
    ew_notify_after(event_a, 7 * EW_NS);
    run_out();
    expect_notes("event@7.0");
}

BODY(try_lock)
{
    note(ew_mutex_try_lock(data, self) ? "locked" : "refused");
}

START_TEST(no_later_thread_inherits_a_mutex)
{
    ew_mutex *mutex = ew_mutex_new(sim);

    ew_detach(ew_thread_new(top, "first", try_lock, mutex));
    run_to(1);
    ew_thread_new(top, "second", try_lock, mutex);
    run_to(2);
    expect_notes("locked@0.0 refused@1.0");
}

typedef struct halves {
    uint32_t item, neighbour;
} halves;

BODY(read_into_half)
{
    halves *kept = data;
    uint64_t whole = UINT64_MAX;
    ew_fifo *fifo = ew_fifo_new(sim, 2, sizeof whole);
    halves local = {0};

    ew_fifo_write(fifo, self, &whole);
    for (;;) {
        ew_fifo_read(fifo, self, &local.item);
        *kept = local;
    }
}

START_TEST(an_item_smaller_than_the_fifo_s_is_refused)
{
    halves kept = {0};
    uint32_t half = 0;

    ew_thread_new(top, "reader", read_into_half, &kept);
    ew_run(sim, EW_NS);
    expect_error(EW_ERR_ARGUMENT, "'reader' gave a FIFO an item of 4 bytes, but its items have 8");
    ck_assert_uint_eq(kept.neighbour, 0);
    open_stage(NULL);
    ck_assert(!ew_fifo_try_write(ew_fifo_new(sim, 2, sizeof(uint64_t)), &half));
    expect_error(EW_ERR_ARGUMENT, "4 bytes");
}

START_TEST(a_vector_refuses_the_writes_of_other_kinds)
{
    ew_signal *vector = ew_vector_new(top, "bus", 8);

    ew_write_vector_int(vector, 1);
    ew_write_int(vector, 5);
    expect_error(EW_ERR_ARGUMENT, "'bus' is a vector");
}

void add_corner_tests(TCase *tests)
{
    tcase_add_test(tests, a_counted_wait_sees_a_reset_at_each_edge);
    tcase_add_test(tests,
                   a_counted_wait_misses_a_reset_between_edges_but_not_one_that_comes_with_an_edge);
    tcase_add_test(tests, edges_do_not_count_while_a_process_is_disabled);
    tcase_add_test(tests, a_reset_that_is_missed_leaves_the_rest_of_a_wait_standing);
    tcase_add_test(tests, a_clean_up_writes_as_its_own_thread_and_the_killer_goes_on_as_itself);
    tcase_add_test(tests, an_ending_thread_s_clean_up_may_not_wait);
    tcase_add_test(tests, a_clean_up_at_a_reset_may_kill_its_own_thread);
    tcase_add_test(tests, a_long_chain_of_delays_takes_an_initial_value_and_then_a_clock);
    tcase_add_test(tests, a_start_callback_can_stop_the_run);
    tcase_add_test(tests, a_start_callback_can_pause_the_run_but_not_begin_one);
    tcase_add_test(tests, a_timeout_of_never_does_not_come);
    tcase_add_test(tests, no_later_thread_inherits_a_mutex);
    tcase_add_test(tests, an_item_smaller_than_the_fifo_s_is_refused);
    tcase_add_test(tests, a_vector_refuses_the_writes_of_other_kinds);
}
