/* The few fields of the lower layers that -e offers, under tshark's names. */
#ifndef IMPDUMP_PRINT_PACKET_FIELDS_H
#define IMPDUMP_PRINT_PACKET_FIELDS_H

#include "impdump/print/printer.h"

typedef struct packet_field {
    const char *name;
    const char *label;
    enum {
        PART_NUMBER,
        PART_TIME,
        PART_ADDRESS,
        PART_PORT
    } part;
    uint16_t layer; /* the address size or the protocol that it needs */
    bool source;
} packet_field;

/* A NULL name ends it. */
extern const packet_field packet_fields[];

/* Appends nothing if the scene has no such layer. */
void packet_field_append(GString *out, const packet_field *field, const scene *at);

#endif
