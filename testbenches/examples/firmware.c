/* Firmware in the loop: blocking C polls the LZ92E60's outputs, triggers the LZ93N61's shutter in a
 * chosen line of each frame, and says so on a UART.
 *
 *     cc firmware.c $(pkg-config --cflags --libs edgewise) -o firmware
 *     ./firmware --rules uart
 *     ./firmware --set line=18
 *     ./firmware --set access=10us
 */
#include <edgewise/models.h>

enum { HD, FRP1, EXMD, EXST, PINS };

/* The firmware's hardware layer, in place of the one that writes to registers. Firmware has no
 * handle to pass, so these are static, and build() sets them afresh for each run. */

static ew_mcu *mcu;
static ew_line pins[PINS];
static ew_uart console;

static void delay_us(unsigned microseconds)
{
    ew_mcu_delay_us(mcu, microseconds);
}

static void pin_write(int pin, bool high)
{
    ew_mcu_write(mcu, pins[pin], high);
}

static bool pin_read(int pin)
{
    return ew_mcu_read(mcu, pins[pin]);
}

static void put_char(char letter)
{
    ew_uart_write(ew_mcu_thread(mcu), &console, &letter, 1);
}

/* The firmware, which knows nothing of Edgewise. */

static void await_rise(int pin)
{
    while (pin_read(pin))
        continue;
    while (!pin_read(pin))
        continue;
}

static void firmware_main(int64_t trigger_line)
{
    pin_write(EXST, true);
    pin_write(EXMD, true);
    for (;;) {
        await_rise(FRP1);
        delay_us(20);
        for (int64_t line = 1; line < trigger_line; line++)
            await_rise(HD);
        delay_us(30);
        pin_write(EXST, false);
        delay_us(64);
        pin_write(EXST, true);
        put_char('T');
    }
}

/* The testbench. */

static void start(ew_mcu *self, void *bench)
{
    (void)self;
    firmware_main(ew_bench_int(bench, "line"));
}

static void build(ew_bench *bench)
{
    static const char *const names[PINS] = {"HD", "FRP1", "EXMD", "EXST"};
    ew_board *board = ew_bench_board(bench);
    ew_module *top = ew_board_module(board);

    for (int pin = 0; pin < PINS; pin++)
        pins[pin] = ew_board_line(board, names[pin]);
    console = (ew_uart){.tx.net = ew_bit_new(top, "RX", EW_1)};
    mcu = ew_mcu_new(top, "mcu", start, bench,
                     &(ew_mcu_options){.access = ew_bench_time(bench, "access")});
}

int main(int argc, char **argv)
{
    static const ew_parameter parameters[] = {
        {"line", "100", "the line to trigger in"},
        {"access", "250 ns", "what each access to a pin takes"},
    };
    const ew_testbench testbench = {.name = "firmware",
                                    .parameters = parameters,
                                    .parameter_count = EW_COUNT(parameters),
                                    .duration = "3 frames",
                                    .board = ew_sync_timing_board(),
                                    .build = build};

    return ew_testbench_main(&testbench, argc, argv);
}
