/* Sending bags to an MPM, and waiting for a reply to each request. */
#ifndef IMPGEN_SEND_BAGS_H
#define IMPGEN_SEND_BAGS_H

#include "lib/cli/endpoint.h"

/* Writes what comes back, and returns the exit status. `patience` is in microseconds. */
int send_bags(const char *name, GSocketAddress *address, elem_octets bags, gint64 patience);

#endif
