/*
 * Finding the mails that a notification reports on (RFC 3464 and RFC 8494 section 3.3). One mail
 * can be several transfers, by several links or hops, so each recipient is matched against their
 * envelopes.
 */
#ifndef DELIVERY_ORIGINALS_H
#define DELIVERY_ORIGINALS_H

#include "mail/dsn.h"
#include "pmul/transfer.h"

/* Where the mails are remembered. */
typedef struct originals {
    archive *past;
    uint64_t seed;
} originals;

/* What the caller gets back of a mail. */
typedef struct original {
    pmul_reassembly name;
    uint64_t notice_case; /* where is it reported on? */
    uint32_t frame;
} original;

/* Remembers a mail. `lines` is its envelope, or empty. */
void originals_add(const originals *known, const original *sent, elem_octets lines,
                   elem_octets mail);

/* It must not add to the archive. */
typedef void original_visitor(const original *sent, const dsn_recipient *recipient, void *context);

/*
 * Visits each recipient of a notification with each mail that was sent to it, the latest first. One
 * that is in no envelope, as after forwarding, goes with the latest mail of that name. So does a
 * notification without recipients, once, with an empty one.
 */
void originals_match(const originals *known, const dsn *notification, original_visitor *visit,
                     void *context);

#endif
