/* Resolved nets. Counting the taps at each value makes a write cost the same however many. */
#include "kernel/core/signal.h"

typedef struct ew__resolver {
    size_t taps_at[EW_X + 1];
    ew_logic pull;
} ew__resolver;

struct ew_tap {
    ew_signal *net;
    ew_logic value;
};

ew_signal *ew_resolved_new(ew_module *module, const char *name, ew_logic pull)
{
    ew__resolver *resolver = ew_alloc(ew_module_sim(module), sizeof *resolver);
    ew_signal *net = resolver ? ew_bit_new(module, name, pull) : NULL;

    if (net) {
        resolver->pull = pull;
        net->resolver = resolver;
        net->is_resolved = true;
    }
    return net;
}

ew_tap *ew_tap_new(ew_signal *net)
{
    if (net && !net->is_resolved) {
        ew_sim_fail(ew__sim_of(net), EW_ERR_ARGUMENT, "'%s' is not a resolved net, so has no taps",
                    ew_signal_name(net));
        return NULL;
    }

    ew_tap *tap = ew_alloc(ew_signal_sim(net), sizeof *tap);

    if (net && tap) {
        *tap = (ew_tap){net, EW_Z};
        net->resolver->taps_at[EW_Z]++;
    }
    return tap;
}

static ew_logic resolve(const ew__resolver *resolver)
{
    const size_t *taps_at = resolver->taps_at;

    if (taps_at[EW_X] || (taps_at[EW_0] && taps_at[EW_1]))
        return EW_X;
    if (taps_at[EW_0] || taps_at[EW_1])
        return ew_level(taps_at[EW_1] != 0);
    return resolver->pull;
}

void ew_tap_write(ew_tap *tap, ew_logic value)
{
    if (!tap)
        return;

    ew__resolver *resolver = tap->net->resolver;

    resolver->taps_at[tap->value]--;
    tap->value = (unsigned)value <= EW_X ? value : EW_X;
    resolver->taps_at[tap->value]++;
    ew__queue_write(tap->net, resolve(resolver));
}
