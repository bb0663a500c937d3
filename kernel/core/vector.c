/* Four-state vectors of any width, held as the text that waveforms and people read. */
#include "kernel/core/vector.h"

static const char letters[] = "01zx";

ew_signal *ew_vector_new(ew_module *module, const char *name, unsigned width)
{
    ew_sim *sim = ew_module_sim(module);

    if (!width) {
        ew_sim_fail(sim, EW_ERR_ARGUMENT, "vector '%s' has no bits", name ? name : "(unnamed)");
        return NULL;
    }

    char *bits = ew_alloc(sim, 2 * ((size_t)width + 1));
    ew_signal *signal = bits ? ew__signal_new(module, name, EW_VECTOR, width) : NULL;
    ew__signal_parts *parts = signal ? ew__own_parts(signal) : NULL;

    if (!parts)
        return NULL;
    parts->bits = memset(bits, 'x', width);
    memset(bits + width + 1, 'x', width);
    ew__make_intricate(signal);
    return signal;
}

bool ew__update_vector(ew_signal *signal)
{
    if (memcmp(signal->parts->bits, ew__next_bits(signal), signal->width) == 0)
        return false;
    memcpy(signal->parts->bits, ew__next_bits(signal), signal->width);
    return true;
}

const char *ew_read_vector(ew_signal *signal)
{
    return ew__require_kind(signal, EW_VECTOR, __func__) ? signal->parts->bits : "";
}

ew_logic ew_read_vector_bit(ew_signal *signal, unsigned bit)
{
    if (!ew__require_kind(signal, EW_VECTOR, __func__) || bit >= signal->width)
        return EW_X;
    return (ew_logic)(strchr(letters, signal->parts->bits[signal->width - 1 - bit]) - letters);
}

bool ew_read_vector_int(ew_signal *signal, uint64_t *value)
{
    uint64_t result = 0;

    if (!ew__require_kind(signal, EW_VECTOR, __func__))
        return false;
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

bool ew__require_bits(ew_signal *signal, const char *bits)
{
    if (strspn(bits, "01zxZX") == signal->width && !bits[signal->width])
        return true;
    ew_sim_fail(ew__sim_of(signal), EW_ERR_ARGUMENT, "'%s' takes %u of 0, 1, z and x, not '%.80s'",
                ew_signal_name(signal), signal->width, bits);
    return false;
}

void ew_write_vector(ew_signal *signal, const char *bits)
{
    if (!begin_write(signal) || !ew__require_bits(signal, bits))
        return;
    for (unsigned i = 0; i < signal->width; i++)
        ew__next_bits(signal)[i] = (char)(bits[i] | ('a' - 'A')); /* digits have this bit already */
}

void ew_write_vector_bit(ew_signal *signal, unsigned bit, ew_logic value)
{
    if (!begin_write(signal))
        return;
    if (bit < signal->width)
        ew__next_bits(signal)[signal->width - 1 - bit] = ew_logic_char(value);
    else
        ew_sim_fail(ew__sim_of(signal), EW_ERR_ARGUMENT, "'%s' has bits 0 to %u, and no bit %u",
                    ew_signal_name(signal), signal->width - 1, bit);
}

void ew_write_vector_int(ew_signal *signal, uint64_t value)
{
    if (!begin_write(signal))
        return;
    for (unsigned i = signal->width; i-- > 0; value >>= 1)
        ew__next_bits(signal)[i] = letters[value & 1];
}

bool ew__require_slice(ew_signal *signal, unsigned low, unsigned width, const uint64_t *words)
{
    if (!ew__require_kind(signal, EW_VECTOR, "a slice"))
        return false;
    if (!words) {
        ew_sim_fail(ew__sim_of(signal), EW_ERR_ARGUMENT, "the words for a slice of '%s' are NULL",
                    ew_signal_name(signal));
        return false;
    }
    if (width && low < signal->width && width <= signal->width - low)
        return true;
    ew_sim_fail(ew__sim_of(signal), EW_ERR_ARGUMENT,
                "'%s' has bits 0 to %u, and no slice of %u from bit %u", ew_signal_name(signal),
                signal->width - 1, width, low);
    return false;
}

bool ew_read_vector_slice(ew_signal *signal, unsigned low, unsigned width, uint64_t *words)
{
    bool is_known = true;

    if (!ew__require_slice(signal, low, width, words))
        return false;
    memset(words, 0, ((size_t)width + 63) / 64 * sizeof *words);
    for (unsigned i = 0; i < width; i++) {
        char letter = signal->parts->bits[signal->width - 1 - low - i];

        words[i / 64] |= (uint64_t)(letter == '1') << i % 64;
        is_known &= letter <= '1';
    }
    return is_known;
}

void ew_write_vector_slice(ew_signal *signal, unsigned low, unsigned width, const uint64_t *words)
{
    if (!ew__require_slice(signal, low, width, words) || !begin_write(signal))
        return;
    for (unsigned i = 0; i < width; i++)
        ew__next_bits(signal)[signal->width - 1 - low - i] = letters[ew__bit_of(words, i)];
}

bool ew_read_vector_words(ew_signal *signal, uint64_t *words)
{
    return ew_read_vector_slice(signal, 0, signal->width, words);
}

void ew_write_vector_words(ew_signal *signal, const uint64_t *words)
{
    ew_write_vector_slice(signal, 0, signal->width, words);
}
