/* A table from the names of destinations, in any letter case, to next hops. */
#ifndef NODE_ROUTES_H
#define NODE_ROUTES_H

#include "base/octets.h"

#define DEFAULT_ROUTE "*"

typedef struct routes routes;

routes *routes_new(void);
void routes_free(routes *table);

/* `hop` is the caller's name for a neighbour, and must outlive the table. NULL means "here". */
void routes_set(routes *table, const char *destination, const char *hop);

/* NULL if there is no route, or if the destination is here. */
const char *routes_find(const routes *table, elem_octets destination);

/*
 * Takes a neighbour's update (RFC 759 section 4.2): each destination that is new, or nearer by
 * way of `hop`. Returns whether the table changed.
 */
bool routes_learn(routes *table, const char *hop, const routes *update);

#endif
