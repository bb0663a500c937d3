/* A sweep's summary for the terminal: each cause of failure once, where it strikes, and the
 * commands that repeat it. */
#include "testbenches/runner/sweep/publish.h"

#include <string.h>

void ew__print_margin(FILE *stream, ew__escaping escaping, const json_t *margin)
{
    const char *variable = ew__json_text(margin, "variable");
    const char *passes = ew__json_text(margin, "passes");
    const char *fails = ew__json_text(margin, "fails");

    if (passes[0] && fails[0])
        ew__print(stream, escaping, "Margin: passes at %s = %s and fails at %s = %s", variable,
                  passes, variable, fails);
    else if (passes[0] || fails[0])
        ew__print(stream, escaping, "No margin found: %s at both ends of the range of %s",
                  passes[0] ? "passes" : "fails", variable);
    else
        ew__print(stream, escaping, "No margin found: the search along %s was cut short", variable);
}

static void print_cause(FILE *stream, const ew__digest *digest, size_t number, bool colour)
{
    const ew__cause *cause = &digest->causes[number];

    if (cause->rule) {
        ew__print_violation(stream, EW__PLAIN, cause->violation, colour);
    } else {
        ew__print_coloured(stream, "error", "error", colour);
        ew__print_plain(stream, ": %s could not be made\n",
                        ew__phrase_count(cause->count, "run").text);
    }
    ew__print_folded(stream, EW__PLAIN, digest, UINT32_C(1) << number,
                     cause->rule ? "  It fails for " : "  There is no result for ", "\n");
    fputs("  To repeat:\n", stream);
    for (size_t i = 0; i < json_array_size(cause->examples); i++) {
        const json_t *example = json_array_get(cause->examples, i);

        ew__print_plain(stream, "    %s\n", ew__json_text(example, "command"));
        if (!cause->rule)
            ew__print_plain(stream, "      %s\n", ew__json_text(example, "error"));
    }
    if (cause->count > EW__EXAMPLES)
        ew__print_plain(stream, "    ... and %s more; a JSON report has the command for each\n",
                        ew__phrase_number(cause->count - EW__EXAMPLES).text);
    fputc('\n', stream);
}

static bool is_missed_point(const ew__digest *digest, const char *id, const json_t *rule)
{
    return ew__is_missed_point(digest->plan, id, rule);
}

static bool is_unexercised(const ew__digest *digest, const char *id, const json_t *rule)
{
    return !ew__json_count(rule, "evaluations") && !ew__json_count(rule, "violations") &&
           !is_missed_point(digest, id, rule);
}

static bool is_tolerated(const ew__digest *digest, const char *id, const json_t *rule)
{
    for (size_t i = 0; i < digest->cause_count; i++) {
        if (digest->causes[i].rule && strcmp(digest->causes[i].rule, id) == 0)
            return false;
    }
    /* Once causes are lumped together, a rule that has none of its own may yet fail runs. */
    return ew__json_count(rule, "violations") && digest->cause_count < EW__MOST_CAUSES - 1;
}

static void print_rules(FILE *stream, const ew__digest *digest, const char *heading,
                        bool (*belongs)(const ew__digest *, const char *, const json_t *))
{
    ew__filler filler = {.stream = stream};
    const char *id;
    json_t *rule;

    json_object_foreach (digest->rules, id, rule) {
        if (!belongs(digest, id, rule))
            continue;
        if (!filler.column)
            fputs(heading, stream);
        ew__fill(&filler, id);
    }
    if (filler.column)
        fputc('\n', stream);
}

static bool write_summary(FILE *stream, const ew__digest *digest, bool colour)
{
    const char *verdict = ew__digest_verdict(digest);
    uint32_t rules = 0;

    for (size_t i = 0; i < digest->cause_count; i++) {
        print_cause(stream, digest, i, colour);
        rules |= digest->causes[i].rule ? UINT32_C(1) << i : 0;
    }
    if (digest->plan->faults)
        ew__fates_print_text(stream, digest);
    else
        print_rules(stream, digest, "Broken without failing a run:\n", is_tolerated);
    ew__print_cover(stream, digest->rules);
    print_rules(stream, digest, "Not exercised in any run:\n", is_unexercised);
    print_rules(stream, digest, "Required, but hit in no run:\n", is_missed_point);
    if (digest->margin) {
        ew__print_margin(stream, EW__PLAIN, digest->margin);
        fputc('\n', stream);
    } else if (rules & (rules - 1)) {
        ew__print_folded(stream, EW__PLAIN, digest, rules, "In all, it fails for ", "\n");
    }
    ew__print_coloured(stream, verdict, ew__verdict_word(verdict), colour);
    ew__print_plain(stream, ": %s\n", ew__digest_outcome(digest).text);
    return true;
}

const ew__sweep_writer *ew__sweep_text_writer(void)
{
    static const ew__sweep_writer writer = {.end = write_summary};

    return &writer;
}
