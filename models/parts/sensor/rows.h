/* Loops over rows of pixels. Rows are padded to a whole number of blocks, which lets a compiler
 * vectorise these at -O2; each pixel's arithmetic is the same whether it does or not. */
#ifndef EDGEWISE_PARTS_ROWS_H
#define EDGEWISE_PARTS_ROWS_H

#include <stddef.h>

enum { EW__BLOCK = 16 };

static inline size_t ew__padded(size_t count)
{
    return (count + EW__BLOCK - 1) / EW__BLOCK * EW__BLOCK;
}

static inline float ew__lesser(float a, float b)
{
    return a < b ? a : b;
}

static inline float ew__greater(float a, float b)
{
    return a > b ? a : b;
}

/* sum += scale × row */
static inline void ew__add_row(float *restrict sum, const float *restrict row, float scale,
                               size_t count)
{
    for (size_t x = 0; x < ew__padded(count); x++)
        sum[x] += scale * row[x];
}

#endif
