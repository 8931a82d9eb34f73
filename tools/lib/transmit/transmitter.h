/* A link that may be bad, and the capture of what crosses it. */
#ifndef LIB_TRANSMIT_TRANSMITTER_H
#define LIB_TRANSMIT_TRANSMITTER_H

#include "lib/capture/writer.h"
#include "lib/cli/rng.h"
#include "pmul/write.h"

/* Addresses from the ranges for documentation (RFC 5737 and RFC 6676). */
#define LINK_SENDER 0xc0000201U
#define LINK_RECEIVER 0xc0000202U
#define LINK_GROUP 0xe9fc0001U

enum {
    CERTAIN = 1000000, /* chances are in parts of this */
    MAX_DESTINATIONS = 1000,
    MESSAGE_LIFETIME = 24 * 3600 /* seconds until a P_MUL message expires */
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

typedef enum tcp_side {
    SIDE_CLIENT,
    SIDE_SERVER
} tcp_side;

static inline tcp_side tcp_other_side(tcp_side side)
{
    return side == SIDE_CLIENT ? SIDE_SERVER : SIDE_CLIENT;
}

typedef struct transmitter {
    const link_settings *settings;
    capture_writer writer;
    rng dice;
    uint32_t messages;
    bool connected;
    socket_pair ends;
    uint32_t sequences[2]; /* of the next octet from each side */
} transmitter;

transmitter transmitter_new(const link_settings *settings, GString *out);

/* Which of `count` packets arrive, in what order: an array of their indexes. Skips those `had`. */
GArray *link_cross(transmitter *link, size_t count, const bool *had);

/* Reads a share such as "0.1" or "10%". A number above 1 can only be a percentage. */
bool chance_read(const char *text, uint32_t *chance);

#endif
