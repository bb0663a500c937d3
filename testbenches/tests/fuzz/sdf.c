/* Reads an SDF file, and judges a small dump by it. */
#include "testbenches/runner/sdf/sdf.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const char dump[] =
    "$timescale 1ps $end $scope module tb $end $scope module ff $end $var wire 1 c CLK $end\n"
    "$var wire 1 d D $end $var wire 1 r R $end $var wire 1 s \\S&R $end $upscope $end\n"
    "$scope module \\u/ram $end $var wire 1 c CLK $end $var wire 4 a A [3:0] $end\n"
    "$var wire 1 d D[0] $end $var wire 1 r D[1] $end $enddefinitions $end\n"
    "#0 0c 0d 0r xs b0 a #10 1r 1s #90 1d #100 1c b1x a #105 0d #110 zd #200 0c 0s #300 1c #400\n";

typedef struct scratch {
    FILE *file;
    char path[32];
} scratch;

static scratch scratch_of(const void *bytes, size_t size)
{
    scratch made = {.file = tmpfile()};

    if (!made.file || fwrite(bytes, 1, size, made.file) != size || fflush(made.file) != 0)
        abort();
    (void)snprintf(made.path, sizeof made.path, "/dev/fd/%d", fileno(made.file));
    return made;
}

static void ignore_note(void *data, const char *text)
{
    (void)data;
    (void)text;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    scratch vcd = scratch_of(dump, sizeof dump - 1);
    scratch sdf = scratch_of(data, size);
    ew_capture *capture = ew_capture_open(vcd.path, NULL, NULL);
    ew_sim *sim = ew_sim_new(NULL);

    ew__sdf_start(&(ew__sdf_job){.sim = sim,
                                 .capture = capture,
                                 .replay = ew_replay_new(sim, capture),
                                 .paths = (const char *const[]){sdf.path},
                                 .path_count = 1,
                                 .corner = (ew__sdf_corner)(size % 3),
                                 .note = ignore_note});
    ew_run(sim, EW_NS);
    ew_finish(sim);
    ew_sim_free(sim);
    (void)fclose(vcd.file);
    (void)fclose(sdf.file);
    return 0;
}
