/* The BY parameter of DELIVERBY (RFC 2852 section 4). */
#ifndef NODE_DELIVER_BY_H
#define NODE_DELIVER_BY_H

#include "base/octets.h"

typedef struct deliver_by {
    bool is_present; /* and well formed */
    int64_t seconds;
    bool returns; /* mode R: late mail fails. In mode N it goes on. */
    bool traces;
} deliver_by;

deliver_by deliver_by_of(elem_octets payload);

/* Appends the parameter as it is passed on after so many seconds. */
void deliver_by_append(GString *out, deliver_by request, int64_t elapsed);

#endif
