/* Sending one message as P_MUL over UDP. */
#ifndef IMPGEN_SEND_PMUL_H
#define IMPGEN_SEND_PMUL_H

#include "lib/cli/endpoint.h"
#include "lib/transmit/transmit.h"

typedef struct pmul_route {
    GSocketAddress *address;
    const char *listen; /* another address for acknowledgements, or NULL */
    gint64 patience;    /* after each round, in microseconds */
    uint64_t rate;
    uint32_t sent; /* messages before this one, each of which took a Message ID */
} pmul_route;

/* An input as CompressedData, for buffer_free; or NULL if it is not for P_MUL. */
GString *pmul_message_of(const char *path, elem_octets data, tagging tags);

/* Returns the exit status. */
int send_pmul(const pmul_route *route, elem_octets message);

#endif
