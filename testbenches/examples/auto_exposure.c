/* Auto-exposure firmware for sharp-camera, written as it would be for a microcontroller. It reads
 * the mean signal on IRIS, and sets the shutter by the line in which it pulls EXST low.
 *
 * The room is dim at first, and then a lamp comes on. The firmware's twin, `--set firmware=buggy`,
 * thinks that it may store light for a whole field, and so triggers in line 18. */
#include <edgewise/models.h>
#include <edgewise/testbench.h>
#include <math.h>
#include <string.h>

/* NTSC. A trigger in line L of field 1 stores light for about 280 - L lines. */
enum { NO_STORAGE_LINE = 280, LONGEST_STORAGE = 261, WHOLE_FIELD = 262, FIRST_STORAGE = 150 };
enum { LAMP_FRAME = 4 };

static const double wanted_volts = 0.058;
static const double dim_lux = 20;
static const double bright_lux = 300;

typedef struct camera {
    ew_board *board;
    ew_signal *hd, *frame_start, *iris, *exst, *exmd;
    long longest_storage;
    ew_measurement *error;
    ew_rule *converges;
} camera;

static void run_firmware(ew_process *self, void *data)
{
    const camera *io = data;
    long storage = FIRST_STORAGE;

    for (;;) {
        ew_wait_edges(self, io->frame_start, EW_RISE, 1);
        ew_wait_time(self, 10 * EW_US);
        ew_wait_edges(self, io->hd, EW_RISE, (uint64_t)(NO_STORAGE_LINE - storage - 1));
        ew_write(io->exmd, EW_1);
        ew_wait_time(self, 30 * EW_US);
        ew_write(io->exst, EW_0);
        ew_wait_time(self, 50 * EW_US);
        ew_write(io->exst, EW_1);

        /* A faster shutter acts a field late, and its picture comes out a field after that. */
        ew_wait_edges(self, io->frame_start, EW_RISE, 1);
        ew_wait_edges(self, io->hd, EW_RISE, 500);

        double volts = fmax(ew_read_real(io->iris), 0.001);
        ew_measure(io->error, 100 * (volts / wanted_volts - 1));
        storage = lround((double)storage * wanted_volts / volts);
        storage = storage < 1 ? 1 : storage > io->longest_storage ? io->longest_storage : storage;
    }
}

static void switch_lamp_on(void *data)
{
    const camera *io = data;

    ew_scene_set_light(ew_board_scene(io->board), bright_lux);
}

static void judge_exposure(void *data)
{
    const camera *io = data;
    double error = ew_measurement_get_summary(io->error).last;

    ew_rule_evaluated(io->converges, 1);
    if (fabs(error) > 5)
        ew_rule_fail(io->converges, NULL, "the exposure ends %.0f %% off", error);
}

static void build(ew_bench *bench)
{
    ew_sim *sim = ew_bench_sim(bench);
    ew_board *board = ew_bench_board(bench);
    const char *firmware = ew_bench_text(bench, "firmware");
    bool buggy = strcmp(firmware, "buggy") == 0;
    camera *io = ew_alloc(sim, sizeof *io);

    if (!buggy && strcmp(firmware, "good") != 0)
        ew_sim_fail(sim, EW_ERR_ARGUMENT, "firmware is good or buggy, not '%s'", firmware);
    if (ew_board_standard(board) != EW_NTSC)
        ew_sim_fail(sim, EW_ERR_ARGUMENT, "this firmware knows only NTSC's lines");
    if (!io)
        return;
    *io = (camera){
        .board = board,
        .hd = ew_board_net(board, "HD"),
        .frame_start = ew_board_net(board, "FRP1"),
        .iris = ew_board_net(board, "IRIS"),
        .exst = ew_board_input(board, "EXST"),
        .exmd = ew_board_input(board, "EXMD"),
        .longest_storage = buggy ? WHOLE_FIELD : LONGEST_STORAGE,
        .error = ew_measurement_new(
            sim, &(ew_measurement_info){.id = "exposure.error", .unit = "%", .curve = true}),
        .converges = ew_rule_new(sim, &(ew_rule_info){.id = "exposure.converges",
                                                      .summary = "The exposure ends within 5 %"}),
    };
    ew_scene_set_light(ew_board_scene(board), dim_lux);
    ew_board_call_at(board, (ew_moment){.frame = LAMP_FRAME, .line = 1}, switch_lamp_on, io);
    ew_thread_new(ew_top(sim), "firmware", run_firmware, io);
    ew_on_finish(sim, judge_exposure, io);
}

int main(int argc, char **argv)
{
    static const ew_parameter parameters[] = {{"firmware", "good", "good or buggy"}};
    const ew_testbench testbench = {
        .name = "auto_exposure",
        .description = "Firmware that sets a camera's shutter through EXST",
        .parameters = parameters,
        .parameter_count = EW_COUNT(parameters),
        .duration = "12 frames",
        .board = ew_sharp_camera_board(),
        .build = build,
    };

    return ew_testbench_main(&testbench, argc, argv);
}
