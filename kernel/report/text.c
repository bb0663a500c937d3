/* The terminal report: violations as a compiler would put them, then a summary that ends with the
 * verdict, where the eye lands. */
#include "kernel/report/format.h"

#include <string.h>

enum { SHOWN_FOR_EACH_RULE = 5, LINE_WIDTH = 100, WIDEST_COLUMN = 48 };

void ew__print_coloured(FILE *stream, const char *kind, const char *word, bool colour)
{
    static const struct {
        const char *kind, *code;
    } colours[] = {
        {"error", "1;31"},     {"fail", "1;31"},        {"warning", "1;35"}, {"note", "1;36"},
        {"unchecked", "1;33"}, {"interrupted", "1;33"}, {"pass", "1;32"},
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
    static const char *const words[][2] = {
        {"pass", "PASS"}, {"fail", "FAIL"}, {"error", "ERROR"}, {"interrupted", "INTERRUPTED"}};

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
    const char *position = ew__json_text(violation, "position");
    const char *effect = ew__json_text(violation, "effect");
    const char *legal = ew__json_text(violation, "legal");
    const char *waiver = ew__json_text(violation, "waiver");

    if (colour)
        ew__print_coloured(stream, label, label, true);
    else
        ew__print(stream, escaping, "%s", label);
    ew__print(stream, escaping, ": %s [%s]\n  at %s%s%s\n", ew__json_text(violation, "what"),
              ew__json_text(violation, "rule"),
              ew_time_format(ew__json_time(violation, "time_ps")).text, position[0] ? ": " : "",
              position);
    if (effect[0])
        ew__print(stream, escaping, "  %s\n", effect);
    if (legal[0])
        ew__print(stream, escaping, "  %s\n", legal);
    else
        print_figures(stream, escaping, violation);
    if (waiver[0])
        ew__print(stream, escaping, "  Waived: %s\n", waiver);
}

/* Prints the first few of each rule, and counts them in `shown`. An excused violation never takes
 * the place of one that counts: a rule shows only its first. */
static bool print_violations(FILE *stream, const json_t *document, json_t *shown, bool colour)
{
    const json_t *violations = json_object_get(document, "violations");
    bool whole = true;

    for (size_t i = 0; i < json_array_size(violations); i++) {
        const json_t *violation = json_array_get(violations, i);
        const char *rule = ew__json_text(violation, "rule");
        uint64_t count = ew__json_count(shown, rule);
        bool counts = ew__violation_counts(violation);

        if (counts ? count >= SHOWN_FOR_EACH_RULE : json_object_get(shown, rule) != NULL)
            continue;
        ew__json_put(shown, rule, json_integer((json_int_t)count + counts), &whole);
        ew__print_violation(stream, EW__PLAIN, violation, colour);
        fputc('\n', stream);
    }
    return whole;
}

static void print_unshown(FILE *stream, json_t *rules, const json_t *shown)
{
    const char *id;
    json_t *rule;

    json_object_foreach (rules, id, rule) {
        uint64_t counted = ew__json_count(rule, "violations") - ew__json_count(rule, "waived") -
                           ew__json_count(rule, "expected");

        if (counted > ew__json_count(shown, id)) {
            ew__print_plain(stream, "... and %s more of %s\n\n",
                            ew__phrase_number(counted - ew__json_count(shown, id)).text, id);
        }
    }
}

static void print_padded(FILE *stream, const char *text, size_t width)
{
    ew__print_plain(stream, "%s  ", text);
    for (size_t i = ew__text_width(text); i < width; i++)
        fputc(' ', stream);
}

/* One long entry must not push a whole column off the screen. */
static size_t widen(size_t width, const char *text)
{
    size_t needed = ew__text_width(text);

    return needed > width && needed <= WIDEST_COLUMN ? needed : width;
}

/* A NULL signal gives the headings. */
static void print_signal_row(FILE *stream, const json_t *signal, const size_t *widths)
{
    print_padded(stream, signal ? ew__json_text(signal, "name") : "Signal", widths[0]);
    for (size_t column = 0; column < EW__SIGNAL_COLUMNS; column++) {
        ew__phrase cell = signal ? ew__phrase_signal(signal, column)
                                 : ew__phrase_format("%s", ew__signal_heading(column));

        if (column + 1 < EW__SIGNAL_COLUMNS)
            print_padded(stream, cell.text, widths[1 + column]);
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

        widths[0] = widen(widths[0], ew__json_text(signal, "name"));
        for (size_t column = 0; column < EW__SIGNAL_COLUMNS; column++)
            widths[1 + column] = widen(widths[1 + column], ew__phrase_signal(signal, column).text);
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
        width = widen(width, id);
    json_object_foreach (measurements, id, measurement) {
        fputs("  ", stream);
        print_padded(stream, id, width);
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

/* Lists the rules of one status that give one reason. */
static void print_rule_list(FILE *stream, json_t *rules, const char *status, const char *reason)
{
    ew__filler filler = {.stream = stream};
    const char *id;
    json_t *rule;

    json_object_foreach (rules, id, rule) {
        if (ew__json_is(rule, "status", status) && ew__json_is(rule, "reason", reason))
            ew__fill(&filler, id);
    }
    fputc('\n', stream);
}

/* Rules that were skipped are grouped by their reason, as one missing pin often skips many. */
static bool print_skipped(FILE *stream, json_t *rules, const char *status, const char *heading)
{
    json_t *told = json_object();
    bool whole = told != NULL;
    const char *id;
    json_t *rule;

    json_object_foreach (rules, id, rule) {
        const char *reason = ew__json_text(rule, "reason");

        if (!reason[0] || !ew__json_is(rule, "status", status) || json_object_get(told, reason))
            continue;
        ew__json_put(told, reason, json_true(), &whole);
        ew__print_plain(stream, "%s (%s):\n", heading, reason);
        print_rule_list(stream, rules, status, reason);
    }
    json_decref(told);
    return whole;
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
    const char *verdict = ew__json_text(document, "verdict");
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
    json_t *shown = json_object();
    size_t counts[EW__STANDINGS];
    bool whole = print_violations(stream, document, shown, colour);

    print_unshown(stream, rules, shown);
    json_decref(shown);
    if (signals)
        print_signals(stream, signals);
    print_measurements(stream, json_object_get(document, "measurements"));

    ew__count_standings(document, counts);
    if (counts[EW__NOT_EXERCISED]) {
        fputs("Not exercised:\n", stream);
        print_rule_list(stream, rules, "not-exercised", "");
    }
    whole = whole && print_skipped(stream, rules, "not-judged", "Not judged") &&
            print_skipped(stream, rules, "passed", "Judged only in part");
    print_unfinished(stream, rules);
    for (size_t i = 0; i < json_array_size(notes); i++) {
        ew__print_coloured(stream, "note", "note", colour);
        ew__print_plain(stream, ": %s\n", json_string_value(json_array_get(notes, i)));
    }
    if (!signals || json_object_size(rules))
        print_verdict(stream, document, counts, colour);
    return whole;
}

const ew__report_writer *ew__text_writer(void)
{
    static const ew__report_writer writer = {.extensions = {".txt"}, .write = write_text};

    return &writer;
}
