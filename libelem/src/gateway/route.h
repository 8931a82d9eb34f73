/* Date, Received and X400-Received as X.400's trace (RFC 2156 sections 5.1.6 and 5.1.7). */
#ifndef GATEWAY_ROUTE_H
#define GATEWAY_ROUTE_H

#include "gateway/entity.h"

/* The elements of both lists, oldest first. */
typedef struct route {
    GString *external;
    GString *internal;
    GString *domain; /* of the last external one, in BER */
    size_t count;
} route;

route route_new(void);

/* Adds the hops that the headers show, and takes those. `sender` is SMTP's. */
void route_take(conversion *c, route *r, const entity *mail, elem_octets sender);

/*
 * Adds the gateway's own hop, at which the content became `converted` unless that is NULL. Writes
 * the trace and, to `extensions`, the internal one. It frees the route.
 */
void route_finish(conversion *c, route *r, const type_set *converted, GString *out,
                  GString *extensions);

#endif
