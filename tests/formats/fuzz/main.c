/* The parsers under libFuzzer: `make fuzz`. */
#include <stdint.h>

#include "tests/formats/parsers.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    feed_parsers(BUILD_DIRECTORY "/fuzz-files", (const char *)bytes, size);
    return 0;
}
