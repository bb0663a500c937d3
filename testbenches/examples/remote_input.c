/* A simulation fed from another system thread.
 *
 * A libuv loop on the main thread ticks in real time, as a sensor would, and counts its ticks. The
 * simulation runs on a thread of its own, and sleeps when it has nothing to do. Through a remote,
 * each tick asks for an update that puts the count on a signal, and the last notifies an event. */
#include <edgewise/core.h>
#include <stdatomic.h>
#include <stdio.h>
#include <uv.h>

enum { TICKS = 10, TICK_MILLISECONDS = 5 };

typedef struct sensor {
    ew_remote *remote;
    atomic_uint ticks; /* what two threads share is atomic, or under a lock of yours */
    ew_signal *reading;
} sensor;

/* The loop's thread. */

static void on_tick(uv_timer_t *timer)
{
    sensor *self = timer->data;
    bool is_last = ++self->ticks == TICKS;

    ew_remote_request_update(self->remote);
    if (is_last) {
        ew_remote_notify(self->remote, EW_US);
        ew_remote_close(self->remote);
        uv_close((uv_handle_t *)timer, NULL);
    }
}

/* The simulation's thread. */

static void update_reading(void *data)
{
    sensor *self = data;

    ew_write_int(self->reading, self->ticks);
}

/* Ticks that come together give one update, so a reading may be skipped. */
static void print_reading(ew_process *process, void *reading)
{
    (void)process;
    printf("reading %u\n", (unsigned)ew_read_int(reading));
}

static void await_last(ew_process *process, void *data)
{
    sensor *self = data;

    ew_wait_event(process, ew_remote_event(self->remote));
    printf("the last was %u, at %s\n", (unsigned)ew_read_int(self->reading),
           ew_time_format(ew_now(ew_process_sim(process))).text);
}

static void simulate(void *sim)
{
    do
        ew_run_while_active(sim, EW_NEVER);
    while (ew_await_remotes(sim));
}

int main(void)
{
    ew_sim *sim = ew_sim_new(NULL);
    sensor self = {.reading = ew_int_new(ew_top(sim), "reading", 32, 0)};
    uv_timer_t timer = {.data = &self};
    uv_thread_t simulator;

    self.remote = ew_remote_new(sim, update_reading, &self);
    ew_method_on(ew_top(sim), "printer", print_reading, self.reading, self.reading, EW_CHANGE);
    ew_thread_new(ew_top(sim), "waiter", await_last, &self);
    if (uv_thread_create(&simulator, simulate, sim) == 0) {
        uv_timer_init(uv_default_loop(), &timer);
        uv_timer_start(&timer, on_tick, TICK_MILLISECONDS, TICK_MILLISECONDS);
        uv_run(uv_default_loop(), UV_RUN_DEFAULT);
        uv_loop_close(uv_default_loop());
        uv_thread_join(&simulator);
    } else {
        ew_sim_fail(sim, EW_ERR_MEMORY, "no system thread could be started");
    }

    ew_status status = ew_finish(sim);

    if (status != EW_OK)
        fprintf(stderr, "remote_input: %s\n", ew_sim_message(sim));
    ew_sim_free(sim);
    return status == EW_OK ? 0 : 2;
}
