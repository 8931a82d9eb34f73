/* Linking a delivery status notification to the mail that it reports on (RFC 8494 section 3.3). */
#ifndef MULE_NOTIFICATION_H
#define MULE_NOTIFICATION_H

#include "track/tracker.h"

typedef struct mail_links {
    const elem_tracker *tracker;
    uint64_t report_case;    /* where is this mail reported on? */
    uint32_t original_frame; /* of the mail that this one reports on, or 0 */
} mail_links;

/* Enters the payload of a mail that completed in the tracker's latest packet. */
mail_links notifications_enter(elem_tracker *tracker, elem_octets payload);

/* `links` may be NULL. */
void notification_show(elem_decoder *out, elem_octets payload, const mail_links *links);

#endif
