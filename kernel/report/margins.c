/* The table of margins, which reads as a datasheet's does with a column for the worst seen. */
#include "kernel/report/margins.h"

#include "kernel/report/format.h"

#include <edgewise/margin.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_IN_TEXT = 20, MOST_IN_PAGE = 200 };
enum { RULE, LEAST, MOST, WORST, MARGIN, WHEN, COLUMNS };

typedef struct row {
    const char *id;
    json_t *rule;
    double room;
} row;

typedef struct table {
    row *rows;
    size_t count;
} table;

/* The margin as a part of what the rule allows, so that rules of any unit compare. A rule that
 * allows one value has no margin to lose. */
static double room_of(const json_t *worst)
{
    double margin = ew__json_number(worst, "margin");
    double scale = fabs(ew__json_number(worst, "limit"));

    if (json_object_get(worst, "least") && json_object_get(worst, "most")) {
        double width = ew__json_number(worst, "most") - ew__json_number(worst, "least");

        if (width <= 0 && margin >= 0)
            return INFINITY;
        scale = width > 0 ? width / 2 : scale;
    }
    return margin == 0 ? 0 : margin / scale;
}

static int compare_rows(const void *left, const void *right)
{
    const row *a = left;
    const row *b = right;

    return a->room != b->room ? (a->room > b->room) - (a->room < b->room) : strcmp(a->id, b->id);
}

/* Tightest first. The caller frees the rows, which are NULL if there is no memory. */
static table tabulate(json_t *rules)
{
    table made = {calloc(json_object_size(rules) + 1, sizeof(row)), 0};
    const char *id;
    json_t *rule;

    if (!made.rows)
        return made;
    json_object_foreach (rules, id, rule) {
        const json_t *worst = json_object_get(rule, "worst");

        if (worst)
            made.rows[made.count++] = (row){id, rule, room_of(worst)};
    }
    qsort(made.rows, made.count, sizeof(row), compare_rows);
    return made;
}

/* With the digits that tell a value from its limit. */
static ew__phrase figure_of(const json_t *worst, const char *key)
{
    enum { FINEST = 1000000000 };
    double value = ew__json_number(worst, key);
    double margin = fabs(ew__json_number(worst, "margin"));
    const char *unit = ew__json_text(worst, "unit");

    if (!json_object_get(worst, key))
        return (ew__phrase){"-"};
    if (margin == 0)
        return ew__phrase_quantity(value, unit);
    return ew__phrase_tick(value, fmax(margin, fabs(value) / FINEST), unit);
}

/* A NULL row gives the headings. */
static ew__phrase cell_of(const row *from, size_t column)
{
    static const char *const headings[] = {"Rule", "Least", "Most", "Worst seen", "Margin", "At"};
    static const char *const keys[] = {
        [LEAST] = "least", [MOST] = "most", [WORST] = "measured", [MARGIN] = "margin"};

    if (!from || column == RULE)
        return ew__phrase_format("%s", from ? from->id : headings[column]);

    const json_t *worst = json_object_get(from->rule, "worst");
    return column == WHEN ? ew__phrase_instant(worst) : figure_of(worst, keys[column]);
}

static bool is_uncertain(const row *from)
{
    return from && ew__json_count(from->rule, "uncertain") &&
           !ew__json_count(from->rule, "violations");
}

static void print_row(FILE *stream, const row *from, const size_t *widths)
{
    fputs("  ", stream);
    for (size_t column = 0; column < WHEN; column++)
        ew__print_padded(stream, cell_of(from, column).text, widths[column]);
    ew__print_plain(stream, "%s%s\n", cell_of(from, WHEN).text,
                    is_uncertain(from) ? " (uncertain)" : "");
}

bool ew__print_margins(FILE *stream, json_t *rules)
{
    table sorted = tabulate(rules);
    size_t shown = sorted.count < MOST_IN_TEXT ? sorted.count : MOST_IN_TEXT;
    size_t widths[COLUMNS] = {0};

    if (!sorted.rows)
        return false;
    for (size_t column = 0; column < COLUMNS; column++)
        for (size_t i = 0; i <= shown; i++)
            widths[column] =
                ew__widen(widths[column], cell_of(i ? &sorted.rows[i - 1] : NULL, column).text);
    if (shown) {
        fputs("Margins, tightest first:\n", stream);
        print_row(stream, NULL, widths);
    }
    for (size_t i = 0; i < shown; i++)
        print_row(stream, &sorted.rows[i], widths);
    if (sorted.count > shown)
        ew__print_plain(stream, "  ... and %s, which a JSON report lists\n",
                        ew__phrase_count(sorted.count - shown, "more rule").text);
    free(sorted.rows);
    return true;
}

/* Doubt. */

/* The next of 1, 2, 5, 10 and so on that is above a rate, as an instrument would offer. */
static double round_rate(double hertz)
{
    double decade = pow(10, floor(log10(hertz)));
    double lead = hertz / decade;

    return decade * (lead <= 1.000001 ? 1 : lead <= 2.000001 ? 2 : lead <= 5.000001 ? 5 : 10);
}

static bool blames_instrument(const json_t *doubt)
{
    return !json_object_get(doubt, "unknown") || ew__json_number(doubt, "sample_rate_hz") > 0 ||
           ew__json_flag(doubt, "clock");
}

static ew__phrase phrase_cause(const json_t *rule)
{
    const json_t *doubt = json_object_get(rule, "doubt");
    const char *error = !blames_instrument(doubt)       ? ""
                        : ew__json_flag(doubt, "order") ? "as edges share a sample"
                                                        : "too near a limit to tell";
    ew__phrase level = {""};

    if (json_object_get(doubt, "unknown"))
        level = ew__phrase_format("%sas the level of %s was unknown", *error ? " or " : "",
                                  ew__json_text(doubt, "unknown"));
    return ew__phrase_format(
        "%s, %s%s, first at %s.",
        ew__phrase_count(ew__json_count(rule, "uncertain"), "uncertain value").text, error,
        level.text, ew__phrase_instant(doubt).text);
}

static ew__phrase phrase_cure(const json_t *rule)
{
    const json_t *doubt = json_object_get(rule, "doubt");
    double hertz = ew__json_number(doubt, "sample_rate_hz");

    if (json_object_get(doubt, "unknown"))
        return (ew__phrase){"To fail on that, `require` the rule or add a `known` check."};
    if (hertz <= 0)
        return (ew__phrase){"No sample rate would settle it, but a smaller --clock-error may."};
    return ew__phrase_format("A sample rate of %s or more%s should settle it.",
                             ew__phrase_quantity(round_rate(hertz), "Hz").text,
                             ew__json_flag(doubt, "clock") ? ", with a smaller --clock-error,"
                                                           : "");
}

ew__phrase ew__phrase_doubt(const json_t *rule)
{
    return ew__phrase_format("%s %s", phrase_cause(rule).text, phrase_cure(rule).text);
}

void ew__print_doubts(FILE *stream, json_t *rules)
{
    size_t count = 0;
    const char *id;
    json_t *rule;

    json_object_foreach (rules, id, rule) {
        if (!ew__json_count(rule, "uncertain") || count++ >= MOST_IN_TEXT)
            continue;
        if (count == 1)
            fputs("Neither passed nor failed:\n", stream);
        ew__print_plain(stream, "  %s: %s\n    %s\n", id, phrase_cause(rule).text,
                        phrase_cure(rule).text);
    }
    if (count > MOST_IN_TEXT)
        ew__print_plain(stream, "  ... and %s, which a JSON report lists\n",
                        ew__phrase_count(count - MOST_IN_TEXT, "more rule").text);
}

/* Histograms. Each bin is [count] or, if all values had the same limits, [count, start]. */

static json_t *describe_histogram(const ew_rule *rule)
{
    ew_histogram histogram;
    bool whole = true;

    if (!ew_rule_get_histogram(rule, &histogram))
        return json_null();

    json_t *bins = json_array();
    for (size_t i = 0; i < EW_BINS; i++)
        ew__json_append(
            bins,
            json_pack(histogram.mixed || !isfinite(histogram.starts[i]) ? "[f]" : "[ff]",
                      (double)histogram.counts[i], histogram.starts[i]),
            &whole);
    return ew__json_if_whole(bins, whole);
}

bool ew__add_histograms(json_t *rules, ew_sim *sim)
{
    table sorted = tabulate(rules);
    bool whole = sorted.rows;

    for (size_t i = 0; i < sorted.count && i < MOST_IN_PAGE; i++)
        ew__json_put(sorted.rows[i].rule, "histogram",
                     describe_histogram(ew_rule_find(sim, sorted.rows[i].id)), &whole);
    free(sorted.rows);
    return whole;
}

static double of_bin(const json_t *bins, size_t bin, size_t field)
{
    return json_number_value(json_array_get(json_array_get(bins, bin), field));
}

static ew__phrase name_bin(const json_t *bins, size_t bin, const char *unit)
{
    ew__phrase values = ew__phrase_count((uint64_t)of_bin(bins, bin, 0), "value");

    if (json_array_size(json_array_get(bins, bin)) < 2)
        return values;

    size_t next = bin + 1 < EW_BINS ? bin + 1 : bin - 1;
    double step = fabs(of_bin(bins, next, 1) - of_bin(bins, bin, 1));
    ew__phrase start = ew__phrase_tick(of_bin(bins, bin, 1), step, unit);
    ew__phrase end = ew__phrase_tick(of_bin(bins, next, 1), step, unit);

    if (bin == 0 || next < bin)
        return ew__phrase_format("%s %s %s", values.text, bin ? "above" : "below",
                                 bin ? start.text : end.text);
    return ew__phrase_format("%s from %s to %s", values.text, start.text, end.text);
}

/* Heights go by the logarithm, as the one stray value is what matters. */
static void draw_histogram(FILE *stream, const json_t *bins, const json_t *worst)
{
    enum { STEP = 7, HEIGHT = 28 };
    const bool has_limit[] = {json_object_get(worst, "least"), json_object_get(worst, "most")};
    const size_t limits[] = {EW_BIN_OF_LEAST, EW_BIN_OF_MOST};
    double tallest = 1;

    for (size_t i = 0; i < EW_BINS; i++)
        tallest = fmax(tallest, of_bin(bins, i, 0));
    ew__print_markup(stream,
                     "<svg class=\"histogram\" viewBox=\"0 0 %d %d\" role=\"img\" aria-label="
                     "\"Histogram\"><path class=\"grid\" d=\"M0 %d.5h%d\"/>",
                     STEP * EW_BINS, HEIGHT + 1, HEIGHT, STEP * EW_BINS);
    for (size_t i = 0; i < EW_BINS; i++) {
        double height = 3 + (HEIGHT - 5) * log(of_bin(bins, i, 0) + 1) / log(tallest + 1);
        bool outside = (has_limit[0] && i < limits[0]) || (has_limit[1] && i >= limits[1]);

        if (of_bin(bins, i, 0) > 0)
            ew__print_markup(stream,
                             "<rect class=\"%s\" x=\"%zu\" y=\"%.1f\" width=\"%d\" height=\"%.1f\">"
                             "<title>%s</title></rect>",
                             outside ? "failed" : "passed", i * STEP + 1, HEIGHT - height, STEP - 2,
                             height, name_bin(bins, i, ew__json_text(worst, "unit")).text);
    }
    for (size_t side = 0; side < 2; side++)
        if (has_limit[side])
            ew__print_markup(stream, "<path class=\"limit\" d=\"M%zu 0v%d\"/>", limits[side] * STEP,
                             HEIGHT);
    fputs("</svg>", stream);
}

static void page_row(FILE *stream, const row *from)
{
    const json_t *bins = json_object_get(from->rule, "histogram");
    const json_t *worst = json_object_get(from->rule, "worst");
    const char *tone = is_uncertain(from) ? "uncertain" : from->room < 0 ? "failed" : "passed";

    ew__print_markup(stream, "<tr><td><code>%s</code></td>", from->id);
    for (size_t column = LEAST; column < COLUMNS; column++)
        ew__print_markup(stream, "<td class=\"number%s%s\">%s</td>",
                         column == MARGIN ? " toned " : "", column == MARGIN ? tone : "",
                         cell_of(from, column).text);
    fputs("<td>", stream);
    if (json_is_array(bins))
        draw_histogram(stream, bins, worst);
    fputs("</td></tr>\n", stream);
}

bool ew__page_margins(FILE *stream, json_t *rules)
{
    table sorted = tabulate(rules);

    if (!sorted.rows)
        return false;
    if (sorted.count) {
        fputs("<h2>Margins</h2>\n<div class=\"card\"><table id=\"margins\">\n<tr>", stream);
        for (size_t column = 0; column < COLUMNS; column++)
            ew__print_markup(stream, column ? "<th class=\"number\">%s</th>" : "<th>%s</th>",
                             cell_of(NULL, column).text);
        fputs("<th>Values against the limits</th></tr>\n", stream);
        for (size_t i = 0; i < sorted.count && i < MOST_IN_PAGE; i++)
            page_row(stream, &sorted.rows[i]);
        fputs("</table></div>\n", stream);
    }
    if (sorted.count > MOST_IN_PAGE)
        ew__print_markup(stream, "<p class=\"card note\">A JSON report lists %s.</p>\n",
                         ew__phrase_count(sorted.count - MOST_IN_PAGE, "more margin").text);
    free(sorted.rows);
    return true;
}
