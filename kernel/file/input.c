/* The one place where users' text is read. zlib passes plain files through, so bytes always come
 * from it; they are then decoded to UTF-8 and given "\n" line ends. */
#include "kernel/file/input.h"

#include "kernel/file/unicode.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

enum { BLOCK_SIZE = 1 << 16 };

struct ew__input {
    char *name;
    gzFile file;
    bool seekable;
    bool cut;
    bool after_return; /* the last byte was CR, so an LF now is part of the same line end */
    ew__encoding encoding;
    size_t used, size; /* of `bytes` */
    unsigned char bytes[BLOCK_SIZE];
};

static ew_status cannot_read(const char *name, ew_error *error)
{
    return ew_error_set(error, EW_ERR_IO, "%s: cannot read: %s", name, strerror(errno));
}

static ew_status out_of_memory(const char *name, ew_error *error)
{
    return ew_error_set(error, EW_ERR_MEMORY, "%s: out of memory", name);
}

static ew_status read_bytes(ew__input *input, void *bytes, size_t room, size_t *size,
                            ew_error *error)
{
    int count = gzread(input->file, bytes, room < INT_MAX ? (unsigned)room : INT_MAX);
    int cause = Z_OK;

    gzerror(input->file, &cause);
    input->cut |= cause == Z_BUF_ERROR;
    *size = count > 0 ? (size_t)count : 0;
    if (cause == Z_OK || cause == Z_BUF_ERROR)
        return EW_OK;
    if (cause == Z_ERRNO)
        return cannot_read(input->name, error);
    if (cause == Z_MEM_ERROR)
        return out_of_memory(input->name, error);
    return ew_error_set(error, EW_ERR_FORMAT, "%s: the gzip data is damaged", input->name);
}

static ew_status read_head(ew__input *input, ew_error *error)
{
    ew_status status = read_bytes(input, input->bytes, BLOCK_SIZE, &input->size, error);

    input->encoding = ew__encoding_detect(input->bytes, input->size);
    input->used = input->encoding.mark_size;
    input->after_return = false;
    return status;
}

ew_status ew__input_replace(ew__input *input, int descriptor, ew_error *error)
{
    if (input->file)
        gzclose(input->file);
    input->seekable = lseek(descriptor, 0, SEEK_CUR) >= 0;
    input->file = gzdopen(descriptor, "rb");
    if (!input->file) {
        close(descriptor);
        return out_of_memory(input->name, error);
    }
    gzbuffer(input->file, BLOCK_SIZE / 2); /* so that whole blocks bypass zlib's buffer */
    return read_head(input, error);
}

ew__input *ew__input_adopt(int descriptor, const char *name, ew_error *error)
{
    ew__input *input = calloc(1, sizeof *input);

    if (input)
        input->name = strdup(name);
    if (!input || !input->name) {
        out_of_memory(name, error);
        close(descriptor);
    } else if (ew__input_replace(input, descriptor, error) == EW_OK) {
        return input;
    }
    ew__input_close(input);
    return NULL;
}

ew__input *ew__input_open(const char *path, ew_error *error)
{
    bool standard = strcmp(path, "-") == 0;
    const char *name = standard ? "standard input" : path;
    int descriptor =
        standard ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : open(path, O_RDONLY | O_CLOEXEC);

    if (descriptor >= 0)
        return ew__input_adopt(descriptor, name, error);
    cannot_read(name, error);
    return NULL;
}

void ew__input_close(ew__input *input)
{
    if (!input)
        return;
    if (input->file)
        gzclose(input->file);
    free(input->name);
    free(input);
}

const char *ew__input_name(const ew__input *input)
{
    return input->name;
}

const unsigned char *ew__input_head(const ew__input *input, size_t *size)
{
    *size = input->size;
    return input->bytes;
}

bool ew__input_is_gzip(ew__input *input)
{
    return !gzdirect(input->file);
}

bool ew__input_was_cut(const ew__input *input)
{
    return input->cut;
}

static ew_status read_narrow(ew__input *input, char *text, size_t room, size_t *size,
                             ew_error *error)
{
    size_t waiting = input->size - input->used;

    if (waiting == 0)
        return read_bytes(input, text, room, size, error);
    *size = waiting < room ? waiting : room;
    memcpy(text, input->bytes + input->used, *size);
    input->used += *size;
    return EW_OK;
}

static ew_status read_wide(ew__input *input, char *text, size_t room, size_t *size, ew_error *error)
{
    size_t kept = input->size - input->used;
    size_t added = 0;

    memmove(input->bytes, input->bytes + input->used, kept);
    ew_status status = read_bytes(input, input->bytes + kept, BLOCK_SIZE - kept, &added, error);
    input->size = kept + added;
    *size =
        ew__encoding_decode(&input->encoding, input->bytes, input->size, &input->used, text, room);
    return status;
}

/* Turns CRLF and CR into LF, in place, and returns the new size. */
static size_t unify_line_ends(ew__input *input, char *text, size_t size)
{
    size_t kept = 0;

    if (!input->after_return && !memchr(text, '\r', size))
        return size;
    for (size_t at = 0; at < size; at++) {
        bool is_return = text[at] == '\r';

        if (is_return)
            text[kept++] = '\n';
        else if (text[at] != '\n' || !input->after_return)
            text[kept++] = text[at];
        input->after_return = is_return;
    }
    return kept;
}

ew_status ew__input_read(ew__input *input, char *text, size_t room, size_t *size, ew_error *error)
{
    do {
        ew_status status = input->encoding.unit == 1 ? read_narrow(input, text, room, size, error)
                                                     : read_wide(input, text, room, size, error);
        if (status != EW_OK || *size == 0)
            return status;
        *size = unify_line_ends(input, text, *size);
    } while (*size == 0);
    return EW_OK;
}

static const char *scratch_folder(void)
{
    const char *folder = getenv("TMPDIR");

    return folder && *folder ? folder : "/tmp";
}

static ew_status scratch_failed(ew_error *error)
{
    return ew_error_set(error, EW_ERR_IO, "%s: cannot write a temporary file: %s; set TMPDIR",
                        scratch_folder(), strerror(errno));
}

int ew__scratch_file(char *path, ew_error *error)
{
    char name[PATH_MAX];

    (void)snprintf(name, sizeof name, "%s/edgewise-XXXXXX", scratch_folder());

    int descriptor = mkstemp(name);
    if (descriptor < 0) {
        scratch_failed(error);
        return -1;
    }
    (void)fcntl(descriptor, F_SETFD, FD_CLOEXEC);
    if (path)
        memcpy(path, name, sizeof name);
    else
        unlink(name);
    return descriptor;
}

ew_status ew__scratch_write(int descriptor, const void *bytes, size_t size, ew_error *error)
{
    for (size_t done = 0; done < size;) {
        ssize_t count = write(descriptor, (const char *)bytes + done, size - done);

        if (count < 0)
            return scratch_failed(error);
        done += (size_t)count;
    }
    return EW_OK;
}

ew_status ew__input_copy(ew__input *input, int descriptor, ew_error *error)
{
    ew_status status = EW_OK;

    input->used = 0;
    while (status == EW_OK && input->size > 0) {
        status = ew__scratch_write(descriptor, input->bytes, input->size, error);
        if (status == EW_OK)
            status = read_bytes(input, input->bytes, BLOCK_SIZE, &input->size, error);
    }
    return status;
}

bool ew__input_can_rewind(const ew__input *input)
{
    return input->seekable;
}

ew_status ew__input_rewind(ew__input *input, ew_error *error)
{
    return gzrewind(input->file) == 0 ? read_head(input, error) : cannot_read(input->name, error);
}

static ew_status read_all(ew__input *input, size_t limit, char **text, size_t *size,
                          ew_error *error)
{
    for (size_t added = 1; added > 0; *size += added) {
        size_t room = *size + BLOCK_SIZE;
        char *grown = realloc(*text, *size + room);

        if (!grown)
            return out_of_memory(input->name, error);
        *text = grown;

        ew_status status = ew__input_read(input, grown + *size, room, &added, error);
        if (status != EW_OK)
            return status;
        if (memchr(grown + *size, '\0', added))
            return ew_error_set(error, EW_ERR_FORMAT, "%s: this is binary data, not text",
                                input->name);
        if (*size + added > limit)
            return ew_error_set(error, EW_ERR_LIMIT, "%s: larger than the limit of %zu bytes",
                                input->name, limit);
    }
    if (input->cut)
        return ew_error_set(error, EW_ERR_FORMAT, "%s: the gzip data is cut short", input->name);
    return EW_OK;
}

char *ew_text_load(const char *path, size_t limit, size_t *size, ew_error *error)
{
    ew__input *input = ew__input_open(path, error);
    char *raw = NULL;
    char *text = NULL;
    size_t raw_size = 0;

    if (input && read_all(input, limit, &raw, &raw_size, error) == EW_OK) {
        text = ew__utf8_copy(raw, raw_size, size);
        if (!text)
            out_of_memory(path, error);
    }
    free(raw);
    ew__input_close(input);
    return text;
}
