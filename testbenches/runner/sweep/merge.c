/* `edgewise merge`. A report's fields may come in any order, as after a JSON formatter, so its runs
 * go into the journal as they are read, and it is judged once it has ended. */
#include "testbenches/runner/sweep/merge.h"

#include "testbenches/runner/sweep/publish.h"
#include "testbenches/runner/sweep/splitter.h"
#include "testbenches/runner/sweep/sweep.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_FIELDS = 100, MOST_NAMED = 20 };

typedef struct merger {
    ew__plan *plan;
    ew__journal *journal;
    const char *first_path;
    const char **paths; /* by shard, from 0; NULL until it has been read */
} merger;

typedef struct shard {
    const char *path;
    json_t *fields; /* all but "runs" */
    bool has_runs;
    uint64_t repeats; /* runs that another shard had given */
    uint64_t added;
} shard;

static void read_run(merger *self, shard *source, ew__splitter *splitter)
{
    json_t *run = ew__splitter_value(splitter);
    const json_t *index = json_object_get(run, "index");

    if (!json_is_integer(index) || json_integer_value(index) < 0 ||
        json_integer_value(index) >= EW__MOST_RUNS || ew__run_status_of(run) == EW__MISSING) {
        ew__splitter_fail(splitter, "this run lacks a valid \"index\" or \"status\"");
    } else if (ew__journal_status(self->journal, ew__json_count(run, "index")) != EW__MISSING) {
        source->repeats++;
    } else {
        json_t *record = json_pack("{sO}", "run", run);

        splitter->status = ew__journal_add(self->journal, record, splitter->error);
        source->added++;
        json_decref(record);
    }
    json_decref(run);
}

static void read_field(merger *self, shard *source, ew__splitter *splitter)
{
    json_t *key = ew__splitter_value(splitter);
    const char *name = json_string_value(key);

    if (!name)
        ew__splitter_fail(splitter, "a field's name is missing");
    ew__splitter_expect(splitter, ':');
    if (name && strcmp(name, "runs") == 0) {
        source->has_runs = true;
        ew__splitter_expect(splitter, '[');
        for (size_t count = 0; ew__splitter_more(splitter, ']', &count);)
            read_run(self, source, splitter);
    } else if (json_object_set_new(source->fields, name, ew__splitter_value(splitter)) != 0) {
        ew__splitter_fail(splitter, "out of memory");
    }
    json_decref(key);
}

static ew_status read_shard(merger *self, shard *source, ew_error *error)
{
    ew__splitter splitter;

    ew__splitter_open(&splitter, source->path, error);
    if (ew__splitter_accept(&splitter, EOF))
        ew__splitter_fail(&splitter, "the file is empty");
    ew__splitter_expect(&splitter, '{');
    for (size_t count = 0; ew__splitter_more(&splitter, '}', &count);) {
        if (count > MOST_FIELDS)
            ew__splitter_fail(&splitter, "a report has at most %d fields", MOST_FIELDS);
        read_field(self, source, &splitter);
    }
    ew__splitter_expect(&splitter, EOF);
    ew__splitter_close(&splitter);
    return splitter.status;
}

/* The first shard gives the plan, with its own place in it taken out. */
static ew_status adopt_plan(merger *self, const shard *source, const ew__plan *own, ew_error *error)
{
    json_t *description = json_copy(own->description);
    bool whole = true;

    ew__json_put(description, "shard", json_integer(1), &whole);
    ew__json_put(description, "shards", json_integer(1), &whole);
    self->first_path = source->path;
    self->paths = calloc(own->shards, sizeof self->paths[0]);

    ew_status status = whole && self->paths
                           ? ew__plan_from_description(self->plan, description, error)
                           : ew_error_set(error, EW_ERR_MEMORY, "out of memory");
    self->plan->shards = own->shards; /* until all have been read */
    json_decref(description);
    return status;
}

static ew_status check_kinship(const merger *self, const ew__plan *own, ew_error *error)
{
    if (!ew__json_is(own->description, "id", ew__json_text(self->plan->description, "id")) ||
        own->total != self->plan->total)
        return ew_error_set(error, EW_ERR_FORMAT,
                            "it is from a different sweep than %s: their scenarios, options or "
                            "versions differ",
                            self->first_path);
    if (own->shards != self->plan->shards)
        return ew_error_set(error, EW_ERR_FORMAT,
                            "it is shard %" PRIu64 "/%" PRIu64 ", but %s is one of %" PRIu64,
                            own->shard, own->shards, self->first_path, self->plan->shards);
    if (self->paths[own->shard - 1])
        return ew_error_set(error, EW_ERR_FORMAT,
                            "shard %" PRIu64 "/%" PRIu64 " is given twice; it is also %s",
                            own->shard, own->shards, self->paths[own->shard - 1]);
    return EW_OK;
}

static ew_status check_runs(const merger *self, const shard *source, const ew__plan *own,
                            ew_error *error)
{
    uint64_t present = 0;

    for (uint64_t run = own->shard - 1; run < own->total; run += own->shards)
        present += ew__journal_status(self->journal, run) != EW__MISSING;
    if (source->repeats || present != source->added)
        return ew_error_set(error, EW_ERR_FORMAT, "it has runs that are repeated or not its own");
    if (present < ew__plan_share(own))
        return ew_error_set(error, EW_ERR_FORMAT,
                            "shard %" PRIu64 "/%" PRIu64 " is unfinished, with %" PRIu64
                            " of its %" PRIu64 " runs; finish it with --resume",
                            own->shard, own->shards, present, ew__plan_share(own));
    return EW_OK;
}

static ew_status add_rules(ew__journal *journal, json_t *rules, ew_error *error)
{
    const char *id;
    json_t *rule;

    json_object_foreach (rules, id, rule) {
        if (!ew__journal_tally(journal, id, ew__json_count(rule, "evaluations"),
                               ew__json_count(rule, "violations")))
            return ew_error_set(error, EW_ERR_MEMORY, "out of memory");
    }
    return EW_OK;
}

/* Messages here lack the file's name. */
static ew_status admit(merger *self, const shard *source, ew__plan *own, ew_error *error)
{
    json_t *description = json_object_get(source->fields, "sweep");

    if (!source->has_runs || !description || json_object_get(source->fields, "margin"))
        return ew_error_set(error, EW_ERR_FORMAT,
                            "this is not the JSON report of a sweep or of one of its shards");
    if (ew__json_count(source->fields, "format") != EW__REPORT_FORMAT)
        return ew_error_set(error, EW_ERR_FORMAT, "this version reads only reports of format %d",
                            EW__REPORT_FORMAT);
    if (ew__plan_from_description(own, description, error) != EW_OK ||
        (!self->paths && adopt_plan(self, source, own, error) != EW_OK) ||
        check_kinship(self, own, error) != EW_OK || check_runs(self, source, own, error) != EW_OK)
        return error->status;
    self->paths[own->shard - 1] = source->path;
    return add_rules(self->journal, json_object_get(source->fields, "rules"), error);
}

static ew_status add_shard(merger *self, const char *path, ew_error *error)
{
    shard source = {.path = path, .fields = json_object()};
    ew__plan own = {0};
    ew_status status = read_shard(self, &source, error);

    if (status == EW_OK && admit(self, &source, &own, error) != EW_OK)
        status = ew_error_set(error, error->status, "%s: %s", path, error->message);
    ew__plan_free(&own);
    json_decref(source.fields);
    return status;
}

static ew_status check_all_came(const merger *self, ew_error *error)
{
    uint64_t shards = self->plan->shards;
    uint64_t missing = 0;
    ew_error list = {0};

    for (uint64_t i = 0; i < shards; i++) {
        if (!self->paths[i] && missing++ < MOST_NAMED)
            ew_error_set(&list, EW_OK, "%s%s%" PRIu64 "/%" PRIu64, list.message,
                         missing > 1 ? ", " : "", i + 1, shards);
    }
    if (missing > MOST_NAMED)
        return ew_error_set(error, EW_ERR_FORMAT, "missing shards: %s and %" PRIu64 " more",
                            list.message, missing - MOST_NAMED);
    if (missing)
        return ew_error_set(error, EW_ERR_FORMAT, "missing shard%s %s", missing > 1 ? "s" : "",
                            list.message);
    return EW_OK;
}

ew_status ew__merge(const ew__texts *paths, ew__plan *plan, ew__journal *journal, ew_error *error)
{
    merger self = {.plan = plan, .journal = journal};
    ew_status status = EW_OK;

    for (size_t i = 0; status == EW_OK && i < paths->count; i++)
        status = add_shard(&self, paths->items[i], error);
    if (status == EW_OK)
        status = self.paths ? check_all_came(&self, error)
                            : ew_error_set(error, EW_ERR_ARGUMENT, "name the reports to merge");
    plan->shards = 1;
    free(self.paths);
    return status;
}

int ew__merge_command(const ew__options *options)
{
    ew__plan plan = {0};
    ew__journal journal;
    const ew__results results = {.plan = &plan, .journal = &journal};
    ew_error error;
    bool merged = ew__journal_open_scratch(&journal, &error) == EW_OK &&
                  ew__reports_check(options, NULL, &error) == EW_OK &&
                  ew__merge(&options->arguments, &plan, &journal, &error) == EW_OK &&
                  ew__results_publish(&results, options, &error) == EW_OK;
    int status = merged ? ew__results_exit_status(&results) : ew__complain(options, &error);

    ew__journal_close(&journal, true);
    ew__plan_free(&plan);
    return status;
}
