/* Making a MULE payload of a stored mail (RFC 8494 sections 3.1 and 4). */
#ifndef MULE_COMPOSE_H
#define MULE_COMPOSE_H

#include "base/octets.h"

/* What is NULL comes from the mail's headers. NULL ends each list. Nothing may hold a line end. */
typedef struct envelope_wishes {
    const char *from;
    const char *const *to;
    const char *const *mail_parameters;
    const char *const *rcpt_parameters;
    bool has_priority;
    int priority;
    GString *passed_over; /* as in mail/addressees.h, or NULL */
} envelope_wishes;

/*
 * Appends the envelope and the mail. Bare LF becomes CRLF except
 * in a binary part, and BODY is added where the content needs it. Returns NULL, or for g_free why
 * the headers give no envelope.
 */
char *mule_compose(GString *out, elem_octets mail, const envelope_wishes *wishes);

#endif
