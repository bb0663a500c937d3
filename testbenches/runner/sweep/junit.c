/* A sweep as JUnit XML, with a test case for each run and each missed cover point. */
#include "testbenches/runner/sweep/publish.h"

static bool begin(FILE *stream, const ew__digest *digest)
{
    const ew__journal *journal = digest->journal;

    ew__junit_begin(
        stream, ew__json_text(digest->plan->description, "title"),
        (ew__junit_totals){.tests = ew__journal_count(journal) + digest->missed_points,
                           .failures = journal->counts[EW__FAIL] + digest->missed_points,
                           .errors = journal->counts[EW__BROKE],
                           .interrupted = digest->interrupted});
    return true;
}

static const char *first_failure(const json_t *violations, bool strict)
{
    for (size_t i = 0; i < json_array_size(violations); i++) {
        const json_t *violation = json_array_get(violations, i);

        if (ew__violation_counts(violation) && ew__severity_fails(violation, strict))
            return ew__json_text(violation, "message");
    }
    return "";
}

static bool write_run(FILE *stream, const ew__digest *digest, const json_t *run, bool first)
{
    const json_t *violations = json_object_get(run, "violations");
    const json_t *description = digest->plan->description;
    ew__run_status status = ew__run_status_of(run);
    const char *element = status == EW__FAIL ? "failure" : "error";

    (void)first;
    ew__print_markup(stream, "    <testcase classname=\"%s\" name=\"",
                     ew__json_text(description, "title"));
    ew__plan_print_run(stream, EW__MARKUP, digest->plan, ew__json_count(run, "index"));
    if (status == EW__PASS) {
        fputs("\" time=\"0\"/>\n", stream);
        return true;
    }
    ew__print_markup(stream, "\" time=\"0\">\n      <%s message=\"%s\">", element,
                     status == EW__FAIL
                         ? first_failure(violations, ew__json_flag(description, "strict"))
                         : ew__json_text(run, "error"));
    for (size_t i = 0; i < json_array_size(violations); i++)
        ew__print_violation(stream, EW__MARKUP, json_array_get(violations, i), false);
    ew__print_markup(stream, "To repeat: %s\n</%s>\n    </testcase>\n",
                     ew__json_text(run, "command"), element);
    return true;
}

static bool end(FILE *stream, const ew__digest *digest, bool colour)
{
    const char *id;
    json_t *totals;

    (void)colour;
    json_object_foreach (digest->rules, id, totals) {
        if (ew__is_missed_point(digest->plan, id, totals))
            ew__print_markup(
                stream,
                "    <testcase classname=\"%s\" name=\"%s\" time=\"0\">\n"
                "      <failure message=\"required, but hit in no run\"/>\n    </testcase>\n",
                ew__json_text(digest->plan->description, "title"), id);
    }
    ew__junit_end(stream, digest->interrupted ? ew__digest_outcome(digest).text : NULL);
    return true;
}

const ew__sweep_writer *ew__sweep_junit_writer(void)
{
    static const ew__sweep_writer writer = {begin, write_run, end};

    return &writer;
}
