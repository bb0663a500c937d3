/* The log itself, its rules and its verdict. */
#include "kernel/check/log/log.h"
#include "kernel/check/log/gap.h"
#include "kernel/check/log/threads.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { DEFAULT_KEEP = 20 };

static const char log_key = 0;

bool ew__list_insert(ew_sim *sim, ew__list *list, size_t index, void *item)
{
    if (!item ||
        !ew_reserve(sim, (void *)&list->items, &list->capacity, list->count + 1, sizeof item))
        return false;
    for (size_t i = list->count++; i > index; i--)
        list->items[i] = list->items[i - 1];
    list->items[index] = item;
    return true;
}

bool ew__list_append(ew_sim *sim, ew__list *list, void *item)
{
    return ew__list_insert(sim, list, list->count, item);
}

void *ew__list_at(const ew__list *list, size_t index)
{
    return index < list->count ? list->items[index] : NULL;
}

void *ew__list_find(const ew__list *list, const char *id, size_t *index)
{
    size_t low = 0;
    size_t high = list->count;

    while (low < high) {
        *index = low + (high - low) / 2;

        int order = strcmp(id, *(const char *const *)list->items[*index]);
        if (order == 0)
            return list->items[*index];
        if (order < 0)
            high = *index;
        else
            low = *index + 1;
    }
    *index = low;
    return NULL;
}

/* Each of these may add to what the next one judges. */
static void finish_log(void *data)
{
    ew__log *log = data;

    ew__judge_threads(log->sim);
    ew__judge_expectations(log);
    ew__judge_requirements(log);
}

ew__log *ew__log_of(ew_sim *sim)
{
    if (!sim)
        return NULL;

    ew__log *log = ew_sim_data(sim, &log_key);
    if (log)
        return log;

    const ew__gaps *gaps = ew__gaps_of(sim);

    log = gaps ? ew_alloc(sim, sizeof *log) : NULL;
    if (!log)
        return NULL;
    log->sim = sim;
    log->gaps = gaps;
    log->keep = DEFAULT_KEEP;
    if (ew_sim_set_data(sim, &log_key, log) != EW_OK)
        return NULL;
    ew_on_finish_last(sim, finish_log, log);

    /* A program with no rules first meets the log when it asks for the report. */
    if (ew_sim_get_state(sim) == EW_FINISHED)
        ew__judge_threads(sim);
    return log;
}

const char *ew__log_text(ew_sim *sim, const char *text)
{
    const char *copy = text && *text ? ew_strdup(sim, text) : NULL;

    return copy ? copy : "";
}

const char *ew_severity_text(ew_severity severity)
{
    static const char *const names[] = {"error", "warning", "note"};

    return (size_t)severity < EW_COUNT(names) ? names[severity] : "unknown";
}

const char *ew_origin_text(ew_origin origin)
{
    static const char *const names[] = {"user", "datasheet", "standard", "derived", "assumed"};

    return (size_t)origin < EW_COUNT(names) ? names[origin] : "unknown";
}

static void count_if_numbered(ew__log *log, const char *id)
{
    for (const char *dot = strchr(id, '.'); dot; dot = strchr(dot + 1, '.')) {
        if (dot[1] < '0' || dot[1] > '9')
            continue;

        unsigned *count = ew__index_find(&log->numbered, id, (size_t)(dot - id));
        if (!count)
            count = ew_alloc(log->sim, sizeof *count);
        if (ew__index_put(log->sim, &log->numbered, id, (size_t)(dot - id), count))
            ++*count;
    }
}

ew_rule *ew_rule_new(ew_sim *sim, const ew_rule_info *info)
{
    ew__log *log = ew__log_of(sim);

    if (!log)
        return NULL;
    if (!info || !info->id || !*info->id || (unsigned)info->severity > EW_NOTE ||
        (unsigned)info->origin > EW_ASSUMED) {
        ew_sim_fail(sim, EW_ERR_ARGUMENT, "a rule needs an id, and a valid severity and origin");
        return NULL;
    }

    ew_rule *rule = ew_rule_find(sim, info->id);
    if (rule)
        return rule;
    rule = ew_alloc(sim, sizeof *rule);
    if (!rule)
        return NULL;
    rule->log = log;
    rule->info = *info;
    rule->info.id = ew_strdup(sim, info->id);
    rule->info.summary = ew__log_text(sim, info->summary);
    rule->info.source = ew__log_text(sim, info->source);
    if (!ew__index_put(sim, &log->rule_index, rule->info.id, strlen(info->id), rule) ||
        !ew__list_append(sim, &log->rules, rule))
        return NULL;
    log->rules_sorted = false;
    count_if_numbered(log, rule->info.id);
    if (info->origin == EW_ASSUMED && info->severity == EW_ERROR)
        rule->info.severity = EW_WARNING;
    ew__apply_overrides(rule);
    return rule;
}

void ew_rule_evaluated(ew_rule *rule, uint64_t evaluations)
{
    if (rule)
        rule->tally.evaluations += evaluations;
}

void ew_rule_skip(ew_rule *rule, const char *format, ...)
{
    char reason[EW_ERROR_SIZE];
    va_list arguments;

    if (!rule || rule->tally.skipped)
        return;
    va_start(arguments, format);
    (void)vsnprintf(reason, sizeof reason, format, arguments);
    va_end(arguments);
    rule->tally.skipped = ew_strdup(rule->log->sim, reason);
}

/* Another instrument may doubt what this one found legal. */
static void forget_familiar_values(const ew__log *log)
{
    for (size_t i = 0; i < log->rules.count; i++) {
        ew_rule *rule = log->rules.items[i];

        memset(rule->familiar, 0, sizeof rule->familiar);
    }
}

ew_status ew_log_set_instrument(ew_sim *sim, const ew_instrument *instrument)
{
    ew__log *log = ew__log_of(sim);

    if (!log)
        return ew_sim_status(sim);
    if (instrument && !(instrument->clock_ppm >= 0 && isfinite(instrument->clock_ppm)))
        return ew_sim_fail(sim, EW_ERR_ARGUMENT, "an instrument's clock error must be 0 or more");
    log->instrument.sample_period = instrument ? instrument->sample_period : 0;
    log->instrument.clock_ppm = instrument ? instrument->clock_ppm : 0;
    forget_familiar_values(log);
    return EW_OK;
}

static ew__instrument instrument_of(ew_sim *sim)
{
    const ew__log *log = ew__log_of(sim);

    return log ? log->instrument : (ew__instrument){0};
}

ew_instrument ew_log_get_instrument(ew_sim *sim)
{
    ew__instrument instrument = instrument_of(sim);

    return (ew_instrument){instrument.sample_period, instrument.clock_ppm};
}

ew_status ew_log_set_simulated(ew_sim *sim, double rounding_ppm)
{
    ew__log *log = ew__log_of(sim);

    if (!log)
        return ew_sim_status(sim);
    if (!(rounding_ppm >= 0 && isfinite(rounding_ppm)))
        return ew_sim_fail(sim, EW_ERR_ARGUMENT, "a simulator's rounding must be 0 or more");
    log->instrument.simulated = true;
    log->instrument.rounding_ppm = rounding_ppm;
    forget_familiar_values(log);
    return EW_OK;
}

bool ew_log_is_sampled(ew_sim *sim)
{
    ew__instrument instrument = instrument_of(sim);

    return instrument.sample_period && !instrument.simulated;
}

void ew_rule_set_nominal(ew_rule *rule)
{
    if (rule)
        rule->nominal = true;
}

ew__instrument ew__rule_instrument(const ew_rule *rule)
{
    ew__instrument instrument = rule->log->instrument;

    if (!rule->nominal)
        instrument.rounding_ppm = 0;
    return instrument;
}

ew_time ew_log_uncertainty(ew_sim *sim, ew_time duration)
{
    ew__instrument instrument = instrument_of(sim);

    return ew__uncertainty(&instrument, duration);
}

bool ew__rule_too_coarse(ew_rule *rule, ew_time least, ew_time most)
{
    bool open = most == EW_NEVER;
    ew__instrument instrument = ew__rule_instrument(rule);
    ew_time doubt = ew__uncertainty(&instrument, open ? least : most);
    ew_time needed = open ? least : most - least;

    /* A range of one value has no tolerance to resolve, so the value itself is the scale. */
    if (needed == 0)
        needed = least;
    if (doubt == 0 || needed == 0 || doubt < needed)
        return false;
    if (!rule->tally.skipped)
        ew_rule_skip(rule, "the capture is too coarse: it is good to %s, and the rule needs %s",
                     ew_time_format(doubt).text, ew_time_format(needed).text);
    return true;
}

size_t ew_rule_count(ew_sim *sim)
{
    const ew__log *log = ew__log_of(sim);

    return log ? log->rules.count : 0;
}

static int compare_rules(const void *left, const void *right)
{
    return strcmp((*(const ew_rule *const *)left)->info.id,
                  (*(const ew_rule *const *)right)->info.id);
}

ew_rule *ew_rule_at(ew_sim *sim, size_t index)
{
    ew__log *log = ew__log_of(sim);

    if (!log || index >= log->rules.count)
        return NULL;
    if (!log->rules_sorted)
        qsort((void *)log->rules.items, log->rules.count, sizeof(void *), compare_rules);
    log->rules_sorted = true;
    return log->rules.items[index];
}

ew_rule *ew_rule_find(ew_sim *sim, const char *id)
{
    const ew__log *log = ew__log_of(sim);

    return log && id ? ew__index_find(&log->rule_index, id, strlen(id)) : NULL;
}

/* The index of the first rule whose id does not come before a stem. */
static size_t first_from(ew_sim *sim, const char *stem, size_t length)
{
    size_t low = 0;

    for (size_t high = ew_rule_count(sim); low < high;) {
        size_t middle = low + (high - low) / 2;

        if (strncmp(ew_rule_at(sim, middle)->info.id, stem, length) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

ew_rule *ew_rule_next_match(ew_sim *sim, const char *glob, size_t *cursor)
{
    size_t stem = ew__glob_stem(glob);

    if (!glob || !glob[stem])
        return (*cursor)++ ? NULL : ew_rule_find(sim, glob);
    if (!*cursor)
        *cursor = first_from(sim, glob, stem);
    for (ew_rule *rule; (rule = ew_rule_at(sim, (*cursor)++));) {
        if (strncmp(rule->info.id, glob, stem) != 0)
            break;
        if (ew_glob_matches(glob, rule->info.id))
            return rule;
    }
    return NULL;
}

const ew_rule_info *ew_rule_get_info(const ew_rule *rule)
{
    return rule ? &rule->info : NULL;
}

ew_tally ew_rule_get_tally(const ew_rule *rule)
{
    ew_tally tally = rule ? rule->tally : (ew_tally){0};
    uint64_t doubts = ew_rule_get_doubt(rule).count;

    if (tally.evaluations < tally.violations)
        tally.evaluations = tally.violations;
    tally.uncertain = doubts < tally.evaluations ? doubts : tally.evaluations;
    if (tally.violations > tally.waived + tally.expected)
        tally.outcome = EW_FAILED;
    else if (tally.violations)
        tally.outcome = EW_EXCUSED;
    else if (tally.evaluations)
        tally.outcome = tally.uncertain ? EW_UNCERTAIN : EW_PASSED;
    else
        tally.outcome = tally.skipped ? EW_NOT_JUDGED : EW_NOT_EXERCISED;
    return tally;
}

ew_verdict ew_log_verdict(ew_sim *sim, bool strict)
{
    const ew__log *log = ew__log_of(sim);
    ew_verdict verdict = {0};
    uint64_t *const totals[] = {&verdict.errors, &verdict.warnings, &verdict.notes};

    if (!log)
        return verdict;
    for (size_t i = 0; i < log->rules.count; i++) {
        const ew_rule *rule = log->rules.items[i];
        ew_tally tally = ew_rule_get_tally(rule);

        *totals[rule->info.severity] += tally.violations - tally.waived - tally.expected;
        verdict.uncertain += tally.uncertain;
        verdict.waived += tally.waived;
        verdict.expected += tally.expected;
        if (ew__counts_as_checking(rule->info.id))
            verdict.evaluations += tally.evaluations;
    }
    verdict.stopped = log->error_limit && log->errors >= log->error_limit;
    verdict.passed =
        ew_sim_status(sim) == EW_OK && !verdict.errors && !(strict && verdict.warnings);
    return verdict;
}
