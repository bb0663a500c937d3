/* Exact integer arithmetic for times and fractions. */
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
