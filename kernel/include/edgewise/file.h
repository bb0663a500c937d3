/* Files: outputs that never destroy an earlier result, and text however it was saved.
 * The path "-" means standard input or standard output. */
#ifndef EDGEWISE_FILE_H
#define EDGEWISE_FILE_H

#include <edgewise/base.h>
#include <stdio.h>

EW_BEGIN_DECLS

/* Writes go to a temporary file beside the target, which takes its place on commit and keeps its
 * permissions. A symbolic link stays a link. Pipes, devices and /dev/stdout are written directly;
 * a program must ignore SIGPIPE for a closed pipe to be an error instead of its end. */
typedef struct ew_output ew_output;

/* NULL on failure, so opening early finds a bad path before any work is spent. */
ew_output *ew_output_open(const char *path, ew_error *error);

/* Where to write, until the output is finished. Writes need no checks: finishing reports them. */
FILE *ew_output_stream(ew_output *output);
const char *ew_output_path(const ew_output *output);

/* Flushes and closes, and says whether every write succeeded. The target is not yet touched. */
ew_status ew_output_finish(ew_output *output, ew_error *error);

/* Finishes all of the outputs and, only if all are whole, puts each in its place. NULL entries are
 * skipped. */
ew_status ew_output_commit(ew_output *const *outputs, size_t count, ew_error *error);

/* Discards whatever was not committed. */
void ew_output_free(ew_output *output);

/* Whether two paths lead to one regular file, or would once it is made. */
bool ew_same_file(const char *first, const char *second);

/* Reads a whole text file as UTF-8 with "\n" line ends and a final NUL; the caller calls free().
 * It undoes gzip, byte-order marks, UTF-16, UTF-32, CRLF and CR, and reads bytes that are not
 * UTF-8 as Windows-1252. NULL on failure, which includes binary data and more than `limit` bytes.
 * `size` may be NULL. */
char *ew_text_load(const char *path, size_t limit, size_t *size, ew_error *error);

EW_END_DECLS
#endif
