/* Scene files in every form, and the receiver. */
#include "models/image/scene.h"
#include "testbenches/tests/suite.h"

#include <edgewise/core.h>
#include <math.h>
#include <png.h>
#include <unistd.h>

enum { WIDTH = 11, HEIGHT = 9 };

/* Stripes and a diagonal in the levels 0 and `top`, so that every misplaced pixel shows. */
static unsigned stripes(size_t x, size_t y, unsigned top)
{
    return x == y || (x + 2 * y) % 5 == 0 ? top : 0;
}

typedef struct scratch {
    char path[32];
    FILE *file;
} scratch;

static scratch open_scratch(void)
{
    scratch file = {.path = "picture-test-XXXXXX"};

    file.file = fdopen(mkstemp(file.path), "wb");
    ck_assert_ptr_nonnull(file.file);
    return file;
}

static ew_status load_scratch(scratch *file, ew__image *image, ew_error *error)
{
    fclose(file->file);

    ew_status status = ew__image_load(image, file->path, error);
    unlink(file->path);
    return status;
}

static const struct {
    int type, depth;
} png_forms[] = {
    {PNG_COLOR_TYPE_GRAY, 1},       {PNG_COLOR_TYPE_GRAY, 2},        {PNG_COLOR_TYPE_GRAY, 4},
    {PNG_COLOR_TYPE_GRAY, 8},       {PNG_COLOR_TYPE_GRAY, 16},       {PNG_COLOR_TYPE_PALETTE, 2},
    {PNG_COLOR_TYPE_PALETTE, 8},    {PNG_COLOR_TYPE_RGB, 8},         {PNG_COLOR_TYPE_RGB, 16},
    {PNG_COLOR_TYPE_GRAY_ALPHA, 8}, {PNG_COLOR_TYPE_GRAY_ALPHA, 16}, {PNG_COLOR_TYPE_RGBA, 8},
    {PNG_COLOR_TYPE_RGBA, 16},
};

/* Every channel has the stripes, so where there is alpha the dark pixels are transparent. The
 * palette's are transparent and pure green. */
static void write_png(FILE *file, int type, int depth, int interlace)
{
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    unsigned top = type == PNG_COLOR_TYPE_PALETTE ? 1 : depth < 8 ? (1U << depth) - 1 : 255;
    uint8_t rows[HEIGHT][WIDTH * 8];
    png_bytep pointers[HEIGHT];

    png_init_io(png, file);
    png_set_IHDR(png, info, WIDTH, HEIGHT, depth, type, interlace, 0, 0);
    if (type == PNG_COLOR_TYPE_PALETTE) {
        png_set_PLTE(png, info, (png_color[]){{0, 0, 0}, {0, 255, 0}}, 2);
        png_set_tRNS(png, info, (png_byte[]){0}, 1, NULL);
    }
    png_write_info(png, info);
    png_set_packing(png);

    size_t bytes = (size_t)png_get_channels(png, info) * (depth == 16 ? 2 : 1);
    for (size_t y = 0; y < HEIGHT; y++) {
        pointers[y] = rows[y];
        for (size_t x = 0; x < WIDTH; x++)
            memset(rows[y] + x * bytes, (int)stripes(x, y, top), bytes);
    }
    png_write_image(png, pointers);
    png_write_end(png, info);
    png_destroy_write_struct(&png, &info);
}

START_TEST(every_form_of_png_is_read)
{
    for (size_t form = 0; form < 2 * EW_COUNT(png_forms); form++) {
        int type = png_forms[form / 2].type;
        bool palette = type == PNG_COLOR_TYPE_PALETTE;
        float dark = palette || type & PNG_COLOR_MASK_ALPHA ? 0.18f : 0;
        scratch file = open_scratch();
        ew__image image;

        write_png(file.file, type, png_forms[form / 2].depth, (int)form % 2);
        ck_assert_int_eq(load_scratch(&file, &image, NULL), EW_OK);
        for (size_t i = 0; i < (size_t)WIDTH * HEIGHT; i++) {
            float wanted = !stripes(i % WIDTH, i / WIDTH, 1) ? dark : palette ? 0.7152f : 1;

            ck_assert_float_eq_tol(image.light[i], wanted, 1e-4);
        }
        ew__image_free(&image);
    }
}
END_TEST

#define BYTES(text) text, sizeof(text) - 1

static const struct {
    const char *bytes;
    size_t size;
    const char *error; /* NULL for black, sRGB's 0.6 and white */
} files[] = {
    {BYTES("P2 3 1 5 0 3 5"), NULL},
    {BYTES("\xef\xbb\xbfP2\r\n# note\r\n3 1#more\r\n5\r\n0 3 5\r\n"), NULL},
    {BYTES("P5\n3 1\n255\n\x00\x99\xff"), NULL},
    {BYTES("P5\r\n3 1\r\n255\r\n\x00\x99\xff"), NULL},
    {BYTES("P5 3 1 1000 \x00\x00\x02\x58\x03\xe8"), NULL},
    {BYTES(""), "empty"},
    {BYTES("GIF89a"), "not a PNG or PGM"},
    {BYTES("P5 3 1 255 ab"), "cut short"},
    {BYTES("P2 3 1 5\n0 x 5"), "line 2: a pixel is not a whole number"},
    {BYTES("P2 3 1 5 0 6 5"), "row 1, column 2 is 6"},
    {BYTES("P2 3 1 0"), "must be 1 to 65535"},
    {BYTES("P2 0 1 5"), "no pixels"},
    {BYTES("P5 10001 10000 255 "), "past the limit"},
    {BYTES("P5 99999999999999999999999 1 255 "), "too big"},
    {BYTES("\x89PNG\r\n\x1a\n\0\0"), "cut short"},
};

START_TEST(files_are_read_or_explained)
{
    for (size_t i = 0; i < EW_COUNT(files); i++) {
        scratch file = open_scratch();
        ew__image image;
        ew_error error = {0};

        fwrite(files[i].bytes, 1, files[i].size, file.file);
        load_scratch(&file, &image, &error);
        if (files[i].error) {
            ck_assert_msg(strstr(error.message, files[i].error), "%zu: %s", i, error.message);
            ck_assert_ptr_nonnull(strstr(error.message, file.path));
        } else {
            ck_assert_str_eq(error.message, "");
            ck_assert(image.light[0] == 0 && image.light[2] == 1);
            ck_assert_float_eq_tol(image.light[1], 0.3185, 1e-4);
        }
        ew__image_free(&image);
    }
}
END_TEST

START_TEST(a_wide_picture_is_averaged)
{
    enum { WIDE = 5000, CELLS = 4 };
    scratch file = open_scratch();
    ew__image image;
    float cells[CELLS];

    fprintf(file.file, "P5 %d 1 1 ", WIDE);
    for (int x = 0; x < WIDE; x++)
        fputc(x < WIDE / 2 ? 1 : x % 2, file.file);
    ck_assert_int_eq(load_scratch(&file, &image, NULL), EW_OK);
    ew__image_resample(&image, CELLS, 1, CELLS, cells);
    for (size_t i = 0; i < CELLS; i++)
        ck_assert_float_eq_tol(cells[i], i < CELLS / 2 ? 1 : 0.5, 0.01);
    ew__image_free(&image);
}
END_TEST

/* hacktv's colour bars get darker from left to right. Its output begins here in mid-field. */
START_TEST(the_receiver_locks_to_hacktv)
{
    enum { RATE = 13500000, SKIPPED = 100001, SAMPLES = RATE / 16, BARS = 8 };
    const ew_tv *tv = _i ? ew_tv_pal() : ew_tv_ntsc();
    char command[128];

    snprintf(command, sizeof command,
             "hacktv -o file:- -t int16 -m %s --nocolour -s %d test:colourbars 2>/dev/null",
             tv->name, RATE);

    FILE *source = popen(command, "r");
    int16_t *raw = malloc((SKIPPED + SAMPLES) * sizeof *raw);
    size_t count = fread(raw, sizeof *raw, SKIPPED + SAMPLES, source);
    pclose(source);
    if (count == 0) {
        puts("skipped: hacktv is not installed");
        free(raw);
        return;
    }

    ew_sim *sim = ew_sim_new(NULL);
    ew_signal *video = ew_real_new(ew_top(sim), "video", 0);
    double *volts = ew_alloc(sim, SAMPLES * sizeof *volts);
    const ew_picture *picture = ew_receive(ew_top(sim), "bars", tv, video);

    for (size_t i = 0; i < SAMPLES; i++)
        volts[i] = raw[SKIPPED + i] / 32767.0;
    free(raw);
    ew_play(video, ew_clock_new(ew_top(sim), "clock", ew_hz(RATE)), EW_FALL, volts, SAMPLES);
    ck_assert_int_eq(ew_run(sim, EW_SEC / 16), EW_OK);
    ck_assert_int_eq(ew_finish(sim), EW_OK);
    ck_assert_uint_eq(picture->height, _i ? 576 : 486);
    for (size_t y = picture->height / 3; y < picture->height / 2; y++) {
        const uint8_t *bar = picture->pixels + y * picture->width + picture->width / BARS / 2;

        ck_assert_uint_gt(bar[0], 240);
        for (size_t i = 1; i < BARS; i++, bar += picture->width / BARS)
            ck_assert_uint_lt(bar[picture->width / BARS], bar[0]);
        ck_assert_uint_lt(bar[0], 10);
    }
    ew_sim_free(sim);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("pictures");

    tcase_add_test(tests, every_form_of_png_is_read);
    tcase_add_test(tests, files_are_read_or_explained);
    tcase_add_test(tests, a_wide_picture_is_averaged);
    tcase_add_loop_test(tests, the_receiver_locks_to_hacktv, 0, 2);
    return run_suite("pictures", tests);
}
