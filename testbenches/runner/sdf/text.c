/* Splitting an SDF file into words and punctuation. */
#include "testbenches/runner/sdf/text.h"

#include <inttypes.h>
#include <string.h>

enum { LOOKAHEAD = 32 };

void ew__sdf_text_start(ew__sdf_text *text)
{
    text->at = text->end = text->window;
    text->line = 1;
}

static void end_text(ew__sdf_text *text)
{
    text->ended = true;
    text->at = text->end;
}

void ew__sdf_fail(ew__sdf_text *text, ew_status status, const char *format, ...)
{
    ew_error cause;
    va_list arguments;

    va_start(arguments, format);
    ew_error_vset(&cause, status, format, arguments);
    va_end(arguments);
    ew_sim_fail(text->sim, status, "%s:%" PRIu32 ": %s", ew__input_name(text->input), text->line,
                cause.message);
    end_text(text);
}

static void read_block(ew__sdf_text *text)
{
    size_t kept = (size_t)(text->end - text->at);
    size_t size = 0;
    ew_error error;

    memmove(text->window, text->at, kept);
    if (ew__input_read(text->input, text->window + kept, sizeof text->window - kept - 1, &size,
                       &error) != EW_OK)
        ew_sim_fail(text->sim, error.status, "%s", error.message);
    text->at = text->window;
    text->end = text->window + kept + size;
    *text->end = '\0';
    text->ended = size == 0;
    if (memchr(text->window + kept, '\0', size))
        ew__sdf_fail(text, EW_ERR_FORMAT, "this is binary data, not SDF");
    if (text->canceller.is_cancelled && text->canceller.is_cancelled(text->canceller.data))
        ew__sdf_fail(text, EW_ERR_STATE, "reading was interrupted");
    if (ew_sim_status(text->sim) != EW_OK)
        end_text(text);
}

/* The next byte, with a few more behind it unless the text ends. */
static inline char current(ew__sdf_text *text)
{
    while (text->end - text->at < LOOKAHEAD && !text->ended)
        read_block(text);
    return *text->at;
}

static inline char advance(ew__sdf_text *text)
{
    char byte = current(text);

    text->at += byte != '\0';
    text->line += byte == '\n';
    return byte;
}

static void skip_comment(ew__sdf_text *text)
{
    uint32_t line = text->line;
    bool to_line_end = text->at[1] == '/';

    text->at += 2;
    for (char byte; (byte = advance(text));) {
        if (to_line_end && byte == '\n')
            return;
        if (!to_line_end && byte == '*' && current(text) == '/') {
            text->at++;
            return;
        }
    }
    text->line = line;
    if (!to_line_end)
        ew__sdf_fail(text, EW_ERR_FORMAT, "this comment has no '*/'");
}

static inline bool at_comment(const ew__sdf_text *text)
{
    return text->at[0] == '/' && (text->at[1] == '/' || text->at[1] == '*');
}

char ew__sdf_peek(ew__sdf_text *text)
{
    while (current(text)) {
        if (ew__is_space(*text->at))
            text->line += *text->at++ == '\n';
        else if (at_comment(text))
            skip_comment(text);
        else
            break;
    }
    return *text->at;
}

void ew__sdf_expected(ew__sdf_text *text, const char *what)
{
    if (!ew__sdf_peek(text)) {
        ew__sdf_fail(text, EW_ERR_FORMAT, "expected %s, but the file ends; it may be cut off",
                     what);
        return;
    }

    ew__slice found = {text->at, 1 + strcspn(text->at + 1, " \t\n()")};
    ew__sdf_fail(text, EW_ERR_FORMAT, "expected %s, not '%s'", what, ew__slice_quote(found).text);
}

bool ew__sdf_take(ew__sdf_text *text, const char *punctuation)
{
    if (ew__sdf_peek(text) != punctuation[0])
        return false;

    size_t size = strlen(punctuation);
    if (size > 1 && strncmp(text->at, punctuation, size) != 0)
        return false;
    text->at += size;
    return true;
}

void ew__sdf_need(ew__sdf_text *text, const char *punctuation)
{
    char quoted[LOOKAHEAD];

    if (ew__sdf_take(text, punctuation))
        return;
    (void)snprintf(quoted, sizeof quoted, "'%s'", punctuation);
    ew__sdf_expected(text, quoted);
}

static inline void append(ew__sdf_text *text, ew__sdf_word *word, char byte)
{
    if (word->size == EW__SDF_LONGEST_NAME)
        ew__sdf_fail(text, EW_ERR_LIMIT, "a name is longer than the limit of %d bytes",
                     EW__SDF_LONGEST_NAME);
    else if (byte)
        word->text[word->size++] = byte;
}

/* A divider and a wildcard, at the end of a path, look like the start of a comment. */
static inline bool ends_word(const ew__sdf_text *text, const char *stops)
{
    char byte = *text->at;

    if (at_comment(text))
        return text->at[1] == '/' || text->at[2 + strspn(text->at + 2, " ")] != ')';
    return ew__is_space(byte) || byte == '(' || byte == ')' || byte == '"' ||
           (*stops && strchr(stops, byte));
}

void ew__sdf_read_word(ew__sdf_text *text, const char *stops, ew__sdf_word *word)
{
    word->size = 0;
    ew__sdf_peek(text);
    while (current(text) && !ends_word(text, stops)) {
        char byte = *text->at++;

        append(text, word, byte == '\\' ? advance(text) : byte);
    }
    word->text[word->size] = '\0';
}

/* The word may be NULL. */
static void read_quoted(ew__sdf_text *text, ew__sdf_word *word)
{
    uint32_t line = text->line;

    for (char byte; (byte = advance(text)) && byte != '\n';) {
        if (byte == '"')
            return;
        if (byte == '\\')
            byte = advance(text);
        if (word)
            append(text, word, byte);
    }
    text->line = line;
    ew__sdf_fail(text, EW_ERR_FORMAT, "a string has no closing quote");
}

void ew__sdf_read_string(ew__sdf_text *text, ew__sdf_word *word)
{
    if (!ew__sdf_take(text, "\"")) {
        ew__sdf_read_word(text, "", word);
        return;
    }
    word->size = 0;
    read_quoted(text, word);
    word->text[word->size] = '\0';
}

/* A lost ')' must not hide the checks that follow it. */
static bool opens_checks(const ew__sdf_text *text)
{
    return ew__lower(text->at[0]) == 't' &&
           ew__slice_starts((ew__slice){text->at, (size_t)(text->end - text->at)}, "TIMINGCHECK");
}

void ew__sdf_skip_form(ew__sdf_text *text)
{
    uint32_t line = text->line;

    for (size_t depth = 1; depth > 0;) {
        char byte = ew__sdf_peek(text);

        text->at += byte != '\0';
        if (!byte || (byte == '(' && ew__sdf_peek(text) && opens_checks(text))) {
            text->line = line;
            ew__sdf_fail(text, EW_ERR_FORMAT, "the '(' on this line is not closed%s",
                         byte ? "" : "; the file may be cut off");
            return;
        }
        depth += byte == '(';
        depth -= byte == ')';
        if (byte == '\\')
            advance(text);
        else if (byte == '"')
            read_quoted(text, NULL);
    }
}
