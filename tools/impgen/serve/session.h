/* What a live MPM does with the messages from one source: the agent decides, and this carries out.
 */
#ifndef IMPGEN_SERVE_SESSION_H
#define IMPGEN_SERVE_SESSION_H

#include "impgen/serve/peer.h"
#include "impgen/serve/queue.h"

/* What all sessions share. */
typedef struct live_mpm {
    agent agent;
    logger log;
    store store;
    queue queue;
    GQueue withdrawals;
    GHashTable *callers; /* a key_index of the sessions that wait for replies */
    peer_pool peers;
    void (*queued)(void *context); /* there is more to send */
    void *context;
} live_mpm;

typedef struct session session;

/* What the one who begins a session learns of it. A function that cannot be called may be NULL,
 * and so may `ended`. */
typedef struct session_owner {
    void (*connected)(session *self);
    void (*closed)(session *self, const char *trouble); /* as for a peer_pool */
    void (*ended)(session *self); /* the connection is closed, and the disk has finished */
} session_owner;

struct session {
    live_mpm *mpm;
    const session_owner *owner;
    void *data; /* the owner's */
    char *name;
    peer *peer;         /* or NULL: a session lasts until the disk has finished */
    size_t holds;       /* what it waits for */
    bool has_failed;    /* something could be neither kept nor answered */
    GArray *onward;     /* what has come of the current bag, by next hop */
    GPtrArray *replies; /* for this peer */
    GHashTable *keys;   /* how many replies it waits for with each */
};

/* Sets the functions of the MPM's peer_pool. */
void sessions_prepare(live_mpm *mpm);

/* It takes the socket, as peer_new does. Without one it begins held, and ends when released. */
session *session_new(live_mpm *mpm, const session_owner *owner, void *data, const char *name,
                     GSocket *socket, bool is_ours);

void session_hold(session *self);
void session_release(session *self);

/* Takes an array of dispatch, and does what it says. */
void session_dispatch(session *self, GArray *outbox);

/* Whether a connection waits for this reply. */
bool session_is_awaited(const live_mpm *mpm, const dispatch *way);

elem_time time_now(void);

#endif
