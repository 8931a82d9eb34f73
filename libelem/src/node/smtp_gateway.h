/*
 * Passing a MULE payload to an SMTP server that lacks extensions (RFC 8494 section 5.1). Each
 * extension's own specification says what follows: its parameter is left out, or the mail fails, or
 * the sender is told that it has been relayed. Content is never converted.
 */
#ifndef NODE_SMTP_GATEWAY_H
#define NODE_SMTP_GATEWAY_H

#include "node/mule_bounce.h"

/* One payload at one server. What the sender's line says is read once, for all recipients. */
typedef struct smtp_gateway {
    elem_octets payload;
    const char *const *lacking;
    fate obstacle; /* that all recipients share, if it is FATE_FAILED */
    bool is_labelled_binary;
    bool is_binary;      /* it goes by BDAT */
    bool loses_deadline; /* it has a BY parameter, and the server will not watch its time */
} smtp_gateway;

/* `lacking` has keywords of extensions or of their parameters, and NULL ends it. It may be NULL. */
smtp_gateway smtp_gateway_for(elem_octets payload, const char *const *lacking);

/* What becomes of the recipient on this line of the envelope. */
fate smtp_gateway_decide(const smtp_gateway *self, elem_octets line);

/* Appends the transaction for the recipients that do not fail, if there are any. */
void smtp_gateway_append(GString *out, const smtp_gateway *self);

#endif
