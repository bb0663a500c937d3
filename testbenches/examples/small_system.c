/* A loosely timed system: a processor and a DMA engine share a RAM through a router.
 *
 *     small_system [ROUNDS [direct]]
 *
 * In each round the processor fills a block, has the engine copy it, and sums the copy. Both run
 * ahead of the simulation by up to a quantum. With "direct" they ask for pointers into the RAM,
 * which changes the speed and nothing else. */
#include <edgewise/core.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { RAM_AT = 0x20000000, RAM_SIZE = 0x2000, DMA_AT = 0x40000000, BLOCK_SIZE = 0x400 };
enum { DMA_FROM, DMA_TO, DMA_SIZE, DMA_REGISTERS }; /* writing the size starts it */

#define QUANTUM EW_US
#define RAM_LATENCY (10 * EW_NS)

typedef struct master {
    ew_initiator *socket;
    ew_keeper keeper;
    bool wants_direct;
    ew_direct grant;
} master;

typedef struct machine {
    master cpu, dma;
    uint8_t ram[RAM_SIZE];
    uint32_t registers[DMA_REGISTERS];
    ew_event *started, *copied;
    unsigned long rounds;
    uint32_t checksum;
} machine;

/* Targets. */

static ew_response access_ram(void *ram, ew_process *self, ew_payload *payload, ew_time *delay)
{
    uint8_t *bytes = (uint8_t *)ram + payload->address; /* the router has checked the range */

    (void)self;
    if (payload->byte_enables)
        return EW_RESPONSE_BAD_BYTE_ENABLES;
    if (payload->streaming_width)
        return EW_RESPONSE_BAD_BURST;
    if (payload->command == EW_BUS_READ)
        memcpy(payload->data, bytes, payload->length);
    else if (payload->command == EW_BUS_WRITE)
        memcpy(bytes, payload->data, payload->length);
    payload->offers_direct = true;
    *delay += RAM_LATENCY;
    return EW_RESPONSE_OK;
}

static bool grant_ram(void *ram, uint64_t address, ew_direct *grant)
{
    (void)address;
    *grant = (ew_direct){ram, 0, RAM_SIZE - 1, true, true, RAM_LATENCY, RAM_LATENCY};
    return true;
}

/* The start must come at its true time, so the writer's lead is waited out first. */
static ew_response access_dma(void *data, ew_process *self, ew_payload *payload, ew_time *delay)
{
    machine *system = data;

    if (payload->command != EW_BUS_WRITE)
        return EW_RESPONSE_BAD_COMMAND;
    if (payload->length != 4 || payload->address % 4)
        return EW_RESPONSE_BAD_BURST;
    memcpy(&system->registers[payload->address / 4], payload->data, 4);
    if (payload->address / 4 == DMA_SIZE) {
        ew_wait_time(self, *delay);
        *delay = 0;
        ew_notify(system->started);
    }
    return EW_RESPONSE_OK;
}

/* Initiators. */

static void drop_grant(void *data, uint64_t first, uint64_t last)
{
    master *self = data;

    if (first <= self->grant.last && last >= self->grant.first)
        self->grant = (ew_direct){0};
}

static uint32_t move_word(master *self, ew_bus_command command, uint32_t address, uint32_t word)
{
    const ew_direct *grant = &self->grant;
    ew_process *thread = self->keeper.thread;
    bool is_granted = address >= grant->first && address + 3 <= grant->last;

    if (is_granted && command == EW_BUS_READ && grant->readable) {
        memcpy(&word, grant->bytes + (address - grant->first), 4);
        self->keeper.lead += grant->read_latency;
    } else if (is_granted && command == EW_BUS_WRITE && grant->writable) {
        memcpy(grant->bytes + (address - grant->first), &word, 4);
        self->keeper.lead += grant->write_latency;
    } else {
        ew_payload payload = {.command = command, .address = address, .data = &word, .length = 4};
        ew_response response = ew_transport(self->socket, thread, &payload, &self->keeper.lead);

        if (response != EW_RESPONSE_OK)
            ew_sim_fail(ew_process_sim(thread), EW_ERR_STATE, "0x%" PRIx32 ": %s", address,
                        ew_response_text(response));
        else if (payload.offers_direct && self->wants_direct)
            ew_transport_direct(self->socket, address, &self->grant);
    }
    ew_keeper_sync_if_due(&self->keeper);
    return word;
}

static void run_dma(ew_process *self, void *data)
{
    machine *system = data;
    master *dma = &system->dma;
    const uint32_t *registers = system->registers;

    for (;;) {
        ew_wait_event(self, system->started);
        dma->keeper = ew_keeper_for(self, QUANTUM);
        for (uint32_t i = 0; i < registers[DMA_SIZE]; i += 4)
            move_word(dma, EW_BUS_WRITE, registers[DMA_TO] + i,
                      move_word(dma, EW_BUS_READ, registers[DMA_FROM] + i, 0));
        ew_notify_after(system->copied, dma->keeper.lead);
    }
}

static void run_cpu(ew_process *self, void *data)
{
    machine *system = data;
    master *cpu = &system->cpu;

    cpu->keeper = ew_keeper_for(self, QUANTUM);
    for (unsigned long round = 0; round < system->rounds; round++) {
        uint32_t copy = RAM_AT + BLOCK_SIZE * (1 + (uint32_t)(round % 7));

        for (uint32_t i = 0; i < BLOCK_SIZE; i += 4)
            move_word(cpu, EW_BUS_WRITE, RAM_AT + i, system->checksum + i);
        move_word(cpu, EW_BUS_WRITE, DMA_AT + 4 * DMA_FROM, RAM_AT);
        move_word(cpu, EW_BUS_WRITE, DMA_AT + 4 * DMA_TO, copy);
        move_word(cpu, EW_BUS_WRITE, DMA_AT + 4 * DMA_SIZE, BLOCK_SIZE);
        ew_wait_event(self, system->copied);
        cpu->keeper = ew_keeper_for(self, QUANTUM);
        for (uint32_t i = 0; i < BLOCK_SIZE; i += 4)
            system->checksum = system->checksum * 31 + move_word(cpu, EW_BUS_READ, copy + i, 0);
        system->checksum ^= (uint32_t)(ew_now(ew_process_sim(self)) / EW_NS);
    }
    ew_keeper_sync(&cpu->keeper);
}

static void build(ew_sim *sim, machine *system)
{
    static const ew_target_calls ram = {.transport = access_ram, .direct = grant_ram};
    static const ew_target_calls dma = {.transport = access_dma};
    ew_module *top = ew_top(sim);
    ew_target *bus = ew_router_new(top, "bus", 2 * EW_NS);

    ew_router_map(bus, RAM_AT, RAM_SIZE, ew_target_new(top, "ram", &ram, system->ram));
    ew_router_map(bus, DMA_AT, sizeof system->registers, ew_target_new(top, "dma", &dma, system));
    system->cpu.socket = ew_initiator_new(top, "cpu", drop_grant, &system->cpu);
    system->dma.socket = ew_initiator_new(top, "dma", drop_grant, &system->dma);
    ew_initiator_bind(system->cpu.socket, bus);
    ew_initiator_bind(system->dma.socket, bus);
    system->started = ew_event_new(sim);
    system->copied = ew_event_new(sim);
    ew_thread_new(top, "dma", run_dma, system);
    ew_thread_new(top, "cpu", run_cpu, system);
}

int main(int argc, char **argv)
{
    machine system = {.rounds = argc > 1 ? strtoul(argv[1], NULL, 10) : 100};
    ew_sim *sim = ew_sim_new(NULL);

    system.cpu.wants_direct = system.dma.wants_direct = argc > 2 && strcmp(argv[2], "direct") == 0;
    build(sim, &system);

    ew_status status = ew_run_while_active(sim, EW_NEVER);

    if (status == EW_OK)
        printf("checksum %08" PRIx32 " at %" PRIu64 " ns\n", system.checksum, ew_now(sim) / EW_NS);
    else
        fprintf(stderr, "small_system: %s\n", ew_sim_message(sim));
    ew_sim_free(sim);
    return status == EW_OK ? 0 : 2;
}
