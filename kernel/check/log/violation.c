/* Reporting violations, and keeping the earliest of each rule.
 *
 * The order of those kept must not depend on the order in which processes ran, so ties in time
 * are broken by the rule's id and then by the message. */
#include "kernel/check/log/gap.h"
#include "kernel/check/log/log.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct entry {
    ew_violation violation;
    char *text;      /* holds all of its strings */
    uint64_t serial; /* keeps the sort stable */
} entry;

typedef struct subscription {
    ew_listener *listener;
    void *data;
} subscription;

ew_status ew_log_set_locator(ew_sim *sim, ew_locator *locator, void *data)
{
    ew__log *log = ew__log_of(sim);

    if (!log)
        return ew_sim_status(sim);
    log->locator = locator;
    log->locator_data = data;
    return EW_OK;
}

static ew_position locate(const ew__log *log, ew_time time)
{
    ew_position position = {0};

    if (log && log->locator)
        log->locator(log->locator_data, time, &position);
    return position;
}

ew_position ew_log_locate(ew_sim *sim, ew_time time)
{
    return locate(ew__log_of(sim), time);
}

ew_status ew_log_listen(ew_sim *sim, ew_listener *listener, void *data)
{
    ew__log *log = ew__log_of(sim);

    if (!log)
        return ew_sim_status(sim);
    if (!listener)
        return ew_sim_fail(sim, EW_ERR_ARGUMENT, "the log's listener is NULL");

    subscription *added = ew_alloc(sim, sizeof *added);
    if (!ew__list_append(sim, &log->listeners, added))
        return ew_sim_status(sim);
    *added = (subscription){listener, data};
    return EW_OK;
}

static int compare_violations(const ew_violation *a, const ew_violation *b)
{
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    return a->rule != b->rule ? strcmp(a->rule->info.id, b->rule->info.id)
                              : strcmp(a->what, b->what);
}

static int compare_entries(const void *left, const void *right)
{
    const entry *a = *(const entry *const *)left;
    const entry *b = *(const entry *const *)right;
    int order = compare_violations(&a->violation, &b->violation);

    return order ? order : (a->serial > b->serial) - (a->serial < b->serial);
}

static bool has_room(const ew__log *log, const ew__list *kept, ew_time time)
{
    const entry *last = ew__list_at(kept, kept->count - 1);

    return kept->count < log->keep || (last && time <= last->violation.time);
}

bool ew__rule_has_room(const ew_rule *rule)
{
    const ew__log *log = rule->log;
    ew_time now = ew_now(log->sim);

    return has_room(log, &rule->kept[0], now) ||
           (log->excuse_count && has_room(log, &rule->kept[1], now));
}

/* Copies the violation's strings into one block, and points it at the copies. */
static char *copy_texts(ew_sim *sim, ew_violation *violation)
{
    const char **texts[] = {&violation->what, &violation->effect, &violation->legal,
                            &violation->unit};
    size_t size = 0;

    for (size_t i = 0; i < EW_COUNT(texts); i++)
        size += *texts[i] ? strlen(*texts[i]) + 1 : 0;

    char *block = ew_alloc(sim, size);
    char *end = block;
    for (size_t i = 0; block && i < EW_COUNT(texts); i++) {
        if (*texts[i]) {
            size = strlen(*texts[i]) + 1;
            *texts[i] = memcpy(end, *texts[i], size);
            end += size;
        }
    }
    return block;
}

/* An entry at the end of `kept`: a new one, or the latest if the list is full. */
static entry *last_entry(ew__log *log, ew__list *kept)
{
    if (kept->count >= log->keep)
        return kept->items[kept->count - 1];

    entry *added = ew_alloc(log->sim, sizeof *added);
    if (!ew__list_append(log->sim, &log->violations, added))
        return NULL;
    if (!ew__list_append(log->sim, kept, added)) {
        log->violations.count--;
        return NULL;
    }
    return added;
}

static void keep(ew__log *log, ew__list *kept, ew_violation *violation)
{
    size_t index = kept->count;

    while (index && compare_violations(violation, kept->items[index - 1]) < 0)
        index--;
    if (index >= log->keep)
        return;

    char *text = copy_texts(log->sim, violation);
    entry *stored = text ? last_entry(log, kept) : NULL;
    if (!stored)
        return;
    if (stored->text)
        ew_free(log->sim, stored->text);
    *stored = (entry){*violation, text, log->serial++};
    for (size_t i = kept->count - 1; i > index; i--)
        kept->items[i] = kept->items[i - 1];
    kept->items[index] = stored;
    log->sorted = false;

    for (size_t i = 0; i < log->listeners.count; i++) {
        const subscription *told = log->listeners.items[i];

        told->listener(told->data, &stored->violation);
    }
}

static void tally(ew__log *log, const ew_violation *violation)
{
    ew_tally *counts = &violation->rule->tally;

    counts->violations++;
    if (violation->expected)
        counts->expected++;
    else if (violation->waiver)
        counts->waived++;
    else if (violation->severity == EW_ERROR && ++log->errors == log->error_limit)
        ew_stop(log->sim);
    if (violation->instance && !violation->expected && !violation->waiver)
        ew__count_in_instance(violation);
}

void ew_rule_fail(ew_rule *rule, const ew_violation *violation, const char *format, ...)
{
    if (!rule)
        return;

    ew__log *log = rule->log;
    ew_violation filled = violation ? *violation : (ew_violation){0};

    filled.rule = rule;
    filled.severity = rule->info.severity;
    if (!filled.time)
        filled.time = ew_now(log->sim);
    if ((filled.time < log->from && !rule->is_demand) ||
        (filled.gap.end && ew__touches_gap(log->sim, filled.gap)))
        return;
    if (!filled.position.coordinates[0].name && rule->locator)
        rule->locator(rule->locator_data, filled.time, &filled.position);
    if (!filled.position.coordinates[0].name)
        filled.position = locate(log, filled.time);
    ew__apply_excuses(log, &filled);
    tally(log, &filled);

    ew__list *kept = &rule->kept[filled.expected || filled.waiver];
    if (!has_room(log, kept, filled.time))
        return;

    char what[EW_ERROR_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(what, sizeof what, format, arguments);
    va_end(arguments);
    filled.what = what;
    keep(log, kept, &filled);
}

static bool names_signal(const ew_violation *violation, const ew_signal *signal)
{
    for (size_t i = 0; i < EW_VIOLATION_SIGNALS; i++)
        if (violation->signals[i] == signal)
            return true;
    return false;
}

static void amend(ew__log *log, entry *stored, const ew_violation *later)
{
    ew_violation amended = stored->violation;

    amended.what = later->what ? later->what : amended.what;
    amended.measured = later->measured;
    amended.gap = later->gap;
    amended.window = later->window;

    char *text = copy_texts(log->sim, &amended);
    if (text) {
        ew_free(log->sim, stored->text);
        *stored = (entry){amended, text, stored->serial};
        log->sorted = false;
    }
}

void ew__rule_amend(ew_rule *rule, const ew_violation *later)
{
    for (size_t list = 0; list < EW_COUNT(rule->kept); list++) {
        for (size_t i = rule->kept[list].count; i-- > 0;) {
            entry *stored = rule->kept[list].items[i];
            const ew_violation *kept = &stored->violation;

            if (kept->time < later->gap.start)
                break;
            if (kept->gap.start == later->gap.start && kept->limit == later->limit &&
                names_signal(kept, later->signals[0])) {
                amend(rule->log, stored, later);
                return;
            }
        }
    }
}

size_t ew_violation_count(ew_sim *sim)
{
    const ew__log *log = ew__log_of(sim);

    return log ? log->violations.count : 0;
}

const ew_violation *ew_violation_at(ew_sim *sim, size_t index)
{
    ew__log *log = ew__log_of(sim);

    if (!log || index >= log->violations.count)
        return NULL;
    if (!log->sorted)
        qsort((void *)log->violations.items, log->violations.count, sizeof(void *),
              compare_entries);
    log->sorted = true;
    return log->violations.items[index];
}
