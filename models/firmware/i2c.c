/* An I2C controller. Once a step has failed, those that follow do nothing. */
#include "models/firmware/line.h"

#include <edgewise/sim.h>

/* SMBus's least time-out. I2C itself has none. */
#define USUAL_STRETCH (25 * EW_MS)

/* Derived: a low phase of 55 % meets tLOW, tSU;STA and tBUF at the top rate of each mode, and the
 * high phase then meets tHIGH, tHD;STA and tSU;STO. */
enum { LOW_PERCENT = 55, MOST_ADDRESS = 0x7f };

typedef struct transfer {
    ew_process *self;
    const ew_i2c *bus;
    ew_time low, high;
    ew_reply reply;
} transfer;

static void set(ew_line line, bool high)
{
    ew__line_drive(line, high && line.tap ? EW_Z : ew_level(high));
}

static void raise_clock(transfer *state)
{
    const ew_i2c *bus = state->bus;
    const ew_trigger risen = {.signal = bus->scl.net,
                              .edge = EW_RISE,
                              .timeout = bus->stretch ? bus->stretch : USUAL_STRETCH};

    set(bus->scl, true);
    if (!ew_is_high(bus->scl.net) && ew_wait(state->self, &risen) == EW_BY_TIME)
        state->reply = EW_REPLY_HELD;
}

/* From the clock's fall to its rise, with the data changing early in between. */
static void pass_low_phase(transfer *state, bool data)
{
    set(state->bus->scl, false);
    ew_wait_time(state->self, state->low / 4);
    set(state->bus->sda, data);
    ew_wait_time(state->self, state->low - state->low / 4);
    raise_clock(state);
}

/* Returns what the line held at the end of the high phase. */
static bool pass_bit(transfer *state, bool bit)
{
    if (state->reply)
        return bit;
    pass_low_phase(state, bit);
    ew_wait_time(state->self, state->high);
    if (!state->reply && ew_read(state->bus->sda.net) > EW_1)
        state->reply = EW_REPLY_GARBLED;
    return ew_is_high(state->bus->sda.net);
}

static void write_byte(transfer *state, unsigned byte, ew_reply unacknowledged)
{
    for (unsigned mask = 0x80; mask; mask >>= 1)
        if (pass_bit(state, byte & mask) != ((byte & mask) != 0) && !state->reply)
            state->reply = EW_REPLY_HELD;
    if (pass_bit(state, true) && !state->reply)
        state->reply = unacknowledged;
}

static uint8_t read_byte(transfer *state, bool is_last)
{
    unsigned byte = 0;

    for (int i = 0; i < 8; i++)
        byte = byte << 1 | pass_bit(state, true);
    pass_bit(state, is_last);
    return (uint8_t)byte;
}

static void start(transfer *state, bool is_repeated, unsigned first_byte)
{
    if (state->reply)
        return;
    if (is_repeated) {
        pass_low_phase(state, true);
    } else {
        set(state->bus->sda, true);
        raise_clock(state);
    }
    ew_wait_time(state->self, state->low);
    if (state->reply || !ew_is_high(state->bus->sda.net)) {
        state->reply = EW_REPLY_HELD;
        return;
    }
    set(state->bus->sda, false);
    ew_wait_time(state->self, state->high);
    write_byte(state, first_byte, EW_REPLY_NONE);
}

/* A bus that is held is only let go of. */
static void stop(transfer *state)
{
    if (state->reply != EW_REPLY_HELD) {
        pass_low_phase(state, false);
        ew_wait_time(state->self, state->high);
    }
    set(state->bus->sda, true);
    ew_wait_time(state->self, state->low / 4);
    if (!ew_is_high(state->bus->sda.net))
        state->reply = EW_REPLY_HELD;
}

static bool suits(ew_process *self, ew_line line, const char *name)
{
    return ew__line_suits(self, line, EW_BIT, name) && ew__line_takes_logic(self, line, name);
}

ew_reply ew_i2c_transfer(ew_process *self, const ew_i2c *bus, unsigned address, const uint8_t *out,
                         size_t out_count, uint8_t *in, size_t in_count)
{
    if (!ew__bus_suits(self, bus))
        return ew__give_up(self);

    ew_time period = ew__period_of(self, bus->hertz, 100e3, "I2C's rate");
    ew_time low = period * LOW_PERCENT / 100;
    transfer state = {self, bus, low, period - low, EW_REPLY_OK};
    bool writes = out_count || !in_count;

    if (address > MOST_ADDRESS)
        ew_sim_fail(ew_process_sim(self), EW_ERR_ARGUMENT,
                    "'%s': an I2C address has 7 bits, without the one for reading; 0x%x has more",
                    ew_process_name(self), address);
    if (!suits(self, bus->scl, "SCL") || !suits(self, bus->sda, "SDA") ||
        !ew__buffer_suits(self, out, out_count) || !ew__buffer_suits(self, in, in_count))
        return ew__give_up(self);
    if (writes)
        start(&state, false, address << 1);
    for (size_t i = 0; i < out_count; i++)
        write_byte(&state, out[i], EW_REPLY_REFUSED);
    if (in_count)
        start(&state, writes, address << 1 | 1);
    for (size_t i = 0; i < in_count; i++)
        in[i] = read_byte(&state, i + 1 == in_count);
    stop(&state);
    return state.reply;
}
