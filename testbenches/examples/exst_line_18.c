/* The run of exst-line-18.yaml as a C program: a shutter trigger that the LZ93N61 accepts, then
 * one in line 18, where the trigger is disabled.
 *
 *     cc exst_line_18.c $(pkg-config --cflags --libs edgewise) -o exst_line_18
 *     ./exst_line_18 --set line=17 --wave run.vcd
 *     ./exst_line_18 --vary line=1..525
 */
#include <edgewise/models.h>

static const ew_time into_line = 30 * EW_US;
static const ew_time pulse_width = 50 * EW_US; /* so that it is still low when HD rises */

static const ew_parameter parameters[] = {
    {"line", "18", "the line of frame 2 in which EXST falls"},
};

static void trigger(ew_board *board, ew_process *self, uint64_t frame, unsigned line)
{
    ew_signal *exst = ew_board_input(board, "EXST");

    ew_board_wait(board, self, (ew_moment){frame, line, into_line});
    ew_write(exst, EW_0);
    ew_wait_time(self, pulse_width);
    ew_write(exst, EW_1);
}

static void controller(ew_process *self, void *data)
{
    ew_bench *bench = data;
    unsigned line = (unsigned)ew_bench_int(bench, "line");

    trigger(ew_bench_board(bench), self, 1, 10);
    trigger(ew_bench_board(bench), self, 2, line);
}

static void build(ew_bench *bench)
{
    ew_board *board = ew_bench_board(bench);

    ew_init(ew_board_input(board, "EXMD"), EW_1);
    ew_thread_new(ew_board_module(board), "controller", controller, bench);
}

int main(int argc, char **argv)
{
    const ew_testbench testbench = {
        .name = "exst_line_18",
        .description = "Triggers the LZ93N61's external shutter in a chosen line.",
        .parameters = parameters,
        .parameter_count = EW_COUNT(parameters),
        .duration = "8 fields",
        .board = ew_sync_timing_board(),
        .build = build,
    };

    return ew_testbench_main(&testbench, argc, argv);
}
