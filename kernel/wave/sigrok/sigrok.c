/* The samples of a sigrok session. Only the streams that have probes are unpacked, and where those
 * are logic alone, runs of equal samples are passed over eight bytes at a time. */
#include "kernel/file/decimal.h"
#include "kernel/wave/sigrok/session.h"

#include <stdlib.h>
#include <string.h>

enum { BYTE_BITS = 8 };

static ew__instant time_of(const ew__session *session, uint64_t sample)
{
    if (session->whole_period)
        return (ew__instant)sample * session->whole_period;
    return ((ew__instant)sample * session->span + session->rate / 2) / session->rate;
}

static ew_status open_session(ew_capture *capture, ew_error *error)
{
    ew__session *session = capture->state = calloc(1, sizeof(ew__session));

    if (!session)
        return ew__capture_no_memory(capture, error);
    if (ew__session_open_archive(capture, error) != EW_OK ||
        ew__session_read_metadata(capture, error) != EW_OK)
        return error->status;
    if (session->span % session->rate == 0)
        session->whole_period = session->span / session->rate;
    capture->info.resolution = capture->info.sample_period = (ew_time)time_of(session, 1);
    capture->sampled = true;
    if (time_of(session, session->sample_count) >= EW_NEVER - 1)
        return ew__capture_too_long(capture, capture->info.resolution, error);
    return EW_OK;
}

static bool is_probed(const ew_capture *capture, const ew__stream *stream)
{
    for (size_t i = 0; i < stream->channel_count; i++) {
        if (capture->channels[stream->first_channel + i])
            return true;
    }
    return false;
}

/* How many bytes at the start of two arrays are equal. */
static size_t count_equal(const unsigned char *a, const unsigned char *b, size_t size)
{
    size_t same = 0;

    for (; same + sizeof(uint64_t) <= size; same += sizeof(uint64_t)) {
        uint64_t difference = ew__load_word(a + same) ^ ew__load_word(b + same);

        if (difference)
            return same + (size_t)__builtin_ctzll(difference) / BYTE_BITS;
    }
    while (same < size && a[same] == b[same])
        same++;
    return same;
}

/* Drops the samples in the buffer that repeat the previous one, but never the last that it has. */
static void skip_repeats(ew__session *session, ew__stream *logic)
{
    const unsigned char *start = logic->bytes.at;
    size_t size = logic->sample_size;
    size_t left = ew__bytes_left(&logic->bytes);

    if (size == 0 || left < 2 * size || count_equal(start, session->previous, size) < size)
        return;

    size_t repeats = 1 + count_equal(start, start + size, left - 2 * size) / size;
    session->sample += repeats;
    logic->bytes.at += repeats * size;
}

/* Past the end of their stream, the levels are unknown. */
static void take_logic(ew_capture *capture, ew__stream *logic)
{
    ew__session *session = capture->state;
    const unsigned char *sample = ew__bytes_take(&logic->bytes, logic->sample_size);

    for (size_t i = 0; i < logic->channel_count; i++) {
        size_t byte = session->bits[i] / BYTE_BITS;
        unsigned mask = 1U << session->bits[i] % BYTE_BITS;

        if (!sample)
            ew__channel_set_level(capture, capture->channels[i], EW_X);
        else if ((sample[byte] ^ session->previous[byte]) & mask || session->sample == 0)
            ew__channel_set_level(capture, capture->channels[i], ew_level(sample[byte] & mask));
    }
    if (sample)
        memcpy(session->previous, sample, logic->sample_size);
}

static ew_status take_sample(ew_capture *capture, ew__stream *stream, ew_error *error)
{
    const ew__session *session = capture->state;

    if (session->sample > stream->sample_count || !is_probed(capture, stream))
        return EW_OK;
    if (ew__stream_fill(capture, stream, error) != EW_OK)
        return error->status;
    if (stream->is_logic)
        take_logic(capture, stream);
    else if (session->sample < stream->sample_count)
        ew__channel_set_real(capture, capture->channels[stream->first_channel],
                             ew__bytes_real(&stream->bytes, stream->sample_size));
    return EW_OK;
}

static ew_status read_session(ew_capture *capture, ew_error *error)
{
    ew__session *session = capture->state;
    ew__stream *end = session->streams + session->stream_count;
    bool needs_logic = session->streams->is_logic && is_probed(capture, session->streams);
    bool needs_each = false;

    for (const ew__stream *stream = session->streams; stream < end; stream++)
        needs_each |= !stream->is_logic && is_probed(capture, stream);
    for (bool has_room = true; has_room && !capture->ended; session->sample++) {
        if (!needs_each && needs_logic)
            skip_repeats(session, session->streams);
        else if (!needs_each && session->sample > 0)
            session->sample = session->sample_count;
        has_room = ew__capture_advance(capture, (ew_time)time_of(session, session->sample));
        capture->ended = session->sample == session->sample_count;
        for (ew__stream *stream = session->streams; stream < end && !capture->ended; stream++) {
            if (take_sample(capture, stream, error) != EW_OK)
                return error->status;
        }
    }
    return EW_OK;
}

static ew_status rewind_session(ew_capture *capture, bool first, ew_error *error)
{
    ew__session *session = capture->state;

    (void)first;
    (void)error;
    for (size_t i = 0; i < session->stream_count; i++)
        ew__stream_rewind(&session->streams[i]);
    session->sample = 0;
    return EW_OK;
}

static void close_session(ew_capture *capture)
{
    ew__session *session = capture->state;

    rewind_session(capture, false, NULL);
    if (session->archive)
        zip_discard(session->archive);
    free(session->streams);
    free(session->bits);
    free(session);
}

const ew__format ew__sigrok_format = {"sigrok", open_session, read_session, rewind_session,
                                      close_session};
