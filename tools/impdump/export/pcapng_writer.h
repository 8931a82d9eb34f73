/* Writing pcapng to the output, with comments on packets and with Wireshark's exported PDUs. */
#ifndef IMPDUMP_EXPORT_PCAPNG_WRITER_H
#define IMPDUMP_EXPORT_PCAPNG_WRITER_H

#include "lib/capture/packet.h"

enum {
    /* Wireshark takes a longer packet for damage, and reads no further. */
    LONGEST_PACKET = 262144,
    LONGEST_EXPORTED = LONGEST_PACKET - 64 /* which leaves room for the tags */
};

typedef struct pcapng_writer {
    GHashTable *interfaces; /* their numbers + 1, by link type and former number */
    GString *block;
} pcapng_writer;

/* Writes the section's header. */
void pcapng_writer_init(pcapng_writer *self);
void pcapng_writer_clear(pcapng_writer *self);

/* Each line of `comments` becomes a comment. */
void pcapng_write_packet(pcapng_writer *self, const captured *packet, elem_octets comments);

/* Writes octets for one of Wireshark's dissectors to read. `ends` may be all zero. */
void pcapng_write_exported(pcapng_writer *self, const char *dissector, int64_t time,
                           const endpoints *ends, slice data, elem_octets comments);

#endif
