/* A window that slides over a text input, and always ends after a whole line or token. */
#ifndef EDGEWISE_WAVE_SCANNER_H
#define EDGEWISE_WAVE_SCANNER_H

#include "kernel/core/arithmetic.h"
#include "kernel/file/input.h"

enum { EW__LONGEST_LINE = 2 << 20, EW__QUOTED_SIZE = 48 };

/* Text that is not ended by a NUL. */
typedef struct ew__slice {
    const char *text;
    size_t size;
} ew__slice;

/* Asked before each block is read; true makes the read fail. */
typedef struct ew__canceller {
    bool (*is_cancelled)(void *data);
    void *data;
} ew__canceller;

typedef struct ew__scanner {
    const char *at;    /* the next byte, which the reader advances */
    const char *limit; /* follows a line end or a space; 8 bytes past it may be read */
    bool by_tokens;    /* lines may be of any length */
    bool ended;        /* all that is left is before `limit` */
    bool unterminated; /* and its last line had no line end */

    ew__input *input;
    char *buffer, *end;
    size_t capacity;
    uint64_t offset, line; /* of the buffer's start */
    uint64_t marked_offset, marked_line;
    bool cut;
    size_t zeros;  /* the bytes of zero that end what has been read */
    bool has_hole; /* text has followed a long run of them, which a crash or a bad copy leaves */
    ew__canceller canceller; /* it may be set before opening */
} ew__scanner;

/* Takes over the input, even if it fails. */
ew_status ew__scanner_open(ew__scanner *scanner, ew__input *input, ew_error *error);
void ew__scanner_close(ew__scanner *scanner);

/* Drops what is before `at`, and moves `limit` on or sets `ended`. Pointers become invalid. At
 * most EW__LONGEST_LINE / 2 bytes may be left before `limit`, or a single line. */
ew_status ew__scanner_fill(ew__scanner *scanner, ew_error *error);

/* Remembers the place of `at` for ew__scanner_rewind(). A pipe is first copied to a file. */
ew_status ew__scanner_mark(ew__scanner *scanner, ew_error *error);
ew_status ew__scanner_rewind(ew__scanner *scanner, ew_error *error);

/* Puts "FILE:LINE: " for `place`, which is in the window, before a message. */
ew_status ew__scanner_fail(const ew__scanner *scanner, const char *place, ew_error *error,
                           ew_status status, const char *format, ...) EW_PRINTF(5, 6);

/* Whether `place` is in a last line that was not ended, as in a file cut off in mid-write. */
bool ew__scanner_is_cut_at(const ew__scanner *scanner, const char *place);

/* Whether a slice is a word, in any letter case. */
bool ew__slice_is(ew__slice slice, const char *word);
bool ew__slice_starts(ew__slice slice, const char *word);
bool ew__slice_contains(ew__slice slice, const char *word);
ew__slice ew__slice_trim(ew__slice slice);

/* The start of a slice, made safe to print, for use within one expression. */
typedef struct ew__quoted {
    char text[EW__QUOTED_SIZE];
} ew__quoted;

ew__quoted ew__slice_quote(ew__slice slice);

/* These ignore the locale. */
static inline char ew__lower(char character)
{
    return (char)(character >= 'A' && character <= 'Z' ? character - 'A' + 'a' : character);
}

static inline bool ew__is_digit(char character)
{
    return character >= '0' && character <= '9';
}

static inline bool ew__is_space(char character)
{
    return (unsigned char)character <= ' ';
}

#endif
