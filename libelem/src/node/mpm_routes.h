/* An MPM's routes (RFC 759 section 4.2): a table for each kind of name in a mailbox. */
#ifndef NODE_MPM_ROUTES_H
#define NODE_MPM_ROUTES_H

#include "imp/mpm.h"
#include "node/routes.h"

typedef struct mpm_routes {
    routes *mpms; /* and the default route */
    routes *hosts;
    routes *nets;
    routes *names; /* that were not said to be a host's or a network's, and stand for both */
} mpm_routes;

mpm_routes mpm_routes_new(void);
void mpm_routes_clear(const mpm_routes *tables);

/* `destination` is an IA, "host:NAME", "net:NAME", a bare name or "*". `hop` as for routes_set. */
void mpm_routes_set(const mpm_routes *tables, const char *destination, const char *hop);

/* Each is NULL if there is no such route. */
const char *mpm_routes_to_mpm(const mpm_routes *tables, const imp_mpm_id *mpm);
const char *mpm_routes_to_host(const mpm_routes *tables, elem_octets host);
const char *mpm_routes_to_net(const mpm_routes *tables, elem_octets net);
const char *mpm_routes_default(const mpm_routes *tables);

/* As routes_learn. */
bool mpm_routes_learn(const mpm_routes *tables, const char *hop, const mpm_routes *update);

/* The one spelling of an IA, or else a copy of the text; for g_free. */
char *mpm_canonical_name(const char *address);

#endif
