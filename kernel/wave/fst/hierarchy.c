/* An FST file's scopes and variables. Each entry begins with a tag, which for a variable is its
 * type. */
#include "kernel/wave/fst/fst.h"

enum {
    EVENT = 0,
    REAL = 3,
    REAL_PARAMETER = 4,
    PORT = 18,
    REAL_TIME = 20,
    STRING = 21,
    FIRST_SYSTEM_VERILOG = 22,
    SHORT_REAL = 29,
    ATTRIBUTE = 252,
    ATTRIBUTE_END = 253,
    SCOPE = 254,
    SCOPE_END = 255
};

enum { REAL_BITS = 64 };

static void read_name(ew__dump *dump, ew__bytes *bytes)
{
    for (ew__slice rest = ew__bytes_text(bytes, '\0'); (rest = ew__slice_trim(rest)).size > 0;) {
        size_t size = 0;

        while (size < rest.size && !ew__is_space(rest.text[size]))
            size++;
        ew__dump_add_word(dump, (ew__slice){rest.text, size});
        rest = (ew__slice){rest.text + size, rest.size - size};
    }
}

static void read_scope(ew__dump *dump, ew__bytes *bytes)
{
    ew__bytes_take(bytes, 1); /* its type */
    read_name(dump, bytes);
    ew__bytes_text(bytes, '\0'); /* what it is an instance of */
    ew__dump_enter_scope(dump);
}

static void read_attribute(ew__dump *dump, ew__bytes *bytes)
{
    bool is_comment = ew__bytes_big(bytes, 2) == 0; /* its type and subtype */
    ew__slice text = ew__bytes_text(bytes, '\0');

    ew__fst_varint(bytes);
    if (is_comment)
        ew__dump_read_comment(dump, ew__slice_trim(text));
}

/* A port of extended VCD has a state and two strengths for each bit, and two spaces. */
static ew_variable describe(unsigned type, unsigned size)
{
    switch (type) {
    case REAL:
    case REAL_PARAMETER:
    case REAL_TIME:
    case SHORT_REAL:
        return (ew_variable){NULL, EW_VARIABLE_REAL, REAL_BITS};
    case EVENT:
        return (ew_variable){NULL, EW_VARIABLE_EVENT, size};
    case PORT:
        return (ew_variable){NULL, EW_VARIABLE_TEXT, size / 3};
    case STRING:
        return (ew_variable){NULL, EW_VARIABLE_TEXT, size};
    default:
        return (ew_variable){NULL, EW_VARIABLE_LOGIC, size};
    }
}

static ew_status read_variable(ew__dump *dump, unsigned type, ew__bytes *bytes, ew_error *error)
{
    ew_capture *capture = dump->capture;
    ew__fst *fst = capture->state;

    /* Verilator does not sign its files, but only a simulator knows these types or a direction. */
    dump->from_simulator |= ew__bytes_big(bytes, 1) != 0 || type >= FIRST_SYSTEM_VERILOG;
    read_name(dump, bytes);

    uint64_t size = ew__fst_varint(bytes);
    uint64_t alias = ew__fst_varint(bytes); /* one more than the channel that it shares, or 0 */
    if (bytes->overrun || type > SHORT_REAL || alias > fst->channel_count)
        return ew__fst_damaged(capture, "its names", error);
    if (size > EW__WIDEST_VARIABLE)
        return ew_error_set(error, EW_ERR_LIMIT,
                            "%s: a variable is wider than the limit of %d bits", capture->name,
                            EW__WIDEST_VARIABLE);

    ew__declaration declared = {describe(type, (unsigned)size),
                                .channel = alias ? (size_t)alias - 1 : fst->channel_count};
    if (!alias) {
        ew__fst_channel channel = {.is_real = declared.variable.kind == EW_VARIABLE_REAL};

        channel.size = channel.is_real ? sizeof(double) : type == STRING ? 0 : (uint32_t)size;
        channel.has_levels = channel.size > 0 && type != PORT;
        if (!ew__grow((void *)&fst->channels, &fst->channel_capacity, fst->channel_count,
                      sizeof channel))
            return ew__capture_no_memory(capture, error);
        fst->channels[fst->channel_count++] = channel;
    }
    return ew__dump_declare(dump, declared, error);
}

ew_status ew__fst_read_hierarchy(ew__dump *dump, ew__bytes bytes, ew_error *error)
{
    const ew_capture *capture = dump->capture;

    while (ew__bytes_left(&bytes) > 0) {
        unsigned tag = *bytes.at++;

        if (tag == SCOPE)
            read_scope(dump, &bytes);
        else if (tag == SCOPE_END)
            ew__dump_leave_scope(dump);
        else if (tag == ATTRIBUTE)
            read_attribute(dump, &bytes);
        else if (tag != ATTRIBUTE_END && read_variable(dump, tag, &bytes, error) != EW_OK)
            return error->status;
        if (dump->excess.status != EW_OK)
            return ew_error_set(error, dump->excess.status, "%s: %s", capture->name,
                                dump->excess.message);
    }
    if (bytes.overrun)
        return ew__fst_damaged(capture, "its names", error);
    if (capture->info.variable_count == 0)
        return ew_error_set(error, EW_ERR_FORMAT, "%s: the file declares no signal", capture->name);
    return EW_OK;
}
