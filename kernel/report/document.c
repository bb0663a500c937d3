/* Turns a simulation's log into the tree that doc/reports.md describes. */
#include "kernel/report/document.h"

#include "kernel/check/log/gap.h"
#include "kernel/report/phrase.h"

#include <edgewise/margin.h>
#include <edgewise/measure.h>
#include <edgewise/sim.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Past a few hundred broken rules, they share the violations that are listed. */
enum { UNSHARED_RULES = 250, SHARED_VIOLATIONS = 5000, MOST_INSTANCES = 1000 };

/* An object being filled in. */
typedef struct fields {
    json_t *object;
    bool whole;
} fields;

static fields start_fields(void)
{
    return (fields){json_object(), true};
}

static json_t *end_fields(const fields *self)
{
    return ew__json_if_whole(self->object, self->whole);
}

static void put(fields *self, const char *key, json_t *value)
{
    ew__json_put(self->object, key, value, &self->whole);
}

/* Text that is absent or empty gets no field. */
static void put_text(fields *self, const char *key, const char *text)
{
    if (text && text[0])
        put(self, key, ew__json_string(text));
}

static void put_count(fields *self, const char *key, uint64_t count)
{
    put(self, key, json_integer(count < INT64_MAX ? (json_int_t)count : INT64_MAX));
}

static void put_time(fields *self, const char *key, ew_time time)
{
    put_count(self, key, time / EW_PS + (time % EW_PS >= EW_PS / 2));
}

/* JSON has no infinity, so an open limit gets no field. */
static void put_figure(fields *self, const char *key, double figure)
{
    if (isfinite(figure))
        put(self, key, json_real(figure));
}

/* A field whose text is printed to a stream. */
typedef void printer(FILE *stream, const ew_violation *violation);

static void put_printed(fields *self, const char *key, printer *print,
                        const ew_violation *violation)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);

    if (stream)
        print(stream, violation);
    if (stream && fclose(stream) == 0 && text)
        put(self, key, ew__json_string(text));
    else
        self->whole = false;
    free(text);
}

/* "frame 2, field 1, line 18 + 30.0 µs" */
static void print_position(FILE *stream, const ew_violation *violation)
{
    const ew_position *position = &violation->position;

    for (size_t i = 0; i < EW_COORDINATES && position->coordinates[i].name; i++) {
        const ew_coordinate *coordinate = &position->coordinates[i];
        const char *last_word = strrchr(coordinate->name, ' ');

        if (last_word && !strcmp(last_word, " 0x"))
            fprintf(stream, "%s%s%02" PRIx64, i ? ", " : "", coordinate->name,
                    (uint64_t)coordinate->value);
        else
            fprintf(stream, "%s%s %" PRId64, i ? ", " : "", coordinate->name, coordinate->value);
    }
    fprintf(stream, " + %s", ew__phrase_offset(position->offset).text);
}

/* The sentence that says what is legal, with its source before the full stop. */
static void print_legal(FILE *stream, const ew_violation *violation)
{
    const char *source = ew_rule_get_info(violation->rule)->source;
    size_t length = strlen(violation->legal);

    fwrite(violation->legal, 1, length - (length && violation->legal[length - 1] == '.'), stream);
    if (source[0] && !strstr(violation->legal, source))
        fprintf(stream, " (%s)", source);
    fputc('.', stream);
}

static void print_message(FILE *stream, const ew_violation *violation)
{
    fprintf(stream, "%s.", violation->what);
    if (violation->effect)
        fprintf(stream, " %s", violation->effect);
    if (violation->legal) {
        fputc(' ', stream);
        print_legal(stream, violation);
    }
}

static json_t *signal_names(const ew_violation *violation)
{
    json_t *names = json_array();
    bool whole = true;

    for (size_t i = 0; i < EW_VIOLATION_SIGNALS; i++) {
        if (violation->signals[i])
            ew__json_append(names, ew__json_string(ew_signal_name(violation->signals[i])), &whole);
    }
    return ew__json_if_whole(names, whole);
}

static void put_position(fields *self, const ew_violation *violation)
{
    const ew_coordinate *coordinates = violation->position.coordinates;

    if (!coordinates[0].name)
        return;
    for (size_t i = 0; i < EW_COORDINATES && coordinates[i].name; i++) {
        /* A user's coordinate must not displace a fixed field. */
        if (!json_object_get(self->object, coordinates[i].name))
            put(self, coordinates[i].name, json_integer(coordinates[i].value));
    }
    put_time(self, "offset_ps", violation->position.offset);
    put_printed(self, "position", print_position, violation);
}

static json_t *describe_violation(const ew_violation *violation)
{
    const ew_rule_info *rule = ew_rule_get_info(violation->rule);
    fields self = start_fields();

    put_text(&self, "rule", rule->id);
    put_text(&self, "severity", ew_severity_text(violation->severity));
    put_time(&self, "time_ps", violation->time);
    put_position(&self, violation);
    put(&self, "signals", signal_names(violation));
    put_text(&self, "instance", violation->instance);
    put_printed(&self, "message", print_message, violation);
    put_text(&self, "what", violation->what);
    put_text(&self, "effect", violation->effect);
    if (violation->legal)
        put_printed(&self, "legal", print_legal, violation);
    if (violation->unit) {
        put_figure(&self, "measured", violation->measured);
        put_figure(&self, "limit", violation->limit);
        put(&self, "unit", ew__json_string(violation->unit));
    }
    put_text(&self, "origin", ew_origin_text(rule->origin));
    put_text(&self, "source", rule->source);
    if (violation->waiver)
        put(&self, "waived", json_true());
    put_text(&self, "waiver", violation->waiver);
    if (violation->expected)
        put(&self, "expected", json_true());
    return end_fields(&self);
}

static size_t share_of_each_rule(ew_sim *sim)
{
    size_t broken = 0;

    for (size_t i = 0; i < ew_rule_count(sim); i++)
        broken += ew_rule_get_tally(ew_rule_at(sim, i)).violations > 0;
    return broken <= UNSHARED_RULES ? SIZE_MAX : (SHARED_VIOLATIONS + broken - 1) / broken;
}

bool ew__visit_listed(ew_sim *sim, ew__violation_visitor *visit, void *data)
{
    size_t share = share_of_each_rule(sim);
    json_t *listed[] = {json_object(), json_object()}; /* by rule: those that count, the excused */
    bool whole = true;

    for (size_t i = 0; whole && i < ew_violation_count(sim); i++) {
        const ew_violation *violation = ew_violation_at(sim, i);
        const char *id = ew_rule_get_info(violation->rule)->id;
        json_t *counts = listed[violation->waiver || violation->expected];
        uint64_t count = ew__json_count(counts, id);

        if (count < share) {
            whole =
                json_object_set_new_nocheck(counts, id, json_integer((json_int_t)count + 1)) == 0;
            visit(data, violation);
        }
    }
    json_decref(listed[0]);
    json_decref(listed[1]);
    return whole;
}

static void append_violation(void *data, const ew_violation *violation)
{
    fields *list = data;

    ew__json_append(list->object, describe_violation(violation), &list->whole);
}

static json_t *describe_violations(ew_sim *sim)
{
    fields list = {json_array(), true};

    if (!ew__visit_listed(sim, append_violation, &list))
        list.whole = false;
    return end_fields(&list);
}

static json_t *describe_instance(const ew_instance *instance)
{
    fields self = start_fields();

    put_text(&self, "name", instance->name);
    put_count(&self, "violations", instance->violations);
    put_time(&self, "time_ps", instance->time);
    if (instance->unit) {
        put_figure(&self, "measured", instance->measured);
        put_figure(&self, "limit", instance->limit);
        put(&self, "unit", ew__json_string(instance->unit));
    }
    return end_fields(&self);
}

static void put_instances(fields *self, ew_rule *rule)
{
    size_t count = ew_rule_instance_count(rule);

    if (!count)
        return;

    json_t *list = json_array();
    for (size_t i = 0; i < count && i < MOST_INSTANCES; i++)
        ew__json_append(list, describe_instance(ew_rule_instance_at(rule, i)), &self->whole);
    put_count(self, "instance_count", count);
    put(self, "instances", list);
}

static void put_worst(fields *self, const ew_rule *rule)
{
    ew_margin margin;

    if (!ew_rule_get_margin(rule, &margin))
        return;

    fields worst = start_fields();
    put_figure(&worst, "measured", margin.worst.measured);
    put_figure(&worst, "limit", margin.limit);
    put_figure(&worst, "margin", margin.margin);
    put(&worst, "unit", ew__json_string(margin.worst.unit));
    put_time(&worst, "time_ps", margin.worst.time);
    put_figure(&worst, "least", margin.worst.least);
    put_figure(&worst, "most", margin.worst.most);
    put(self, "worst", end_fields(&worst));
}

static void put_doubt(fields *self, const ew_rule *rule)
{
    ew_doubt doubt = ew_rule_get_doubt(rule);

    if (!ew_rule_get_tally(rule).uncertain)
        return;

    fields about = start_fields();
    put_time(&about, "time_ps", doubt.first);
    if (doubt.sample_period)
        put_figure(&about, "sample_rate_hz", (double)EW_SEC / (double)doubt.sample_period);
    put(&about, "order", json_boolean(doubt.order));
    put(&about, "clock", json_boolean(doubt.clock));
    if (doubt.unknown)
        put_text(&about, "unknown", ew_signal_name(doubt.unknown));
    put(self, "doubt", end_fields(&about));
}

static json_t *describe_rule(ew_rule *rule)
{
    static const char *const outcomes[] = {
        [EW_NOT_EXERCISED] = "not-exercised",
        [EW_NOT_JUDGED] = "not-judged",
        [EW_PASSED] = "passed",
        [EW_EXCUSED] = "excused",
        [EW_FAILED] = "failed",
        [EW_UNCERTAIN] = "uncertain",
    };
    const ew_rule_info *info = ew_rule_get_info(rule);
    ew_tally tally = ew_rule_get_tally(rule);
    fields self = start_fields();

    put_count(&self, "evaluations", tally.evaluations);
    put_count(&self, "violations", tally.violations);
    put_count(&self, "uncertain", tally.uncertain);
    put_text(&self, "status", outcomes[tally.outcome]);
    put_text(&self, "reason", tally.skipped);
    if (tally.waived)
        put_count(&self, "waived", tally.waived);
    if (tally.expected)
        put_count(&self, "expected", tally.expected);
    if (tally.unfinished)
        put_count(&self, "unfinished", tally.unfinished);
    put_text(&self, "severity", ew_severity_text(info->severity));
    put_text(&self, "summary", info->summary);
    put_text(&self, "origin", ew_origin_text(info->origin));
    put_text(&self, "source", info->source);
    put_worst(&self, rule);
    put_doubt(&self, rule);
    put_instances(&self, rule);
    return end_fields(&self);
}

static json_t *describe_rules(ew_sim *sim)
{
    fields self = start_fields();

    for (size_t i = 0; i < ew_rule_count(sim); i++) {
        ew_rule *rule = ew_rule_at(sim, i);

        put(&self, ew_rule_get_info(rule)->id, describe_rule(rule));
    }
    return end_fields(&self);
}

static json_t *describe_measurement(const ew_measurement *measurement)
{
    const ew_measurement_info *info = ew_measurement_get_info(measurement);
    ew_summary summary = ew_measurement_get_summary(measurement);
    fields self = start_fields();

    put(&self, "unit", ew__json_string(info->unit));
    put_count(&self, "count", summary.count);
    put_figure(&self, "min", summary.min);
    put_figure(&self, "max", summary.max);
    put_figure(&self, "mean", summary.mean);
    put_figure(&self, "last", summary.last);
    if (info->least != 0 || info->most != 0) {
        put_figure(&self, "least", info->least);
        put_figure(&self, "most", info->most);
    }
    put_text(&self, "summary", info->summary);
    return end_fields(&self);
}

static json_t *describe_measurements(ew_sim *sim)
{
    fields self = start_fields();

    for (size_t i = 0; i < ew_measurement_count(sim); i++) {
        const ew_measurement *measurement = ew_measurement_at(sim, i);

        put(&self, ew_measurement_get_info(measurement)->id, describe_measurement(measurement));
    }
    return end_fields(&self);
}

static json_t *describe_signal(const ew_report_signal *signal)
{
    fields self = start_fields();

    put(&self, "name", ew__json_string(signal->name ? signal->name : ""));
    put_count(&self, "width", signal->width);
    put_count(&self, "rises", signal->rises);
    put_count(&self, "falls", signal->falls);
    put_count(&self, "changes", signal->changes);
    if (signal->hertz > 0)
        put_figure(&self, "frequency_hz", signal->hertz);
    if (signal->most_high) {
        put_time(&self, "min_high_ps", signal->least_high);
        put_time(&self, "max_high_ps", signal->most_high);
    }
    if (signal->most_low) {
        put_time(&self, "min_low_ps", signal->least_low);
        put_time(&self, "max_low_ps", signal->most_low);
    }
    return end_fields(&self);
}

static json_t *describe_signals(const ew_report_options *options)
{
    json_t *list = json_array();
    bool whole = true;

    for (size_t i = 0; i < options->signal_count; i++)
        ew__json_append(list, describe_signal(&options->signals[i]), &whole);
    return ew__json_if_whole(list, whole);
}

static json_t *describe_notes(ew_sim *sim, const char *const *notes)
{
    json_t *list = json_array();
    bool whole = true;

    for (size_t i = 0; ew_remark_at(sim, i); i++)
        ew__json_append(list, ew__json_string(ew_remark_at(sim, i)), &whole);
    for (; notes && *notes; notes++)
        ew__json_append(list, ew__json_string(*notes), &whole);
    return ew__json_if_whole(list, whole);
}

static json_t *describe_counts(const ew_verdict *verdict)
{
    fields self = start_fields();

    put_count(&self, "errors", verdict->errors);
    put_count(&self, "warnings", verdict->warnings);
    put_count(&self, "notes", verdict->notes);
    put_count(&self, "waived", verdict->waived);
    put_count(&self, "expected", verdict->expected);
    if (verdict->uncertain)
        put_count(&self, "uncertain", verdict->uncertain);
    return end_fields(&self);
}

static bool is_anything_certain(ew_sim *sim)
{
    for (size_t i = 0; i < ew_rule_count(sim); i++) {
        const char *id = ew_rule_get_info(ew_rule_at(sim, i))->id;
        ew_tally tally = ew_rule_get_tally(ew_rule_at(sim, i));

        if (tally.evaluations > tally.uncertain && ew__counts_as_checking(id))
            return true;
    }
    return false;
}

/* Only a whole run that is certain of something has passed. */
static const char *verdict_text(ew_sim *sim, const ew_verdict *verdict, bool interrupted)
{
    if (!verdict->passed)
        return "fail";
    if (interrupted)
        return "interrupted";
    return is_anything_certain(sim) ? "pass" : "unchecked";
}

/* A JSON integer cannot hold the upper half of the seeds. */
static json_t *describe_seed(uint64_t seed)
{
    return seed <= INT64_MAX ? json_integer((json_int_t)seed) : json_sprintf("%" PRIu64, seed);
}

json_t *ew__report_document(ew_sim *sim, const ew_report_options *options)
{
    ew_verdict verdict = ew_log_verdict(sim, options->strict);
    fields self = start_fields();

    put_count(&self, "format", EW__REPORT_FORMAT);
    put_text(&self, "title", options->title);
    put_text(&self, "verdict", verdict_text(sim, &verdict, options->interrupted));
    put(&self, "strict", json_boolean(options->strict));
    put(&self, "interrupted", json_boolean(options->interrupted));
    put(&self, "stopped", json_boolean(verdict.stopped));
    put(&self, "seed", describe_seed(ew_sim_get_options(sim)->seed));
    put_time(&self, "end_ps", ew_now(sim));
    put(&self, "counts", describe_counts(&verdict));
    put(&self, "violations", describe_violations(sim));
    put(&self, "rules", describe_rules(sim));
    put(&self, "measurements", describe_measurements(sim));
    put(&self, "notes", describe_notes(sim, options->notes));
    if (options->signals)
        put(&self, "signals", describe_signals(options));
    return end_fields(&self);
}
