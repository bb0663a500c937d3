/* Putting fields into a report's JSON tree, and reading them back whatever their state. */
#include "kernel/file/unicode.h"
#include "kernel/report/document.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void ew__json_put(json_t *object, const char *key, json_t *value, bool *whole)
{
    char *clean = ew__utf8_copy(key, strlen(key), NULL);

    if (json_object_set_new(object, clean, value) != 0)
        *whole = false;
    free(clean);
}

void ew__json_append(json_t *array, json_t *value, bool *whole)
{
    if (json_array_append_new(array, value) != 0)
        *whole = false;
}

void ew__json_append_under(json_t *object, const char *key, json_t *value, bool *whole)
{
    if (!json_object_get(object, key))
        ew__json_put(object, key, json_array(), whole);
    ew__json_append(json_object_get(object, key), value, whole);
}

json_t *ew__json_if_whole(json_t *value, bool whole)
{
    if (whole)
        return value;
    json_decref(value);
    return NULL;
}

json_t *ew__json_string(const char *text)
{
    char *clean = ew__utf8_copy(text, strlen(text), NULL);
    json_t *string = json_string(clean);

    free(clean);
    return string;
}

const char *ew__json_text(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));

    return text ? text : "";
}

double ew__json_number(const json_t *object, const char *key)
{
    return json_number_value(json_object_get(object, key));
}

uint64_t ew__json_count(const json_t *object, const char *key)
{
    json_int_t count = json_integer_value(json_object_get(object, key));

    return count > 0 ? (uint64_t)count : 0;
}

ew_time ew__json_time(const json_t *object, const char *key)
{
    const uint64_t most = EW_NEVER / EW_PS;
    uint64_t picoseconds = ew__json_count(object, key);

    return (picoseconds < most ? picoseconds : most) * EW_PS;
}

bool ew__json_flag(const json_t *object, const char *key)
{
    const json_t *flag = json_object_get(object, key);

    return json_is_true(flag);
}

bool ew__json_is(const json_t *object, const char *key, const char *text)
{
    return strcmp(ew__json_text(object, key), text) == 0;
}

bool ew__violation_counts(const json_t *violation)
{
    return !ew__json_flag(violation, "waived") && !ew__json_flag(violation, "expected");
}

uint64_t ew__counted_violations(const json_t *rule)
{
    return ew__json_count(rule, "violations") - ew__json_count(rule, "waived") -
           ew__json_count(rule, "expected");
}

double ew__excess(const json_t *item)
{
    return fabs(ew__json_number(item, "measured") - ew__json_number(item, "limit"));
}

bool ew__severity_fails(const json_t *item, bool strict)
{
    return ew__json_is(item, "severity", "error") ||
           (strict && ew__json_is(item, "severity", "warning"));
}

ew__standing ew__rule_standing(const json_t *rule, bool strict)
{
    if (ew__json_is(rule, "status", "failed"))
        return ew__severity_fails(rule, strict) ? EW__FAILED : EW__WARNED;
    if (ew__json_is(rule, "status", "excused"))
        return EW__EXCUSED;
    if (ew__json_is(rule, "status", "uncertain"))
        return EW__UNCERTAIN;
    if (ew__json_is(rule, "status", "passed"))
        return EW__PASSED;
    return ew__json_is(rule, "status", "not-judged") ? EW__NOT_JUDGED : EW__NOT_EXERCISED;
}

const char *ew__standing_text(ew__standing standing)
{
    static const char *const texts[EW__STANDINGS] = {
        "failed", "warned", "excused", "uncertain", "passed", "not judged", "not exercised",
    };

    return texts[standing];
}

void ew__count_standings(const json_t *document, size_t counts[EW__STANDINGS])
{
    json_t *rules = json_object_get(document, "rules");
    const char *id;
    json_t *rule;

    memset(counts, 0, EW__STANDINGS * sizeof counts[0]);
    json_object_foreach (rules, id, rule)
        counts[ew__rule_standing(rule, ew__json_flag(document, "strict"))]++;
}
