/* An NTSC camera under lamps on 50 Hz mains. Its fields last 1/60 s, so each catches a different
 * part of the 100 Hz flicker and the picture beats. Pulling FLMD low makes the shutter 1/100 s,
 * which is one whole period of the flicker wherever it begins. */
#include <edgewise/models.h>
#include <edgewise/testbench.h>
#include <math.h>

/* The beat repeats in three fields. A new shutter takes as many to reach IRIS. */
enum { BEAT_FIELDS = 3, SETTLING_FIELDS = 3 };

static const double mains_hertz = 50;
static const double flicker_depth = 0.5;

typedef struct experiment {
    ew_signal *vd, *iris, *flmd;
    ew_measurement *normal, *flickerless;
} experiment;

/* How much the picture's brightness swings, as a percentage of its mean. */
static double measure_beat(ew_process *self, const experiment *rig)
{
    double least = INFINITY;
    double most = 0;

    ew_wait_edges(self, rig->vd, EW_FALL, SETTLING_FIELDS - 1);
    for (int field = 0; field < BEAT_FIELDS; field++) {
        ew_wait_edges(self, rig->vd, EW_FALL, 1);
        least = fmin(least, ew_read_real(rig->iris));
        most = fmax(most, ew_read_real(rig->iris));
    }
    return 100 * (most - least) / ((most + least) / 2);
}

static void compare_shutters(ew_process *self, void *data)
{
    const experiment *rig = data;

    ew_measure(rig->normal, measure_beat(self, rig));
    ew_write(rig->flmd, EW_0);
    ew_measure(rig->flickerless, measure_beat(self, rig));
}

static void build(ew_bench *bench)
{
    ew_sim *sim = ew_bench_sim(bench);
    ew_board *board = ew_bench_board(bench);
    experiment *rig = ew_alloc(sim, sizeof *rig);

    if (!rig)
        return;
    *rig = (experiment){
        .vd = ew_board_net(board, "VD"),
        .iris = ew_board_net(board, "IRIS"),
        .flmd = ew_board_input(board, "FLMD"),
        .normal = ew_measurement_new(sim, &(ew_measurement_info){.id = "beat.normal", .unit = "%"}),
        .flickerless =
            ew_measurement_new(sim, &(ew_measurement_info){.id = "beat.flickerless", .unit = "%"}),
    };
    ew_scene_set_flicker(ew_board_scene(board), mains_hertz, flicker_depth);
    ew_thread_new(ew_top(sim), "compare shutters", compare_shutters, rig);
}

int main(int argc, char **argv)
{
    const ew_testbench testbench = {
        .name = "flickerless",
        .description = "The flickerless shutter under lamps on 50 Hz mains",
        .duration = "10 fields",
        .board = ew_sharp_camera_board(),
        .build = build,
    };

    return ew_testbench_main(&testbench, argc, argv);
}
