/* The chip and board framework, on a made-up chip and board. Looped tests run with computed clocks
 * and then with every edge. */
#include "testbenches/tests/suite.h"

#include <edgewise/models.h>
#include <edgewise/number.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { PLAIN, PULLED, SCHMITT, TEST, BIAS, VCC, OUT, GND, PINS };
enum { WIDTH, STEPS };

static const ew_ratings cmos = {
    .low = 1.5, .high = 3.5, .absolute_min = -0.3, .absolute_max = 0.3, .above_supply = true};
static const ew_ratings schmitt = {.low = 1, .high = 3, .schmitt = true};
static const ew_ratings bias = {.absolute_min = -18, .absolute_max = 18};
static const ew_ratings supply = {.min = 4.5, .typical = 5, .max = 5.5};

static const ew_pin pins[PINS] = {
    [PLAIN] = {1, "IN", EW_IN, .ratings = &cmos, .net = "A"},
    [PULLED] = {2, "UP", EW_IN, .pull = EW_PULL_UP},
    [SCHMITT] = {3, "SLOW", EW_IN, .flags = EW_PIN_MAY_FLOAT, .ratings = &schmitt},
    [TEST] = {4, "TEST", EW_IN, .flags = EW_PIN_TEST_LOW},
    [BIAS] = {5, "BIAS", EW_IN, .flags = EW_PIN_VOLTS, .ratings = &bias},
    [VCC] = {6, "VCC", EW_IN, .flags = EW_PIN_VOLTS, .ratings = &supply},
    [OUT] = {7, "OUT", .direction = EW_OUT},
    [GND] = {8, "GND", EW_IN, .flags = EW_PIN_NO_SIGNAL},
};

static const ew_figure figures[] = {
    [WIDTH] = {"width", "s", {2e-6, 3e-6}, .origin = EW_ASSUMED},
    [STEPS] = {"steps", "ticks", EW_BOTH(4), .min = 1, .max = 9},
};

static const ew_rule_info rules[] = {{.id = "toy.needs-up"}};

static void invert(ew_chip *chip, ew_signal *const *pin)
{
    (void)chip;
    ew_invert(pin[OUT], pin[PLAIN]);
}

static void monitor(ew_chip *chip, ew_signal *const *pin)
{
    ck_assert_ptr_null(pin[GND]);
    if (ew_chip_needs(chip, 0, PULLED))
        ew_rule_evaluated(ew_chip_rule(chip, 0), 1);
}

static const ew_chip_type toy = {.name = "toy",
                                 .pins = pins,
                                 .pin_count = PINS,
                                 .figures = figures,
                                 .figure_count = EW_COUNT(figures),
                                 .rules = rules,
                                 .rule_count = 1,
                                 .model = invert,
                                 .monitor = monitor};

/* The second chip comes first, although it reads the other's output. */
static void build(ew_board *board)
{
    const ew_tv *tv = ew_tv_of(ew_board_standard(board));
    ew_chip *first = NULL;

    ew_board_add(board, &toy, (ew_wire[]){{"IN", "OUT"}, {"OUT", "OUT2"}, {"UP", "0"}, {0}},
                 &(ew_chip_options){.name = "second"});
    first = ew_board_add(board, &toy, NULL, NULL);
    ew_chip_set_figure(first, "steps", 7);
    ew_board_add_net(board, &(ew_net){"A", .input = true, .level = EW_0});
    ew_board_add_net(board,
                     &(ew_net){"HD", .input = true, .clock = tv->line_rate, .clock_delay = EW_US});
    ew_board_add_net(board, &(ew_net){"FRAME", .input = true, .level = EW_0});
    ew_board_add_inputs(board, (const char *[]){"UP", NULL});
    ew_sim_set_data(ew_board_sim(board), &toy, first);

    FILE *diary = ew_board_output(board, "diary");

    if (diary)
        fputs("built", diary);
}

static const ew_setting settings[] = {
    {"mode", EW_SETTING_CHOICE, "off", .choices = "off|on"},
    {"rate", EW_SETTING_NUMBER, "1 kHz", .unit = "Hz", .min = 1, .max = 1e7},
    {"diary", EW_SETTING_OUTPUT_FILE, .value = ""},
};

static const ew_board_type toy_board = {.name = "toys",
                                        .settings = settings,
                                        .setting_count = EW_COUNT(settings),
                                        .build = build,
                                        .television = true,
                                        .line_net = "HD",
                                        .frame_net = "FRAME",
                                        .frame_edge = EW_RISE};

static const ew_time pal_line = 64 * EW_US;
static const ew_assignment pal = {"standard", "pal", NULL};

static ew_sim *new_sim(int every_edge)
{
    return ew_sim_new(&(ew_sim_options){.every_edge = every_edge});
}

static void run(ew_sim *sim, ew_time duration)
{
    ck_assert_msg(!ew_run(sim, duration), "%s", ew_sim_message(sim));
}

static uint64_t violations(ew_sim *sim, const char *rule)
{
    return ew_rule_get_tally(ew_rule_find(sim, rule)).violations;
}

static ew_chip *toy_with(ew_sim *sim, size_t pin, ew_signal *signal)
{
    ew_signal *signals[PINS] = {0};

    signals[pin] = signal;
    return ew_chip_new(ew_top(sim), &toy, signals, NULL);
}

static ew_logic read_at(ew_chip *chip, size_t pin, ew_signal *input, double volts)
{
    ew_write_real(input, volts);
    run(ew_chip_sim(chip), EW_US);
    return ew_read(ew_chip_pin(chip, pin));
}

START_TEST(open_inputs_follow_their_pulls)
{
    ew_sim *sim = new_sim(0);
    ew_signal *up = ew_bit_new(ew_top(sim), NULL, EW_Z);
    ew_chip *chip = toy_with(sim, PULLED, up);

    run(sim, EW_US);
    ck_assert(ew_is_high(ew_chip_pin(chip, PULLED)));
    ck_assert_uint_eq(ew_edges(ew_chip_pin(chip, PULLED), EW_CHANGE), 0);
    ck_assert_str_eq(ew_signal_name(ew_chip_pin(chip, PULLED)), "UP");
    ck_assert_double_eq(ew_read_real(ew_chip_pin(chip, VCC)), 5);
    ew_write(up, EW_0);
    run(sim, EW_US);
    ck_assert(ew_is_low(ew_chip_pin(chip, PULLED)));
    ck_assert_uint_eq(violations(sim, "toy.floating-input"), 1); /* IN, but not SLOW or TEST */
    ck_assert_uint_eq(violations(sim, "toy.test-pin"), 0);
    ew_sim_free(sim);
}
END_TEST

START_TEST(volts_are_read_through_thresholds)
{
    ew_sim *sim = new_sim(0);
    ew_signal *volts = ew_real_new(ew_top(sim), "volts", 0);
    ew_chip *chip = ew_chip_new(ew_top(sim), &toy,
                                (ew_signal *[PINS]){[PLAIN] = volts, [SCHMITT] = volts}, NULL);

    ck_assert_int_eq(read_at(chip, PLAIN, volts, 1.5), EW_0);
    ck_assert_int_eq(read_at(chip, PLAIN, volts, 1.51), EW_0);
    ck_assert_int_eq(read_at(chip, SCHMITT, volts, 2.99), EW_0);
    ck_assert_int_eq(read_at(chip, SCHMITT, volts, 3), EW_1);
    ck_assert_int_eq(read_at(chip, PLAIN, volts, 3.49), EW_0);
    ck_assert_int_eq(read_at(chip, PLAIN, volts, 3.5), EW_1);
    ck_assert_int_eq(read_at(chip, PLAIN, volts, 1.51), EW_1);
    ck_assert_int_eq(read_at(chip, SCHMITT, volts, 1.01), EW_1);
    ck_assert_int_eq(read_at(chip, SCHMITT, volts, 1), EW_0);
    ew_sim_free(sim);
}
END_TEST

START_TEST(ratings_are_judged_at_their_limits)
{
    static const struct {
        double supply, input;
        uint64_t supply_range, absolute_maximum;
    } steps[] = {{5.5, 5.8, 0, 0}, {4.5, -0.3, 0, 0}, {4.49, 0, 1, 0}, {4.4, 0, 1, 0},
                 {5, 5.3, 1, 0},   {4.99, 5.3, 1, 1}, {5.51, 0, 2, 1}, {5, -0.31, 2, 2}};
    ew_sim *sim = new_sim(0);
    ew_signal *vcc = ew_real_new(ew_top(sim), "vcc", 5);
    ew_signal *input = ew_real_new(ew_top(sim), "input", 0);

    ew_chip_new(ew_top(sim), &toy, (ew_signal *[PINS]){[PLAIN] = input, [VCC] = vcc}, NULL);
    for (size_t i = 0; i < EW_COUNT(steps); i++) {
        ew_write_real(vcc, steps[i].supply);
        ew_write_real(input, steps[i].input);
        run(sim, EW_US);
        ck_assert_uint_eq(violations(sim, "toy.supply-range"), steps[i].supply_range);
        ck_assert_uint_eq(violations(sim, "toy.absolute-maximum"), steps[i].absolute_maximum);
    }
    ew_sim_free(sim);
}
END_TEST

START_TEST(each_wrong_pulse_of_a_clock_counts)
{
    ew_sim *sim = new_sim(_i);
    ew_signal *clock = ew_clock_new(ew_top(sim), "clock", ew_hz(1e6));
    ew_signal *swing = ew_real_new(ew_top(sim), "swing", 0);

    ew_to_volts(swing, clock, 0, 18.1);
    ew_chip_new(ew_top(sim), &toy, (ew_signal *[PINS]){[TEST] = clock, [BIAS] = swing}, NULL);
    run(sim, 10 * EW_US);
    ck_assert_uint_eq(violations(sim, "toy.test-pin"), 10);
    ck_assert_uint_eq(violations(sim, "toy.absolute-maximum"), 10);
    ew_sim_free(sim);
}
END_TEST

START_TEST(a_legal_clock_wakes_nothing)
{
    ew_sim *sim = new_sim(0);
    ew_signal *clock = ew_clock_new(ew_top(sim), "clock", ew_hz(1e6));
    ew_signal *swing = ew_real_new(ew_top(sim), "swing", 0);

    ew_to_volts(swing, clock, -18, 18);
    ew_chip *chip =
        ew_chip_new(ew_top(sim), &toy, (ew_signal *[PINS]){[PLAIN] = clock, [BIAS] = swing}, NULL);
    run(sim, EW_SEC);
    ck_assert_ptr_eq(ew_chip_pin(chip, PLAIN), clock);
    ck_assert_uint_lt(ew_sim_statistics(sim).activations, 20);
    ck_assert(ew_log_verdict(sim, true).passed);
    ew_sim_free(sim);
}
END_TEST

START_TEST(a_monitor_alone_says_what_it_lacks)
{
    ew_sim *sim = new_sim(0);
    ew_chip *chip =
        ew_chip_new(ew_top(sim), &toy, NULL, &(ew_chip_options){.role = EW_MONITOR_ONLY});

    run(sim, EW_US);
    ck_assert(!ew_chip_has_model(chip));
    ck_assert_ptr_null(ew_chip_pin(chip, OUT));
    ck_assert_str_eq(ew_rule_get_tally(ew_chip_rule(chip, 0)).skipped, "there is no signal for UP");
    for (size_t i = 0; i < ew_rule_count(sim); i++)
        ck_assert_int_eq(ew_rule_get_tally(ew_rule_at(sim, i)).outcome, EW_NOT_JUDGED);
    ew_sim_restart(sim);
    ck_assert(ew_chip_has_model(
        ew_chip_new(ew_top(sim), &toy, NULL, &(ew_chip_options){.role = EW_MODEL_ONLY})));
    ck_assert_uint_eq(ew_rule_count(sim), 0);
    ck_assert_ptr_null(toy_with(sim, VCC, ew_bit_new(ew_top(sim), "bit", EW_1)));
    ew_sim_free(sim);
}
END_TEST

START_TEST(pins_meet_by_name_in_any_order)
{
    ew_sim *sim = new_sim(_i);
    ew_board *board = ew_board_new(sim, &toy_board, NULL);

    ew_write(ew_board_input(board, "a"), EW_1);
    run(sim, EW_US);
    ck_assert(ew_is_low(ew_board_net(board, "OUT")));
    ck_assert(ew_is_high(ew_board_net(board, "OUT2")));
    ck_assert(ew_is_high(ew_board_net(board, "UP")));
    ck_assert(ew_is_low(ew_signal_find(sim, "second.UP")));
    ck_assert(ew_log_verdict(sim, true).passed);
    ck_assert_ptr_null(ew_board_input(board, "OUT"));
    ck_assert_str_eq(ew_sim_message(sim), "OUT is not an input of board toys");
    ew_sim_free(sim);
}
END_TEST

START_TEST(settings_override_defaults)
{
    const ew_assignment given[] = {pal,
                                   {"mode", "off", NULL},
                                   {"MODE", "ON", NULL},
                                   {"rate", "3.58M", NULL},
                                   {"toy.width", "12 ns", NULL},
                                   {"toy.steps", "9", NULL}};
    ew_sim *sim = new_sim(0);
    ew_board *board = ew_board_new(sim, &toy_board, NULL);

    ck_assert_double_eq(ew_board_number(board, "rate"), 1000);
    ck_assert_uint_eq(ew_chip_time(ew_sim_data(sim, &toy), WIDTH, EW_PAL), 3 * EW_US);
    ck_assert_uint_eq(ew_chip_int(ew_sim_data(sim, &toy), STEPS, EW_NTSC), 7);
    ew_sim_restart(sim);
    board =
        ew_board_new(sim, &toy_board, &(ew_board_options){given, .setting_count = EW_COUNT(given)});
    ck_assert_int_eq(ew_board_standard(board), EW_PAL);
    ck_assert_str_eq(ew_board_setting(board, "mode"), "on");
    ck_assert_int_eq(ew_board_choice(board, "mode"), 1);
    ck_assert_double_eq(ew_board_number(board, "rate"), 3580000);
    ck_assert_uint_eq(ew_chip_time(ew_sim_data(sim, &toy), WIDTH, EW_PAL), 12 * EW_NS);
    ck_assert_uint_eq(ew_chip_int(ew_sim_data(sim, &toy), STEPS, EW_NTSC), 9);
    ew_sim_free(sim);
}
END_TEST

static const char *const bad_settings[][3] = {
    {"mod", "on", "here: unknown setting 'mod'; did you mean 'mode'?"},
    {"mode", "half", "here: mode cannot be 'half'; toys takes off|on"},
    {"rate", "11 MHz", "here: rate: 11 MHz is not from 1 Hz to 10 MHz"},
    {"rate", "5 V", "here: rate: '5 V' is not a number in Hz"},
    {"toy.widht", "1ns", "here: unknown toy figure 'widht'; did you mean 'width'?"},
    {"toi.width", "1ns", "here: unknown setting 'toi.width'; did you mean 'toy.width'?"},
    {"toy.width", "12", "here: toy.width: '12' has no unit; add one, such as ns or us"},
    {"toy.steps", "2.5", "here: toy.steps: 2.5 is not a whole number"},
    {"toy.steps", "0", "here: toy.steps: 0 is not from 1 ticks to 9 ticks"},
};

START_TEST(a_bad_setting_is_explained)
{
    const ew_assignment given = {bad_settings[_i][0], bad_settings[_i][1], "here"};
    ew_sim *sim = new_sim(0);

    ck_assert_ptr_null(
        ew_board_new(sim, &toy_board, &(ew_board_options){&given, .setting_count = 1}));
    ck_assert_str_eq(ew_sim_message(sim), bad_settings[_i][2]);
    ew_sim_free(sim);
}
END_TEST

static ew_board *pal_board(ew_sim *sim, const ew_fault *faults, size_t count)
{
    return ew_board_new(sim, &toy_board,
                        &(ew_board_options){&pal, 1, faults, .fault_count = count});
}

START_TEST(faults_act_only_in_their_time)
{
    const ew_fault faults[] = {
        {EW_FAULT_HOLD, "OUT", .level = EW_0, .from = {1, 2, 0}, .duration = 10 * EW_US},
        {EW_FAULT_SWAP, "UP", "FRAME", .from = {.after = 100 * EW_US}, .duration = 10 * EW_US},
        {EW_FAULT_DELAY, "HD", .delay = 5 * EW_US},
    };
    ew_sim *sim = new_sim(_i);
    ew_board *board = pal_board(sim, faults, EW_COUNT(faults));

    run(sim, 2 * pal_line);
    ck_assert_uint_eq(ew_last_edge(ew_board_net(board, "OUT2"), EW_RISE), pal_line + EW_US);
    ck_assert_uint_eq(ew_last_edge(ew_board_net(board, "OUT2"), EW_FALL), pal_line + 11 * EW_US);
    ck_assert_uint_eq(ew_last_edge(ew_board_net(board, "UP"), EW_FALL), 100 * EW_US);
    ck_assert_uint_eq(ew_last_edge(ew_board_net(board, "UP"), EW_RISE), 110 * EW_US);
    ck_assert_uint_eq(ew_last_edge(ew_board_net(board, "HD"), EW_RISE), pal_line + 6 * EW_US);
    ew_sim_free(sim);
}
END_TEST

static void expect_position(ew_sim *sim, ew_time time, const int64_t expected[3], ew_time offset)
{
    ew_position position = ew_log_locate(sim, time);

    for (size_t i = 0; i < 3; i++)
        ck_assert_int_eq(position.coordinates[i].value, expected[i]);
    ck_assert_uint_eq(position.offset, offset);
}

START_TEST(positions_count_from_the_real_rise)
{
    ew_sim *sim = new_sim(_i);
    ew_time middle_of_313 = EW_US + 312 * pal_line + pal_line / 2;

    pal_board(sim, NULL, 0);
    run(sim, 1500 * pal_line);
    expect_position(sim, 0, (int64_t[]){1, 1, 1}, 0);
    expect_position(sim, middle_of_313 - 1, (int64_t[]){1, 1, 313}, pal_line / 2 - 1);
    expect_position(sim, middle_of_313, (int64_t[]){1, 2, 313}, pal_line / 2);
    expect_position(sim, EW_US + 625 * pal_line - 1, (int64_t[]){1, 2, 625}, pal_line - 1);
    expect_position(sim, EW_US + 625 * pal_line, (int64_t[]){2, 1, 1}, 0);
    ew_sim_free(sim);
}
END_TEST

static void start_frame(void *data)
{
    ew_write(ew_board_input(data, "FRAME"), EW_1);
}

static void wait_for_moments(ew_process *self, void *data)
{
    ew_board *board = data;
    ew_sim *sim = ew_board_sim(board);

    ew_board_wait(board, self, (ew_moment){1, 3, 70 * EW_US});
    ck_assert_uint_eq(ew_now(sim), 2 * pal_line + 71 * EW_US);
    ew_board_wait(board, self, (ew_moment){1, 2, 0});
    ck_assert_uint_eq(ew_board_now(board).line, 4);
    ew_board_wait(board, self, (ew_moment){2, 2, 0}); /* frame 1 is cut to nine lines */
    ck_assert_uint_eq(ew_now(sim), 10 * pal_line + EW_US);
    ck_assert_uint_eq(ew_board_now(board).frame, 2);
    ew_stop(sim);
}

START_TEST(moments_follow_a_frame_that_starts_early)
{
    ew_sim *sim = new_sim(_i);
    ew_board *board = pal_board(sim, NULL, 0);

    ew_board_call_at(board, (ew_moment){1, 10, 0}, start_frame, board);
    ew_thread_new(ew_top(sim), "waiter", wait_for_moments, board);
    run(sim, EW_MS);
    ck_assert_int_eq(ew_sim_get_state(sim), EW_STOPPED);
    ck_assert_int_eq(ew_board_call_at(board, (ew_moment){1, 626, 0}, start_frame, board),
                     EW_ERR_ARGUMENT);
    ew_sim_free(sim);
}
END_TEST

START_TEST(a_file_is_written_when_the_run_finishes)
{
    char path[] = "framework-XXXXXX";
    int earlier = mkstemp(path);
    ew_sim *sim = new_sim(0);
    size_t size = 1;

    close(earlier);
    ew_board_new(sim, &toy_board,
                 &(ew_board_options){&(ew_assignment){"diary", path, NULL}, .setting_count = 1});
    run(sim, EW_US);
    free(ew_text_load(path, 100, &size, NULL));
    ck_assert_uint_eq(size, 0);
    ck_assert_int_eq(ew_finish(sim), EW_OK);

    char *text = ew_text_load(path, 100, NULL, NULL);

    unlink(path);
    ck_assert_str_eq(text, "built");
    free(text);
    ew_sim_free(sim);
}
END_TEST

static void *fail_in_turn(void *context, void *block, size_t size)
{
    long *left = context;

    if (!size) {
        free(block);
        return NULL;
    }
    return (*left)-- == 0 ? NULL : realloc(block, size);
}

static ew_input_use volts_on_a(void *data, const char *input)
{
    (void)data;
    return strcmp(input, "A") ? EW_NOT_DRIVEN : EW_DRIVEN_WITH_VOLTS;
}

START_TEST(each_failed_allocation_is_an_error)
{
    const ew_fault fault = {EW_FAULT_SWAP, "UP", "OUT", .from = {1, 2, 0}, .duration = EW_US};

    for (long turn = 0, left = -1; left < 0; turn++) {
        left = turn;

        ew_sim *sim =
            ew_sim_new(&(ew_sim_options){.allocator = fail_in_turn, .allocator_context = &left});

        ew_board_new(sim, &toy_board,
                     &(ew_board_options){&pal, 1, &fault, 1, .input_use = volts_on_a});
        ew_run(sim, 3 * pal_line);
        ck_assert_int_eq(ew_sim_status(sim), left < 0 ? EW_ERR_MEMORY : EW_OK);
        ew_sim_free(sim);
    }
}
END_TEST

START_TEST(numbers_are_read_exactly)
{
    static const char *const wrong[] = {"", ".", "V", "1,5", "1 VV", "0x10", "nan", "1e999", "--1"};
    double real = 0;
    uint64_t whole = 0;

    ck_assert(!ew_real_parse("50 mV", "V", &real, NULL) && real == 0.05);
    ck_assert(!ew_real_parse("-.3v", "V", &real, NULL) && real == -0.3);
    ck_assert(!ew_real_parse("4.7 µs", "s", &real, NULL) && real == 4.7e-6);
    ck_assert(!ew_real_parse("1.5e3kHz", "Hz", &real, NULL) && real == 1.5e6);
    ck_assert(!ew_real_parse("1 tick", "ticks", &real, NULL) && real == 1);
    ck_assert(!ew_real_parse("15 Mhz", "Hz", &real, NULL) && real == 15e6);
    ck_assert(ew_real_parse("15 mhz", "Hz", &real, NULL));
    ck_assert(ew_real_parse("1k", NULL, &real, NULL));
    for (size_t i = 0; i < EW_COUNT(wrong); i++)
        ck_assert_msg(ew_real_parse(wrong[i], "V", &real, NULL), "%s", wrong[i]);
    ck_assert(!ew_uint_parse("018", 0, 99, &whole, NULL) && whole == 18);
    ck_assert(!ew_uint_parse("0xA4", 0, 255, &whole, NULL) && whole == 164);
    ck_assert(!ew_uint_parse("0b101", 5, 5, &whole, NULL) && whole == 5);
    ck_assert(!ew_uint_parse("18446744073709551615", 0, UINT64_MAX, &whole, NULL));
    ck_assert_int_eq(ew_uint_parse("18446744073709551616", 0, UINT64_MAX, &whole, NULL),
                     EW_ERR_LIMIT);
    ck_assert_int_eq(ew_uint_parse("-1", 0, 9, &whole, NULL), EW_ERR_LIMIT);
    ck_assert_int_eq(ew_uint_parse("0b2", 0, 9, &whole, NULL), EW_ERR_FORMAT);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("framework");

    tcase_add_test(tests, open_inputs_follow_their_pulls);
    tcase_add_test(tests, volts_are_read_through_thresholds);
    tcase_add_test(tests, ratings_are_judged_at_their_limits);
    tcase_add_loop_test(tests, each_wrong_pulse_of_a_clock_counts, 0, 2);
    tcase_add_test(tests, a_legal_clock_wakes_nothing);
    tcase_add_test(tests, a_monitor_alone_says_what_it_lacks);
    tcase_add_loop_test(tests, pins_meet_by_name_in_any_order, 0, 2);
    tcase_add_test(tests, settings_override_defaults);
    tcase_add_loop_test(tests, a_bad_setting_is_explained, 0, EW_COUNT(bad_settings));
    tcase_add_loop_test(tests, faults_act_only_in_their_time, 0, 2);
    tcase_add_loop_test(tests, positions_count_from_the_real_rise, 0, 2);
    tcase_add_loop_test(tests, moments_follow_a_frame_that_starts_early, 0, 2);
    tcase_add_test(tests, a_file_is_written_when_the_run_finishes);
    tcase_add_test(tests, each_failed_allocation_is_an_error);
    tcase_add_test(tests, numbers_are_read_exactly);
    return run_suite("framework", tests);
}
