/* Statuses, error messages, spelling suggestions and random bits. */
#include "kernel/core/arithmetic.h"

#include <stdio.h>
#include <string.h>

const char *ew_version(void)
{
    return EW_VERSION;
}

const char *ew_status_text(ew_status status)
{
#define STATUS_TEXT(name, text) text,
    static const char *const texts[] = {EW_STATUSES(STATUS_TEXT)};

    return (size_t)status < EW_COUNT(texts) ? texts[status] : "unknown status";
}

ew_status ew_error_vset(ew_error *error, ew_status status, const char *format, va_list arguments)
{
    char message[EW_ERROR_SIZE];

    if (error) {
        (void)vsnprintf(message, sizeof message, format, arguments);
        memcpy(error->message, message, strlen(message) + 1);
        error->status = status;
    }
    return status;
}

ew_status ew_error_set(ew_error *error, ew_status status, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    ew_error_vset(error, status, format, arguments);
    va_end(arguments);
    return status;
}

enum { COMPARED_LETTERS = 96 };

static bool same_letter(char a, char b)
{
    int lower = a | ('a' - 'A');

    return a == b || (lower >= 'a' && lower <= 'z' && lower == (b | ('a' - 'A')));
}

/* Insertions, deletions, replacements and swaps of neighbours. Only three rows are live. */
static size_t edit_distance(const char *a, const char *b)
{
    size_t a_length = strnlen(a, COMPARED_LETTERS);
    size_t b_length = strnlen(b, COMPARED_LETTERS);
    size_t rows[3][COMPARED_LETTERS + 1] = {{0}};

    for (size_t j = 0; j <= b_length; j++)
        rows[0][j] = j;
    for (size_t i = 1; i <= a_length; i++) {
        size_t *row = rows[i % 3];
        const size_t *above = rows[(i - 1) % 3];

        row[0] = i;
        for (size_t j = 1; j <= b_length; j++) {
            size_t replace = above[j - 1] + !same_letter(a[i - 1], b[j - 1]);

            row[j] = ew__least(replace, ew__least(above[j], row[j - 1]) + 1);
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1]))
                row[j] = ew__least(row[j], rows[(i - 2) % 3][j - 2] + 1);
        }
    }
    return rows[a_length % 3][b_length];
}

void ew_nearest_offer(ew_nearest *nearest, const char *name)
{
    size_t distance = edit_distance(nearest->typed, name);

    if (!nearest->best || distance < nearest->distance) {
        nearest->best = name;
        nearest->distance = distance;
    }
}

/* The SplitMix64 generator. */
uint64_t ew_random(uint64_t *state)
{
    uint64_t bits = *state += UINT64_C(0x9e3779b97f4a7c15);

    bits = (bits ^ (bits >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ (bits >> 27)) * UINT64_C(0x94d049bb133111eb);
    return bits ^ (bits >> 31);
}
