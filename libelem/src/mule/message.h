/* Reporting a P_MUL message: its CompressedData, and the MULE mail or other content inside. */
#ifndef MULE_MESSAGE_H
#define MULE_MESSAGE_H

#include "mule/cdt.h"
#include "mule/notification.h"
#include "pmul/transfer.h"

/* What a capture says about a message. Any pointer may be NULL. */
typedef struct mule_setting {
    const pmul_delivery *delivery;
    const transfer_account *account;
    const mail_links *links;
    const GArray *news; /* from news_enter */
    int64_t time;       /* of its last packet, or 0 */
} mule_setting;

void mule_report_message(elem_decoder *out, const cdt *message, const mule_setting *setting);

/* Reports a payload that has no CompressedData around it. */
void mule_report_payload(elem_decoder *out, elem_octets payload);

#endif
