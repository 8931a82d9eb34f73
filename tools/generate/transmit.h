/* Sending bags and P_MUL messages into a capture, over a link that may be bad. */
#ifndef GENERATE_TRANSMIT_H
#define GENERATE_TRANSMIT_H

#include "capture/writer.h"
#include "common/rng.h"
#include "pmul/write.h"

enum {
    CERTAIN = 1000000, /* chances are in parts of this */
    MAX_DESTINATIONS = 1000
};

typedef struct link_settings {
    uint64_t seed;
    uint32_t loss;
    uint32_t duplicate;
    uint32_t reorder;
    uint32_t repairs; /* how often what was lost is sent again */
    size_t segment_size;
    size_t pdu_size; /* with the header */
    uint16_t port;   /* 0 for the usual one; P_MUL's acknowledgements go to the next */
    pmul_sending sending;
    uint32_t destinations[MAX_DESTINATIONS];
    size_t destination_count;
} link_settings;

extern const link_settings link_defaults;

typedef struct transmitter {
    const link_settings *settings;
    capture_writer writer;
    rng dice;
    uint32_t messages;
    bool connected;
    uint32_t sequence; /* of the next octet of the connection */
} transmitter;

transmitter transmitter_new(const link_settings *settings, GString *out);

/* Sends octets on the one TCP connection, which the first call opens. */
void transmit_stream(transmitter *link, elem_octets data);

/* Sends a message, with its acknowledgements and repairs. False if it takes too many PDUs. */
bool transmit_message(transmitter *link, elem_octets message, uint8_t priority);

/* The P_MUL priority that goes with the MT-PRIORITY inside CompressedData. */
uint8_t message_priority(elem_octets message);

/* Sends the `count` datagrams at `places` in `data`, as they are. */
void transmit_datagrams(transmitter *link, elem_octets data, const span *places, size_t count);

/* Sends octets of any kind in the way that suits them. False as for transmit_message. */
bool transmit_any(transmitter *link, elem_octets data);

/* Closes the connection, if there is one. */
void transmit_end(transmitter *link);

#endif
