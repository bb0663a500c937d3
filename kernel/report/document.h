/* A report as a JSON tree. Every format is written from this tree, so all of them agree, and a
 * sweep can treat a run that it read from a file like one that it has just made. */
#ifndef EDGEWISE_REPORT_DOCUMENT_H
#define EDGEWISE_REPORT_DOCUMENT_H

#include <edgewise/log.h>
#include <edgewise/report.h>
#include <jansson.h>

enum { EW__REPORT_FORMAT = 1 };

/* 15 digits are all that a decimal keeps through a double, so 0.1 stays 0.1. */
#define EW__JSON_FLAGS JSON_REAL_PRECISION(15)

/* NULL if out of memory. */
json_t *ew__report_document(ew_sim *sim, const ew_report_options *options);

/* Calls `visit` for each violation that the document lists, in order. Where very many rules are
 * broken, that is only the first few of each. False if out of memory. */
typedef void ew__violation_visitor(void *data, const ew_violation *violation);

bool ew__visit_listed(ew_sim *sim, ew__violation_visitor *visit, void *data);

/* Building. Each call takes over `value`, and clears `*whole` if memory ran out here or in the
 * making of an argument. */
void ew__json_put(json_t *object, const char *key, json_t *value, bool *whole);
void ew__json_append(json_t *array, json_t *value, bool *whole);

/* Appends to the array under a key, which is made if need be. */
void ew__json_append_under(json_t *object, const char *key, json_t *value, bool *whole);

/* Gives back `value` if it is whole, and otherwise frees it and gives NULL. */
json_t *ew__json_if_whole(json_t *value, bool whole);

/* A string from any bytes. */
json_t *ew__json_string(const char *text);

/* Reading. A field that is missing or of another type reads as "", 0 or false. */
const char *ew__json_text(const json_t *object, const char *key);
double ew__json_number(const json_t *object, const char *key);
uint64_t ew__json_count(const json_t *object, const char *key);
ew_time ew__json_time(const json_t *object, const char *key); /* from picoseconds */
bool ew__json_flag(const json_t *object, const char *key);
bool ew__json_is(const json_t *object, const char *key, const char *text);

/* Whether a violation is neither waived nor expected. */
bool ew__violation_counts(const json_t *violation);

/* How many of a rule's violations count. */
uint64_t ew__counted_violations(const json_t *rule);

/* How far a violation or an instance is past its limit. */
double ew__excess(const json_t *item);

/* Whether the severity of a rule or a violation is one that fails a run. */
bool ew__severity_fails(const json_t *item, bool strict);

/* How a rule stands in the verdict, worst first. */
typedef enum ew__standing {
    EW__FAILED,
    EW__WARNED, /* broken, at a severity that does not fail the run */
    EW__EXCUSED,
    EW__UNCERTAIN,
    EW__PASSED,
    EW__NOT_JUDGED,
    EW__NOT_EXERCISED,
    EW__STANDINGS
} ew__standing;

ew__standing ew__rule_standing(const json_t *rule, bool strict);
const char *ew__standing_text(ew__standing standing);
void ew__count_standings(const json_t *document, size_t counts[EW__STANDINGS]);

#endif
