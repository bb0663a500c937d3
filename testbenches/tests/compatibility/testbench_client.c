/* A user's testbench, as written for version 1.0 of libedgewise. Do not edit it. */
#include <edgewise.h>
#include <edgewise/models.h>

static void trigger(ew_process *self, void *data)
{
    ew_bench *bench = data;
    ew_board *board = ew_bench_board(bench);
    ew_signal *exst = ew_board_input(board, "EXST");

    ew_board_wait(board, self, (ew_moment){1, (unsigned)ew_bench_int(bench, "line"), 30 * EW_US});
    ew_write(ew_board_input(board, "EXMD"), EW_1);
    ew_wait_time(self, EW_US);
    ew_write(exst, EW_0);
    ew_wait_time(self, 50 * EW_US);
    ew_write(exst, EW_1);
}

static void build(ew_bench *bench)
{
    ew_thread_new(ew_top(ew_bench_sim(bench)), "trigger", trigger, bench);
}

int main(int argc, char **argv)
{
    static const ew_parameter parameters[] = {{"line", "100", "the trigger's line"}};
    const ew_testbench testbench = {.name = "client",
                                    .parameters = parameters,
                                    .parameter_count = EW_COUNT(parameters),
                                    .duration = "1 frame",
                                    .board = ew_sync_timing_board(),
                                    .build = build};

    return ew_testbench_main(&testbench, argc, argv);
}
