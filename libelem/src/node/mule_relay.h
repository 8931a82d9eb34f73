/* One step of a MULE relay (RFC 8494 sections 3, 3.3 and 5). It does no I/O. */
#ifndef NODE_MULE_RELAY_H
#define NODE_MULE_RELAY_H

#include "node/routes.h"

typedef struct mule_relay {
    const char *domain;       /* its own name, and that of its users */
    const char *const *users; /* NULL ends it */
    const routes *routes;     /* by address, or else by domain */
    GHashTable *smtp_hops;    /* what each hop that is an SMTP server lacks, as a GStrv; or NULL */
    int64_t held;             /* seconds since the mail arrived */
    bool is_responsible;      /* for every recipient, since nobody else has been given them */
} mule_relay;

/* A payload that comes of the step. */
typedef struct relayed {
    const char *hop; /* NULL for the relay's own users */
    GString *payload;
    GString *commands; /* that send it, if the hop is an SMTP server; otherwise NULL */
    uint8_t priority;  /* of P_MUL */
    bool is_report;
} relayed;

typedef struct relay_losses {
    bool is_discarded; /* since the relay is responsible for none of its recipients */
    size_t unreported; /* recipients who get no mail, and of whom no notification is sent */
} relay_losses;

/* Where the domain begins, or 0 if there is none. A quoted name may have an "@" of its own. */
size_t mailbox_domain_at(elem_octets mailbox);

/*
 * Returns an array of relayed: the mail for each next hop, with a Received line, and then any
 * delivery status notification.
 */
GArray *relay_step(const mule_relay *relay, elem_octets payload, elem_time now,
                   relay_losses *losses);

#endif
