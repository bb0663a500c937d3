/* A sweep's page: a map of passes and failures, their causes, and measurements against the
 * variables. All of it comes from the digest, so its size is bounded. */
#include "testbenches/runner/sweep/publish.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The map's drawing, with room on the left for the rows' labels. */
enum { WIDTH = 960, LEFT = 84, RIGHT = 920, TOP = 4, BELOW = 48, TALLEST_ROW = 36, TALLEST = 400 };

enum { LABEL_HEIGHT = 16, CHARACTER_WIDTH = 7, THINNEST_FAILURE = 3, ROOMY_CELL = 8 };

/* A scenario's folder is the same all along an axis, and only takes room. */
static ew__phrase label_of(const ew__dimension *dimension, size_t bin)
{
    ew__phrase scratch;

    if (!dimension->axis)
        return (ew__phrase){""};
    const char *value = ew__axis_value(dimension->axis, ew__bin_start(dimension, bin), &scratch);
    const char *slash = strcmp(dimension->axis->name, "scenario") ? NULL : strrchr(value, '/');
    return ew__phrase_format("%s", slash ? slash + 1 : value);
}

/* Prints "line = 280..281" for the bins from `first` until just before `end`. */
static void print_values(FILE *stream, const ew__dimension *dimension, size_t first, size_t end)
{
    uint64_t from = ew__bin_start(dimension, first);
    uint64_t to = ew__bin_start(dimension, end) - 1;
    ew__phrase scratch;

    if (!dimension->axis)
        return;
    ew__print_markup(stream, ", %s = %s", dimension->axis->name,
                     ew__axis_value(dimension->axis, from, &scratch));
    if (to > from)
        ew__print_markup(stream, "..%s", ew__axis_value(dimension->axis, to, &scratch));
}

/* The map. */

typedef struct cell_size {
    double width, height;
} cell_size;

/* Cells too small to tell apart are joined to their like. A lone failure is never too thin to see.
 */
static void print_row(FILE *stream, const ew__digest *digest, size_t row, ew__run_status status,
                      cell_size cell)
{
    const uint8_t *statuses = digest->map[row];
    bool roomy = cell.width >= ROOMY_CELL && cell.height >= ROOMY_CELL;

    for (size_t first = 0, end = 1; first < digest->columns.bins; first = end++) {
        if (statuses[first] != status)
            continue;
        while (!roomy && end < digest->columns.bins && statuses[end] == status)
            end++;

        double width = (double)(end - first) * cell.width - roomy;
        double shown = status > EW__PASS ? fmax(width, THINNEST_FAILURE) : width;
        ew__print_markup(stream,
                         "<rect class=\"%s\" x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\">"
                         "<title>%s",
                         ew__run_status_text(status),
                         LEFT + (double)first * cell.width - (shown - width) / 2,
                         TOP + (double)row * cell.height, shown,
                         cell.height - (cell.height >= ROOMY_CELL), ew__run_status_text(status));
        print_values(stream, &digest->rows, row, row + 1);
        print_values(stream, &digest->columns, first, end);
        fputs("</title></rect>\n", stream);
    }
}

/* Every how many bins a label of that size fits: 1, 2 or 5 times a power of ten. */
static size_t label_stride(double label, double cell)
{
    for (size_t power = 1;; power *= 10) {
        for (size_t digit = 1; digit <= 5; digit = digit * 5 / 2) {
            if ((double)(digit * power) * cell >= label)
                return digit * power;
        }
    }
}

static void print_labels(FILE *stream, const ew__digest *digest, cell_size cell, double bottom)
{
    const ew__dimension *columns = &digest->columns;
    size_t widest = 0;

    for (size_t i = 0; i < columns->bins; i++) {
        size_t width = ew__text_width(label_of(columns, i).text);

        widest = width > widest ? width : widest;
    }
    size_t stride = label_stride((double)(widest + 4) * CHARACTER_WIDTH, cell.width);
    for (size_t i = 0; i < columns->bins; i += stride) {
        double x = LEFT + ((double)i + 0.5) * cell.width;

        ew__print_markup(stream,
                         "<path class=\"grid\" d=\"M%.1f %.1fv5\"/>"
                         "<text x=\"%.1f\" y=\"%.1f\">%s</text>\n",
                         x, bottom, x, bottom + 18, label_of(columns, i).text);
    }
    for (size_t i = 0; i < digest->rows.bins; i += label_stride(LABEL_HEIGHT, cell.height))
        ew__print_markup(stream, "<text class=\"y\" x=\"%d\" y=\"%.1f\">%s</text>\n", LEFT - 8,
                         TOP + ((double)i + 0.5) * cell.height, label_of(&digest->rows, i).text);
    ew__print_markup(stream, "<text x=\"%d\" y=\"%.1f\">%s</text>\n", (LEFT + RIGHT) / 2,
                     bottom + BELOW - 10, columns->axis->name);
}

static void print_map(FILE *stream, const ew__digest *digest)
{
    const ew__dimension *rows = &digest->rows;
    cell_size cell = {(double)(RIGHT - LEFT) / (double)digest->columns.bins,
                      fmin(TALLEST_ROW, (double)TALLEST / (double)rows->bins)};
    double bottom = TOP + cell.height * (double)rows->bins;

    ew__print_markup(stream, "<figure class=\"card\" id=\"map\">\n<figcaption>Results by %s%s%s",
                     digest->columns.axis->name, rows->axis ? " and " : "",
                     rows->axis ? rows->axis->name : "");
    if (digest->plan->total > digest->columns.bins * rows->bins)
        fputs(" <span class=\"quiet\">(each cell shows the worst of its runs)</span>", stream);
    ew__print_markup(stream,
                     "\n<span class=\"key pass\">pass</span><span class=\"key fail\">fail</span>"
                     "<span class=\"key error\">could not be made</span></figcaption>\n"
                     "<svg viewBox=\"0 0 %d %.1f\" role=\"img\" aria-label=\"Pass/fail map\">\n",
                     WIDTH, bottom + BELOW);
    for (ew__run_status status = EW__MISSING; status < EW__STATUSES; status++) {
        for (size_t row = 0; row < rows->bins; row++)
            print_row(stream, digest, row, status, cell);
    }
    print_labels(stream, digest, cell, bottom);
    fputs("</svg>\n</figure>\n", stream);
}

/* Causes. */

static void print_cause(FILE *stream, const ew__digest *digest, size_t number)
{
    const ew__cause *cause = &digest->causes[number];

    ew__print_markup(
        stream,
        "<section class=\"card\">\n<h3><span class=\"pill %s\">%s</span> <code>%s</code>"
        " <span class=\"quiet\">%s</span></h3>\n<div class=\"cause\">\n",
        cause->rule ? "failed" : "error", cause->rule ? "failed" : "could not be made",
        cause->rule ? cause->rule : "", ew__phrase_count(cause->count, "run").text);
    ew__print_folded(stream, EW__MARKUP, digest, UINT32_C(1) << number,
                     cause->rule ? "<p>It fails for <b>" : "<p>There is no result for <b>",
                     "</b></p>\n");
    fputs("</div>\n", stream);
    for (size_t i = 0; i < json_array_size(cause->examples); i++) {
        const json_t *example = json_array_get(cause->examples, i);
        const json_t *violation = json_object_get(example, "violation");

        ew__print_markup(
            stream, "<details class=\"violation\"%s><summary><b>%s</b> <span class=\"when\">",
            i ? "" : " open",
            violation ? ew__json_text(violation, "what") : ew__json_text(example, "error"));
        ew__plan_print_run(stream, EW__MARKUP, digest->plan, ew__json_count(example, "index"));
        fputs("</span></summary>\n", stream);
        ew__page_violation(stream, violation);
        ew__print_markup(stream, "<pre>%s</pre></details>\n", ew__json_text(example, "command"));
    }
    if (cause->count > EW__EXAMPLES)
        ew__print_markup(stream, "<p class=\"more\">and %s more</p>\n",
                         ew__phrase_number(cause->count - EW__EXAMPLES).text);
    fputs("</section>\n", stream);
}

/* Trends. */

/* Whether any run of a bin was made; in a shard, most were not. */
static bool was_run(const ew__digest *digest, const ew__dimension *along, size_t bin)
{
    bool along_rows = along == &digest->rows;

    for (size_t i = 0; i < (along_rows ? digest->columns.bins : digest->rows.bins); i++) {
        if ((along_rows ? digest->map[bin][i] : digest->map[i][bin]) != EW__MISSING)
            return true;
    }
    return false;
}

static ew__plot_line make_line(const ew__digest *digest, const ew__dimension *along,
                               const ew__bin *bins, ew__plot_point *points)
{
    bool numeric = ew__axis_unit(along->axis) != NULL;
    ew__plot_line line = {.points = points};

    for (size_t i = 0; i < along->bins; i++) {
        if (!was_run(digest, along, i))
            continue;
        points[line.count++] = (ew__plot_point){
            .x = numeric ? ew__axis_number(along->axis, ew__bin_start(along, i)) : (double)i,
            .min = bins[i].min,
            .max = bins[i].max,
            .mean = bins[i].runs ? bins[i].sum / (double)bins[i].runs : NAN,
        };
    }
    return line;
}

static bool print_trend(FILE *stream, const ew__digest *digest, const ew__trend *trend,
                        const ew__dimension *along)
{
    bool along_rows = along == &digest->rows;
    size_t lines = along_rows ? 1 : ew__digest_lines(digest);
    ew__plot_point *points = calloc(lines * along->bins, sizeof points[0]);
    ew__phrase names[EW__PLOT_LINES];
    ew__plot plot = {.title = trend->id,
                     .measurement = json_object_get(trend->first, trend->id),
                     .x_name = along->axis->name,
                     .x_unit = ew__axis_unit(along->axis)};
    json_t *labels = plot.x_unit ? NULL : json_array();
    bool whole = points != NULL;

    for (size_t i = 0; !plot.x_unit && i < along->bins; i++)
        ew__json_append(labels, ew__json_string(label_of(along, i).text), &whole);
    plot.x_labels = labels;
    plot.x_unit = plot.x_unit ? plot.x_unit : "";
    for (size_t i = 0; points && i < lines; i++) {
        const ew__bin *bins = along_rows ? trend->by_row : &trend->by_column[i * along->bins];

        plot.lines[i] = make_line(digest, along, bins, &points[i * along->bins]);
        if (lines > 1) {
            names[i] = ew__phrase_format("%s = %s", digest->rows.axis->name,
                                         label_of(&digest->rows, i).text);
            plot.lines[i].name = names[i].text;
        }
    }
    if (whole)
        ew__page_plot(stream, &plot);
    json_decref(labels);
    free(points);
    return whole;
}

/* A measurement that reads the same in every run needs no plot. */
static bool print_trends(FILE *stream, const ew__digest *digest)
{
    const ew__trend *end = digest->trends + digest->trend_count;
    bool whole = true;

    if (!digest->trend_count)
        return true;
    fputs("<h2>Measurements</h2>\n", stream);
    for (const ew__trend *trend = digest->trends; whole && trend < end; trend++) {
        if (!digest->columns.axis || ew__reads_alike(trend->overall.min, trend->overall.max))
            continue;
        whole = print_trend(stream, digest, trend, &digest->columns);
        if (whole && digest->rows.bins > EW__PLOT_LINES)
            whole = print_trend(stream, digest, trend, &digest->rows);
    }
    fputs("<div class=\"card\"><table id=\"measurements\">\n<tr><th>Measurement</th>"
          "<th class=\"number\">Runs</th><th>Values</th><th>Limits</th></tr>\n",
          stream);
    for (const ew__trend *trend = digest->trends; trend < end; trend++) {
        const json_t *first = json_object_get(trend->first, trend->id);
        ew__phrase values =
            ew__phrase_range(trend->overall.min, trend->overall.max, ew__json_text(first, "unit"));

        ew__print_markup(stream,
                         "<tr><td><code>%s</code></td><td class=\"number\">%s</td><td>%s</td>"
                         "<td>%s</td></tr>\n",
                         trend->id, ew__phrase_number(trend->overall.runs).text, values.text,
                         ew__phrase_limits(first).text);
    }
    fputs("</table></div>\n", stream);
    return whole;
}

static void print_rules(FILE *stream, json_t *rules)
{
    const char *id;
    json_t *rule;

    if (!json_object_size(rules))
        return;
    fputs(
        "<h2>Rules, over all runs</h2>\n<div class=\"card\"><table id=\"rules\">\n<tr><th>Rule</th>"
        "<th class=\"number\">Evaluations</th><th class=\"number\">Violations</th></tr>\n",
        stream);
    json_object_foreach (rules, id, rule) {
        uint64_t evaluations = ew__json_count(rule, "evaluations");
        uint64_t violations = ew__json_count(rule, "violations");

        ew__print_markup(
            stream,
            "<tr><td><code>%s</code></td><td class=\"number\">%s</td>"
            "<td class=\"number\">%s</td></tr>\n",
            id, evaluations || violations ? ew__phrase_number(evaluations).text : "not exercised",
            ew__phrase_number(violations).text);
    }
    fputs("</table></div>\n", stream);
}

static bool write_page(FILE *stream, const ew__digest *digest, bool colour)
{
    const uint64_t *counts = digest->journal->counts;

    (void)colour;
    ew__page_begin(stream, ew__json_text(digest->plan->description, "title"),
                   ew__digest_verdict(digest), ew__digest_outcome(digest).text);
    fputs("<ul class=\"tiles\"><li class=\"none\">Runs</li>\n", stream);
    ew__page_tile(stream, counts[EW__FAIL], "failed");
    ew__page_tile(stream, counts[EW__PASS], "passed");
    if (counts[EW__BROKE])
        ew__page_tile(stream, counts[EW__BROKE], "could not be made");
    fputs("</ul>\n", stream);
    if (digest->margin) {
        fputs("<p class=\"card note\">", stream);
        ew__print_margin(stream, EW__MARKUP, digest->margin);
        fputs("</p>\n", stream);
    }
    if (digest->columns.axis && !digest->plan->faults)
        print_map(stream, digest);
    if (digest->cause_count)
        fputs("<h2>Failures</h2>\n", stream);
    for (size_t i = 0; i < digest->cause_count; i++)
        print_cause(stream, digest, i);
    ew__fates_print_html(stream, digest);
    bool whole = print_trends(stream, digest);
    print_rules(stream, digest->rules);
    ew__page_end(stream, false);
    return whole;
}

const ew__sweep_writer *ew__sweep_html_writer(void)
{
    static const ew__sweep_writer writer = {.end = write_page};

    return &writer;
}
