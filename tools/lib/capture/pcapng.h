/* The pcapng format. libpcap reads it too, but refuses a file whose interfaces differ. */
#ifndef LIB_CAPTURE_PCAPNG_H
#define LIB_CAPTURE_PCAPNG_H

#include "lib/capture/packet.h"
#include "lib/cli/input.h"

#define PCAPNG_SECTION 0x0a0d0d0aU

/* As capture_read. */
char *pcapng_read(input *in, packet_handler *handler, void *context);

#endif
