/* An FST file's changes in order of time. Each begins with a varint that tells how many entries of
 * the table of times it comes after the channel's previous one, so each channel waits in the list
 * of the time at which it next changes. */
#include "kernel/wave/fst/fst.h"

#include <string.h>

enum { BYTE_BITS = 8 };

/* The varint's lowest bit is set unless the value is all zeros and ones. One bit's value is in the
 * varint too, as one more bit or three. */
static inline unsigned flag_bits(const ew__fst_channel *channel, uint64_t code)
{
    return channel->size > 1 ? 1 : code & 1 ? 4 : 2;
}

/* False if the next change is not within the stretch. */
static inline bool wait_for_next(ew__fst *fst, uint32_t number)
{
    ew__fst_channel *channel = &fst->channels[number];
    ew__fst_stretch *stretch = &fst->stretch;
    ew__bytes ahead = channel->unread;

    if (ahead.at == ahead.end)
        return !ahead.overrun;

    uint64_t code = ew__fst_varint(&ahead);
    uint64_t wait = code >> flag_bits(channel, code);
    if (wait >= stretch->time_count - stretch->time_index)
        return false;
    channel->next_due = stretch->due[stretch->time_index + wait];
    stretch->due[stretch->time_index + wait] = number + 1;
    return true;
}

static void set_value(ew_capture *capture, size_t number, const unsigned char *value)
{
    const ew__fst *fst = capture->state;
    const ew__fst_channel *channel = &fst->channels[number];

    if (channel->is_real) {
        ew__bytes bytes = {value, value + sizeof(double), false};
        uint64_t bits = fst->big_endian_reals ? ew__bytes_big(&bytes, sizeof(double))
                                              : ew__bytes_little(&bytes, sizeof(double));

        ew__channel_set_real(capture, capture->channels[number], ew__bits_real(bits));
    } else {
        ew__channel_set_bits(capture, capture->channels[number],
                             (ew__slice){(const char *)value, channel->size});
    }
}

static inline void read_change(ew_capture *capture, uint32_t number)
{
    static const char others[] = "xzhuwl-?";
    ew__fst *fst = capture->state;
    ew__fst_channel *channel = &fst->channels[number];
    uint64_t code = ew__fst_varint(&channel->unread);
    size_t size = channel->size;

    if (size == 1 && code & 1) {
        set_value(capture, number, (const unsigned char *)&others[code >> 1 & (sizeof others - 2)]);
    } else if (size == 1) {
        ew__channel_set_integer(capture, capture->channels[number], code >> 1 & 1);
    } else {
        const unsigned char *value =
            ew__bytes_take(&channel->unread, code & 1 ? size : (size + BYTE_BITS - 1) / BYTE_BITS);

        for (size_t i = 0; value && !(code & 1) && i < size; i++)
            fst->digits[i] =
                value[i / BYTE_BITS] << i % BYTE_BITS & 1 << (BYTE_BITS - 1) ? '1' : '0';
        if (value)
            set_value(capture, number, code & 1 ? value : (const unsigned char *)fst->digits);
    }
}

static ew_status move_to(ew_capture *capture, uint64_t ticks, ew_error *error)
{
    const ew__fst *fst = capture->state;
    ew_time time = 0;

    if (__builtin_mul_overflow(ticks, fst->timescale, &time) || time >= EW_NEVER - 1)
        return ew__capture_too_long(capture, fst->timescale, error);
    if (time < capture->info.end)
        return ew__fst_damaged(capture, "its times", error);
    ew__capture_advance(capture, time);
    return EW_OK;
}

/* Each entry is whether dumping goes on or off, and the ticks since the entry before. Reads the
 * next if it is due by `ticks`. */
static bool take_blackout(ew__fst *fst, uint64_t ticks, bool *is_on)
{
    ew__bytes rest = fst->next_blackouts;

    if (rest.at == rest.end)
        return false;
    *is_on = ew__bytes_big(&rest, 1) != 0;

    uint64_t due = fst->blackout_ticks + ew__fst_varint(&rest);
    if (due > ticks)
        return false;
    fst->blackout_ticks = due;
    fst->next_blackouts = rest;
    return true;
}

static ew_status start_stretch(ew_capture *capture, ew_error *error)
{
    ew__fst *fst = capture->state;
    ew__bytes *values = &fst->stretch.first_values.bytes;

    if (ew__fst_load_stretch(capture, error) != EW_OK ||
        (values->at && move_to(capture, fst->stretch.start, error) != EW_OK))
        return error->status;
    fst->ticks = 0;
    for (uint32_t i = 0; i < fst->channel_count; i++) {
        const unsigned char *value =
            values->at ? ew__bytes_take(values, fst->channels[i].size) : NULL;

        if (value && capture->channels[i] && fst->channels[i].has_levels)
            set_value(capture, i, value);
        if (!wait_for_next(fst, i))
            return ew__fst_damaged(capture, "its changes", error);
    }
    return EW_OK;
}

/* Times at which no probed channel changes cost a varint each, but for the first and the last. */
static void skip_idle_times(ew__fst *fst)
{
    ew__fst_stretch *stretch = &fst->stretch;
    ew__bytes times = stretch->times.bytes;
    size_t index = stretch->time_index;
    uint64_t ticks = fst->ticks;

    for (; index > 0 && index + 1 < stretch->time_count && !stretch->due[index]; index++)
        ticks += ew__fst_varint(&times);
    stretch->times.bytes = times;
    stretch->time_index = index;
    fst->ticks = ticks;
}

/* Reads the changes at the next time, unless dumping goes on or off first. */
static ew_status read_time(ew_capture *capture, ew_error *error)
{
    ew__fst *fst = capture->state;
    ew__fst_stretch *stretch = &fst->stretch;
    bool is_on = false;

    skip_idle_times(fst);

    ew__bytes times = stretch->times.bytes;
    uint64_t ticks = fst->ticks + ew__fst_varint(&times);
    if (times.overrun)
        return ew__fst_damaged(capture, "its times", error);

    bool is_blackout = take_blackout(fst, ticks, &is_on);
    if (move_to(capture, is_blackout ? fst->blackout_ticks : ticks, error) != EW_OK)
        return error->status;
    if (is_blackout) {
        ew__capture_set_recording(capture, is_on);
        return EW_OK;
    }
    stretch->times.bytes = times;
    fst->ticks = ticks;
    for (uint32_t *due = &stretch->due[stretch->time_index]; *due;) {
        uint32_t number = *due - 1;

        *due = fst->channels[number].next_due;
        read_change(capture, number);
        if (!wait_for_next(fst, number))
            return ew__fst_damaged(capture, "its changes", error);
    }
    stretch->time_index++;
    return EW_OK;
}

ew_status ew__fst_read(ew_capture *capture, ew_error *error)
{
    ew__fst *fst = capture->state;
    ew_status status = EW_OK;

    while (status == EW_OK && !capture->ended && capture->change_count < capture->enough) {
        if (fst->stretch.time_index < fst->stretch.time_count)
            status = read_time(capture, error);
        else if (fst->blocks_read < fst->block_count)
            status = start_stretch(capture, error);
        else
            capture->ended = true;
    }
    return status == EW_OK ? ew__binary_poll(&capture->binary, error) : status;
}
