/* `edgewise sweep`: hands the runs that the journal lacks to the pool, then publishes them all. */
#include "testbenches/runner/sweep/sweep.h"

#include "testbenches/runner/console/progress.h"
#include "testbenches/runner/sweep/margin.h"
#include "testbenches/runner/sweep/publish.h"

#include <edgewise/number.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <uv.h>

typedef struct sweep {
    const ew__options *options;
    const ew__plan *plan;
    ew__journal journal;
    ew__progress progress;
    uint64_t next;
    bool can_retry; /* a worker was lost, so --resume would make its run again */

    /* The error of every run so far, for as long as they all have the same. */
    json_t *common_error;
    uint64_t common_count;
} sweep;

static ew_status read_job(const ew__options *options, ew__pool_job *job, ew_error *error)
{
    uint64_t workers = uv_available_parallelism();
    ew_time limit = 0;

    if (options->jobs && ew_uint_parse(options->jobs, 1, EW__MOST_JOBS, &workers, error) != EW_OK)
        return ew_error_set(error, error->status, "--jobs: %s", error->message);
    if (options->time_limit && ew_time_parse(options->time_limit, NULL, &limit, error) != EW_OK)
        return ew_error_set(error, error->status, "--time-limit: %s", error->message);
    job->workers = workers < EW__MOST_JOBS ? workers : EW__MOST_JOBS;
    job->limit_ms = limit / EW_MS + (limit % EW_MS != 0);
    return EW_OK;
}

/* The journal. */

/* What a journal must match. A rebuilt testbench program is another circuit. */
static ew__phrase identify(const sweep *self)
{
    char program[PATH_MAX];
    size_t size = sizeof program;
    uint64_t build = 0;

    if (self->options->testbench && uv_exepath(program, &size) == 0)
        ew__hash_file(program, &build);
    return ew__phrase_format("%s %" PRIu64 "/%" PRIu64 " %" PRIx64,
                             ew__json_text(self->plan->description, "id"), self->plan->shard,
                             self->plan->shards, build);
}

static const char *first_regular_report(const ew__texts *reports)
{
    for (size_t i = 0; i < reports->count; i++) {
        const char *path = reports->items[i];
        struct stat file;

        if (strcmp(path, "-") != 0 && strncmp(path, "/dev/", strlen("/dev/")) != 0 &&
            (stat(path, &file) != 0 || S_ISREG(file.st_mode)))
            return path;
    }
    return NULL;
}

static ew_status open_journal(sweep *self, ew_error *error)
{
    const ew__options *options = self->options;
    const char *report = first_regular_report(&options->reports);
    char path[PATH_MAX + sizeof ".journal"];

    if (report)
        snprintf(path, sizeof path, "%s.journal", report);
    else
        snprintf(path, sizeof path, "edgewise-%s-%" PRIu64 "-%" PRIu64 ".journal",
                 ew__json_text(self->plan->description, "id"), self->plan->shard,
                 self->plan->shards);

    ew_status status = ew__journal_open(&self->journal, options->journal ? options->journal : path,
                                        identify(self).text, options->resume, error);
    if (status == EW_OK || options->journal || report || options->resume)
        return status;

    /* Nobody asked for a file here, so a read-only folder need not stop the sweep. */
    fprintf(stderr, "%s: %s; this sweep cannot be resumed\n", options->program, error->message);
    ew__journal_close(&self->journal, false);
    return ew__journal_open_scratch(&self->journal, error);
}

/* The pool's callbacks. */

static bool next_run(void *data, uint64_t *run)
{
    sweep *self = data;

    for (; self->next < self->plan->total; self->next += self->plan->shards) {
        if (ew__journal_status(&self->journal, self->next) == EW__MISSING) {
            *run = self->next;
            self->next += self->plan->shards;
            return true;
        }
    }
    return false;
}

static ew_status finish_run(void *data, uint64_t run, json_t *record, ew_error *error)
{
    sweep *self = data;
    const json_t *result = json_object_get(record, "run");
    json_t *message = ew__json_flag(result, "crashed") ? NULL : json_object_get(result, "error");

    self->can_retry = self->can_retry || ew__json_flag(result, "crashed");
    if (!self->common_error)
        self->common_error = json_incref(message);
    self->common_count += json_equal(message, self->common_error) != 0;
    return ew__journal_add_run(&self->journal, self->plan, run, record, error);
}

static double share_done(const sweep *self)
{
    uint64_t share = ew__plan_share(self->plan);

    return share ? (double)ew__journal_count(&self->journal) / (double)share : 1;
}

static void show_progress(void *data)
{
    sweep *self = data;

    ew__progress_update(&self->progress, share_done(self),
                        "%" PRIu64 "/%" PRIu64 ", %" PRIu64 " failed",
                        ew__journal_count(&self->journal), ew__plan_share(self->plan),
                        self->journal.counts[EW__FAIL] + self->journal.counts[EW__BROKE]);
}

/* The command. */

/* One mistake, such as a misspelt key, spoils every run alike. It is told once, as `run` would tell
 * it, and replaces no earlier report. */
static bool has_one_mistake(const sweep *self)
{
    return self->common_count && self->common_count == ew__plan_share(self->plan) &&
           (self->plan->shards == 1 || self->common_count > 1);
}

static int run_sweep(sweep *self, ew__pool_job *job, bool *finished)
{
    ew__results results = {.plan = self->plan, .journal = &self->journal};
    ew_error error;

    job->data = self;
    job->next = next_run;
    job->finish = finish_run;
    job->tick = self->options->quiet ? NULL : show_progress;
    if (self->options->resume && !self->options->quiet)
        fprintf(stderr, "%s: resuming with %" PRIu64 " of %" PRIu64 " runs done\n",
                self->options->program, ew__journal_count(&self->journal),
                ew__plan_share(self->plan));

    ew__progress_start(&self->progress, share_done(self));
    ew_status status = ew__pool_run(self->options, self->plan, job, &results.interrupted, &error);
    ew__progress_clear(&self->progress);

    if (status == EW_OK && has_one_mistake(self)) {
        *finished = true;
        status = ew_error_set(&error, EW_ERR_ARGUMENT, "%s", json_string_value(self->common_error));
    }
    if (status == EW_OK)
        status = ew__results_publish(&results, self->options, &error);
    if (status != EW_OK)
        return ew__complain(self->options, &error);
    *finished = !results.interrupted && !self->can_retry;
    return ew__results_exit_status(&results);
}

static int sweep_with_journal(const ew__options *options, const ew__plan *plan, ew__pool_job *job)
{
    sweep self = {.options = options, .plan = plan, .next = plan->shard - 1};
    bool finished = false;
    ew_error error;
    int status = open_journal(&self, &error) == EW_OK ? run_sweep(&self, job, &finished)
                                                      : ew__complain(options, &error);

    if (!finished && self.journal.path && ew__journal_count(&self.journal))
        fprintf(stderr, "%s: %s kept in %s; add --resume to the same command to go on\n",
                options->program, ew__phrase_count(ew__journal_count(&self.journal), "result").text,
                self.journal.path);
    ew__journal_close(&self.journal, finished);
    json_decref(self.common_error);
    return status;
}

int ew__sweep_command(const ew__options *options)
{
    ew__plan plan = {0};
    ew__pool_job job = {0};
    ew_sim_options unused;
    ew_error error;
    int status;

    if (getenv(EW__WORKER_VARIABLE))
        return ew__worker_main(options);
    if (read_job(options, &job, &error) != EW_OK ||
        ew__options_sim(options, &unused, &error) != EW_OK ||
        ew__plan_from_options(&plan, options, &error) != EW_OK ||
        ew__reports_check(options, &plan, &error) != EW_OK)
        status = ew__complain(options, &error);
    else if (options->margin)
        status = ew__margin_search(options, &plan, job.limit_ms);
    else
        status = sweep_with_journal(options, &plan, &job);
    ew__plan_free(&plan);
    return status;
}
