/* The instances in which a rule was broken, worst first, as text and as HTML. */
#include "kernel/report/instances.h"

#include "kernel/report/fold.h"

#include <stdlib.h>
#include <string.h>

enum { ROWS_IN_TEXT = 20, ROWS_ON_PAGE = 200, COLUMNS = 4, COLUMN_WIDTH = 12 };

static const char *const headings[COLUMNS] = {"Violations", "Worst", "Limit", "At"};

static ew__phrase cell(const json_t *instance, size_t column)
{
    static const char *const keys[COLUMNS] = {"violations", "measured", "limit"};

    if (column == 0)
        return ew__phrase_number(ew__json_count(instance, keys[column]));
    if (!keys[column])
        return ew__phrase_instant(instance);
    if (!json_object_get(instance, keys[column]))
        return (ew__phrase){"-"};
    return ew__phrase_quantity(ew__json_number(instance, keys[column]),
                               ew__json_text(instance, "unit"));
}

static size_t rows_shown(const json_t *rule, size_t most)
{
    size_t listed = json_array_size(json_object_get(rule, "instances"));

    return listed < most ? listed : most;
}

/* The name goes last, as it may be of any length. A NULL instance gives the headings. */
static void print_row(FILE *stream, const json_t *instance)
{
    fputs("  ", stream);
    for (size_t column = 0; column < COLUMNS; column++) {
        ew__phrase text =
            instance ? cell(instance, column) : ew__phrase_format("%s", headings[column]);
        size_t width = ew__text_width(text.text);

        fprintf(stream, "%s  %*s", text.text,
                width < COLUMN_WIDTH ? (int)(COLUMN_WIDTH - width) : 0, "");
    }
    ew__print_plain(stream, "%s\n", instance ? ew__json_text(instance, "name") : "Instance");
}

static void print_table(FILE *stream, const char *id, const json_t *rule)
{
    uint64_t total = ew__json_count(rule, "instance_count");
    size_t shown = rows_shown(rule, ROWS_IN_TEXT);

    ew__print_plain(stream, "%s: %s in %s, worst first:\n", id,
                    ew__phrase_count(ew__counted_violations(rule), "violation").text,
                    ew__phrase_count(total, "instance").text);
    print_row(stream, NULL);
    for (size_t i = 0; i < shown; i++)
        print_row(stream, json_array_get(json_object_get(rule, "instances"), i));
    if (total > shown)
        ew__print_plain(stream, "  ... and %s more\n", ew__phrase_number(total - shown).text);
    fputc('\n', stream);
}

typedef struct ranked {
    const char *id;
    const json_t *rule;
    double excess;
} ranked;

static int compare_ranks(const void *left, const void *right)
{
    const ranked *a = left;
    const ranked *b = right;

    if (a->excess != b->excess)
        return a->excess > b->excess ? -1 : 1;
    return strcmp(a->id, b->id);
}

bool ew__print_instances(FILE *stream, json_t *rules, const json_t *rows_by_rule, bool colour)
{
    ranked *ranks = calloc(json_object_size(rules) + 1, sizeof *ranks);
    size_t count = 0;
    const char *id;
    json_t *rule;

    if (!ranks)
        return false;
    json_object_foreach (rules, id, rule) {
        const json_t *worst = json_array_get(json_object_get(rule, "instances"), 0);

        if (worst)
            ranks[count++] = (ranked){id, rule, ew__excess(worst)};
    }
    qsort(ranks, count, sizeof *ranks, compare_ranks);
    for (size_t i = 0; i < count; i++) {
        const json_t *example = ew__worst_row(json_object_get(rows_by_rule, ranks[i].id));

        if (example) {
            ew__print_violation(stream, EW__PLAIN, example, colour);
            fputc('\n', stream);
        }
        print_table(stream, ranks[i].id, ranks[i].rule);
    }
    free(ranks);
    return true;
}

void ew__page_instances(FILE *stream, const json_t *rule)
{
    uint64_t total = ew__json_count(rule, "instance_count");
    size_t shown = rows_shown(rule, ROWS_ON_PAGE);

    if (!shown)
        return;
    fputs("<table class=\"instances\">\n<tr><th>Instance</th>", stream);
    for (size_t column = 0; column < COLUMNS; column++)
        ew__print_markup(stream, "<th class=\"number\">%s</th>", headings[column]);
    for (size_t i = 0; i < shown; i++) {
        const json_t *instance = json_array_get(json_object_get(rule, "instances"), i);

        ew__print_markup(stream, "</tr>\n<tr><td><code>%s</code></td>",
                         ew__json_text(instance, "name"));
        for (size_t column = 0; column < COLUMNS; column++)
            ew__print_markup(stream, "<td class=\"number\">%s</td>", cell(instance, column).text);
    }
    fputs("</tr>\n</table>\n", stream);
    if (total > shown)
        ew__print_markup(stream, "<p class=\"more\">and %s more instances</p>\n",
                         ew__phrase_number(total - shown).text);
}
