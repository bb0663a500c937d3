/* Folding violations into rows. Two are one fault if they break one limit of one rule on the same
 * signals, in the same words. Measured times may differ a little, as an instrument's do. */
#include "kernel/report/fold.h"

#include <math.h>
#include <stdlib.h>

enum { TIMES_LISTED = 3 };

/* Times in one band are within about a tenth of each other. */
static const double bands_per_decade = 24;

static void print_fault(FILE *stream, const json_t *violation)
{
    const json_t *signals = json_object_get(violation, "signals");
    double measured = ew__json_number(violation, "measured");
    bool timed = ew__json_is(violation, "unit", "s") && measured > 0;

    fprintf(stream, "%s\n%d %d %s\n%a %ld\n", ew__json_text(violation, "rule"),
            ew__json_flag(violation, "expected"), ew__json_flag(violation, "waived"),
            ew__json_text(violation, "waiver"), ew__json_number(violation, "limit"),
            timed ? lround(log10(measured) * bands_per_decade) : 0);
    for (size_t i = 0; i < json_array_size(signals); i++)
        fprintf(stream, "%s\n", json_string_value(json_array_get(signals, i)));
    for (const char *letter = ew__json_text(violation, "what"); *letter; letter++) {
        if (!timed || (*letter != '.' && (*letter < '0' || *letter > '9')))
            fputc(*letter, stream);
    }
}

/* Text that only the repeats of a violation share, to be freed; NULL if out of memory. */
static char *fault_of(const json_t *violation)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);

    if (!stream)
        return NULL;
    print_fault(stream, violation);
    if (fclose(stream) == 0)
        return text;
    free(text);
    return NULL;
}

static void add_violation(ew__rows *rows, json_t *by_fault, json_t *violation, bool *whole)
{
    char *fault = fault_of(violation);
    json_t *row = json_object_get(by_fault, fault);

    if (!fault) {
        *whole = false;
    } else if (row) {
        ew__json_append_under(row, "repeats", json_incref(violation), whole);
    } else {
        row = json_copy(violation);
        ew__json_put(by_fault, fault, json_incref(row), whole);
        ew__json_append_under(rows->by_rule, ew__json_text(violation, "rule"), json_incref(row),
                              whole);
        ew__json_append(rows->in_time, row, whole);
    }
    free(fault);
}

bool ew__rows_fold(ew__rows *rows, const json_t *document)
{
    const json_t *violations = json_object_get(document, "violations");
    json_t *by_fault = json_object();
    bool whole = true;

    *rows = (ew__rows){json_array(), json_object()};
    for (size_t i = 0; whole && i < json_array_size(violations); i++)
        add_violation(rows, by_fault, json_array_get(violations, i), &whole);
    json_decref(by_fault);
    return whole;
}

void ew__rows_free(ew__rows *rows)
{
    json_decref(rows->in_time);
    json_decref(rows->by_rule);
}

size_t ew__row_size(const json_t *row)
{
    return 1 + json_array_size(json_object_get(row, "repeats"));
}

/* ", measuring 4.1 ns to 4.2 ns", or nothing if all are alike. */
static ew__phrase spread(const json_t *row, const json_t *repeats)
{
    double least = ew__json_number(row, "measured");
    double most = least;

    for (size_t i = 0; i < json_array_size(repeats); i++) {
        least = fmin(least, ew__json_number(json_array_get(repeats, i), "measured"));
        most = fmax(most, ew__json_number(json_array_get(repeats, i), "measured"));
    }
    if (ew__reads_alike(least, most))
        return (ew__phrase){""};
    return ew__phrase_format(", measuring %s",
                             ew__phrase_range(least, most, ew__json_text(row, "unit")).text);
}

ew__phrase ew__phrase_repeats(const json_t *row)
{
    const json_t *repeats = json_object_get(row, "repeats");
    size_t count = json_array_size(repeats);
    size_t listed = count <= TIMES_LISTED + 1 ? count : TIMES_LISTED;
    ew__phrase text = {"Again at "};

    if (!count)
        return (ew__phrase){""};
    for (size_t i = 0; i < listed; i++) {
        const char *separator = i + 1 == count ? " and " : ", ";

        text = ew__phrase_format("%s%s%s", text.text, i ? separator : "",
                                 ew__phrase_instant(json_array_get(repeats, i)).text);
    }
    if (listed < count)
        text = ew__phrase_format("%s and %s more times up to %s", text.text,
                                 ew__phrase_number(count - listed).text,
                                 ew__phrase_instant(json_array_get(repeats, count - 1)).text);
    return ew__phrase_format("%s%s.", text.text, spread(row, repeats).text);
}

const json_t *ew__worst_row(const json_t *rows)
{
    const json_t *worst = NULL;

    for (size_t i = 0; i < json_array_size(rows); i++) {
        const json_t *row = json_array_get(rows, i);

        if (ew__violation_counts(row) && (!worst || ew__excess(row) > ew__excess(worst)))
            worst = row;
    }
    return worst;
}
