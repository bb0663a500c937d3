/* What plain and resolved vectors share. */
#ifndef EDGEWISE_CORE_VECTOR_H
#define EDGEWISE_CORE_VECTOR_H

#include "kernel/core/signal.h"

/* Each records an error unless the text or the slice fits the vector. */
bool ew__require_bits(ew_signal *signal, const char *bits);
bool ew__require_slice(ew_signal *signal, unsigned low, unsigned width, const uint64_t *words);

static inline char *ew__next_bits(const ew_signal *signal)
{
    return signal->parts->bits + signal->width + 1;
}

static inline char ew__letter_of(ew_logic value)
{
    return "01zx"[(unsigned)value % 4];
}

/* The letter is one of the four, in either case. */
static inline ew_logic ew__logic_of(char letter)
{
    if (letter <= '1')
        return ew_level(letter == '1');
    return letter == 'z' || letter == 'Z' ? EW_Z : EW_X;
}

#endif
