/* Gates with delays. The truth tables and delays are those of IEEE 1364, section 7; icarus_test.c
 * has random netlists against Icarus Verilog. */
#include "testbenches/tests/suite.h"

#include <edgewise/core.h>

static ew_sim *sim;
static ew_signal *a, *b, *y;

static ew_signal *bit(const char *name, ew_logic level)
{
    return ew_bit_new(ew_top(sim), name, level);
}

static void set_up(void)
{
    sim = ew_sim_new(NULL);
    a = bit("a", EW_0);
    b = bit("b", EW_1);
    y = bit("y", EW_0);
}

static void tear_down(void)
{
    ew_sim_free(sim);
}

static void hold(ew_signal *signal, ew_logic level, ew_time duration)
{
    ew_write(signal, level);
    ck_assert_int_eq(ew_run(sim, duration), EW_OK);
}

/* `expected` has a row for each level of the first input, in the order 0, 1, Z, X. */
static void expect_table(ew_gate_kind kind, ew_signal *third, const char *expected)
{
    ew_signal *out = bit(NULL, EW_X);
    char table[] = ".... .... .... ....";

    ew_gate(out, kind, (ew_signal *[]){a, b, third}, third ? 3 : 2, NULL);
    for (unsigned i = 0; i < 16; i++) {
        ew_write(a, (ew_logic)(i / 4));
        hold(b, (ew_logic)(i % 4), 1);
        table[i + i / 4] = ew_logic_char(ew_read(out));
    }
    ck_assert_str_eq(table, expected);
}

START_TEST(each_kind_has_its_truth_table)
{
    expect_table(EW_GATE_AND, NULL, "0000 01xx 0xxx 0xxx");
    expect_table(EW_GATE_NAND, NULL, "1111 10xx 1xxx 1xxx");
    expect_table(EW_GATE_OR, NULL, "01xx 1111 x1xx x1xx");
    expect_table(EW_GATE_NOR, NULL, "10xx 0000 x0xx x0xx");
    expect_table(EW_GATE_XOR, NULL, "01xx 10xx xxxx xxxx");
    expect_table(EW_GATE_XNOR, NULL, "10xx 01xx xxxx xxxx");
    expect_table(EW_GATE_BUFIF0, NULL, "0zxx 1zxx xzxx xzxx");
    expect_table(EW_GATE_BUFIF1, NULL, "z0xx z1xx zxxx zxxx");
    expect_table(EW_GATE_MUX, bit(NULL, EW_0), "0000 1111 zzzz xxxx");
    expect_table(EW_GATE_MUX, bit(NULL, EW_1), "01zx 01zx 01zx 01zx");
    expect_table(EW_GATE_MUX, bit(NULL, EW_X), "0xxx x1xx xxzx xxxx");
}
END_TEST

START_TEST(an_inertial_gate_passes_a_pulse_as_long_as_its_delay)
{
    ew_gate(y, EW_GATE_BUF, &a, 1, &(ew_gate_delays){.rise = 10, .fall = 3});
    hold(a, EW_1, 9);
    hold(a, EW_0, 91);
    ck_assert_uint_eq(ew_edges(y, EW_CHANGE), 0);
    hold(a, EW_1, 10);
    hold(a, EW_0, 90);
    ck_assert_uint_eq(ew_last_edge(y, EW_RISE), 110);
    ck_assert_uint_eq(ew_last_edge(y, EW_FALL), 113);
}
END_TEST

START_TEST(a_transport_gate_drops_only_what_is_overtaken)
{
    ew_gate(y, EW_GATE_BUF, &a, 1, &(ew_gate_delays){.rise = 50, .fall = 47, .transport = true});
    for (ew_time width = 1; width <= 5; width++) {
        hold(a, EW_1, width);
        hold(a, EW_0, 10 - width);
    }
    hold(a, EW_0, 100);
    ck_assert_uint_eq(ew_edges(y, EW_RISE), 2);
    ck_assert_uint_eq(ew_last_edge(y, EW_RISE), 90);
    ck_assert_uint_eq(ew_last_edge(y, EW_FALL), 92);
}
END_TEST

START_TEST(inputs_that_change_together_make_no_glitch)
{
    ew_gate(y, EW_GATE_XOR, (ew_signal *[]){a, b}, 2, &(ew_gate_delays){.rise = 10, .fall = 10});
    hold(a, EW_0, 5);
    ew_write(b, EW_0);
    hold(a, EW_1, 50);
    ck_assert_uint_eq(ew_last_edge(y, EW_RISE), 10);
}
END_TEST

START_TEST(a_gate_starts_from_the_last_initial_values)
{
    ew_gate(y, EW_GATE_AND, (ew_signal *[]){a, b}, 2, &(ew_gate_delays){.rise = 7, .fall = 7});
    ew_init(a, EW_1);
    ew_init(y, EW_X);
    ew_run(sim, 7);
    ck_assert_int_eq(ew_read(y), EW_X);
    ck_assert_int_eq(ew_run_while_active(sim, EW_NEVER), EW_OK);
    ck_assert_int_eq(ew_read(y), EW_1);
    ck_assert_uint_eq(ew_now(sim), 7);
}
END_TEST

START_TEST(a_gate_s_net_is_one_bit_wide_with_the_gate_and_after_it)
{
    ew_gate(y, EW_GATE_BUF, &a, 1, NULL);
    ck_assert_uint_eq(ew_signal_width(y), 1);
    hold(y, EW_1, 5);
    ck_assert_uint_eq(ew_signal_width(y), 1);
}
END_TEST

START_TEST(with_no_delay_a_gate_takes_one_delta)
{
    ew_gate(y, EW_GATE_BUF, &a, 1, NULL);
    hold(a, EW_0, 5);
    hold(a, EW_1, 0);
    ck_assert(ew_is_low(y) && ew_is_active(sim));
    ew_run(sim, 0);
    ck_assert(ew_is_high(y));
}
END_TEST

START_TEST(a_ring_oscillates_or_is_a_loop)
{
    ew_gate(y, EW_GATE_NOT, &y, 1, &(ew_gate_delays){.rise = 3, .fall = 7});
    ck_assert_int_eq(ew_run(sim, 1001), EW_OK);
    ck_assert_uint_eq(ew_edges(y, EW_FALL), 100);
    ew_gate(a, EW_GATE_NOT, &a, 1, NULL);
    ck_assert_int_eq(ew_run(sim, 1), EW_ERR_LOOP);
    assert_contains(ew_sim_message(sim), "'a'");
}
END_TEST

START_TEST(gates_share_a_resolved_net)
{
    const ew_gate_delays delays = {.rise = 2, .fall = 2, .turn_off = 5};
    ew_signal *bus = ew_resolved_new(ew_top(sim), "bus", EW_Z);

    ew_gate(bus, EW_GATE_BUFIF0, (ew_signal *[]){y, a}, 2, &delays);
    ew_gate(bus, EW_GATE_BUFIF1, (ew_signal *[]){b, a}, 2, &delays);
    hold(a, EW_0, 10);
    ck_assert_int_eq(ew_read(bus), EW_0);
    hold(a, EW_1, 4);
    ck_assert_int_eq(ew_read(bus), EW_X);
    hold(a, EW_1, 2);
    ck_assert_int_eq(ew_read(bus), EW_1);
}
END_TEST

START_TEST(a_gate_replaces_a_clock_and_a_write_replaces_the_gate)
{
    ew_signal *clock = ew_clock_new(ew_top(sim), "clock", ew_every(20));

    ew_oscillate(y, &(ew_clock){.frequency = ew_every(2)});
    ew_run(sim, 100);
    ew_gate(y, EW_GATE_BUF, &clock, 1, &(ew_gate_delays){.rise = 4, .fall = 4});
    ew_run(sim, 102);
    ck_assert_uint_eq(ew_edges(y, EW_RISE), 55);
    hold(y, EW_0, 100);
    ck_assert_uint_eq(ew_edges(y, EW_RISE), 55);
}
END_TEST

START_TEST(bad_gates_are_refused)
{
    static const char *const messages[] = {
        "'y' is driven by two gates", "its kind takes 3", "it may have 1 to 16",
        "it may have 1 to 16",        "no known kind",    "'n' is an integer",
        "ew_gate() was given NULL"};
    static const size_t counts[] = {EW_MOST_GATE_INPUTS, 2, 0, EW_MOST_GATE_INPUTS + 1, 1, 1, 1};
    ew_gate_kind kind = _i == 1 ? EW_GATE_MUX : _i == 4 ? EW_GATE_MUX + 1 : EW_GATE_AND;
    ew_signal *inputs[EW_MOST_GATE_INPUTS + 1];

    for (size_t i = 0; i < EW_COUNT(inputs); i++)
        inputs[i] = _i == 6 ? NULL : a;
    if (_i == 0)
        ck_assert_int_eq(ew_gate(y, kind, inputs, counts[_i], NULL), EW_OK);
    if (_i == 5)
        inputs[0] = ew_int_new(ew_top(sim), "n", 8, 0);
    ck_assert_int_ne(ew_gate(y, kind, inputs, counts[_i], NULL), EW_OK);
    assert_contains(ew_sim_message(sim), messages[_i]);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("gates");

    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, each_kind_has_its_truth_table);
    tcase_add_test(tests, an_inertial_gate_passes_a_pulse_as_long_as_its_delay);
    tcase_add_test(tests, a_transport_gate_drops_only_what_is_overtaken);
    tcase_add_test(tests, inputs_that_change_together_make_no_glitch);
    tcase_add_test(tests, a_gate_starts_from_the_last_initial_values);
    tcase_add_test(tests, a_gate_s_net_is_one_bit_wide_with_the_gate_and_after_it);
    tcase_add_test(tests, with_no_delay_a_gate_takes_one_delta);
    tcase_add_test(tests, a_ring_oscillates_or_is_a_loop);
    tcase_add_test(tests, gates_share_a_resolved_net);
    tcase_add_test(tests, a_gate_replaces_a_clock_and_a_write_replaces_the_gate);
    tcase_add_loop_test(tests, bad_gates_are_refused, 0, 7);
    return run_suite("gates", tests);
}
