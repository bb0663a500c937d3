/* Four-state vectors of any width, held as the text that waveforms and people read. */
#include "kernel/core/vector.h"

/* Eight letters make a byte, and the reverse, with one multiplication by DIAGONAL. Of the four
 * letters only '1' has its lowest bit set, and only 'z' and 'x' have UNKNOWN_BIT. */
#define LOWEST_BITS UINT64_C(0x0101010101010101)
#define DIAGONAL UINT64_C(0x8040201008040201)

enum { UNKNOWN_BIT = 0x40 };

/* The number in up to 64 letters, with 0 for Z and X. False if there are any of those. */
EW__INLINE bool read_letters(const char *text, size_t count, uint64_t *number)
{
    const char *end = text + count;
    uint64_t result = 0;
    uint64_t seen = 0;

    for (; end - text >= 8; text += 8) {
        uint64_t eight = ew__load_word(text);

        seen |= eight;
        result = result << 8 | (eight & LOWEST_BITS) * DIAGONAL >> 56;
    }
    for (; text != end; text++) {
        seen |= (uint64_t)*text;
        result = result << 1 | (uint64_t)(*text & 1);
    }
    *number = result;
    return !(seen & UNKNOWN_BIT * LOWEST_BITS);
}

/* Any letters before the last 64 are zeros. */
EW__INLINE void write_letters(char *text, size_t count, uint64_t number)
{
    for (; count >= 8; count -= 8, number >>= 8) {
        uint64_t eight =
            ew__in_order(((number & 0xff) * DIAGONAL >> 7 & LOWEST_BITS) | '0' * LOWEST_BITS);

        memcpy(text + count - 8, &eight, sizeof eight);
    }
    for (; count; number >>= 1)
        text[--count] = (char)('0' | (number & 1));
}

/* How many of `width` bits are in the word that starts at bit `first`. */
static size_t bits_in_word(size_t width, size_t first)
{
    return width - first < 64 ? width - first : 64;
}

EW__INLINE bool require_vector(ew_signal *signal, const char *use)
{
    return EW__LIKELY(signal->kind == EW_VECTOR) || ew__require_kind(signal, EW_VECTOR, use);
}

EW__INLINE bool begin_write(ew_signal *signal)
{
    const ew_process *writer = signal->head.sim->running;
    const bool is_owner = writer && writer == signal->parts->owner;

    if (!require_vector(signal, "ew_write_vector") || (!is_owner && !ew__claim(signal)))
        return false;
    ew__queue_write(signal, 0);
    return true;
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
    ew__signal_parts *parts = signal ? ew__own_parts(signal) : NULL;

    if (!parts)
        return NULL;
    if (parts->bits) { /* a group that is built again has its earlier vector */
        ew_free(sim, bits);
        if (begin_write(signal))
            memset(ew__next_bits(signal), 'x', width);
        return signal;
    }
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

char ew_logic_char(ew_logic value)
{
    return ew__letter_of(value);
}

const char *ew_read_vector(ew_signal *signal)
{
    return require_vector(signal, __func__) ? signal->parts->bits : "";
}

ew_logic ew_read_vector_bit(ew_signal *signal, unsigned bit)
{
    if (!require_vector(signal, __func__) || bit >= signal->width)
        return EW_X;
    return ew__logic_of(signal->parts->bits[signal->width - 1 - bit]);
}

bool ew_read_vector_int(ew_signal *signal, uint64_t *value)
{
    if (!require_vector(signal, __func__))
        return false;

    size_t count = bits_in_word(signal->width, 0);
    uint64_t number;

    if (!read_letters(signal->parts->bits + signal->width - count, count, &number))
        return false;
    *value = number;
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

    char *next = ew__next_bits(signal);

    for (size_t i = 0, width = signal->width; i < width; i++)
        next[i] = (char)(bits[i] | ('a' - 'A')); /* digits have this bit already */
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
    if (begin_write(signal))
        write_letters(ew__next_bits(signal), signal->width, value);
}

bool ew__require_slice(ew_signal *signal, unsigned low, unsigned width, const uint64_t *words)
{
    if (!require_vector(signal, "a slice"))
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

    const char *end = signal->parts->bits + signal->width - low;

    for (size_t first = 0; first < width; first += 64) {
        size_t count = bits_in_word(width, first);

        is_known &= read_letters(end - first - count, count, words++);
    }
    return is_known;
}

void ew_write_vector_slice(ew_signal *signal, unsigned low, unsigned width, const uint64_t *words)
{
    if (!ew__require_slice(signal, low, width, words) || !begin_write(signal))
        return;

    char *end = ew__next_bits(signal) + signal->width - low;

    for (size_t first = 0; first < width; first += 64) {
        size_t count = bits_in_word(width, first);

        write_letters(end - first - count, count, *words++);
    }
}

bool ew_read_vector_words(ew_signal *signal, uint64_t *words)
{
    return ew_read_vector_slice(signal, 0, signal->width, words);
}

void ew_write_vector_words(ew_signal *signal, const uint64_t *words)
{
    ew_write_vector_slice(signal, 0, signal->width, words);
}
