/* Talking to a decoder that listens on an address: an MPM by TCP, or a P_MUL receiver by UDP. */
#ifndef IMPFUZZ_SERVER_REMOTE_H
#define IMPFUZZ_SERVER_REMOTE_H

#include "lib/cli/endpoint.h"

/* --tcp, --udp, --listen and --request. */
extern const GOptionEntry remote_options[];

/* Whether --tcp or --udp was given. Exits if those options do not go together. */
bool remote_is_named(void);

/* What a server does with a valid request, from worst to best. */
typedef enum response {
    RESPONSE_REFUSAL, /* nothing listens */
    RESPONSE_SILENCE,
    RESPONSE_CLOSE, /* it reads the request and closes the connection, without a reply */
    RESPONSE_ANSWER
} response;

typedef struct remote {
    GSocketAddress *address;
    GSocket *datagrams; /* NULL for TCP */
    GSocket *acks;      /* of --listen, or NULL */
    gint64 patience;
    GString *request;
    uint32_t serial;  /* for renumbering */
    bool keeps_open;  /* it does not close a connection when the other side has ended */
    GHashTable *sent; /* the Message IDs of the latest input */
    GString *reply;   /* to the latest input, in words for the tally */
    bool accepted;    /* by a reply of class 0, or the Ack of a whole message */
    bool stalled;     /* that input's connection timed out */
    bool unanswered;  /* nothing came back on it */
    bool is_foreign;  /* its latest answer to the valid request did not begin as a bag does */
} remote;

/* `patience` is in microseconds. */
remote remote_new(gint64 patience);
void remote_clear(remote *target);

#define NOTHING_TO_SEND \
    "the inputs have nothing to send: --tcp takes bags, and --udp takes P_MUL messages"

/* Makes an input bags for TCP, or a capture for UDP. False if it has nothing for the target. */
bool remote_adapt(GString *data, const void *target);

/* Gives an adapted input numbers that the target has not had, or it may take it for a repeat. */
void remote_renumber(remote *target, GString *data);

/* Sends an adapted input. Its Acks are heard in remote_ask. False if it cannot connect. */
bool remote_send(remote *target, elem_octets data);

/* Sends the valid request, and waits for at most `patience`. */
response remote_ask(remote *target, gint64 patience);

#endif
