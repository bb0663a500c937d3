/* Outputs, text input, the waveform writer and replay. */
#include "testbenches/tests/scratch.h"
#include "testbenches/tests/suite.h"

#include <edgewise/core.h>
#include <edgewise/wave.h>
#include <signal.h>
#include <sys/stat.h>
#include <zlib.h>

enum { LIMIT = 1 << 26 };

static void assert_holds(const char *path, const char *expected)
{
    ew_error error = {0};
    char *text = ew_text_load(path, LIMIT, NULL, &error);

    ck_assert_msg(text, "%s", error.message);
    ck_assert_str_eq(text, expected);
    free(text);
}

static ew_output *open_with(const char *path, const char *text)
{
    ew_output *output = ew_output_open(path, NULL);

    ck_assert_ptr_nonnull(output);
    (void)fputs(text, ew_output_stream(output));
    return output;
}

START_TEST(an_output_replaces_its_target_only_on_commit)
{
    struct stat file;

    save_text("out", "old");
    chmod("out", 0640);
    ew_output_free(open_with("out", "abandoned"));
    assert_holds("out", "old");

    ew_output *output = open_with("out", "new");
    ck_assert_int_eq(ew_output_finish(output, NULL), EW_OK);
    assert_holds("out", "old");
    ck_assert_int_eq(ew_output_commit(&output, 1, NULL), EW_OK);
    ew_output_free(output);
    assert_holds("out", "new");
    ck_assert_int_eq(stat("out", &file), 0);
    ck_assert_int_eq(file.st_mode & 0777, 0640);
    ck_assert_int_eq(count_files(false), 1);
}
END_TEST

START_TEST(a_link_stays_a_link)
{
    struct stat file;

    ck_assert_int_eq(symlink("target", "link"), 0);
    ck_assert(ew_same_file("link", "./target"));
    ck_assert(!ew_same_file("link", "other"));

    ew_output *output = open_with("link", "text");
    ck_assert_int_eq(ew_output_commit(&output, 1, NULL), EW_OK);
    ew_output_free(output);
    ck_assert_int_eq(lstat("link", &file), 0);
    ck_assert(S_ISLNK(file.st_mode));
    assert_holds("target", "text");
    ck_assert(ew_same_file("link", "./target"));
}
END_TEST

START_TEST(one_full_disk_keeps_every_earlier_output)
{
    ew_error error;

    save_text("first", "old");

    ew_output *outputs[] = {open_with("first", "new"), NULL, open_with("/dev/full", "text")};
    ck_assert_int_eq(ew_output_commit(outputs, 3, &error), EW_ERR_IO);
    assert_contains(error.message, "/dev/full: cannot write: No space left");
    ew_output_free(outputs[0]);
    ew_output_free(outputs[2]);
    assert_holds("first", "old");
    ck_assert_int_eq(count_files(false), 1);
}
END_TEST

START_TEST(closed_pipes_and_bad_paths_are_named)
{
    ew_error error;
    char path[32];
    int ends[2];

    (void)signal(SIGPIPE, SIG_IGN);
    ck_assert_int_eq(pipe(ends), 0);
    (void)snprintf(path, sizeof path, "/dev/fd/%d", ends[1]);

    ew_output *output = open_with(path, "text");
    close(ends[0]);
    ck_assert_int_eq(ew_output_finish(output, &error), EW_ERR_IO);
    assert_contains(error.message, "Broken pipe");
    ew_output_free(output);
    close(ends[1]);

    ck_assert_ptr_null(ew_output_open("missing/out", &error));
    assert_contains(error.message, "missing/out: cannot write: No such file");
    ck_assert_ptr_null(ew_output_open(".", &error));
    assert_contains(error.message, "Is a directory");
}
END_TEST

#define BYTES(text)                                                                                \
    {                                                                                              \
        text, sizeof(text) - 1                                                                     \
    }

static const struct {
    const char *bytes;
    size_t size;
} spellings[] = {
    BYTES("a\n\u00B5\u20AC\n"),
    BYTES("\xEF\xBB\xBF"
          "a\r\n\u00B5\u20AC\r\n"),
    BYTES("a\r\xB5\x80\r"),
    BYTES("\xFF\xFE"
          "a\0\r\0\n\0\xB5\0\xAC\x20\n\0"),
    BYTES("\xFE\xFF\0a\0\n\0\xB5\x20\xAC\0\n"),
    BYTES("a\0\n\0\xB5\0\xAC\x20\n\0"),
    BYTES("\xFF\xFE\0\0a\0\0\0\n\0\0\0\xB5\0\0\0\xAC\x20\0\0\n\0\0\0"),
};

START_TEST(text_is_the_same_however_it_was_saved)
{
    save_bytes("plain", spellings[_i].bytes, spellings[_i].size);
    assert_holds("plain", "a\n\u00B5\u20AC\n");

    gzFile packed = gzopen("packed", "wb");
    gzwrite(packed, spellings[_i].bytes, (unsigned)spellings[_i].size);
    gzclose(packed);
    assert_holds("packed", "a\n\u00B5\u20AC\n");
}
END_TEST

START_TEST(pairs_and_line_ends_may_straddle_blocks)
{
    enum { LINES = 40000 };
    static const char line[] = "\x3D\xD8\x00\xDE"
                               "a\0\r\0\n\0"; /* five units, so every phase */
    FILE *file = fopen("wide", "wb");
    size_t size = 0;

    ck_assert_ptr_nonnull(file);
    (void)fputs("\xFF\xFE", file);
    for (int i = 0; i < LINES; i++)
        (void)fwrite(line, 1, sizeof line - 1, file);
    (void)fclose(file);

    char *text = ew_text_load("wide", LIMIT, &size, NULL);
    bool same = size == (size_t)LINES * 6;
    for (size_t at = 0; same && at < size; at += 6)
        same = memcmp(text + at, "\U0001F600a\n", 6) == 0;
    ck_assert(same);
    free(text);
}
END_TEST

START_TEST(text_has_limits)
{
    ew_error error;

    save_text("five", "12345");
    free(ew_text_load("five", 5, NULL, &error));
    ck_assert_ptr_null(ew_text_load("five", 4, NULL, &error));
    ck_assert_int_eq(error.status, EW_ERR_LIMIT);
    save_bytes("binary", "abcde\0f", 7);
    ck_assert_ptr_null(ew_text_load("binary", LIMIT, NULL, &error));
    assert_contains(error.message, "binary data");
    ck_assert_ptr_null(ew_text_load(".", LIMIT, NULL, &error));
    assert_contains(error.message, "Is a directory");
}
END_TEST

/* The writer. */

typedef struct kinds {
    ew_signal *bit, *number, *volts, *vector;
} kinds;

static void change_every_kind(ew_process *self, void *data)
{
    const kinds *signals = data;

    ew_wait_time(self, 2 * EW_NS);
    ew_write(signals->bit, EW_1); /* a glitch of one delta */
    ew_write_int(signals->number, 0x1F5);
    ew_wait_time(self, 0);
    ew_write(signals->bit, EW_0);
    ew_wait_time(self, EW_NS + 499 * EW_FS);
    ew_write(signals->bit, EW_Z);
    ew_write_real(signals->volts, -0.125);
    ew_wait_time(self, EW_FS);
    ew_write_vector(signals->vector, "1zx");
}

START_TEST(a_waveform_holds_settled_values_of_every_kind)
{
    ew_sim *sim = ew_sim_new(NULL);
    ew_module *inner = ew_module_new(ew_top(sim), "inner");
    kinds signals = {ew_bit_new(inner, "bit", EW_0), ew_int_new(ew_top(sim), "number", 8, 0), NULL,
                     NULL};

    signals.volts = ew_real_new(inner, "volts", 1.5);
    signals.vector = ew_vector_new(ew_top(sim), "vector", 3);
    ew_thread_new(inner, "change", change_every_kind, &signals);

    ew_wave *wave = ew_wave_new(sim, "out.vcd", &(ew_wave_options){.comment = "no $end yet"});
    ck_assert_uint_eq(ew_wave_add_matching(wave, "bit"), 1);
    ew_wave_add(wave, signals.number, NULL);
    ew_wave_add(wave, signals.volts, NULL);
    ew_wave_add(wave, signals.vector, "a b");
    ck_assert_uint_eq(ew_wave_add_matching(wave, "inner.*"), 2);
    ck_assert_int_eq(ew_run(sim, 5 * EW_NS), EW_OK);
    ck_assert_int_eq(ew_finish(sim), EW_OK);
    ew_sim_free(sim);
    assert_holds("out.vcd", "$version Edgewise " EW_VERSION " $end\n"
                            "$comment no $ end yet $end\n"
                            "$timescale 1 ps $end\n"
                            "$scope module top $end\n"
                            "$var wire 8 \" number [7:0] $end\n"
                            "$var wire 3 % a_b [2:0] $end\n"
                            "$scope module inner $end\n"
                            "$var wire 1 ! bit $end\n"
                            "$var real 64 # volts $end\n"
                            "$upscope $end\n$upscope $end\n$enddefinitions $end\n"
                            "#0\n$dumpvars\n0!\nb0 \"\nr1.5 #\nbxxx %\n$end\n"
                            "#2000\nb11110101 \"\n#3000\nz!\nr-0.125 #\n#3001\nb1zx %\n#5000\n");
}
END_TEST

enum { DIVIDERS = 100 };

static ew_status trace_dividers(const char *path, const ew_sim_options *options, uint64_t *rises)
{
    ew_sim *sim = ew_sim_new(options);
    ew_signal *clock = ew_clock_new(ew_top(sim), "clock", (ew_frequency){315000000, 22});
    ew_signal *last = clock;

    for (uint64_t i = 0; i < DIVIDERS; i++) {
        last = ew_bit_new(ew_top(sim), ew_format(sim, "by%d", (int)i + 2), EW_0);
        ew_divide(last, clock, &(ew_divider){i % 2 ? EW_RISE : EW_FALL, i + 2, 1, 1});
    }
    ew_wave_add_matching(ew_wave_new(sim, path, NULL), "*");
    ew_run(sim, EW_MS);
    ew_finish(sim);
    *rises = ew_edges(last, EW_RISE);

    ew_status status = ew_sim_status(sim);
    ew_sim_free(sim);
    return status;
}

START_TEST(a_waveform_is_the_same_in_every_mode)
{
    uint64_t rises = 0;

    ck_assert_int_eq(trace_dividers("computed.vcd.gz", NULL, &rises), EW_OK);
    ck_assert_int_eq(
        trace_dividers("plain.vcd", &(ew_sim_options){.every_edge = true, .shuffle = true}, &rises),
        EW_OK);

    char *computed = ew_text_load("computed.vcd.gz", LIMIT, NULL, NULL);
    char *plain = ew_text_load("plain.vcd", LIMIT, NULL, NULL);
    ck_assert(strcmp(computed, plain) == 0);
    free(computed);
    free(plain);

    ew_sim *sim = ew_sim_new(NULL);
    ew_replay *replay = ew_replay_new(sim, ew_capture_open("computed.vcd.gz", NULL, NULL));
    ew_signal *copy = ew_bit_new(ew_top(sim), "copy", EW_X);
    ew_replay_drive(replay, copy, "BY101");
    ck_assert_int_eq(ew_run(sim, 2 * EW_MS), EW_OK);
    ck_assert_uint_eq(rises, 141); /* 14318 clocks, and the first rise after 100 */
    ck_assert_uint_eq(ew_edges(copy, EW_RISE), rises);
    ew_sim_free(sim);
}
END_TEST

START_TEST(a_failed_run_keeps_the_earlier_waveform)
{
    ew_sim *sim = ew_sim_new(NULL);
    uint64_t rises = 0;

    save_text("out.vcd", "old");
    ew_wave_add(ew_wave_new(sim, "out.vcd", NULL), ew_bit_new(ew_top(sim), "a", EW_0), NULL);
    ew_run(sim, EW_NS);
    ew_sim_fail(sim, EW_ERR_STATE, "on purpose");
    ew_finish(sim);
    ew_sim_free(sim);
    assert_holds("out.vcd", "old");
    ck_assert_int_eq(count_files(false), 1);
    ck_assert_int_eq(trace_dividers("/dev/full", NULL, &rises), EW_ERR_IO);
}
END_TEST

START_TEST(a_waveform_refuses_misuse)
{
    ew_sim *sim = ew_sim_new(NULL);

    ck_assert_ptr_null(ew_wave_new(sim, "out.vcd", &(ew_wave_options){.timescale = 3 * EW_NS}));
    assert_contains(ew_sim_message(sim), "1, 10 or 100 of a unit, not 3 ns");
    ew_sim_restart(sim);

    ew_wave *wave = ew_wave_new(sim, "out.vcd", NULL);
    ew_wave_add(wave, ew_bit_new(ew_top(sim), "a", EW_0), NULL);
    ew_wave_add(wave, ew_bit_new(ew_top(sim), "b", EW_0), "a");
    ck_assert_int_eq(ew_run(sim, EW_NS), EW_ERR_NAME);
    ew_sim_restart(sim);

    wave = ew_wave_new(sim, "out.vcd", NULL);
    ew_signal *late = ew_bit_new(ew_top(sim), "late", EW_0);
    ew_run(sim, EW_NS);
    ck_assert_int_eq(ew_wave_add(wave, late, NULL), EW_ERR_STATE);
    ew_sim_free(sim);
    ck_assert_int_eq(count_files(false), 0);
}
END_TEST

/* Replay. */

static const char ports[] = "$timescale 1ns $end $scope module tb $end $var wire 1 a hd $end\n"
                            "$var wire 1 b vd $end $var wire 4 n count $end $var real 1 r v $end\n"
                            "$scope module dut $end $var reg 1 c hd $end $var reg 1 d vd $end\n"
                            "$upscope $end $upscope $end $enddefinitions $end\n"
                            "#5 1a 1c 0b 0d b11 n r2.5 r #10 0a 0c b1001 n #20 1d r-1 r #30\n";

static void stop(ew_process *self, void *data)
{
    (void)data;
    ew_stop(ew_process_sim(self));
}

START_TEST(a_replay_starts_without_edges_and_keeps_its_last_values)
{
    save_text("in.vcd", ports);

    ew_sim *sim = ew_sim_new(NULL);
    ew_replay *replay = ew_replay_new(sim, ew_capture_open("in.vcd", NULL, NULL));
    ew_signal *hd = ew_bit_new(ew_top(sim), "hd", EW_0);
    ew_signal *count = ew_int_new(ew_top(sim), "count", 4, 0);
    ew_signal *volts = ew_real_new(ew_top(sim), "volts", 0);
    ew_process_options waiting = {.no_initial_run = true};

    ew_replay_drive(replay, hd, "HD");
    ew_replay_drive(replay, count, "count");
    ew_replay_drive(replay, volts, "v");
    ew_sensitive_event(ew_process_new(ew_top(sim), "stop", stop, NULL, &waiting),
                       ew_replay_end_event(replay));
    ck_assert_int_eq(ew_run(sim, EW_NS), EW_OK);
    ck_assert(ew_is_high(hd) && ew_read_int(count) == 3 && ew_read_real(volts) == 2.5);
    ck_assert_int_eq(ew_run(sim, EW_US), EW_OK);
    ck_assert(ew_is_low(hd) && ew_read_int(count) == 9 && ew_read_real(volts) == -1);
    ck_assert_uint_eq(ew_edges(hd, EW_CHANGE), 1);
    ck_assert_uint_eq(ew_last_edge(hd, EW_FALL), 10 * EW_NS);
    ck_assert_uint_eq(ew_now(sim), 30 * EW_NS + EW_FS);
    ew_sim_free(sim);
}
END_TEST

START_TEST(nested_namesakes_are_ambiguous_once_they_differ)
{
    save_text("in.vcd", ports);

    ew_sim *sim = ew_sim_new(NULL);
    ew_replay *replay = ew_replay_new(sim, ew_capture_open("in.vcd", NULL, NULL));
    ew_replay_drive(replay, ew_bit_new(ew_top(sim), "vd", EW_0), "vd");
    ck_assert_int_eq(ew_run(sim, EW_US), EW_ERR_NAME);
    assert_contains(ew_sim_message(sim), "tb.vd or tb.dut.vd, which differ at 20 ns");
    ew_sim_free(sim);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("files");

    tcase_add_checked_fixture(tests, enter_scratch, leave_scratch);
    tcase_add_test(tests, an_output_replaces_its_target_only_on_commit);
    tcase_add_test(tests, a_link_stays_a_link);
    tcase_add_test(tests, one_full_disk_keeps_every_earlier_output);
    tcase_add_test(tests, closed_pipes_and_bad_paths_are_named);
    tcase_add_loop_test(tests, text_is_the_same_however_it_was_saved, 0, EW_COUNT(spellings));
    tcase_add_test(tests, pairs_and_line_ends_may_straddle_blocks);
    tcase_add_test(tests, text_has_limits);
    tcase_add_test(tests, a_waveform_holds_settled_values_of_every_kind);
    tcase_add_test(tests, a_waveform_is_the_same_in_every_mode);
    tcase_add_test(tests, a_failed_run_keeps_the_earlier_waveform);
    tcase_add_test(tests, a_waveform_refuses_misuse);
    tcase_add_test(tests, a_replay_starts_without_edges_and_keeps_its_last_values);
    tcase_add_test(tests, nested_namesakes_are_ambiguous_once_they_differ);
    return run_suite("wave files", tests);
}
