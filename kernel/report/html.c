/* The HTML report of one run: a page that needs no other file. The log keeps only the first
 * violations of each rule, so its size does not depend on how many there were. */
#include "kernel/report/fold.h"
#include "kernel/report/history.h"
#include "kernel/report/instances.h"
#include "kernel/report/margins.h"
#include "kernel/report/page.h"

#include <edgewise/measure.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SHOWN_FOR_EACH_RULE = 50, MOST_GROUPS = 200, MOST_RULES_LISTED = 2000 };

/* Gathering what only this format shows. */

static json_t *base64(const unsigned char *bytes, size_t size)
{
    static const char digits[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/=";
    enum { PADDING = 64 };
    char *text = malloc(size / 3 * 4 + 4);
    size_t length = 0;

    for (size_t i = 0; text && i < size; i += 3) {
        uint32_t group = 0;

        for (size_t j = 0; j < 3; j++)
            group = group << 8 | (i + j < size ? bytes[i + j] : 0U);
        for (size_t j = 0; j < 4; j++)
            text[length++] = digits[i + j <= size ? group >> (18 - 6 * j) & 63 : PADDING];
    }
    json_t *string = json_stringn(text, length);
    free(text);
    return string;
}

/* Whether nothing was measured for a while on the way to a point, as while a loop is out of lock.
 */
static bool follows_pause(const ew_summary *points, size_t index, size_t count)
{
    enum { STEPS_IN_PAUSE = 8 };

    if (index < 2 || index + 1 >= count)
        return false;

    ew_time step = (points[index].span.end - points[index - 1].span.end) / STEPS_IN_PAUSE;
    return step > points[index - 1].span.end - points[index - 2].span.end &&
           step > points[index + 1].span.end - points[index].span.end;
}

/* Each point is [seconds, least, most, mean], or null for a break in the line. */
static json_t *describe_curve(const ew_measurement *measurement)
{
    size_t count = 0;
    const ew_summary *points = ew_measurement_curve(measurement, &count);
    json_t *curve = json_array();
    bool whole = true;

    for (size_t i = 0; i < count; i++) {
        ew_span span = points[i].span;

        if (follows_pause(points, i, count)) {
            ew__json_append(curve, json_null(), &whole);
            span.start = span.end;
        }

        double middle = ew_time_seconds(span.start + (span.end - span.start) / 2);
        if (isfinite(points[i].mean))
            ew__json_append(
                curve, json_pack("[ffff]", middle, points[i].min, points[i].max, points[i].mean),
                &whole);
    }
    return ew__json_if_whole(curve, whole);
}

typedef struct illustration {
    ew_sim *sim;
    json_t *violations;
    size_t next;
    bool whole;
} illustration;

static void add_waveform(void *data, const ew_violation *violation)
{
    illustration *self = data;

    ew__json_put(json_array_get(self->violations, self->next++), "waveform",
                 ew__history_describe(self->sim, violation), &self->whole);
}

static bool enrich(json_t *document, ew_sim *sim)
{
    illustration waveforms = {sim, json_object_get(document, "violations"), .whole = true};
    json_t *measurements = json_object_get(document, "measurements");
    json_t *pictures = json_object();
    bool whole = ew__visit_listed(sim, add_waveform, &waveforms) && waveforms.whole;

    for (size_t i = 0; i < ew_measurement_count(sim); i++) {
        const ew_measurement *measurement = ew_measurement_at(sim, i);
        json_t *id = ew__json_string(ew_measurement_get_info(measurement)->id);

        ew__json_put(json_object_get(measurements, json_string_value(id)), "curve",
                     describe_curve(measurement), &whole);
        json_decref(id);
    }
    for (size_t i = 0; i < ew_attachment_count(sim); i++) {
        const ew_attachment *picture = ew_attachment_at(sim, i);

        ew__json_put(pictures, picture->title, base64(picture->png, picture->size), &whole);
    }
    ew__json_put(document, "pictures", pictures, &whole);
    return whole && ew__add_histograms(json_object_get(document, "rules"), sim);
}

/* Violations. */

static bool print_waveform(FILE *stream, const json_t *waveform)
{
    if (!json_array_size(json_object_get(waveform, "lanes")))
        return true;

    char *data = json_dumps(waveform, EW__JSON_FLAGS | JSON_COMPACT | JSON_ENSURE_ASCII);
    if (!data)
        return false;
    ew__print_markup(stream, "<div class=\"wave\" data-wave=\"%s\"></div>\n", data);
    free(data);
    return true;
}

static bool print_violation(FILE *stream, const json_t *violation, bool open)
{
    ew__print_markup(stream, "<details class=\"violation\"%s><summary>", open ? " open" : "");
    if (!ew__violation_counts(violation))
        ew__print_markup(stream, "<span class=\"pill excused\">%s</span> ",
                         ew__json_flag(violation, "waived") ? "waived" : "expected");
    ew__print_markup(stream, "<b>%s</b> <span class=\"when\">%s", ew__json_text(violation, "what"),
                     ew__phrase_when(violation).text);
    if (ew__row_size(violation) > 1)
        ew__print_markup(stream, ", and %s",
                         ew__phrase_count(ew__row_size(violation) - 1, "repeat").text);
    fputs("</span></summary>\n", stream);
    ew__page_violation(stream, violation);
    bool whole = print_waveform(stream, json_object_get(violation, "waveform"));
    fputs("</details>\n", stream);
    return whole;
}

static const char *rule_label(const json_t *rule, ew__standing standing)
{
    return standing == EW__WARNED ? ew__json_text(rule, "severity") : ew__standing_text(standing);
}

static int compare_excess(const void *left, const void *right)
{
    const json_t *a = *(const json_t *const *)left;
    const json_t *b = *(const json_t *const *)right;
    ew_time times[] = {ew__json_time(a, "time_ps"), ew__json_time(b, "time_ps")};

    if (ew__violation_counts(a) != ew__violation_counts(b))
        return ew__violation_counts(a) ? -1 : 1;
    if (ew__excess(a) != ew__excess(b))
        return ew__excess(a) > ew__excess(b) ? -1 : 1;
    if (times[0] != times[1])
        return times[0] < times[1] ? -1 : 1;
    return strcmp(ew__json_text(a, "what"), ew__json_text(b, "what"));
}

/* In order of time or, under a table of instances, worst first. */
static bool print_rows(FILE *stream, const json_t *rule, const json_t *rows)
{
    size_t count = json_array_size(rows);
    const json_t **order = (const json_t **)calloc(count + 1, sizeof(json_t *));
    uint64_t left = ew__json_count(rule, "violations");
    bool opened = false;
    bool whole = true;

    if (!order)
        return false;
    for (size_t i = 0; i < count; i++)
        order[i] = json_array_get(rows, i);
    if (json_object_get(rule, "instances"))
        qsort((void *)order, count, sizeof(json_t *), compare_excess);
    for (size_t i = 0; i < count && i < SHOWN_FOR_EACH_RULE; i++) {
        bool opens = !opened && ew__violation_counts(order[i]);

        whole = whole && print_violation(stream, order[i], opens);
        opened = opened || opens;
        left -= ew__row_size(order[i]);
    }
    free((void *)order);
    if (left)
        ew__print_markup(stream, "<p class=\"more\">and %s more, which were only counted</p>\n",
                         ew__phrase_number(left).text);
    return whole;
}

/* `number` is the rule's place among those of the page, which makes a safe anchor. */
static bool print_group(FILE *stream, const char *id, const json_t *rule, ew__standing standing,
                        const json_t *rows, size_t number)
{
    ew__print_markup(stream,
                     "<section class=\"card group\" id=\"rule%zu\">\n<h3><span class=\"pill %s\">"
                     "%s</span> <code>%s</code> <span class=\"quiet\">%s</span></h3>\n",
                     number, ew__standing_text(standing), rule_label(rule, standing), id,
                     ew__phrase_count(ew__json_count(rule, "violations"), "violation").text);
    ew__page_instances(stream, rule);

    bool whole = print_rows(stream, rule, rows);
    fputs("</section>\n", stream);
    return whole;
}

static void print_left_out(FILE *stream, size_t count, size_t most)
{
    if (count > most)
        ew__print_markup(stream, "<p class=\"card note\">A JSON report lists %s.</p>\n",
                         ew__phrase_count(count - most, "more rule").text);
}

static bool print_violations(FILE *stream, const json_t *document)
{
    json_t *rules = json_object_get(document, "rules");
    size_t number = 0;
    ew__rows rows;
    bool whole = ew__rows_fold(&rows, document);

    if (json_array_size(rows.in_time))
        fputs("<h2>Violations</h2>\n", stream);
    for (ew__standing standing = EW__FAILED; standing <= EW__EXCUSED; standing++) {
        const char *id;
        json_t *rule;

        json_object_foreach (rules, id, rule) {
            if (ew__rule_standing(rule, ew__json_flag(document, "strict")) != standing)
                continue;
            if (whole && number < MOST_GROUPS)
                whole = print_group(stream, id, rule, standing, json_object_get(rows.by_rule, id),
                                    number);
            number++;
        }
    }
    print_left_out(stream, number, MOST_GROUPS);
    ew__rows_free(&rows);
    return whole;
}

/* Tables. */

static void print_rule(FILE *stream, const char *id, const json_t *rule, ew__standing standing,
                       size_t number)
{
    const char *reason = ew__json_text(rule, "reason");
    const char *source = ew__json_text(rule, "source");
    uint64_t unfinished = ew__json_count(rule, "unfinished");

    ew__print_markup(stream, "<tr><td><span class=\"pill %s\">%s</span></td><td>",
                     ew__standing_text(standing), rule_label(rule, standing));
    if (standing <= EW__EXCUSED && number < MOST_GROUPS)
        ew__print_markup(stream, "<a href=\"#rule%zu\"><code>%s</code></a>", number, id);
    else
        ew__print_markup(stream, "<code>%s</code>", id);
    ew__print_markup(stream, "<small>%s</small>", ew__json_text(rule, "summary"));
    if (reason[0])
        ew__print_markup(stream, "<small class=\"reason\">%s: %s</small>",
                         standing == EW__NOT_JUDGED ? "Not judged" : "Judged only in part", reason);
    if (ew__json_count(rule, "uncertain"))
        ew__print_markup(stream, "<small class=\"reason\">%s</small>", ew__phrase_doubt(rule).text);
    if (unfinished)
        ew__print_markup(stream, "<small class=\"reason\">%s still open at the end</small>",
                         ew__phrase_count(unfinished, "attempt").text);
    ew__print_markup(stream,
                     "</td><td>%s<small>%s</small></td><td class=\"number\">%s</td>"
                     "<td class=\"number\">%s</td></tr>\n",
                     ew__json_text(rule, "origin"), source,
                     ew__phrase_number(ew__json_count(rule, "evaluations")).text,
                     ew__phrase_number(ew__json_count(rule, "violations")).text);
}

static void print_rules(FILE *stream, const json_t *document)
{
    json_t *rules = json_object_get(document, "rules");
    size_t number = 0;

    if (!json_object_size(rules))
        return;
    fputs("<h2>Rules</h2>\n<div class=\"card\"><table id=\"rules\">\n<tr><th>Result</th>"
          "<th>Rule</th><th>Origin</th><th class=\"number\">Evaluations</th>"
          "<th class=\"number\">Violations</th></tr>\n",
          stream);
    for (ew__standing standing = 0; standing < EW__STANDINGS; standing++) {
        const char *id;
        json_t *rule;

        json_object_foreach (rules, id, rule) {
            if (ew__rule_standing(rule, ew__json_flag(document, "strict")) == standing &&
                number < MOST_RULES_LISTED)
                print_rule(stream, id, rule, standing, number++);
        }
    }
    fputs("</table></div>\n", stream);
    print_left_out(stream, json_object_size(rules), MOST_RULES_LISTED);
}

static void print_measurement(FILE *stream, const char *id, const json_t *measurement)
{
    static const char *const figures[] = {"min", "mean", "max"};
    uint64_t count = ew__json_count(measurement, "count");
    ew__phrase limits = ew__phrase_limits(measurement);
    bool outside = ew__outside_limits(measurement);

    ew__print_markup(stream,
                     "<tr><td><code>%s</code><small>%s</small></td><td class=\"number\">%s</td>",
                     id, ew__json_text(measurement, "summary"), ew__phrase_number(count).text);
    for (size_t i = 0; i < EW_COUNT(figures); i++) {
        ew__phrase figure = ew__phrase_quantity(ew__json_number(measurement, figures[i]),
                                                ew__json_text(measurement, "unit"));

        ew__print_markup(stream, "<td class=\"number\">%s</td>", count ? figure.text : "-");
    }
    fputs("<td>", stream);
    if (count && limits.text[0])
        ew__print_markup(stream, "<span class=\"pill %s\">%s</span> ",
                         outside ? "warned" : "passed", outside ? "outside" : "within");
    ew__print_markup(stream, "%s</td></tr>\n", limits.text);
}

static void print_curve(FILE *stream, const char *id, const json_t *measurement)
{
    const json_t *curve = json_object_get(measurement, "curve");
    ew__plot_point points[2 * EW_CURVE_POINTS];
    size_t count = 0;

    for (; count < json_array_size(curve) && count < EW_COUNT(points); count++) {
        ew__plot_point *point = &points[count];

        point->mean = NAN;
        json_unpack(json_array_get(curve, count), "[ffff]", &point->x, &point->min, &point->max,
                    &point->mean);
    }
    if (count > 1 && !ew__reads_alike(ew__json_number(measurement, "min"),
                                      ew__json_number(measurement, "max"))) {
        ew__page_plot(stream, &(ew__plot){.title = id,
                                          .measurement = measurement,
                                          .x_name = "time",
                                          .x_unit = "s",
                                          .lines = {{.points = points, .count = count}}});
    }
}

static void print_measurements(FILE *stream, json_t *measurements)
{
    const char *id;
    json_t *measurement;

    if (!json_object_size(measurements))
        return;
    fputs("<h2>Measurements</h2>\n<div class=\"card\"><table id=\"measurements\">\n<tr>"
          "<th>Measurement</th><th class=\"number\">Values</th><th class=\"number\">Least</th>"
          "<th class=\"number\">Mean</th><th class=\"number\">Most</th><th>Limits</th></tr>\n",
          stream);
    json_object_foreach (measurements, id, measurement)
        print_measurement(stream, id, measurement);
    fputs("</table></div>\n", stream);
    json_object_foreach (measurements, id, measurement)
        print_curve(stream, id, measurement);
}

static void print_signals(FILE *stream, const json_t *signals)
{
    fputs("<h2>Signals</h2>\n<div class=\"card\"><table id=\"signals\">\n<tr><th>Signal</th>",
          stream);
    for (size_t column = 0; column < EW__SIGNAL_COLUMNS; column++)
        ew__print_markup(stream, "<th class=\"number\">%s</th>", ew__signal_heading(column));
    for (size_t i = 0; i < json_array_size(signals); i++) {
        const json_t *signal = json_array_get(signals, i);

        ew__print_markup(stream, "</tr>\n<tr><td><code>%s</code></td>",
                         ew__json_text(signal, "name"));
        for (size_t column = 0; column < EW__SIGNAL_COLUMNS; column++)
            ew__print_markup(stream, "<td class=\"number\">%s</td>",
                             ew__phrase_signal(signal, column).text);
    }
    fputs("</tr>\n</table></div>\n", stream);
}

static void print_pictures(FILE *stream, json_t *pictures)
{
    const char *title;
    json_t *png;

    if (!json_object_size(pictures))
        return;
    fputs("<h2>Pictures</h2>\n<div class=\"pictures\">\n", stream);
    json_object_foreach (pictures, title, png) {
        ew__print_markup(stream,
                         "<figure class=\"card\"><figcaption>%s</figcaption>"
                         "<img alt=\"%s\" src=\"data:image/png;base64,%s\"></figure>\n",
                         title, title, json_string_value(png));
    }
    fputs("</div>\n", stream);
}

static void print_overview(FILE *stream, const json_t *document)
{
    const json_t *notes = json_object_get(document, "notes");
    ew__phrase seed = ew__phrase_seed(document);
    size_t counts[EW__STANDINGS];

    ew__count_standings(document, counts);
    if (json_object_size(json_object_get(document, "rules"))) {
        fputs("<ul class=\"tiles\"><li class=\"none\">Rules</li>\n", stream);
        for (ew__standing standing = 0; standing < EW__STANDINGS; standing++) {
            if (counts[standing] || standing == EW__FAILED || standing == EW__PASSED ||
                standing == EW__NOT_EXERCISED)
                ew__page_tile(stream, counts[standing], ew__standing_text(standing));
        }
        fputs("</ul>\n", stream);
    }
    for (size_t i = 0; i < json_array_size(notes); i++)
        ew__print_markup(stream, "<p class=\"card note\">%s</p>\n",
                         json_string_value(json_array_get(notes, i)));
    if (seed.text[0])
        ew__print_markup(stream, "<p class=\"quiet\">Run with <code>--seed %s</code></p>\n",
                         seed.text);
}

static bool write_html(FILE *stream, const json_t *document, bool colour)
{
    const json_t *signals = json_object_get(document, "signals");

    (void)colour;
    ew__page_begin(stream, ew__json_text(document, "title"), ew__shown_verdict(document),
                   ew__phrase_outcome(document).text);
    print_overview(stream, document);
    bool whole = print_violations(stream, document);
    print_pictures(stream, json_object_get(document, "pictures"));
    whole = whole && ew__page_margins(stream, json_object_get(document, "rules"));
    if (signals)
        print_signals(stream, signals);
    print_measurements(stream, json_object_get(document, "measurements"));
    print_rules(stream, document);
    ew__page_end(stream, json_array_size(json_object_get(document, "violations")) > 0);
    return whole;
}

const ew__report_writer *ew__html_writer(void)
{
    static const ew__report_writer writer = {
        .extensions = {".html", ".htm"}, .enrich = enrich, .write = write_html};

    return &writer;
}
