/* A window over a text input. Readers do not count lines: that is done a block at a time, as text
 * leaves the window. */
#include "kernel/file/scanner.h"

#include "kernel/file/unicode.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BLOCK_SIZE = 1 << 16, PADDING = 16 };

static uint64_t count_lines(const char *at, const char *end)
{
    enum { RUN = 128 }; /* a fixed length, which compilers turn into vector code */
    uint64_t lines = 0;

    for (; end - at >= RUN; at += RUN) {
        unsigned char in_run = 0;

        for (int i = 0; i < RUN; i++)
            in_run = (unsigned char)(in_run + (at[i] == '\n'));
        lines += in_run;
    }
    for (; at < end; at++)
        lines += *at == '\n';
    return lines;
}

static void empty(ew__scanner *scanner)
{
    scanner->at = scanner->limit = scanner->end = scanner->buffer;
    scanner->ended = scanner->unterminated = false;
    scanner->offset = 0;
}

/* Makes room for one more block. */
static ew_status make_room(ew__scanner *scanner, ew_error *error)
{
    char *old = scanner->buffer;
    size_t size = old ? (size_t)(scanner->end - old) : 0;

    if (size + BLOCK_SIZE + PADDING <= scanner->capacity)
        return EW_OK;

    size_t capacity = 2 * size + BLOCK_SIZE + BLOCK_SIZE / 2;
    char *buffer = calloc(1, capacity);
    if (!buffer)
        return ew_error_set(error, EW_ERR_MEMORY, "%s: out of memory",
                            ew__input_name(scanner->input));
    if (old)
        memcpy(buffer, old, size);
    scanner->at = buffer + (old ? scanner->at - old : 0);
    scanner->limit = buffer + (old ? scanner->limit - old : 0);
    scanner->end = buffer + size;
    scanner->buffer = buffer;
    scanner->capacity = capacity;
    free(old);
    return EW_OK;
}

ew_status ew__scanner_open(ew__scanner *scanner, ew__input *input, ew_error *error)
{
    *scanner = (ew__scanner){.input = input, .line = 1, .canceller = scanner->canceller};
    return make_room(scanner, error);
}

void ew__scanner_close(ew__scanner *scanner)
{
    ew__input_close(scanner->input);
    free(scanner->buffer);
    *scanner = (ew__scanner){0};
}

static void drop_consumed(ew__scanner *scanner)
{
    size_t consumed = (size_t)(scanner->at - scanner->buffer);

    scanner->line += count_lines(scanner->buffer, scanner->at);
    scanner->offset += consumed;
    memmove(scanner->buffer, scanner->at, (size_t)(scanner->end - scanner->at));
    scanner->at -= consumed;
    scanner->limit -= consumed;
    scanner->end -= consumed;
}

/* Moves the limit to the last line end in the newest text, or else to the last space. */
static bool find_limit(ew__scanner *scanner, const char *newest)
{
    const char *limit = scanner->end;

    while (limit > newest && limit[-1] != '\n')
        limit--;
    if (limit == newest && scanner->by_tokens) {
        for (limit = scanner->end; limit > newest && !ew__is_space(limit[-1]);)
            limit--;
    }
    if (limit > newest)
        scanner->limit = limit;
    return limit > newest;
}

/* A few zeros may pad an instrument's field, and any number the end of its file. */
static void look_for_hole(ew__scanner *scanner, const char *text, size_t size)
{
    enum { SHORTEST_HOLE = 256 };

    if (!scanner->zeros && !memchr(text, '\0', size))
        return;
    for (size_t i = 0; i < size; i++) {
        scanner->has_hole |= scanner->zeros >= SHORTEST_HOLE && !ew__is_space(text[i]);
        if (!text[i])
            scanner->zeros++;
        else if (scanner->zeros < SHORTEST_HOLE || scanner->has_hole)
            scanner->zeros = 0;
    }
}

static ew_status read_block(ew__scanner *scanner, char *text, size_t *size, ew_error *error)
{
    const ew__canceller *canceller = &scanner->canceller;

    if (canceller->is_cancelled && canceller->is_cancelled(canceller->data))
        return ew_error_set(error, EW_ERR_STATE, "%s: interrupted", ew__input_name(scanner->input));
    return ew__input_read(scanner->input, text, BLOCK_SIZE, size, error);
}

ew_status ew__scanner_fill(ew__scanner *scanner, ew_error *error)
{
    drop_consumed(scanner);
    while (!scanner->ended) {
        size_t size = 0;

        if (scanner->end - scanner->buffer > EW__LONGEST_LINE)
            return ew__scanner_fail(scanner, scanner->limit, error, EW_ERR_LIMIT,
                                    "a %s is longer than the limit of %d bytes",
                                    scanner->by_tokens ? "word" : "line", EW__LONGEST_LINE);

        ew_status status = make_room(scanner, error);
        if (status == EW_OK)
            status = read_block(scanner, scanner->end, &size, error);
        if (status != EW_OK)
            return status;
        if (size == 0) {
            scanner->ended = true;
            scanner->unterminated = scanner->end > scanner->buffer && scanner->end[-1] != '\n';
            scanner->limit = scanner->end + scanner->unterminated;
            *scanner->end = '\n';
            scanner->end += scanner->unterminated;
            scanner->cut |= ew__input_was_cut(scanner->input);
            break;
        }
        look_for_hole(scanner, scanner->end, size);
        scanner->end += size;
        if (find_limit(scanner, scanner->end - size))
            break;
    }
    return EW_OK;
}

/* Copies all that is left of the input to a file. The space in front keeps the text from being
 * taken for another encoding or for gzip. */
static ew_status copy_rest(ew__scanner *scanner, int descriptor, ew_error *error)
{
    size_t size = (size_t)(scanner->end - scanner->at) - scanner->unterminated;
    ew_status status = ew__scratch_write(descriptor, "    ", 4, error);

    if (status == EW_OK && scanner->at < scanner->end)
        status = ew__scratch_write(descriptor, scanner->at, size, error);
    for (size = !scanner->ended; status == EW_OK && size > 0;) {
        status = read_block(scanner, scanner->buffer, &size, error);
        if (status == EW_OK)
            status = ew__scratch_write(descriptor, scanner->buffer, size, error);
    }
    scanner->cut |= ew__input_was_cut(scanner->input);
    return status;
}

ew_status ew__scanner_mark(ew__scanner *scanner, ew_error *error)
{
    drop_consumed(scanner);
    scanner->marked_offset = scanner->offset;
    scanner->marked_line = scanner->line;
    if (ew__input_can_rewind(scanner->input))
        return EW_OK;

    int descriptor = ew__scratch_file(NULL, error);
    if (descriptor < 0)
        return EW_ERR_IO;

    ew_status status = copy_rest(scanner, descriptor, error);
    if (status != EW_OK) {
        close(descriptor);
        return status;
    }
    scanner->marked_offset = 4;
    lseek(descriptor, 0, SEEK_SET);
    status = ew__input_replace(scanner->input, descriptor, error);
    return status == EW_OK ? ew__scanner_rewind(scanner, error) : status;
}

ew_status ew__scanner_rewind(ew__scanner *scanner, ew_error *error)
{
    scanner->zeros = 0;
    ew_status status = ew__input_rewind(scanner->input, error);

    empty(scanner);
    while (status == EW_OK && !scanner->ended &&
           scanner->offset + (uint64_t)(scanner->limit - scanner->buffer) <
               scanner->marked_offset) {
        scanner->at = scanner->limit;
        status = ew__scanner_fill(scanner, error);
    }

    uint64_t skipped = scanner->marked_offset - scanner->offset;
    bool is_there = skipped <= (uint64_t)(scanner->limit - scanner->buffer);
    scanner->at = is_there ? scanner->buffer + skipped : scanner->limit;
    drop_consumed(scanner);
    scanner->line = scanner->marked_line;
    return status;
}

ew_status ew__scanner_fail(const ew__scanner *scanner, const char *place, ew_error *error,
                           ew_status status, const char *format, ...)
{
    unsigned long long line = scanner->line + count_lines(scanner->buffer, place);
    ew_error cause;
    va_list arguments;

    va_start(arguments, format);
    ew_error_vset(&cause, status, format, arguments);
    va_end(arguments);
    return ew_error_set(error, status, "%s:%llu: %s", ew__input_name(scanner->input), line,
                        cause.message);
}

bool ew__scanner_is_cut_at(const ew__scanner *scanner, const char *place)
{
    return scanner->unterminated && place < scanner->limit &&
           memchr(place, '\n', (size_t)(scanner->limit - place)) == scanner->limit - 1;
}

bool ew__slice_starts(ew__slice slice, const char *word)
{
    for (size_t i = 0; word[i]; i++) {
        if (i == slice.size || ew__lower(slice.text[i]) != ew__lower(word[i]))
            return false;
    }
    return true;
}

bool ew__slice_is(ew__slice slice, const char *word)
{
    return slice.size == strlen(word) && ew__slice_starts(slice, word);
}

bool ew__slice_contains(ew__slice slice, const char *word)
{
    for (; slice.size > 0; slice.text++, slice.size--) {
        if (ew__slice_starts(slice, word))
            return true;
    }
    return false;
}

ew__slice ew__slice_trim(ew__slice slice)
{
    while (slice.size > 0 && ew__is_space(slice.text[0])) {
        slice.text++;
        slice.size--;
    }
    while (slice.size > 0 && ew__is_space(slice.text[slice.size - 1]))
        slice.size--;
    return slice;
}

ew__quoted ew__slice_quote(ew__slice slice)
{
    ew__quoted quoted = {""};
    size_t room = sizeof quoted.text - sizeof "...";
    size_t size = slice.size < room ? slice.size : room;

    for (size_t i = 0; i < size;) {
        const unsigned char *at = (const unsigned char *)slice.text + i;
        size_t valid = ew__utf8_size(at, size - i);

        if (!valid || at[0] < ' ' || at[0] == 0x7F || (at[0] == 0xC2 && at[1] < 0xA0)) {
            quoted.text[i++] = '?';
        } else {
            memcpy(quoted.text + i, at, valid);
            i += valid;
        }
    }
    if (size < slice.size)
        memcpy(quoted.text + size, "...", sizeof "...");
    return quoted;
}
