/*
 * Transfers: each P_MUL message from its first PDU to its last acknowledgement. A message is named
 * by Source ID and Message ID, and never by IP addresses.
 */
#ifndef PMUL_TRANSFER_H
#define PMUL_TRANSFER_H

#include "pmul/account.h"
#include "track/tracker.h"

/* How a message was put together. */
typedef struct pmul_reassembly {
    uint64_t account_case;
    uint32_t index;
    uint32_t source;
    uint32_t message;
    uint32_t pdus;
    uint32_t doubtful;     /* those of them that had no good checksum */
    uint8_t priorities[2]; /* the first that a PDU had, and any other */
} pmul_reassembly;

typedef enum message_grade {
    GRADE_FAULTY,
    GRADE_TOO_LARGE,
    GRADE_UNCHECKED, /* it has no checksum of its own that could be checked */
    GRADE_FOREIGN, /* its checksum is right, but it is not the kind of message that was expected */
    GRADE_CONFIRMED
} message_grade;

typedef enum transfer_event_kind {
    EVENT_ACK, /* `receiver` has asked for PDUs, or has confirmed */
    EVENT_ALL_ACKNOWLEDGED,
    EVENT_COMPLETE,
    EVENT_ENDING /* the account has which, and any shortfall */
} transfer_event_kind;

/* Something that has just happened to a transfer. */
typedef struct transfer_event {
    transfer_event_kind kind;
    transfer_account *account;
    const account_receiver *receiver;
    elem_packet
        packet; /* that caused it; for an ending, the transfer's own with the time of that */
} transfer_event;

/* The layer above, which knows what a message holds. */
typedef struct pmul_client {
    /* Whether a message that opens with these octets is one BER value. */
    bool (*is_ber)(elem_octets opening);
    /* Makes the finding for a message, which it takes, and grades it. This changes no state. */
    elem_finding *(*examine)(elem_tracker *tracker, GBytes *message,
                             const pmul_reassembly *reassembly, message_grade *grade);
    /* Yields such a finding. */
    void (*accept)(elem_finding *finding);
    /* Reports an account that no finding of a message shows: a late one, or one without a message.
     */
    void (*report_account)(const elem_tracker *tracker, const transfer_account *account);
    /* Adds to `findings` any that tell of an event. */
    void (*tell)(elem_tracker *tracker, const transfer_event *event, GQueue *findings);
    const elem_field *limit; /* the diagnostic for state that is dropped */
} pmul_client;

/* What a PDU meant for its transfer. */
typedef struct pdu_effect {
    uint64_t account_case; /* 0 if it belongs to no transfer */
    GArray *more_indexes;  /* of the other transfers that an Ack is for, or NULL */
    GArray *early_cases;   /* of the entries of an Ack that found no transfer, or NULL */
    elem_finding *message; /* for the client to accept, or NULL */
    uint32_t index;
    uint32_t ordinal; /* which of the sender's PDUs of that transfer it is; 0 for an Ack */
    uint32_t repeat_of;
    bool id_reused;
    bool expired;
} pdu_effect;

/* Enters a PDU of the tracker's latest packet. */
pdu_effect transfers_enter(elem_tracker *tracker, const pmul_client *client, const pmul_pdu *pdu,
                           bool may_be_copy);

/* For a PDU that was captured before: finds its transfers, and changes nothing. */
pdu_effect transfers_look_up(elem_tracker *tracker, const pmul_pdu *pdu);

/* How many entries of Acks have proved to be for no transfer, in this pass. */
uint64_t transfers_unmatched_acks(elem_tracker *tracker);

/* The verdict on a transfer. It is about the packet with the message, or else the last PDU. */
typedef struct transfer_verdict {
    elem_finding finding;
    const pmul_client *client;
    transfer_account account;
    /* The PDUs from this frame on proved to be another transfer's; or 0. */
    uint32_t heir_frame;
    uint32_t heir_index;
    uint64_t heir_case;
    bool lacks_notes; /* for want of room */
} transfer_verdict;

/*
 * The verdict on a transfer, until the next call; or NULL. While the tracker is previewing, one
 * that is open has a verdict so far, until the next packet is fed; but not one that may simply be
 * in the middle of its PDUs.
 */
const transfer_verdict *transfer_verdict_of(elem_tracker *tracker, uint64_t account_case);

/*
 * Lets `append` add at most `size` octets to the notes in the account of an earlier message. False
 * if it is too late, because the verdict has been handed out.
 */
bool transfer_annotate(elem_tracker *tracker, const pmul_reassembly *message, size_t size,
                       void (*append)(GString *notes, void *context), void *context);

#endif
