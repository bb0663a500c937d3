/* Writes pictures as PNG and PGM, to files and into reports. */
#include <edgewise/picture.h>
#include <edgewise/sim.h>
#include <png.h>
#include <stdlib.h>
#include <strings.h>

ew_status ew_picture_format_of(const char *path, ew_picture_format *format, ew_error *error)
{
    const char *ending = strrchr(path, '.');

    if (ending && strcasecmp(ending, ".png") == 0)
        *format = EW_PICTURE_PNG;
    else if (ending && strcasecmp(ending, ".pgm") == 0)
        *format = EW_PICTURE_PGM;
    else
        return ew_error_set(error, EW_ERR_ARGUMENT, "%s: a picture's name ends in .png or .pgm",
                            path);
    return EW_OK;
}

/* The bytes of a PNG file, from malloc(); NULL if out of memory. */
static void *encode_png(const ew_picture *picture, size_t *size)
{
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = (png_uint_32)picture->width,
                       .height = (png_uint_32)picture->height,
                       .format = picture->colours ? PNG_FORMAT_RGB : PNG_FORMAT_GRAY,
                       .flags = PNG_IMAGE_FLAG_FAST};

    *size = PNG_IMAGE_PNG_SIZE_MAX(image);

    const uint8_t *pixels = picture->colours ? picture->colours : picture->pixels;
    void *bytes = malloc(*size);
    if (bytes && png_image_write_to_memory(&image, bytes, size, 0, pixels, 0, NULL))
        return bytes;
    free(bytes);
    return NULL;
}

ew_status ew_picture_write(const ew_picture *picture, ew_picture_format format, FILE *stream,
                           ew_error *error)
{
    if (!picture || !picture->pixels || picture->width == 0 || picture->height == 0)
        return ew_error_set(error, EW_ERR_STATE, "there is no picture to save");

    if (format == EW_PICTURE_PGM) {
        fprintf(stream, "P5\n%zu %zu\n255\n", picture->width, picture->height);
        fwrite(picture->pixels, picture->width, picture->height, stream);
        return EW_OK;
    }

    size_t size = 0;
    void *bytes = encode_png(picture, &size);
    if (!bytes)
        return ew_error_set(error, EW_ERR_MEMORY, "out of memory for a picture");
    fwrite(bytes, 1, size, stream);
    free(bytes);
    return EW_OK;
}

ew_status ew_picture_attach(ew_sim *sim, const ew_picture *picture)
{
    if (!sim || !picture || !picture->pixels)
        return ew_sim_status(sim);

    size_t size = 0;
    void *bytes = encode_png(picture, &size);
    if (!bytes)
        return ew_sim_fail(sim, EW_ERR_MEMORY, "out of memory for a picture");

    ew_status status = ew_log_attach(sim, &(ew_attachment){picture->name, bytes, size});
    free(bytes);
    return status;
}
