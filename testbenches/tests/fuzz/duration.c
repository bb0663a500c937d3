/* Reads any text as a duration and as a number. What is accepted must survive being written out. */

#include <edgewise/number.h>
#include <edgewise/tv.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = strndup((const char *)data, size);
    ew_error error = {0};
    ew_time time = 0;
    ew_time again = 0;
    uint64_t whole = 0;
    double real = 0;

    if (!text)
        return 0;
    if (ew_time_parse(text, ew_tv_of(EW_NTSC)->units, &time, &error)) {
        if (!*error.message)
            abort();
    } else if (time == EW_NEVER ||
               ew_time_parse(ew_time_format_exact(time).text, NULL, &again, NULL) ||
               again != time) {
        abort();
    }
    if (!ew_real_parse(text, "Hz", &real, &error) && !isfinite(real))
        abort();
    if (!ew_uint_parse(text, 1, 625, &whole, &error) && (whole < 1 || whole > 625))
        abort();
    free(text);
    return 0;
}
