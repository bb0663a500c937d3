/* A FIFO between two clock domains, with Gray-coded pointers and two-stage synchronisers.
 *
 *     two_clock_fifo                     passes
 *     two_clock_fifo --set patient=0     the writer ignores FULL, and words are lost
 *
 * The write pointer breaks setup and hold against the read clock, as it must between unrelated
 * clocks. That is what the synchroniser is for, so those violations are waived, with the reason. */
#include <edgewise.h>

enum { ADDRESS_BITS = 3, DEPTH = 1 << ADDRESS_BITS, POINTER_MASK = 2 * DEPTH - 1, STAGES = 2 };

#define FLIP_FLOP_WINDOW ((int64_t)(200 * EW_PS))

typedef struct domain {
    ew_signal *clock;
    ew_signal *pointer;      /* in Gray code, so that a late sample is at most one step behind */
    ew_signal *flag;         /* FULL or EMPTY */
    uint64_t count;          /* words moved */
    uint64_t stages[STAGES]; /* the other side's pointer on its way in */
} domain;

typedef struct fifo {
    domain writer, reader;
    ew_signal *write; /* a word goes in at the next edge */
    uint64_t memory[DEPTH];
    bool patient;
    ew_rule *order_rule;
} fifo;

static uint64_t gray(uint64_t count)
{
    count &= POINTER_MASK;
    return count ^ count >> 1;
}

/* Shows this side's pointer, and returns the other's as the synchroniser has it. */
static uint64_t exchange_pointers(domain *own, const domain *other)
{
    ew_write_int(own->pointer, gray(own->count));
    own->stages[1] = own->stages[0];
    own->stages[0] = ew_read_int(other->pointer);
    return own->stages[1];
}

/* Each word is its own number. */
static void on_write_clock(ew_process *self, void *data)
{
    fifo *queue = data;
    domain *writer = &queue->writer;

    (void)self;
    if (ew_is_high(queue->write)) {
        queue->memory[writer->count % DEPTH] = writer->count;
        writer->count++;
    }

    bool full = exchange_pointers(writer, &queue->reader) == gray(writer->count - DEPTH);
    ew_write(writer->flag, ew_level(full));
    ew_write(queue->write, ew_level(!full || !queue->patient));
}

static void on_read_clock(ew_process *self, void *data)
{
    fifo *queue = data;
    domain *reader = &queue->reader;

    (void)self;
    if (ew_is_low(reader->flag)) {
        unsigned long long word = queue->memory[reader->count % DEPTH];
        unsigned long long due = reader->count++;

        ew_rule_evaluated(queue->order_rule, 1);
        if (word != due)
            ew_rule_fail(queue->order_rule, NULL, "read word %llu in place of word %llu", word,
                         due);
    }
    ew_write(reader->flag,
             ew_level(exchange_pointers(reader, &queue->writer) == gray(reader->count)));
}

static void add_checks(ew_sim *sim, fifo *queue)
{
    ew_module *top = ew_top(sim);
    const domain *writer = &queue->writer;
    const domain *reader = &queue->reader;
    const ew_link room = {ew_fall(writer->flag), .most = 2 * STAGES + 1, .in_edges = true};

    queue->order_rule = ew_rule_new(
        sim, &(ew_rule_info){.id = "fifo.order", .summary = "Words come out as they went in"});

    /* Checks see settled values, so these flags are read in the middle of the cycle. */
    ew_check_level(top, ew_fall(writer->clock), writer->flag, EW_0,
                   &(ew_check_options){.rule = {"fifo.overflow", "Nothing is written while FULL"},
                                       .when = queue->write,
                                       .effect = "A word that is still unread may be lost."});
    ew_check_chain(top, &(ew_chain){ew_rise(writer->flag), &room, 1, ew_rise(reader->clock)},
                   &(ew_check_options){.rule.id = "fifo.drains"});
    ew_check_setuphold(top, ew_rise(reader->clock), ew_change(writer->pointer), FLIP_FLOP_WINDOW,
                       FLIP_FLOP_WINDOW, &(ew_check_options){.rule.id = "fifo.crossing"});
    ew_log_waive(sim, &(ew_match){.rule = "fifo.crossing"}, "the first stage may go metastable");
}

static void build(ew_bench *bench)
{
    ew_sim *sim = ew_bench_sim(bench);
    ew_module *top = ew_top(sim);
    fifo *queue = ew_alloc(sim, sizeof *queue);

    if (!queue)
        return;
    queue->patient = ew_bench_int(bench, "patient") != 0;
    queue->write = ew_bit_new(top, "WRITE", EW_0);
    queue->writer.clock = ew_clock_new(top, "WCLK", ew_hz(ew_bench_number(bench, "write-clock")));
    queue->writer.pointer = ew_int_new(top, "WPTR", ADDRESS_BITS + 1, 0);
    queue->writer.flag = ew_bit_new(top, "FULL", EW_0);
    queue->reader.clock = ew_clock_new(top, "RCLK", ew_hz(ew_bench_number(bench, "read-clock")));
    queue->reader.pointer = ew_int_new(top, "RPTR", ADDRESS_BITS + 1, 0);
    queue->reader.flag = ew_bit_new(top, "EMPTY", EW_1);
    ew_method_on(top, "writer", on_write_clock, queue, queue->writer.clock, EW_RISE);
    ew_method_on(top, "reader", on_read_clock, queue, queue->reader.clock, EW_RISE);
    add_checks(sim, queue);
}

int main(int argc, char **argv)
{
    static const ew_parameter parameters[] = {
        {"write-clock", "100M", "The writer's clock, in Hz"},
        {"read-clock", "73M", "The reader's clock, in Hz"},
        {"patient", "1", "Whether the writer waits while the FIFO is full"},
    };
    const ew_testbench testbench = {.name = "two_clock_fifo",
                                    .description = "A FIFO between two clock domains",
                                    .parameters = parameters,
                                    .parameter_count = EW_COUNT(parameters),
                                    .duration = "100 us",
                                    .build = build};

    return ew_testbench_main(&testbench, argc, argv);
}
