/* FST, GTKWave's format. A file is a row of blocks, each a type, a size and a body: a header, the
 * changes of one stretch of time after another, and at the end the times when dumping was off and
 * the hierarchy of names. Within a stretch, each channel's changes are packed apart from the rest.
 *
 * Sizes are big-endian, and "varints" have seven bits to a byte, the lowest first. */
#ifndef EDGEWISE_WAVE_FST_H
#define EDGEWISE_WAVE_FST_H

#include "kernel/wave/dump.h"

/* The most that a file's hierarchy, or what is wanted of one stretch, may unpack to. */
#define EW__FST_MOST_UNPACKED ((uint64_t)INT32_MAX)

enum {
    EW__FST_HEADER = 0,
    EW__FST_CHANGES = 1,
    EW__FST_BLACKOUTS = 2,
    EW__FST_GEOMETRY = 3,
    EW__FST_NAMES_GZIP = 4,
    EW__FST_CHANGES_ALIASED = 5,
    EW__FST_NAMES_LZ4 = 6,
    EW__FST_NAMES_LZ4_TWICE = 7,
    EW__FST_CHANGES_SIGNED = 8, /* its index has aliases as negative numbers */
    EW__FST_WRAPPER = 254,
    EW__FST_UNFINISHED = 255
};

typedef struct ew__fst_block {
    unsigned type;
    uint64_t start, end; /* of its body */
} ew__fst_block;

/* Bytes, and the memory that holds them, which is to be freed. */
typedef struct ew__fst_data {
    ew__bytes bytes;
    unsigned char *memory;
} ew__fst_data;

typedef struct ew__fst_channel {
    uint32_t size; /* of a value: its digits, or a real's bytes; 0 if it varies */
    bool is_real;
    bool has_levels; /* as text, events and the ports of extended VCD have not */

    /* In the present stretch. A channel may share the changes of an earlier one, its owner. */
    uint32_t owner;
    uint32_t next_due; /* one more than the next channel that changes at the same time, or 0 */
    uint64_t start, end;
    ew__fst_data changes;
    ew__bytes unread;
} ew__fst_channel;

typedef struct ew__fst_stretch {
    uint64_t start; /* in ticks */
    ew__fst_data times;
    ew__fst_data first_values; /* in the first stretch, if it has no changes at its start */
    size_t time_count, time_index;
    uint32_t *due; /* for each time, one more than the first channel that changes then, or 0 */
} ew__fst_stretch;

typedef struct ew__fst {
    ew_time timescale;
    bool big_endian_reals;
    ew__fst_channel *channels;
    size_t channel_count, channel_capacity;
    ew__fst_block *blocks; /* of changes */
    size_t block_count, block_capacity;
    ew__fst_data blackouts;

    size_t blocks_read;
    uint64_t unpacked; /* bytes, for the limit */
    ew__fst_stretch stretch;
    uint64_t ticks;
    ew__bytes next_blackouts;
    uint64_t blackout_ticks; /* of the latest one */
    char *digits;            /* room for the widest value */
} ew__fst;

static inline uint64_t ew__fst_varint(ew__bytes *bytes)
{
    enum { DIGIT_BITS = 7, MORE = 0x80 };
    uint64_t number = 0;

    for (unsigned shift = 0; shift < 64 && bytes->at < bytes->end; shift += DIGIT_BITS) {
        unsigned byte = *bytes->at++;

        number |= (uint64_t)(byte & (MORE - 1)) << shift;
        if (byte < MORE)
            return number;
    }
    bytes->at = bytes->end;
    bytes->overrun = true;
    return 0;
}

/* unpack.c */

typedef enum ew__fst_packing { EW__FST_ZLIB, EW__FST_LZ4, EW__FST_FASTLZ } ew__fst_packing;

/* `part` names what cannot be read. */
ew_status ew__fst_damaged(const ew_capture *capture, const char *part, ew_error *error);

/* Reads the file from `start` to `end`, which are not yet known to be within it. */
ew_status ew__fst_load(ew_capture *capture, uint64_t start, uint64_t end, ew__fst_data *data,
                       ew_error *error);

/* Replaces the data with what its bytes unpack to, which must be `size` bytes. */
ew_status ew__fst_unpack(ew_capture *capture, ew__fst_packing packing, uint64_t size,
                         ew__fst_data *data, ew_error *error);
void ew__fst_free(ew__fst_data *data);

/* hierarchy.c: declares the variables. */
ew_status ew__fst_read_hierarchy(ew__dump *dump, ew__bytes bytes, ew_error *error);

/* stretch.c: unpacks the times of the next block, and the changes of the channels with probes. */
ew_status ew__fst_load_stretch(ew_capture *capture, ew_error *error);
void ew__fst_drop_stretch(ew__fst *fst);

/* changes.c */
ew_status ew__fst_read(ew_capture *capture, ew_error *error);

#endif
