/* Tidies YAML text before libyaml sees it. */
#include "testbenches/runner/yaml/tidy.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum { ESCAPE_SIZE = sizeof "\\ud83d" - 1 };

static const char no_break_space[] = "\xc2\xa0";
static const char fence[] = "```";

static bool starts_with(const char *text, const char *end, const char *prefix)
{
    size_t length = strlen(prefix);

    return (size_t)(end - text) >= length && !memcmp(text, prefix, length);
}

static const char *line_end(const char *text, const char *end)
{
    const char *newline = memchr(text, '\n', (size_t)(end - text));

    return newline ? newline : end;
}

/* Beside such a line, what a tab means would depend on an editor's settings. */
static bool indents_with_spaces(const char *text, const char *end)
{
    while (text < end) {
        const char *stop = line_end(text, end);
        const char *word = text;

        while (word < stop && (*word == ' ' || *word == '\t'))
            word++;
        if (*text == ' ' && word < stop && *word != '#')
            return true;
        text = stop + (stop < end);
    }
    return false;
}

static size_t put(char *out, size_t length, char letter)
{
    if (out)
        out[length] = letter;
    return length + 1;
}

/* The value of an escape of four digits at the front of `text`, or 0. */
static unsigned long escaped_unit(const char *text, const char *end)
{
    char digits[sizeof "d83d"] = "";

    if (end - text < ESCAPE_SIZE || !starts_with(text, end, "\\u"))
        return 0;
    memcpy(digits, text + 2, sizeof digits - 1);
    return digits[strspn(digits, "0123456789abcdefABCDEF")] ? 0 : strtoul(digits, NULL, 16);
}

/* JSON writes a character past U+FFFF as a pair of escapes, which libyaml refuses. 0 if there is
 * no such pair at the front of `text`. */
static unsigned long surrogate_pair(const char *text, const char *end)
{
    unsigned long high = escaped_unit(text, end) - 0xd800;
    unsigned long low = high < 0x400 ? escaped_unit(text + ESCAPE_SIZE, end) - 0xdc00 : 0x400;

    return low < 0x400 ? 0x10000 + (high << 10) + low : 0;
}

static size_t put_character(char *out, size_t length, unsigned long character)
{
    length = put(out, length, (char)(0xf0 | character >> 18));
    for (int shift = 12; shift >= 0; shift -= 6)
        length = put(out, length, (char)(0x80 | (character >> shift & 0x3f)));
    return length;
}

size_t ew__tidy_yaml(const char *text, size_t size, char *out)
{
    const char *end = text + size;
    bool expand_tabs = !indents_with_spaces(text, end);
    bool indenting = true;
    size_t length = 0;

    for (const char *next = text; next < end;) {
        if (*next == *fence && (next == text || next[-1] == '\n') &&
            starts_with(next, end, fence)) {
            next = line_end(next, end);
        } else if (*next == *no_break_space && starts_with(next, end, no_break_space)) {
            length = put(out, length, ' ');
            next += strlen(no_break_space);
        } else if (*next == '\\' && starts_with(next, end, "\\\\")) {
            length = put(out, put(out, length, '\\'), '\\');
            next += 2;
            indenting = false;
        } else if (*next == '\\' && surrogate_pair(next, end)) {
            length = put_character(out, length, surrogate_pair(next, end));
            next += (size_t)2 * ESCAPE_SIZE;
            indenting = false;
        } else if (*next == '\t' && indenting && expand_tabs) {
            length = put(out, put(out, length, ' '), ' ');
            next++;
        } else {
            indenting = *next == '\n' || (indenting && *next == ' ');
            length = put(out, length, *next++);
        }
    }
    return length;
}
