/* Runs the random programs on Edgewise: on_edgewise FIRST-SEED COUNT [every-edge|shuffle]. */
#include "oracle.h"

#include <edgewise/core.h>
#include <stdio.h>
#include <stdlib.h>

struct kernel {
    ew_sim *sim;
    ew_signal *signals[SIGNALS];
    ew_signal *bus;
    ew_tap *taps[PROCESSES], *bus_taps[PROCESSES];
    ew_event *events[EVENTS];
    ew_event_queue *queue;
    ew_remote *remote;
    ew_fifo *fifos[FIFOS];
    ew_process *processes[PROCESSES];
    process_plan plans[PROCESSES];
};

static void notify_next_delta(void *event)
{
    ew_notify_after(event, 0);
}

void kernel_build(kernel *k, const circuit_plan *plan)
{
    ew_module *top = ew_top(k->sim);

    for (unsigned i = 0; i < FIRST_NET; i++)
        k->signals[i] = ew_bit_new(top, NULL, EW_0);
    k->signals[FIRST_NET] = ew_resolved_new(top, NULL, EW_Z);
    for (unsigned i = FIRST_WORD; i < SIGNALS; i++)
        k->signals[i] = ew_int_new(top, NULL, 32, 0);
    ew_make_buffer(k->signals[FIRST_BUFFER]);
    for (unsigned i = 0; i < FIRST_RESET; i++) {
        const clock_plan *clock = &plan->clocks[i];

        ew_oscillate(k->signals[i],
                     &(ew_clock){.frequency = ew_every((clock->high + clock->low) * EW_PS),
                                 .high_parts = (uint32_t)clock->high,
                                 .low_parts = (uint32_t)clock->low,
                                 .delay = clock->delay * EW_PS,
                                 .falls_first = clock->falls_first});
    }
    k->bus = ew_resolved_vector_new(top, NULL, BUS_WIDTH, EW_Z);
    for (unsigned i = 0; i < PROCESSES; i++) {
        k->taps[i] = ew_tap_new(k->signals[FIRST_NET]);
        k->bus_taps[i] = ew_tap_new(k->bus);
    }
    for (unsigned i = 0; i < EVENTS; i++)
        k->events[i] = ew_event_new(k->sim);
    for (unsigned i = 0; i < FIFOS; i++)
        k->fifos[i] = ew_fifo_new(k->sim, plan->fifo_depths[i], sizeof(unsigned));
    k->queue = ew_event_queue_new(k->sim);
    if (plan->has_remote)
        k->remote = ew_remote_new(k->sim, notify_next_delta, k->events[0]);
}

static ew_edge edge_of(source from)
{
    if (from.kind == SIGNAL_CHANGE)
        return EW_CHANGE;
    return from.kind == SIGNAL_RISE ? EW_RISE : EW_FALL;
}

static bool is_edge(source from)
{
    return from.kind >= SIGNAL_RISE && from.kind <= SIGNAL_CHANGE;
}

static ew_event *event_of(kernel *k, source from)
{
    switch (from.kind) {
    case PLAIN_EVENT:
        return k->events[from.index];
    case FIFO_WRITTEN:
        return ew_fifo_written_event(k->fifos[from.index]);
    case FIFO_READ:
        return ew_fifo_read_event(k->fifos[from.index]);
    case QUEUE_EVENT:
        return ew_event_queue_event(k->queue);
    case BUS_CHANGE:
        return ew_edge_event(k->bus, EW_CHANGE);
    case PROCESS_RESET:
        return ew_reset_event(k->processes[from.index]);
    default:
        return ew_edge_event(k->signals[from.index], edge_of(from));
    }
}

static void enter(ew_process *self, void *data)
{
    const process_plan *plan = data;

    (void)self;
    plan->body(plan->data);
}

void kernel_spawn(kernel *k, const process_plan *plan)
{
    ew_process_options options = {.thread = plan->thread, .no_initial_run = plan->no_initial_run};
    ew_process *process = ew_process_new(ew_top(k->sim), "p", enter, &k->plans[plan->id], &options);

    k->plans[plan->id] = *plan;
    k->processes[plan->id] = process;
    for (unsigned i = 0; i < plan->sensitivity.count; i++) {
        source from = plan->sensitivity.sources[i];

        if (is_edge(from))
            ew_sensitive(process, k->signals[from.index], edge_of(from));
        else
            ew_sensitive_event(process, event_of(k, from));
    }
    if (plan->reset == SYNC_RESET)
        ew_sync_reset(process, k->signals[plan->reset_signal], EW_1);
    if (plan->reset == ASYNC_RESET)
        ew_async_reset(process, k->signals[plan->reset_signal], EW_1);
}

void kernel_run(kernel *k, uint64_t duration)
{
    if (ew_run(k->sim, duration * EW_PS) != EW_OK)
        printf("error: %s\n", ew_sim_message(k->sim));
}

uint64_t kernel_now(kernel *k)
{
    return ew_now(k->sim) / EW_PS;
}

unsigned kernel_delta(kernel *k)
{
    return (unsigned)ew_delta(k->sim);
}

bool kernel_is_active_now(kernel *k)
{
    return ew_is_active_now(k->sim);
}

unsigned kernel_read(kernel *k, unsigned signal)
{
    ew_signal *read = k->signals[signal];

    return signal < FIRST_WORD ? ew_read(read) : (unsigned)ew_read_int(read);
}

bool kernel_changed(kernel *k, unsigned signal)
{
    return ew_had_edge(k->signals[signal], EW_CHANGE);
}

void kernel_write(kernel *k, unsigned self, unsigned signal, unsigned value)
{
    if (signal < FIRST_NET)
        ew_write(k->signals[signal], (ew_logic)value);
    else if (signal < FIRST_WORD)
        ew_tap_write(k->taps[self], (ew_logic)value);
    else
        ew_write_int(k->signals[signal], value);
}

void kernel_drive_bus(kernel *k, unsigned self, const char *bits)
{
    ew_tap_write_vector(k->bus_taps[self], bits);
}

void kernel_drive_slice(kernel *k, unsigned self, unsigned low, unsigned width, uint64_t value)
{
    ew_tap_write_slice(k->bus_taps[self], low, width, &value);
}

void kernel_read_bus(kernel *k, char bits[BUS_WIDTH + 1])
{
    memcpy(bits, ew_read_vector(k->bus), BUS_WIDTH + 1);
}

uint64_t kernel_read_slice(kernel *k, unsigned low, unsigned width)
{
    uint64_t value = 0;

    ew_read_vector_slice(k->bus, low, width, &value);
    return value;
}

void kernel_notify_now(kernel *k, unsigned event)
{
    ew_notify(k->events[event]);
}

void kernel_notify(kernel *k, unsigned event, uint64_t delay)
{
    ew_notify_after(k->events[event], delay * EW_PS);
}

void kernel_cancel(kernel *k, unsigned event)
{
    ew_cancel(k->events[event]);
}

void kernel_enqueue(kernel *k, uint64_t delay)
{
    ew_event_queue_notify(k->queue, delay * EW_PS);
}

void kernel_request_update(kernel *k)
{
    ew_remote_request_update(k->remote);
}

bool kernel_put(kernel *k, unsigned self, unsigned fifo, unsigned value, bool blocking)
{
    if (!blocking)
        return ew_fifo_try_write(k->fifos[fifo], &value);
    ew_fifo_write(k->fifos[fifo], k->processes[self], &value);
    return true;
}

bool kernel_get(kernel *k, unsigned self, unsigned fifo, unsigned *value, bool blocking)
{
    if (!blocking)
        return ew_fifo_try_read(k->fifos[fifo], value);
    ew_fifo_read(k->fifos[fifo], k->processes[self], value);
    return true;
}

/* An edge in an or-list goes in the trigger's own place for one, so that both ways are tried. */
static ew_trigger trigger_of(kernel *k, const condition *until, ew_event **events)
{
    ew_trigger trigger = {.events = events, .all = until->all};

    for (unsigned i = 0; i < until->count; i++) {
        source from = until->sources[i];

        if (i == 0 && is_edge(from) && !until->all) {
            trigger.signal = k->signals[from.index];
            trigger.edge = edge_of(from);
        } else {
            events[trigger.event_count++] = event_of(k, from);
        }
    }
    if (until->timed)
        trigger.timeout = until->timeout ? until->timeout * EW_PS : EW_NEXT_DELTA;
    return trigger;
}

/* The calls that are short for a trigger of one part. */
typedef struct short_forms {
    void (*time)(ew_process *self, ew_time delay);
    void (*event)(ew_process *self, ew_event *event);
    void (*edges)(ew_process *self, ew_signal *signal, ew_edge edge, uint64_t count);
} short_forms;

static bool wait_briefly(kernel *k, ew_process *self, const condition *until, short_forms forms)
{
    source from = until->sources[0];

    if (until->count + until->timed != 1)
        return false;
    if (until->timed)
        forms.time(self, until->timeout * EW_PS);
    else if (is_edge(from))
        forms.edges(self, k->signals[from.index], edge_of(from), 1);
    else
        forms.event(self, event_of(k, from));
    return true;
}

void kernel_wait(kernel *k, unsigned self, const condition *until)
{
    short_forms forms = {ew_wait_time, ew_wait_event, ew_wait_edges};
    ew_event *events[MOST_SOURCES];

    if (!wait_briefly(k, k->processes[self], until, forms)) {
        ew_trigger trigger = trigger_of(k, until, events);

        ew_wait(k->processes[self], &trigger);
    }
}

void kernel_next(kernel *k, unsigned self, const condition *until)
{
    short_forms forms = {ew_next_time, ew_next_event, ew_next_edges};
    ew_event *events[MOST_SOURCES];

    if (!wait_briefly(k, k->processes[self], until, forms)) {
        ew_trigger trigger = trigger_of(k, until, events);

        ew_next(k->processes[self], &trigger);
    }
}

void kernel_join(kernel *k, unsigned self, unsigned other)
{
    ew_join(k->processes[self], k->processes[other]);
}

void kernel_control(kernel *k, unsigned target, control action, bool with_descendants)
{
    static void (*const calls[])(ew_process *) = {[SUSPEND] = ew_suspend,
                                                  [RESUME] = ew_resume,
                                                  [DISABLE] = ew_disable,
                                                  [ENABLE] = ew_enable,
                                                  [RESET] = ew_reset,
                                                  [KILL] = ew_kill,
                                                  [RESET_ON] = ew_sync_reset_on,
                                                  [RESET_OFF] = ew_sync_reset_off};

    if (action == THROW)
        (with_descendants ? ew_throw_with_descendants : ew_throw)(k->processes[target], 1);
    else if (with_descendants)
        ew_with_descendants(k->processes[target], calls[action]);
    else
        calls[action](k->processes[target]);
}

bool kernel_try(kernel *k, unsigned self, void (*body)(void *data), void *data)
{
    return ew_try(k->processes[self], enter, &(process_plan){.body = body, .data = data}) != 0;
}

unsigned kernel_parent(kernel *k, unsigned process)
{
    unsigned parent = 0;

    while (parent < PROCESSES && k->processes[parent] != ew_process_parent(k->processes[process]))
        parent++;
    return parent;
}

int main(int argc, char **argv)
{
    if (argc < 3)
        return 2;

    uint64_t first = strtoull(argv[1], NULL, 10);
    uint64_t count = strtoull(argv[2], NULL, 10);
    const char *mode = argc > 3 ? argv[3] : "";

    for (uint64_t seed = first; seed < first + count; seed++) {
        ew_sim_options options = {.every_edge = strcmp(mode, "every-edge") == 0,
                                  .shuffle = strcmp(mode, "shuffle") == 0,
                                  .seed = seed};
        kernel k = {.sim = ew_sim_new(&options)};

        run_program(&k, seed);
        ew_sim_free(k.sim);
    }
    return 0;
}
