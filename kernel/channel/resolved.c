/* Resolved nets and vectors. Counting the taps at each value makes a write cost the same however
 * many. */
#include "kernel/core/vector.h"

/* What the taps put on one bit. A tap at Z is never counted in, so that count means nothing. */
typedef size_t tap_counts[EW_X + 1];

typedef struct ew__resolver {
    ew_logic pull;
    tap_counts taps_at[];
} ew__resolver;

struct ew_tap {
    ew_signal *net;
    bool may_drive; /* a vector; if not, each of its bits is at Z */
    unsigned char values[];
};

static ew_logic known(ew_logic value)
{
    return (unsigned)value <= EW_X ? value : EW_X;
}

static ew_signal *give_resolver(ew_signal *net, ew_logic pull)
{
    ew__signal_parts *parts = net ? ew__own_parts(net) : NULL;

    if (!parts)
        return NULL;

    ew__resolver *resolver =
        ew_alloc(ew__sim_of(net), sizeof *resolver + net->width * sizeof(tap_counts));

    if (!resolver)
        return NULL;
    resolver->pull = pull;
    parts->resolver = resolver;
    net->is_resolved = true;
    return net;
}

ew_signal *ew_resolved_new(ew_module *module, const char *name, ew_logic pull)
{
    return give_resolver(ew_bit_new(module, name, pull), pull);
}

ew_signal *ew_resolved_vector_new(ew_module *module, const char *name, unsigned width,
                                  ew_logic pull)
{
    ew_signal *net = give_resolver(ew_vector_new(module, name, width), known(pull));

    if (net) {
        memset(net->parts->bits, ew_logic_char(known(pull)), width);
        memcpy(ew__next_bits(net), net->parts->bits, width);
    }
    return net;
}

ew_tap *ew_tap_new(ew_signal *net)
{
    if (!net)
        return NULL;
    if (!net->is_resolved) {
        ew_sim_fail(ew__sim_of(net), EW_ERR_ARGUMENT, "'%s' is not a resolved net, so has no taps",
                    ew_signal_name(net));
        return NULL;
    }

    ew_tap *tap = ew_alloc(ew__sim_of(net), sizeof *tap + net->width);

    if (tap) {
        tap->net = net;
        memset(tap->values, EW_Z, net->width);
    }
    return tap;
}

/* Gives what the net's bit then resolves to. */
EW__INLINE ew_logic drive(ew_tap *tap, unsigned bit, ew_logic value)
{
    ew__resolver *resolver = tap->net->parts->resolver;
    size_t *taps_at = resolver->taps_at[bit];

    taps_at[tap->values[bit]]--;
    taps_at[value]++;
    tap->values[bit] = (unsigned char)value;
    if (taps_at[EW_X] || (taps_at[EW_0] && taps_at[EW_1]))
        return EW_X;
    if (taps_at[EW_0] || taps_at[EW_1])
        return ew_level(taps_at[EW_1] != 0);
    return resolver->pull;
}

EW__INLINE void drive_vector_bit(ew_tap *tap, unsigned bit, ew_logic value)
{
    if (tap->values[bit] != value)
        ew__next_bits(tap->net)[tap->net->width - 1 - bit] = ew__letter_of(drive(tap, bit, value));
}

static void queue_vector(ew_tap *tap, bool may_drive)
{
    tap->may_drive = may_drive;
    ew__queue_write(tap->net, 0);
}

EW__APART void drive_vector(ew_tap *tap, ew_logic value)
{
    if (tap->may_drive || value != EW_Z)
        for (unsigned bit = 0; bit < tap->net->width; bit++)
            drive_vector_bit(tap, bit, value);
    queue_vector(tap, value != EW_Z);
}

void ew_tap_write(ew_tap *tap, ew_logic value)
{
    if (tap && tap->net->kind == EW_BIT)
        ew__queue_write(tap->net, drive(tap, 0, known(value)));
    else if (tap)
        drive_vector(tap, known(value));
}

void ew_tap_write_vector(ew_tap *tap, const char *bits)
{
    if (!tap || !ew__require_kind(tap->net, EW_VECTOR, __func__) ||
        !ew__require_bits(tap->net, bits))
        return;
    for (unsigned bit = tap->net->width; bit-- > 0; bits++)
        drive_vector_bit(tap, bit, ew__logic_of(*bits));
    queue_vector(tap, true);
}

void ew_tap_write_slice(ew_tap *tap, unsigned low, unsigned width, const uint64_t *words)
{
    if (!tap || !ew__require_slice(tap->net, low, width, words))
        return;
    for (unsigned i = 0; i < width; i++)
        drive_vector_bit(tap, low + i, (ew_logic)(words[i / 64] >> i % 64 & 1));
    queue_vector(tap, true);
}
