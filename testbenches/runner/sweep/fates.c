/* The reports of `sweep --faults`: each fault under what became of it. */
#include "testbenches/runner/sweep/digest.h"

static const struct {
    const char *name; /* as in JSON */
    const char *heading;
} fates[EW__FATES] = {
    [EW__ESCAPED] = {"escaped", "No rule caught these faults"},
    [EW__SETTING] = {"setting", "These only set an input that the scenario leaves alone"},
    [EW__HARMLESS] = {"harmless", "These changed nothing, as the net stayed there anyway"},
    [EW__CAUGHT] = {"caught", "Caught"},
};

bool ew__fates_add(ew__digest *digest, const json_t *run)
{
    bool whole = true;

    for (ew__fate fate = 0; fate < EW__FATES; fate++) {
        if (!ew__json_is(run, "fate", fates[fate].name) ||
            digest->fate_counts[fate]++ >= EW__MOST_LISTED_FAULTS)
            continue;
        if (!digest->fates[fate])
            digest->fates[fate] = json_array();
        ew__json_append(digest->fates[fate],
                        json_pack("{sO ss}", "index", json_object_get(run, "index"), "detail",
                                  ew__json_text(run, fate == EW__CAUGHT ? "caught_by" : "command")),
                        &whole);
    }
    return whole;
}

ew__phrase ew__fates_outcome(const ew__digest *digest)
{
    const uint64_t *counts = digest->fate_counts;
    uint64_t idle = counts[EW__SETTING] + counts[EW__HARMLESS];

    return ew__phrase_format(
        "of %s, %s escaped, %s were caught and %s were no fault",
        ew__phrase_count(counts[EW__ESCAPED] + counts[EW__CAUGHT] + idle, "fault").text,
        ew__phrase_number(counts[EW__ESCAPED]).text, ew__phrase_number(counts[EW__CAUGHT]).text,
        ew__phrase_number(idle).text);
}

/* "HD=0", or "HD=0 (standard = pal)". */
static ew__phrase name_of(const ew__plan *plan, const json_t *entry)
{
    uint64_t run = ew__json_count(entry, "index");
    ew__phrase name = ew__phrase_format("%s", ew__plan_fault(plan, run));
    ew__phrase scratch;

    for (size_t i = 0; i + 1 < plan->axis_count; i++)
        name =
            ew__phrase_format("%s%s%s = %s%s", name.text, i ? ", " : " (", plan->axes[i]->name,
                              ew__axis_value(plan->axes[i], ew__plan_place(plan, run, i), &scratch),
                              i + 2 == plan->axis_count ? ")" : "");
    return name;
}

static ew__phrase unlisted(const ew__digest *digest, ew__fate fate)
{
    uint64_t more = digest->fate_counts[fate] - json_array_size(digest->fates[fate]);

    return more ? ew__phrase_format("... and %s more, which a JSON report lists\n",
                                    ew__phrase_number(more).text)
                : (ew__phrase){""};
}

void ew__fates_print_text(FILE *stream, const ew__digest *digest)
{
    for (ew__fate fate = 0; fate < EW__CAUGHT; fate++) {
        const json_t *entries = digest->fates[fate];
        ew__filler filler = {.stream = stream};

        if (!entries)
            continue;
        ew__print_plain(stream, "%s:\n", fates[fate].heading);
        for (size_t i = 0; i < json_array_size(entries); i++)
            ew__fill(&filler, name_of(digest->plan, json_array_get(entries, i)).text);
        fprintf(stream, "\n%s", unlisted(digest, fate).text);
        if (fate == EW__ESCAPED)
            ew__print_plain(stream, "  To repeat the first:\n    %s\n",
                            ew__json_text(json_array_get(entries, 0), "detail"));
    }
}

void ew__fates_print_html(FILE *stream, const ew__digest *digest)
{
    for (ew__fate fate = 0; fate < EW__FATES; fate++) {
        const json_t *entries = digest->fates[fate];
        bool has_detail = fate == EW__ESCAPED || fate == EW__CAUGHT;

        if (!entries)
            continue;
        ew__print_markup(stream, "<h2>%s</h2>\n<div class=\"card\" id=\"%s\"><table>\n",
                         fates[fate].heading, fates[fate].name);
        if (has_detail)
            fprintf(stream, "<tr><th>Fault</th><th>%s</th></tr>\n",
                    fate == EW__CAUGHT ? "First rule to see it" : "To repeat");
        else
            fputs("<tr><td>", stream);
        for (size_t i = 0; i < json_array_size(entries); i++) {
            const json_t *entry = json_array_get(entries, i);
            ew__phrase name = name_of(digest->plan, entry);

            if (has_detail)
                ew__print_markup(stream,
                                 "<tr><td><code>%s</code></td><td><code>%s</code></td></tr>\n",
                                 name.text, ew__json_text(entry, "detail"));
            else
                ew__print_markup(stream, "%s<code>%s</code>", i ? ", " : "", name.text);
        }
        fprintf(stream, "%s</table>%s</div>\n", has_detail ? "" : "</td></tr>\n",
                unlisted(digest, fate).text);
    }
}
