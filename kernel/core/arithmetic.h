/* Exact integer arithmetic for times, fractions and words of text. */
#ifndef EDGEWISE_CORE_ARITHMETIC_H
#define EDGEWISE_CORE_ARITHMETIC_H

#include <edgewise/inline.h>
#include <edgewise/time.h>

#define EW__LIKELY(condition) __builtin_expect(!!(condition), 1)
#define EW__UNLIKELY(condition) __builtin_expect(!!(condition), 0)

#define EW__APART static __attribute__((noinline)) /* keeps its caller lean */

__extension__ typedef unsigned __int128 ew__wide;

static inline uint64_t ew__saturate(ew__wide value)
{
    return value > UINT64_MAX ? UINT64_MAX : (uint64_t)value;
}

/* The sum, or EW_NEVER. */
static inline ew_time ew__later(ew_time time, ew_time delay)
{
    ew_time sum;

    return __builtin_add_overflow(time, delay, &sum) ? EW_NEVER : sum;
}

static inline uint64_t ew__least(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

/* Between eight bytes as they lie in memory and a word with the first of them lowest. */
static inline uint64_t ew__in_order(uint64_t word)
{
    return __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? __builtin_bswap64(word) : word;
}

static inline uint64_t ew__load_word(const void *bytes)
{
    uint64_t word;

    memcpy(&word, bytes, sizeof word);
    return ew__in_order(word);
}

static inline uint64_t ew__gcd(uint64_t a, uint64_t b)
{
    while (b) {
        uint64_t rest = a % b;

        a = b;
        b = rest;
    }
    return a;
}

#endif
