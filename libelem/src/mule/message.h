/* Reporting a P_MUL message: its CompressedData, and the MULE mail or other content inside. */
#ifndef MULE_MESSAGE_H
#define MULE_MESSAGE_H

#include "mule/cdt.h"

/* What a capture says about a message. All zero, it is not from a capture. */
typedef struct mule_setting {
    /* Shows what is known of its transfer, which comes first in its group. */
    void (*show_transfer)(const void *context);
    const void *context;
    const char *lead;          /* what its summary begins with */
    const char *shortfall;     /* why only its start is there */
    const uint8_t *priorities; /* two that its PDUs had */
    const GArray *news;        /* from news_enter */
    uint32_t notice_frame;     /* of a notification about it */
    uint32_t original_frame;   /* of the mail that it reports on */
    int64_t time;              /* of its last packet */
} mule_setting;

/* Whether a message that opens so is CompressedData or X.400, whose structure says where it ends.
 */
bool mule_message_is_ber(elem_octets opening);

/* Opens a message of P_MUL, which may be any octets, or the start of one. */
void mule_message_open(cdt *message, const elem_decoder *decoder, elem_octets data, bool is_whole);

void mule_report_message(elem_decoder *out, const cdt *message, const mule_setting *setting);

/* Reports a payload that has no CompressedData around it. */
void mule_report_payload(elem_decoder *out, elem_octets payload);

#endif
