/* A server under test, which impfuzz starts if it has the command, and checks after each input. */
#ifndef IMPFUZZ_SERVER_SERVER_H
#define IMPFUZZ_SERVER_SERVER_H

#include "impfuzz/child.h"
#include "impfuzz/server/remote.h"

typedef struct server {
    const subject *program;
    remote link;
    child process;
    bool has_started;
    response usual;        /* the best that it has done with the valid request */
    bool took_input;       /* the latest, at least as far as the connection */
    uint64_t late_answers; /* to a request that had to be repeated */
} server;

server server_new(const subject *program);
void server_clear(server *self);

/* Adapts each input with remote_adapt, and leaves out those that fail. Exits if none is left. */
void server_adapt_all(const server *self, GPtrArray *inputs);

/* Starts it anew if there is a command, and waits for it. NULL, or why it cannot be tested. */
const char *server_start(server *self);

/* Why a pass would mean nothing, as it never answers or speaks another protocol; or NULL. */
const char *server_blindness(const server *self);

/* Sends an adapted input, and checks on the server. The cause of its failure for g_free, or NULL.
 */
char *server_try(server *self, elem_octets data);

/* The same for a sequence, up to the first failure. `tried` is set to how many it came to. */
char *server_try_all(server *self, const GPtrArray *inputs, guint *tried);

/* What it has printed lately, for buffer_free. */
GString *server_transcript(server *self);

/* The command that sends @@ to it under the same options, for g_strfreev. */
char **server_replay_command(const subject *program, bool forced);

#endif
