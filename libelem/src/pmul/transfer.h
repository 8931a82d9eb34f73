/*
 * Transfers: each P_MUL message from its first PDU to its last acknowledgement. A message is named
 * by Source ID and Message ID, and never by IP addresses.
 */
#ifndef PMUL_TRANSFER_H
#define PMUL_TRANSFER_H

#include "pmul/account.h"
#include "track/tracker.h"

/* How a message was put together. */
typedef struct pmul_delivery {
    uint64_t account_case;
    uint32_t index;
    uint32_t source;
    uint32_t message;
    uint32_t pdus;
    uint32_t doubtful;     /* those of them that had no good checksum */
    uint8_t priorities[2]; /* the first that a PDU had, and any other */
} pmul_delivery;

typedef enum message_grade {
    GRADE_FAULTY,
    GRADE_TOO_LARGE,
    GRADE_UNCHECKED, /* it has no checksum of its own that could be checked */
    GRADE_FOREIGN, /* its checksum is right, but it is not the kind of message that was expected */
    GRADE_CONFIRMED
} message_grade;

/* The layer above, which knows what a message holds. */
typedef struct pmul_client {
    /* Makes the finding for a message, which it takes, and grades it. This changes no state. */
    elem_finding *(*examine)(elem_tracker *tracker, GBytes *message, const pmul_delivery *delivery,
                             message_grade *grade);
    /* Yields such a finding. */
    void (*accept)(elem_finding *finding);
    /* Reports a message that never completed. */
    void (*report_loss)(elem_decoder *out, const transfer_account *account);
    const elem_field *limit; /* the diagnostic for state that is dropped */
} pmul_client;

/* What a PDU meant for its transfer. */
typedef struct pdu_effect {
    uint64_t account_case; /* 0 if it belongs to no transfer */
    uint32_t repeat_of;
    bool id_reused;
    bool expired;
    elem_finding *message; /* for the client to accept, or NULL */
} pdu_effect;

/* Enters a PDU of the tracker's latest packet. */
pdu_effect transfers_enter(elem_tracker *tracker, const pmul_client *client, const pmul_pdu *pdu);

/* The verdict on a transfer. It is about the packet with the message, or else the last PDU. */
typedef struct transfer_verdict {
    elem_finding finding;
    const pmul_client *client;
    transfer_account account;
} transfer_verdict;

#endif
