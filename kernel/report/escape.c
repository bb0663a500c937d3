/* Formatted printing in which every string argument is escaped, so none can be forgotten. */
#include "kernel/file/unicode.h"
#include "kernel/report/phrase.h"

#include <stdlib.h>
#include <string.h>

#define REPLACEMENT_CHARACTER "\xEF\xBF\xBD"

/* The length of a control character at `text`, or of one that XML forbids; otherwise 0. */
static size_t unprintable_length(const unsigned char *text)
{
    if (text[0] < ' ' || text[0] == 0x7F)
        return 1;
    if (text[0] == 0xC2 && text[1] >= 0x80 && text[1] <= 0x9F)
        return 2;
    if (text[0] == 0xEF && text[1] == 0xBF && (text[2] == 0xBE || text[2] == 0xBF))
        return 3;
    return 0;
}

static const char *entity(char character)
{
    switch (character) {
    case '<':
        return "&lt;";
    case '>':
        return "&gt;";
    case '&':
        return "&amp;";
    case '"':
        return "&quot;";
    case '\'':
        return "&#39;";
    default:
        return NULL;
    }
}

static void print_escaped(FILE *stream, ew__escaping escaping, const char *bytes)
{
    char *clean = ew__utf8_copy(bytes, strlen(bytes), NULL);
    const char *text = clean ? clean : REPLACEMENT_CHARACTER;

    while (*text) {
        size_t unprintable = unprintable_length((const unsigned char *)text);

        if (*text == '\n' || *text == '\t')
            fputc(' ', stream);
        else if (unprintable)
            fputs(REPLACEMENT_CHARACTER, stream);
        else if (escaping == EW__MARKUP && entity(*text))
            fputs(entity(*text), stream);
        else
            fputc(*text, stream);
        text += unprintable ? unprintable : 1;
    }
    free(clean);
}

/* Steps over `conversion` if the format goes on with it. */
static bool take(const char **format, const char *conversion)
{
    size_t length = strlen(conversion);

    if (strncmp(*format, conversion, length) != 0)
        return false;
    *format += length;
    return true;
}

void ew__print(FILE *stream, ew__escaping escaping, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    while (*format) {
        size_t literal = strcspn(format, "%");

        fwrite(format, 1, literal, stream);
        format += literal;
        if (take(&format, "%s"))
            print_escaped(stream, escaping, va_arg(arguments, const char *));
        else if (take(&format, "%zu"))
            fprintf(stream, "%zu", va_arg(arguments, size_t));
        else if (take(&format, "%d"))
            fprintf(stream, "%d", va_arg(arguments, int));
        else if (take(&format, "%.1f"))
            fprintf(stream, "%.1f", va_arg(arguments, double));
        else if (take(&format, "%%") || take(&format, "%"))
            fputc('%', stream);
    }
    va_end(arguments);
}
