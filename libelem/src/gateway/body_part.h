/* A MIME entity as one body part that holds no others (RFC 2157 sections 3 and 6). */
#ifndef GATEWAY_BODY_PART_H
#define GATEWAY_BODY_PART_H

#include "gateway/entity.h"

typedef enum part_place {
    PART_IS_BODY,     /* only MIME's headers are its own, and the others its message's */
    PART_IN_MULTIPART /* all are its own */
} part_place;

/* Writes it, and takes the headers that it holds. */
void take_body_part(conversion *c, GString *out, const entity *part, part_place where);

/* The same as IA5 text that is the entity itself (section 3.1.3), whatever its type. */
void take_encapsulated(conversion *c, GString *out, const entity *part, part_place where);

void put_ia5_part(conversion *c, GString *out, elem_octets text);

/* Whether its octets are its body as they stand. */
bool is_unencoded(const entity *part);

/* Says that the parameters of its Content-Type are dropped, but for the one named `kept`. */
void drop_parameters(conversion *c, const entity *part, const char *kept);

#endif
