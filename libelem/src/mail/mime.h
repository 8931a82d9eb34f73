/* Media types and the parts of a multipart body (RFC 2045 and RFC 2046). */
#ifndef MAIL_MIME_H
#define MAIL_MIME_H

#include "mail/header.h"

/* Whether an entity, which is headers and a body, has this type and subtype. */
bool mime_type_is(elem_octets entity, const char *type);

/* Its type and subtype as they were sent; empty if it has no Content-Type. */
elem_octets mime_type_of(elem_octets entity);

/* Its Content-Transfer-Encoding, without comments or quotes; empty if it has none. */
elem_octets mime_encoding_of(elem_octets entity);

/* Its body. One in base64 or quoted-printable is decoded into `*buffer`, for buffer_free. */
elem_octets mime_decoded_body(elem_octets entity, GString **buffer);

typedef struct mime_parameter {
    elem_octets name;
    elem_octets value; /* without its quotes */
} mime_parameter;

/* Reads the next parameter in a header's value, and moves `*offset` on from 0. */
bool mime_next_parameter(elem_octets value, size_t *offset, mime_parameter *parameter);

/* The value of the one with this name; empty if there is none. */
elem_octets mime_find_parameter(elem_octets value, const char *name);

typedef struct mime_parts {
    elem_octets body;
    elem_octets boundary;
    size_t position;
} mime_parts;

/* The parts of an entity. It has none unless its Content-Type has a boundary. */
mime_parts mime_parts_of(elem_octets entity);
bool mime_next_part(mime_parts *parts, elem_octets *part);

/* The same without the line end before the delimiter, which belongs to that. */
bool mime_next_exact_part(mime_parts *parts, elem_octets *part);

#endif
