/* The pcapng format. libpcap reads it too, but refuses a file whose interfaces differ. */
#ifndef CAPTURE_PCAPNG_H
#define CAPTURE_PCAPNG_H

#include "capture/packet.h"
#include "common/input.h"

#define PCAPNG_SECTION 0x0a0d0d0aU

/* As capture_read. */
char *pcapng_read(input *in, packet_handler *handler, void *context);

#endif
