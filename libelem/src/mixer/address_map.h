/* Mapping between Internet addresses and O/R addresses (RFC 2156 sections 4.3.4 and 4.3.5). */
#ifndef MIXER_ADDRESS_MAP_H
#define MIXER_ADDRESS_MAP_H

#include "mixer/tables.h"

#define USUAL_GATEWAY_OR "/PRMD=gateway/ADMD= /C=XX/"

typedef struct gateway {
    const char *domain;
    const address_tables *tables; /* or NULL */
    const or_address *address;    /* needed only on the way to X.400 */
    bool of_1984;
} gateway;

/* How an address was mapped. */
typedef struct address_rule {
    const char *section;
    const char *text;
    const char *reason;       /* why an Internet address is no O/R address; or NULL */
    const table_entry *entry; /* or NULL */
} address_rule;

typedef enum address_role {
    ROLE_RETURN_PATH, /* errors must come back through this gateway */
    ROLE_OTHER
} address_role;

/*
 * Maps "local@domain", which may have a route before it. Returns NULL, with the rule's reason set,
 * if X.400 cannot hold it. `rule` may be NULL.
 */
or_address *address_to_x400(const gateway *gw, elem_octets address, address_role role,
                            address_rule *rule);

/* Appends an address that SMTP can carry. It begins with "@" if it has a route. */
address_rule address_to_internet(GString *out, const gateway *gw, const or_address *address);

/* The attributes that the tables give to a domain. They are none if no entry matches. */
or_address *address_of_domain(const gateway *gw, elem_octets domain, const table_entry **entry,
                              const char **fault);

/* Splits an address in ASCII, with or without a route. False if it is none. */
bool address_split(elem_octets address, elem_octets *local_part, elem_octets *domain);

/* A copy for buffer_free, in which RFC 822's "a b".c@x has become SMTP's "a b.c"@x. */
GString *address_requoted(elem_octets address);

/* Adapts attributes to the gateway's edition of X.400. Returns NULL, or why they do not fit. */
const char *address_check(const gateway *gw, or_address *address);

#endif
