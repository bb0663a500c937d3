#include "kernel/file/binary.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { BYTE_BITS = 8 };

static ew_status cannot_read(const ew__binary *file, const char *cause, ew_error *error)
{
    return ew_error_set(error, EW_ERR_IO, "%s: cannot read: %s", file->name, cause);
}

ew_status ew__binary_open(ew__binary *file, const char *path, ew__input *input, ew_error *error)
{
    struct stat facts;

    if (strcmp(path, "-") != 0 && stat(path, &facts) == 0 && S_ISREG(facts.st_mode) &&
        !ew__input_is_gzip(input)) {
        file->descriptor = open(path, O_RDONLY | O_CLOEXEC);
    } else {
        file->descriptor = ew__scratch_file(NULL, error);
        if (file->descriptor < 0 || ew__input_copy(input, file->descriptor, error) != EW_OK)
            return error->status;
    }
    if (file->descriptor < 0 || fstat(file->descriptor, &facts) != 0)
        return cannot_read(file, strerror(errno), error);
    file->size = (uint64_t)facts.st_size;
    return EW_OK;
}

void ew__binary_close(ew__binary *file)
{
    if (file->descriptor >= 0)
        close(file->descriptor);
    file->descriptor = -1;
}

ew_status ew__binary_poll(const ew__binary *file, ew_error *error)
{
    const ew__canceller *canceller = file->canceller;

    if (canceller->is_cancelled && canceller->is_cancelled(canceller->data))
        return ew_error_set(error, EW_ERR_STATE, "%s: interrupted", file->name);
    return EW_OK;
}

ew_status ew__binary_read(const ew__binary *file, uint64_t offset, void *bytes, size_t size,
                          ew_error *error)
{
    for (size_t done = 0; done < size;) {
        ssize_t count =
            pread(file->descriptor, (char *)bytes + done, size - done, (off_t)(offset + done));

        if (count <= 0)
            return cannot_read(file, count < 0 ? strerror(errno) : "it has become shorter", error);
        done += (size_t)count;
    }
    return ew__binary_poll(file, error);
}

uint64_t ew__bytes_big(ew__bytes *bytes, size_t size)
{
    const unsigned char *taken = ew__bytes_take(bytes, size);
    uint64_t number = 0;

    for (size_t i = 0; taken && i < size; i++)
        number = number << BYTE_BITS | taken[i];
    return number;
}

uint64_t ew__bytes_little(ew__bytes *bytes, size_t size)
{
    return __builtin_bswap64(ew__bytes_big(bytes, size)) >> (BYTE_BITS * (sizeof(uint64_t) - size));
}

double ew__bytes_real(ew__bytes *bytes, size_t size)
{
    uint64_t wide_bits = ew__bytes_little(bytes, size);
    uint32_t narrow_bits = (uint32_t)wide_bits;
    double wide;
    float narrow;

    memcpy(&wide, &wide_bits, sizeof wide);
    memcpy(&narrow, &narrow_bits, sizeof narrow);
    return size == sizeof wide ? wide : (double)narrow;
}

ew__slice ew__bytes_text(ew__bytes *bytes, char last)
{
    const unsigned char *start = bytes->at;
    size_t left = ew__bytes_left(bytes);
    const unsigned char *found = left ? memchr(start, last, left) : NULL;
    size_t size = found ? (size_t)(found - start) : left;

    ew__bytes_take(bytes, size + 1);
    return (ew__slice){(const char *)start, size};
}

ew_status ew__window_need(ew__window *window, size_t size, ew_error *error)
{
    const ew__binary *file = window->file;
    size_t kept = ew__bytes_left(&window->bytes);
    uint64_t unread = window->next < file->size ? file->size - window->next : 0;

    if (kept >= size || (unread == 0 && window->buffer))
        return EW_OK;

    const size_t capacity = 2 * (size_t)EW__WINDOW_SIZE;
    size_t added = unread < capacity - kept ? (size_t)unread : capacity - kept;
    if (!window->buffer && !(window->buffer = malloc(capacity)))
        return ew_error_set(error, EW_ERR_MEMORY, "%s: out of memory", file->name);
    if (kept > 0)
        memmove(window->buffer, window->bytes.at, kept);
    window->bytes = (ew__bytes){window->buffer, window->buffer + kept + added, false};
    window->next += added;
    return ew__binary_read(file, window->next - added, window->buffer + kept, added, error);
}

uint64_t ew__window_offset(const ew__window *window)
{
    return window->next - ew__bytes_left(&window->bytes);
}

void ew__window_seek(ew__window *window, uint64_t offset)
{
    window->bytes = (ew__bytes){window->buffer, window->buffer, false};
    window->next = offset;
}
