/* A worker process: makes the runs that it is told to, and answers with their records. */
#include "testbenches/runner/sweep/pool.h"

#include "testbenches/runner/console/progress.h"
#include "testbenches/runner/sweep/cover.h"
#include "testbenches/runner/sweep/faults.h"

#include <edgewise/sim.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

json_t *ew__error_record(const char *message, bool crashed)
{
    return json_pack("{s{ss so sb s[]}}", "run", "status", "error", "error",
                     ew__json_string(message), "crashed", crashed, "violations");
}

/* A sweep repeats these for every run, so they keep only what differs or is plotted. */
static json_t *brief_measurements(json_t *measurements)
{
    json_t *brief = json_object();
    bool whole = true;
    const char *id;
    json_t *measurement;

    json_object_foreach (measurements, id, measurement) {
        json_object_del(measurement, "summary");
        if (ew__json_count(measurement, "count"))
            ew__json_put(brief, id, json_incref(measurement), &whole);
    }
    return ew__json_if_whole(brief, whole);
}

static json_t *brief_rules(json_t *rules)
{
    json_t *brief = json_object();
    bool whole = true;
    const char *id;
    json_t *rule;

    json_object_foreach (rules, id, rule) {
        ew__json_put(brief, id,
                     json_pack("[OO]", json_object_get(rule, "evaluations"),
                               json_object_get(rule, "violations")),
                     &whole);
    }
    return ew__json_if_whole(brief, whole);
}

static json_t *record_of(ew_sim *sim, bool strict)
{
    json_t *report = ew__report_document(sim, &(ew_report_options){.strict = strict});
    json_t *record = json_pack("{s{ss sO sO so} so}", "run", "status",
                               ew__json_is(report, "verdict", "fail") ? "fail" : "pass", "end_ps",
                               json_object_get(report, "end_ps"), "violations",
                               json_object_get(report, "violations"), "measurements",
                               brief_measurements(json_object_get(report, "measurements")), "rules",
                               brief_rules(json_object_get(report, "rules")));

    json_decref(report);
    return record;
}

typedef struct worker {
    pid_t coordinator;
    ew__interrupt *lookout;
} worker;

static bool coordinator_lives(void *data, ew_time now, double done)
{
    (void)now;
    (void)done;
    return getppid() == *(const pid_t *)data;
}

/* `fault` is NULL without --faults. */
static json_t *execute(const ew__plan *plan, const ew__options *options, const char *fault,
                       worker *self)
{
    ew_error error;
    ew__run *run = ew__run_new(options, &error);
    ew__broken_net broken;
    json_t *record;

    if (run)
        ew__leave_cover_to_sweep(plan, ew_bench_sim(run));
    ew__interrupt_watch(self->lookout, run ? run->sim : NULL, options->program);
    if (run && fault)
        ew__follow_fault(&broken, run, fault);
    if (run && ew__run_protect_inputs(run, &error) != EW_OK) {
        record = json_pack("{s{} so}", "run", "refusal", ew__json_string(error.message));
    } else if (run &&
               ew__run_execute(run, coordinator_lives, &self->coordinator, &error) == EW_OK) {
        record = record_of(ew_bench_sim(run), options->strict);
        record = ew__json_if_whole(
            record, !fault || ew__judge_fault(&broken, json_object_get(record, "run")));
    } else {
        record = ew__error_record(error.message, false);
    }
    ew__interrupt_watch(self->lookout, NULL, NULL);
    ew__run_free(run);
    return record;
}

static json_t *make_run(const ew__options *sweep, const ew__plan *plan, uint64_t run, worker *self)
{
    ew__run_options own;
    json_t *record = ew__plan_options(plan, run, sweep, &own)
                         ? execute(plan, &own.options, ew__plan_fault(plan, run), self)
                         : NULL;

    ew__run_options_free(&own);
    return record;
}

/* The coordinator decides what Ctrl-C and a hang-up mean, and its end is the worker's, even in a
 * hung run. */
static void follow_coordinator(void)
{
    signal(SIGINT, SIG_IGN);
    signal(SIGHUP, SIG_IGN);
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
}

/* A program that a testbench starts is no worker. */
static bool claim_plan(ew__plan *plan, const ew__options *options, ew_error *error)
{
    ew__phrase id = ew__phrase_format("%s", getenv(EW__WORKER_VARIABLE));

    unsetenv(EW__WORKER_VARIABLE);
    fcntl(EW__WORKER_CHANNEL, F_SETFD, FD_CLOEXEC);
    if (ew__plan_from_options(plan, options, error) != EW_OK)
        return false;
    ew_error_set(error, EW_ERR_STATE, "the sweep's files changed while it ran");
    return ew__json_is(plan->description, "id", id.text);
}

int ew__worker_main(const ew__options *options)
{
    worker self = {getppid(), ew__interrupt_open_deaf()};
    ew__plan plan = {0};
    ew_error error;
    char line[32];

    follow_coordinator();
    bool ready = claim_plan(&plan, options, &error);
    FILE *requests = fdopen(EW__WORKER_CHANNEL, "r");
    FILE *answers = fdopen(fcntl(EW__WORKER_CHANNEL, F_DUPFD_CLOEXEC, 0), "w");
    bool working = requests && answers;

    while (working && fgets(line, sizeof line, requests)) {
        json_t *record = ready ? make_run(options, &plan, strtoull(line, NULL, 10), &self)
                               : ew__error_record(error.message, true);

        working = json_dumpf(record, answers, EW__JSON_FLAGS | JSON_COMPACT) == 0 &&
                  fputc('\n', answers) != EOF && fflush(answers) == 0;
        json_decref(record);
    }
    if (requests)
        fclose(requests);
    if (answers)
        fclose(answers);
    ew__plan_free(&plan);
    ew__interrupt_close(self.lookout);
    return working ? EW__EXIT_PASSED : EW__EXIT_TROUBLE;
}
