/* A UART whose two ends disagree about the baud rate.
 *
 *     uart                               the receiver is 6 % slow, and misses stop bits
 *     uart --set receiver=9600           passes
 *     uart --vary receiver=8800..10400:100
 *
 * The receiver finds each start bit and then samples by its own clock, so its error grows through
 * the frame. The margin rule warns of that before any byte goes wrong. */
#include <edgewise.h>

enum { DATA_BITS = 8, FRAME_BITS = DATA_BITS + 2, TICKS_PER_BIT = 16 };

static const char message[] = "Uncertain times";

typedef struct uart {
    ew_signal *line, *tick, *sample, *stop;
    ew_time bit_time;
    ew_rule *data_rule;
} uart;

static void transmit(ew_process *self, void *data)
{
    const uart *link = data;

    for (const char *letter = message; *letter; letter++) {
        /* The start bit, the data with its lowest bit first, and the stop bit. */
        unsigned frame = (unsigned)*letter << 1 | 1U << (FRAME_BITS - 1);

        for (unsigned bit = 0; bit < FRAME_BITS; bit++) {
            ew_wait_time(self, link->bit_time);
            ew_write(link->line, ew_level(frame >> bit & 1));
        }
    }
    ew_wait_time(self, 2 * link->bit_time);
    ew_stop(ew_process_sim(self));
}

/* Samples after `ticks`, and shows it on a strobe that lasts for one more. */
static unsigned sample(ew_process *self, const uart *link, unsigned ticks)
{
    ew_wait_edges(self, link->tick, EW_RISE, ticks);

    unsigned bit = ew_is_high(link->line);
    ew_write(link->sample, EW_1);
    ew_wait_edges(self, link->tick, EW_RISE, 1);
    ew_write(link->sample, EW_0);
    return bit;
}

static void receive(ew_process *self, void *data)
{
    const uart *link = data;

    for (const char *sent = message; *sent; sent++) {
        unsigned byte = 0;

        ew_wait_edges(self, link->line, EW_FALL, 1);
        sample(self, link, TICKS_PER_BIT / 2);
        for (unsigned bit = 0; bit < DATA_BITS; bit++)
            byte |= sample(self, link, TICKS_PER_BIT - 1) << bit;
        ew_write(link->stop, EW_1);
        sample(self, link, TICKS_PER_BIT - 1);
        ew_write(link->stop, EW_0);

        ew_rule_evaluated(link->data_rule, 1);
        if (byte != (unsigned)*sent)
            ew_rule_fail(link->data_rule, &(ew_violation){.signals = {link->line, link->sample}},
                         "received 0x%02X for 0x%02X", byte, (unsigned)*sent);
    }
}

static void build(ew_bench *bench)
{
    ew_sim *sim = ew_bench_sim(bench);
    ew_module *top = ew_top(sim);
    uart *link = ew_alloc(sim, sizeof *link);

    if (!link)
        return;
    link->bit_time = ew_cycles(ew_hz(ew_bench_number(bench, "transmitter")), 1);
    link->line = ew_bit_new(top, "LINE", EW_1);
    link->sample = ew_bit_new(top, "SAMPLE", EW_0);
    link->stop = ew_bit_new(top, "STOP", EW_0);
    link->tick =
        ew_clock_new(top, "TICK", ew_hz(TICKS_PER_BIT * ew_bench_number(bench, "receiver")));
    ew_thread_new(top, "transmit", transmit, link);
    ew_thread_new(top, "receive", receive, link);

    int64_t margin = (int64_t)(link->bit_time / 4);
    ew_check_setuphold(top, ew_rise(link->sample), ew_change(link->line), margin, margin,
                       &(ew_check_options){.rule = {.id = "uart.margin", .severity = EW_WARNING},
                                           .effect = "A little noise would flip the bit."});
    ew_check_level(top, ew_rise(link->sample), link->line, EW_1,
                   &(ew_check_options){.rule = {"uart.stop-bit", "Each frame ends with a 1"},
                                       .when = link->stop,
                                       .effect = "The receiver sees a framing error."});
    link->data_rule =
        ew_rule_new(sim, &(ew_rule_info){.id = "uart.data", .summary = "Each byte arrives whole"});
}

int main(int argc, char **argv)
{
    static const ew_parameter parameters[] = {
        {"transmitter", "9600", "The transmitter's baud rate"},
        {"receiver", "9000", "The receiver's baud rate"},
    };
    const ew_testbench testbench = {.name = "uart",
                                    .description = "A UART with a baud-rate mismatch",
                                    .parameters = parameters,
                                    .parameter_count = EW_COUNT(parameters),
                                    .build = build};

    return ew_testbench_main(&testbench, argc, argv);
}
