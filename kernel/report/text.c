/* The terminal report: violations as a compiler would put them, then a summary that ends with the
 * verdict, where the eye lands. */
#include "kernel/check/log/cover.h"
#include "kernel/report/fold.h"
#include "kernel/report/instances.h"
#include "kernel/report/margins.h"

#include <string.h>

enum { SHOWN_FOR_EACH_RULE = 5, MOST_RULES_SHOWN = 100, MOST_IDS_LISTED = 200 };
enum { LINE_WIDTH = 100, WIDEST_COLUMN = 48 };

void ew__print_coloured(FILE *stream, const char *kind, const char *word, bool colour)
{
    static const struct {
        const char *kind, *code;
    } colours[] = {
        {"error", "1;31"},     {"fail", "1;31"},        {"warning", "1;35"}, {"note", "1;36"},
        {"unchecked", "1;33"}, {"interrupted", "1;33"}, {"pass", "1;32"},    {"uncertain", "1;33"},
    };
    const char *code = "1";

    for (size_t i = 0; i < EW_COUNT(colours); i++) {
        if (strcmp(kind, colours[i].kind) == 0)
            code = colours[i].code;
    }
    if (colour)
        ew__print_plain(stream, "\033[%sm%s\033[0m", code, word);
    else
        ew__print_plain(stream, "%s", word);
}

const char *ew__verdict_word(const char *verdict)
{
    static const char *const words[][2] = {{"pass", "PASS"},
                                           {"fail", "FAIL"},
                                           {"error", "ERROR"},
                                           {"interrupted", "INTERRUPTED"},
                                           {"uncertain", "UNCERTAIN"}};

    for (size_t i = 0; i < EW_COUNT(words); i++) {
        if (strcmp(verdict, words[i][0]) == 0)
            return words[i][1];
    }
    return "NOT CHECKED";
}

static const char *label_of(const json_t *violation)
{
    if (ew__json_flag(violation, "waived"))
        return "waived";
    return ew__json_flag(violation, "expected") ? "expected" : ew__json_text(violation, "severity");
}

/* What stands in for a missing sentence on what is legal. */
static void print_figures(FILE *stream, ew__escaping escaping, const json_t *violation)
{
    ew__phrase figures = ew__phrase_figures(violation);
    const char *source = ew__json_text(violation, "source");

    if (figures.text[0] && source[0])
        ew__print(stream, escaping, "  %s (%s)\n", figures.text, source);
    else if (figures.text[0])
        ew__print(stream, escaping, "  %s\n", figures.text);
}

void ew__print_violation(FILE *stream, ew__escaping escaping, const json_t *violation, bool colour)
{
    const char *label = label_of(violation);
    ew__phrase repeats = ew__phrase_repeats(violation);
    const char *effect = ew__json_text(violation, "effect");
    const char *legal = ew__json_text(violation, "legal");
    const char *waiver = ew__json_text(violation, "waiver");

    if (colour)
        ew__print_coloured(stream, label, label, true);
    else
        ew__print(stream, escaping, "%s", label);
    ew__print(stream, escaping, ": %s [%s]\n  at %s\n", ew__json_text(violation, "what"),
              ew__json_text(violation, "rule"), ew__phrase_when(violation).text);
    if (repeats.text[0])
        ew__print(stream, escaping, "  %s\n", repeats.text);
    if (effect[0])
        ew__print(stream, escaping, "  %s\n", effect);
    if (legal[0])
        ew__print(stream, escaping, "  %s\n", legal);
    else
        print_figures(stream, escaping, violation);
    if (waiver[0])
        ew__print(stream, escaping, "  Waived: %s\n", waiver);
}

static bool has_instances(const json_t *rules, const char *id)
{
    return json_object_get(json_object_get(rules, id), "instances") != NULL;
}

/* Prints the first few rows of each rule, and lists those that count in `shown`. Neither a warning
 * nor an excused violation takes the place of an error: a rule shows only its first excused one. */
static bool print_rows(FILE *stream, const json_t *rules, const json_t *rows, json_t *shown,
                       bool colour)
{
    size_t rules_shown[2] = {0}; /* by whether they have errors */
    bool whole = true;

    for (size_t i = 0; i < json_array_size(rows); i++) {
        json_t *row = json_array_get(rows, i);
        const char *id = ew__json_text(row, "rule");
        const json_t *earlier = json_object_get(shown, id);
        bool counts = ew__violation_counts(row);

        if (has_instances(rules, id) ||
            (earlier && (!counts || json_array_size(earlier) >= SHOWN_FOR_EACH_RULE)) ||
            (!earlier &&
             rules_shown[counts && ew__severity_fails(row, false)]++ >= MOST_RULES_SHOWN))
            continue;
        if (!earlier)
            ew__json_put(shown, id, json_array(), &whole);
        if (counts)
            ew__json_append(json_object_get(shown, id), json_incref(row), &whole);
        ew__print_violation(stream, EW__PLAIN, row, colour);
        fputc('\n', stream);
    }
    return whole;
}

static void print_unshown(FILE *stream, json_t *rules, const json_t *shown)
{
    uint64_t other_violations = 0;
    uint64_t other_rules = 0;
    const char *id;
    json_t *rule;

    json_object_foreach (rules, id, rule) {
        const json_t *rows = json_object_get(shown, id);
        uint64_t left = has_instances(rules, id) ? 0 : ew__counted_violations(rule);

        for (size_t i = 0; i < json_array_size(rows); i++)
            left -= ew__row_size(json_array_get(rows, i));
        if (left && (rows || json_object_size(shown) < MOST_RULES_SHOWN)) {
            ew__print_plain(stream, "... and %s more of %s\n\n", ew__phrase_number(left).text, id);
        } else if (left) {
            other_violations += left;
            other_rules++;
        }
    }
    if (other_rules)
        ew__print_plain(stream, "... and %s of %s, which a JSON report lists\n\n",
                        ew__phrase_count(other_violations, "violation").text,
                        ew__phrase_count(other_rules, "other rule").text);
}

static bool print_violations(FILE *stream, const json_t *document, bool colour)
{
    json_t *rules = json_object_get(document, "rules");
    json_t *shown = json_object();
    ew__rows rows;
    bool whole =
        ew__rows_fold(&rows, document) && print_rows(stream, rules, rows.in_time, shown, colour);

    print_unshown(stream, rules, shown);
    whole = whole && ew__print_instances(stream, rules, rows.by_rule, colour);
    ew__rows_free(&rows);
    json_decref(shown);
    return whole;
}

void ew__print_padded(FILE *stream, const char *text, size_t width)
{
    ew__print_plain(stream, "%s  ", text);
    for (size_t i = ew__text_width(text); i < width; i++)
        fputc(' ', stream);
}

size_t ew__widen(size_t width, const char *text)
{
    size_t needed = ew__text_width(text);

    return needed > width && needed <= WIDEST_COLUMN ? needed : width;
}

/* A NULL signal gives the headings. */
static void print_signal_row(FILE *stream, const json_t *signal, const size_t *widths)
{
    ew__print_padded(stream, signal ? ew__json_text(signal, "name") : "Signal", widths[0]);
    for (size_t column = 0; column < EW__SIGNAL_COLUMNS; column++) {
        ew__phrase cell = signal ? ew__phrase_signal(signal, column)
                                 : ew__phrase_format("%s", ew__signal_heading(column));

        if (column + 1 < EW__SIGNAL_COLUMNS)
            ew__print_padded(stream, cell.text, widths[1 + column]);
        else
            ew__print_plain(stream, "%s\n", cell.text);
    }
}

static void print_signals(FILE *stream, const json_t *signals)
{
    size_t widths[1 + EW__SIGNAL_COLUMNS] = {strlen("Signal")};

    for (size_t column = 0; column < EW__SIGNAL_COLUMNS; column++)
        widths[1 + column] = strlen(ew__signal_heading(column));
    for (size_t i = 0; i < json_array_size(signals); i++) {
        const json_t *signal = json_array_get(signals, i);

        widths[0] = ew__widen(widths[0], ew__json_text(signal, "name"));
        for (size_t column = 0; column < EW__SIGNAL_COLUMNS; column++)
            widths[1 + column] =
                ew__widen(widths[1 + column], ew__phrase_signal(signal, column).text);
    }
    print_signal_row(stream, NULL, widths);
    for (size_t i = 0; i < json_array_size(signals); i++)
        print_signal_row(stream, json_array_get(signals, i), widths);
}

static void print_measurement(FILE *stream, const json_t *measurement)
{
    const char *unit = ew__json_text(measurement, "unit");
    uint64_t count = ew__json_count(measurement, "count");
    ew__phrase values = ew__phrase_range(ew__json_number(measurement, "min"),
                                         ew__json_number(measurement, "max"), unit);
    ew__phrase mean = ew__phrase_quantity(ew__json_number(measurement, "mean"), unit);
    ew__phrase limits = ew__phrase_limits(measurement);

    if (!count) {
        fputs("not measured\n", stream);
        return;
    }
    ew__print_plain(stream, "%s", values.text);
    if (strcmp(values.text, mean.text) != 0)
        ew__print_plain(stream, ", mean %s", mean.text);
    if (count > 1)
        ew__print_plain(stream, " (%s)", ew__phrase_count(count, "value").text);
    if (limits.text[0]) {
        ew__print_plain(stream, "; %s: %s",
                        ew__outside_limits(measurement) ? "outside limits" : "limits", limits.text);
    }
    fputc('\n', stream);
}

static void print_measurements(FILE *stream, json_t *measurements)
{
    size_t width = 0;
    const char *id;
    json_t *measurement;

    if (json_object_size(measurements))
        fputs("Measurements:\n", stream);
    json_object_foreach (measurements, id, measurement)
        width = ew__widen(width, id);
    json_object_foreach (measurements, id, measurement) {
        fputs("  ", stream);
        ew__print_padded(stream, id, width);
        print_measurement(stream, measurement);
    }
}

void ew__fill(ew__filler *filler, const char *item)
{
    size_t width = ew__text_width(item) + strlen(", ");
    bool wraps = filler->column + width >= LINE_WIDTH;

    ew__print_plain(filler->stream, !filler->column ? "  %s" : wraps ? ",\n  %s" : ", %s", item);
    filler->column = wraps ? width : filler->column + width;
}

static void print_ids(FILE *stream, const json_t *ids)
{
    ew__filler filler = {.stream = stream};
    size_t count = json_array_size(ids);

    for (size_t i = 0; i < count && i < MOST_IDS_LISTED; i++)
        ew__fill(&filler, json_string_value(json_array_get(ids, i)));
    if (count > MOST_IDS_LISTED)
        ew__fill(
            &filler,
            ew__phrase_format("and %s more", ew__phrase_number(count - MOST_IDS_LISTED).text).text);
    fputc('\n', stream);
}

/* Lists the rules of a status by their reasons, as one missing pin often skips many. One that
 * passed with no reason needs no mention. */
static bool print_skipped(FILE *stream, json_t *rules, const char *status, const char *heading)
{
    json_t *by_reason = json_object();
    bool whole = by_reason != NULL;
    size_t told = 0;
    const char *key;
    json_t *value;

    json_object_foreach (rules, key, value) {
        const char *reason = ew__json_text(value, "reason");

        if (ew__json_is(value, "status", status) &&
            (reason[0] || strcmp(status, "not-exercised") == 0))
            ew__json_append_under(by_reason, reason, json_string(key), &whole);
    }
    json_object_foreach (by_reason, key, value) {
        if (told++ == MOST_RULES_SHOWN) {
            ew__print_plain(stream, "%s: more, which a JSON report lists\n", heading);
            break;
        }
        ew__print_plain(stream, "%s%s%s%s:\n", heading, key[0] ? " (" : "", key, key[0] ? ")" : "");
        print_ids(stream, value);
    }
    json_decref(by_reason);
    return whole;
}

void ew__print_cover(FILE *stream, json_t *rules)
{
    ew__filler filler = {.stream = stream};
    size_t points = 0;
    size_t hit = 0;
    const char *id;
    json_t *rule;

    json_object_foreach (rules, id, rule) {
        points += ew__is_cover_point(id);
        hit += ew__is_cover_point(id) && ew__json_count(rule, "evaluations");
    }
    if (points)
        ew__print_plain(stream, "Cover points hit: %zu of %zu\n", hit, points);
    json_object_foreach (rules, id, rule) {
        uint64_t hits = ew__json_count(rule, "evaluations");

        if (hit <= MOST_IDS_LISTED && hits && ew__is_cover_point(id))
            ew__fill(&filler, ew__phrase_format("%s (%s)", id, ew__phrase_number(hits).text).text);
    }
    if (filler.column)
        fputc('\n', stream);
}

static void print_unfinished(FILE *stream, json_t *rules)
{
    const char *id;
    json_t *rule;

    json_object_foreach (rules, id, rule) {
        uint64_t unfinished = ew__json_count(rule, "unfinished");

        if (unfinished) {
            ew__print_plain(stream, "Still open at the end: %s of %s\n",
                            ew__phrase_count(unfinished, "attempt").text, id);
        }
    }
}

static void print_verdict(FILE *stream, const json_t *document, const size_t *counts, bool colour)
{
    const char *verdict = ew__shown_verdict(document);
    const char *separator = "; rules: ";

    ew__print_coloured(stream, verdict, ew__verdict_word(verdict), colour);
    ew__print_plain(stream, ": %s", ew__phrase_outcome(document).text);
    for (ew__standing standing = 0; standing < EW__STANDINGS; standing++) {
        if (!counts[standing])
            continue;
        ew__print_plain(stream, "%s%zu %s", separator, counts[standing],
                        ew__standing_text(standing));
        separator = ", ";
    }
    fputc('\n', stream);
}

static bool write_text(FILE *stream, const json_t *document, bool colour)
{
    json_t *rules = json_object_get(document, "rules");
    const json_t *signals = json_object_get(document, "signals");
    const json_t *notes = json_object_get(document, "notes");
    ew__phrase seed = ew__phrase_seed(document);
    size_t counts[EW__STANDINGS];
    bool whole = print_violations(stream, document, colour);

    if (signals)
        print_signals(stream, signals);
    print_measurements(stream, json_object_get(document, "measurements"));

    whole = whole && ew__print_margins(stream, rules);
    ew__print_doubts(stream, rules);
    ew__print_cover(stream, rules);

    ew__count_standings(document, counts);
    whole = whole && print_skipped(stream, rules, "not-exercised", "Not exercised") &&
            print_skipped(stream, rules, "not-judged", "Not judged") &&
            print_skipped(stream, rules, "passed", "Judged only in part") &&
            print_skipped(stream, rules, "uncertain", "Judged only in part");
    print_unfinished(stream, rules);
    for (size_t i = 0; i < json_array_size(notes); i++) {
        ew__print_coloured(stream, "note", "note", colour);
        ew__print_plain(stream, ": %s\n", json_string_value(json_array_get(notes, i)));
    }
    if (seed.text[0])
        ew__print_plain(stream, "Run with --seed %s\n", seed.text);
    if (!signals || json_object_size(rules))
        print_verdict(stream, document, counts, colour);
    return whole;
}

const ew__report_writer *ew__text_writer(void)
{
    static const ew__report_writer writer = {.extensions = {".txt"}, .write = write_text};

    return &writer;
}
