/* The words for a broken limit. */
#include "testbenches/runner/sdf/gauges.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

typedef struct verb {
    const char *present, *past, *state;
} verb;

typedef struct finding {
    const ew__limit *limit;
    const ew__terminal *data, *reference;
    ew_time_text measured, allowed;
    ew_violation violation;
    ew_error legal;
} finding;

static verb verb_of(const ew__terminal *terminal)
{
    if (!(terminal->port->edges & EW__SDF_FALLS))
        return (verb){"rise", "rose", "high"};
    if (!(terminal->port->edges & EW__SDF_RISES))
        return (verb){"fall", "fell", "low"};
    return (verb){"change", "changed", "steady"};
}

static void add_signal(ew_violation *violation, ew_signal *signal)
{
    size_t i = 0;

    while (i < EW_VIOLATION_SIGNALS && violation->signals[i] && violation->signals[i] != signal)
        i++;
    if (i < EW_VIOLATION_SIGNALS)
        violation->signals[i] = signal;
}

/* Ends the sentence with the conditions, and the place in the file. */
static void finish_legal(finding *self)
{
    const ew__terminal *const terminals[] = {self->reference, self->data};
    const char *said = "";

    add_signal(&self->violation, self->data->pin);
    add_signal(&self->violation, self->reference->pin);
    for (size_t i = 0; i < EW_COUNT(terminals); i++) {
        const ew__sdf_condition *condition = &terminals[i]->port->condition;

        for (size_t k = 0; k < condition->pin_count; k++)
            add_signal(&self->violation, terminals[i]->condition_pins[k]);
        if (!condition->wording[0] || strcmp(condition->wording, said) == 0)
            continue;
        ew_error_set(&self->legal, EW_OK, "%s, %s %s", self->legal.message, said[0] ? "and" : "if",
                     condition->wording);
        said = condition->wording;
    }
    ew_error_set(&self->legal, EW_OK, "%s (%s:%" PRIu32 ").", self->legal.message,
                 self->data->port->file, self->limit->line);
    self->violation.legal = self->legal.message;
}

static void report_pulse(finding *self)
{
    const ew__terminal *leading = self->limit->from;
    const char *name = ew_signal_name(leading->pin);
    const char *state = verb_of(leading).state;

    if (self->limit->kind == EW__SDF_WIDTH)
        ew_error_set(&self->legal, EW_OK, "%s must stay %s for at least %s", leading->port->name,
                     state, self->allowed.text);
    else
        ew_error_set(&self->legal, EW_OK, "The period of %s must be at least %s",
                     leading->port->name, self->allowed.text);
    finish_legal(self);
    if (self->limit->kind == EW__SDF_WIDTH)
        ew_rule_fail(self->limit->rule, &self->violation, "%s was %s for %s", name, state,
                     self->measured.text);
    else
        ew_rule_fail(self->limit->rule, &self->violation, "%s had a period of %s", name,
                     self->measured.text);
}

static void report_gap(finding *self, bool together)
{
    const ew__limit *limit = self->limit;
    const char *side = self->data == limit->from ? "before" : "after";
    const char *reference = self->reference->port->name;
    verb data_verb = verb_of(self->data);
    verb reference_verb = verb_of(self->reference);
    char extent[2 * sizeof(ew_time_text)];

    if (limit->lag > 1)
        (void)snprintf(extent, sizeof extent, "between %.32s and",
                       ew_time_format_exact(limit->lag - 1).text);
    else
        (void)snprintf(extent, sizeof extent,
                       limit->kind == EW__SDF_SKEW ? "more than" : "less than");
    ew_error_set(&self->legal, EW_OK, "%s must not %s %s %s %s %s %ss", self->data->port->name,
                 data_verb.present, extent, self->allowed.text, side, reference,
                 reference_verb.present);
    finish_legal(self);
    ew_rule_fail(limit->rule, &self->violation, "%s %s %s %s %s %s",
                 ew_signal_name(self->data->pin), data_verb.past,
                 together ? "just" : self->measured.text, together ? "as" : side, reference,
                 reference_verb.past);
}

void ew__limit_report(const ew__limit *limit, ew_span span)
{
    bool data_first = limit->kind == EW__SDF_SETUP || limit->kind == EW__SDF_RECOVERY;
    ew_time allowed = limit->time > 0 ? (ew_time)limit->time : 0;
    ew_time gap = limit->lag > 1 ? limit->lag - 1 : 0;
    finding self;

    self.limit = limit;
    self.data = data_first ? limit->from : limit->to;
    self.reference = data_first ? limit->to : limit->from;
    self.measured = ew_time_format_exact(span.end - span.start);
    self.allowed = ew_time_format_exact(allowed);
    self.violation = (ew_violation){.unit = "s",
                                    .measured = ew_time_seconds(span.end - span.start),
                                    .limit = ew_time_seconds(allowed),
                                    .window = {span.start + gap, span.start + allowed},
                                    .gap = span,
                                    .instance = self.data->instance};
    if (data_first)
        self.violation.window =
            (ew_span){span.end > allowed ? span.end - allowed : 0, span.end - gap};
    else if (limit->kind == EW__SDF_SKEW)
        self.violation.window = (ew_span){span.start + allowed, span.end};
    if (limit->kind == EW__SDF_WIDTH || limit->kind == EW__SDF_PERIOD)
        report_pulse(&self);
    else
        report_gap(&self, span.start == span.end);
}
