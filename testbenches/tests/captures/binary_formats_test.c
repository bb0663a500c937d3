/* The readers of sigrok sessions, SPICE's raw files and Saleae's binary export, on files that are
 * made here from their formats' descriptions. */
#include "testbenches/tests/captures/transcript.h"
#include "testbenches/tests/scratch.h"
#include "testbenches/tests/suite.h"

#include <edgewise.h>
#include <zip.h>

#define CUT "cut off, and was read up to the cut"

static void assert_reads(const char *path, ew_time timescale, const char *expected)
{
    transcript out = transcribe(path, NULL, timescale);

    ck_assert_str_eq(out.text, expected);
}

static void assert_mentions(const char *path, const char *part)
{
    transcript out = transcribe(path, NULL, 0);

    assert_contains(out.text, part);
}

/* sigrok. */

typedef struct member {
    const char *name;
    const void *bytes;
    size_t size;
} member;

#define TEXT(name, text)                                                                           \
    {                                                                                              \
        name, text, sizeof(text) - 1                                                               \
    }
#define DEVICE(settings) TEXT("metadata", "[global]\nsigrok version=0.5.2\n\n[device 1]\n" settings)
#define LOGIC "capturefile=logic-1\nunitsize=1\nprobe1=a\n"
#define SAVE_ZIP(...) save_zip((const member[]){__VA_ARGS__, {0}})

/* Members are stored as they are, so that a test can find their bytes. */
static void save_zip(const member *members)
{
    zip_t *archive = zip_open("in", ZIP_CREATE | ZIP_TRUNCATE, NULL);

    for (const member *part = members; part->name; part++) {
        zip_int64_t index = zip_file_add(archive, part->name,
                                         zip_source_buffer(archive, part->bytes, part->size, 0), 0);

        zip_set_file_compression(archive, (zip_uint64_t)index, ZIP_CM_STORE, 0);
    }
    ck_assert_int_eq(zip_close(archive), 0);
}

START_TEST(both_versions_of_a_session_are_read)
{
    SAVE_ZIP(
        TEXT("version", "1"), TEXT("logic-1", "\1\1\5\4"),
        DEVICE(
            "capturefile = logic-1\nunitsize = 1\nsamplerate = 1 MHz\nprobe1 = a\nprobe3 = b\n"));
    assert_reads("in", 0, "a/1 b/1 | 0:0=1 0:1=0 2000:1=1 3000:0=0 | 4000");

    /* Channel 96 is in the last of twelve bytes, and the chunks part in the middle of a sample. */
    SAVE_ZIP(TEXT("version", "2"), DEVICE("samplerate=2.5 MHz\ntotal probes=96\nprobe96=x\\sy\n"),
             TEXT("logic-1-2", "\0\0\0\0\0\0\0\0\0\x80"),
             TEXT("logic-1-1", "\0\0\0\0\0\0\0\0\0\0\0\0\0\0"));
    assert_reads("in", 0, "x y/1 | 0:0=0 400:0=1 | 800");
}
END_TEST

START_TEST(logic_and_analogue_channels_are_read_together)
{
    static const float first[] = {0.5F, 0.5F, 3};
    static const float second[] = {1, 2, 2};

    SAVE_ZIP(TEXT("version", "2"), DEVICE(LOGIC "samplerate=1 GHz\nanalog9=v-1\nanalog10=w\n"),
             TEXT("logic-1-1", "\0\1\1"), {"analog-1-9-1", first, sizeof first},
             {"analog-1-10-1", second, sizeof second});
    assert_reads("in", 0, "a/1 v-1/1 w/1 | 0:0=0 0:1=0.5 0:2=1 1:0=1 1:2=2 2:1=3 | 3");
    SAVE_ZIP(TEXT("version", "2"), DEVICE(LOGIC "samplerate=1 GHz\nanalog9=v\nanalog10=w\n"),
             TEXT("logic-1-1", "\1"), {"analog-1-9-1", first, sizeof first});
    assert_reads("in", 0,
                 "a/1 v/1 | 0:0=1 0:1=0.5 1:0=x 2:1=3 | 3 in: some of its channels end before "
                 "others; the channel 'w' has no samples, and was left out");
}
END_TEST

/* Of a replay of a session with 200 logic samples, and so many analogue ones. */
static bool passes_strictly(size_t analogue_samples)
{
    static const unsigned char logic[200];
    static const float volts[200];
    ew_sim *sim = ew_sim_new(NULL);

    SAVE_ZIP(TEXT("version", "2"), DEVICE(LOGIC "samplerate=1 GHz\nanalog9=v\n"),
             {"logic-1-1", logic, sizeof logic},
             {"analog-1-9-1", volts, analogue_samples * sizeof *volts});
    ew_replay_drive(ew_replay_new(sim, ew_capture_open("in", NULL, NULL)),
                    ew_bit_new(ew_top(sim), "a", EW_X), "a");
    ew_run(sim, EW_US);
    ck_assert_int_eq(ew_finish(sim), EW_OK);

    bool passed = ew_log_verdict(sim, true).passed;
    ew_sim_free(sim);
    return passed;
}

START_TEST(a_stream_that_is_far_short_is_damaged)
{
    ck_assert(passes_strictly(199));
    ck_assert(!passes_strictly(197));
}
END_TEST

START_TEST(a_long_session_keeps_exact_time)
{
    enum { SAMPLES = 240000 };
    static unsigned char samples[SAMPLES + 24];

    memset(samples + SAMPLES, 1, 24);
    SAVE_ZIP(TEXT("version", "2"), DEVICE(LOGIC "samplerate=24 MHz\n"),
             {"logic-1-1", samples, sizeof samples});
    assert_reads("in", 0, "a/1 | 0:0=0 1e+07:0=1 | 1.0001e+07");
}
END_TEST

START_TEST(a_sample_rate_can_be_given)
{
    SAVE_ZIP(TEXT("version", "2"), DEVICE(LOGIC "samplerate=0 Hz\n"), TEXT("logic-1-1", "\0\1"));
    assert_mentions("in", "no sample rate; give it");
    assert_reads("in", EW_US, "a/1 | 0:0=0 1000:0=1 | 2000");
}
END_TEST

START_TEST(a_damaged_session_is_refused)
{
    SAVE_ZIP(TEXT("version", "2"), DEVICE(LOGIC "samplerate=1 MHz\n"), TEXT("logic-1-1", "\0"),
             TEXT("logic-1-3", "\1"));
    assert_mentions("in", "damaged in its part 'logic-1-2'");
    SAVE_ZIP(TEXT("version", "2"), DEVICE(LOGIC "samplerate=1 MHz\n"), TEXT("logic-1-1", "\0"),
             TEXT("lngic-1-2", "\1"));
    assert_mentions("in", "parts of no channel");

    SAVE_ZIP(TEXT("logic-1-1", "\0\1\0\1"), TEXT("version", "2"),
             DEVICE(LOGIC "samplerate=1 MHz\n"));

    const long first_sample = 30 + sizeof "logic-1-1" - 1; /* after the member's own header */
    FILE *file = fopen("in", "r+");
    ck_assert_int_eq(fseek(file, first_sample, SEEK_SET), 0);
    (void)fputc(1, file);
    (void)fclose(file);
    assert_mentions("in", "damaged in its part 'logic-1-1': CRC error");
    ck_assert_int_eq(truncate("in", 100), 0);
    assert_mentions("in", "cut off or damaged");
}
END_TEST

START_TEST(other_archives_are_named)
{
    SAVE_ZIP(TEXT("meta.json", "{}"), TEXT("digital-0.bin", "<SALEAE>"));
    assert_mentions("in", "a Saleae capture (.sal); in Logic, export");
    SAVE_ZIP(TEXT("header", "[version]"), TEXT("L-0/0", "\0"));
    assert_mentions("in", "a DSView capture (.dsl); in DSView, export");
    SAVE_ZIP(TEXT("capture.csv", "0,0"));
    assert_mentions("in", "not a sigrok session; unpack");
}
END_TEST

/* SPICE. */

#define PLOT(name, variables, points)                                                              \
    "Title: rc\nPlotname: " name "\nFlags: real\nNo. Variables: " variables                        \
    "\nNo. Points: " points "   \nVariables:\n"
#define BIAS PLOT("Operating Point", "1", "1") "\t0\tv(out)\tvoltage\n"
#define TRANSIENT(points)                                                                          \
    PLOT("Transient Analysis", "2", points) "\t0\ttime\ttime\n\t1\tv(out)\tvoltage\n"
#define POINTS "Values:\n 0\t1e-6\n\t0\n\n1\t\t1.1e-6\n\t4.0\n 2\t4e-6\n\t4.0\n"
#define RAMP "v(out)/1 | 0:0=0 100:0=4 | 3000"

START_TEST(the_first_transient_analysis_is_read)
{
    static const double points[] = {1e-6, 0, 1.1e-6, 4, 4e-6, 4};
    FILE *file = fopen("binary", "w");

    (void)fputs(BIAS "Binary:\n12345678" TRANSIENT("3") "Binary:\n", file);
    (void)fwrite(points, sizeof points, 1, file);
    (void)fclose(file);
    assert_reads("binary", 0, RAMP);
    save_text("in", BIAS "Values:\n0\t1.5\n" TRANSIENT("3") POINTS);
    assert_reads("in", 0, RAMP);
    save_text("in", TRANSIENT("3") POINTS TRANSIENT("3") POINTS);
    assert_reads("in", 0, RAMP " in: it has several runs, and only the first was read");

    char old_mac[] = TRANSIENT("3") POINTS;
    for (char *end; (end = strchr(old_mac, '\n'));)
        *end = '\r';
    save_text("in", old_mac);
    assert_reads("in", 0, RAMP);

    /* However far apart its points are, they are joined by lines. */
    transcript sliced = transcribe("binary", "v(out)@1", 0);
    ck_assert_str_eq(sliced.text, "| 0:0=0 25:0=1 | 3000");
}
END_TEST

START_TEST(a_bad_raw_file_is_explained)
{
    save_text("in", TRANSIENT("4") POINTS " 3\t5e-6\n\t0.");
    assert_reads("in", 0, RAMP " in: the file is " CUT);
    save_text("in", TRANSIENT("4") POINTS " 3\t2e-6\n\t0\n");
    assert_mentions("in", "a time is earlier");
    save_text("in", TRANSIENT("4") POINTS "\t0\n");
    assert_mentions("in", "a value is missing");
    save_text("in", TRANSIENT("4"));
    assert_mentions("in", "cut off before its first values");
    save_text("in", BIAS "Values:\n0\t1.5\n");
    assert_mentions("in", "no signals of a transient analysis");
    save_bytes("in", "T\0i\0t\0l\0e\0:\0 \0\n\0P\0l\0o\0t\0n\0a\0m\0e\0:\0", 34);
    assert_mentions("in", "LTspice");
}
END_TEST

/* Saleae. A layout has a letter for each number: a 32-bit or 64-bit integer, a float or a double.
 */

#define SAVE_SALEAE(path, layout, ...) save_saleae(path, layout, (const double[]){__VA_ARGS__})

static void save_saleae(const char *path, const char *layout, const double *numbers)
{
    FILE *file = fopen(path, "w");

    (void)fputs("<SALEAE>", file);
    for (; *layout; layout++, numbers++) {
        if (*layout == 'i')
            (void)fwrite(&(uint32_t){(uint32_t)*numbers}, sizeof(uint32_t), 1, file);
        else if (*layout == 'l')
            (void)fwrite(&(uint64_t){(uint64_t)*numbers}, sizeof(uint64_t), 1, file);
        else if (*layout == 'f')
            (void)fwrite(&(float){(float)*numbers}, sizeof(float), 1, file);
        else
            (void)fwrite(numbers, sizeof(double), 1, file);
    }
    (void)fclose(file);
}

START_TEST(a_saleae_export_is_read_by_file_or_by_folder)
{
    SAVE_SALEAE("digital_10.bin", "iiiddldd", 0, 0, 1, -1e-6, 3e-6, 2, 0, 2e-6);
    SAVE_SALEAE("digital_2.bin", "iilidddld", 1, 0, 1, 0, 1e6, -1e-6, 3e-6, 1, 1e-6);
    SAVE_SALEAE("analog_0.bin", "iidlllff", 0, 1, -1e-6, 1e6, 2, 2, 0.5, 3);
    SAVE_SALEAE("segments.bin", "iildddllff", 1, 1, 2, 0, 0, 1e6, 1, 2, 0.5, 3);
    assert_reads("digital_10.bin", 0, "digital_10/1 | 0:0=1 1000:0=0 3000:0=1 | 4000");
    assert_reads(".", 0,
                 "digital_2/1 digital_10/1 analog_0/1 | 0:0=0 0:1=1 0:2=0.5 1000:1=0 2000:0=1 "
                 "2000:2=3 3000:1=1 | 4000");
    assert_mentions("segments.bin",
                    "0:0=0.5 1000:0=3 | 2000 segments.bin: it has several segments");
}
END_TEST

START_TEST(a_bad_saleae_export_is_explained)
{
    SAVE_SALEAE("in", "iiiddld", 0, 0, 1, 0, 9e-6, 2, 1e-6);
    assert_reads("in", 0, "in/1 | 0:0=1 1000:0=0 | 1000 in: the export is " CUT);
    SAVE_SALEAE("in", "iiiddldd", 0, 0, 1, 0, 9e-6, 2, 2e-6, 1e-6);
    assert_mentions("in", "its times are out of order");
    SAVE_SALEAE("in", "iiiddldd", 0, 0, 1, 0, 9e-6, 2, 2e-6, 10e-6);
    assert_mentions("in", "its times are out of order");
    SAVE_SALEAE("in", "iii", 0, 0, 1);
    assert_mentions("in", "ends before its first value");
    SAVE_SALEAE("in", "ii", 2, 100);
    assert_mentions("in", "export the raw data");
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("binary formats");

    tcase_add_checked_fixture(tests, enter_scratch, leave_scratch);
    tcase_add_test(tests, both_versions_of_a_session_are_read);
    tcase_add_test(tests, logic_and_analogue_channels_are_read_together);
    tcase_add_test(tests, a_stream_that_is_far_short_is_damaged);
    tcase_add_test(tests, a_long_session_keeps_exact_time);
    tcase_add_test(tests, a_sample_rate_can_be_given);
    tcase_add_test(tests, a_damaged_session_is_refused);
    tcase_add_test(tests, other_archives_are_named);
    tcase_add_test(tests, the_first_transient_analysis_is_read);
    tcase_add_test(tests, a_bad_raw_file_is_explained);
    tcase_add_test(tests, a_saleae_export_is_read_by_file_or_by_folder);
    tcase_add_test(tests, a_bad_saleae_export_is_explained);
    return run_suite("binary formats", tests);
}
