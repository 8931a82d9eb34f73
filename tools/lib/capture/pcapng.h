/* The pcapng format. libpcap reads it too, but refuses a file whose interfaces differ. */
#ifndef LIB_CAPTURE_PCAPNG_H
#define LIB_CAPTURE_PCAPNG_H

#include "lib/capture/packet.h"
#include "lib/cli/input.h"

#define PCAPNG_SECTION 0x0a0d0d0aU

/* What reading and writing share. */
enum {
    BLOCK_INTERFACE = 1,
    BLOCK_PACKET = 6,
    BLOCK_FRAME = 12, /* octets: the type, and the length twice */
    BYTE_ORDER_MAGIC = 0x1a2b3c4d,
    OPTION_RESOLUTION = 9
};

/* As capture_read. */
char *pcapng_read(input *in, packet_handler *handler, void *context);

#endif
