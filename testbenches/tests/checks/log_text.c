/* A log as text, so that two can be compared. */
#include "testbenches/tests/checks/log_text.h"

#include <edgewise/margin.h>
#include <stdio.h>

char *describe_log(ew_sim *sim)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);

    for (size_t i = 0; i < ew_rule_count(sim); i++) {
        const ew_rule *rule = ew_rule_at(sim, i);
        ew_tally tally = ew_rule_get_tally(rule);
        ew_doubt doubt = ew_rule_get_doubt(rule);
        ew_margin margin;
        ew_histogram histogram;

        fprintf(stream, "%s: %lu judged, %lu failed, %lu open, %lu uncertain from %lu, %d",
                ew_rule_get_info(rule)->id, tally.evaluations, tally.violations, tally.unfinished,
                tally.uncertain, doubt.first, (int)tally.outcome);
        if (doubt.unknown)
            fprintf(stream, "; %lu doubts, %s unknown", doubt.count, ew_signal_name(doubt.unknown));
        if (ew_rule_get_margin(rule, &margin))
            fprintf(stream, "; worst %.15g at %lu;", margin.worst.measured, margin.worst.time);
        (void)ew_rule_get_histogram(rule, &histogram);
        for (size_t bin = 0; bin < EW_BINS; bin++)
            if (histogram.counts[bin])
                fprintf(stream, " %zu:%lu", bin, histogram.counts[bin]);
        fputc('\n', stream);
    }
    for (size_t i = 0; i < ew_violation_count(sim); i++) {
        const ew_violation *violation = ew_violation_at(sim, i);

        fprintf(stream, "%s at %lu from %lu: %s (%.15g)\n", ew_rule_get_info(violation->rule)->id,
                violation->time, violation->gap.start, violation->what, violation->measured);
    }
    fclose(stream);
    return text;
}
