/* A user's program, as written for version 1.0 of libedgewise-core. Do not edit it.
 *
 * A word crosses a FIFO every 33 ns onto a bus that a 10 ns clock samples with 2 ns of setup. */
#include <edgewise/core.h>
#include <stdio.h>

typedef struct design {
    ew_fifo *fifo;
    ew_signal *bus;
} design;

static void send(ew_process *self, void *data)
{
    const design *parts = data;

    for (uint64_t item = 1; item <= 5; item++) {
        ew_wait_time(self, 33 * EW_NS);
        ew_fifo_write(parts->fifo, self, &item);
    }
}

static void receive(ew_process *self, void *data)
{
    const design *parts = data;
    uint64_t item;

    while (ew_fifo_try_read(parts->fifo, &item))
        ew_write_int(parts->bus, item);
    ew_next_event(self, ew_fifo_written_event(parts->fifo));
}

int main(void)
{
    ew_sim *sim = ew_sim_new(&(ew_sim_options){.seed = 1});
    ew_module *module = ew_module_new(ew_top(sim), "link");
    ew_signal *fast = ew_clock_new(module, "fast", ew_hz(200e6));
    ew_signal *clock = ew_bit_new(module, "clock", EW_0);
    design parts = {ew_fifo_new(sim, 2, sizeof(uint64_t)), ew_int_new(module, "bus", 8, 0)};

    ew_divide(clock, fast, &(ew_divider){EW_RISE, 2, 1, 1});
    ew_thread_new(module, "send", send, &parts);
    ew_method_new(module, "receive", receive, &parts);
    ew_check_setup(module, ew_rise(clock), ew_change(parts.bus), 2 * EW_NS,
                   &(ew_check_options){.rule = {.id = "link.setup"}});
    ew_run(sim, 200 * EW_NS);

    ew_status status = ew_finish(sim);

    printf("%s: %s is %u after %u clocks\n", ew_status_text(status), ew_signal_name(parts.bus),
           (unsigned)ew_read_int(parts.bus), (unsigned)ew_edges(clock, EW_RISE));
    for (size_t i = 0; i < ew_violation_count(sim); i++) {
        const ew_violation *violation = ew_violation_at(sim, i);

        printf("%s at %s\n", ew_rule_get_info(violation->rule)->id,
               ew_time_format(violation->time).text);
    }
    ew_sim_free(sim);
    return status != EW_OK;
}
