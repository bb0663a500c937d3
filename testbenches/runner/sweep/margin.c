/* Tries both ends of the range, then halves the stretch between a pass and a failure until they are
 * one step apart. The runs that it made are then reported as a sweep over just those values. */
#include "testbenches/runner/sweep/margin.h"

#include "testbenches/runner/console/progress.h"
#include "testbenches/runner/sweep/publish.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_PROBES = 2 + 64 };

typedef struct probe {
    uint64_t value; /* an index along the axis */
    json_t *record;
} probe;

typedef struct search {
    const ew__plan *plan;
    ew__progress progress;
    probe probes[MOST_PROBES];
    size_t count;
    uint64_t low, high; /* the answer lies between these, once they have been tried */
} search;

static ew__run_status status_of(const probe *self)
{
    return ew__run_status_of(json_object_get(self->record, "run"));
}

static bool is_cut_short(const search *self)
{
    return self->count && status_of(&self->probes[self->count - 1]) == EW__BROKE;
}

static bool ends_differ(const search *self)
{
    return status_of(&self->probes[0]) != status_of(&self->probes[1]);
}

static bool next_probe(void *data, uint64_t *run)
{
    const search *self = data;

    if (self->count < 2)
        *run = self->count ? self->high : self->low;
    else
        *run = self->low + (self->high - self->low) / 2;
    return !is_cut_short(self) && (self->count < 2 || (ends_differ(self) && *run != self->low));
}

static ew_status finish_probe(void *data, uint64_t run, json_t *record, ew_error *error)
{
    search *self = data;
    probe *latest = &self->probes[self->count++];

    (void)error;
    *latest = (probe){run, json_incref(record)};
    if (self->count > 2)
        *(status_of(latest) == status_of(&self->probes[0]) ? &self->low : &self->high) = run;
    return EW_OK;
}

static void show_progress(void *data)
{
    search *self = data;
    double expected = 2 + ceil(log2((double)self->plan->total));

    ew__progress_update(&self->progress, (double)self->count / expected, "%zu runs", self->count);
}

/* The "margin" field. It lacks "passes" or "fails" if no run did, and both if cut short. */
static json_t *describe_finding(const search *self, bool interrupted)
{
    const ew__axis *axis = self->plan->axes[0];
    json_t *finding = json_object();
    ew__phrase scratch;
    bool whole = true;

    ew__json_put(finding, "variable", ew__json_string(axis->name), &whole);
    for (size_t end = 0; end < 2 && !interrupted && !is_cut_short(self); end++) {
        ew__json_put(finding, status_of(&self->probes[end]) == EW__PASS ? "passes" : "fails",
                     ew__json_string(ew__axis_value(axis, end ? self->high : self->low, &scratch)),
                     &whole);
    }
    return ew__json_if_whole(finding, whole);
}

static int compare_probes(const void *first, const void *second)
{
    uint64_t values[] = {((const probe *)first)->value, ((const probe *)second)->value};

    return (values[0] > values[1]) - (values[0] < values[1]);
}

/* The description of a sweep over the values that were tried. */
static json_t *describe_probes(const search *self)
{
    json_t *description = json_copy(self->plan->description);
    const ew__axis *axis = self->plan->axes[0];
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    ew__phrase scratch;
    bool whole = true;

    for (size_t i = 0; stream && i < self->count; i++) {
        fprintf(stream, "%s%s%s", i ? "" : axis->name, i ? "," : "=",
                ew__axis_value(axis, self->probes[i].value, &scratch));
    }
    ew__json_put(description, "vary", json_pack("[o]", ew__json_from_stream(stream, &text)),
                 &whole);
    return ew__json_if_whole(description, whole);
}

static int publish(search *self, const ew__options *options, bool interrupted)
{
    ew__plan tried = {0};
    ew__journal journal;
    ew__results results = {&tried, &journal, describe_finding(self, interrupted), interrupted};
    ew_error error;

    qsort(self->probes, self->count, sizeof self->probes[0], compare_probes);
    json_t *description = describe_probes(self);
    ew_status status = ew__journal_open_scratch(&journal, &error);
    if (status == EW_OK)
        status = description && results.margin
                     ? ew__plan_from_description(&tried, description, &error)
                     : ew_error_set(&error, EW_ERR_MEMORY, "out of memory");
    for (size_t i = 0; status == EW_OK && i < self->count; i++)
        status = ew__journal_add_run(&journal, &tried, i, self->probes[i].record, &error);
    if (status == EW_OK)
        status = ew__results_publish(&results, options, &error);

    int exit_status =
        status == EW_OK ? ew__results_exit_status(&results) : ew__complain(options, &error);
    ew__journal_close(&journal, true);
    ew__plan_free(&tried);
    json_decref(description);
    json_decref(results.margin);
    return exit_status;
}

int ew__margin_search(const ew__options *options, const ew__plan *plan, uint64_t limit_ms)
{
    search self = {.plan = plan, .high = plan->total - 1};
    const ew__pool_job job = {.workers = 1,
                              .limit_ms = limit_ms,
                              .data = &self,
                              .next = next_probe,
                              .finish = finish_probe,
                              .tick = options->quiet ? NULL : show_progress};
    bool interrupted = false;
    ew_error error;

    ew__progress_start(&self.progress, 0);
    ew_status status = ew__pool_run(options, plan, &job, &interrupted, &error);
    ew__progress_clear(&self.progress);

    /* With no result at all there is nothing to report, only a reason. */
    if (status == EW_OK && self.count == is_cut_short(&self)) {
        const json_t *run = json_object_get(self.probes[0].record, "run");

        status = ew_error_set(&error, EW_ERR_STATE, "%s",
                              run ? ew__json_text(run, "error") : "interrupted");
    }
    int exit_status =
        status == EW_OK ? publish(&self, options, interrupted) : ew__complain(options, &error);
    for (size_t i = 0; i < self.count; i++)
        json_decref(self.probes[i].record);
    return exit_status;
}
