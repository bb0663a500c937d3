/* Clocks and derived signals against waveforms worked out from their contracts, in both modes. */
#include "testbenches/tests/suite.h"

#include <edgewise/core.h>
#include <inttypes.h>
#include <stdio.h>

static ew_sim *new_sim(int every_edge)
{
    return ew_sim_new(&(ew_sim_options){.every_edge = every_edge, .profile = true});
}

static ew_signal *new_bit(ew_sim *sim)
{
    return ew_bit_new(ew_top(sim), NULL, EW_X);
}

static ew_signal *new_clock(ew_sim *sim, ew_time period)
{
    return ew_clock_new(ew_top(sim), NULL, ew_every(period));
}

static ew_signal *divided(ew_signal *in, ew_divider divider)
{
    ew_signal *out = new_bit(ew_signal_sim(in));

    ew_divide(out, in, &divider);
    return out;
}

static ew_signal *delayed(ew_signal *in, ew_time length)
{
    ew_signal *out = new_bit(ew_signal_sim(in));

    ew_delay(out, in, length);
    return out;
}

/* Each change as "value@time.delta", where the delta is the one in which a listener runs. */
typedef struct trace {
    ew_signal *signal;
    char text[512];
} trace;

static void add_change(ew_process *self, void *data)
{
    trace *seen = data;
    ew_sim *sim = ew_process_sim(self);
    size_t used = strlen(seen->text);
    bool is_bit = ew_signal_get_kind(seen->signal) == EW_BIT;

    (void)snprintf(seen->text + used, sizeof seen->text - used, "%s%g@%" PRIu64 ".%" PRIu64,
                   used ? " " : "", is_bit ? ew_read(seen->signal) : ew_read_real(seen->signal),
                   ew_now(sim), ew_delta(sim));
}

static const char *watch(ew_signal *signal)
{
    ew_sim *sim = ew_signal_sim(signal);
    trace *seen = ew_alloc(sim, sizeof *seen);

    seen->signal = signal;
    ew_method_on(ew_top(sim), "watch", add_change, seen, signal, EW_CHANGE);
    return seen->text;
}

static void run_to(ew_sim *sim, ew_time end)
{
    ck_assert_msg(ew_run_until(sim, end) == EW_OK, "%s", ew_sim_message(sim));
}

START_TEST(edges_fall_at_exact_times_rounded_down)
{
    ew_sim *sim = new_sim(_i);
    ew_signal *shaped = new_bit(sim);
    const char *thirds = watch(ew_clock_new(ew_top(sim), NULL, (ew_frequency){3 * EW_SEC, 40}));
    const char *late = watch(shaped);

    ew_oscillate(shaped, &(ew_clock){ew_every(20), 1, 3, .delay = 7, .falls_first = true});
    run_to(sim, 43);
    ck_assert_str_eq(thirds, "1@0.1 0@6.1 1@13.1 0@20.1 1@26.1 0@33.1 1@40.1");
    ck_assert_str_eq(late, "0@7.1 1@22.1 0@27.1 1@42.1");
    ew_sim_free(sim);
}
END_TEST

START_TEST(retuning_and_stopping_keep_the_phase)
{
    ew_sim *sim = new_sim(_i);
    ew_signal *clock = new_clock(sim, 100);
    const char *edges = watch(clock);
    const char *copy = watch(delayed(clock, 130));

    run_to(sim, 120);
    ew_clock_retune(clock, ew_every(200));
    run_to(sim, 300);
    ew_clock_stop(clock);
    run_to(sim, 1000);
    ew_clock_resume(clock);
    run_to(sim, 1250);
    ck_assert_str_eq(edges, "1@0.1 0@50.1 1@100.1 0@180.1 1@280.1 0@1080.1 1@1180.1");
    ck_assert_str_eq(copy, "1@130.1 0@180.1 1@230.1 0@310.1 1@410.1 0@1210.1");
    ew_sim_free(sim);
}
END_TEST

START_TEST(each_derivation_adds_a_delta)
{
    ew_sim *sim = new_sim(_i);
    ew_signal *third = divided(new_clock(sim, 10), (ew_divider){EW_RISE, 3, 1, 2});
    ew_signal *inverse = new_bit(sim);
    ew_signal *volts = ew_real_new(ew_top(sim), NULL, 0);
    ew_signal *sliced = new_bit(sim);

    ew_invert(inverse, third);
    ew_to_volts(volts, inverse, -1, 9);
    ew_from_volts(sliced, volts, 1.5, 3.5);
    ck_assert_int_eq(ew_read(sliced), EW_1);

    const char *traces[] = {watch(third), watch(inverse), watch(volts), watch(sliced)};

    run_to(sim, 35);
    ck_assert_str_eq(traces[0], "1@0.2 0@10.2 1@30.2");
    ck_assert_str_eq(traces[1], "0@0.3 1@10.3 0@30.3");
    ck_assert_str_eq(traces[2], "-1@0.4 9@10.4 -1@30.4");
    ck_assert_str_eq(traces[3], "0@0.5 1@10.5 0@30.5");
    ew_sim_free(sim);
}
END_TEST

START_TEST(a_threshold_belongs_to_its_level)
{
    const double volts[] = {3.499, 3.5, 1.501, 1.5};
    ew_sim *sim = new_sim(_i);
    ew_signal *in = ew_real_new(ew_top(sim), NULL, 0);
    ew_signal *sliced = new_bit(sim);

    ew_from_volts(sliced, in, 1.5, 3.5);
    ew_play(in, new_clock(sim, 10), EW_RISE, volts, EW_COUNT(volts));

    const char *seen = watch(sliced);

    run_to(sim, 45);
    ck_assert_str_eq(seen, "1@10.3 0@30.3");
    ew_sim_free(sim);
}
END_TEST

typedef struct queue_of_waiters {
    ew_signal *clock;
    char order[8];
} queue_of_waiters;

static void wait_in_turn(ew_process *self, void *data)
{
    queue_of_waiters *waiters = data;

    ew_wait_edges(self, waiters->clock, EW_RISE, 3);
    waiters->order[strlen(waiters->order)] = ew_process_name(self)[0];
}

START_TEST(waits_for_one_edge_end_in_the_order_that_they_began)
{
    ew_sim *sim = new_sim(_i);
    queue_of_waiters waiters = {.clock = new_clock(sim, 10)};

    for (const char *name = "abcde"; *name; name++)
        ew_thread_new(ew_top(sim), name, wait_in_turn, &waiters);
    run_to(sim, 25);
    ck_assert_str_eq(waiters.order, "abcde");
    ew_sim_free(sim);
}
END_TEST

START_TEST(gates_and_pulses_combine_relatives)
{
    ew_sim *sim = new_sim(_i);
    ew_signal *clock = new_clock(sim, 20);
    ew_signal *enable = divided(clock, (ew_divider){EW_FALL, 4, 2, 3});
    ew_signal *outs[] = {new_bit(sim), new_bit(sim), new_bit(sim), new_bit(sim)};

    ew_and(outs[0], clock, enable);
    ew_or(outs[1], clock, delayed(clock, 4));
    ew_pulse(outs[2], delayed(clock, 3), EW_RISE, clock, EW_FALL);
    ew_pulse(outs[3], clock, EW_RISE, clock, EW_RISE);

    const char *traces[] = {watch(outs[0]), watch(outs[1]), watch(outs[2]), watch(outs[3])};

    run_to(sim, 35);
    ck_assert_str_eq(traces[1], "1@0.2 0@14.2 1@20.2 0@34.2");
    ck_assert_str_eq(traces[2], "1@3.2 0@10.2 1@23.2 0@30.2");
    ck_assert_str_eq(traces[3], "");
    run_to(sim, 105);
    ck_assert_str_eq(traces[0], "1@20.2 0@30.2 1@40.2 0@50.2 1@100.2");
    ew_sim_free(sim);
}
END_TEST

START_TEST(a_write_takes_a_pin_from_its_driver)
{
    ew_sim *sim = new_sim(_i);
    ew_signal *clock = new_clock(sim, 20);
    ew_signal *pin = new_bit(sim);
    const char *edges = watch(pin);

    ew_follow(pin, clock);
    run_to(sim, 25);
    ew_write(pin, EW_0);
    run_to(sim, 65);
    ew_follow(pin, clock);
    run_to(sim, 75);
    ck_assert_str_eq(edges, "1@0.2 0@10.2 1@20.2 0@25.1 1@65.1 0@70.2");
    ew_sim_free(sim);
}
END_TEST

START_TEST(an_inertial_delay_swallows_pulses_shorter_than_itself)
{
    ew_sim *sim = new_sim(_i);
    ew_signal *in = new_bit(sim);
    ew_signal *outs[] = {new_bit(sim), new_bit(sim)};

    ew_oscillate(in, &(ew_clock){ew_every(40), .high_parts = 1, .low_parts = 3});
    ew_delay_inertial(outs[0], in, 10);
    ew_delay_inertial(outs[1], in, 11);

    const char *traces[] = {watch(outs[0]), watch(outs[1])};

    run_to(sim, 55);
    ck_assert_str_eq(traces[0], "1@10.1 0@20.1 1@50.1");
    ck_assert_str_eq(traces[1], "");
    ew_sim_free(sim);
}
END_TEST

START_TEST(samples_are_played_and_recorded)
{
    const double line[] = {3, 3, 5};
    const double expected[] = {3, 3, 5, 5};
    ew_sim *sim = new_sim(_i);
    ew_signal *clock = new_clock(sim, 10);
    ew_signal *video = ew_real_new(ew_top(sim), NULL, 1);
    ew_recorder *on_falls = ew_recorder_new(video, clock, EW_FALL);
    ew_recorder *on_rises = ew_recorder_new(video, clock, EW_RISE);
    size_t count;

    ew_play(video, clock, EW_RISE, line, EW_COUNT(line));
    run_to(sim, 40);

    const double *taken = ew_recorder_take(on_falls, &count);

    ck_assert_uint_eq(count, 4);
    ck_assert_mem_eq(taken, expected, sizeof expected);
    taken = ew_recorder_take(on_rises, &count);
    ck_assert_uint_eq(count, 4);
    ck_assert_double_eq(taken[0], 1);
    ck_assert_mem_eq(taken + 1, line, sizeof line);
    ck_assert_uint_eq(ew_edges(video, EW_CHANGE), 3);
    ew_sim_free(sim);
}
END_TEST

static void wait_for_tenth_rise(ew_process *self, void *clock)
{
    ew_wait_edges(self, clock, EW_RISE, 10);
    ew_stop(ew_process_sim(self));
}

START_TEST(an_edge_wait_follows_a_retune)
{
    ew_sim *sim = new_sim(_i);
    ew_signal *clock = new_clock(sim, 100);

    ew_thread_new(ew_top(sim), "waiter", wait_for_tenth_rise, clock);
    run_to(sim, 400);
    ew_clock_retune(clock, ew_every(10));
    run_to(sim, 5000);
    ck_assert_uint_eq(ew_now(sim), 450);
    ew_sim_free(sim);
}
END_TEST

START_TEST(jitter_is_bounded_and_does_not_add_up)
{
    ew_sim *sim = new_sim(_i);
    ew_signal *clock = new_bit(sim);
    unsigned offsets_seen = 0;

    ew_oscillate(clock, &(ew_clock){ew_every(100), .delay = 50, .jitter = 3});
    for (ew_time ideal = 50; ideal < 20000; ideal += 100) {
        run_to(sim, ideal + 20);
        ck_assert_uint_le(ew_last_edge(clock, EW_RISE) + 3 - ideal, 6);
        offsets_seen |= 1U << (ew_last_edge(clock, EW_RISE) + 3 - ideal);
    }
    ck_assert_uint_eq(offsets_seen, 0x7f);
    ew_sim_free(sim);
}
END_TEST

static const ew_clock bad_clocks[] = {
    {.frequency = {0, 1}},
    {.frequency = {EW_SEC, 1}},
    {.frequency = {1, 20000}},
    {.frequency = {1000, 1}, .high_parts = 1},
    {.frequency = {1000, 1}, .jitter = EW_MS / 4},
};

START_TEST(impossible_clocks_are_refused_by_name)
{
    ew_sim *sim = new_sim(0);

    ck_assert_int_eq(ew_oscillate(ew_bit_new(ew_top(sim), "CKI", EW_0), &bad_clocks[_i]),
                     EW_ERR_ARGUMENT);
    ck_assert_ptr_nonnull(strstr(ew_sim_message(sim), "clock 'CKI'"));
    ew_sim_free(sim);
}
END_TEST

START_TEST(unobserved_hours_cost_a_few_steps)
{
    const uint64_t lines = UINT64_C(4500000) * 60; /* 4.77 hours of NTSC */
    ew_sim *sim = new_sim(0);
    ew_signal *clock =
        ew_clock_new(ew_top(sim), NULL, (ew_frequency){UINT64_C(4500000) * 1212, 286});
    ew_signal *half = divided(clock, (ew_divider){EW_RISE, 2, 1, 1});
    ew_signal *line = divided(half, (ew_divider){EW_RISE, 606, 60, 605});
    ew_signal *reset = new_bit(sim);
    ew_signal *every_other = new_bit(sim);

    ew_pulse(reset, delayed(half, 2 * EW_NS), EW_RISE, delayed(half, 20 * EW_NS), EW_RISE);
    ew_and(every_other, reset, divided(half, (ew_divider){EW_RISE, 2, 1, 1}));
    run_to(sim, EW_SEC * 286 * 60);
    ck_assert_uint_eq(ew_edges(clock, EW_RISE), lines * 1212);
    ck_assert_uint_eq(ew_edges(reset, EW_FALL), lines * 606);
    ck_assert_uint_eq(ew_edges(every_other, EW_RISE), lines * 303);
    ck_assert_uint_eq(ew_edges(line, EW_RISE), lines);
    ck_assert_uint_eq(ew_last_edge(line, EW_RISE), ew_now(sim) - 63555555556);
    ck_assert_uint_lt(ew_sim_statistics(sim).driver_steps, 100);
    ew_sim_free(sim);
}
END_TEST

START_TEST(a_running_clock_is_activity_until_it_stops)
{
    ew_sim *sim = new_sim(_i);
    ew_signal *clock = new_clock(sim, 100);

    (void)delayed(clock, 330);
    ck_assert_int_eq(ew_run_while_active(sim, 1020), EW_OK);
    ck_assert_uint_eq(ew_now(sim), 1020);
    ew_clock_stop(clock);
    ck_assert_int_eq(ew_run_while_active(sim, EW_NEVER), EW_OK);
    ck_assert_uint_eq(ew_now(sim), 1330);
    ck_assert(!ew_is_active(sim));
    ew_sim_free(sim);
}
END_TEST

static void end_self(ew_process *self, void *data)
{
    (void)data;
    ew_kill(self);
}

/* Each line of 10,000 fs has 900 pixels, the first at 1000 fs, as the gate opens. */
static ew_signal *new_pixel_clock(ew_sim *sim)
{
    ew_signal *clock = new_clock(sim, 10);
    ew_signal *pixels = new_bit(sim);
    ew_signal *inverse = new_bit(sim);

    ew_and(pixels, clock, divided(clock, (ew_divider){EW_FALL, 1000, 900, 900}));
    ew_invert(inverse, pixels);
    return inverse;
}

static void note_billionth_fall(ew_process *self, void *data)
{
    ew_wait_edges(self, data, EW_FALL, 1000000000);
    ew_pause(ew_process_sim(self));
}

START_TEST(unobserved_bursts_cost_a_few_steps)
{
    ew_sim *sim = new_sim(false);
    ew_signal *inverse = new_pixel_clock(sim);

    run_to(sim, 1000);
    ew_thread_new(ew_top(sim), "counter", note_billionth_fall, inverse);
    ew_run(sim, EW_SEC);
    ck_assert_uint_eq(ew_now(sim), 1111111 * UINT64_C(10000) + 1000 + 99 * 10);
    run_to(sim, EW_SEC + 1000);
    ck_assert_uint_eq(ew_edges(inverse, EW_FALL), EW_SEC / 10000 * 900);
    ck_assert_uint_eq(ew_last_edge(inverse, EW_RISE), EW_SEC - 5);
    ck_assert_uint_lt(ew_sim_statistics(sim).driver_steps, 20);
    ew_sim_free(sim);
}
END_TEST

START_TEST(a_divider_gets_a_rhythm_for_each_burst)
{
    ew_sim *sim = new_sim(false);
    ew_signal *inverse = new_pixel_clock(sim);

    run_to(sim, 10500);

    ew_signal *third = divided(inverse, (ew_divider){EW_FALL, 3, 1, 2});

    run_to(sim, 1010500);
    ck_assert_uint_eq(ew_edges(third, EW_RISE), 100 * 300);
    ck_assert_uint_lt(ew_sim_statistics(sim).driver_steps, 100 * 20); /* not 1800 a line */
    ew_sim_free(sim);
}
END_TEST

START_TEST(an_ended_listener_observes_nothing)
{
    ew_sim *sim = new_sim(0);

    ew_method_on(ew_top(sim), "once", end_self, NULL, new_clock(sim, 10), EW_RISE);
    run_to(sim, 100000);
    ck_assert_uint_lt(ew_sim_statistics(sim).driver_steps, 5);
    ew_sim_free(sim);
}
END_TEST

START_TEST(the_profile_names_who_needs_single_edges)
{
    ew_sim *sim = new_sim(0);
    size_t count;

    (void)watch(ew_clock_new(ew_top(sim), "fast", ew_every(10)));
    run_to(sim, 200);

    const ew_cost *costs = ew_profile(sim, &count);

    ck_assert_uint_eq(count, 2);
    ck_assert_str_eq(costs[0].name, "watch");
    ck_assert_uint_eq(costs[0].count, 40);
    ck_assert_str_eq(costs[1].name, "fast");
    ck_assert_str_eq(costs[1].cause, "'watch' waits on it");
    ew_sim_free(sim);
}
END_TEST

int main(void)
{
    const TTest *in_both_modes[] = {
        edges_fall_at_exact_times_rounded_down,
        retuning_and_stopping_keep_the_phase,
        each_derivation_adds_a_delta,
        a_threshold_belongs_to_its_level,
        waits_for_one_edge_end_in_the_order_that_they_began,
        gates_and_pulses_combine_relatives,
        a_write_takes_a_pin_from_its_driver,
        an_inertial_delay_swallows_pulses_shorter_than_itself,
        samples_are_played_and_recorded,
        an_edge_wait_follows_a_retune,
        jitter_is_bounded_and_does_not_add_up,
        a_running_clock_is_activity_until_it_stops,
    };
    TCase *tests = tcase_create("clocks");

    for (size_t i = 0; i < EW_COUNT(in_both_modes); i++)
        tcase_add_loop_test(tests, in_both_modes[i], 0, 2);
    tcase_add_loop_test(tests, impossible_clocks_are_refused_by_name, 0, EW_COUNT(bad_clocks));
    tcase_add_test(tests, unobserved_hours_cost_a_few_steps);
    tcase_add_test(tests, unobserved_bursts_cost_a_few_steps);
    tcase_add_test(tests, a_divider_gets_a_rhythm_for_each_burst);
    tcase_add_test(tests, an_ended_listener_observes_nothing);
    tcase_add_test(tests, the_profile_names_who_needs_single_edges);
    return run_suite("clocks", tests);
}
