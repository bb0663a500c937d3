/* A VCD's changes.
 *
 * The loop over changes finds the ends of tokens eight bytes at a time, and looks at a value only
 * if its identifier has a probe. Anything unusual is left to slower code outside the loop. */
#include "kernel/file/decimal.h"
#include "kernel/wave/vcd/vcd.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>

enum { SAFE_DIGITS = 19 };

#define EACH_BYTE(byte) (UINT64_C(0x0101010101010101) * (byte))

/* Why the loop stopped. The scanner is then at the start of the token in question. */
typedef enum stop {
    GO_ON,
    PAUSED,
    NEEDS_TEXT,
    AT_COMMAND,
    NOT_A_CHANGE,
    UNDECLARED,
    NOT_A_TIME,
    TIME_TOO_LATE,
    TIME_GOES_BACK
} stop;

static inline ew__slice token_at(const char *start)
{
    for (const char *at = start;; at += sizeof(uint64_t)) {
        uint64_t word = ew__load_word(at);
        uint64_t spaces = (word - EACH_BYTE(' ' + 1)) & ~word & EACH_BYTE(0x80);

        if (spaces)
            return (ew__slice){start, (size_t)(at - start) + (size_t)__builtin_ctzll(spaces) / 8};
    }
}

static inline const char *skip_spaces(const char *at, const char *limit)
{
    while (at < limit && ew__is_space(*at))
        at++;
    return at;
}

/* For times with a fraction or an exponent. */
static stop read_unusual_time(const ew__vcd *vcd, ew__slice text, ew_time *time)
{
    ew_decimal number;
    ew__instant product = 0;

    if (!ew__decimal_read(&text, &number) || text.size > 0 || number.negative)
        return NOT_A_TIME;
    if (!ew__decimal_times(number, vcd->timescale, &product) || product >= EW_NEVER)
        return TIME_TOO_LATE;
    *time = (ew_time)product;
    return GO_ON;
}

/* The value of 1 to 8 digits, all at once. Clears `*is_plain` if any is no digit. */
static inline uint64_t read_digits(const char *text, size_t count, bool *is_plain)
{
    uint64_t word = (ew__load_word(text) ^ EACH_BYTE('0')) << (64 - 8 * count);

    *is_plain &= !((word | (word + EACH_BYTE(6))) & EACH_BYTE(0xF0));
    word = (word * 10 + (word >> 8)) & UINT64_C(0x00FF00FF00FF00FF);
    word = (word * 100 + (word >> 16)) & UINT64_C(0x0000FFFF0000FFFF);
    return (word * 10000 + (word >> 32)) & UINT32_MAX;
}

static inline stop read_time(ew_capture *capture, ew__slice digits)
{
    ew__vcd *vcd = capture->state;
    bool is_plain = digits.size > 0 && digits.size <= SAFE_DIGITS;
    uint64_t ticks = 0;
    ew_time time = 0;

    for (size_t at = 0, count = (digits.size + 7) % 8 + 1; at < digits.size; at += count, count = 8)
        ticks = ticks * 100000000 + read_digits(digits.text + at, count, &is_plain);
    if (!is_plain) {
        stop cause = read_unusual_time(vcd, digits, &time);

        if (cause != GO_ON)
            return cause;
    } else if (__builtin_mul_overflow(ticks, vcd->timescale, &time)) {
        return TIME_TOO_LATE;
    }
    if (time >= EW_NEVER - 1)
        return TIME_TOO_LATE;
    if (time < capture->info.end)
        return TIME_GOES_BACK;
    return ew__capture_advance(capture, time) ? GO_ON : PAUSED;
}

static stop set_real(ew_capture *capture, ew__channel channel, ew__slice text)
{
    ew_decimal number;
    double value = NAN;

    if (ew__slice_contains(text, "inf"))
        value = text.text[0] == '-' ? -INFINITY : INFINITY;
    else if (ew__decimal_read(&text, &number) && text.size == 0)
        value = ew__decimal_value(number);
    else if (!ew__slice_contains(text, "nan"))
        return NOT_A_CHANGE;
    ew__channel_set_real(capture, channel, value);
    return GO_ON;
}

/* `type` is 'b', 'r' or 's'. */
static inline stop read_change(ew_capture *capture, char type, ew__slice value,
                               ew__slice identifier)
{
    uint64_t key = 0;
    const ew__identifier *entry = ew__vcd_find(capture->state, identifier, &key);

    if (entry->key == 0)
        return UNDECLARED;
    capture->has_time = true; /* values before the first time are at time 0 */

    ew__channel channel = capture->channels[entry->channel];
    if (!channel || type == 's')
        return GO_ON;
    if (type == 'r')
        return set_real(capture, channel, value);
    for (size_t i = 0; i < value.size; i++) {
        if (!ew__digit_levels[(unsigned char)value.text[i]])
            return NOT_A_CHANGE;
    }
    if (value.size == 1)
        ew__channel_set_level(capture, channel, ew__digit_levels[(unsigned char)*value.text] - 1);
    else
        ew__channel_set_bits(capture, channel, value);
    return GO_ON;
}

/* Reads the time or the change that starts with `token`, and stores where it ends. */
static inline stop read_item(ew_capture *capture, ew__slice token, const char **end)
{
    ew__slice rest = {token.text + 1, token.size - 1};
    bool is_scalar = ew__digit_levels[(unsigned char)token.text[0]];

    *end = token.text + token.size;
    if (is_scalar && rest.size > 0)
        return read_change(capture, 'b', (ew__slice){token.text, 1}, rest);
    if (token.text[0] == '#')
        return read_time(capture, rest);

    char type = (char)(is_scalar ? 'b' : ew__lower(token.text[0]));
    if (type != 'b' && type != 'r' && type != 's')
        return type == '$' ? AT_COMMAND : NOT_A_CHANGE;

    const char *next = skip_spaces(*end + 1, capture->scanner.limit);
    if (next == capture->scanner.limit)
        return NEEDS_TEXT;

    ew__slice identifier = token_at(next);
    *end = next + identifier.size;
    return read_change(capture, type, is_scalar ? token : rest, identifier);
}

static stop read_changes(ew_capture *capture)
{
    const char *at = capture->scanner.at;
    const char *limit = capture->scanner.limit;
    stop cause = GO_ON;

    while (cause == GO_ON) {
        const char *end = NULL;

        at = skip_spaces(at, limit);
        cause = at < limit ? read_item(capture, token_at(at), &end) : NEEDS_TEXT;
        if (cause == GO_ON || cause == PAUSED)
            at = end + 1;
    }
    capture->scanner.at = at;
    return cause;
}

static void end_at_cut(ew_capture *capture)
{
    ew__capture_warn(capture, EW__CUT, "the file is cut off, and was read up to the cut at %s",
                     ew_time_format(capture->info.end).text);
    capture->ended = true;
}

/* The dump commands only bracket ordinary changes, and every other command is skipped. */
static ew_status read_command(ew_capture *capture, ew_error *error)
{
    ew__slice keyword = token_at(capture->scanner.at);
    bool closed = true;

    if (ew__slice_is(keyword, "$var"))
        return ew__scanner_fail(&capture->scanner, keyword.text, error, EW_ERR_FORMAT,
                                "a variable is declared after the changes have begun");
    capture->scanner.at += keyword.size;
    if (ew__slice_is(keyword, "$dumpoff") || ew__slice_is(keyword, "$dumpon"))
        ew__capture_set_recording(capture, ew__slice_is(keyword, "$dumpon"));
    if (ew__slice_starts(keyword, "$dump") || ew__slice_is(keyword, "$end"))
        return EW_OK;

    ew_status status = ew__vcd_skip_command(&capture->scanner, &closed, error);
    if (status == EW_OK && !closed)
        end_at_cut(capture);
    return status;
}

/* sigrok-cli prints analogue samples, as "A0: 1.88 V DC", among the lines of its VCD. */
static bool skip_sigrok_chatter(ew_capture *capture)
{
    ew__scanner *scanner = &capture->scanner;
    const char *end = memchr(scanner->at, '\n', (size_t)(scanner->limit - scanner->at));
    const ew__vcd *vcd = capture->state;

    if (!vcd->from_sigrok || !end ||
        !ew__slice_contains((ew__slice){scanner->at, (size_t)(end - scanner->at)}, ": "))
        return false;
    scanner->at = end;
    return true;
}

static ew_status explain(ew_capture *capture, stop cause, ew_error *error)
{
    const ew__scanner *scanner = &capture->scanner;
    const ew__vcd *vcd = capture->state;
    ew__quoted token = ew__slice_quote(token_at(scanner->at));

    if (cause == TIME_TOO_LATE)
        return ew__scanner_fail(scanner, scanner->at, error, EW_ERR_TIME,
                                "with a timescale of %s, '%s' is past the limit of 5.1 hours; if "
                                "that unit is wrong, give another with --timescale",
                                ew_time_format(vcd->timescale).text, token.text);
    if (skip_sigrok_chatter(capture))
        return EW_OK;
    if (cause == NEEDS_TEXT || (ew__scanner_is_cut_at(scanner, scanner->at) &&
                                scanner->limit - scanner->at < EW__LONGEST_LINE / 32)) {
        end_at_cut(capture);
        return EW_OK;
    }
    return ew__scanner_fail(scanner, scanner->at, error, EW_ERR_FORMAT, "'%s' %s", token.text,
                            cause == UNDECLARED   ? "changes an identifier that no $var declares"
                            : cause == NOT_A_TIME ? "is not a time"
                            : cause == TIME_GOES_BACK ? "is earlier than the time before it"
                                                      : "is not a time, a change or a command");
}

static ew_status read_vcd(ew_capture *capture, ew_error *error)
{
    ew__scanner *scanner = &capture->scanner;
    stop cause = read_changes(capture);

    if (cause == PAUSED)
        return EW_OK;
    if (cause == AT_COMMAND)
        return read_command(capture, error);
    if (cause == NEEDS_TEXT && !scanner->ended)
        return ew__scanner_fill(scanner, error);
    if (scanner->at < scanner->limit)
        return explain(capture, cause, error);
    capture->ended = true;
    return EW_OK;
}

static ew_status open_vcd(ew_capture *capture, ew_error *error)
{
    capture->state = calloc(1, sizeof(ew__vcd));
    capture->scanner.by_tokens = true;
    if (!capture->state)
        return ew__capture_no_memory(capture, error);

    ew_status status = ew__vcd_read_header(capture, error);
    if (status == EW_OK) /* a declaration that was cut off has a channel but no variable */
        capture->channel_count = ((const ew__vcd *)capture->state)->identifier_count;
    return status;
}

static ew_status rewind_vcd(ew_capture *capture, bool first, ew_error *error)
{
    return first ? ew__scanner_mark(&capture->scanner, error)
                 : ew__scanner_rewind(&capture->scanner, error);
}

static void close_vcd(ew_capture *capture)
{
    ew__vcd_free(capture->state);
}

const ew__format ew__vcd_format = {"VCD", open_vcd, read_vcd, rewind_vcd, close_vcd};
