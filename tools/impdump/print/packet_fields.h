/* The few fields of the lower layers that -e and -Y offer, under tshark's names. */
#ifndef IMPDUMP_PRINT_PACKET_FIELDS_H
#define IMPDUMP_PRINT_PACKET_FIELDS_H

#include "impdump/print/values.h"

enum {
    IPV6_SIZE = 16,
    MOST_PACKET_VALUES = 2
};

typedef struct packet_field {
    const char *name;
    const char *label;
    elem_type type; /* an IPv6 address is BYTES */
    uint16_t layer; /* the address size or the IP protocol that it needs, or 0 */
    enum {
        NO_SIDE,
        SOURCE_SIDE,
        DESTINATION_SIDE,
        BOTH_SIDES
    } sides;
} packet_field;

/* A NULL name ends it. */
extern const packet_field packet_fields[];

/* The one of this name, or NULL. */
const packet_field *packet_field_find(const char *name);

/* Returns how many values the scene has for it: none if it lacks that layer. */
size_t packet_field_values(const packet_field *field, const scene *at,
                           elem_value values[MOST_PACKET_VALUES]);

void packet_field_append(GString *out, const packet_field *field, elem_value value,
                         value_spelling *spell);

#endif
