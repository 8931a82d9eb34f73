/* What an MPM does with a message (RFC 759 sections 3.4, 4.2 and 5). It does no I/O. */
#ifndef NODE_MPM_AGENT_H
#define NODE_MPM_AGENT_H

#include "node/mpm_routes.h"
#include "node/parcel.h"

typedef struct moved_mailbox {
    const char *user;
    const char *new_user;
    const char *new_mpm; /* an IA */
} moved_mailbox;

/* The caller sets the members, and owns what they point to. */
typedef struct agent {
    elem_decoder *decoder;
    const char *ia;
    const char *host; /* either may be NULL */
    const char *net;
    const char *const *users;
    const char *general_user; /* who takes general delivery, or NULL */
    const GArray *moved;
    const mpm_routes *routes;
    int32_t transaction; /* the next number */

    /* Keeps a document for one of `users`. False if there is no room for it. */
    bool (*store)(void *context, const char *user, const parcel *delivery);
    /* Gives up the request with this key, if it still waits to be sent. May be NULL. */
    parcel *(*withdraw)(void *context, uint64_t key);
    void *context;
} agent;

/* A parcel to send on, which is the caller's. */
typedef struct dispatch {
    parcel *parcel;
    const char *hop;  /* or NULL */
    bool goes_back;   /* a reply, for whoever handed in its request; failing that, for `hop` */
    bool is_for_here; /* a reply to a request of this MPM's own */
} dispatch;

/* Takes a parcel, and adds what comes of it to `outbox`, an array of dispatch. */
void agent_handle(agent *self, parcel *taken, elem_time now, GArray *outbox);

/* Takes a parcel that could not be kept for its next hop, and adds any reply that says so. */
void agent_refuse(agent *self, parcel *taken, elem_time now, GArray *outbox);

/* Where a parcel goes that has been handled before. */
dispatch agent_route(const agent *self, parcel *handled);

/* Whether the reply to a request will go back the way that the request came. */
bool agent_replies_back(const agent *self, const parcel *request);

#endif
