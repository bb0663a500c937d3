/* Opening an FST file: its header, and where its other blocks are. */
#include "kernel/wave/fst/fst.h"

#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { WORD = 8, BLOCK_HEAD = 1 + WORD, VERSION_SIZE = 128 };
enum { FEMTO = -15, LARGEST_POWER = 4 }; /* of ten, in seconds */

typedef struct opening {
    ew__dump dump;
    uint64_t stated_channels, stated_blocks; /* 0 until the writer has closed the file */
    ew__fst_block names;                     /* its start is 0 if there is none */
    bool is_cut;
} opening;

/* The whole file may be gzipped behind the head of a block and its unpacked size. */
static ew_status unwrap(ew_capture *capture, ew_error *error)
{
    ew__binary *file = &capture->binary;
    unsigned char type = 0;

    if (ew__binary_read(file, 0, &type, 1, error) != EW_OK)
        return error->status;
    if (type != EW__FST_WRAPPER)
        return EW_OK;
    lseek(file->descriptor, BLOCK_HEAD + WORD, SEEK_SET);

    ew__input *input = ew__input_adopt(file->descriptor, capture->name, error);
    file->descriptor = -1;

    ew_status status = input ? ew__binary_open(file, "-", input, error) : error->status;
    capture->scanner.cut |= input && ew__input_was_cut(input);
    ew__input_close(input);
    return status;
}

static ew_status read_header(opening *file, ew__bytes header, ew_error *error)
{
    ew_capture *capture = file->dump.capture;
    ew__fst *fst = capture->state;

    ew__bytes_take(&header, 2 * (uint64_t)WORD); /* its first and last times */

    uint64_t known_real = ew__bytes_big(&header, WORD);
    fst->big_endian_reals = known_real == ew__real_bits(M_E);
    ew__bytes_take(&header, 3 * (uint64_t)WORD); /* the writer's memory, scopes and variables */
    file->stated_channels = ew__bytes_big(&header, WORD);
    file->stated_blocks = ew__bytes_big(&header, WORD);

    int power = (int)(ew__bytes_big(&header, 1) ^ (INT8_MAX + 1U)) + INT8_MIN;
    const char *version = (const char *)ew__bytes_take(&header, VERSION_SIZE);
    if (!version || (!fst->big_endian_reals && __builtin_bswap64(known_real) != ew__real_bits(M_E)))
        return ew__fst_damaged(capture, "its header", error);
    ew__dump_read_version(&file->dump,
                          ew__slice_trim((ew__slice){version, strnlen(version, VERSION_SIZE)}));
    fst->timescale = capture->options.timescale;
    if (fst->timescale)
        return EW_OK;
    if (power < FEMTO || power > LARGEST_POWER)
        return ew_error_set(error, EW_ERR_FORMAT,
                            "%s: the timescale of 1e%d s is not from 1 fs to 5.1 hours; give one "
                            "with --timescale",
                            capture->name, power);
    for (fst->timescale = EW_FS; power > FEMTO; power--)
        fst->timescale *= 10;
    return EW_OK;
}

static ew_status read_block(opening *file, ew__fst_block block, ew_error *error)
{
    ew_capture *capture = file->dump.capture;
    ew__fst *fst = capture->state;
    ew__fst_data header = {0};
    ew_status status = EW_OK;

    if ((block.type == EW__FST_HEADER) != (block.start == BLOCK_HEAD))
        return ew__fst_damaged(capture, "its row of blocks", error);
    switch (block.type) {
    case EW__FST_HEADER:
        status = ew__fst_load(capture, block.start, block.end, &header, error);
        if (status == EW_OK)
            status = read_header(file, header.bytes, error);
        ew__fst_free(&header);
        return status;
    case EW__FST_CHANGES:
    case EW__FST_CHANGES_ALIASED:
    case EW__FST_CHANGES_SIGNED:
        if (!ew__grow((void *)&fst->blocks, &fst->block_capacity, fst->block_count, sizeof block))
            return ew__capture_no_memory(capture, error);
        fst->blocks[fst->block_count++] = block;
        return EW_OK;
    case EW__FST_BLACKOUTS:
        status = ew__fst_load(capture, block.start, block.end, &fst->blackouts, error);
        ew__fst_varint(&fst->blackouts.bytes); /* their number */
        return status;
    case EW__FST_NAMES_GZIP:
    case EW__FST_NAMES_LZ4:
    case EW__FST_NAMES_LZ4_TWICE:
        file->names = block;
        return EW_OK;
    case EW__FST_GEOMETRY: /* the sizes of values, which the hierarchy gives too */
        return EW_OK;
    default:
        return ew__fst_damaged(capture, "its row of blocks", error);
    }
}

/* A block's size counts itself, but not its type. */
static ew_status read_blocks(opening *file, ew_error *error)
{
    const ew__binary *binary = &file->dump.capture->binary;

    for (uint64_t at = 0; at < binary->size;) {
        unsigned char head[BLOCK_HEAD] = {0};
        ew__bytes bytes = {head + 1, head + sizeof head, false};

        if (binary->size - at >= sizeof head &&
            ew__binary_read(binary, at, head, sizeof head, error) != EW_OK)
            return error->status;

        uint64_t size = ew__bytes_big(&bytes, WORD);
        file->is_cut = size < WORD || size >= binary->size - at || head[0] == EW__FST_UNFINISHED;
        if (file->is_cut)
            break;
        if (read_block(file, (ew__fst_block){head[0], at + sizeof head, at + 1 + size}, error) !=
            EW_OK)
            return error->status;
        at += 1 + size;
    }
    return EW_OK;
}

static ew_status load_names(const opening *file, ew__fst_data *names, ew_error *error)
{
    ew_capture *capture = file->dump.capture;
    unsigned type = file->names.type;

    if (ew__fst_load(capture, file->names.start, file->names.end, names, error) != EW_OK)
        return error->status;

    uint64_t size = ew__bytes_big(&names->bytes, WORD);
    if (type == EW__FST_NAMES_LZ4_TWICE &&
        ew__fst_unpack(capture, EW__FST_LZ4, ew__fst_varint(&names->bytes), names, error) != EW_OK)
        return error->status;
    return ew__fst_unpack(capture, type == EW__FST_NAMES_GZIP ? EW__FST_ZLIB : EW__FST_LZ4, size,
                          names, error);
}

/* Until a writer closes its file, the names are in a second one beside it. */
static ew_status load_names_beside(ew_capture *capture, ew__fst_data *names, ew_error *error)
{
    const ew__fst *fst = capture->state;
    ew__binary own = capture->binary;
    char path[PATH_MAX];

    (void)snprintf(path, sizeof path, "%s.hier", capture->path);

    int descriptor = fst->timescale ? open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK) : -1;
    if (descriptor < 0)
        return ew_error_set(error, EW_ERR_FORMAT,
                            "%s: the FST file is cut off before its signals' names, which come "
                            "last; let the simulation finish, or copy the file again",
                            capture->name);
    capture->binary.descriptor = descriptor;
    capture->binary.size = (uint64_t)lseek(descriptor, 0, SEEK_END);

    ew_status status = ew__fst_load(capture, 0, capture->binary.size, names, error);
    ew__binary_close(&capture->binary);
    capture->binary = own;
    return status;
}

static ew_status read_file(opening *file, ew_error *error)
{
    ew_capture *capture = file->dump.capture;
    ew__fst *fst = capture->state;
    ew__fst_data names = {0};

    if (unwrap(capture, error) != EW_OK || read_blocks(file, error) != EW_OK)
        return error->status;

    ew_status status = file->names.start ? load_names(file, &names, error)
                                         : load_names_beside(capture, &names, error);
    if (status == EW_OK)
        status = ew__fst_read_hierarchy(&file->dump, names.bytes, error);
    ew__fst_free(&names);
    if (status != EW_OK)
        return status;
    if (file->stated_channels &&
        (file->stated_channels != fst->channel_count || file->stated_blocks > fst->block_count))
        return ew__fst_damaged(capture, "its counts of signals and blocks", error);
    if (file->is_cut || (!file->names.start && !file->stated_channels))
        ew__capture_warn(capture, EW__CUT,
                         "the file is cut off, and was read up to its last whole block");
    ew__dump_conclude(&file->dump, fst->timescale);
    return EW_OK;
}

static ew_status rewind_fst(ew_capture *capture, bool first, ew_error *error)
{
    ew__fst *fst = capture->state;

    (void)first;
    (void)error;
    ew__fst_drop_stretch(fst);
    fst->blocks_read = 0;
    fst->next_blackouts = fst->blackouts.bytes;
    fst->blackout_ticks = 0;
    return EW_OK;
}

static ew_status open_fst(ew_capture *capture, ew_error *error)
{
    ew__fst *fst = capture->state = calloc(1, sizeof(ew__fst));
    opening *file = fst ? calloc(1, sizeof *file) : NULL;

    if (!file || !(fst->digits = malloc(EW__WIDEST_VARIABLE))) {
        free(file);
        return ew__capture_no_memory(capture, error);
    }
    file->dump.capture = capture;

    ew_status status = read_file(file, error);
    free(file);
    return status == EW_OK ? rewind_fst(capture, true, error) : status;
}

static void close_fst(ew_capture *capture)
{
    ew__fst *fst = capture->state;

    ew__fst_drop_stretch(fst);
    ew__fst_free(&fst->blackouts);
    free(fst->channels);
    free(fst->blocks);
    free(fst->digits);
    free(fst);
}

const ew__format ew__fst_format = {"FST", open_fst, ew__fst_read, rewind_fst, close_fst};
