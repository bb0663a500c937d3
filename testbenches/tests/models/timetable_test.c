/* Timetables, on a made-up chip's monitor: each kind of row passes at its limit, trips just beyond
 * it, and fails when its signals fall silent. */
#include "testbenches/tests/suite.h"

#include <edgewise/models.h>

enum { CLK, SYNC, PULSE, ENABLE, PINS };

static const ew_pin pins[PINS] = {
    [CLK] = {1, "CLK", EW_IN, "10 MHz", .flags = EW_PIN_PIXEL_RATE},
    [SYNC] = {2, "SYNC", EW_IN, .description = "High for the first 1 µs in each 10 µs"},
    [PULSE] = {3, "PULSE", EW_IN, .description = "SYNC, later"},
    [ENABLE] = {4, "ENABLE", EW_IN, .description = "Low lets PULSE rest"},
};

static const ew_rule_info rule = {.id = "toy.row"}, clock_rule = {.id = "toy.clock"};

static const ew_time period = 10 * EW_US, length = 205 * EW_US, middle = 107 * EW_US;

static void write_rows(ew_timetable *table, ew_chip *chip, void *data)
{
    const ew_timing clock = {EW_RATE(&clock_rule, EW_RISE_OF(CLK), 9e-6, 11e-6), .cycles = 100,
                             .is_clock = true, .narrowest = 50e-9};

    (void)data;
    ew_timetable_add(table, &clock, 1);
    ew_timetable_add(table, ew_chip_data(chip), 1);
}

static void monitor(ew_chip *chip, ew_signal *const *signals)
{
    (void)signals;
    ew_timetable_start(chip, &(ew_timetable_options){.write = write_rows, .interval = period});
}

static const ew_chip_type toy = {
    .name = "toy", .pins = pins, .pin_count = PINS, .monitor = monitor};

typedef struct bench {
    ew_sim *sim;
    ew_signal *pins[PINS];
    ew_timing row;
} bench;

static void set_up(bench *test, ew_timing row, ew_time delay)
{
    ew_module *top = ew_top(test->sim = ew_sim_new(NULL));

    test->row = row;
    for (size_t i = 0; i < PINS; i++)
        test->pins[i] = ew_bit_new(top, pins[i].name, ew_level(i == ENABLE));
    ew_oscillate(test->pins[CLK], &(ew_clock){.frequency = ew_hz(10e6), .delay = 10 * EW_NS});
    ew_divide(test->pins[SYNC], test->pins[CLK],
              &(ew_divider){.edge = EW_RISE, .period = 100, .high = 10, .count = 99});
    ew_delay(test->pins[PULSE], test->pins[SYNC], delay);
}

static void start(bench *test)
{
    ck_assert(
        ew_chip_new(ew_top(test->sim), &toy, test->pins, &(ew_chip_options){.data = &test->row}));
}

static ew_tally finish(bench *test, const ew_rule_info *which)
{
    ew_run_until(test->sim, length);
    ck_assert_int_eq(ew_finish(test->sim), EW_OK);
    return ew_rule_get_tally(ew_rule_find(test->sim, which->id));
}

/* A row, the delay of PULSE with which it just passes, and one with which it does not. */
typedef struct boundary {
    ew_timing row;
    ew_time good, bad;
} boundary;

enum { BOUNDARIES = 8 };

static boundary boundary_at(int index)
{
    const ew_pin_edge sync = EW_RISE_OF(SYNC), pulse = EW_RISE_OF(PULSE);
    const boundary all[BOUNDARIES] = {
        {{EW_GAP(&rule, sync, pulse, 1e-6, 2e-6)}, 1999 * EW_NS, 2001 * EW_NS},
        {{EW_GAP(&rule, sync, pulse, 1e-6, 2e-6)}, 1001 * EW_NS, 999 * EW_NS},
        {{EW_AT(&rule, sync, pulse, 0, 1e-6)}, 9001 * EW_NS, 8999 * EW_NS},
        {{EW_LEVEL(&rule, sync, PULSE, EW_1), .after = 3e-6}, 2001 * EW_NS, 1999 * EW_NS},
        {{EW_ORDER(&rule, sync, pulse, EW_FALL_OF(SYNC))}, 999 * EW_NS, 1001 * EW_NS},
        {{EW_TALLY(&rule, sync, pulse, 1, 1)}, EW_US, .bad = 30 * EW_US},
        {{EW_RATE(&rule, pulse, 0, 10.001e-6)}, EW_US, .bad = 30 * EW_US},
        {{EW_RATE(&rule, pulse, 9.999e-6, 10.001e-6)}, EW_US, .bad = 30 * EW_US},
    };

    return all[index];
}

START_TEST(a_row_passes_at_its_limit_and_trips_once_beyond_it)
{
    const boundary limit = boundary_at(_i / 2);
    bench test;

    set_up(&test, limit.row, _i % 2 ? limit.bad : limit.good);
    start(&test);

    ew_tally tally = finish(&test, &rule);

    ck_assert_uint_ge(tally.evaluations, 15);
    ck_assert_uint_eq(tally.violations, _i % 2);
    ew_sim_free(test.sim);
}
END_TEST

START_TEST(a_row_fails_when_its_pin_falls_silent_unless_it_may_rest)
{
    const boundary limit = boundary_at(_i / 2);
    bool may_rest = _i % 2;
    bench test;

    set_up(&test, limit.row, limit.good);
    test.row.unless_low = EW_PIN_BIT(ENABLE);
    start(&test);
    ew_run_until(test.sim, middle);
    ew_write(test.pins[PULSE], EW_0);
    ew_write(test.pins[ENABLE], ew_level(!may_rest));
    ck_assert_uint_eq(finish(&test, &rule).violations, !may_rest);
    if (!may_rest)
        ck_assert_uint_le(ew_violation_at(test.sim, 0)->time, middle + 2 * period);
    ew_sim_free(test.sim);
}
END_TEST

/* From the start, in mid-run, and for only the last two intervals. */
START_TEST(a_clock_that_stops_is_the_only_fault)
{
    const ew_time stops[] = {0, middle, length - 2 * period};
    bench test;

    set_up(&test, boundary_at(BOUNDARIES - 1).row, EW_US);
    start(&test);
    ew_run_until(test.sim, stops[_i]);
    ew_write(test.pins[CLK], EW_0);
    ck_assert_uint_eq(finish(&test, &clock_rule).violations, 1);
    ck_assert_uint_eq(ew_violation_count(test.sim), 1);
    ew_sim_free(test.sim);
}
END_TEST

START_TEST(a_missing_pin_or_a_coarse_capture_is_named)
{
    bench test;

    set_up(&test, boundary_at(0).row, EW_US);
    test.pins[PULSE] = NULL;
    ew_log_set_instrument(test.sim, &(ew_instrument){.sample_period = 50 * EW_NS});
    start(&test);
    ck_assert_str_eq(finish(&test, &rule).skipped, "there is no signal for PULSE");
    ck_assert_int_eq(ew_rule_get_tally(ew_rule_find(test.sim, clock_rule.id)).outcome,
                     EW_NOT_JUDGED);
    ew_sim_free(test.sim);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("rows");

    tcase_add_loop_test(tests, a_row_passes_at_its_limit_and_trips_once_beyond_it, 0,
                        2 * BOUNDARIES);
    tcase_add_loop_test(tests, a_row_fails_when_its_pin_falls_silent_unless_it_may_rest, 0,
                        2 * BOUNDARIES);
    tcase_add_loop_test(tests, a_clock_that_stops_is_the_only_fault, 0, 3);
    tcase_add_test(tests, a_missing_pin_or_a_coarse_capture_is_named);
    return run_suite("timetables", tests);
}
