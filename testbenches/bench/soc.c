/* A clocked system: a processor and a DMA engine share a bus to a memory and to peripherals that
 * are mostly idle. It has 33 processes: clocked methods and threads with resets, and logic. */
#include "circuits.h"

typedef struct soc soc;

typedef struct master {
    ew_signal *request, *write, *address, *data;
} master;

typedef struct slave {
    soc *chip;
    ew_signal *select, *ready, *data;
    ew_signal *setting, *state; /* its registers */
    ew_signal *busy, *pin, *alert;
} slave;

struct soc {
    ew_module *top;
    ew_signal *clock, *reset, *owner, *ready, *data, *interrupt;
    master masters[2], bus;
    slave slaves[SLAVES];
    uint32_t memory[PAGE];
    uint64_t sum;
};

static uint32_t word(ew_signal *signal)
{
    return (uint32_t)ew_read_int(signal);
}

/* The bus. */

static void arbitrate(ew_process *self, void *data)
{
    const soc *chip = data;
    uint32_t owner = word(chip->owner);

    (void)self;
    if (ew_is_high(chip->reset))
        ew_write_int(chip->owner, 0);
    else if (ew_is_low(chip->masters[owner].request) && ew_is_high(chip->masters[!owner].request))
        ew_write_int(chip->owner, !owner);
}

static void choose_master(ew_process *self, void *data)
{
    const soc *chip = data;
    const master *owner = &chip->masters[word(chip->owner)];

    (void)self;
    ew_write(chip->bus.request, ew_read(owner->request));
    ew_write(chip->bus.write, ew_read(owner->write));
    ew_write_int(chip->bus.address, word(owner->address));
    ew_write_int(chip->bus.data, word(owner->data));
}

static void decode(ew_process *self, void *data)
{
    const soc *chip = data;
    uint32_t chosen = ew_is_high(chip->bus.request) ? word(chip->bus.address) / PAGE : SLAVES;

    (void)self;
    for (uint32_t i = 0; i < SLAVES; i++)
        ew_write(chip->slaves[i].select, ew_level(i == chosen));
}

static void choose_slave(ew_process *self, void *data)
{
    const soc *chip = data;
    const slave *chosen = &chip->slaves[word(chip->bus.address) / PAGE];

    (void)self;
    ew_write(chip->ready, ew_read(chosen->ready));
    ew_write_int(chip->data, word(chosen->data));
}

static uint32_t transfer(ew_process *self, const soc *chip, uint32_t who, bool write,
                         uint32_t address, uint32_t value)
{
    const master *port = &chip->masters[who];

    ew_write(port->request, EW_1);
    ew_write(port->write, ew_level(write));
    ew_write_int(port->address, address);
    ew_write_int(port->data, value);
    do
        ew_wait(self, NULL);
    while (word(chip->owner) != who || ew_is_low(chip->ready));
    value = word(chip->data);
    ew_write(port->request, EW_0);
    ew_wait(self, NULL);
    return value;
}

/* A slave's side of one cycle. True if it is being written. */
static bool serve(const slave *own, uint32_t answer)
{
    bool begins = ew_is_high(own->select) && ew_is_low(own->ready) && ew_is_low(own->chip->reset);

    ew_write(own->ready, ew_level(begins));
    ew_write_int(own->data, begins ? answer : 0);
    return begins && ew_is_high(own->chip->bus.write);
}

static uint32_t bus_data(const slave *own)
{
    return word(own->chip->bus.data);
}

/* The masters. */

static void run_processor(ew_process *self, void *data)
{
    soc *chip = data;
    uint32_t accumulator = (uint32_t)chip->sum;

    ew_write(chip->masters[0].request, EW_0);
    ew_wait(self, NULL);
    for (uint32_t counter = 0;; counter++) {
        uint32_t instruction = mix(transfer(self, chip, 0, false, counter % PAGE, 0) + counter);
        operation kind = operation_of(instruction);

        if (kind != COMPUTE)
            accumulator +=
                transfer(self, chip, 0, kind == STORE, address_of(instruction), accumulator);
        accumulator = mix(accumulator) ^ instruction;
        if (ew_is_high(chip->interrupt))
            accumulator += transfer(self, chip, 0, true, INTERRUPTS * PAGE, 0);
        chip->sum = chip->sum * 31 + accumulator;
    }
}

static void copy_blocks(ew_process *self, void *data)
{
    const slave *own = data;

    ew_write(own->chip->masters[1].request, EW_0);
    for (;;) {
        ew_wait(self, NULL);
        if (ew_is_low(own->busy))
            continue;
        for (uint32_t from = word(own->setting), i = 0; i < 8; i++) {
            uint32_t value = transfer(self, own->chip, 1, false, (from + i) % PAGE, 0);

            transfer(self, own->chip, 1, true, (from / PAGE + i) % PAGE, value);
        }
    }
}

/* The slaves. */

static void clock_memory(ew_process *self, void *data)
{
    const slave *own = data;
    uint32_t *cell = &own->chip->memory[word(own->chip->bus.address) % PAGE];

    (void)self;
    if (serve(own, *cell))
        *cell = bus_data(own);
}

/* A write sets off the slave's thread. */
static void clock_command(ew_process *self, void *data)
{
    const slave *own = data;
    bool is_written = serve(own, word(own->state));

    (void)self;
    ew_write(own->busy, ew_level(is_written));
    if (is_written)
        ew_write_int(own->setting, bus_data(own));
}

static void clock_crc(ew_process *self, void *data)
{
    const slave *own = data;
    uint32_t steps = word(own->setting);

    (void)self;
    if (serve(own, word(own->state))) {
        ew_write_int(own->state, word(own->state) ^ bus_data(own));
        steps = 32;
    } else if (steps) {
        ew_write_int(own->state, crc_step(word(own->state)));
        steps--;
    }
    ew_write_int(own->setting, steps);
    ew_write(own->busy, ew_level(steps != 0));
}

static void clock_watchdog(ew_process *self, void *data)
{
    const slave *own = data;
    bool is_fed = serve(own, word(own->state)) || ew_is_high(own->chip->reset);

    (void)self;
    ew_write_int(own->state, is_fed ? 0 : word(own->state) + 1);
    ew_write(own->alert, ew_level(word(own->state) == WATCHDOG_CYCLES));
}

static void clock_interrupts(ew_process *self, void *data)
{
    const slave *own = data;
    uint32_t pending = serve(own, word(own->state)) ? 0 : word(own->state);

    (void)self;
    for (uint32_t i = WATCHDOG; i < FIRST_DIMMER; i++)
        pending |= (uint32_t)ew_is_high(own->chip->slaves[i].alert) << i;
    ew_write_int(own->state, pending);
    ew_write(own->chip->interrupt, ew_level(pending != 0));
}

static void clock_timer(ew_process *self, void *data)
{
    const slave *own = data;
    uint32_t left = word(own->state);

    (void)self;
    if (serve(own, left))
        ew_write_int(own->state, bus_data(own) % 512);
    else
        ew_write_int(own->state, left && ew_is_low(own->chip->reset) ? left - 1 : 0);
    ew_write(own->alert, ew_level(left == 1));
}

static void transmit(ew_process *self, void *data)
{
    const slave *own = data;

    for (;;) {
        ew_write(own->pin, EW_1);
        ew_wait(self, NULL);
        if (ew_is_low(own->busy))
            continue;
        for (uint32_t frame = (word(own->setting) % 256 + 256) * 2; frame; frame /= 2) {
            ew_write(own->pin, ew_level(frame & 1));
            ew_wait_edges(self, own->chip->clock, EW_RISE, BAUD_CYCLES);
        }
    }
}

static void receive(ew_process *self, void *data)
{
    const slave *own = data;

    for (;;) {
        uint32_t byte = 0;

        ew_write(own->alert, EW_0);
        ew_wait(self, NULL);
        if (ew_is_high(own->pin))
            continue;
        for (unsigned i = 0; i < 9; i++) {
            ew_wait_edges(self, own->chip->clock, EW_RISE, BAUD_CYCLES);
            byte |= (uint32_t)ew_is_high(own->pin) << i;
        }
        ew_write_int(own->state, byte);
        ew_write(own->alert, EW_1);
        ew_wait(self, NULL);
    }
}

static void clock_port(ew_process *self, void *data)
{
    const slave *own = data;

    (void)self;
    if (serve(own, word(own->state)))
        ew_write_int(own->setting, bus_data(own));
    ew_write(own->pin, ew_level(word(own->setting) & 1));
}

static void synchronise(ew_process *self, void *data)
{
    const slave *own = data;
    uint32_t history = word(own->state);

    (void)self;
    ew_write_int(own->state, (history * 2 + ew_is_high(own->pin)) % 8);
    ew_write(own->alert, ew_level(history == 3));
}

static void dim(ew_process *self, void *data)
{
    const slave *own = data;
    uint32_t level = word(own->setting) % 1024;

    (void)self;
    ew_write_int(own->state, level < 256 ? (word(own->state) + 1) % 256 : 0);
    ew_write(own->pin, ew_level(level < 256 && word(own->state) < level));
}

/* The reset changes between the clock's edges. */
static void pulse_reset(ew_process *self, void *reset)
{
    ew_wait_time(self, FIRST_RESET_NS * EW_NS);
    for (;;) {
        ew_write(reset, EW_0);
        ew_wait_time(self, RESET_EVERY_NS * EW_NS);
        ew_write(reset, EW_1);
        ew_wait_time(self, RESET_NS * EW_NS);
    }
}

/* Building. */

static ew_signal *new_bit(ew_module *module, const char *name)
{
    return ew_bit_new(module, name, EW_0);
}

static ew_signal *new_word(ew_module *module, const char *name)
{
    return ew_int_new(module, name, 32, 0);
}

static master new_master(const soc *chip, const char *name)
{
    ew_module *module = ew_module_new(chip->top, name);

    return (master){new_bit(module, "request"), new_bit(module, "write"),
                    new_word(module, "address"), new_word(module, "data")};
}

static void add_register(const soc *chip, ew_body *body, void *data)
{
    ew_async_reset(ew_method_on(chip->top, "register", body, data, chip->clock, EW_RISE),
                   chip->reset, EW_1);
}

static void add_thread(const soc *chip, ew_body *body, void *data)
{
    ew_process *thread =
        ew_process_new(chip->top, "thread", body, data,
                       &(ew_process_options){.thread = true, .no_initial_run = true});

    ew_sensitive(thread, chip->clock, EW_RISE);
    ew_sync_reset(thread, chip->reset, EW_1);
}

static void add_slave(soc *chip, unsigned index)
{
    static ew_body *const singles[] = {clock_memory, clock_command, clock_crc, clock_watchdog,
                                       clock_interrupts};
    ew_module *module =
        ew_module_new(chip->top, ew_format(ew_module_sim(chip->top), "slave%u", index));
    slave *own = &chip->slaves[index];

    *own = (slave){chip,
                   new_bit(module, "select"),
                   new_bit(module, "ready"),
                   new_word(module, "data"),
                   new_word(module, "setting"),
                   new_word(module, "state"),
                   new_bit(module, "busy"),
                   new_bit(module, "pin"),
                   new_bit(module, "alert")};
    if (index < FIRST_TIMER) {
        add_register(chip, singles[index], own);
    } else if (index < FIRST_UART) {
        add_register(chip, clock_timer, own);
    } else if (index < FIRST_PORT) {
        add_register(chip, clock_command, own);
        add_thread(chip, transmit, own);
        add_thread(chip, receive, own);
    } else {
        add_register(chip, index < FIRST_DIMMER ? clock_port : clock_command, own);
        ew_method_on(module, "pins", index < FIRST_DIMMER ? synchronise : dim, own, chip->clock,
                     EW_RISE);
    }
}

static void add_bus(soc *chip)
{
    ew_process *masters =
        ew_method_on(chip->top, "masters", choose_master, chip, chip->owner, EW_CHANGE);
    ew_process *decoder =
        ew_method_on(chip->top, "decoder", decode, chip, chip->bus.address, EW_CHANGE);
    ew_process *slaves =
        ew_method_on(chip->top, "slaves", choose_slave, chip, chip->bus.address, EW_CHANGE);

    for (size_t i = 0; i < EW_COUNT(chip->masters); i++) {
        ew_sensitive(masters, chip->masters[i].request, EW_CHANGE);
        ew_sensitive(masters, chip->masters[i].write, EW_CHANGE);
        ew_sensitive(masters, chip->masters[i].address, EW_CHANGE);
        ew_sensitive(masters, chip->masters[i].data, EW_CHANGE);
    }
    ew_sensitive(decoder, chip->bus.request, EW_CHANGE);
    for (size_t i = 0; i < SLAVES; i++) {
        ew_sensitive(slaves, chip->slaves[i].ready, EW_CHANGE);
        ew_sensitive(slaves, chip->slaves[i].data, EW_CHANGE);
    }
    add_register(chip, arbitrate, chip);
}

uint64_t run_soc(ew_sim *sim, uint32_t parts, uint64_t size)
{
    soc *chip = ew_alloc(sim, sizeof *chip);

    (void)parts;
    if (!chip)
        return 0;
    chip->top = ew_top(sim);
    chip->clock = ew_clock_new(chip->top, "clk", ew_every(CYCLE));
    chip->reset = ew_bit_new(chip->top, "reset", EW_1);
    chip->owner = new_word(chip->top, "owner");
    chip->ready = new_bit(chip->top, "ready");
    chip->data = new_word(chip->top, "data");
    chip->interrupt = new_bit(chip->top, "interrupt");
    chip->masters[0] = new_master(chip, "processor");
    chip->masters[1] = new_master(chip, "dma");
    chip->bus = new_master(chip, "bus");
    for (uint32_t i = 0; i < PAGE; i++)
        chip->memory[i] = mix(i * i);
    add_thread(chip, run_processor, chip);
    for (unsigned i = 0; i < SLAVES; i++)
        add_slave(chip, i);
    add_thread(chip, copy_blocks, &chip->slaves[DMA]);
    add_bus(chip);
    ew_thread_new(chip->top, "reset", pulse_reset, chip->reset);
    ew_run(sim, span(size, CYCLE));
    return chip->sum;
}
