/* An SPI controller. */
#include "models/firmware/line.h"

#include <edgewise/sim.h>

typedef struct transfer {
    ew_process *self;
    const ew_spi *bus;
    ew_time half;
    bool idles_high, samples_late;
    bool has_unknown;
} transfer;

static void move_clock(const transfer *state, bool away_from_rest)
{
    ew_wait_time(state->self, state->half);
    ew__line_drive(state->bus->sck, ew_level(state->idles_high != away_from_rest));
}

/* The clock's edge is only written yet, so MISO is as it was before that. */
static bool pass_bit(transfer *state, bool bit)
{
    const ew_spi *bus = state->bus;

    if (state->samples_late)
        move_clock(state, true);
    ew__line_drive(bus->mosi, ew_level(bit));
    move_clock(state, !state->samples_late);

    ew_logic level = bus->miso.net ? ew_read(bus->miso.net) : EW_Z;

    state->has_unknown |= level > EW_1;
    if (!state->samples_late)
        move_clock(state, false);
    return level == EW_1;
}

static uint8_t pass_byte(transfer *state, unsigned byte)
{
    unsigned got = 0;

    for (unsigned i = 0; i < 8; i++) {
        unsigned mask = state->bus->lsb_first ? 1U << i : 0x80U >> i;

        got |= pass_bit(state, byte & mask) ? mask : 0;
    }
    return (uint8_t)got;
}

static bool suits(ew_process *self, const ew_spi *bus, bool reads)
{
    if (bus->mode > 3)
        ew_sim_fail(ew_process_sim(self), EW_ERR_ARGUMENT, "'%s': SPI has modes 0 to 3, not %u",
                    ew_process_name(self), bus->mode);
    return ew__line_takes_logic(self, bus->sck, "SCK") &&
           (!(bus->cs.net || bus->cs.input) || ew__line_takes_logic(self, bus->cs, "CS")) &&
           (!(bus->mosi.net || bus->mosi.input) || ew__line_takes_logic(self, bus->mosi, "MOSI")) &&
           (!(reads || bus->miso.net) || ew__line_suits(self, bus->miso, EW_BIT, "MISO"));
}

static void select_device(const transfer *state, bool selected)
{
    ew__line_drive(state->bus->cs, ew_level(selected == state->bus->cs_active_high));
}

ew_reply ew_spi_transfer(ew_process *self, const ew_spi *bus, const uint8_t *out, uint8_t *in,
                         size_t count)
{
    if (!ew__bus_suits(self, bus))
        return ew__give_up(self);

    transfer state = {.self = self,
                      .bus = bus,
                      .half = (ew__period_of(self, bus->hertz, 1e6, "SPI's rate") + 1) / 2,
                      .idles_high = bus->mode & 2,
                      .samples_late = bus->mode & 1};

    if (!suits(self, bus, in))
        return ew__give_up(self);
    ew__line_drive(bus->sck, ew_level(state.idles_high));
    select_device(&state, false);
    ew_wait_time(self, state.half);
    select_device(&state, true);
    for (size_t i = 0; i < count; i++) {
        uint8_t got = pass_byte(&state, out ? out[i] : 0);

        if (in)
            in[i] = got;
    }
    ew_wait_time(self, state.half);
    select_device(&state, false);
    ew_wait_time(self, state.half);
    return in && state.has_unknown ? EW_REPLY_GARBLED : EW_REPLY_OK;
}
