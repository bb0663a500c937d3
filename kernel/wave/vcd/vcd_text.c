/* Formats a VCD. Changes are the hot path: they use no stdio, and are stored eight bytes at a time
 * into the slack at the end of a block. */
#include "kernel/wave/vcd/vcd_text.h"

#include <edgewise/sim.h>
#include <stdlib.h>
#include <string.h>

enum { SLACK = 128, FIRST_IDENTIFIER = '!', IDENTIFIER_BASE = '~' - '!' + 1, REAL_SIZE = 40 };

static void take_block(ew__vcd_text *text)
{
    text->at = ew__sink_block(text->sink);
    text->full = text->at + EW__SINK_BLOCK - SLACK;
}

void ew__vcd_begin(ew__vcd_text *text, ew_sim *sim, ew__sink *sink)
{
    text->sim = sim;
    text->sink = sink;
    take_block(text);
    for (unsigned byte = 0; byte < EW_COUNT(text->octets); byte++) {
        for (unsigned bit = 0; bit < 8; bit++)
            text->octets[byte][bit] = byte & (0x80U >> bit) ? '1' : '0';
    }
}

void ew__vcd_flush(ew__vcd_text *text)
{
    ew_error error;

    if (ew__sink_send(text->sink, (size_t)(text->at - ew__sink_block(text->sink)), &error) != EW_OK)
        ew_sim_fail(text->sim, error.status, "%s", error.message);
    take_block(text);
}

static inline void advance(ew__vcd_text *text, char *end)
{
    text->at = end;
    if (end >= text->full)
        ew__vcd_flush(text);
}

static void put_character(ew__vcd_text *text, char character)
{
    *text->at = character;
    advance(text, text->at + 1);
}

void ew__vcd_put(ew__vcd_text *text, const char *words)
{
    for (; *words; words++)
        put_character(text, *words);
}

static void put_number(ew__vcd_text *text, uint64_t number)
{
    enum { MOST_DIGITS = 20 };
    char digits[2 * MOST_DIGITS] = "";
    size_t first = MOST_DIGITS;

    do {
        digits[--first] = (char)('0' + number % 10);
        number /= 10;
    } while (number);
    memcpy(text->at, digits + first, MOST_DIGITS);
    advance(text, text->at + (MOST_DIGITS - first));
}

void ew__vcd_put_time(ew__vcd_text *text, uint64_t tick)
{
    put_character(text, '#');
    put_number(text, tick);
    put_character(text, '\n');
}

/* Changes. */

static inline char *format_integer(const ew__vcd_text *text, char *at, uint64_t value)
{
    int zeros = __builtin_clzll(value | 1);
    char *end = at + (64 - zeros);

    for (value <<= zeros; at < end; at += 8, value <<= 8)
        memcpy(at, text->octets[value >> 56], 8);
    return end;
}

/* As %.16g, with a full stop whatever the locale's decimal mark is. */
static char *format_real(char *at, double value)
{
    char local[REAL_SIZE];

    (void)snprintf(local, sizeof local, "%.16g", value);
    for (const char *next = local; *next; next++) {
        if (strchr("0123456789+-einfa", *next))
            *at++ = *next;
        else if (at[-1] != '.')
            *at++ = '.';
    }
    return at;
}

static inline void put_change(ew__vcd_text *text, const ew__trace *trace)
{
    char *at = text->at;

    if (trace->kind == EW_BIT) {
        *at++ = "01zx"[trace->latest & 3];
    } else if (trace->kind == EW_INT && trace->width == 1) {
        *at++ = trace->latest ? '1' : '0';
    } else {
        *at++ = trace->kind == EW_REAL ? 'r' : 'b';
        if (trace->kind == EW_INT) {
            at = format_integer(text, at, trace->latest);
        } else if (trace->kind == EW_REAL) {
            at = format_real(at, ew__bits_real(trace->latest));
        } else {
            advance(text, at);
            ew__vcd_put(text, trace->bits);
            at = text->at;
        }
        *at++ = ' ';
    }
    memcpy(at, trace->ending, sizeof trace->ending);
    advance(text, at + trace->ending_size);
}

void ew__vcd_put_changes(ew__vcd_text *text, ew__trace *traces, size_t count)
{
    for (ew__trace *trace = traces; trace < traces + count; trace++) {
        if (trace->latest != trace->written) {
            trace->written = trace->latest;
            put_change(text, trace);
        }
    }
}

/* The header. */

/* A token has no spaces, and only a keyword starts with a dollar sign. */
static void put_name(ew__vcd_text *text, const char *name, size_t size)
{
    if (size == 0 || name[0] == '$')
        put_character(text, size ? '\\' : '_');
    for (size_t i = 0; i < size; i++) {
        if ((unsigned char)name[i] > ' ')
            put_character(text, name[i]);
        else
            put_character(text, '_');
    }
}

static void put_comment(ew__vcd_text *text, const char *comment)
{
    ew__vcd_put(text, "$comment ");
    for (; *comment; comment++) {
        put_character(text, *comment);
        if (strncmp(comment, "$end", strlen("$end")) == 0)
            put_character(text, ' ');
    }
    ew__vcd_put(text, " $end\n");
}

static void put_timescale(ew__vcd_text *text, ew_time timescale)
{
    static const char *const units[] = {" fs", " ps", " ns", " us", " ms", " s"};
    size_t unit = 0;

    for (; timescale >= 1000 && unit + 1 < EW_COUNT(units); unit++)
        timescale /= 1000;
    ew__vcd_put(text, "$timescale ");
    put_number(text, timescale);
    ew__vcd_put(text, units[unit]);
    ew__vcd_put(text, " $end\n");
}

static void open_scope(ew__vcd_text *text, const char *name, size_t size)
{
    ew__vcd_put(text, "$scope module ");
    put_name(text, name, size);
    ew__vcd_put(text, " $end\n");
}

/* Leaves the scopes of one name and enters those of the next. Returns the next one's last part. */
static const char *change_scope(ew__vcd_text *text, const char *from, const char *to)
{
    size_t shared = 0;

    for (size_t i = 0; from[i] && from[i] == to[i]; i++) {
        if (from[i] == '.')
            shared = i + 1;
    }
    for (const char *dot = strchr(from + shared, '.'); dot; dot = strchr(dot + 1, '.'))
        ew__vcd_put(text, "$upscope $end\n");
    to += shared;
    for (const char *dot; (dot = strchr(to, '.')); to = dot + 1)
        open_scope(text, to, (size_t)(dot - to));
    return to;
}

/* No identifier has a '$', so that none can be taken for a keyword. */
static void give_identifier(ew__trace *trace, size_t number)
{
    do {
        size_t character = FIRST_IDENTIFIER + number % (IDENTIFIER_BASE - 1);

        trace->ending[trace->ending_size++] = (char)(character + (character >= '$'));
        number /= IDENTIFIER_BASE - 1;
    } while (number);
    trace->ending[trace->ending_size++] = '\n';
}

static void put_variable(ew__vcd_text *text, const ew__trace *trace, const char *name)
{
    ew__vcd_put(text, trace->kind == EW_REAL ? "$var real " : "$var wire ");
    put_number(text, trace->kind == EW_REAL ? 64 : trace->width);
    put_character(text, ' ');
    for (size_t i = 0; i + 1 < trace->ending_size; i++)
        put_character(text, trace->ending[i]);
    put_character(text, ' ');
    put_name(text, name, strlen(name));
    if (trace->kind != EW_REAL && trace->width > 1) {
        ew__vcd_put(text, " [");
        put_number(text, trace->width - 1);
        ew__vcd_put(text, ":0]");
    }
    ew__vcd_put(text, " $end\n");
}

static size_t scopes_size(const char *name)
{
    const char *dot = strrchr(name, '.');

    return dot ? (size_t)(dot - name) + 1 : 0;
}

/* By scope, and within one in the order of adding. */
static int compare_traces(const void *left, const void *right)
{
    const ew__trace *first = *(const ew__trace *const *)left;
    const ew__trace *second = *(const ew__trace *const *)right;
    size_t first_size = scopes_size(first->name);
    size_t second_size = scopes_size(second->name);
    int order =
        memcmp(first->name, second->name, first_size < second_size ? first_size : second_size);

    if (order != 0)
        return order;
    if (first_size != second_size)
        return first_size < second_size ? -1 : 1;
    return (first > second) - (first < second);
}

void ew__vcd_put_header(ew__vcd_text *text, const ew_wave_options *options, ew__trace *traces,
                        size_t count)
{
    ew__trace **sorted = (ew__trace **)ew_alloc(text->sim, (count + 1) * sizeof(ew__trace *));
    const char *previous = "";

    if (!sorted)
        return;
    for (size_t i = 0; i < count; i++) {
        give_identifier(&traces[i], i);
        sorted[i] = &traces[i];
    }
    qsort((void *)sorted, count, sizeof(ew__trace *), compare_traces);

    /* There is no $date, so that equal runs give equal files. */
    ew__vcd_put(text, "$version Edgewise " EW_VERSION " $end\n");
    if (options->comment)
        put_comment(text, options->comment);
    put_timescale(text, options->timescale);
    open_scope(text, options->scope, strlen(options->scope));
    for (size_t i = 0; i < count; i++) {
        put_variable(text, sorted[i], change_scope(text, previous, sorted[i]->name));
        previous = sorted[i]->name;
    }
    change_scope(text, previous, "");
    ew__vcd_put(text, "$upscope $end\n$enddefinitions $end\n");
    ew_free(text->sim, (void *)sorted);
}
