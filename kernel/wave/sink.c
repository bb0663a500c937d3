/* A ring of blocks between the simulation and a writing thread. A block belongs to one side at a
 * time, and two semaphores pass it across, so nothing else is shared. */
#include "kernel/wave/sink.h"

#include "kernel/file/converter.h"
#include "kernel/file/input.h"
#include "kernel/file/output.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>
#include <uv.h>
#include <zlib.h>

enum { BLOCK_COUNT = 4 };

/* More than a pipe holds, so the reader is under way once this much is written. */
enum { PAST_ANY_PIPE = 2 << 20 };

typedef struct block {
    size_t size; /* 0 tells the thread to end */
    int failure; /* the thread's first errno value, on the way back */
    char text[EW__SINK_BLOCK];
} block;

struct ew__sink {
    ew_output *output;
    gzFile file; /* transparent unless the output is gzip */
    int failure; /* the thread's, until it is joined */

    ew__converter *converter;
    char converted_path[PATH_MAX]; /* where vcd2fst writes; empty once the name is gone */
    FILE *converted;

    uv_thread_t thread;
    bool has_thread;
    uv_sem_t filled, emptied;
    size_t current;
    block blocks[BLOCK_COUNT];
};

static void note_failure(ew__sink *sink)
{
    if (!sink->failure)
        sink->failure = errno ? errno : EIO;
}

/* Takes away the name of vcd2fst's file, so that a kill leaves nothing. It must have been opened.
 */
static void adopt_converted(ew__sink *sink)
{
    if (!sink->converted_path[0] || !(sink->converted = fopen(sink->converted_path, "rbe")))
        return;
    unlink(sink->converted_path);
    sink->converted_path[0] = '\0';
}

static void write_blocks(void *data)
{
    ew__sink *sink = data;
    sigset_t signals;

    /* A closed pipe then gives an error here, and Ctrl-C goes to the program's own thread. */
    sigfillset(&signals);
    pthread_sigmask(SIG_BLOCK, &signals, NULL);

    for (size_t next = 0;; next = (next + 1) % BLOCK_COUNT) {
        block *full = &sink->blocks[next];

        uv_sem_wait(&sink->filled);
        if (full->size == 0)
            break;
        if (!sink->failure && gzwrite(sink->file, full->text, (unsigned)full->size) <= 0)
            note_failure(sink);
        if (!sink->failure && gztell(sink->file) > PAST_ANY_PIPE)
            adopt_converted(sink);
        full->failure = sink->failure;
        uv_sem_post(&sink->emptied);
    }
    if (gzclose(sink->file) != Z_OK)
        note_failure(sink);
    sink->file = NULL;
}

static bool ends_with(const char *text, const char *ending)
{
    size_t length = strlen(text);

    return length >= strlen(ending) && strcasecmp(text + length - strlen(ending), ending) == 0;
}

/* Returns the pipe to vcd2fst, or -1. It needs a file that can seek, which an output may not be. */
static int start_vcd2fst(ew__sink *sink, ew_error *error)
{
    int descriptor = ew__scratch_file(sink->converted_path, error);

    if (descriptor < 0)
        return -1;
    close(descriptor);

    const char *arguments[] = {"vcd2fst", "-v", "-", "-f", sink->converted_path, NULL};
    ew__invocation command = {arguments, "gtkwave", ew_output_path(sink->output)};
    sink->converter = ew__converter_start(&command, &descriptor, error);
    return sink->converter ? descriptor : -1;
}

static bool open_file(ew__sink *sink, ew_error *error)
{
    const char *path = ew_output_path(sink->output);
    bool converts = ends_with(path, ".fst");
    int descriptor =
        converts ? start_vcd2fst(sink, error) : dup(fileno(ew_output_stream(sink->output)));

    if (descriptor < 0 && converts)
        return false;
    sink->file = gzdopen(descriptor, ends_with(path, ".gz") ? "wb1" : "wbT");
    if (sink->file)
        return true;
    ew__output_fail(sink->output, errno, error);
    if (descriptor >= 0)
        close(descriptor);
    return false;
}

static bool start_thread(ew__sink *sink, ew_error *error)
{
    if (uv_sem_init(&sink->filled, 0) == 0) {
        if (uv_sem_init(&sink->emptied, BLOCK_COUNT - 1) == 0) {
            sink->has_thread = uv_thread_create(&sink->thread, write_blocks, sink) == 0;
            if (sink->has_thread)
                return true;
            uv_sem_destroy(&sink->emptied);
        }
        uv_sem_destroy(&sink->filled);
    }
    ew__output_fail(sink->output, EAGAIN, error);
    return false;
}

static void stop_thread(ew__sink *sink)
{
    if (!sink->has_thread)
        return;
    sink->blocks[sink->current].size = 0;
    uv_sem_post(&sink->filled);
    uv_thread_join(&sink->thread);
    uv_sem_destroy(&sink->filled);
    uv_sem_destroy(&sink->emptied);
    sink->has_thread = false;
}

ew__sink *ew__sink_open(ew_output *output, ew_error *error)
{
    ew__sink *sink = calloc(1, sizeof *sink);

    if (!sink) {
        ew_error_set(error, EW_ERR_MEMORY, "%s: out of memory", ew_output_path(output));
        return NULL;
    }
    sink->output = output;
    if (open_file(sink, error) && start_thread(sink, error))
        return sink;
    ew__sink_free(sink);
    return NULL;
}

char *ew__sink_block(ew__sink *sink)
{
    return sink->blocks[sink->current].text;
}

ew_status ew__sink_send(ew__sink *sink, size_t size, ew_error *error)
{
    if (!sink->has_thread)
        return ew__sink_finish(sink, error);
    if (size == 0)
        return EW_OK;
    sink->blocks[sink->current].size = size;
    uv_sem_post(&sink->filled);
    uv_sem_wait(&sink->emptied);
    sink->current = (sink->current + 1) % BLOCK_COUNT;

    int failure = sink->blocks[sink->current].failure;
    if (failure && sink->converter)
        return ew__sink_finish(sink, error); /* which gives its reason for closing the pipe */
    return failure ? ew__output_fail(sink->output, failure, error) : EW_OK;
}

static void copy_converted(ew__sink *sink)
{
    adopt_converted(sink);

    FILE *converted = sink->converted;
    char *bytes = ew__sink_block(sink);
    size_t total = 0;

    if (!converted) {
        note_failure(sink);
        return;
    }
    while (!sink->failure && !feof(converted)) {
        size_t size = fread(bytes, 1, EW__SINK_BLOCK, converted);

        if (ferror(converted) || fwrite(bytes, 1, size, ew_output_stream(sink->output)) != size)
            note_failure(sink);
        total += size;
    }
    if (total == 0 && !sink->failure)
        sink->failure = ENOSPC; /* vcd2fst does not report its own failed writes */
}

ew_status ew__sink_finish(ew__sink *sink, ew_error *error)
{
    stop_thread(sink);
    if (sink->converter) {
        if (ew__converter_wait(sink->converter, error) != EW_OK)
            return ew__output_fail(sink->output, EIO, NULL);
        copy_converted(sink);
    }
    return sink->failure ? ew__output_fail(sink->output, sink->failure, error) : EW_OK;
}

void ew__sink_free(ew__sink *sink)
{
    if (!sink)
        return;
    stop_thread(sink);
    if (sink->file)
        gzclose(sink->file);
    if (sink->converter)
        ew__converter_wait(sink->converter, NULL); /* so that it removes its own work files */
    ew__converter_free(sink->converter);
    if (sink->converted)
        (void)fclose(sink->converted);
    if (sink->converted_path[0])
        unlink(sink->converted_path);
    free(sink);
}
