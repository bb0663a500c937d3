/* Words for commands that a user can paste into a shell. */
#include "testbenches/runner/console/shell.h"

#include <stdlib.h>
#include <string.h>

void ew__print_word(FILE *stream, const char *word)
{
    const char *harmless = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"
                           "_-+=.,:/%@";

    if (word[0] && !word[strspn(word, harmless)]) {
        fputs(word, stream);
        return;
    }
    fputc('\'', stream);
    for (; *word; word++) {
        if (*word == '\'')
            fputs("'\\''", stream);
        else
            fputc(*word, stream);
    }
    fputc('\'', stream);
}

const char *ew__shell_word(ew_sim *sim, const char *word)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = word ? open_memstream(&text, &size) : NULL;

    if (stream)
        ew__print_word(stream, word);

    const char *quoted = stream && fclose(stream) == 0 ? ew_strdup(sim, text) : NULL;
    free(text);
    return quoted ? quoted : "";
}
