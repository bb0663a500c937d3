/* A VCD's declarations, as tools really write them. Unknown commands are skipped, and the header
 * ends at $enddefinitions or, without one, at the first time or dump. */
#include "kernel/file/decimal.h"
#include "kernel/wave/dump.h"
#include "kernel/wave/vcd/vcd.h"

#include <stdlib.h>

enum { LONGEST_TEXT = 512 };

#define ASSUMED_TIMESCALE EW_NS

typedef struct header {
    ew_capture *capture;
    ew__scanner *scanner;
    ew__vcd *vcd;
    ew_error *error;
    bool done, cut;
    ew__dump dump;
} header;

ew_status ew__vcd_next(ew__scanner *scanner, ew__slice *token, ew_error *error)
{
    *token = (ew__slice){scanner->at, 0};
    for (;;) {
        while (scanner->at < scanner->limit && ew__is_space(*scanner->at))
            scanner->at++;
        if (scanner->at < scanner->limit || scanner->ended)
            break;

        ew_status status = ew__scanner_fill(scanner, error);
        if (status != EW_OK)
            return status;
    }
    token->text = scanner->at;
    while (scanner->at < scanner->limit && !ew__is_space(*scanner->at))
        scanner->at++;
    token->size = (size_t)(scanner->at - token->text);
    return EW_OK;
}

ew_status ew__vcd_skip_command(ew__scanner *scanner, bool *closed, ew_error *error)
{
    ew__slice token;
    ew_status status;

    do {
        status = ew__vcd_next(scanner, &token, error);
        *closed = ew__slice_is(token, "$end");
    } while (status == EW_OK && token.size > 0 && !*closed);
    return status;
}

static bool has_failed(const header *reading)
{
    return reading->error->status != EW_OK;
}

/* False at the end of the file or on a failure. */
static bool next(header *reading, ew__slice *token)
{
    *token = (ew__slice){"", 0};
    if (has_failed(reading) || ew__vcd_next(reading->scanner, token, reading->error) != EW_OK)
        return false;
    reading->cut |= token->size == 0;
    return token->size > 0;
}

/* False at the command's $end too. */
static bool next_argument(header *reading, ew__slice *token)
{
    return next(reading, token) && !ew__slice_is(*token, "$end");
}

/* The start of the rest of a command, with single spaces between its tokens. */
static ew__slice read_text(header *reading, char text[LONGEST_TEXT])
{
    size_t size = 0;

    for (ew__slice token; next_argument(reading, &token);) {
        if (size + token.size + 1 < LONGEST_TEXT) {
            memcpy(text + size, token.text, token.size);
            size += token.size;
            text[size++] = ' ';
        }
    }
    text[size] = '\0';
    return ew__slice_trim((ew__slice){text, size});
}

static void fail(header *reading, ew_status status, const char *format, ...) EW_PRINTF(3, 4);

static void fail(header *reading, ew_status status, const char *format, ...)
{
    ew_error cause;
    va_list arguments;

    if (has_failed(reading) || reading->cut)
        return;
    va_start(arguments, format);
    ew_error_vset(&cause, status, format, arguments);
    va_end(arguments);
    ew__scanner_fail(reading->scanner, reading->scanner->at, reading->error, status, "%s",
                     cause.message);
}

static void read_timescale(header *reading)
{
    char buffer[LONGEST_TEXT];
    ew__slice text = read_text(reading, buffer);
    ew__slice unit = text;
    ew_decimal number = {.digits = 1};
    ew__instant timescale = 0;

    if (reading->capture->options.timescale || text.size == 0)
        return;
    if (!ew__decimal_read(&unit, &number))
        number = (ew_decimal){.digits = 1};
    if (number.digits == 0)
        fail(reading, EW_ERR_FORMAT, "the timescale '%s' is zero; give one with --timescale",
             ew__slice_quote(text).text);
    else if (!ew__decimal_times(number, ew__time_unit(ew__slice_trim(unit)), &timescale) ||
             timescale <= 0 || timescale >= EW_NEVER)
        fail(reading, EW_ERR_FORMAT,
             "the timescale '%s' is not a time from 1 fs to 5.1 hours; give one with --timescale",
             ew__slice_quote(text).text);
    else
        reading->vcd->timescale = (ew_time)timescale;
}

static void read_version(header *reading)
{
    char buffer[LONGEST_TEXT];
    ew__slice text = read_text(reading, buffer);

    ew__dump_read_version(&reading->dump, text);
    reading->vcd->from_sigrok |= ew__slice_starts(text, "libsigrok");
}

static void read_comment(header *reading)
{
    char buffer[LONGEST_TEXT];

    ew__dump_read_comment(&reading->dump, read_text(reading, buffer));
}

static void refuse_excess(header *reading)
{
    const ew_error *excess = &reading->dump.excess;

    if (excess->status != EW_OK)
        fail(reading, excess->status, "%s", excess->message);
}

/* The rest of a command is a name. */
static void read_name(header *reading)
{
    for (ew__slice token; next_argument(reading, &token);) {
        if (ew__slice_is(token, "$var") || ew__slice_is(token, "$upscope"))
            fail(reading, EW_ERR_FORMAT, "the declaration before this one has no $end");
        ew__dump_add_word(&reading->dump, token);
        refuse_excess(reading);
    }
}

static void read_scope(header *reading)
{
    ew__slice type;

    if (next_argument(reading, &type))
        read_name(reading);
    ew__dump_enter_scope(&reading->dump);
    refuse_excess(reading);
}

static void skip_rest(header *reading)
{
    for (ew__slice token; next_argument(reading, &token);)
        continue;
}

static void read_upscope(header *reading)
{
    ew__dump_leave_scope(&reading->dump);
    skip_rest(reading);
}

static ew_variable_kind kind_of(ew__slice type)
{
    if (ew__slice_contains(type, "real"))
        return EW_VARIABLE_REAL;
    if (ew__slice_is(type, "event"))
        return EW_VARIABLE_EVENT;
    return ew__slice_is(type, "string") ? EW_VARIABLE_TEXT : EW_VARIABLE_LOGIC;
}

static unsigned read_width(header *reading, ew__slice token)
{
    unsigned width = 0;

    for (size_t i = 0; i < token.size && width <= EW__WIDEST_VARIABLE; i++) {
        if (!ew__is_digit(token.text[i])) {
            fail(reading, EW_ERR_FORMAT, "a variable's width must be a number, not '%s'",
                 ew__slice_quote(token).text);
            return 0;
        }
        width = width * 10 + (unsigned)(token.text[i] - '0');
    }
    if (width > EW__WIDEST_VARIABLE)
        fail(reading, EW_ERR_LIMIT, "a variable is wider than the limit of %d bits",
             EW__WIDEST_VARIABLE);
    return width;
}

static void read_variable(header *reading)
{
    ew__declaration declared = {0};
    ew__slice token;

    bool whole = next_argument(reading, &token);
    declared.variable.kind = kind_of(token);
    if (ew__slice_is(token, "port"))
        fail(reading, EW_ERR_FORMAT,
             "this is extended VCD, from $dumpports; dump plain VCD instead, with $dumpvars");
    whole = whole && next_argument(reading, &token);
    declared.variable.width = whole ? read_width(reading, token) : 0;
    whole = whole && next_argument(reading, &token);
    if (whole && !ew__vcd_intern(reading->vcd, token, &declared.channel))
        ew__capture_no_memory(reading->capture, reading->error);
    if (whole)
        read_name(reading);
    if (reading->dump.name_size == reading->dump.scopes_size)
        fail(reading, EW_ERR_FORMAT, "$var needs a type, a width, an identifier and a name");
    if (!has_failed(reading) && !reading->cut)
        ew__dump_declare(&reading->dump, declared, reading->error);
}

static void read_end(header *reading)
{
    reading->done = true; /* its $end, if it has one, means nothing among the changes */
}

static void read_command(header *reading, ew__slice keyword)
{
    static const struct {
        const char *keyword;
        void (*read)(header *);
    } commands[] = {
        {"$var", read_variable},        {"$scope", read_scope},     {"$upscope", read_upscope},
        {"$timescale", read_timescale}, {"$version", read_version}, {"$comment", read_comment},
        {"$enddefinitions", read_end},
    };

    for (size_t i = 0; i < EW_COUNT(commands); i++) {
        if (ew__slice_is(keyword, commands[i].keyword)) {
            commands[i].read(reading);
            return;
        }
    }
    if (reading->capture->info.variable_count > 0 &&
        (keyword.text[0] != '$' || ew__slice_starts(keyword, "$dump"))) {
        reading->scanner->at = keyword.text;
        reading->done = true;
    } else if (keyword.text[0] == '$' && !ew__slice_is(keyword, "$end")) {
        skip_rest(reading);
    }
}

static ew_status conclude(header *reading)
{
    ew_capture *capture = reading->capture;
    ew__vcd *vcd = reading->vcd;

    if (capture->info.variable_count == 0)
        return ew_error_set(reading->error, EW_ERR_FORMAT, "%s: %s", capture->name,
                            reading->cut ? "the file ends before it declares any signal"
                                         : "the file declares no signal");
    if (reading->cut)
        ew__capture_warn(capture, EW__CUT, "the file is cut off among its declarations");
    if (capture->options.timescale)
        vcd->timescale = capture->options.timescale;
    if (!vcd->timescale) {
        vcd->timescale = ASSUMED_TIMESCALE;
        ew__capture_warn(capture, EW__ODDITY,
                         "there is no $timescale, so 1 ns is assumed; --timescale sets it");
    }
    ew__dump_conclude(&reading->dump, vcd->timescale);
    return EW_OK;
}

ew_status ew__vcd_read_header(ew_capture *capture, ew_error *error)
{
    header *reading = calloc(1, sizeof *reading);

    if (!reading)
        return ew__capture_no_memory(capture, error);
    reading->capture = reading->dump.capture = capture;
    reading->scanner = &capture->scanner;
    reading->vcd = capture->state;
    reading->error = error;
    for (ew__slice token; !reading->done && next(reading, &token);)
        read_command(reading, token);

    ew_status status = has_failed(reading) ? error->status : conclude(reading);
    free(reading);
    return status;
}
