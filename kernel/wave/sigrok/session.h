/* A sigrok session is a zip archive. Its `metadata` names the channels and the sample rate; the
 * logic channels are packed into one stream of samples, and each analogue one has a stream of
 * floats. A stream is one member of the archive, or a numbered row of them. */
#ifndef EDGEWISE_WAVE_SIGROK_SESSION_H
#define EDGEWISE_WAVE_SIGROK_SESSION_H

#include "kernel/wave/capture.h"

#include <zip.h>

enum { EW__STREAM_NAME_SIZE = 64, EW__LARGEST_SAMPLE = 1 << 15 };

typedef struct ew__stream {
    char name[EW__STREAM_NAME_SIZE];
    bool is_chunked;
    uint64_t member_count, sample_count;
    size_t sample_size;

    /* A logic channel is one bit of a sample, and an analogue one is all of it. */
    bool is_logic;
    size_t first_channel, channel_count;

    uint64_t members_opened;
    zip_file_t *member;
    unsigned char *buffer; /* NULL until it is read */
    ew__bytes bytes;
} ew__stream;

typedef struct ew__session {
    zip_t *archive;
    uint64_t members_found; /* that the metadata accounts for */
    ew__stream *streams;    /* those that have samples; logic comes first */
    size_t stream_count, stream_capacity;
    size_t *bits; /* of each logic channel */
    size_t bit_capacity;

    uint64_t rate; /* in samples to the `span` */
    ew_time span;
    ew_time whole_period; /* of a sample, or 0 if that has a fraction of a femtosecond */
    uint64_t sample, sample_count;
    unsigned char previous[EW__LARGEST_SAMPLE]; /* logic sample */
} ew__session;

/* Opens the archive and verifies all of its checksums. */
ew_status ew__session_open_archive(ew_capture *capture, ew_error *error);

/* Reads up to `room` bytes from the start of a member. */
ew_status ew__session_load(ew_capture *capture, const char *name, char *text, size_t room,
                           size_t *size, ew_error *error);

/* Declares the channels, and finds their streams and the sample rate. */
ew_status ew__session_read_metadata(ew_capture *capture, ew_error *error);

/* Counts the members and samples of a stream that has its name and sample size. */
ew_status ew__stream_measure(ew_capture *capture, ew__stream *stream, ew_error *error);

/* Makes `bytes` hold a sample or more, unless the stream has ended. */
ew_status ew__stream_fill(ew_capture *capture, ew__stream *stream, ew_error *error);
void ew__stream_rewind(ew__stream *stream);

#endif
