/* What a capture carries. */
#ifndef LIB_CAPTURE_PAYLOADS_H
#define LIB_CAPTURE_PAYLOADS_H

#include "base/octets.h"

typedef struct payloads {
    GString *stream;      /* all its bags */
    GPtrArray *datagrams; /* of GString */
    GPtrArray *messages;  /* of GString: the reassembled ones */
} payloads;

payloads payloads_read(elem_octets capture);
void payloads_clear(payloads *carried);

#endif
