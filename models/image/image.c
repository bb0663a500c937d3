/* Loading and resampling images. A file's format is told from its first bytes, not its name. */
#include "models/image/image.h"

#include <edgewise/file.h>
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_KEPT_SIDE = 2048, MOST_FILE_BYTES = 512 << 20 };
enum { PATTERN_WIDTH = 640, PATTERN_HEIGHT = 480 };

/* sRGB's shares of luminance. */
static const ew__colour shares = {0.2126f, 0.7152f, 0.0722f};

ew__colour ew__colour_of(float light, float red_tint, float blue_tint)
{
    float green_tint = -(shares.red * red_tint + shares.blue * blue_tint) / shares.green;

    return (ew__colour){light + red_tint, light + green_tint, light + blue_tint};
}

float ew__light_of(double value)
{
    return (float)(value <= 0.04045 ? value / 12.92 : pow((value + 0.055) / 1.055, 2.4));
}

float *ew__light_table(unsigned white)
{
    float *table = malloc(((size_t)white + 1) * sizeof *table);

    for (unsigned value = 0; table && value <= white; value++)
        table[value] = ew__light_of((double)value / white);
    return table;
}

ew_status ew__image_begin(ew__image *image, uint64_t width, uint64_t height, ew_error *error)
{
    if (width == 0 || height == 0)
        return ew_error_set(error, EW_ERR_FORMAT, "the picture has no pixels");
    if (width > EW__IMAGE_MOST_SIDE || height > EW__IMAGE_MOST_SIDE ||
        width * height > EW__IMAGE_MOST_PIXELS) {
        return ew_error_set(error, EW_ERR_LIMIT,
                            "the picture is %" PRIu64 " x %" PRIu64 ", past the limit of %d pixels "
                            "and %d a side; scale it down",
                            width, height, EW__IMAGE_MOST_PIXELS, EW__IMAGE_MOST_SIDE);
    }
    image->file_width = width;
    image->file_height = height;
    image->width = width < MOST_KEPT_SIDE ? width : MOST_KEPT_SIDE;
    image->height = height < MOST_KEPT_SIDE ? height : MOST_KEPT_SIDE;
    image->light = calloc(image->width * image->height, sizeof *image->light);
    return image->light ? EW_OK : ew_error_set(error, EW_ERR_MEMORY, "out of memory");
}

ew_status ew__image_begin_colour(ew__image *image, ew_error *error)
{
    for (size_t i = 0; i < EW__TINTS; i++) {
        image->tints[i] = calloc(image->width * image->height, sizeof *image->tints[i]);
        if (!image->tints[i])
            return ew_error_set(error, EW_ERR_MEMORY, "out of memory");
    }
    return EW_OK;
}

static size_t cell_of(const ew__image *image, size_t x, size_t y)
{
    size_t column = (uint32_t)(x * image->width) / (uint32_t)image->file_width;
    size_t row = (uint32_t)(y * image->height) / (uint32_t)image->file_height;

    return row * image->width + column;
}

void ew__image_add(ew__image *image, size_t x, size_t y, float light)
{
    image->light[cell_of(image, x, y)] += light;
}

void ew__image_add_colour(ew__image *image, size_t x, size_t y, ew__colour colour)
{
    size_t cell = cell_of(image, x, y);
    float light = shares.red * colour.red + shares.green * colour.green + shares.blue * colour.blue;

    image->light[cell] += light;
    if (image->tints[0]) {
        image->tints[EW__RED_TINT][cell] += colour.red - light;
        image->tints[EW__BLUE_TINT][cell] += colour.blue - light;
    }
}

/* How many of a file's `total` pixels along one side were added to cell `index` of `kept`. */
static size_t pixels_in_cell(size_t index, size_t kept, size_t total)
{
    return ((index + 1) * total + kept - 1) / kept - (index * total + kept - 1) / kept;
}

void ew__image_end(ew__image *image)
{
    if (image->width == image->file_width && image->height == image->file_height)
        return;
    for (size_t y = 0; y < image->height; y++) {
        size_t rows = pixels_in_cell(y, image->height, image->file_height);

        for (size_t x = 0; x < image->width; x++) {
            size_t columns = pixels_in_cell(x, image->width, image->file_width);

            image->light[y * image->width + x] /= (float)(rows * columns);
            for (size_t i = 0; i < EW__TINTS && image->tints[i]; i++)
                image->tints[i][y * image->width + x] /= (float)(rows * columns);
        }
    }
}

void ew__image_free(ew__image *image)
{
    free(image->light);
    for (size_t i = 0; i < EW__TINTS; i++)
        free(image->tints[i]);
    *image = (ew__image){0};
}

/* Adds `weight` × a row, averaged over each of `width` equal parts of it, to `out`. */
static void add_resampled_row(const float *row, size_t size, size_t width, float weight, float *out)
{
    /* In units of 1 / (size × width) of the row, a pixel is `width` long and a part `size`. */
    size_t pixel = 0;
    size_t at = 0;

    for (size_t x = 0; x < width; x++) {
        size_t end = (x + 1) * size;
        float sum = 0;

        for (; (pixel + 1) * width < end; at = ++pixel * width)
            sum += row[pixel] * (float)((pixel + 1) * width - at);
        sum += row[pixel] * (float)(end - at);
        at = end;
        out[x] += weight * sum / (float)size;
    }
}

void ew__image_resample(const ew__image *image, size_t width, size_t height, size_t stride,
                        float *out)
{
    for (size_t y = 0; y < height; y++, out += stride) {
        size_t end = (y + 1) * image->height;

        memset(out, 0, width * sizeof *out);
        for (size_t at = y * image->height; at < end;) {
            size_t row = at / height;
            size_t next = (row + 1) * height < end ? (row + 1) * height : end;

            add_resampled_row(image->light + row * image->width, image->width, width,
                              (float)(next - at) / (float)image->height, out);
            at = next;
        }
    }
}

static ew_status draw_pattern(ew__image *image, const ew__drawing *pattern, ew_error *error)
{
    ew_status status = ew__image_begin(image, PATTERN_WIDTH, PATTERN_HEIGHT, error);

    if (status == EW_OK && pattern->colour)
        status = ew__image_begin_colour(image, error);
    for (size_t y = 0; status == EW_OK && y < PATTERN_HEIGHT; y++) {
        for (size_t x = 0; x < PATTERN_WIDTH; x++) {
            double across = ((double)x + 0.5) / PATTERN_WIDTH;
            double down = ((double)y + 0.5) / PATTERN_HEIGHT;

            if (pattern->colour)
                ew__image_add_colour(image, x, y, pattern->colour(across, down));
            else
                image->light[y * PATTERN_WIDTH + x] = pattern->grey(across, down);
        }
    }
    return status;
}

/* Reads the rest of a file whose first `size` bytes are in `start`. */
static ew_status read_whole_pgm(ew__image *image, FILE *file, const uint8_t *start, size_t size,
                                ew_error *error)
{
    uint8_t *bytes = NULL;
    ew_status status = EW_OK;

    for (size_t room = 1 << 16; status == EW_OK; room *= 2) {
        uint8_t *grown = realloc(bytes, room);

        if (!grown) {
            free(bytes);
            return ew_error_set(error, EW_ERR_MEMORY, "out of memory");
        }
        if (!bytes)
            memcpy(grown, start, size);
        bytes = grown;
        size += fread(bytes + size, 1, room - size, file);
        if (size < room)
            break;
        if (room == MOST_FILE_BYTES)
            status = ew_error_set(error, EW_ERR_LIMIT, "past the limit of 512 MB for a PGM file");
    }
    if (status == EW_OK)
        status = ew__read_pgm(image, bytes, size, error);
    free(bytes);
    return status;
}

/* A plain PGM is text, which an editor may have saved with a byte-order mark or as UTF-16. */
static ew_status read_saved_text(ew__image *image, const char *path, ew_error *error)
{
    size_t size = 0;
    char *text = ew_text_load(path, MOST_FILE_BYTES, &size, NULL);
    size_t blank = text ? strspn(text, " \t\n") : 0;
    ew_status status;

    if (text && strncmp(text + blank, "P2", 2) == 0)
        status = ew__read_pgm(image, (const uint8_t *)text + blank, size - blank, error);
    else
        status = ew_error_set(error, EW_ERR_FORMAT, "not a PNG or PGM picture; convert it to one");
    free(text);
    return status;
}

static ew_status read_file(ew__image *image, const char *path, FILE *file, ew_error *error)
{
    uint8_t start[EW__PNG_SIGNATURE_SIZE] = {0};
    size_t size = fread(start, 1, sizeof start, file);

    if (ferror(file))
        return ew_error_set(error, EW_ERR_IO, "cannot read: %s", strerror(errno));
    if (size == 0)
        return ew_error_set(error, EW_ERR_FORMAT, "the file is empty");
    if (memcmp(start, "\x89PNG\r\n\x1a\n", sizeof start) == 0)
        return ew__read_png(image, file, error);
    if (start[0] == 'P' && (start[1] == '2' || start[1] == '5'))
        return read_whole_pgm(image, file, start, size, error);
    return read_saved_text(image, path, error);
}

ew_status ew__image_load(ew__image *image, const char *source, ew_error *error)
{
    const ew__drawing *pattern = ew__pattern_find(source);

    *image = (ew__image){0};
    if (pattern)
        return draw_pattern(image, pattern, error);

    FILE *file = fopen(source, "rb");
    if (!file) {
        return ew_error_set(error, EW_ERR_IO,
                            "%s: cannot open: %s; a scene is a PNG or PGM file, or one of %s",
                            source, strerror(errno), EW__PATTERN_NAMES);
    }

    ew_error cause = {0};
    ew_status status = read_file(image, source, file, &cause);
    fclose(file);
    return status == EW_OK ? EW_OK : ew_error_set(error, status, "%s: %s", source, cause.message);
}
