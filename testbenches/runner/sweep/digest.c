/* Gathering a sweep's causes of failure, its map and its trends. */
#include "testbenches/runner/sweep/digest.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The axis with the most values, apart from `other`. */
static ew__dimension choose_dimension(const ew__plan *plan, const ew__axis *other, size_t most_bins)
{
    ew__dimension chosen = {.bins = 1};

    for (size_t i = 0; i < plan->axis_count; i++) {
        const ew__axis *axis = plan->axes[i];

        if (axis != other && axis->count > (chosen.axis ? chosen.axis->count : 1))
            chosen = (ew__dimension){axis, i, axis->count < most_bins ? axis->count : most_bins};
    }
    return chosen;
}

/* The journal has them in the order that they came, which depends on the number of jobs. */
static json_t *sorted_copy(const json_t *object)
{
    char *text = json_dumps(object, JSON_SORT_KEYS);
    json_t *copy = json_loads(text, 0, NULL);

    free(text);
    return copy;
}

ew__digest *ew__digest_new(const ew__plan *plan, const ew__journal *journal)
{
    ew__digest *digest = calloc(1, sizeof *digest);

    if (!digest)
        return NULL;
    digest->plan = plan;
    digest->journal = journal;
    digest->columns = choose_dimension(plan, NULL, EW__MOST_COLUMNS);
    digest->rows = choose_dimension(plan, digest->columns.axis, EW__MOST_ROWS);
    digest->blame = calloc(plan->total, sizeof digest->blame[0]);
    digest->rules = sorted_copy(journal->rules);
    digest->missed_points = ew__missed_points(plan, journal);
    if (digest->blame && digest->rules)
        return digest;
    ew__digest_free(digest);
    return NULL;
}

void ew__digest_free(ew__digest *digest)
{
    if (!digest)
        return;
    for (size_t i = 0; i < digest->cause_count; i++)
        json_decref(digest->causes[i].examples);
    for (size_t i = 0; i < digest->trend_count; i++) {
        json_decref(digest->trends[i].first);
        free(digest->trends[i].by_column);
    }
    for (size_t i = 0; i < EW__FATES; i++)
        json_decref(digest->fates[i]);
    json_decref(digest->rules);
    free(digest->blame);
    free(digest);
}

uint64_t ew__bin_start(const ew__dimension *dimension, size_t bin)
{
    uint64_t values = dimension->axis ? dimension->axis->count : 1;

    return (bin * values + dimension->bins - 1) / dimension->bins;
}

static size_t bin_of(const ew__digest *digest, const ew__dimension *dimension, uint64_t run)
{
    if (!dimension->axis)
        return 0;
    return ew__plan_place(digest->plan, run, dimension->number) * dimension->bins /
           dimension->axis->count;
}

size_t ew__digest_lines(const ew__digest *digest)
{
    return digest->rows.bins <= EW__PLOT_LINES ? digest->rows.bins : 1;
}

/* Causes. */

static bool same_rule(const char *first, const char *second)
{
    return first && second ? strcmp(first, second) == 0 : first == second;
}

/* Runs that could not be made are never lumped with others, so a place is kept for them. */
static size_t find_cause(const ew__digest *digest, const char *rule)
{
    size_t rules = 0;
    size_t last_rule = 0;

    for (size_t i = 0; i < digest->cause_count; i++) {
        if (same_rule(digest->causes[i].rule, rule))
            return i;
        rules += digest->causes[i].rule != NULL;
        last_rule = digest->causes[i].rule ? i : last_rule;
    }
    return rule && rules == EW__MOST_CAUSES - 1 ? last_rule : digest->cause_count;
}

/* `violation` is NULL for a run that could not be made. */
static bool blame(ew__digest *digest, uint64_t index, const json_t *run, json_t *violation)
{
    const char *rule = violation ? ew__json_text(violation, "rule") : NULL;
    size_t number = find_cause(digest, rule);
    ew__cause *cause = &digest->causes[number];
    bool whole = true;

    if (number == digest->cause_count) {
        *cause = (ew__cause){.rule = rule, .violation = violation, .examples = json_array()};
        digest->cause_count++;
    }
    if (!same_rule(cause->rule, rule))
        cause->rule = "other rules";
    if (digest->blame[index] >> number & 1)
        return true;
    digest->blame[index] |= UINT32_C(1) << number;
    if (cause->count++ < EW__EXAMPLES) {
        ew__json_append(cause->examples,
                        json_pack("{sI ss ss sO*}", "index", (json_int_t)index, "command",
                                  ew__json_text(run, "command"), "error",
                                  ew__json_text(run, "error"), "violation", violation),
                        &whole);
    }
    return whole;
}

static bool add_causes(ew__digest *digest, uint64_t index, const json_t *run)
{
    const json_t *violations = json_object_get(run, "violations");
    bool strict = ew__json_flag(digest->plan->description, "strict");
    ew__run_status status = ew__run_status_of(run);
    bool warned = false;

    if (status == EW__BROKE)
        return blame(digest, index, run, NULL);
    for (size_t i = 0; i < json_array_size(violations); i++) {
        json_t *violation = json_array_get(violations, i);

        if (!ew__violation_counts(violation))
            continue;
        warned = warned || ew__json_is(violation, "severity", "warning");
        if (ew__severity_fails(violation, strict) && !blame(digest, index, run, violation))
            return false;
    }
    digest->warned_runs += warned && status == EW__PASS;
    return true;
}

/* Trends. */

static void add_to_bin(ew__bin *bin, const json_t *measurement)
{
    double min = ew__json_number(measurement, "min");
    double max = ew__json_number(measurement, "max");

    bin->min = bin->runs ? fmin(bin->min, min) : min;
    bin->max = bin->runs ? fmax(bin->max, max) : max;
    bin->sum += ew__json_number(measurement, "mean");
    bin->runs++;
}

/* NULL if there is no room for another. */
static ew__trend *find_trend(ew__digest *digest, json_t *measurements, const char *id)
{
    for (size_t i = 0; i < digest->trend_count; i++) {
        if (strcmp(digest->trends[i].id, id) == 0)
            return &digest->trends[i];
    }
    if (digest->trend_count == EW__MOST_TRENDS)
        return NULL;

    ew__trend *trend = &digest->trends[digest->trend_count++];
    trend->id = id;
    trend->first = json_incref(measurements);
    trend->by_column = calloc(ew__digest_lines(digest) * digest->columns.bins, sizeof(ew__bin));
    return trend;
}

bool ew__digest_add(ew__digest *digest, uint64_t index, json_t *run)
{
    size_t column = bin_of(digest, &digest->columns, index);
    size_t row = bin_of(digest, &digest->rows, index);
    size_t line = ew__digest_lines(digest) > 1 ? row : 0;
    json_t *measurements = json_object_get(run, "measurements");
    ew__run_status status = ew__run_status_of(run);
    const char *id;
    json_t *measurement;

    if (digest->plan->faults && status != EW__BROKE)
        return ew__fates_add(digest, run);
    if (status > digest->map[row][column])
        digest->map[row][column] = (uint8_t)status;
    json_object_foreach (measurements, id, measurement) {
        ew__trend *trend = find_trend(digest, measurements, id);

        if (trend && !trend->by_column)
            return false;
        if (trend) {
            add_to_bin(&trend->by_column[line * digest->columns.bins + column], measurement);
            add_to_bin(&trend->by_row[row], measurement);
            add_to_bin(&trend->overall, measurement);
        }
    }
    return add_causes(digest, index, run);
}

/* The verdict. */

const char *ew__digest_verdict(const ew__digest *digest)
{
    if (digest->interrupted)
        return "interrupted";
    if (digest->journal->counts[EW__BROKE])
        return "error";
    return digest->journal->counts[EW__FAIL] || digest->missed_points ? "fail" : "pass";
}

ew__phrase ew__digest_outcome(const ew__digest *digest)
{
    const uint64_t *counts = digest->journal->counts;
    uint64_t made = ew__journal_count(digest->journal);
    uint64_t share = ew__plan_share(digest->plan);
    ew__phrase runs = ew__phrase_count(made, "run");
    ew__phrase text = ew__phrase_format("%s passed", runs.text);

    if (digest->plan->faults)
        text = ew__fates_outcome(digest);
    else if (counts[EW__PASS] != made)
        text = ew__phrase_format("%s of %s failed", ew__phrase_number(counts[EW__FAIL]).text,
                                 runs.text);
    if (counts[EW__BROKE])
        text = ew__phrase_format("%s and %s could not be made", text.text,
                                 ew__phrase_number(counts[EW__BROKE]).text);
    if (digest->warned_runs)
        text = ew__phrase_format("%s; %s had only warnings", text.text,
                                 ew__phrase_number(digest->warned_runs).text);
    if (digest->missed_points)
        text =
            ew__phrase_format("%s; %s never hit", text.text,
                              ew__phrase_count(digest->missed_points, "required cover point").text);
    if (share > made)
        text = ew__phrase_format("%s; %s still to run", text.text,
                                 ew__phrase_number(share - made).text);
    if (digest->plan->shards > 1)
        text = ew__phrase_format("%s (shard %zu/%zu)", text.text, (size_t)digest->plan->shard,
                                 (size_t)digest->plan->shards);
    return text;
}
