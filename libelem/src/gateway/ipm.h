/* A mail as an interpersonal message, with the messages and multiparts inside it (RFC 2157 2.1). */
#ifndef GATEWAY_IPM_H
#define GATEWAY_IPM_H

#include "gateway/entity.h"

/*
 * Writes the content as a string with this tag, of the headers that are not yet taken and the body.
 * In the content that a report returns, the status fields are plain text (RFC 2156 5.1.8.3).
 */
void put_content(conversion *c, GString *out, int tag, const entity *mail);

/* Writes the type of that content. */
void put_content_type(const conversion *c, GString *out);

#endif
