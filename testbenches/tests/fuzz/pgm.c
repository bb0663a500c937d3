/* Fuzzes the PGM reader, and the resampling of whatever it accepts. */
#include "models/image/image.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    enum { WIDTH = 7, HEIGHT = 5 };
    ew__image image = {0};
    ew_error error;
    float small[WIDTH * HEIGHT];

    if (ew__read_pgm(&image, data, size, &error) == EW_OK) {
        ew__image_resample(&image, WIDTH, HEIGHT, WIDTH, small);
        for (size_t i = 0; i < EW_COUNT(small); i++) {
            if (!(small[i] >= 0 && small[i] <= 1.001f))
                abort();
        }
    }
    ew__image_free(&image);
    return 0;
}
