/* Signals, vectors, resolved nets, names and ports. */
#include "stage.h"

#include <math.h>

static void step(void)
{
    ck_assert_msg(ew_run(sim, EW_NS) == EW_OK, "%s", ew_sim_message(sim));
}

START_TEST(integers_and_reals_keep_every_bit)
{
    ew_signal *wide = ew_int_new(top, "wide", 64, UINT64_MAX);
    ew_signal *volts = ew_real_new(top, "volts", -0.1);

    ck_assert_uint_eq(ew_read_int(wide), UINT64_MAX);
    ck_assert(ew_read_real(volts) == -0.1);
    watch("volts", volts, EW_CHANGE);
    watch("wide", wide, EW_CHANGE);
    step();
    ew_write_int(wide, UINT64_MAX >> 1);
    ew_write_real(volts, nextafter(-0.1, 0));
    step();
    expect_notes("volts@1.1 wide@1.1");
    ck_assert(ew_read_real(volts) == nextafter(-0.1, 0));
}

START_TEST(edges_are_counted_and_timed_without_a_listener)
{
    ck_assert_uint_eq(ew_last_edge(bit, EW_CHANGE), EW_NEVER);
    write_at(2, bit, EW_1);
    write_at(3, bit, EW_1);
    write_at(4, bit, EW_0);
    write_at(6, bit, EW_1);
    write_at(8, bit, EW_X);
    run_out();
    ck_assert_uint_eq(ew_edges(bit, EW_RISE), 2);
    ck_assert_uint_eq(ew_edges(bit, EW_FALL), 1);
    ck_assert_uint_eq(ew_edges(bit, EW_CHANGE), 4);
    ck_assert_uint_eq(ew_last_edge(bit, EW_RISE), 6 * EW_NS);
    ck_assert_uint_eq(ew_last_edge(bit, EW_FALL), 4 * EW_NS);
    ck_assert_uint_eq(ew_last_edge(bit, EW_CHANGE), 8 * EW_NS);
}

START_TEST(an_initial_value_makes_no_edge)
{
    watch("change", bit, EW_CHANGE);
    ck_assert_int_eq(ew_init(bit, EW_1), EW_OK);
    step();
    expect_notes("");
    ck_assert(ew_is_high(bit));
    ck_assert_uint_eq(ew_edges(bit, EW_CHANGE), 0);
    ck_assert_int_eq(ew_init(bit, EW_0), EW_ERR_STATE);
}

BODY(write_data)
{
    ew_write_int(word, (uintptr_t)data);
}

START_TEST(code_outside_processes_may_always_write)
{
    ew_write_int(word, 9);
    ew_method_on(top, "owner", write_data, (void *)1, new_clock(2), EW_RISE);
    step();
    ew_write_int(word, 5);
    step();
    ck_assert_uint_eq(ew_read_int(word), 5);
    step();
    ck_assert_uint_eq(ew_read_int(word), 1);
    ew_write_int(word, 6);
    step();
    ew_method_new(top, "intruder", write_data, (void *)2);
    ck_assert_int_eq(ew_run(sim, EW_NS), EW_ERR_WRITER);
}

START_TEST(many_writers_can_be_allowed)
{
    ew_allow_many_writers(word);
    at(1, write_data, (void *)1);
    at(2, write_data, (void *)2);
    run_out();
    ck_assert_uint_eq(ew_read_int(word), 2);
}

START_TEST(a_bit_buffer_rises_on_each_write_of_1_as_in_systemc)
{
    ew_make_buffer(bit);
    watch("change", bit, EW_CHANGE);
    write_at(1, bit, EW_1);
    write_at(2, bit, EW_1);
    run_out();
    expect_notes("change@1.1 change@2.1");
    ck_assert_uint_eq(ew_edges(bit, EW_RISE), 2);
}

BODY(make_and_write_many)
{
    ew_signal **signals = data;

    ew_write_int(word, 1);
    for (unsigned i = 0; i < 1000; i++) {
        signals[i] = ew_int_new(top, NULL, 16, 0);
        ew_write_int(signals[i], i);
    }
}

START_TEST(signals_can_be_made_while_writes_are_pending)
{
    ew_signal *signals[1000];

    at(1, make_and_write_many, signals);
    run_out();
    ck_assert_uint_eq(ew_read_int(word), 1);
    for (unsigned i = 0; i < EW_COUNT(signals); i++)
        ck_assert_uint_eq(ew_read_int(signals[i]), i);
}

BODY(ripple_to_five)
{
    if (ew_read_int(word) < 5)
        ew_write_int(word, ew_read_int(word) + 1);
}

BODY(add_settled_value)
{
    *(uint64_t *)data += 100 + ew_read_int(word);
}

START_TEST(a_postponed_method_sees_only_settled_values)
{
    uint64_t seen = 0;
    ew_process_options options = {.postponed = true, .no_initial_run = true};

    ew_sensitive(ew_method_new(top, "ripple", ripple_to_five, NULL), word, EW_CHANGE);
    ew_sensitive(ew_process_new(top, "monitor", add_settled_value, &seen, &options), word,
                 EW_CHANGE);
    run_out();
    ck_assert_uint_eq(seen, 105);
}

START_TEST(a_vector_of_any_width_holds_four_states)
{
    static const unsigned widths[] = {1, 63, 64, 65, 1000};
    char text[1001];

    for (size_t i = 0; i < EW_COUNT(widths); i++) {
        unsigned width = widths[i];
        ew_signal *bus = ew_vector_new(top, NULL, width);

        ck_assert_uint_eq(strspn(ew_read_vector(bus), "x"), width);
        for (unsigned k = 0; k < width; k++)
            text[width - 1 - k] = "01zx"[k % 4];
        text[width] = '\0';
        ew_write_vector(bus, text);
        ck_assert_int_eq(ew_read_vector_bit(bus, 0), EW_X);
        step();
        ck_assert_str_eq(ew_read_vector(bus), text);
        ck_assert_int_eq(ew_read_vector_bit(bus, width - 1), (width - 1) % 4);
        ck_assert_int_eq(ew_read_vector_bit(bus, width), EW_X);
    }
}

START_TEST(vector_writes_in_one_delta_add_up)
{
    ew_signal *bus = ew_vector_new(top, "bus", 4);
    uint64_t value = 0;

    ew_write_vector(bus, "1Z0X");
    step();
    ck_assert_str_eq(ew_read_vector(bus), "1z0x");
    ck_assert(!ew_read_vector_int(bus, &value));
    ew_write_vector_bit(bus, 0, EW_1);
    ew_write_vector_bit(bus, 2, EW_0);
    step();
    ck_assert(ew_read_vector_int(bus, &value));
    ck_assert_uint_eq(value, 9);
    watch("change", bus, EW_CHANGE);
    ew_write_vector_int(bus, 6);
    ew_write_vector_int(bus, 0xf9);
    step();
    expect_notes("");
}

START_TEST(an_integer_written_to_a_wide_vector_is_extended_with_zeros)
{
    ew_signal *bus = ew_vector_new(top, "bus", 70);
    uint64_t value = 0;

    ew_write_vector_int(bus, UINT64_MAX);
    ew_write_vector_bit(bus, 69, EW_Z);
    step();
    ck_assert_int_eq(strncmp(ew_read_vector(bus), "z000001", 7), 0);
    ck_assert(ew_read_vector_int(bus, &value));
    ck_assert_uint_eq(value, UINT64_MAX);
}

START_TEST(bad_vector_text_is_an_error)
{
    static const char *const texts[] = {"101", "10101", "10a1", ""};

    for (size_t i = 0; i < EW_COUNT(texts); i++) {
        open_stage(NULL);
        ew_write_vector(ew_vector_new(top, "bus", 4), texts[i]);
        expect_error(EW_ERR_ARGUMENT, "bus");
    }
}

START_TEST(bad_widths_are_errors)
{
    ck_assert_ptr_null(ew_int_new(top, "wide", 65, 0));
    expect_error(EW_ERR_ARGUMENT, "wide");
    open_stage(NULL);
    ck_assert_ptr_null(ew_vector_new(top, "empty", 0));
    expect_error(EW_ERR_ARGUMENT, "empty");
}

START_TEST(only_a_bit_rises)
{
    watch("rise", word, EW_RISE);
    expect_error(EW_ERR_ARGUMENT, "word");
}

BODY(hand_over_the_net)
{
    ew_tap **taps = data;

    ew_tap_write(taps[0], EW_0);
    ew_wait_time(self, EW_NS);
    ew_tap_write(taps[1], EW_0);
    ew_tap_write(taps[0], EW_Z);
    ew_wait_time(self, EW_NS);
    ew_tap_write(taps[1], EW_Z);
}

START_TEST(an_open_drain_net_changes_hands_without_a_glitch)
{
    ew_signal *net = ew_resolved_new(top, "sda", EW_1);
    ew_tap *taps[] = {ew_tap_new(net), ew_tap_new(net)};

    ck_assert(ew_is_high(net));
    ck_assert_int_eq(ew_read(ew_resolved_new(top, "floating", EW_Z)), EW_Z);
    ew_thread_new(top, "drivers", hand_over_the_net, taps);
    watch("fall", net, EW_FALL);
    watch("rise", net, EW_RISE);
    run_out();
    expect_notes("fall@0.1 rise@2.1");
}

START_TEST(signals_are_listed_and_found_by_full_name)
{
    ew_module *alu = ew_module_new(ew_module_new(top, "cpu"), "alu");
    ew_signal *carry = ew_bit_new(alu, "bit", EW_0);

    ck_assert_str_eq(ew_signal_name(ew_bit_new(alu, NULL, EW_0)), "(unnamed)");
    ck_assert_str_eq(ew_module_name(alu), "cpu.alu");
    ck_assert_str_eq(ew_signal_name(carry), "cpu.alu.bit");
    ck_assert_uint_eq(ew_signal_count(sim), 3);
    ck_assert_ptr_eq(ew_signal_at(sim, 2), carry);
    ck_assert_ptr_eq(ew_signal_find(sim, "cpu.alu.bit"), carry);
    ck_assert_ptr_eq(ew_signal_find(sim, "bit"), bit);
    ck_assert_ptr_null(ew_signal_find(sim, "alu.bit"));
    ck_assert_int_eq(ew_sim_status(sim), EW_OK);
    ck_assert_ptr_null(ew_real_new(alu, "bit", 0));
    expect_error(EW_ERR_NAME, "cpu.alu.bit");
}

typedef struct latch {
    ew_module *module;
    ew_signal *clock, *d, *q, *clear;
} latch;

BODY(copy_d_to_q)
{
    const latch *part = data;

    ew_write_int(part->q, ew_read_int(part->d));
}

static void start_latch(void *data)
{
    latch *part = data;

    note("started");
    ew_method_on(part->module, "copy", copy_d_to_q, part, part->clock, EW_RISE);
}

static latch *new_latch(const char *name)
{
    latch *part = ew_alloc(sim, sizeof *part);

    part->module = ew_module_new(top, name);
    ew_add_port(part->module, &(ew_port){"clock", EW_IN, EW_BIT, 0, false}, &part->clock);
    ew_add_port(part->module, &(ew_port){"d", EW_IN, EW_INT, 32, false}, &part->d);
    ew_add_port(part->module, &(ew_port){"q", EW_OUT, EW_INT, 0, false}, &part->q);
    ew_add_port(part->module, &(ew_port){"clear", EW_IN, EW_BIT, 0, true}, &part->clear);
    ew_on_start(sim, start_latch, part);
    return part;
}

START_TEST(bound_ports_carry_signals)
{
    latch *part = new_latch("latch");

    ew_bind(part->module, "clock", new_clock(10));
    ew_bind(part->module, "d", ew_int_new(top, "d", 32, 42));
    ew_bind(part->module, "q", word);
    run_to(1);
    ck_assert_uint_eq(ew_read_int(word), 42);
    ck_assert_ptr_null(part->clear);
}

START_TEST(unbound_ports_are_named_before_anything_starts)
{
    ew_bind(new_latch("latch")->module, "d", word);
    ck_assert_int_eq(ew_run(sim, EW_NS), EW_ERR_PORT);
    expect_error(EW_ERR_PORT, "latch.clock");
    expect_error(EW_ERR_PORT, "latch.q");
    expect_notes("");
}

START_TEST(a_port_of_another_kind_or_width_is_named)
{
    ew_bind(new_latch("latch")->module, "clock", word);
    expect_error(EW_ERR_PORT, "latch.clock");
    open_stage(NULL);
    ew_bind(new_latch("latch")->module, "d", ew_int_new(top, "narrow", 8, 0));
    expect_error(EW_ERR_PORT, "latch.d");
    expect_error(EW_ERR_PORT, "narrow");
}

START_TEST(an_unknown_port_gets_the_nearest_name)
{
    ck_assert_int_ne(ew_bind(new_latch("latch")->module, "clok", bit), EW_OK);
    expect_error(ew_sim_status(sim), "clok");
    expect_error(ew_sim_status(sim), "clock");
}

START_TEST(a_port_is_bound_once_and_a_signal_has_one_output)
{
    latch *part = new_latch("latch");

    ew_bind(part->module, "clock", bit);
    ew_bind(part->module, "clock", bit);
    expect_error(EW_ERR_PORT, "latch.clock");
    open_stage(NULL);
    ew_bind(new_latch("first")->module, "q", word);
    ew_bind(new_latch("second")->module, "q", word);
    expect_error(EW_ERR_PORT, "second.q");
}

void add_signal_tests(TCase *tests)
{
    tcase_add_test(tests, integers_and_reals_keep_every_bit);
    tcase_add_test(tests, edges_are_counted_and_timed_without_a_listener);
    tcase_add_test(tests, an_initial_value_makes_no_edge);
    tcase_add_test(tests, code_outside_processes_may_always_write);
    tcase_add_test(tests, many_writers_can_be_allowed);
    tcase_add_test(tests, a_bit_buffer_rises_on_each_write_of_1_as_in_systemc);
    tcase_add_test(tests, signals_can_be_made_while_writes_are_pending);
    tcase_add_test(tests, a_postponed_method_sees_only_settled_values);
    tcase_add_test(tests, a_vector_of_any_width_holds_four_states);
    tcase_add_test(tests, vector_writes_in_one_delta_add_up);
    tcase_add_test(tests, an_integer_written_to_a_wide_vector_is_extended_with_zeros);
    tcase_add_test(tests, bad_vector_text_is_an_error);
    tcase_add_test(tests, bad_widths_are_errors);
    tcase_add_test(tests, only_a_bit_rises);
    tcase_add_test(tests, an_open_drain_net_changes_hands_without_a_glitch);
    tcase_add_test(tests, signals_are_listed_and_found_by_full_name);
    tcase_add_test(tests, bound_ports_carry_signals);
    tcase_add_test(tests, unbound_ports_are_named_before_anything_starts);
    tcase_add_test(tests, a_port_of_another_kind_or_width_is_named);
    tcase_add_test(tests, an_unknown_port_gets_the_nearest_name);
    tcase_add_test(tests, a_port_is_bound_once_and_a_signal_has_one_output);
}
