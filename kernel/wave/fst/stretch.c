/* A block of changes. From the front it has its first and last times, every channel's value at the
 * first, and the channels' packed changes. From the back it has a table of the times at which
 * anything changes, and an index of the channels. */
#include "kernel/wave/fst/fst.h"

#include <stdlib.h>

enum { WORD = 8, LONGEST_VARINT = 10, HEAD_SIZE = 3 * WORD + 3 * LONGEST_VARINT };

typedef struct loading {
    ew_capture *capture;
    ew__fst *fst;
    ew_error *error;
    uint64_t front, back; /* the offsets of what has not been read yet */
    ew__fst_data part;    /* the latest small one */
} loading;

static bool fail(const loading *block, const char *part)
{
    ew__fst_damaged(block->capture, part, block->error);
    return false;
}

static bool take_back(loading *block, uint64_t size, ew__fst_data *data)
{
    if (size > block->back - block->front)
        return fail(block, "the sizes of its parts");
    block->back -= size;
    return ew__fst_load(block->capture, block->back, block->back + size, data, block->error) ==
           EW_OK;
}

static bool peek_front(loading *block, uint64_t size)
{
    uint64_t end = size < block->back - block->front ? block->front + size : block->back;

    return ew__fst_load(block->capture, block->front, end, &block->part, block->error) == EW_OK;
}

/* Passes what has been taken of the part that was peeked at, and `size` more. */
static bool pass_front(loading *block, uint64_t size)
{
    block->front += (uint64_t)(block->part.bytes.at - block->part.memory);
    if (block->part.bytes.overrun || size > block->back - block->front)
        return fail(block, "the sizes of its parts");
    block->front += size;
    return true;
}

/* Times and first values are left unpacked if that is no larger. */
static bool inflate_to(const loading *block, uint64_t size, ew__fst_data *data)
{
    return size == ew__bytes_left(&data->bytes) ||
           ew__fst_unpack(block->capture, EW__FST_ZLIB, size, data, block->error) == EW_OK;
}

static bool load_times(loading *block)
{
    ew__fst_stretch *stretch = &block->fst->stretch;

    if (!take_back(block, 3 * (uint64_t)WORD, &block->part))
        return false;

    uint64_t size = ew__bytes_big(&block->part.bytes, WORD);
    uint64_t packed_size = ew__bytes_big(&block->part.bytes, WORD);
    uint64_t count = ew__bytes_big(&block->part.bytes, WORD);
    if (!take_back(block, packed_size, &stretch->times) ||
        !inflate_to(block, size, &stretch->times))
        return false;
    if (count > size)
        return fail(block, "its times");
    stretch->time_count = (size_t)count;
    stretch->due = calloc(stretch->time_count + 1, sizeof *stretch->due);
    if (!stretch->due)
        ew__capture_no_memory(block->capture, block->error);
    return stretch->due != NULL;
}

static bool load_first_values(loading *block)
{
    ew__fst_stretch *stretch = &block->fst->stretch;
    ew__bytes *head = &block->part.bytes;
    ew__bytes times = stretch->times.bytes;

    if (!peek_front(block, HEAD_SIZE))
        return false;
    stretch->start = ew__bytes_big(head, WORD);
    ew__bytes_take(head,
                   2 * (uint64_t)WORD); /* its last time, and the memory that all of it needs */

    uint64_t size = ew__fst_varint(head);
    uint64_t packed_size = ew__fst_varint(head);
    ew__fst_varint(head); /* the number of channels */
    if (!pass_front(block, packed_size))
        return false;
    if (block->fst->blocks_read > 1 ||
        (stretch->time_count > 0 && ew__fst_varint(&times) == stretch->start))
        return true;
    return ew__fst_load(block->capture, block->front - packed_size, block->front,
                        &stretch->first_values, block->error) == EW_OK &&
           inflate_to(block, size, &stretch->first_values);
}

/* An entry of the index is for some channels without changes, or for one with its own, or for one
 * that shares another's. */
typedef struct entry {
    uint64_t idle;
    uint64_t step;  /* from where the previous changes start */
    uint64_t alias; /* one more than the owner */
} entry;

static entry read_entry(ew__bytes *index)
{
    uint64_t code = ew__fst_varint(index);

    if (code == 0)
        return (entry){.alias = ew__fst_varint(index)};
    return code & 1 ? (entry){.step = code >> 1} : (entry){.idle = code >> 1};
}

/* An odd code is signed: negative for an alias, and zero for the same alias again. */
static entry read_signed_entry(ew__bytes *index, uint64_t *alias)
{
    enum { DIGIT_BITS = 7 };
    const unsigned char *start = index->at;
    uint64_t code = ew__fst_varint(index);
    size_t bits = DIGIT_BITS * (size_t)(index->at - start);

    if (!(code & 1) || bits >= 64)
        return (entry){.idle = code >> 1};
    if (code >> (bits - 1))
        *alias = (((uint64_t)1 << bits) - code + 1) >> 1;
    else if (code > 1)
        return (entry){.step = code >> 1};
    return (entry){.alias = *alias};
}

/* Offsets count from `base`. */
static bool read_index(loading *block, ew__bytes index, bool is_signed, uint64_t base)
{
    ew__fst *fst = block->fst;
    ew__fst_channel *previous = NULL;
    uint64_t alias = 0;

    for (size_t at = 0; ew__bytes_left(&index) > 0;) {
        entry next = is_signed ? read_signed_entry(&index, &alias) : read_entry(&index);
        uint64_t count = next.idle ? next.idle : 1;

        if (index.overrun || count > fst->channel_count - at || next.alias > at ||
            next.step > block->back - base || !(next.idle || next.step || next.alias))
            return fail(block, "its index of signals");

        ew__fst_channel *channel = &fst->channels[at];
        if (next.alias)
            channel->owner = fst->channels[next.alias - 1].owner;
        if (next.step) {
            channel->start = base += next.step;
            channel->end = block->back;
            if (previous)
                previous->end = channel->start;
            previous = channel;
        }
        at += (size_t)count;
    }
    return true;
}

/* They begin with their unpacked size, which is 0 if they are not packed. */
static bool load_changes(const loading *block, ew__fst_packing packing, ew__fst_channel *owner)
{
    if (owner->changes.memory || owner->start == 0)
        return true;
    if (ew__fst_load(block->capture, owner->start, owner->end, &owner->changes, block->error) !=
        EW_OK)
        return false;

    uint64_t size = ew__fst_varint(&owner->changes.bytes);
    return size == 0 ||
           ew__fst_unpack(block->capture, packing, size, &owner->changes, block->error) == EW_OK;
}

static bool load_channels(loading *block, bool is_signed)
{
    ew__fst *fst = block->fst;

    if (!peek_front(block, LONGEST_VARINT + 1))
        return false;
    ew__fst_varint(&block->part.bytes); /* the number of channels */

    uint64_t letter = ew__bytes_big(&block->part.bytes, 1);
    ew__fst_packing packing = letter == '4'   ? EW__FST_LZ4
                              : letter == 'F' ? EW__FST_FASTLZ
                                              : EW__FST_ZLIB;
    if (!pass_front(block, 0) || !take_back(block, WORD, &block->part) ||
        !take_back(block, ew__bytes_big(&block->part.bytes, WORD), &block->part) ||
        !read_index(block, block->part.bytes, is_signed, block->front - 1))
        return false;
    for (size_t i = 0; i < fst->channel_count; i++) {
        ew__fst_channel *channel = &fst->channels[i];

        if (!block->capture->channels[i] || !channel->has_levels)
            continue;
        if (!load_changes(block, packing, &fst->channels[channel->owner]))
            return false;
        channel->unread = fst->channels[channel->owner].changes.bytes;
    }
    return true;
}

ew_status ew__fst_load_stretch(ew_capture *capture, ew_error *error)
{
    ew__fst *fst = capture->state;
    const ew__fst_block *next = &fst->blocks[fst->blocks_read++];
    loading block = {capture, fst, error, .front = next->start, .back = next->end};

    ew__fst_drop_stretch(fst);

    bool is_loaded = load_times(&block) && load_first_values(&block) &&
                     load_channels(&block, next->type == EW__FST_CHANGES_SIGNED);
    ew__fst_free(&block.part);
    return is_loaded ? EW_OK : error->status;
}

void ew__fst_drop_stretch(ew__fst *fst)
{
    for (size_t i = 0; i < fst->channel_count; i++) {
        ew__fst_channel *channel = &fst->channels[i];

        ew__fst_free(&channel->changes);
        channel->owner = (uint32_t)i;
        channel->start = 0;
        channel->unread = (ew__bytes){0};
    }
    ew__fst_free(&fst->stretch.times);
    ew__fst_free(&fst->stretch.first_values);
    free(fst->stretch.due);
    fst->stretch = (ew__fst_stretch){0};
    fst->unpacked = 0;
}
