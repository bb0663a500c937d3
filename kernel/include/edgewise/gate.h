/* Logic gates with delays, for netlists. They follow Verilog's primitives, and take a fraction of
 * the time and memory of a method and an ew_delay().
 *
 * A gate acts as a method sensitive to its inputs would: it looks at them when it is made or at the
 * start, and one delta after any of them changes. Its output keeps its value until a delay has
 * passed; the change is a write in delta 0 of its time, or at once if that delay is 0. A gate
 * observes each edge of a computed clock, so gate clocks with ew_and() and ew_or() instead. */
#ifndef EDGEWISE_GATE_H
#define EDGEWISE_GATE_H

#include <edgewise/signal.h>

EW_BEGIN_DECLS

enum { EW_MOST_GATE_INPUTS = 16 };

/* An input at Z counts as X, but for the one that a multiplexer selects. */
typedef enum ew_gate_kind {
    /* From 1 to EW_MOST_GATE_INPUTS inputs. */
    EW_GATE_AND,
    EW_GATE_NAND,
    EW_GATE_OR,
    EW_GATE_NOR,
    EW_GATE_XOR,
    EW_GATE_XNOR,

    /* One input. */
    EW_GATE_BUF,
    EW_GATE_NOT,

    /* Data and enable: Z unless the enable is at the kind's level, and X if it is unknown. */
    EW_GATE_BUFIF0,
    EW_GATE_BUFIF1,

    /* a, b and select: `select ? b : a`. An unknown select gives X unless a and b are the same. */
    EW_GATE_MUX
} ew_gate_kind;

/* A change to X takes the least of the three. */
typedef struct ew_gate_delays {
    ew_time rise, fall;
    ew_time turn_off; /* to Z; 0 for the lesser of `rise` and `fall` */

    /* A new result cancels only the changes that it overtakes. Otherwise, as in Verilog, it cancels
     * any that is still on its way, so that short pulses are swallowed. */
    bool transport;
} ew_gate_delays;

/* Drives the bit `out` from `count` bits. `delays` is copied, and may be NULL for none.
 *
 *     ew_gate(y, EW_GATE_NAND, (ew_signal *[]){a, b}, 2,
 *             &(ew_gate_delays){.rise = 90 * EW_PS, .fall = 60 * EW_PS});
 *
 * On a resolved net each gate has a tap of its own. On any other bit it is a driver like those of
 * <edgewise/clock.h>: it obeys the one-writer rule, and lasts until a write or another driver
 * replaces it. Two gates on such a bit before the start are an error. */
ew_status ew_gate(ew_signal *out, ew_gate_kind kind, ew_signal *const *inputs, size_t count,
                  const ew_gate_delays *delays);

EW_END_DECLS
#endif
