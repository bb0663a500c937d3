/* Firmware's accesses, and the transfers of threads, against small devices. */
#include "testbenches/tests/suite.h"

#include <edgewise/buses.h>
#include <edgewise/models.h>
#include <edgewise/rules.h>

typedef struct rig {
    ew_sim *sim;
    ew_signal *a, *b;
    ew_tap *scl, *sda; /* the device's */
    ew_i2c i2c;
    ew_uart uart;
    ew_time stretch;
    uint8_t memory;
} rig;

static void run_to_the_end(rig *bench, ew_process *thread)
{
    ew_must_finish(thread);
    ck_assert_msg(!ew_run(bench->sim, 100 * EW_MS), "%s", ew_sim_message(bench->sim));
    ew_finish(bench->sim);
    ck_assert(ew_log_verdict(bench->sim, true).passed);
    ew_sim_free(bench->sim);
}

static rig two_bits(void)
{
    ew_sim *sim = ew_sim_new(NULL);

    return (rig){sim, .a = ew_bit_new(ew_top(sim), "a", EW_0),
                 .b = ew_bit_new(ew_top(sim), "b", EW_0)};
}

static void ping(ew_mcu *mcu, void *data)
{
    const rig *bench = data;
    int polls = 1;

    ew_mcu_delay_us(mcu, 3);
    ew_mcu_write(mcu, (ew_line){.net = bench->a}, true);
    while (!ew_mcu_read(mcu, (ew_line){.net = bench->b}))
        polls++;
    ck_assert_uint_eq(ew_last_edge(bench->a, EW_RISE), 3250 * EW_NS);
    ck_assert_int_eq(polls, 5);
    ck_assert_uint_eq(ew_mcu_micros(mcu), 4);
    ck_assert_uint_eq(ew_now(bench->sim), 4750 * EW_NS);
}

START_TEST(each_access_takes_its_time)
{
    rig bench = two_bits();

    ew_delay(bench.b, bench.a, 1100 * EW_NS);
    run_to_the_end(&bench, ew_mcu_thread(ew_mcu_new(ew_top(bench.sim), "mcu", ping, &bench,
                                                    &(ew_mcu_options){.access = 250 * EW_NS})));
}
END_TEST

static void misbehave(ew_mcu *mcu, void *data)
{
    const ew_line pin = {.net = ((const rig *)data)->a};

    ew_mcu_release(mcu, pin);
    ck_assert(!ew_mcu_read(mcu, pin));
    for (;;)
        ew_mcu_read_volts(mcu, pin);
}

START_TEST(an_open_pin_warns_and_a_wrong_one_fails)
{
    rig bench = two_bits();

    ew_mcu_new(ew_top(bench.sim), "mcu", misbehave, &bench, NULL);
    ck_assert_int_eq(ew_run(bench.sim, EW_MS), EW_ERR_PORT);
    ck_assert_uint_eq(ew_log_verdict(bench.sim, false).warnings, 1);
    ew_sim_free(bench.sim);
}
END_TEST

/* An I2C device at 0x50 with one byte of memory, which refuses 0xff. */

static unsigned shift_byte(ew_process *self, const rig *bench, unsigned out)
{
    unsigned in = 0;

    for (unsigned mask = 0x80; mask; mask >>= 1) {
        ew_tap_write(bench->sda, out & mask ? EW_Z : EW_0);
        ew_wait_edges(self, bench->a, EW_RISE, 1);
        in |= ew_is_high(bench->b) ? mask : 0;
        ew_wait_edges(self, bench->a, EW_FALL, 1);
    }
    ew_tap_write(bench->sda, EW_Z);
    return in;
}

static void acknowledge(ew_process *self, const rig *bench)
{
    ew_tap_write(bench->sda, EW_0);
    ew_tap_write(bench->scl, EW_0);
    ew_wait_time(self, bench->stretch);
    ew_tap_write(bench->scl, EW_Z);
    ew_wait_edges(self, bench->a, EW_FALL, 1);
}

static void serve(ew_process *self, void *data)
{
    rig *bench = data;

    for (;;) {
        ew_wait_edges(self, bench->b, EW_FALL, 1);
        if (!ew_is_high(bench->a))
            continue;
        ew_wait_edges(self, bench->a, EW_FALL, 1);

        unsigned address = shift_byte(self, bench, 0xff);

        if (address >> 1 != 0x50)
            continue;
        acknowledge(self, bench);

        unsigned byte = shift_byte(self, bench, address & 1 ? bench->memory : 0xff);

        if (address & 1 || byte == 0xff)
            continue;
        bench->memory = (uint8_t)byte;
        acknowledge(self, bench);
        ew_tap_write(bench->sda, EW_Z);
    }
}

static void control(ew_process *self, void *data)
{
    rig *bench = data;
    const ew_i2c *bus = &bench->i2c;
    uint8_t got = 0;

    ck_assert_int_eq(ew_i2c_transfer(self, bus, 0x50, (uint8_t[]){0x9c}, 1, &got, 1), EW_REPLY_OK);
    ck_assert_uint_eq(got, 0x9c);
    ck_assert_int_eq(ew_i2c_transfer(self, bus, 0x51, NULL, 0, NULL, 0), EW_REPLY_NONE);
    ck_assert_int_eq(ew_i2c_transfer(self, bus, 0x50, (uint8_t[]){0xff}, 1, NULL, 0),
                     EW_REPLY_REFUSED);
    bench->stretch = EW_MS;
    got = 0;
    ck_assert_int_eq(ew_i2c_transfer(self, bus, 0x50, NULL, 0, &got, 1), EW_REPLY_OK);
    ck_assert_uint_eq(got, 0x9c);
    bench->stretch = EW_SEC;
    ck_assert_int_eq(ew_i2c_transfer(self, bus, 0x50, NULL, 0, &got, 1), EW_REPLY_HELD);
    ew_stop(bench->sim);
}

static const struct {
    const char *name;
    double hertz;
} modes[] = {{"standard", 100e3}, {"standard", 10e3}, {"fast", 400e3}, {"fast-plus", 1e6}};

START_TEST(i2c_meets_each_mode_and_hears_the_device)
{
    ew_sim *sim = ew_sim_new(NULL);
    ew_signal *scl = ew_resolved_new(ew_top(sim), "SCL", EW_1);
    ew_signal *sda = ew_resolved_new(ew_top(sim), "SDA", EW_1);
    rig bench = {sim,
                 scl,
                 sda,
                 ew_tap_new(scl),
                 ew_tap_new(sda),
                 .i2c = {{.net = scl, .tap = ew_tap_new(scl)},
                         {.net = sda, .tap = ew_tap_new(sda)},
                         .hertz = modes[_i].hertz}};

    ew_rules_attach(sim, "i2c",
                    &(ew_rules_options){.settings = &(ew_assignment){"mode", modes[_i].name, NULL},
                                        .setting_count = 1});
    ew_log_require(sim, "i2c.start-setup");
    ew_log_require(sim, "i2c.bus-free");
    ew_thread_new(ew_top(sim), "device", serve, &bench);
    run_to_the_end(&bench, ew_thread_new(ew_top(sim), "controller", control, &bench));
}
END_TEST

static void talk(ew_process *self, void *data)
{
    const rig *bench = data;

    ew_uart_write(self, &bench->uart, "\x35", 1);
    ew_uart_write(self, &(ew_uart){.tx = bench->uart.tx, .frame = "8e1"}, "\x35", 1);
}

static void listen(ew_process *self, void *data)
{
    const rig *bench = data;
    uint8_t byte = 0;

    ck_assert_int_eq(ew_uart_read(self, &bench->uart, 0, &byte), EW_REPLY_OK);
    ck_assert_uint_eq(byte, 0x35);
    ck_assert_int_eq(ew_uart_read(self, &bench->uart, EW_MS, &byte), EW_REPLY_GARBLED);
    ck_assert_int_eq(ew_uart_read(self, &bench->uart, EW_MS, &byte), EW_REPLY_NONE);
}

START_TEST(a_uart_reads_a_byte_a_wrong_parity_and_silence)
{
    rig bench = two_bits();

    bench.uart = (ew_uart){.tx.net = bench.a, .rx.net = bench.a, .frame = "8o1"};
    ew_thread_new(ew_top(bench.sim), "talk", talk, &bench);
    run_to_the_end(&bench, ew_thread_new(ew_top(bench.sim), "listen", listen, &bench));
}
END_TEST

static void expect_refusal(void (*careless)(ew_process *, void *), int which, const char *message)
{
    ew_sim *sim = ew_sim_new(NULL);

    ew_thread_new(ew_top(sim), "careless", careless, &which);
    ck_assert_int_eq(ew_run(sim, EW_MS), EW_ERR_ARGUMENT);
    ck_assert_str_eq(ew_sim_message(sim), message);
    ew_sim_free(sim);
}

static void leave_out_a_buffer(ew_process *self, void *data)
{
    const int *which = data;
    ew_line line = {.net = ew_bit_new(ew_top(ew_process_sim(self)), "line", EW_1)};

    if (*which == 0)
        ew_uart_write(self, &(ew_uart){.tx = line}, NULL, 1);
    else if (*which == 1)
        ew_uart_read(self, &(ew_uart){.rx = line}, 0, NULL);
    else
        ew_i2c_transfer(self, &(ew_i2c){.scl = line, .sda = line}, 0x50, NULL, *which == 2, NULL,
                        *which == 3);
}

START_TEST(a_missing_buffer_is_an_error)
{
    expect_refusal(leave_out_a_buffer, _i, "'careless': a transfer's buffer is NULL");
}
END_TEST

static void leave_out_the_bus(ew_process *self, void *data)
{
    const int *which = data;
    uint8_t byte = 0;

    if (*which == 0)
        ew_uart_write(self, NULL, &byte, 1);
    else if (*which == 1)
        ew_uart_read(self, NULL, 0, &byte);
    else if (*which == 2)
        ew_spi_transfer(self, NULL, &byte, NULL, 1);
    else
        ew_i2c_transfer(self, NULL, 0x50, &byte, 1, NULL, 0);
}

START_TEST(a_missing_bus_is_an_error)
{
    expect_refusal(leave_out_the_bus, _i, "'careless': a transfer's bus is NULL");
}
END_TEST

static void write_an_input_and_an_output(ew_mcu *mcu, void *board)
{
    ew_mcu_write(mcu, ew_board_line(board, "EXMD"), true);
    ew_mcu_write(mcu, ew_board_line(board, "HD"), true);
}

START_TEST(a_boards_output_cannot_be_written)
{
    ew_sim *sim = ew_sim_new(NULL);

    ew_mcu_new(ew_top(sim), "mcu", write_an_input_and_an_output,
               ew_board_new(sim, ew_sync_timing_board(), NULL), NULL);
    ck_assert_int_eq(ew_run(sim, EW_MS), EW_ERR_PORT);
    assert_contains(ew_sim_message(sim), "HD is an output");
    ew_sim_free(sim);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("firmware");

    tcase_add_test(tests, each_access_takes_its_time);
    tcase_add_test(tests, an_open_pin_warns_and_a_wrong_one_fails);
    tcase_add_loop_test(tests, i2c_meets_each_mode_and_hears_the_device, 0, EW_COUNT(modes));
    tcase_add_test(tests, a_uart_reads_a_byte_a_wrong_parity_and_silence);
    tcase_add_loop_test(tests, a_missing_buffer_is_an_error, 0, 4);
    tcase_add_loop_test(tests, a_missing_bus_is_an_error, 0, 4);
    tcase_add_test(tests, a_boards_output_cannot_be_written);
    return run_suite("firmware", tests);
}
