/* The model behind the allocation and parallel tests. */
#include "sampler.h"
#include "stage.h"

#include <stdlib.h>

#define CYCLE (10 * EW_NS)

typedef struct sampler {
    ew_sim *sim;
    ew_module *module;
    ew_signal *clock, *slow, *late, *shaky, *bus, *net, *volts;
    ew_tap *tap;
    ew_fifo *fifo;
    ew_mutex *mutex;
    ew_semaphore *permits;
    ew_event_queue *queue;
    ew_channel *channel;
    ew_recorder *recorder;
    uint64_t digest;
} sampler;

static void absorb(sampler *model, uint64_t value)
{
    uint64_t state = value ^ ew_now(model->sim);

    model->digest += ew_random(&state);
}

static void count_update(void *model)
{
    absorb(model, 1);
}

BODY(help_briefly)
{
    sampler *model = data;

    ew_mutex_lock(model->mutex, self);
    ew_wait_time(self, EW_NS);
    ew_mutex_unlock(model->mutex, self);
    ew_semaphore_post(model->permits);
}

BODY(produce)
{
    sampler *model = data;

    if (ew_push_cleanup(self, free, malloc(32)) != EW_OK)
        return;
    for (uint64_t count = 0;; count++) {
        ew_wait_edges(self, model->shaky, EW_RISE, 2);
        ew_fifo_write(model->fifo, self, &count);
        ew_write_vector_int(model->bus, count);
        ew_tap_write(model->tap, count % 2 ? EW_0 : EW_Z);
        ew_event_queue_notify(model->queue, 7 * CYCLE);
        ew_detach(ew_thread_new(model->module, "helper", help_briefly, model));
    }
}

BODY(consume)
{
    sampler *model = data;
    ew_event *events[] = {ew_edge_event(model->net, EW_CHANGE), ew_event_queue_event(model->queue),
                          ew_edge_event(model->late, EW_FALL)};

    for (;;) {
        uint64_t item;

        ew_fifo_read(model->fifo, self, &item);
        ew_semaphore_wait(model->permits, self);
        ew_request_update(model->channel);
        ew_wait(self,
                &(ew_trigger){.events = events, .event_count = 3, .all = true, .timeout = CYCLE});
        absorb(model, item);
    }
}

BODY(play_a_line)
{
    static const double samples[] = {0.5, 1.5, 2.5};
    sampler *model = data;
    size_t count = 0;
    const double *taken = ew_recorder_take(model->recorder, &count);

    for (size_t i = 0; i < count; i++)
        absorb(model, (uint64_t)(taken[i] * 2));
    ew_play(model->volts, model->clock, EW_RISE, samples, EW_COUNT(samples));
    ew_clock_retune(model->clock, ew_every(CYCLE + ew_edges(model->slow, EW_RISE) % 2 * EW_NS));
    ew_next_edges(self, model->slow, EW_RISE, 1);
}

BODY(observe)
{
    sampler *model = data;

    absorb(model, (uint64_t)ew_read_vector_bit(model->bus, 0) << 2 | ew_read(model->net));
}

static void start_sampler(void *data)
{
    sampler *model = data;
    ew_process *observer = ew_process_new(model->module, "observer", observe, model,
                                          &(ew_process_options){.postponed = true});

    ew_sensitive(observer, model->bus, EW_CHANGE);
    ew_sensitive_event(observer, ew_event_queue_event(model->queue));
    ew_async_reset(ew_thread_new(model->module, "producer", produce, model), model->late, EW_1);
    ew_sensitive_event(observer,
                       ew_end_event(ew_thread_new(model->module, "consumer", consume, model)));
    ew_method_new(model->module, "player", play_a_line, model);
}

static void add_signals(sampler *model)
{
    ew_module *module = model->module;

    ew_add_port(module, &(ew_port){.name = "clock"}, &model->clock);
    ew_bind(module, "clock", ew_clock_new(ew_top(model->sim), "clock", ew_every(CYCLE)));
    model->slow = ew_bit_new(module, "slow", EW_0);
    model->late = ew_bit_new(module, "late", EW_0);
    model->shaky = ew_bit_new(module, "shaky", EW_0);
    model->bus = ew_vector_new(module, "bus", 100);
    model->net = ew_resolved_new(module, "net", EW_1);
    model->volts = ew_real_new(module, "volts", 0);
    ew_divide(model->slow, model->clock, &(ew_divider){EW_RISE, 12, 1, 0});
    ew_delay(model->late, model->slow, 3 * EW_NS);
    ew_oscillate(model->shaky, &(ew_clock){.frequency = ew_every(CYCLE), .jitter = EW_NS});
}

ew_status run_sampler(ew_sim *own, unsigned cycles, uint64_t *digest)
{
    sampler *model = ew_alloc(own, sizeof *model);

    if (!model)
        return ew_sim_status(own);
    model->sim = own;
    model->module = ew_module_new(ew_top(own), "sampler");
    add_signals(model);
    model->tap = ew_tap_new(model->net);
    model->fifo = ew_fifo_new(own, 2, sizeof(uint64_t));
    model->mutex = ew_mutex_new(own);
    model->permits = ew_semaphore_new(own, 0);
    model->queue = ew_event_queue_new(own);
    model->channel = ew_channel_new(own, count_update, model);
    model->recorder = ew_recorder_new(model->volts, model->clock, EW_FALL);
    ew_on_start(own, start_sampler, model);
    ew_on_finish(own, count_update, model);
    ew_on_free(own, free, malloc(16));
    ew_run(own, cycles * CYCLE);

    ew_status status = ew_finish(own);

    *digest = model->digest;
    return status;
}
