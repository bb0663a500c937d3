/* Four-state vectors of any width, held as the text that waveforms and people read. */
#include "kernel/core/signal.h"

static const char letters[] = "01zx";

static char *next_bits(const ew_signal *signal)
{
    return signal->bits + signal->width + 1;
}

ew_signal *ew_vector_new(ew_module *module, const char *name, unsigned width)
{
    ew_sim *sim = ew_module_sim(module);

    if (!width) {
        ew_sim_fail(sim, EW_ERR_ARGUMENT, "vector '%s' has no bits", name ? name : "(unnamed)");
        return NULL;
    }

    char *bits = ew_alloc(sim, 2 * ((size_t)width + 1));
    ew_signal *signal = bits ? ew__signal_new(module, name, EW_VECTOR, width) : NULL;

    if (signal) {
        signal->bits = memset(bits, 'x', width);
        memset(bits + width + 1, 'x', width);
        ew__make_intricate(signal);
    }
    return signal;
}

bool ew__update_vector(ew_signal *signal)
{
    if (memcmp(signal->bits, next_bits(signal), signal->width) == 0)
        return false;
    memcpy(signal->bits, next_bits(signal), signal->width);
    return true;
}

const char *ew_read_vector(ew_signal *signal)
{
    return ew__require_kind(signal, EW_VECTOR, __func__) ? signal->bits : "";
}

ew_logic ew_read_vector_bit(ew_signal *signal, unsigned bit)
{
    if (!ew__require_kind(signal, EW_VECTOR, __func__) || bit >= signal->width)
        return EW_X;
    return (ew_logic)(strchr(letters, signal->bits[signal->width - 1 - bit]) - letters);
}

bool ew_read_vector_int(ew_signal *signal, uint64_t *value)
{
    uint64_t result = 0;

    for (unsigned bit = 0; bit < signal->width && bit < 64; bit++) {
        ew_logic level = ew_read_vector_bit(signal, bit);

        if (level > EW_1)
            return false;
        result |= (uint64_t)level << bit;
    }
    *value = result;
    return true;
}

static bool begin_write(ew_signal *signal)
{
    if (!ew__require_kind(signal, EW_VECTOR, "ew_write_vector") || !ew__claim(signal))
        return false;
    ew__queue_write(signal, 0);
    return true;
}

void ew_write_vector(ew_signal *signal, const char *bits)
{
    if (!begin_write(signal))
        return;
    if (strspn(bits, "01zxZX") != signal->width || bits[signal->width]) {
        ew_sim_fail(ew__sim_of(signal), EW_ERR_ARGUMENT,
                    "'%s' takes %u of 0, 1, z and x, not '%.80s'", ew_signal_name(signal),
                    signal->width, bits);
        return;
    }
    for (unsigned i = 0; i < signal->width; i++)
        next_bits(signal)[i] = (char)(bits[i] | ('a' - 'A')); /* digits have this bit already */
}

void ew_write_vector_bit(ew_signal *signal, unsigned bit, ew_logic value)
{
    if (!begin_write(signal))
        return;
    if (bit < signal->width)
        next_bits(signal)[signal->width - 1 - bit] = ew_logic_char(value);
    else
        ew_sim_fail(ew__sim_of(signal), EW_ERR_ARGUMENT, "'%s' has bits 0 to %u, and no bit %u",
                    ew_signal_name(signal), signal->width - 1, bit);
}

void ew_write_vector_int(ew_signal *signal, uint64_t value)
{
    if (!begin_write(signal))
        return;
    for (unsigned i = signal->width; i-- > 0; value >>= 1)
        next_bits(signal)[i] = letters[value & 1];
}
