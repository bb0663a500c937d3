/* A session's zip archive, and its members as streams of samples. */
#include "kernel/wave/sigrok/session.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BLOCK_SIZE = 2 * EW__LARGEST_SAMPLE, MEMBER_NAME_SIZE = EW__STREAM_NAME_SIZE + 24 };

static ew__quoted quote(const char *name)
{
    return ew__slice_quote((ew__slice){name, name ? strlen(name) : 0});
}

static ew_status fail_member(const ew_capture *capture, const char *name, zip_error_t *cause,
                             ew_error *error)
{
    return ew_error_set(error, EW_ERR_FORMAT, "%s: the session is damaged in its part '%s': %s",
                        capture->name, quote(name).text, zip_error_strerror(cause));
}

/* Other programs' files are zip archives too. */
static ew_status refuse_others(const ew_capture *capture, zip_t *archive, ew_error *error)
{
    static const struct {
        const char *member, *advice;
    } others[] = {
        {"meta.json", "a Saleae capture (.sal); in Logic, export its raw data as CSV or binary"},
        {"header", "a DSView capture (.dsl); in DSView, export it as VCD or CSV"},
        {"xl/workbook.xml", "an Excel workbook; save the sheet as CSV"},
        {"content.xml", "an OpenDocument file; save the sheet as CSV"},
    };
    const char *advice = "a zip archive, but not a sigrok session; unpack the capture from it";

    if (zip_name_locate(archive, "metadata", 0) >= 0)
        return EW_OK;
    for (size_t i = EW_COUNT(others); i-- > 0;) {
        if (zip_name_locate(archive, others[i].member, 0) >= 0)
            advice = others[i].advice;
    }
    return ew_error_set(error, EW_ERR_FORMAT, "%s: this is %s", capture->name, advice);
}

/* libzip compares the checksum at a member's end, which a reader that stops early would not reach.
 */
static ew_status verify(ew_capture *capture, zip_t *archive, uint64_t index, ew_error *error)
{
    char block[BLOCK_SIZE / 4];
    zip_stat_t facts = {0};
    zip_file_t *member = zip_fopen_index(archive, index, 0);
    ew_status status = EW_OK;
    uint64_t size = 0;

    zip_stat_index(archive, index, 0, &facts);
    if (!member)
        return fail_member(capture, facts.name, zip_get_error(archive), error);
    for (zip_int64_t count = 1; status == EW_OK && count > 0; size += (uint64_t)count) {
        count = zip_fread(member, block, sizeof block);
        status = count < 0 ? fail_member(capture, facts.name, zip_file_get_error(member), error)
                           : ew__binary_poll(&capture->binary, error);
    }
    zip_fclose(member);
    if (status == EW_OK && size != facts.size)
        return ew_error_set(error, EW_ERR_FORMAT,
                            "%s: the session is damaged: its part '%s' has the wrong size",
                            capture->name, quote(facts.name).text);
    return status;
}

ew_status ew__session_open_archive(ew_capture *capture, ew_error *error)
{
    ew__session *session = capture->state;
    int descriptor = fcntl(capture->binary.descriptor, F_DUPFD_CLOEXEC, 0);
    int cause = 0;

    session->archive = zip_fdopen(descriptor, 0, &cause);
    if (!session->archive) {
        close(descriptor);
        return cause == ZIP_ER_MEMORY
                   ? ew__capture_no_memory(capture, error)
                   : ew_error_set(error, EW_ERR_FORMAT,
                                  "%s: this zip archive is cut off or damaged: its directory "
                                  "cannot be read",
                                  capture->name);
    }

    ew_status status = refuse_others(capture, session->archive, error);
    for (int64_t i = 0; status == EW_OK && i < zip_get_num_entries(session->archive, 0); i++)
        status = verify(capture, session->archive, (uint64_t)i, error);
    return status;
}

ew_status ew__session_load(ew_capture *capture, const char *name, char *text, size_t room,
                           size_t *size, ew_error *error)
{
    ew__session *session = capture->state;
    zip_file_t *member = zip_fopen(session->archive, name, 0);

    session->members_found++;
    if (!member)
        return fail_member(capture, name, zip_get_error(session->archive), error);

    zip_int64_t count = zip_fread(member, text, room);
    ew_status status =
        count < 0 ? fail_member(capture, name, zip_file_get_error(member), error) : EW_OK;
    *size = count < 0 ? 0 : (size_t)count;
    zip_fclose(member);
    return status;
}

typedef struct member_name {
    char text[MEMBER_NAME_SIZE];
} member_name;

/* Members count from 1. */
static member_name name_member(const ew__stream *stream, uint64_t number)
{
    member_name name;

    (void)snprintf(name.text, sizeof name.text, "%s-%llu", stream->name,
                   (unsigned long long)number);
    if (!stream->is_chunked)
        name.text[strlen(stream->name)] = '\0';
    return name;
}

static uint64_t count_chunks(zip_t *archive, const ew__stream *stream)
{
    size_t size = strlen(stream->name);
    uint64_t count = 0;

    for (int64_t i = 0; i < zip_get_num_entries(archive, 0); i++) {
        const char *name = zip_get_name(archive, (uint64_t)i, ZIP_FL_ENC_RAW);

        count += name && strncmp(name, stream->name, size) == 0 && name[size] == '-';
    }
    return count;
}

ew_status ew__stream_measure(ew_capture *capture, ew__stream *stream, ew_error *error)
{
    ew__session *session = capture->state;
    uint64_t size = 0;

    stream->is_chunked = zip_name_locate(session->archive, stream->name, 0) < 0;
    stream->member_count = stream->is_chunked ? count_chunks(session->archive, stream) : 1;
    for (uint64_t number = 1; number <= stream->member_count; number++) {
        member_name name = name_member(stream, number);
        zip_stat_t facts;

        if (zip_stat(session->archive, name.text, 0, &facts) != 0)
            return fail_member(capture, name.text, zip_get_error(session->archive), error);
        size += facts.size;
    }
    session->members_found += stream->member_count;
    stream->sample_count = size / stream->sample_size;
    if (size % stream->sample_size != 0)
        ew__capture_warn(capture, EW__CUT, "the last sample is cut off, and was left out");
    return EW_OK;
}

ew_status ew__stream_fill(ew_capture *capture, ew__stream *stream, ew_error *error)
{
    const ew__session *session = capture->state;
    size_t size = ew__bytes_left(&stream->bytes);

    if (size >= stream->sample_size)
        return EW_OK;
    if (!stream->buffer && !(stream->buffer = malloc(BLOCK_SIZE)))
        return ew__capture_no_memory(capture, error);
    if (size > 0)
        memmove(stream->buffer, stream->bytes.at, size);
    while (size < stream->sample_size &&
           (stream->member || stream->members_opened < stream->member_count)) {
        stream->members_opened += !stream->member;

        member_name name = name_member(stream, stream->members_opened);
        if (!stream->member && !(stream->member = zip_fopen(session->archive, name.text, 0)))
            return fail_member(capture, name.text, zip_get_error(session->archive), error);

        zip_int64_t count = zip_fread(stream->member, stream->buffer + size, BLOCK_SIZE - size);
        if (count < 0)
            return fail_member(capture, name.text, zip_file_get_error(stream->member), error);
        if (count == 0) {
            zip_fclose(stream->member);
            stream->member = NULL;
        }
        size += (size_t)count;
    }
    stream->bytes = (ew__bytes){stream->buffer, stream->buffer + size, false};
    return ew__binary_poll(&capture->binary, error);
}

void ew__stream_rewind(ew__stream *stream)
{
    if (stream->member)
        zip_fclose(stream->member);
    free(stream->buffer);
    stream->member = NULL;
    stream->buffer = NULL;
    stream->members_opened = 0;
    stream->bytes = (ew__bytes){0};
}
