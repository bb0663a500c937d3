/* Reads the transfers of a scenario's `drive:`, makes them and judges the replies. */
#include "testbenches/runner/scenario/transfers.h"

#include "models/firmware/uart.h"

#include <edgewise/buses.h>
#include <edgewise/event.h>
#include <string.h>

enum { MOST_BYTES = 65536 };

typedef struct bytes {
    uint8_t *items;
    size_t count;
} bytes;

typedef struct transfer {
    const ew__node *node;
    ew_reply (*make)(ew_process *self, const struct transfer *);
    ew_i2c i2c;
    ew_spi spi;
    ew_uart uart;
    unsigned address;
    bytes out, in, expected;

    ew_rule *rule;     /* NULL if there is no reply to judge */
    ew_signal *answer; /* where that comes */
    struct ew__sender *sender;
    bool is_due;
    struct transfer *next;
} transfer;

typedef struct ew__sender {
    ew_event *has_work;
    transfer *first, **last;
} sender;

static const ew_rule_info reply_rule = {
    .id = "drive.reply", .summary = "Each transfer is acknowledged, and reads what it expects"};

/* Making them. */

static ew_reply make_i2c(ew_process *self, const transfer *item)
{
    return ew_i2c_transfer(self, &item->i2c, item->address, item->out.items, item->out.count,
                           item->in.items, item->in.count);
}

static ew_reply make_spi(ew_process *self, const transfer *item)
{
    return ew_spi_transfer(self, &item->spi, item->out.items, item->in.items, item->out.count);
}

static ew_reply make_uart(ew_process *self, const transfer *item)
{
    ew_uart_write(self, &item->uart, item->out.items, item->out.count);
    return EW_REPLY_OK;
}

static void judge(const transfer *item, ew_reply reply)
{
    const ew_violation violation = {.signals = {item->answer}};
    const char *place = ew__node_place(item->node);
    size_t same = 0;

    while (same < item->expected.count && item->in.items[same] == item->expected.items[same])
        same++;
    ew_rule_evaluated(item->rule, 1);
    if (reply)
        ew_rule_fail(item->rule, &violation, "%s in the transfer of %s", ew_reply_text(reply),
                     place);
    else if (same < item->expected.count)
        ew_rule_fail(item->rule, &violation,
                     "byte %zu was 0x%02x, not 0x%02x, in the transfer of %s", same + 1,
                     item->in.items[same], item->expected.items[same], place);
}

static void send(ew_process *self, void *data)
{
    sender *state = data;

    for (;;) {
        while (!state->first)
            ew_wait_event(self, state->has_work);

        transfer *item = state->first;
        ew_reply reply = item->make(self, item);

        if (item->rule)
            judge(item, reply);
        item->is_due = false;
        state->first = item->next;
        if (!state->first)
            state->last = &state->first;
    }
}

static void join_queue(void *data)
{
    transfer *item = data;
    sender *state = item->sender;

    if (item->is_due) {
        ew__node_fail(ew__node_get(item->node, "every"),
                      "'every' must be longer than the transfer that is repeated");
        ew_stop(ew_signal_sim(item->answer));
        return;
    }
    item->is_due = true;
    item->next = NULL;
    *state->last = item;
    state->last = &item->next;
    ew_notify(state->has_work);
}

static void mind_unfinished(void *data)
{
    for (const transfer *item = ((const sender *)data)->first; item; item = item->next)
        if (item->rule)
            ew_rule_skip(item->rule, "the run ended before the transfer of %s did",
                         ew__node_place(item->node));
}

static sender *sender_of(ew_sim *sim, ew__driver *driver)
{
    if (!driver->sender && (driver->sender = ew_alloc(sim, sizeof(sender)))) {
        *driver->sender = (sender){.has_work = ew_event_new(sim), .last = &driver->sender->first};
        ew_thread_new(ew_top(sim), "transfers", send, driver->sender);
        ew_on_finish(sim, mind_unfinished, driver->sender);
    }
    return driver->sender;
}

/* Reading them. */

const char *const *ew__transfer_keys(const ew__node *entry)
{
    static const char *const i2c[] = {"i2c",  "clock", "write", "read",  "expect",
                                      "rate", "at",    "every", "count", NULL};
    static const char *const spi[] = {"spi",    "clock", "select", "select-level", "from",
                                      "expect", "mode",  "first",  "rate",         "at",
                                      "every",  "count", NULL};
    static const char *const uart[] = {"uart", "baud", "frame", "at", "every", "count", NULL};

    if (ew__node_get(entry, "i2c"))
        return i2c;
    if (ew__node_get(entry, "spi"))
        return spi;
    return ew__node_get(entry, "uart") ? uart : NULL;
}

static bytes new_bytes(const ew__node *node, size_t count)
{
    uint8_t *items = NULL;

    if (count > MOST_BYTES)
        ew__node_fail(node, "past the limit of %d bytes", MOST_BYTES);
    else if (count)
        items = ew__document_alloc(node->document, count, 1);
    return (bytes){items, items ? count : 0};
}

static bytes read_bytes(const ew__node *node)
{
    bytes list = new_bytes(node, ew__node_length(node));

    for (size_t i = 0; i < list.count; i++) {
        uint64_t byte = 0;

        ew__node_uint(ew__node_item(node, i), 0, UINT8_MAX, &byte);
        list.items[i] = (uint8_t)byte;
    }
    return list;
}

static double read_rate(const ew__node *node)
{
    double hertz = 0;

    if (ew__node_real(node, "Hz", &hertz) && !(hertz >= 1 && hertz <= 1e12))
        ew__node_fail(node, "a rate must be from 1 Hz to 1000 GHz");
    return hertz;
}

/* It rests at `idle` from the start, unless the scenario has said otherwise. */
static ew_line take_line(const ew__run *run, const ew__node *entry, const ew__input *input,
                         bool idle)
{
    if (!input)
        return (ew_line){0};
    if (ew_signal_get_kind(input->signal) != EW_BIT) {
        ew__node_fail(entry, "a transfer needs logic, and %s is given volts", input->name);
        return (ew_line){0};
    }
    if (input->driver->rest.level == ew_read(input->signal))
        input->driver->rest = (ew__value){.level = ew_level(idle)};
    ew_allow_many_writers(input->signal);
    return input->net ? ew_board_line(run->board, input->name) : (ew_line){.net = input->signal};
}

static void read_i2c(const ew__run *run, transfer *item, const ew__input *data,
                     const ew__input *clock)
{
    const ew__node *node = item->node;
    const ew__node *read = ew__node_get(node, "read");
    uint64_t address = 0;
    uint64_t count = item->expected.count;

    ew__node_uint(ew__node_get(node, "i2c"), 0, 0x7f, &address);
    if (ew__node_uint(read, 1, MOST_BYTES, &count) && count < item->expected.count)
        ew__node_fail(read, "'expect' has more bytes than this");
    item->make = make_i2c;
    item->address = (unsigned)address;
    item->out = read_bytes(ew__node_get(node, "write"));
    item->in = new_bytes(node, count);
    item->i2c = (ew_i2c){.scl = take_line(run, node, clock, true),
                         .sda = take_line(run, node, data, true),
                         .hertz = read_rate(ew__node_get(node, "rate"))};
    item->answer = item->i2c.sda.net;
    item->rule = ew_rule_new(run->sim, &reply_rule);
}

static void read_spi(const ew__run *run, transfer *item, const ew__input *data,
                     const ew__input *clock, const ew__input *select)
{
    static const char *const orders[] = {"msb", "lsb", NULL};
    const ew__node *node = item->node;
    ew_spi *bus = &item->spi;
    ew_logic active = EW_0;
    uint64_t mode = 0;
    int order = 0;

    ew__node_uint(ew__node_get(node, "mode"), 0, 3, &mode);
    ew__node_choice(ew__node_get(node, "first"), orders, &order);
    if (ew__node_level(ew__node_get(node, "select-level"), &active) && active > EW_1)
        ew__node_fail(node, "'select-level' is low or high");
    item->make = make_spi;
    item->out = read_bytes(ew__node_get(node, "spi"));
    *bus = (ew_spi){.sck = take_line(run, node, clock, mode & 2),
                    .cs = take_line(run, node, select, active == EW_0),
                    .mosi = take_line(run, node, data, false),
                    .hertz = read_rate(ew__node_get(node, "rate")),
                    .mode = (unsigned)mode,
                    .lsb_first = order,
                    .cs_active_high = active == EW_1};
    if (!ew__node_get(node, "expect") && !ew__node_get(node, "from"))
        return;
    if (ew__node_need(node, "expect") && item->expected.count != item->out.count)
        ew__node_fail(ew__node_get(node, "expect"), "give a byte for each that is sent");
    if (ew__node_signal(ew__node_need(node, "from"), run->sim, &bus->miso.net))
        item->answer = bus->miso.net;
    item->in = new_bytes(node, item->out.count);
    item->rule = ew_rule_new(run->sim, &reply_rule);
}

static void read_uart(const ew__run *run, transfer *item, const ew__input *data)
{
    const ew__node *node = item->node;
    const ew__node *text = ew__node_get(node, "uart");
    const ew__node *frame = ew__node_get(node, "frame");
    ew_error error;

    item->make = make_uart;
    item->out = text->kind == EW__SCALAR ? new_bytes(text, strlen(text->text)) : read_bytes(text);
    if (text->kind == EW__SCALAR && item->out.count)
        memcpy(item->out.items, text->text, item->out.count);
    item->uart = (ew_uart){.tx = take_line(run, node, data, true),
                           .baud = read_rate(ew__node_get(node, "baud"))};
    if (ew__node_text(frame, &item->uart.frame) &&
        ew__uart_frame_parse(item->uart.frame, &(ew__uart_frame){0}, &error))
        ew__node_blame(frame, &error);
}

void ew__read_transfer(ew__run *run, const ew__node *entry, const ew__input *data,
                       const ew__input *clock, const ew__input *select, ew__action *action)
{
    transfer *item = ew_alloc(run->sim, sizeof *item);

    if (!item)
        return;
    *item = (transfer){.node = entry,
                       .expected = read_bytes(ew__node_get(entry, "expect")),
                       .answer = data->signal,
                       .sender = sender_of(run->sim, data->driver)};
    if (!ew__node_get(entry, "uart") && ew__node_need(entry, "clock") &&
        (!clock || clock == data || select == data || select == clock))
        ew__node_fail(entry, "a transfer's data, clock and select must be pins of its own");
    if (ew__node_get(entry, "i2c"))
        read_i2c(run, item, data, clock);
    else if (ew__node_get(entry, "spi"))
        read_spi(run, item, data, clock, select);
    else
        read_uart(run, item, data);
    action->start = join_queue;
    action->data = item;
}
