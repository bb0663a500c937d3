/* Which revisions of an LED a signal suits, by the set's own table. */
#include "models/rules/infer/infer.h"

#include <string.h>

enum { MOST_REVISIONS = 16 };

/* The rules part a long low from a short reset here too, unless they are told otherwise. */
#define PAUSE (5 * EW_US)

typedef struct misfits {
    size_t certain, doubtful;
} misfits;

static ew_time figure(const ew__clues *clues, const char *row, size_t column)
{
    const char *text = clues->figure(clues, row, column);
    ew_time time = 0;

    if (text)
        (void)ew_time_parse(text, NULL, &time, NULL);
    return time;
}

static misfits count_misfits(const ew__clues *clues, const ew__trace *data, size_t column)
{
    static const char *const rows[2][2][2] = {
        {{"T0L-least", "T0L-most"}, {"T0H-least", "T0H-most"}},
        {{"T1L-least", "T1L-most"}, {"T1H-least", "T1H-most"}}};
    ew_time limits[2][2][2]; /* by the bit, the level and the end of the range */
    ew_time split = figure(clues, "split", column);
    ew_time reset = figure(clues, "reset", column);
    misfits found = {0};
    bool one = false;

    for (size_t i = 0; i < 8; i++)
        limits[i / 4][i / 2 % 2][i % 2] = figure(clues, rows[i / 4][i / 2 % 2][i % 2], column);
    for (size_t i = data->starts_high; i + 1 < data->count; i++) {
        ew_time width = data->edges[i + 1] - data->edges[i];
        bool high = ew__high_after(data, i + 1);
        bool is_reset = !high && width > PAUSE;

        one = high ? width > split : one;

        ew_time least = is_reset ? reset : limits[one][high][0];
        ew_time most = is_reset ? EW_NEVER : limits[one][high][1];
        ew_time excess = width < least ? least - width : width > most ? width - most : 0;
        found.certain += excess > clues->sample_period;
        found.doubtful += excess > 0;
    }
    return found;
}

static bool is_better(misfits a, misfits b)
{
    return a.certain != b.certain ? a.certain < b.certain : a.doubtful < b.doubtful;
}

const char *ew__infer_ws2812b(const ew__clues *clues)
{
    ew__trace data = ew__trace_of(clues, "DIN");
    misfits best = {SIZE_MAX, SIZE_MAX};
    const char *chosen = NULL;
    const char *verdicts = "";
    const char *name;

    if (data.count < 3)
        return NULL;
    for (size_t i = 0;
         verdicts && i < MOST_REVISIONS && (name = clues->figure(clues, "revision", i)); i++) {
        misfits found = count_misfits(clues, &data, i);

        verdicts = ew_format(clues->sim, "%s%s%s %s", verdicts, i ? ", " : "",
                             found.certain    ? "does not suit"
                             : found.doubtful ? "may suit"
                                              : "suits",
                             name);
        if (is_better(found, best)) {
            best = found;
            chosen = name;
        }
    }
    if (!chosen || !verdicts)
        return NULL;
    if (clues->given(clues, "revision"))
        return ew_format(clues->sim, "The start of DIN %s.", verdicts);
    clues->assume(clues, "revision", chosen);
    return ew_format(clues->sim, "The start of DIN %s; so %s.revision=%s is assumed.", verdicts,
                     clues->name, chosen);
}
