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
} agent;

typedef enum dispatch_kind {
    DISPATCH_SEND,
    DISPATCH_STORE,   /* a DELIVER for `user`; agent_stored goes on from there */
    DISPATCH_END,     /* a reply that goes no further: without `why`, it has arrived */
    DISPATCH_REFUSED, /* a request, for the log; its reply follows */
    DISPATCH_DROPPED  /* a request that cannot even be answered */
} dispatch_kind;

/* What is to be done with a parcel. */
typedef struct dispatch {
    dispatch_kind kind;
    parcel *parcel;
    const char *hop; /* or NULL */
    bool goes_back;  /* a reply, for whoever handed in its request; failing that, for `hop` */
    const char *user;
    const char *service; /* that the user gets it by; NULL for REGULAR */
    const char *why;
} dispatch;

/* An array of dispatch. It owns each parcel that has not been set to NULL. */
GArray *outbox_new(void);

/* Takes a parcel, and adds what comes of it to `outbox`. */
void agent_handle(agent *self, parcel *taken, elem_time now, GArray *outbox);

/* Answers the DELIVER of a DISPATCH_STORE. */
void agent_stored(agent *self, const dispatch *way, bool succeeded, elem_time now, GArray *outbox);

typedef enum turning {
    TURNED_FOR_ROOM,
    TURNED_FOR_AGE,
    TURNED_BY_CANCEL
} turning;

/* Answers a parcel that was to be sent on, and will not be. */
void agent_turn_back(agent *self, const parcel *unsent, turning reason, elem_time now,
                     GArray *outbox);

/*
 * Whether a parcel is a CANCEL that may take back the request with `key`. If that request still
 * waits here, the caller takes it out and calls agent_cancelled, in place of agent_handle.
 */
bool agent_cancels(const agent *self, const parcel *item, uint64_t *key);

/* Answers each copy of the request that was taken out, and then the CANCEL. */
void agent_cancelled(agent *self, const parcel *cancel, const GPtrArray *withdrawn, elem_time now,
                     GArray *outbox);

/* Answers a CANCEL whose request could not be taken out. */
void agent_cancel_failed(agent *self, const parcel *cancel, elem_time now, GArray *outbox);

/* Where a parcel goes that has been handled before. */
dispatch agent_route(const agent *self, parcel *handled);

/* Whether the reply to a request will go back the way that the request came. */
bool agent_replies_back(const agent *self, const parcel *request);

#endif
