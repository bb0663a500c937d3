/* Runs a converter through libuv. What it prints on standard error goes to a nameless file, where
 * it cannot fill a pipe or reach the terminal. */
#include "kernel/file/converter.h"

#include "kernel/file/input.h"
#include "kernel/file/output.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <uv.h>

enum { COMPLAINT_SIZE = 256 };

struct ew__converter {
    uv_loop_t loop;
    uv_process_t process;
    const char *program, *subject;
    int complaints; /* a descriptor */
    bool running;
    int64_t exit_status;
    int fatal_signal;
};

static void note_exit(uv_process_t *process, int64_t exit_status, int fatal_signal)
{
    ew__converter *converter = process->data;

    converter->running = false;
    converter->exit_status = exit_status;
    converter->fatal_signal = fatal_signal;
    uv_close((uv_handle_t *)process, NULL);
}

/* Returns a libuv error code. */
static int spawn(ew__converter *converter, const ew__invocation *command, int *descriptor)
{
    uv_file ends[2];
    int failure = uv_pipe(ends, 0, 0);

    if (failure)
        return failure;

    int theirs = ends[0];
    int ours = ends[1];
    uv_stdio_container_t streams[] = {
        {.flags = UV_INHERIT_FD, .data.fd = theirs},
        {.flags = UV_INHERIT_FD, .data.fd = converter->complaints},
        {.flags = UV_INHERIT_FD, .data.fd = converter->complaints},
    };
    uv_process_options_t options = {
        .exit_cb = note_exit,
        .file = command->arguments[0],
        .stdio_count = EW_COUNT(streams),
        .stdio = streams,
        .flags = UV_PROCESS_DETACHED, /* Ctrl-C is ours to handle; it ends when the pipe does */
    };
    memcpy((void *)&options.args, (const void *)&command->arguments, sizeof options.args);

    failure = uv_spawn(&converter->loop, &converter->process, &options);
    converter->process.data = converter;
    converter->running = !failure;
    close(theirs);
    if (failure) {
        uv_close((uv_handle_t *)&converter->process, NULL);
        close(ours);
    } else {
        *descriptor = ours;
    }
    return failure;
}

ew__converter *ew__converter_start(const ew__invocation *command, int *descriptor, ew_error *error)
{
    ew__converter *converter = calloc(1, sizeof *converter);

    ew__reserve_standard_streams();
    if (!converter || uv_loop_init(&converter->loop) != 0) {
        ew_error_set(error, EW_ERR_MEMORY, "%s: out of memory or of open files", command->subject);
        free(converter);
        return NULL;
    }
    converter->program = command->arguments[0];
    converter->subject = command->subject;
    converter->complaints = ew__scratch_file(NULL, error);
    if (converter->complaints >= 0) {
        int failure = spawn(converter, command, descriptor);

        if (!failure)
            return converter;
        ew_error_set(error, EW_ERR_IO, "%s: needs the program %s, which %s; install the package %s",
                     command->subject, converter->program,
                     failure == UV_ENOENT ? "is not on the PATH" : "cannot be started",
                     command->package);
    }
    ew__converter_free(converter);
    return NULL;
}

ew_status ew__converter_wait(ew__converter *converter, ew_error *error)
{
    char complaint[COMPLAINT_SIZE] = "";

    uv_run(&converter->loop, UV_RUN_DEFAULT);
    if (converter->fatal_signal == SIGXFSZ)
        return ew_error_set(error, EW_ERR_IO, "%s: %s cannot write: %s", converter->subject,
                            converter->program, strerror(EFBIG));
    if (converter->fatal_signal)
        return ew_error_set(error, EW_ERR_IO, "%s: %s was ended by signal %d", converter->subject,
                            converter->program, converter->fatal_signal);
    if (converter->exit_status == 0)
        return EW_OK;
    if (pread(converter->complaints, complaint, sizeof complaint - 1, 0) < 0)
        complaint[0] = '\0';
    complaint[strcspn(complaint, "\n")] = '\0';
    return ew_error_set(error, EW_ERR_IO, "%s: %s failed with status %d%s%s", converter->subject,
                        converter->program, (int)converter->exit_status, complaint[0] ? ": " : "",
                        complaint);
}

void ew__converter_free(ew__converter *converter)
{
    if (!converter)
        return;
    if (converter->running)
        uv_process_kill(&converter->process, SIGKILL);
    uv_run(&converter->loop, UV_RUN_DEFAULT);
    uv_loop_close(&converter->loop);
    if (converter->complaints >= 0)
        close(converter->complaints);
    free(converter);
}
