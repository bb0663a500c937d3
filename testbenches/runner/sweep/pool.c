/* The coordinator's side of the pool, on a libuv loop.
 *
 * A worker has one run at a time, so a death is always that run's. A worker's memory is freed once
 * both its process and its channel have closed; its seat is free for a successor before that. */
#include "testbenches/runner/sweep/pool.h"

#include <inttypes.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <uv.h>

extern char **environ; /* NOLINT(mutable-global): the system's, and only read */

enum {
    TICK_MS = 100,
    FAREWELL_MS = 5000, /* for a worker to leave once it is told to */
    READ_SIZE = 64 << 10,
    LONGEST_RECORD = 256 << 20
};

typedef struct worker {
    struct pool *pool;
    size_t seat;
    uv_process_t process;
    uv_pipe_t channel;
    int open_handles;

    bool busy;
    bool leaving; /* it takes no more runs */
    bool overran;
    uint64_t run;
    uint64_t since; /* when its run began, or when it began to leave */

    char *answer;
    size_t size, capacity;
} worker;

typedef struct pool {
    const ew__pool_job *job;
    char program[PATH_MAX];
    char **arguments;
    char **environment;

    uv_loop_t loop;
    uv_timer_t timer;
    uv_signal_t signals[2];
    worker *seats[EW__MOST_JOBS];

    bool ending, interrupted;
    ew_status status;
    ew_error *error;
} pool;

static void dispatch(pool *self);

static void release(uv_handle_t *handle)
{
    worker *self = handle->data;

    if (--self->open_handles == 0) {
        free(self->answer);
        free(self);
    }
}

static void hang_up(worker *self)
{
    if (self->leaving)
        return;
    self->leaving = true;
    self->since = uv_now(&self->pool->loop);
    uv_close((uv_handle_t *)&self->channel, release);
}

/* Runs in progress are dropped, not recorded, so that --resume makes them. */
static void end_pool(pool *self)
{
    self->ending = true;
    for (size_t i = 0; i < self->job->workers; i++) {
        worker *each = self->seats[i];

        if (each && each->busy)
            uv_process_kill(&each->process, SIGKILL);
        if (each)
            hang_up(each);
    }
}

static void finish_run(worker *self, json_t *record)
{
    pool *owner = self->pool;

    self->busy = false;
    if (!record)
        owner->status = ew_error_set(owner->error, EW_ERR_MEMORY, "out of memory");
    else if (json_object_get(record, "refusal"))
        owner->status =
            ew_error_set(owner->error, EW_ERR_ARGUMENT, "%s", ew__json_text(record, "refusal"));
    else
        owner->status = owner->job->finish(owner->job->data, self->run, record, owner->error);
    json_decref(record);
    if (owner->status != EW_OK)
        end_pool(owner);
}

static ew__phrase explain_death(const worker *self, int64_t status, int signal_number)
{
    if (self->overran) {
        double seconds = (double)self->pool->job->limit_ms / 1000;

        return ew__phrase_format("the run passed its time limit of %s",
                                 ew__phrase_quantity(seconds, "s").text);
    }
    if (signal_number)
        return ew__phrase_format("the worker was killed by signal %d (%s)", signal_number,
                                 strsignal(signal_number));
    return ew__phrase_format("the worker exited with status %" PRId64, status);
}

static void on_worker_exit(uv_process_t *process, int64_t status, int signal_number)
{
    worker *self = process->data;
    pool *owner = self->pool;

    owner->seats[self->seat] = NULL;
    hang_up(self);
    uv_close((uv_handle_t *)process, release);

    /* Ctrl-C reaches a worker that has only just started, and is not its run's fault. */
    if (signal_number == SIGINT && !owner->ending) {
        owner->interrupted = true;
        end_pool(owner);
    }
    if (self->busy && !owner->ending)
        finish_run(self, ew__error_record(explain_death(self, status, signal_number).text, true));
    dispatch(owner);
}

static void make_room(uv_handle_t *handle, size_t suggested, uv_buf_t *buffer)
{
    worker *self = handle->data;
    size_t wanted = 2 * self->size + READ_SIZE;

    (void)suggested;
    if (self->capacity - self->size < READ_SIZE && self->size < LONGEST_RECORD) {
        char *larger = realloc(self->answer, wanted);

        self->answer = larger ? larger : self->answer;
        self->capacity = larger ? wanted : self->capacity;
    }
    *buffer = uv_buf_init(self->answer + self->size, (unsigned)(self->capacity - self->size));
}

static void on_answer(uv_stream_t *channel, ssize_t size, const uv_buf_t *buffer)
{
    worker *self = channel->data;

    (void)buffer;
    if (size < 0) {
        hang_up(self); /* its exit will say why */
        return;
    }
    self->size += (size_t)size;
    if (!self->busy || !size || self->answer[self->size - 1] != '\n')
        return;

    json_t *record = json_loadb(self->answer, self->size, 0, NULL);
    self->size = 0;
    if (!json_object_get(record, "run")) {
        json_decref(record);
        record = ew__error_record("the worker's answer was garbled", true);
        hang_up(self);
    }
    finish_run(self, record);
    dispatch(self->pool);
}

/* libuv gives a child the default action for every signal. So under nohup, a worker must be out of
 * a hang-up's reach from its very start. */
static unsigned spawn_flags(void)
{
    struct sigaction action;

    return sigaction(SIGHUP, NULL, &action) == 0 && action.sa_handler == SIG_IGN
               ? UV_PROCESS_DETACHED
               : 0;
}

/* A testbench's own printing would tangle with the summary, so only its standard error is kept. */
static int spawn(pool *owner, worker *self)
{
    uv_stdio_container_t streams[EW__WORKER_CHANNEL + 1] = {
        [STDERR_FILENO] = {.flags = UV_INHERIT_FD, .data.fd = STDERR_FILENO},
        [EW__WORKER_CHANNEL] = {.flags = UV_CREATE_PIPE | UV_READABLE_PIPE | UV_WRITABLE_PIPE,
                                .data.stream = (uv_stream_t *)&self->channel},
    };
    const uv_process_options_t options = {.exit_cb = on_worker_exit,
                                          .file = owner->program,
                                          .args = owner->arguments,
                                          .env = owner->environment,
                                          .flags = spawn_flags(),
                                          .stdio_count = EW_COUNT(streams),
                                          .stdio = streams};

    uv_pipe_init(&owner->loop, &self->channel, false);
    self->process.data = self->channel.data = self;
    self->open_handles = 2;

    int failure = uv_spawn(&owner->loop, &self->process, &options);
    if (failure) {
        hang_up(self);
        uv_close((uv_handle_t *)&self->process, release);
    } else if (uv_read_start((uv_stream_t *)&self->channel, make_room, on_answer) != 0) {
        hang_up(self);
    }
    return failure;
}

static worker *hire(pool *owner, size_t seat)
{
    worker *self = calloc(1, sizeof *self);

    if (self)
        *self = (worker){.pool = owner, .seat = seat};
    int failure = self ? spawn(owner, self) : UV_ENOMEM;
    if (failure) {
        owner->status =
            ew_error_set(owner->error, EW_ERR_IO,
                         "cannot start a worker: %s; fewer --jobs may help", uv_strerror(failure));
        end_pool(owner);
        return NULL;
    }
    return owner->seats[seat] = self;
}

static void assign(worker *self, uint64_t run)
{
    ew__phrase line = ew__phrase_format("%" PRIu64 "\n", run);
    uv_buf_t request = uv_buf_init(line.text, (unsigned)strlen(line.text));

    self->busy = true;
    self->run = run;
    self->since = uv_now(&self->pool->loop);
    if (!self->leaving && uv_try_write((uv_stream_t *)&self->channel, &request, 1) < 0)
        hang_up(self);
}

/* Gives a run to each free seat, and winds the pool up once nobody has one. */
static void dispatch(pool *self)
{
    bool waiting = false;
    bool seated = false;
    uint64_t run = 0;

    for (size_t i = 0; i < self->job->workers && !self->ending; i++) {
        worker *each = self->seats[i];

        if (each && (each->busy || each->leaving)) {
            waiting = true;
        } else if (self->job->next(self->job->data, &run) && (each || (each = hire(self, i)))) {
            assign(each, run);
            waiting = true;
        }
    }
    if (!waiting)
        end_pool(self);
    for (size_t i = 0; i < self->job->workers; i++)
        seated = seated || self->seats[i];
    if (self->ending && !seated && !uv_is_closing((uv_handle_t *)&self->timer)) {
        uv_close((uv_handle_t *)&self->timer, NULL);
        for (size_t i = 0; i < EW_COUNT(self->signals); i++)
            uv_close((uv_handle_t *)&self->signals[i], NULL);
    }
}

static void on_tick(uv_timer_t *timer)
{
    pool *self = timer->data;

    for (size_t i = 0; i < self->job->workers; i++) {
        worker *each = self->seats[i];
        uint64_t elapsed = each ? uv_now(&self->loop) - each->since : 0;

        if (!each)
            continue;
        if (each->leaving && elapsed > FAREWELL_MS) {
            uv_process_kill(&each->process, SIGKILL);
        } else if (!each->leaving && each->busy && self->job->limit_ms &&
                   elapsed > self->job->limit_ms) {
            each->overran = true;
            uv_process_kill(&each->process, SIGKILL);
            hang_up(each);
        }
    }
    if (self->job->tick && !self->ending)
        self->job->tick(self->job->data);
}

static void on_signal(uv_signal_t *handle, int signal_number)
{
    pool *self = handle->data;

    (void)signal_number;
    self->interrupted = self->interrupted || !self->ending;
    end_pool(self);
    dispatch(self);
}

/* This process's environment with one more entry; the caller frees the list alone. */
static char **environment_with(char *entry)
{
    size_t count = 0;

    while (environ[count])
        count++;
    char **environment = calloc(count + 2, sizeof environment[0]);
    if (environment) {
        memcpy(environment, environ, count * sizeof environment[0]);
        environment[count] = entry;
    }
    return environment;
}

static void run_loop(pool *self)
{
    static const int signal_numbers[] = {SIGINT, SIGTERM};

    uv_timer_init(&self->loop, &self->timer);
    self->timer.data = self;
    uv_timer_start(&self->timer, on_tick, TICK_MS, TICK_MS);
    for (size_t i = 0; i < EW_COUNT(self->signals); i++) {
        uv_signal_init(&self->loop, &self->signals[i]);
        self->signals[i].data = self;
        uv_signal_start(&self->signals[i], on_signal, signal_numbers[i]);
    }
    dispatch(self);
    uv_run(&self->loop, UV_RUN_DEFAULT);
    uv_loop_close(&self->loop);
}

ew_status ew__pool_run(const ew__options *options, const ew__plan *plan, const ew__pool_job *job,
                       bool *interrupted, ew_error *error)
{
    ew__phrase entry =
        ew__phrase_format(EW__WORKER_VARIABLE "=%s", ew__json_text(plan->description, "id"));
    pool self = {.job = job,
                 .arguments = options->argv,
                 .environment = environment_with(entry.text),
                 .error = error};
    size_t size = sizeof self.program;
    int failure = self.environment ? uv_exepath(self.program, &size) : UV_ENOMEM;

    if (!failure)
        failure = uv_loop_init(&self.loop);
    if (failure)
        self.status =
            ew_error_set(error, EW_ERR_IO, "cannot start the workers: %s", uv_strerror(failure));
    else
        run_loop(&self);
    free(self.environment);
    *interrupted = self.interrupted;
    return self.status;
}
