// Runs the random programs on SystemC: on_systemc FIRST-SEED COUNT.
#define SC_INCLUDE_DYNAMIC_PROCESSES
#include <systemc>

#include "oracle.h"

#include <cctype>
#include <cstdio>
#include <cstdlib>
#include <sys/wait.h>
#include <unistd.h>

using namespace sc_core;
using sc_dt::sc_logic;

struct notifier : sc_prim_channel {
    sc_event &event;

    explicit notifier(sc_event &notified) : event(notified) {}
    void update() override { event.notify(SC_ZERO_TIME); }
};

// Nothing is freed: SystemC runs once in a process, so each program has its own.
struct kernel {
    sc_signal<bool, SC_UNCHECKED_WRITERS> *resets[SIGNALS];
    sc_signal_in_if<bool> *flags[SIGNALS];
    sc_signal_inout_if<sc_logic> *bits[SIGNALS];
    sc_signal_inout_if<unsigned> *words[SIGNALS];
    sc_signal_rv<BUS_WIDTH> bus{"bus", sc_dt::sc_lv<BUS_WIDTH>(sc_dt::SC_LOGIC_Z)};
    sc_dt::sc_lv<BUS_WIDTH> driven[PROCESSES];
    sc_event events[EVENTS];
    notifier remote{events[0]};
    sc_event_queue queue{"queue"};
    sc_fifo<unsigned> *fifos[FIFOS];
    sc_process_handle processes[PROCESSES];
};

struct thrown {};

static sc_time ps(uint64_t count)
{
    return sc_time::from_value(count);
}

void kernel_build(kernel *k, const circuit_plan *plan)
{
    for (unsigned i = 0; i < SIGNALS; i++) {
        const std::string text = "s" + std::to_string(i);
        const char *name = text.c_str();

        if (i < FIRST_RESET) {
            const clock_plan &clock = plan->clocks[i];
            const uint64_t period = clock.high + clock.low;

            k->flags[i] = new sc_clock(name, ps(period), double(clock.high) / double(period),
                                       ps(clock.delay), !clock.falls_first);
        } else if (i < FIRST_BIT) {
            k->flags[i] = k->resets[i] = new sc_signal<bool, SC_UNCHECKED_WRITERS>(name, false);
        } else if (i < FIRST_NET) {
            k->bits[i] = new sc_signal<sc_logic>(name, sc_dt::SC_LOGIC_0);
        } else if (i < FIRST_WORD) {
            k->bits[i] = new sc_signal_resolved(name, sc_dt::SC_LOGIC_Z);
        } else if (i < FIRST_BUFFER) {
            k->words[i] = new sc_signal<unsigned>(name, 0);
        } else {
            k->words[i] = new sc_buffer<unsigned>(name, 0);
        }
    }
    for (auto &value : k->driven)
        value = k->bus.read();
    for (unsigned i = 0; i < FIFOS; i++)
        k->fifos[i] = new sc_fifo<unsigned>(int(plan->fifo_depths[i]));
}

// Calls `use` with a bit's interface, whichever type it has.
template <class Use> static decltype(auto) with_bit(kernel *k, unsigned signal, Use use)
{
    return signal < FIRST_BIT ? use(*k->flags[signal]) : use(*k->bits[signal]);
}

template <class Use> static decltype(auto) with_signal(kernel *k, unsigned signal, Use use)
{
    return signal < FIRST_WORD ? with_bit(k, signal, use) : use(*k->words[signal]);
}

static const sc_event &event_of(kernel *k, source from)
{
    switch (from.kind) {
    case PLAIN_EVENT:
        return k->events[from.index];
    case SIGNAL_RISE:
        return *with_bit(k, from.index, [](auto &bit) { return &bit.posedge_event(); });
    case SIGNAL_FALL:
        return *with_bit(k, from.index, [](auto &bit) { return &bit.negedge_event(); });
    case SIGNAL_CHANGE:
        return *with_signal(k, from.index, [](auto &any) { return &any.value_changed_event(); });
    case FIFO_WRITTEN:
        return k->fifos[from.index]->data_written_event();
    case FIFO_READ:
        return k->fifos[from.index]->data_read_event();
    case BUS_CHANGE:
        return k->bus.value_changed_event();
    case PROCESS_RESET:
        return k->processes[from.index].reset_event();
    default:
        return k->queue.default_event();
    }
}

void kernel_spawn(kernel *k, const process_plan *plan)
{
    sc_spawn_options options;

    if (!plan->thread)
        options.spawn_method();
    if (plan->no_initial_run)
        options.dont_initialize();
    for (unsigned i = 0; i < plan->sensitivity.count; i++)
        options.set_sensitivity(&event_of(k, plan->sensitivity.sources[i]));
    if (plan->reset == SYNC_RESET)
        options.reset_signal_is(*k->flags[plan->reset_signal], true);
    if (plan->reset == ASYNC_RESET)
        options.async_reset_signal_is(*k->flags[plan->reset_signal], true);
    k->processes[plan->id] = sc_spawn([plan] { plan->body(plan->data); }, nullptr, &options);
}

void kernel_run(kernel *, uint64_t duration)
{
    sc_start(ps(duration));
}

uint64_t kernel_now(kernel *)
{
    return sc_time_stamp().value();
}

unsigned kernel_delta(kernel *)
{
    return unsigned(sc_delta_count_at_current_time());
}

bool kernel_is_active_now(kernel *)
{
    return sc_pending_activity_at_current_time();
}

unsigned kernel_read(kernel *k, unsigned signal)
{
    if (signal < FIRST_BIT)
        return k->flags[signal]->read();
    return signal < FIRST_WORD ? unsigned(k->bits[signal]->read().value())
                               : k->words[signal]->read();
}

bool kernel_changed(kernel *k, unsigned signal)
{
    return with_signal(k, signal, [](auto &any) { return any.event(); });
}

void kernel_write(kernel *k, unsigned, unsigned signal, unsigned value)
{
    if (signal < FIRST_BIT)
        k->resets[signal]->write(value != 0);
    else if (signal < FIRST_WORD)
        k->bits[signal]->write(sc_logic(sc_dt::sc_logic_value_t(value)));
    else
        k->words[signal]->write(value);
}

void kernel_drive_bus(kernel *k, unsigned self, const char *bits)
{
    for (int i = 0; i < BUS_WIDTH; i++)
        k->driven[self][BUS_WIDTH - 1 - i] = bits[i];
    k->bus.write(k->driven[self]);
}

void kernel_drive_slice(kernel *k, unsigned self, unsigned low, unsigned width, uint64_t value)
{
    k->driven[self].range(int(low + width - 1), int(low)) = sc_dt::uint64(value);
    k->bus.write(k->driven[self]);
}

void kernel_read_bus(kernel *k, char bits[BUS_WIDTH + 1])
{
    for (char letter : k->bus.read().to_string())
        *bits++ = char(std::tolower(letter));
}

uint64_t kernel_read_slice(kernel *k, unsigned low, unsigned width)
{
    uint64_t value = 0;

    for (char letter : k->bus.read().range(int(low + width - 1), int(low)).to_string())
        value = value << 1 | (letter == '1');
    return value;
}

void kernel_notify_now(kernel *k, unsigned event)
{
    k->events[event].notify();
}

void kernel_notify(kernel *k, unsigned event, uint64_t delay)
{
    k->events[event].notify(ps(delay));
}

void kernel_cancel(kernel *k, unsigned event)
{
    k->events[event].cancel();
}

void kernel_enqueue(kernel *k, uint64_t delay)
{
    k->queue.notify(ps(delay));
}

void kernel_request_update(kernel *k)
{
    k->remote.async_request_update();
}

bool kernel_put(kernel *k, unsigned, unsigned fifo, unsigned value, bool blocking)
{
    if (!blocking)
        return k->fifos[fifo]->nb_write(value);
    k->fifos[fifo]->write(value);
    return true;
}

bool kernel_get(kernel *k, unsigned, unsigned fifo, unsigned *value, bool blocking)
{
    if (!blocking)
        return k->fifos[fifo]->nb_read(*value);
    k->fifos[fifo]->read(*value);
    return true;
}

// A list has to outlive its wait, which for a method is after the call returns.
template <class List> static const List &list_of(kernel *k, const condition *until)
{
    auto *list = new List(event_of(k, until->sources[0]));

    for (unsigned i = 1; i < until->count; i++) {
        if constexpr (std::is_same_v<List, sc_event_and_list>)
            *list &= event_of(k, until->sources[i]);
        else
            *list |= event_of(k, until->sources[i]);
    }
    return *list;
}

// Calls the overload of wait() or next_trigger() that suits the condition.
template <class Call> static void apply(kernel *k, const condition *until, Call call)
{
    auto with_timeout = [&](const auto &...events) {
        until->timed ? call(ps(until->timeout), events...) : call(events...);
    };

    if (until->count == 0)
        with_timeout();
    else if (until->count == 1)
        with_timeout(event_of(k, until->sources[0]));
    else if (until->all)
        with_timeout(list_of<sc_event_and_list>(k, until));
    else
        with_timeout(list_of<sc_event_or_list>(k, until));
}

void kernel_wait(kernel *k, unsigned, const condition *until)
{
    apply(k, until, [](const auto &...parts) { sc_core::wait(parts...); });
}

void kernel_next(kernel *k, unsigned, const condition *until)
{
    apply(k, until, [](const auto &...parts) { next_trigger(parts...); });
}

void kernel_join(kernel *k, unsigned, unsigned other)
{
    if (!k->processes[other].terminated())
        sc_core::wait(k->processes[other].terminated_event());
}

void kernel_control(kernel *k, unsigned target, control action, bool with_descendants)
{
    using handle = sc_process_handle;
    static constexpr void (handle::*calls[])(sc_descendant_inclusion_info) = {
        &handle::suspend, &handle::resume, &handle::disable,
        &handle::enable,  &handle::reset,  &handle::kill,
        &handle::sync_reset_on, &handle::sync_reset_off};
    const auto reach = with_descendants ? SC_INCLUDE_DESCENDANTS : SC_NO_DESCENDANTS;

    if (action == THROW)
        k->processes[target].throw_it(thrown(), reach);
    else
        (k->processes[target].*calls[action])(reach);
}

bool kernel_try(kernel *, unsigned, void (*body)(void *data), void *data)
{
    try {
        body(data);
    } catch (const thrown &) {
        return true;
    }
    return false;
}

unsigned kernel_parent(kernel *k, unsigned process)
{
    const sc_process_handle wanted(k->processes[process].get_parent_object());
    unsigned parent = 0;

    while (parent < PROCESSES && k->processes[parent] != wanted)
        parent++;
    return parent;
}

int sc_main(int argc, char **argv)
{
    if (argc != 3)
        return 2;

    const uint64_t first = std::strtoull(argv[1], nullptr, 10);
    const uint64_t count = std::strtoull(argv[2], nullptr, 10);

    sc_allow_process_control_corners = true;
    sc_report_handler::set_actions(SC_WARNING, SC_DO_NOTHING);
    for (uint64_t seed = first; seed < first + count; seed++) {
        int status = 0;

        if (fork() == 0) {
            run_program(new kernel, seed);
            std::fflush(stdout);
            _exit(0);
        }
        if (::wait(&status) < 0 || status != 0) {
            std::fprintf(stderr, "SystemC failed on seed %llu\n", (unsigned long long)seed);
            return 1;
        }
    }
    return 0;
}
