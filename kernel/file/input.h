/* A stream of text: a file or a pipe, without its gzip, byte-order mark, UTF-16 or CRLF. */
#ifndef EDGEWISE_WAVE_INPUT_H
#define EDGEWISE_WAVE_INPUT_H

#include <edgewise/file.h>

typedef struct ew__input ew__input;

/* Both give NULL on failure. The second takes over the descriptor, even then. */
ew__input *ew__input_open(const char *path, ew_error *error);
ew__input *ew__input_adopt(int descriptor, const char *name, ew_error *error);
void ew__input_close(ew__input *input);

/* The path, or "standard input". */
const char *ew__input_name(const ew__input *input);

/* The first bytes after gzip but before any decoding. Valid until the first read. */
const unsigned char *ew__input_head(const ew__input *input, size_t *size);

/* Reads up to `room` bytes, which must be at least 8. A size of 0 is the end. */
ew_status ew__input_read(ew__input *input, char *text, size_t room, size_t *size, ew_error *error);

bool ew__input_is_gzip(ew__input *input);

/* Whether gzip data ended early. What came before the cut has been read. */
bool ew__input_was_cut(const ew__input *input);

/* Only a file that can seek can be read again. */
bool ew__input_can_rewind(const ew__input *input);
ew_status ew__input_rewind(ew__input *input, ew_error *error);

/* Reads on from another descriptor, which it takes over, under the same name. */
ew_status ew__input_replace(ew__input *input, int descriptor, ew_error *error);

/* Before the first read, copies the undecoded bytes to a scratch file. */
ew_status ew__input_copy(ew__input *input, int descriptor, ew_error *error);

/* Makes a file in $TMPDIR and returns its descriptor, or -1. `path` has room for PATH_MAX bytes,
 * or is NULL for a file with no name. */
int ew__scratch_file(char *path, ew_error *error);
ew_status ew__scratch_write(int descriptor, const void *bytes, size_t size, ew_error *error);

#endif
