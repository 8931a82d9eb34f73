/* A decoder that listens on an address, in place of a command. */
#ifndef IMPFUZZ_REMOTE_H
#define IMPFUZZ_REMOTE_H

#include "lib/cli/endpoint.h"

/* --tcp and --udp. */
extern const GOptionEntry remote_options[];

typedef struct remote {
    GSocketAddress *address; /* NULL if neither was given */
    GSocket *datagrams;      /* NULL for TCP */
    gint64 patience;
    char **replay; /* the command that sends @@ to it */
} remote;

/* `patience` is in microseconds. */
remote remote_new(gint64 patience);
void remote_clear(remote *target);

/* Whether such an input has anything for this kind of target. */
bool remote_takes(const remote *target, elem_octets data);

/* Sends an input's bags, or its PDUs. Returns NULL if the target still listens, or else how it
 * shows that it does not. */
const char *remote_send(const remote *target, elem_octets data);

#endif
