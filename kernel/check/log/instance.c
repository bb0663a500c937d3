/* The account of each instance in which a rule was broken. */
#include "kernel/check/log/log.h"

#include <math.h>
#include <stdlib.h>

static ew_instance *instance_of(ew_rule *rule, const char *name)
{
    ew_sim *sim = rule->log->sim;
    size_t length = strlen(name);
    ew_instance *instance = ew__index_find(&rule->instance_index, name, length);

    if (instance)
        return instance;
    instance = ew_alloc(sim, sizeof *instance);
    if (!ew__index_put(sim, &rule->instance_index, name, length, instance) ||
        !ew__list_append(sim, &rule->instances, instance))
        return NULL;
    instance->name = name;
    return instance;
}

static double excess(const ew_instance *instance)
{
    return fabs(instance->measured - instance->limit);
}

void ew__count_in_instance(const ew_violation *violation)
{
    ew_instance *instance = instance_of(violation->rule, violation->instance);

    if (!instance)
        return;

    ew_instance latest = {instance->name,      ++instance->violations, violation->unit,
                          violation->measured, violation->limit,       violation->time};
    if (latest.violations == 1 || excess(&latest) > excess(instance)) {
        if (latest.unit)
            latest.unit = instance->unit && strcmp(instance->unit, latest.unit) == 0
                              ? instance->unit
                              : ew_strdup(violation->rule->log->sim, latest.unit);
        *instance = latest;
    }
    violation->rule->instances_sorted = false;
}

static int compare_instances(const void *left, const void *right)
{
    const ew_instance *a = *(const ew_instance *const *)left;
    const ew_instance *b = *(const ew_instance *const *)right;

    if (excess(a) != excess(b))
        return excess(a) > excess(b) ? -1 : 1;
    return strcmp(a->name, b->name);
}

size_t ew_rule_instance_count(const ew_rule *rule)
{
    return rule ? rule->instances.count : 0;
}

const ew_instance *ew_rule_instance_at(ew_rule *rule, size_t index)
{
    if (index >= ew_rule_instance_count(rule))
        return NULL;
    if (!rule->instances_sorted)
        qsort((void *)rule->instances.items, rule->instances.count, sizeof(void *),
              compare_instances);
    rule->instances_sorted = true;
    return rule->instances.items[index];
}
