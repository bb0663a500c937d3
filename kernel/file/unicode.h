/* Turning the encodings that editors and spreadsheets save into UTF-8. */
#ifndef EDGEWISE_WAVE_UNICODE_H
#define EDGEWISE_WAVE_UNICODE_H

#include <edgewise/base.h>

typedef struct ew__encoding {
    size_t unit; /* 1, 2 or 4 bytes */
    bool big_endian;
    size_t mark_size; /* of the byte-order mark */
} ew__encoding;

/* From a byte-order mark, or else from where the zero bytes of the first characters are. */
ew__encoding ew__encoding_detect(const unsigned char *head, size_t size);

/* Converts the whole UTF-16 or UTF-32 characters that fit in `room`. Stores how many bytes it
 * used and returns how many it made. */
size_t ew__encoding_decode(const ew__encoding *encoding, const unsigned char *bytes, size_t size,
                           size_t *used, char *text, size_t room);

/* The size of the well-formed UTF-8 character at `bytes`, or 0. */
size_t ew__utf8_size(const unsigned char *bytes, size_t available);

/* A copy, to be freed, in which bytes that are not UTF-8 have been read as Windows-1252. NULL if
 * out of memory. `copy_size` may be NULL. */
char *ew__utf8_copy(const char *text, size_t size, size_t *copy_size);

#endif
