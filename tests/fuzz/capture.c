/* Capture files, link layers, IP and TCP, and P_MUL with its reassembly. */
#include "target.h"

#include "lib/capture/other_formats.h"
#include "lib/capture/reader.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_free(other_format_advise(octets_of(data, size), "-"));
    if (capture_detect(octets_of(data, size)))
        exercise(ELEM_KIND_UNKNOWN, octets_of(data, size));
    return 0;
}
