/* The words of an SDF file, read through a small window.
 *
 * The first failure becomes the simulation's error, with the file and the line. After it the text
 * seems to have ended, so a reader's loops need no checks of their own. */
#ifndef EDGEWISE_RUNNER_SDF_TEXT_H
#define EDGEWISE_RUNNER_SDF_TEXT_H

#include "kernel/file/scanner.h"

#include <edgewise/sim.h>

enum { EW__SDF_WINDOW = 64 << 10, EW__SDF_LONGEST_NAME = 4096 };

typedef struct ew__sdf_text {
    ew_sim *sim;
    ew__input *input;
    ew__canceller canceller;
    uint32_t line;
    bool ended;
    char *at, *end; /* there is a NUL at the end */
    char window[EW__SDF_WINDOW];
} ew__sdf_text;

typedef struct ew__sdf_word {
    size_t size;
    char text[EW__SDF_LONGEST_NAME + 1];
} ew__sdf_word;

/* The caller sets `sim`, `input` and `canceller`. */
void ew__sdf_text_start(ew__sdf_text *text);

void ew__sdf_fail(ew__sdf_text *text, ew_status status, const char *format, ...) EW_PRINTF(3, 4);

/* Fails, saying what was expected and what stands there instead. */
void ew__sdf_expected(ew__sdf_text *text, const char *what);

/* Each of these first skips spaces and comments. */

/* The next byte, or NUL at the end. */
char ew__sdf_peek(ew__sdf_text *text);

/* Steps over a few bytes of punctuation, if they come next. The second fails if they do not. */
bool ew__sdf_take(ew__sdf_text *text, const char *punctuation);
void ew__sdf_need(ew__sdf_text *text, const char *punctuation);

/* Reads a keyword or a name, which is empty if there is none. It ends at a space, a parenthesis or
 * one of `stops`, unless that is escaped. Backslashes are dropped. */
void ew__sdf_read_word(ew__sdf_text *text, const char *stops, ew__sdf_word *word);

/* Reads a string in quotes, or failing that a word. */
void ew__sdf_read_string(ew__sdf_text *text, ew__sdf_word *word);

/* Skips to just after the ')' that closes the present form. */
void ew__sdf_skip_form(ew__sdf_text *text);

/* In any letter case. */
static inline bool ew__sdf_is(const ew__sdf_word *word, const char *keyword)
{
    return ew__slice_is((ew__slice){word->text, word->size}, keyword);
}

#endif
