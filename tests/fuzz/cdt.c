/* CompressedData: BER and zlib. */
#include "target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    exercise(ELEM_KIND_CDT, octets_of(data, size));
    return 0;
}
