/* A UART's transmitter and receiver. */
#include "models/firmware/uart.h"

#include "models/chip/internal.h"
#include "models/firmware/line.h"

#include <edgewise/sim.h>
#include <string.h>

enum { LONGEST_FRAME = 12 }; /* in bits */

ew_status ew__uart_frame_parse(const char *text, ew__uart_frame *frame, ew_error *error)
{
    text = text ? text : "8n1";

    int stop = strlen(text) > 2 ? ew__find_choice("1|1.5|2", text + 2) : -1;

    if (stop < 0 || !strchr("5678", text[0]) || !strchr("neoNEO", text[1]))
        return ew_error_set(error, EW_ERR_ARGUMENT,
                            "a frame is 5 to 8 data bits, parity n, e or o, and 1, 1.5 or 2 stop "
                            "bits, as in 8n1; not '%.40s'",
                            text);
    *frame = (ew__uart_frame){.data_bits = (unsigned)(text[0] - '0'),
                              .has_parity = !strchr("nN", text[1]),
                              .is_odd = strchr("oO", text[1]),
                              .stop_halves = 2 + (unsigned)stop};
    return EW_OK;
}

/* Returns the time of a bit, or 0 after a failure. */
static ew_time prepare(ew_process *self, const ew_uart *port, ew__uart_frame *frame)
{
    ew_error error;

    if (!ew__bus_suits(self, port))
        return 0;
    if (ew__uart_frame_parse(port->frame, frame, &error))
        ew_sim_fail(ew_process_sim(self), error.status, "'%s': %s", ew_process_name(self),
                    error.message);
    return ew__period_of(self, port->baud, 115200, "a UART's baud");
}

static bool parity_of(const ew__uart_frame *frame, unsigned byte)
{
    return __builtin_parity(byte & ((1U << frame->data_bits) - 1)) != frame->is_odd;
}

static void send(ew_process *self, const ew_uart *port, bool high, ew_time time)
{
    ew__line_drive(port->tx, ew_level(high));
    ew_wait_time(self, time);
}

void ew_uart_write(ew_process *self, const ew_uart *port, const void *bytes, size_t count)
{
    ew__uart_frame frame = {0};
    ew_time bit = prepare(self, port, &frame);

    if (!bit || !ew__line_suits(self, port->tx, EW_BIT, "TX") ||
        !ew__line_takes_logic(self, port->tx, "TX") || !ew__buffer_suits(self, bytes, count)) {
        ew__give_up(self);
        return;
    }
    if (!ew_is_high(port->tx.net) || !ew_now(ew_process_sim(self)))
        send(self, port, true, LONGEST_FRAME * bit);
    for (const uint8_t *byte = bytes; count--; byte++) {
        send(self, port, false, bit);
        for (unsigned i = 0; i < frame.data_bits; i++)
            send(self, port, *byte >> i & 1, bit);
        if (frame.has_parity)
            send(self, port, parity_of(&frame, *byte), bit);
        send(self, port, true, frame.stop_halves * bit / 2);
    }
}

static ew_logic sample(ew_process *self, const ew_uart *port, ew_time after)
{
    ew_wait_time(self, after);
    return ew_read(port->rx.net);
}

/* A fall that does not last to the middle of a bit is noise. */
static bool find_start(ew_process *self, const ew_uart *port, ew_time bit, ew_time timeout)
{
    ew_sim *sim = ew_process_sim(self);
    ew_time began = ew_now(sim);
    ew_trigger fall = {.signal = port->rx.net, .edge = EW_FALL, .timeout = timeout};

    while (ew_wait(self, &fall) != EW_BY_TIME) {
        if (sample(self, port, bit / 2) == EW_0)
            return true;
        if (!timeout || timeout == EW_NEVER)
            continue;
        if (ew_now(sim) - began >= timeout)
            break;
        fall.timeout = timeout - (ew_now(sim) - began);
    }
    return false;
}

ew_reply ew_uart_read(ew_process *self, const ew_uart *port, ew_time timeout, uint8_t *byte)
{
    ew__uart_frame frame = {0};
    ew_time bit = prepare(self, port, &frame);
    bool is_good = true;

    if (!bit || !ew__buffer_suits(self, byte, 1) || !ew__line_suits(self, port->rx, EW_BIT, "RX"))
        return ew__give_up(self);
    *byte = 0;
    if (!find_start(self, port, bit, timeout))
        return EW_REPLY_NONE;
    for (unsigned i = 0; i < frame.data_bits; i++) {
        ew_logic level = sample(self, port, bit);

        is_good &= level <= EW_1;
        *byte |= (uint8_t)((level == EW_1) << i);
    }
    if (frame.has_parity)
        is_good &= sample(self, port, bit) == ew_level(parity_of(&frame, *byte));
    return sample(self, port, bit) == EW_1 && is_good ? EW_REPLY_OK : EW_REPLY_GARBLED;
}
