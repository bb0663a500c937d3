/* Binary files: reading them at any place, and taking numbers from their bytes. */
#ifndef EDGEWISE_FILE_BINARY_H
#define EDGEWISE_FILE_BINARY_H

#include "kernel/file/scanner.h"

typedef struct ew__binary {
    int descriptor; /* -1 if it is not open */
    uint64_t size;
    const char *name;
    const ew__canceller *canceller;
} ew__binary;

/* Opens the file that `input` has just been opened on. If that is a pipe or gzipped, what it gives
 * is copied to a scratch file. The name and the canceller are set beforehand. */
ew_status ew__binary_open(ew__binary *file, const char *path, ew__input *input, ew_error *error);
void ew__binary_close(ew__binary *file);

/* Fails if the user has asked to stop. Each read does so too. */
ew_status ew__binary_poll(const ew__binary *file, ew_error *error);

/* Reads bytes that are within the file's size. */
ew_status ew__binary_read(const ew__binary *file, uint64_t offset, void *bytes, size_t size,
                          ew_error *error);

/* Bytes in memory. Taking more than there are gives zeros, and sets `overrun`. */
typedef struct ew__bytes {
    const unsigned char *at, *end;
    bool overrun;
} ew__bytes;

static inline size_t ew__bytes_left(const ew__bytes *bytes)
{
    return (size_t)(bytes->end - bytes->at);
}

/* NULL after an overrun. */
static inline const unsigned char *ew__bytes_take(ew__bytes *bytes, uint64_t size)
{
    if (size > ew__bytes_left(bytes)) {
        bytes->at = bytes->end;
        bytes->overrun = true;
        return NULL;
    }
    bytes->at += size;
    return bytes->at - size;
}

/* Unsigned numbers of 1 to 8 bytes, with the most or the least significant first. */
uint64_t ew__bytes_big(ew__bytes *bytes, size_t size);
uint64_t ew__bytes_little(ew__bytes *bytes, size_t size);

/* A little-endian float or double, by its size. */
double ew__bytes_real(ew__bytes *bytes, size_t size);

/* Text up to `last`, which is taken too but is not part of it. */
ew__slice ew__bytes_text(ew__bytes *bytes, char last);

/* A window for reading a file in order. It starts as zeros but for `file` and `next`. */
typedef struct ew__window {
    const ew__binary *file;
    uint64_t next; /* the offset of what follows `bytes` */
    ew__bytes bytes;
    unsigned char *buffer; /* to be freed */
} ew__window;

enum { EW__WINDOW_SIZE = 1 << 16 };

/* Makes `bytes` hold `size` or more, up to EW__WINDOW_SIZE, or else all that is left. */
ew_status ew__window_need(ew__window *window, size_t size, ew_error *error);

uint64_t ew__window_offset(const ew__window *window);
void ew__window_seek(ew__window *window, uint64_t offset);

#endif
