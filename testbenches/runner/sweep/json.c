/* A sweep's JSON report, with a line for each run. It holds nothing that depends on how the work
 * was divided, so any number of jobs or of merged shards gives the same bytes. */
#include "testbenches/runner/sweep/publish.h"

static bool begin(FILE *stream, const ew__digest *digest)
{
    const uint64_t *counts = digest->journal->counts;
    json_t *head =
        json_pack("{si ss sb s{sI sI sI} sO sO* sO}", "format", EW__REPORT_FORMAT, "verdict",
                  ew__digest_verdict(digest), "interrupted", digest->interrupted, "counts", "pass",
                  (json_int_t)counts[EW__PASS], "fail", (json_int_t)counts[EW__FAIL], "error",
                  (json_int_t)counts[EW__BROKE], "sweep", digest->plan->description, "margin",
                  digest->margin, "rules", digest->rules);
    bool whole = head != NULL;
    const char *key;
    json_t *value;

    fputs("{\n", stream);
    json_object_foreach (head, key, value) {
        fprintf(stream, "  \"%s\": ", key);
        whole = whole && json_dumpf(value, stream, EW__JSON_FLAGS | JSON_ENCODE_ANY) == 0;
        fputs(",\n", stream);
    }
    fputs("  \"runs\": [", stream);
    json_decref(head);
    return whole;
}

static bool write_run(FILE *stream, const ew__digest *digest, const json_t *run, bool first)
{
    (void)digest;
    fputs(first ? "\n    " : ",\n    ", stream);
    return json_dumpf(run, stream, EW__JSON_FLAGS) == 0;
}

static bool end(FILE *stream, const ew__digest *digest, bool colour)
{
    (void)digest;
    (void)colour;
    fputs("\n  ]\n}\n", stream);
    return true;
}

const ew__sweep_writer *ew__sweep_json_writer(void)
{
    static const ew__sweep_writer writer = {begin, write_run, end};

    return &writer;
}
