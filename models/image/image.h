/* Images in linear light, from files and from built-in patterns. */
#ifndef EDGEWISE_PARTS_IMAGE_H
#define EDGEWISE_PARTS_IMAGE_H

#include <edgewise/base.h>
#include <stdio.h>

enum { EW__IMAGE_MOST_SIDE = 65535, EW__IMAGE_MOST_PIXELS = 100000000 };

/* In linear light, with sRGB's primaries. */
typedef struct ew__colour {
    float red, green, blue;
} ew__colour;

enum { EW__RED_TINT, EW__BLUE_TINT, EW__TINTS };

/* A file's pixels are averaged down as they are read, so a huge one takes no more than 16 MB, or
 * three times that in colour. */
typedef struct ew__image {
    size_t width, height;
    size_t file_width, file_height;
    float *light; /* 0 for black to 1 for white, row by row from the top; from malloc() */
    float *tints[EW__TINTS]; /* likewise: red and blue, less `light`. NULL if all is grey */
} ew__image;

/* The colour that has this luminance and these tints. */
ew__colour ew__colour_of(float light, float red_tint, float blue_tint);

/* A built-in pattern, or else a PNG or PGM file. Free the image even if this fails. */
ew_status ew__image_load(ew__image *image, const char *source, ew_error *error);
void ew__image_free(ew__image *image);

/* Stretches or shrinks the image to `width` × `height`, in rows that are `stride` apart. */
void ew__image_resample(const ew__image *image, size_t width, size_t height, size_t stride,
                        float *out);

/* For readers: begin, add each of the file's pixels once in any order, and end. */
ew_status ew__image_begin(ew__image *image, uint64_t width, uint64_t height, ew_error *error);
void ew__image_add(ew__image *image, size_t x, size_t y, float light);
void ew__image_end(ew__image *image);

/* For a reader of colour, which makes room for it after beginning. */
ew_status ew__image_begin_colour(ew__image *image, ew_error *error);
void ew__image_add_colour(ew__image *image, size_t x, size_t y, ew__colour colour);

/* The light that an sRGB value from 0 to 1 stands for. */
float ew__light_of(double value);

/* The same for every value from 0 to `white`, from malloc(). NULL if out of memory. */
float *ew__light_table(unsigned white);

/* The readers. Their messages leave out the file's name. */
enum { EW__PNG_SIGNATURE_SIZE = 8 };

ew_status ew__read_png(ew__image *image, FILE *after_signature, ew_error *error);
ew_status ew__read_pgm(ew__image *image, const uint8_t *bytes, size_t size, ew_error *error);

/* A pattern gives the light at a point, where x and y run from 0 to 1, by one of its functions. */
typedef struct ew__drawing {
    const char *name;
    float (*grey)(double x, double y);
    ew__colour (*colour)(double x, double y);
} ew__drawing;

#define EW__PATTERN_NAMES "chart|white|grey|black|spot|bars|colour-chart"

/* NULL if there is none of that name. */
const ew__drawing *ew__pattern_find(const char *name);

#endif
