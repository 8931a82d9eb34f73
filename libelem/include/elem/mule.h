/*
 * Writing MULE (RFC 8494): an envelope and a mail as CompressedData, and that as P_MUL PDUs.
 * Sending them, and hearing the Acks, is left to the caller.
 *
 * SPDX-License-Identifier: MIT
 */
#ifndef ELEM_MULE_H
#define ELEM_MULE_H

#include <elem/decode.h>

ELEM_BEGIN_DECLS

typedef struct elem_mule elem_mule;

/*
 * Makes a message. `sender` is what follows MAIL FROM: in SMTP, such as "<a@example.org>" or
 * "<> MT-PRIORITY=4". Each recipient is what follows RCPT TO:, and NULL ends them. Parameters are
 * not checked. Unless the sender has them, BODY is added where the mail needs it, and MT-PRIORITY
 * where the mail has that header. Bare LF becomes CRLF, except in a binary body.
 *
 * Returns NULL if a path is malformed, a line has a control character, there is no recipient, or
 * the mail is larger than 1 GiB. Then `*fault`, unless `fault` is NULL, is a constant text that
 * says which.
 */
ELEM_API elem_mule *elem_mule_new(const char *sender, const char *const *recipients,
                                  elem_octets mail, const char **fault);

/* NULL is allowed. */
ELEM_API void elem_mule_free(elem_mule *message);

/* The CompressedData, which lasts as long as the message. */
ELEM_API elem_octets elem_mule_octets(const elem_mule *message);

/* IDs are in host order: 10.0.0.1 is 0x0a000001. */
typedef struct elem_transfer {
    uint32_t source_id;
    uint32_t message_id;
    uint32_t expiry; /* in seconds since 1970 */
    const uint32_t *destinations;
    size_t destination_count;
    uint32_t sequence; /* the message sequence number that each destination is told */
    size_t pdu_size;   /* the most octets in a PDU, with its header; up to 65,535 */
} elem_transfer;

/* `number` is 0 for the Address PDU, and counts Data PDUs from 1. `pdu` lasts for the call. */
typedef void elem_pdu_handler(elem_octets pdu, unsigned number, void *context);

/*
 * Gives `handler` the Address PDU and then each Data PDU, with the Internet checksum and the
 * priority that MT-PRIORITY maps to. The same transfer gives the same PDUs again, for a repair.
 *
 * Returns false, and gives none, if there is no destination, if `pdu_size` is too large or below
 * the Address PDU's 24 octets and 8 for each destination, or if it takes over 65,535 Data PDUs.
 */
ELEM_API bool elem_mule_cut(const elem_mule *message, const elem_transfer *transfer,
                            elem_pdu_handler *handler, void *context);

ELEM_END_DECLS

#endif
