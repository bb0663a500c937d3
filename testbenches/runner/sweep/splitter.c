/* Cutting a stream of JSON into values. */
#include "testbenches/runner/sweep/splitter.h"

#include "kernel/file/unicode.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_VALUE_MB = 16 };

void ew__splitter_open(ew__splitter *splitter, const char *path, ew_error *error)
{
    *splitter = (ew__splitter){
        .input = ew__input_open(path, error), .line = 1, .column = 1, .error = error};
    splitter->status = splitter->input ? EW_OK : error->status;
}

void ew__splitter_close(ew__splitter *splitter)
{
    ew__input_close(splitter->input);
    free(splitter->value);
}

void ew__splitter_fail(ew__splitter *splitter, const char *format, ...)
{
    va_list arguments;

    if (splitter->status != EW_OK)
        return;
    va_start(arguments, format);
    ew_error_vset(splitter->error, EW_ERR_FORMAT, format, arguments);
    va_end(arguments);
    splitter->status = ew_error_set(splitter->error, EW_ERR_FORMAT, "%s:%zu:%zu: %s",
                                    ew__input_name(splitter->input), splitter->line,
                                    splitter->column, splitter->error->message);
}

static int peek(ew__splitter *self)
{
    if (self->status == EW_OK && self->at == self->size) {
        self->at = self->size = 0;
        self->status =
            ew__input_read(self->input, self->block, sizeof self->block, &self->size, self->error);
    }
    return self->status == EW_OK && self->at < self->size ? (unsigned char)self->block[self->at]
                                                          : EOF;
}

static void advance(ew__splitter *self)
{
    bool ends_line = self->block[self->at++] == '\n';

    self->line += ends_line;
    self->column = ends_line ? 1 : self->column + 1;
}

static bool is_space(int character)
{
    return character == ' ' || character == '\n' || character == '\t' || character == '\r';
}

static int peek_past_space(ew__splitter *self)
{
    while (is_space(peek(self)))
        advance(self);
    return peek(self);
}

bool ew__splitter_accept(ew__splitter *splitter, int mark)
{
    if (peek_past_space(splitter) != mark)
        return false;
    if (mark != EOF)
        advance(splitter);
    return true;
}

static void fail_at_end(ew__splitter *self)
{
    ew__splitter_fail(self, "the file ends too soon; was it copied whole?");
}

void ew__splitter_expect(ew__splitter *splitter, int mark)
{
    if (ew__splitter_accept(splitter, mark))
        return;
    if (peek(splitter) == EOF)
        fail_at_end(splitter);
    else if (mark == EOF)
        ew__splitter_fail(splitter, "there is more after the end of the report");
    else
        ew__splitter_fail(splitter, "this is not a JSON report: '%c' should come here", mark);
}

bool ew__splitter_more(ew__splitter *splitter, int closer, size_t *count)
{
    if (ew__splitter_accept(splitter, closer))
        return false;
    if ((*count)++)
        ew__splitter_expect(splitter, ',');
    return splitter->status == EW_OK;
}

static bool make_room(ew__splitter *self, size_t size)
{
    if (size < self->capacity)
        return true;
    if (size >= (size_t)LONGEST_VALUE_MB << 20) {
        ew__splitter_fail(self, "one run or field is larger than %d MB", LONGEST_VALUE_MB);
        return false;
    }
    size_t capacity = size ? 2 * size : BUFSIZ;
    char *larger = realloc(self->value, capacity);
    if (!larger) {
        self->status = ew_error_set(self->error, EW_ERR_MEMORY, "out of memory");
        return false;
    }
    self->value = larger;
    self->capacity = capacity;
    return true;
}

/* Copies text up to the first mark outside all strings and brackets, and returns its size. */
static size_t gather(ew__splitter *self)
{
    size_t size = 0;
    size_t depth = 0;
    bool quoted = false;
    bool escaped = false;

    for (int next; (next = peek(self)) != EOF; advance(self)) {
        if (!quoted && !depth && (next == ',' || next == ':' || next == ']' || next == '}'))
            return size;
        if (!make_room(self, size))
            break;
        self->value[size++] = (char)next;
        if (next == '"' && !escaped)
            quoted = !quoted;
        else if (!quoted && (next == '[' || next == '{'))
            depth++;
        else if (!quoted && (next == ']' || next == '}'))
            depth--;
        escaped = quoted && !escaped && next == '\\';
    }
    fail_at_end(self);
    return 0;
}

json_t *ew__splitter_value(ew__splitter *splitter)
{
    peek_past_space(splitter);

    size_t line = splitter->line;
    size_t column = splitter->column;
    size_t size = gather(splitter);
    json_error_t cause;

    if (!size)
        ew__splitter_fail(splitter, "a value is missing");
    if (splitter->status != EW_OK)
        return NULL;

    char *text = ew__utf8_copy(splitter->value, size, &size);
    json_t *value = json_loadb(text, size, JSON_DECODE_ANY | JSON_REJECT_DUPLICATES, &cause);
    free(text);
    if (!value) {
        splitter->line = cause.line > 1 ? line + (size_t)cause.line - 1 : line;
        splitter->column =
            (cause.line > 1 ? 0 : column - 1) + (cause.column > 0 ? (size_t)cause.column : 1);
        ew__splitter_fail(splitter, "%s", cause.text);
    }
    return value;
}
