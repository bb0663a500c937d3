/* A net with a pull-up and any number of drivers, each of which may pull it low. It is a chain of
 * gates rather than a resolved net, so that it has its first value before the start, and a clock on
 * it stays computed. */
#include "models/chip/internal.h"

#include <edgewise/clock.h>

ew_signal *ew__add_drain(ew__net *net, ew_logic initial)
{
    ew_module *top = ew_top(ew_signal_sim(net->signal));
    ew_signal *drain = ew_alias_new(net->signal, initial);
    ew_signal *pulled = ew_bit_new(top, NULL, EW_1);
    ew_signal *others = net->drains;

    ew_pull(pulled, drain, EW_1);
    net->drains = others ? ew_bit_new(top, NULL, EW_1) : pulled;
    if (others)
        ew_and(net->drains, others, pulled);
    ew_follow(net->driver, net->drains);
    return drain;
}
