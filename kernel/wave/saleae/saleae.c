/* The binary export of Saleae's Logic 2, in its versions 0 and 1: a file for each channel, which is
 * read alone or with the rest of its folder. A digital one lists the times of its edges, in
 * seconds, and an analogue one its samples. Version 1 may have several stretches, of which the
 * first is read.
 */
#include "kernel/wave/capture.h"
#include "kernel/wave/spacing.h"

#include <dirent.h>
#include <fnmatch.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { WORD = 4, LONG = 8, LONGEST_HEADER = 64, ANALOGUE = 1, MOST_FILES = 256 };

static const char magic[] = "<SALEAE>";

typedef struct track {
    ew__binary file;
    ew__window window;
    bool is_analogue, first_level;
    double begin, end, period; /* in seconds; the period is 0 if it is not stated */
    uint64_t offset, count;    /* of its edges or samples */

    /* The next value. A digital channel's first is its first level. */
    uint64_t values_read;
    ew_time time; /* EW_NEVER after the last */
    double value;
} track;

typedef struct saleae {
    track tracks[MOST_FILES];
    size_t count;
    double origin, end;
    double unit; /* a second of the file's, in femtoseconds */
    bool started;
} saleae;

static ew_status fail(const ew_capture *capture, const track *channel, const char *cause,
                      ew_error *error)
{
    const saleae *files = capture->state;

    return ew_error_set(error, EW_ERR_FORMAT, "%s: the Saleae export of '%s' %s", capture->name,
                        capture->declarations[channel - files->tracks].variable.name, cause);
}

static void read_stretch(track *channel, uint64_t version, ew__bytes *bytes)
{
    if (!channel->is_analogue) {
        channel->first_level = ew__bytes_little(bytes, WORD) != 0;
        channel->period = version ? 1 / ew__bytes_real(bytes, LONG) : 0;
        channel->begin = ew__bytes_real(bytes, LONG);
        channel->end = ew__bytes_real(bytes, LONG);
    } else {
        channel->begin = ew__bytes_real(bytes, LONG);
        ew__bytes_take(bytes, version ? LONG : 0); /* the time of its trigger */

        double rate = version ? ew__bytes_real(bytes, LONG) : (double)ew__bytes_little(bytes, LONG);
        channel->period = (double)ew__bytes_little(bytes, LONG) / rate; /* it was thinned so much */
    }
    channel->count = ew__bytes_little(bytes, LONG);
}

/* A cut leaves a channel's last whole value as the end of what is known. */
static ew_status find_end(ew_capture *capture, track *channel, ew_error *error)
{
    uint64_t whole = (channel->file.size - channel->offset) / (channel->is_analogue ? WORD : LONG);
    bool is_cut = whole < channel->count;

    if (is_cut) {
        ew__capture_warn(capture, EW__CUT, "the export is cut off, and was read up to the cut");
        channel->count = whole;
    }
    if (channel->is_analogue) {
        channel->end = channel->begin + (double)channel->count * channel->period;
    } else if (is_cut) {
        ew__window_seek(&channel->window, channel->offset + (whole ? whole - 1 : 0) * LONG);
        if (ew__window_need(&channel->window, LONG, error) != EW_OK)
            return error->status;
        channel->end = whole ? ew__bytes_real(&channel->window.bytes, LONG) : channel->begin;
    }
    if (!isfinite(channel->begin) || !(channel->end >= channel->begin) ||
        !(channel->period >= 0 && channel->period < 1e4) ||
        (channel->is_analogue && channel->period == 0))
        return fail(capture, channel, "is damaged in its times", error);
    return EW_OK;
}

/* A channel is named after its file. */
static ew_status read_header(ew_capture *capture, track *channel, const char *path, ew_error *error)
{
    const char *slash = strrchr(path, '/');
    const char *name = strcmp(path, "-") == 0 ? "CH1" : slash ? slash + 1 : path;
    ew__bytes *bytes = &channel->window.bytes;

    channel->window.file = &channel->file;
    if (ew__window_need(&channel->window, LONGEST_HEADER, error) != EW_OK)
        return error->status;

    const unsigned char *start = ew__bytes_take(bytes, strlen(magic));
    uint64_t version = ew__bytes_little(bytes, WORD);
    uint64_t type = ew__bytes_little(bytes, WORD);
    channel->is_analogue = type == ANALOGUE;

    ew__declaration declared = {
        {NULL, channel->is_analogue ? EW_VARIABLE_REAL : EW_VARIABLE_LOGIC, 1},
        .channel = capture->info.variable_count};
    if (ew__capture_declare(capture, (ew__slice){name, strcspn(name, ".")}, declared, error) !=
        EW_OK)
        return error->status;
    if (!start || memcmp(start, magic, strlen(magic)) != 0 || version > 1 || type > ANALOGUE)
        return fail(
            capture, channel,
            "is not of version 0 or 1, as the parts of a .sal are not; in Logic, export the "
            "raw data as CSV or binary",
            error);

    uint64_t stretches = version ? ew__bytes_little(bytes, LONG) : 1;
    read_stretch(channel, version, bytes);
    if (bytes->overrun || stretches == 0)
        return fail(capture, channel, "ends before its first value", error);
    if (stretches > 1)
        ew__capture_warn(capture, EW__ODDITY,
                         "it has several segments, and only the first was read");
    channel->offset = ew__window_offset(&channel->window);
    capture->sampled |= channel->is_analogue;
    return find_end(capture, channel, error);
}

static int is_channel(const struct dirent *entry)
{
    return fnmatch("digital_*.bin", entry->d_name, 0) == 0 ||
           fnmatch("analog_*.bin", entry->d_name, 0) == 0;
}

/* So that digital_2 comes before digital_10. */
static int compare_channels(const struct dirent **first, const struct dirent **second)
{
    const char *one = (*first)->d_name;
    const char *other = (*second)->d_name;

    if (one[0] != other[0] || strlen(one) == strlen(other))
        return one[0] != other[0] ? other[0] - one[0] : strcmp(one, other);
    return strlen(one) < strlen(other) ? -1 : 1;
}

static ew_status open_file(ew_capture *capture, const char *name, ew_error *error)
{
    saleae *files = capture->state;
    char path[PATH_MAX];

    if (files->count == MOST_FILES)
        return ew_error_set(error, EW_ERR_LIMIT, "%s: more channels than the limit of %d",
                            capture->name, MOST_FILES);
    (void)snprintf(path, sizeof path, "%s/%s", capture->path, name);

    track *channel = &files->tracks[files->count++];
    channel->file = capture->binary;

    ew__input *input = ew__input_open(path, error);
    ew_status status = input ? ew__binary_open(&channel->file, path, input, error) : error->status;
    ew__input_close(input);
    return status == EW_OK ? read_header(capture, channel, path, error) : status;
}

static ew_status open_folder(ew_capture *capture, ew_error *error)
{
    struct dirent **entries = NULL;
    int count = scandir(capture->path, &entries, is_channel, compare_channels);
    ew_status status = EW_OK;

    for (int i = 0; i < count; i++) {
        if (status == EW_OK)
            status = open_file(capture, entries[i]->d_name, error);
        free(entries[i]);
    }
    free((void *)entries);
    if (count <= 0)
        return ew_error_set(error, EW_ERR_IO,
                            "%s: cannot read: Is a directory, and holds no export of Saleae's",
                            capture->name);
    return status;
}

static ew_status next_value(ew_capture *capture, track *channel, ew_error *error)
{
    const saleae *files = capture->state;
    const double slack = 1e-9; /* seconds, for rounding */
    uint64_t index = channel->values_read++;
    double seconds = channel->begin;

    if (index == 0)
        ew__window_seek(&channel->window, channel->offset);
    if (index >= channel->count + !channel->is_analogue) {
        channel->time = EW_NEVER;
        return EW_OK;
    }
    if (ew__window_need(&channel->window, LONG, error) != EW_OK)
        return error->status;
    if (channel->is_analogue) {
        seconds += (double)index * channel->period;
        channel->value = ew__bytes_real(&channel->window.bytes, WORD);
    } else {
        seconds = index ? ew__bytes_real(&channel->window.bytes, LONG) : seconds;
        channel->value = (index % 2 == 1) != channel->first_level;
    }

    /* Doubles in seconds are not good to a femtosecond. */
    double time = round((seconds - files->origin) * files->unit / (double)EW_PS) * (double)EW_PS;
    if (!(seconds <= channel->end + slack && time >= (index ? (double)channel->time : 0) &&
          time < (double)(EW_NEVER - 1)))
        return fail(capture, channel, "is damaged: its times are out of order", error);
    channel->time = (ew_time)time;
    return EW_OK;
}

/* Version 0 does not state a digital channel's rate, but its edges lie on that grid. */
static ew_status find_period(ew_capture *capture, ew_error *error)
{
    saleae *files = capture->state;
    ew__spacing spacing = {0};
    ew_time period = 0;

    for (track *channel = files->tracks; channel < files->tracks + files->count; channel++) {
        ew_time stated =
            (ew_time)llround(fmin(channel->period * files->unit, (double)INT64_MAX / 2));

        period = stated > period ? stated : period;
        while (!stated && channel->time != EW_NEVER && channel->values_read < EW__STEPS_KEPT) {
            ew_time previous = channel->time;

            if (next_value(capture, channel, error) != EW_OK)
                return error->status;
            if (channel->values_read > 2 && channel->time > previous && channel->time != EW_NEVER)
                ew__spacing_add(&spacing, channel->time - previous, EW_PS);
        }
    }
    capture->info.resolution = ew__spacing_period(&spacing, false);
    if (period > 0 && (spacing.count == 0 || period < capture->info.resolution))
        capture->info.resolution = period;
    capture->info.sample_period =
        period > capture->info.resolution ? period : capture->info.resolution;
    return EW_OK;
}

static ew_status rewind_saleae(ew_capture *capture, bool first, ew_error *error)
{
    saleae *files = capture->state;

    (void)first;
    (void)error;
    files->started = false;
    return EW_OK;
}

/* The capture lasts for as long as all of its channels are known. */
static ew_status open_saleae(ew_capture *capture, ew_error *error)
{
    saleae *files = capture->state = calloc(1, sizeof(saleae));

    if (!files)
        return ew__capture_no_memory(capture, error);
    if (capture->binary.descriptor >= 0) {
        files->tracks[files->count++].file = capture->binary;
        capture->binary.descriptor = -1;
    }
    if ((files->count ? read_header(capture, files->tracks, capture->path, error)
                      : open_folder(capture, error)) != EW_OK)
        return error->status;
    files->unit = (double)(capture->options.timescale ? capture->options.timescale : EW_SEC);
    files->origin = files->end = INFINITY;
    for (const track *channel = files->tracks; channel < files->tracks + files->count; channel++) {
        files->origin = fmin(files->origin, channel->begin);
        files->end = fmin(files->end, channel->end);
    }
    if (!((files->end - files->origin) * files->unit < (double)(EW_NEVER - EW_SEC)))
        return ew__capture_too_long(capture, (ew_time)files->unit, error);
    return find_period(capture, error);
}

static ew_status read_saleae(ew_capture *capture, ew_error *error)
{
    saleae *files = capture->state;
    ew_time end =
        (ew_time)round((files->end - files->origin) * files->unit / (double)EW_PS) * EW_PS;
    track *next = files->tracks;

    for (size_t i = 0; i < files->count; i++) {
        track *channel = &files->tracks[i];

        if (!files->started) {
            channel->values_read = 0;
            channel->time = EW_NEVER;
            if (capture->channels[i] && next_value(capture, channel, error) != EW_OK)
                return error->status;
        }
        if (channel->time < next->time)
            next = channel;
    }
    if (!files->started)
        ew__capture_advance(capture, 0);
    files->started = true;
    capture->ended = next->time > end;
    ew__capture_advance(capture, capture->ended ? end : next->time);
    if (capture->ended)
        return EW_OK;
    ew__channel_set_real(capture, capture->channels[next - files->tracks], next->value);
    return next_value(capture, next, error);
}

static void close_saleae(ew_capture *capture)
{
    saleae *files = capture->state;

    for (size_t i = 0; i < files->count; i++) {
        ew__binary_close(&files->tracks[i].file);
        free(files->tracks[i].window.buffer);
    }
    free(files);
}

const ew__format ew__saleae_format = {"Saleae binary", open_saleae, read_saleae, rewind_saleae,
                                      close_saleae};
