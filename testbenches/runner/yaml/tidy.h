/* Mends what editors and web pages do to YAML, where only one meaning is possible. */
#ifndef EDGEWISE_RUNNER_TIDY_H
#define EDGEWISE_RUNNER_TIDY_H

#include <stddef.h>

/* Copies text without Markdown fences, with spaces for no-break spaces, and with two spaces for
 * each indenting tab unless some line is indented with spaces. Lines keep their numbers. Returns
 * the new size, and only that if `out` is NULL. */
size_t ew__tidy_yaml(const char *text, size_t size, char *out);

#endif
