/* Tidies YAML text before libyaml sees it. */
#include "testbenches/runner/yaml/tidy.h"

#include <stdbool.h>
#include <string.h>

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
