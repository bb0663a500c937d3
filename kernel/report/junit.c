/* JUnit XML, for CI servers: a test case for each rule. A rule that fails the run is a failure,
 * and one that was never evaluated or is uncertain is skipped, so that it cannot be taken for a
 * pass. */
#include "kernel/report/fold.h"
#include "kernel/report/format.h"
#include "kernel/report/margins.h"

static void print_rows(FILE *stream, const json_t *rows)
{
    for (size_t i = 0; i < json_array_size(rows); i++)
        ew__print_violation(stream, EW__MARKUP, json_array_get(rows, i), false);
}

static const char *first_message(const json_t *rows)
{
    for (size_t i = 0; i < json_array_size(rows); i++) {
        if (ew__violation_counts(json_array_get(rows, i)))
            return ew__json_text(json_array_get(rows, i), "message");
    }
    return "";
}

static void print_case(FILE *stream, const json_t *document, const char *id, const json_t *rule,
                       const json_t *rows)
{
    ew__standing standing = ew__rule_standing(rule, ew__json_flag(document, "strict"));
    ew__phrase violations = ew__phrase_count(ew__json_count(rule, "violations"), "violation");
    const char *reason = ew__json_text(rule, "reason");

    ew__print_markup(stream, "    <testcase classname=\"edgewise\" name=\"%s\" time=\"0\"", id);
    if (standing == EW__PASSED) {
        fputs("/>\n", stream);
        return;
    }
    fputs(">\n      ", stream);
    if (standing == EW__FAILED) {
        ew__print_markup(stream, "<failure type=\"%s\" message=\"%s\">%s\n",
                         ew__json_text(rule, "severity"), first_message(rows), violations.text);
        print_rows(stream, rows);
        fputs("</failure>", stream);
    } else if (standing == EW__WARNED || standing == EW__EXCUSED) {
        ew__print_markup(stream, "<system-out>%s\n", violations.text);
        print_rows(stream, rows);
        fputs("</system-out>", stream);
    } else if (standing == EW__UNCERTAIN) {
        ew__print_markup(stream, "<skipped message=\"%s\"/>", ew__phrase_doubt(rule).text);
    } else {
        ew__print_markup(stream, "<skipped message=\"%s%s%s\"/>", ew__standing_text(standing),
                         reason[0] ? ": " : "", reason);
    }
    fputs("\n    </testcase>\n", stream);
}

void ew__junit_begin(FILE *stream, const char *title, ew__junit_totals totals)
{
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n", stream);
    for (int depth = 0; depth < 2; depth++) {
        fputs(depth ? "  <testsuite" : "<testsuites", stream);
        ew__print_markup(stream, " name=\"%s\" tests=\"%zu\" failures=\"%zu\" errors=\"%zu\"",
                         title[0] ? title : "edgewise", totals.tests + totals.interrupted,
                         totals.failures, totals.errors + totals.interrupted);
        if (depth) /* Jenkins's schema has none on the outer element */
            ew__print_markup(stream, " skipped=\"%zu\"", totals.skipped);
        fputs(">\n", stream);
    }
}

void ew__junit_end(FILE *stream, const char *interruption)
{
    if (interruption) {
        ew__print_markup(stream,
                         "    <testcase classname=\"edgewise\" name=\"interrupted\" time=\"0\">\n"
                         "      <error message=\"%s\"/>\n    </testcase>\n",
                         interruption);
    }
    fputs("  </testsuite>\n</testsuites>\n", stream);
}

static bool write_junit(FILE *stream, const json_t *document, bool colour)
{
    json_t *rules = json_object_get(document, "rules");
    bool interrupted = ew__json_flag(document, "interrupted");
    size_t counts[EW__STANDINGS];
    const char *id;
    json_t *rule;
    ew__phrase seed = ew__phrase_seed(document);
    ew__rows rows;
    bool whole = ew__rows_fold(&rows, document);

    (void)colour;
    ew__count_standings(document, counts);
    ew__junit_begin(stream, ew__json_text(document, "title"),
                    (ew__junit_totals){.tests = json_object_size(rules),
                                       .failures = counts[EW__FAILED],
                                       .skipped = counts[EW__UNCERTAIN] + counts[EW__NOT_JUDGED] +
                                                  counts[EW__NOT_EXERCISED],
                                       .interrupted = interrupted});
    if (seed.text[0])
        ew__print_markup(stream,
                         "    <properties><property name=\"seed\" value=\"%s\"/></properties>\n",
                         seed.text);
    json_object_foreach (rules, id, rule)
        print_case(stream, document, id, rule, json_object_get(rows.by_rule, id));
    ew__junit_end(stream, interrupted ? ew__phrase_outcome(document).text : NULL);
    ew__rows_free(&rows);
    return whole;
}

const ew__report_writer *ew__junit_writer(void)
{
    static const ew__report_writer writer = {.extensions = {".xml"}, .write = write_junit};

    return &writer;
}
