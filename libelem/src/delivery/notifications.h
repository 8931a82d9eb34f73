/* Notifications in a capture: linking each to the mails that it reports on, and noting the bounces.
 */
#ifndef DELIVERY_NOTIFICATIONS_H
#define DELIVERY_NOTIFICATIONS_H

#include "pmul/transfer.h"

typedef struct mail_links {
    uint64_t notice_case;    /* where is this mail reported on? */
    uint32_t original_frame; /* of the mail that this one reports on, or 0 */
} mail_links;

/*
 * Enters the payload of a mail that completed in the tracker's latest packet. Findings about the
 * bounces in it, which should follow its own, are added to `findings`.
 */
mail_links notifications_enter(elem_tracker *tracker, const pmul_reassembly *name,
                               elem_octets payload, GQueue *findings);

#endif
