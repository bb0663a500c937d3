/* Reads PNG of every colour type and depth, interlaced or not, a row at a time. */
#include "models/image/image.h"

#include <png.h>
#include <stdlib.h>

enum { WHITE = 65535, BYTES_PER_PIXEL = 8 };

/* Against grey, both black and white drawings on a transparent ground show. */
static const float background = 0.18f;

typedef struct reader {
    png_structp png;
    png_infop info;
    FILE *file;
    ew__image *image;
    uint8_t *row;
    float *light;
    ew_error *error;
} reader;

static void fail(png_structp png, png_const_charp message)
{
    reader *in = png_get_error_ptr(png);

    ew_error_set(in->error, EW_ERR_FORMAT, "damaged PNG: %s",
                 feof(in->file) ? "the file is cut short" : message);
    png_longjmp(png, 1);
}

static void ignore_warning(png_structp png, png_const_charp message)
{
    (void)png;
    (void)message;
}

static unsigned channel(const uint8_t *pixel, size_t index)
{
    return (unsigned)pixel[2 * index] << 8 | pixel[2 * index + 1];
}

static ew__colour colour_of_pixel(const reader *in, const uint8_t *pixel)
{
    float opacity = (float)channel(pixel, 3) / WHITE;
    float behind = background * (1 - opacity);

    return (ew__colour){in->light[channel(pixel, 0)] * opacity + behind,
                        in->light[channel(pixel, 1)] * opacity + behind,
                        in->light[channel(pixel, 2)] * opacity + behind};
}

/* An interlaced file is seven small pictures; each pixel is put where it belongs. */
static void read_pass(reader *in, size_t left, size_t top, size_t across, size_t down)
{
    ew__image *image = in->image;

    for (size_t y = top; left < image->file_width && y < image->file_height; y += down) {
        const uint8_t *pixel = in->row;

        png_read_row(in->png, in->row, NULL);
        for (size_t x = left; x < image->file_width; x += across, pixel += BYTES_PER_PIXEL)
            ew__image_add_colour(image, x, y, colour_of_pixel(in, pixel));
    }
}

static ew_status read_picture(reader *in)
{
    png_init_io(in->png, in->file);
    png_set_sig_bytes(in->png, EW__PNG_SIGNATURE_SIZE);
    png_set_user_limits(in->png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_keep_unknown_chunks(in->png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_read_info(in->png, in->info);

    ew_status status = ew__image_begin(in->image, png_get_image_width(in->png, in->info),
                                       png_get_image_height(in->png, in->info), in->error);
    if (status == EW_OK && png_get_color_type(in->png, in->info) & PNG_COLOR_MASK_COLOR)
        status = ew__image_begin_colour(in->image, in->error);
    if (status != EW_OK)
        return status;

    png_set_expand_16(in->png);
    png_set_gray_to_rgb(in->png);
    png_set_add_alpha(in->png, WHITE, PNG_FILLER_AFTER);
    png_read_update_info(in->png, in->info);
    in->row = malloc(png_get_rowbytes(in->png, in->info));
    in->light = ew__light_table(WHITE);
    if (!in->row || !in->light)
        return ew_error_set(in->error, EW_ERR_MEMORY, "out of memory");

    if (png_get_interlace_type(in->png, in->info) == PNG_INTERLACE_NONE) {
        read_pass(in, 0, 0, 1, 1);
    } else {
        for (int pass = 0; pass < PNG_INTERLACE_ADAM7_PASSES; pass++) {
            read_pass(in, (size_t)PNG_PASS_START_COL(pass), (size_t)PNG_PASS_START_ROW(pass),
                      (size_t)PNG_PASS_COL_OFFSET(pass), (size_t)PNG_PASS_ROW_OFFSET(pass));
        }
    }
    ew__image_end(in->image);
    return EW_OK;
}

static ew_status read_or_fail(reader *in)
{
    if (setjmp(png_jmpbuf(in->png)))
        return EW_ERR_FORMAT;
    return read_picture(in);
}

ew_status ew__read_png(ew__image *image, FILE *after_signature, ew_error *error)
{
    reader in = {.file = after_signature, .image = image, .error = error};

    in.png = png_create_read_struct(PNG_LIBPNG_VER_STRING, &in, fail, ignore_warning);
    in.info = in.png ? png_create_info_struct(in.png) : NULL;

    ew_status status =
        in.info ? read_or_fail(&in) : ew_error_set(error, EW_ERR_MEMORY, "out of memory");
    png_destroy_read_struct(&in.png, &in.info, NULL);
    free(in.row);
    free(in.light);
    return status;
}
