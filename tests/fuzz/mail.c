/* The MULE envelope, headers and MIME, and the addresses that an envelope is made from. */
#include "target.h"

#include "mule/compose.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    elem_octets input = octets_of(data, size);
    GString *payload = g_string_new(NULL);

    exercise(elem_detect(data, size) == ELEM_KIND_MAIL ? ELEM_KIND_MAIL : ELEM_KIND_MULE, input);
    g_free(mule_compose(payload, input, &(envelope_wishes){0}));
    buffer_free(payload);
    return 0;
}
