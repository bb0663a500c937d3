/* Power and input levels, on a made-up chip whose model and monitor know nothing of either. Looped
 * tests run with computed clocks and then with every edge. */
#include "testbenches/tests/suite.h"

#include <edgewise/gap.h>
#include <edgewise/models.h>

enum { CLK, VDD, READY, HALF, PINS };

static const ew_ratings logic = {.low = 0.8, .high = 2};
static const ew_ratings supply = {.min = 3, .typical = 3.3, .max = 3.6};

static const ew_pin pins[PINS] = {
    [CLK] = {1, "CLK", EW_IN, .ratings = &logic},
    [VDD] = {2, "VDD", EW_IN, .flags = EW_PIN_VOLTS, .ratings = &supply},
    [READY] = {3, "READY", .direction = EW_OUT},
    [HALF] = {4, "HALF", .direction = EW_OUT},
};

typedef struct counter {
    ew_chip *chip;
    ew_signal *const *pin;
    ew_signal *count;
} counter;

static void count(ew_process *self, void *data)
{
    const counter *state = data;

    for (;;) {
        ew_wait_edges(self, state->pin[CLK], EW_RISE, 1);
        ew_write_int(state->count, ew_read_int(state->count) + 1);
        ew_write(state->pin[READY], EW_0);
    }
}

/* The thread is made during the run, so only its maker ties it to the chip. */
static void spawn(ew_process *self, void *data)
{
    (void)self;
    ew_thread_new(ew_chip_module(((counter *)data)->chip), "count", count, data);
}

static void get_ready(void *pin)
{
    ew_init(pin, EW_1);
}

static void model(ew_chip *chip, ew_signal *const *pin)
{
    counter *state = ew_alloc(ew_chip_sim(chip), sizeof *state);

    *state = (counter){chip, pin, ew_int_new(ew_chip_module(chip), "count", 32, 100)};
    ew_on_start(ew_chip_sim(chip), get_ready, pin[READY]);
    ew_divide(pin[HALF], pin[CLK], &(ew_divider){EW_RISE, 2, 1, 1});
    ew_method_new(ew_chip_module(chip), "spawn", spawn, state);
}

static void monitor(ew_chip *chip, ew_signal *const *pin)
{
    ew_check_alive(ew_chip_module(chip), ew_rise(pin[HALF]), 3 * EW_US,
                   &(ew_check_options){.rule.id = "toy.alive"});
}

static const ew_chip_type toy = {.name = "toy",
                                 .pins = pins,
                                 .pin_count = PINS,
                                 .model = model,
                                 .monitor = monitor,
                                 .coldest = 0,
                                 .hottest = 70};

typedef struct bench {
    ew_sim *sim;
    ew_chip *chip;
    ew_signal *vdd, *clock;
} bench;

/* The clock rises 500 ns into each microsecond, and reaches the chip as volts. */
static bench set_up(int every_edge, double vdd, double clock_high)
{
    ew_sim *sim = ew_sim_new(&(ew_sim_options){.every_edge = every_edge});
    bench made = {sim, NULL, ew_real_new(ew_top(sim), "vdd", vdd),
                  ew_bit_new(ew_top(sim), NULL, 0)};
    ew_signal *volts = ew_real_new(ew_top(sim), "clock", 0);

    ew_oscillate(made.clock, &(ew_clock){.frequency = ew_hz(1e6), .delay = 500 * EW_NS});
    ew_to_volts(volts, made.clock, 0, clock_high);
    made.chip = ew_chip_new(ew_top(sim), &toy, (ew_signal *[PINS]){volts, made.vdd}, NULL);
    return made;
}

static void run_at(const bench *test, double vdd, ew_time duration)
{
    ew_write_real(test->vdd, vdd);
    ck_assert_msg(!ew_run(test->sim, duration), "%s", ew_sim_message(test->sim));
}

static uint64_t counted(const bench *test)
{
    return ew_read_int(ew_signal_find(test->sim, "toy.count"));
}

static uint64_t violations(const bench *test, const char *rule)
{
    return ew_rule_get_tally(ew_rule_find(test->sim, rule)).violations;
}

START_TEST(a_chip_stops_below_its_supply_range_and_starts_afresh)
{
    bench test = set_up(_i, 3.3, 3.3);
    ew_signal *half = ew_chip_pin(test.chip, HALF);

    for (uint64_t cycle = 1; cycle <= 3; cycle++) {
        run_at(&test, 3.3, 100 * EW_NS);
        ck_assert(ew_is_high(ew_chip_pin(test.chip, READY)));
        ck_assert_uint_eq(counted(&test), 100);
        run_at(&test, 3, 4900 * EW_NS);
        ck_assert_uint_eq(counted(&test), 105);
        ck_assert(ew_is_high(half));

        run_at(&test, 2.99, 20 * EW_US);
        ck_assert(ew_is_low(half));
        ck_assert_uint_eq(ew_edges(half, EW_RISE), 3 * cycle);
        ck_assert_uint_eq(counted(&test), 105);
        ck_assert_uint_eq(violations(&test, "toy.supply-range"), cycle);
    }
    ew_finish(test.sim);
    ck_assert_uint_eq(violations(&test, "toy.alive"), 0);
    ew_sim_free(test.sim);
}
END_TEST

START_TEST(a_chip_that_starts_late_is_judged_from_then)
{
    bench test = set_up(_i, 0, 3.3);

    run_at(&test, 0, 10 * EW_US);
    ck_assert(ew_is_low(ew_chip_pin(test.chip, READY)));
    ck_assert_uint_eq(ew_edges(ew_chip_pin(test.chip, HALF), EW_RISE), 0);
    run_at(&test, 3.3, 10 * EW_US);
    ck_assert_uint_eq(counted(&test), 110);
    ck_assert_uint_eq(violations(&test, "toy.alive"), 0);
    ew_clock_stop(test.clock);
    run_at(&test, 3.3, 10 * EW_US);
    ck_assert_uint_eq(violations(&test, "toy.alive"), 1);
    ew_sim_free(test.sim);
}
END_TEST

START_TEST(a_clock_that_falls_short_is_no_clock)
{
    bench low = set_up(_i, 3.3, 1.99);
    bench enough = set_up(_i, 3.3, 2);

    run_at(&low, 3.3, 10100 * EW_NS);
    ck_assert_uint_eq(counted(&low), 100);
    ck_assert_uint_eq(violations(&low, "toy.input-level"), 10);
    run_at(&enough, 3.3, 10100 * EW_NS);
    ck_assert_uint_eq(counted(&enough), 110);
    ck_assert_uint_eq(violations(&enough, "toy.input-level"), 0);
    ew_sim_free(low.sim);
    ew_sim_free(enough.sim);
}
END_TEST

START_TEST(the_x_of_a_gap_in_the_record_is_no_level)
{
    bench test = {.sim = ew_sim_new(NULL)};
    ew_signal *input = ew_bit_new(ew_top(test.sim), "input", EW_1);

    ew_chip_new(ew_top(test.sim), &toy, (ew_signal *[PINS]){input}, NULL);
    for (uint64_t recorded = 0; recorded <= 1; recorded++) {
        ew_run(test.sim, EW_US);
        if (!recorded)
            ew_gap_begin(test.sim);
        ew_write(input, EW_X);
        ew_run(test.sim, 2 * EW_MS);
        if (!recorded)
            ew_gap_end(test.sim);
        ew_write(input, EW_1);
        ew_run(test.sim, EW_US);
        ck_assert_uint_eq(violations(&test, "toy.input-level"), recorded);
    }
    ew_sim_free(test.sim);
}
END_TEST

START_TEST(temperature_is_judged_once_it_is_given)
{
    static const double steps[][2] = {{70, 0}, {70.1, 1}, {80, 1}, {0, 1}, {-0.1, 2}};
    bench test = set_up(0, 3.3, 3.3);

    run_at(&test, 3.3, EW_US);
    ck_assert_int_eq(ew_rule_get_tally(ew_rule_find(test.sim, "toy.temperature")).outcome,
                     EW_NOT_JUDGED);
    for (size_t i = 0; i < EW_COUNT(steps); i++) {
        ew_chip_set_temperature(test.chip, steps[i][0]);
        ck_assert_uint_eq(violations(&test, "toy.temperature"), (uint64_t)steps[i][1]);
    }
    ew_sim_free(test.sim);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("power");

    tcase_add_loop_test(tests, a_chip_stops_below_its_supply_range_and_starts_afresh, 0, 2);
    tcase_add_loop_test(tests, a_chip_that_starts_late_is_judged_from_then, 0, 2);
    tcase_add_loop_test(tests, a_clock_that_falls_short_is_no_clock, 0, 2);
    tcase_add_test(tests, the_x_of_a_gap_in_the_record_is_no_level);
    tcase_add_test(tests, temperature_is_judged_once_it_is_given);
    return run_suite("power", tests);
}
