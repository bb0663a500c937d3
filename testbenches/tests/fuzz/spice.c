/* Fuzzes the SPICE reader. */
#include "testbenches/tests/fuzz/capture.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    return fuzz_capture(data, size);
}
