/* Loading the parts of an FST file, and its three kinds of packing. */
#include "kernel/wave/fst/fst.h"

#define ZLIB_CONST
#include <lz4.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

/* Deflate's greatest ratio, which the other two do not reach. */
enum { GREATEST_RATIO = 1032 };

ew_status ew__fst_damaged(const ew_capture *capture, const char *part, ew_error *error)
{
    return ew_error_set(error, EW_ERR_FORMAT, "%s: the FST file is damaged in %s%s%s",
                        capture->name, part, capture->has_time ? ", after " : "",
                        capture->has_time ? ew_time_format(capture->info.end).text : "");
}

void ew__fst_free(ew__fst_data *data)
{
    free(data->memory);
    data->memory = NULL;
    data->bytes = (ew__bytes){0};
}

static ew_status allocate(ew_capture *capture, uint64_t size, ew__fst_data *data, ew_error *error)
{
    ew__fst *fst = capture->state;

    if (size > EW__FST_MOST_UNPACKED - fst->unpacked)
        return ew_error_set(error, EW_ERR_LIMIT,
                            "%s: a block unpacks to more than the limit of 2 GiB; pipe the file in "
                            "from fst2vcd",
                            capture->name);
    fst->unpacked += size;
    data->memory = malloc((size_t)size + 1);
    if (!data->memory)
        return ew__capture_no_memory(capture, error);
    data->bytes = (ew__bytes){data->memory, data->memory + size, false};
    return EW_OK;
}

ew_status ew__fst_load(ew_capture *capture, uint64_t start, uint64_t end, ew__fst_data *data,
                       ew_error *error)
{
    ew__fst_free(data);
    if (start > end || end > capture->binary.size)
        return ew__fst_damaged(capture, "the sizes of its parts", error);

    ew_status status = allocate(capture, end - start, data, error);
    return status == EW_OK ? ew__binary_read(&capture->binary, start, data->memory,
                                             (size_t)(end - start), error)
                           : status;
}

/* Takes zlib's framing or gzip's. */
static bool unpack_zlib(ew__bytes packed, unsigned char *out, size_t size)
{
    enum { EITHER_FRAMING = 32 };
    z_stream stream = {.next_in = packed.at, .avail_in = (uInt)ew__bytes_left(&packed)};

    stream.next_out = out;
    stream.avail_out = (uInt)size;
    if (inflateInit2(&stream, MAX_WBITS + EITHER_FRAMING) != Z_OK)
        return false;

    bool is_whole = inflate(&stream, Z_FINISH) == Z_STREAM_END && stream.avail_out == 0;
    inflateEnd(&stream);
    return is_whole;
}

/* In FastLZ, a byte's top three bits are 0 for a run of literals, or else the length of a copy; its
 * other five begin the run's length or the copy's distance. The first byte, always a run's, has the
 * level there instead, and level 2 allows longer and farther copies. */
enum { LOW_BITS = 5, LOW_MASK = 31, LONG_COPY = 7, FAR_COPY = 8191, SHORTEST_COPY = 2 };

static void read_copy(ew__bytes *packed, unsigned code, bool is_level_2, size_t *length,
                      size_t *distance)
{
    *length = code >> LOW_BITS;
    for (bool more = *length == LONG_COPY; more;) {
        size_t added = (size_t)ew__bytes_big(packed, 1);

        *length += added;
        more = is_level_2 && added == UINT8_MAX;
    }
    *length += SHORTEST_COPY;
    *distance = (code & LOW_MASK) * (UINT8_MAX + 1) + (size_t)ew__bytes_big(packed, 1);
    if (is_level_2 && *distance == FAR_COPY)
        *distance += (size_t)ew__bytes_big(packed, 2);
    ++*distance;
}

static bool unpack_fastlz(ew__bytes packed, unsigned char *out, size_t size)
{
    bool is_level_2 = ew__bytes_left(&packed) > 0 && packed.at[0] >> LOW_BITS == 1;
    size_t done = 0;

    while (ew__bytes_left(&packed) > 0) {
        unsigned code = *packed.at++ & (done ? UINT8_MAX : LOW_MASK);
        size_t length = code + 1;
        size_t distance = 0;

        if (code > LOW_MASK)
            read_copy(&packed, code, is_level_2, &length, &distance);
        if (length > size - done || distance > done)
            return false;

        const unsigned char *from =
            distance ? out + done - distance : ew__bytes_take(&packed, length);
        if (packed.overrun)
            return false;
        for (size_t i = 0; i < length; i++) /* a copy may overlap itself */
            out[done++] = from[i];
    }
    return done == size;
}

static bool unpack_lz4(ew__bytes packed, unsigned char *out, size_t size)
{
    return LZ4_decompress_safe((const char *)packed.at, (char *)out, (int)ew__bytes_left(&packed),
                               (int)size) == (int)size;
}

ew_status ew__fst_unpack(ew_capture *capture, ew__fst_packing packing, uint64_t size,
                         ew__fst_data *data, ew_error *error)
{
    static bool (*const unpackers[])(ew__bytes, unsigned char *, size_t) = {
        [EW__FST_ZLIB] = unpack_zlib, [EW__FST_LZ4] = unpack_lz4, [EW__FST_FASTLZ] = unpack_fastlz};
    ew__fst_data packed = *data;

    if (packed.bytes.overrun || size / GREATEST_RATIO > ew__bytes_left(&packed.bytes))
        return ew__fst_damaged(capture, "the sizes of its parts", error);
    *data = (ew__fst_data){0};

    ew_status status = allocate(capture, size, data, error);
    if (status == EW_OK && !unpackers[packing](packed.bytes, data->memory, (size_t)size))
        status = ew__fst_damaged(capture, "its compressed data", error);
    ew__fst_free(&packed);
    return status;
}
