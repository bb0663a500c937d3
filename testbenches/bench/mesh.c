/* A packet network: each node has a source, a router and a sink, which are threads, on FIFOs. */
#include "circuits.h"

typedef struct node {
    unsigned index;
    ew_fifo *in[DIRECTIONS], *out[DIRECTIONS];
    ew_event *delivered;
    uint64_t sum;
} node;

/* It sends a burst after a random time, or sooner if its own sink has had a packet. */
static void send_packets(ew_process *self, void *data)
{
    const node *own = data;
    uint32_t random = own->index;

    for (;;) {
        ew_time pause = (1 + draw(&random, 60)) * EW_NS;

        ew_wait(self, &(ew_trigger){.events = &own->delivered, .event_count = 1, .timeout = pause});
        for (uint32_t left = 1 + draw(&random, 3); left > 0; left--) {
            packet sent = {draw(&random, NODES), 0, now_ps(ew_process_sim(self))};

            sent.payload = random;
            ew_fifo_write(own->in[LOCAL], self, &sent);
            ew_wait_time(self, (1 + draw(&random, 12)) * EW_NS);
        }
    }
}

static void route_packets(ew_process *self, void *data)
{
    const node *own = data;
    packet held[DIRECTIONS];
    bool is_held[DIRECTIONS] = {false};

    for (;;) {
        ew_event *awaited[DIRECTIONS];
        bool has_moved = false;

        for (unsigned port = 0; port < DIRECTIONS; port++) {
            packet *next = &held[port];

            awaited[port] = ew_fifo_written_event(own->in[port]);
            if (!is_held[port] && !ew_fifo_try_read(own->in[port], next))
                continue;

            ew_fifo *out = own->out[route(own->index, next->target)];

            is_held[port] = !ew_fifo_try_write(out, next);
            if (is_held[port])
                awaited[port] = ew_fifo_read_event(out);
            else
                has_moved = true;
        }
        if (has_moved)
            ew_wait_time(self, HOP_NS * EW_NS);
        else
            ew_wait(self, &(ew_trigger){.events = awaited, .event_count = DIRECTIONS});
    }
}

static void take_packets(ew_process *self, void *data)
{
    node *own = data;

    for (;;) {
        packet taken;

        ew_fifo_read(own->out[LOCAL], self, &taken);
        own->sum = own->sum * 31 + taken.payload + (now_ps(ew_process_sim(self)) - taken.sent_ps);
        ew_notify_after(own->delivered, EW_NS);
        ew_wait_time(self, (1 + taken.payload % 5) * EW_NS);
    }
}

uint64_t run_mesh(ew_sim *sim, uint32_t parts, uint64_t size)
{
    node *nodes = ew_alloc(sim, NODES * sizeof *nodes);
    uint64_t sum = 0;

    (void)parts;
    for (unsigned i = 0; nodes && i < NODES; i++) {
        ew_module *module = ew_module_new(ew_top(sim), ew_format(sim, "node%u", i));

        nodes[i].index = i;
        nodes[i].delivered = ew_event_new(sim);
        for (unsigned port = 0; port < DIRECTIONS; port++) {
            nodes[i].out[port] = ew_fifo_new(sim, LINK_DEPTH, sizeof(packet));
            if (port != LOCAL)
                nodes[neighbour(i, port)].in[port] = nodes[i].out[port];
        }
        nodes[i].in[LOCAL] = ew_fifo_new(sim, LINK_DEPTH, sizeof(packet));
        ew_thread_new(module, "source", send_packets, &nodes[i]);
        ew_thread_new(module, "router", route_packets, &nodes[i]);
        ew_thread_new(module, "sink", take_packets, &nodes[i]);
    }
    ew_run(sim, span(size, EW_NS));
    for (unsigned i = 0; nodes && i < NODES; i++)
        sum = sum * 31 + nodes[i].sum;
    return sum;
}
