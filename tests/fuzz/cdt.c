/* CompressedData: BER and zlib. */
#include "target.h"

enum {
    /* A few octets inflate to a payload that takes long to read, and the mail target has those.
     * This is still past the first room that is made for one. */
    MAX_PAYLOAD = 8192
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    exercise_within(ELEM_KIND_CDT, octets_of(data, size), MAX_PAYLOAD);
    return 0;
}
