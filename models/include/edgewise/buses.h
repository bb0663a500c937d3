/* Transfers on I2C, SPI and UART, edge by edge. Each is called from a thread, and returns when it
 * is over. A field that is 0 has its default. A bad one is an error of the simulation. */
#ifndef EDGEWISE_BUSES_H
#define EDGEWISE_BUSES_H

#include <edgewise/firmware.h>

EW_BEGIN_DECLS

typedef enum ew_reply {
    EW_REPLY_OK,
    EW_REPLY_NONE,    /* no device acknowledged the address, or no frame came in time */
    EW_REPLY_REFUSED, /* the device did not acknowledge a byte */
    EW_REPLY_HELD,    /* something else kept a line low, or it has no pull-up */
    EW_REPLY_GARBLED  /* a bit was Z or X, or a stop or parity bit was wrong */
} ew_reply;

/* A few words, in static storage. */
const char *ew_reply_text(ew_reply reply);

/* A controller. It meets NXP's UM10204 in the mode that its rate belongs to. It releases a line by
 * writing Z to a tap, and otherwise 1, as a board's `open_drain` net takes it. */
typedef struct ew_i2c {
    ew_line scl, sda;
    double hertz;    /* 100 kHz */
    ew_time stretch; /* the longest that a device may hold SCL low: 25 ms */
} ew_i2c;

/* Writes to a 7-bit address, and then reads after a repeated start. Either count may be 0. */
ew_reply ew_i2c_transfer(ew_process *self, const ew_i2c *bus, unsigned address, const uint8_t *out,
                         size_t out_count, uint8_t *in, size_t in_count);

/* A controller. Any line but SCK may be left out. CS leads and trails the clock by half a cycle,
 * and rests for as long at either end. */
typedef struct ew_spi {
    ew_line sck, cs, mosi, miso;
    double hertz; /* 1 MHz */
    unsigned mode;
    bool lsb_first;
    bool cs_active_high;
} ew_spi;

/* Sends `out`, or zeros if it is NULL, while it fills `in` unless that is NULL. They may be one. */
ew_reply ew_spi_transfer(ew_process *self, const ew_spi *bus, const uint8_t *out, uint8_t *in,
                         size_t count);

typedef struct ew_uart {
    ew_line tx, rx;
    double baud;       /* 115200 */
    const char *frame; /* "8n1": 5 to 8 data bits; parity n, e or o; 1, 1.5 or 2 stop bits */
} ew_uart;

/* If the line is not yet high, it first rests there for a frame. */
void ew_uart_write(ew_process *self, const ew_uart *port, const void *bytes, size_t count);

/* Waits for a start bit, and returns in the middle of the stop bit. Nothing is buffered between
 * calls. A `timeout` of 0 is none. */
ew_reply ew_uart_read(ew_process *self, const ew_uart *port, ew_time timeout, uint8_t *byte);

EW_END_DECLS
#endif
