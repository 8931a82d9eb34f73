/* Sending bags and P_MUL messages into a capture, over a link that may be bad. */
#ifndef LIB_TRANSMIT_TRANSMIT_H
#define LIB_TRANSMIT_TRANSMIT_H

#include "lib/transmit/connection.h"

/* Sends bags on the TCP connection, which the first call opens. */
void transmit_stream(transmitter *link, elem_octets data);

/* Sends a message, with its acknowledgements and repairs. False if it takes too many PDUs. */
bool transmit_message(transmitter *link, elem_octets message, uint8_t priority);

#define TOO_MANY_PDUS "a message of %zu octets takes more than 65535 PDUs; raise --pdu-size"

typedef enum tagging {
    TAGS_EXPLICIT,
    TAGS_IMPLICIT,
    TAGS_USUAL /* explicit for a payload, and implicit for X.400, as STANAG 4406 has them */
} tagging;

/* CompressedData, a payload or X.400 as CompressedData, for buffer_free. NULL for anything else. */
GString *message_of(elem_octets data, tagging tags);

/* The P_MUL priority that goes with the MT-PRIORITY inside CompressedData. */
uint8_t message_priority(elem_octets message);

/* Sends the `count` datagrams at `places` in `data`, as they are. */
void transmit_datagrams(transmitter *link, elem_octets data, const span *places, size_t count);

/* Sends octets of any kind in the way that suits them. False as for transmit_message. */
bool transmit_any(transmitter *link, elem_octets data);

#endif
