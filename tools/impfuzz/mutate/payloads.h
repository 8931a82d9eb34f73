/* What a capture carries. */
#ifndef IMPFUZZ_MUTATE_PAYLOADS_H
#define IMPFUZZ_MUTATE_PAYLOADS_H

#include "base/octets.h"

typedef struct payloads {
    GString *stream;      /* all its bags */
    GPtrArray *datagrams; /* of GString */
    GPtrArray *messages;  /* of GString: the reassembled ones */
} payloads;

payloads payloads_read(elem_octets capture);
void payloads_clear(payloads *carried);

#endif
