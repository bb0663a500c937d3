/* A session's metadata: lines of `key=value` under the heading of each device. */
#include "kernel/file/decimal.h"
#include "kernel/wave/sigrok/session.h"

#include <stdlib.h>
#include <string.h>

enum { LARGEST_METADATA = 8 << 20, LONGEST_NAME = 1024, BYTE_BITS = 8, MOST_DIGITS = 9 };

typedef struct setting {
    ew__slice key, value;
} setting;

/* Leaves `text` at the heading of the next device, if there is one. */
static bool next_setting(ew__bytes *text, setting *found)
{
    while (ew__bytes_left(text) > 0) {
        ew__bytes rest = *text;
        ew__slice line = ew__slice_trim(ew__bytes_text(&rest, '\n'));
        const char *equals = memchr(line.text, '=', line.size);

        if (ew__slice_starts(line, "[device") && !ew__slice_is(line, "[device 1]"))
            return false;
        *text = rest;
        if (equals) {
            size_t size = (size_t)(equals - line.text);

            found->key = ew__slice_trim((ew__slice){line.text, size});
            found->value = ew__slice_trim((ew__slice){equals + 1, line.size - size - 1});
            return true;
        }
    }
    return false;
}

static ew__slice value_of(ew__bytes text, const char *key)
{
    for (setting found; next_setting(&text, &found);) {
        if (ew__slice_is(found.key, key))
            return found.value;
    }
    return (ew__slice){"", 0};
}

/* The number that follows `prefix` to the end of `text`, or 0. */
static size_t number_after(ew__slice text, const char *prefix)
{
    size_t number = 0;

    if (!ew__slice_starts(text, prefix) || text.size - strlen(prefix) > MOST_DIGITS)
        return 0;
    for (size_t i = strlen(prefix); i < text.size; i++) {
        if (!ew__is_digit(text.text[i]))
            return 0;
        number = number * 10 + (size_t)(text.text[i] - '0');
    }
    return number;
}

/* A name may have GLib's escapes, which are for a backslash and kinds of space. */
static ew_status declare(ew_capture *capture, ew__slice escaped, ew_variable_kind kind,
                         ew_error *error)
{
    char name[LONGEST_NAME];
    size_t size = 0;

    for (size_t i = 0; i < escaped.size && size < sizeof name; i++) {
        bool is_escape = escaped.text[i] == '\\' && i + 1 < escaped.size;

        i += is_escape;
        name[size++] = (char)(is_escape && escaped.text[i] != '\\' ? ' ' : escaped.text[i]);
    }
    return ew__capture_declare(
        capture, (ew__slice){name, size},
        (ew__declaration){{NULL, kind, 1}, .channel = capture->info.variable_count}, error);
}

static void warn_empty(ew_capture *capture, ew__slice name)
{
    ew__capture_warn(capture, EW__ODDITY, "the channel '%s' has no samples, and was left out",
                     ew__slice_quote(name).text);
}

/* An acquisition that is stopped by hand may leave one stream a packet short. */
static ew__flaw flaw_of_lengths(uint64_t a, uint64_t b)
{
    enum { SMALL_PART = 100 };

    return (a > b ? a - b : b - a) <= a / SMALL_PART ? EW__ODDITY : EW__DAMAGE;
}

/* Keeps a stream whose channels are the latest to have been declared. */
static ew_status keep(ew_capture *capture, ew__stream stream, ew_error *error)
{
    ew__session *session = capture->state;

    if (!ew__grow((void *)&session->streams, &session->stream_capacity, session->stream_count,
                  sizeof stream))
        return ew__capture_no_memory(capture, error);
    if (session->stream_count > 0 && stream.sample_count != session->sample_count)
        ew__capture_warn(capture, flaw_of_lengths(stream.sample_count, session->sample_count),
                         "some of its channels end before others");
    if (stream.sample_count > session->sample_count)
        session->sample_count = stream.sample_count;
    stream.first_channel = capture->info.variable_count - stream.channel_count;
    session->streams[session->stream_count++] = stream;
    return EW_OK;
}

/* Channels that were switched off have their bits in a sample, but no names. */
static ew_status declare_logic(ew_capture *capture, ew__bytes text, ew_error *error)
{
    ew__session *session = capture->state;
    ew__slice name = value_of(text, "capturefile");
    size_t total = number_after(value_of(text, "total probes"), "");
    ew__stream stream = {.is_logic = true,
                         .sample_size = number_after(value_of(text, "unitsize"), "")};

    if (stream.sample_size == 0)
        stream.sample_size = total ? (total + BYTE_BITS - 1) / BYTE_BITS : 1;
    if (stream.sample_size > EW__LARGEST_SAMPLE)
        return ew_error_set(error, EW_ERR_LIMIT, "%s: more logic channels than the limit of %d",
                            capture->name, EW__LARGEST_SAMPLE * BYTE_BITS);
    (void)snprintf(stream.name, sizeof stream.name, "%s",
                   name.size ? ew__slice_quote(name).text : "logic-1");

    ew_status status = ew__stream_measure(capture, &stream, error);
    for (setting found; status == EW_OK && next_setting(&text, &found);) {
        size_t number = number_after(found.key, "probe");

        if (number == 0)
            continue;
        if (stream.sample_count == 0 || number > stream.sample_size * BYTE_BITS) {
            warn_empty(capture, found.value);
            continue;
        }
        if (!ew__grow((void *)&session->bits, &session->bit_capacity, stream.channel_count,
                      sizeof *session->bits))
            return ew__capture_no_memory(capture, error);
        session->bits[stream.channel_count++] = number - 1;
        status = declare(capture, found.value, EW_VARIABLE_LOGIC, error);
    }
    return status == EW_OK && stream.channel_count ? keep(capture, stream, error) : status;
}

static ew_status declare_analogue(ew_capture *capture, setting found, ew_error *error)
{
    ew__stream stream = {.sample_size = sizeof(float), .channel_count = 1};

    (void)snprintf(stream.name, sizeof stream.name, "analog-1-%zu",
                   number_after(found.key, "analog"));
    if (ew__stream_measure(capture, &stream, error) != EW_OK)
        return error->status;
    if (stream.sample_count == 0) {
        warn_empty(capture, found.value);
        return EW_OK;
    }

    ew_status status = declare(capture, found.value, EW_VARIABLE_REAL, error);
    return status == EW_OK ? keep(capture, stream, error) : status;
}

/* The rate is kept as it is, since few have a period of whole femtoseconds. */
static ew_status read_rate(ew_capture *capture, ew__slice text, ew_error *error)
{
    ew__session *session = capture->state;
    ew_decimal number = {0};
    ew__instant hertz = 0;
    int power = 0;

    session->rate = 1;
    session->span = capture->options.timescale;
    if (session->span)
        return EW_OK;
    if (ew__decimal_read(&text, &number) &&
        (text.size == 0 || ew__read_unit(ew__slice_trim(text), "Hz", &power))) {
        number.exponent += power;
        if (ew__decimal_times(number, 1, &hertz) && hertz > 0 && hertz <= EW_SEC) {
            session->rate = (uint64_t)hertz;
            session->span = EW_SEC;
            return EW_OK;
        }
    }
    return ew_error_set(error, EW_ERR_FORMAT,
                        "%s: the session has no sample rate; give it, or the time between samples, "
                        "as in --timescale 24MHz or --timescale 1us",
                        capture->name);
}

static ew_status read_settings(ew_capture *capture, ew__bytes text, ew_error *error)
{
    const ew__session *session = capture->state;
    ew_status status = declare_logic(capture, text, error);
    ew__bytes rest = text;

    for (setting found; status == EW_OK && next_setting(&rest, &found);) {
        if (number_after(found.key, "analog"))
            status = declare_analogue(capture, found, error);
    }
    if (status != EW_OK)
        return status;
    if (ew__bytes_left(&rest) > 0)
        ew__capture_warn(capture, EW__ODDITY,
                         "the session has several devices, and only the first was read");
    else if ((int64_t)session->members_found < zip_get_num_entries(session->archive, 0))
        ew__capture_warn(capture, EW__DAMAGE,
                         "the session has parts of no channel, so it may be damaged");
    if (capture->info.variable_count == 0)
        return ew_error_set(error, EW_ERR_FORMAT, "%s: the session has no channel with samples",
                            capture->name);
    return read_rate(capture, value_of(text, "samplerate"), error);
}

ew_status ew__session_read_metadata(ew_capture *capture, ew_error *error)
{
    char *text = malloc(LARGEST_METADATA);
    size_t size = 0;

    if (!text)
        return ew__capture_no_memory(capture, error);

    ew_status status = ew__session_load(capture, "version", text, LARGEST_METADATA, &size, error);
    ew__slice version = ew__slice_trim((ew__slice){text, size});
    if (status == EW_OK && !ew__slice_is(version, "1") && !ew__slice_is(version, "2"))
        status = ew_error_set(error, EW_ERR_FORMAT,
                              "%s: this sigrok session is of version '%s', not 1 or 2; export it "
                              "as VCD or CSV",
                              capture->name, ew__slice_quote(version).text);
    if (status == EW_OK)
        status = ew__session_load(capture, "metadata", text, LARGEST_METADATA, &size, error);
    if (status == EW_OK && size == LARGEST_METADATA)
        status = ew_error_set(error, EW_ERR_LIMIT, "%s: its metadata is past the limit of %d bytes",
                              capture->name, LARGEST_METADATA);
    if (status == EW_OK) {
        const unsigned char *start = (const unsigned char *)text;

        status = read_settings(capture, (ew__bytes){start, start + size, false}, error);
    }
    free(text);
    return status;
}
