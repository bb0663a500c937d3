/* Reads PGM, both raw (P5) and plain (P2), with any white value up to 65535. */
#include "models/image/image.h"

#include <inttypes.h>
#include <stdlib.h>

enum { MOST_WHITE = 65535, MOST_BYTE = 255 };

typedef struct reader {
    const uint8_t *at, *end;
    size_t line;
    ew_error *error;
} reader;

static bool is_space(uint8_t byte)
{
    return byte == ' ' || (byte >= '\t' && byte <= '\r');
}

static void skip_comment(reader *in)
{
    if (in->at == in->end || *in->at != '#')
        return;
    while (in->at < in->end && *in->at != '\n' && *in->at != '\r')
        in->at++;
}

static ew_status read_number(reader *in, const char *what, uint64_t *number)
{
    for (skip_comment(in); in->at < in->end && is_space(*in->at); skip_comment(in))
        in->line += *in->at++ == '\n';
    if (in->at == in->end)
        return ew_error_set(in->error, EW_ERR_FORMAT, "the file ends where %s should be", what);

    for (*number = 0; in->at < in->end && !is_space(*in->at) && *in->at != '#'; in->at++) {
        if (*in->at < '0' || *in->at > '9') {
            return ew_error_set(in->error, EW_ERR_FORMAT, "line %zu: %s is not a whole number",
                                in->line, what);
        }
        if (*number > UINT32_MAX)
            return ew_error_set(in->error, EW_ERR_LIMIT, "line %zu: %s is too big", in->line, what);
        *number = *number * 10 + (uint64_t)(*in->at - '0');
    }
    return EW_OK;
}

/* One space ends the header. A CRLF counts as one if the file has just that byte to spare. */
static ew_status find_raw_pixels(reader *in, size_t needed)
{
    skip_comment(in);

    size_t left = (size_t)(in->end - in->at);
    size_t gap = left == needed + 2 && in->at[0] == '\r' && in->at[1] == '\n' ? 2 : 1;
    if (left < needed + gap) {
        return ew_error_set(in->error, EW_ERR_FORMAT,
                            "the file is cut short: its pixels take %zu bytes and it has %zu",
                            needed, left ? left - 1 : 0);
    }
    in->at += gap;
    return EW_OK;
}

static uint64_t take_raw_pixel(reader *in, uint64_t white)
{
    uint64_t value = *in->at++;

    return white > MOST_BYTE ? value << 8 | *in->at++ : value;
}

static ew_status read_pixels(reader *in, ew__image *image, bool raw, uint64_t white,
                             const float *light)
{
    for (size_t y = 0; y < image->file_height; y++) {
        for (size_t x = 0; x < image->file_width; x++) {
            uint64_t value = raw ? take_raw_pixel(in, white) : 0;
            ew_status status = raw ? EW_OK : read_number(in, "a pixel", &value);

            if (status != EW_OK)
                return status;
            if (value > white) {
                return ew_error_set(in->error, EW_ERR_FORMAT,
                                    "the pixel in row %zu, column %zu is %" PRIu64
                                    ", above the header's white of %" PRIu64,
                                    y + 1, x + 1, value, white);
            }
            ew__image_add(image, x, y, light[value]);
        }
    }
    ew__image_end(image);
    return EW_OK;
}

static ew_status read_header(reader *in, ew__image *image, uint64_t *white)
{
    uint64_t width = 0;
    uint64_t height = 0;
    ew_status status = read_number(in, "the width", &width);

    if (status == EW_OK)
        status = read_number(in, "the height", &height);
    if (status == EW_OK)
        status = read_number(in, "the white value", white);
    if (status != EW_OK)
        return status;
    if (*white == 0 || *white > MOST_WHITE) {
        return ew_error_set(in->error, EW_ERR_FORMAT,
                            "line %zu: the white value is %" PRIu64 "; it must be 1 to %d",
                            in->line, *white, MOST_WHITE);
    }
    return ew__image_begin(image, width, height, in->error);
}

ew_status ew__read_pgm(ew__image *image, const uint8_t *bytes, size_t size, ew_error *error)
{
    if (size < 2 || bytes[0] != 'P' || (bytes[1] != '2' && bytes[1] != '5'))
        return ew_error_set(error, EW_ERR_FORMAT, "a PGM file begins with P2 or P5");

    reader in = {bytes + 2, bytes + size, 1, error};
    bool raw = bytes[1] == '5';
    uint64_t white = 0;
    ew_status status = read_header(&in, image, &white);
    size_t pixels = image->file_width * image->file_height;

    if (status == EW_OK && raw)
        status = find_raw_pixels(&in, white > MOST_BYTE ? 2 * pixels : pixels);
    if (status != EW_OK)
        return status;

    float *light = ew__light_table((unsigned)white);
    if (!light)
        return ew_error_set(error, EW_ERR_MEMORY, "out of memory");
    status = read_pixels(&in, image, raw, white, light);
    free(light);
    return status;
}
