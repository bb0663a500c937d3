/* A host program that keeps its own libuv loop, and steps a simulation from it.
 *
 * An idle handle simulates one line for each turn of the loop, so the host's other handles are
 * never kept waiting. Between steps the host reads and writes pins as it likes: here it triggers
 * the shutter in the line that its argument gives, and counts the fields. Ctrl-C ends it tidily. */
#include <edgewise.h>
#include <edgewise/models.h>
#include <stdlib.h>
#include <uv.h>

enum { FRAMES = 3, TRIGGER_FRAME = 2 };

typedef struct host {
    uv_idle_t stepper;
    uv_signal_t interrupt;
    ew_sim *sim;
    ew_board *board;
    ew_signal *hd, *vd, *exmd, *exst;
    unsigned trigger_line;
    uint64_t fields;
} host;

static void close_handles(host *program)
{
    uv_close((uv_handle_t *)&program->stepper, NULL);
    uv_close((uv_handle_t *)&program->interrupt, NULL);
}

static void on_interrupt(uv_signal_t *handle, int number)
{
    (void)number;
    close_handles(handle->data);
}

static void on_idle(uv_idle_t *handle)
{
    host *program = handle->data;
    ew_status status = ew_run(program->sim, EW_SEC); /* until pause_run() */
    ew_moment now = ew_board_now(program->board);
    bool triggers = now.frame == TRIGGER_FRAME && now.line == program->trigger_line;

    if (status != EW_OK || now.frame > FRAMES) {
        close_handles(program);
        return;
    }
    if (triggers)
        ew_write(program->exmd, EW_1);
    ew_write(program->exst, ew_level(!triggers));
    if (ew_edges(program->vd, EW_RISE) > program->fields)
        printf("field %u\n", (unsigned)++program->fields);
}

static void pause_run(ew_process *self, void *data)
{
    (void)data;
    ew_pause(ew_process_sim(self));
}

static void on_violation(void *data, const ew_violation *violation)
{
    (void)data;
    printf("%s: %s\n", ew_severity_text(violation->severity), violation->what);
}

static void build(host *program)
{
    program->sim = ew_sim_new(NULL);
    program->board = ew_board_new(program->sim, ew_sync_timing_board(), NULL);
    program->hd = ew_board_net(program->board, "HD");
    program->vd = ew_board_net(program->board, "VD");
    program->exmd = ew_board_input(program->board, "EXMD");
    program->exst = ew_board_input(program->board, "EXST");
    ew_method_on(ew_top(program->sim), "pause", pause_run, NULL, program->hd, EW_FALL);
    ew_log_listen(program->sim, on_violation, NULL);
}

int main(int argc, char **argv)
{
    host program = {.trigger_line = argc > 1 ? (unsigned)strtoul(argv[1], NULL, 10) : 100};
    uv_loop_t *loop = uv_default_loop();
    int exit_status = 2;

    build(&program);
    program.stepper.data = program.interrupt.data = &program;
    uv_idle_init(loop, &program.stepper);
    uv_idle_start(&program.stepper, on_idle);
    uv_signal_init(loop, &program.interrupt);
    uv_signal_start(&program.interrupt, on_interrupt, SIGINT);
    uv_run(loop, UV_RUN_DEFAULT);
    uv_loop_close(loop);

    if (ew_finish(program.sim) == EW_OK)
        exit_status = ew_log_verdict(program.sim, false).passed ? 0 : 1;
    else
        fprintf(stderr, "host_loop: %s\n", ew_sim_message(program.sim));
    ew_sim_free(program.sim);
    return exit_status;
}
