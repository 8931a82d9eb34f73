/* UDP sockets that may send to a multicast group, or listen to one. Each exits if it fails. */
#ifndef IMPGEN_MULTICAST_H
#define IMPGEN_MULTICAST_H

#include "lib/cli/endpoint.h"

/* --ttl and --interface. */
extern const GOptionEntry multicast_options[];

/* A socket that sends to addresses of this family as the flags say. */
GSocket *multicast_socket(GSocketAddress *address);

/* The same, bound to the address. If that is a group's, it joins, and shares the port. */
GSocket *multicast_bind(GSocketAddress *address);

#endif
