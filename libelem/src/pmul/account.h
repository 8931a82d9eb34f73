/* The account of a transfer: what was sent, what was lost, and who acknowledged it. */
#ifndef PMUL_ACCOUNT_H
#define PMUL_ACCOUNT_H

#include "pmul/assembly.h"
#include "pmul/pdu.h"
#include "report/report.h"

#include <elem/track.h>

typedef struct pmul_tally {
    uint32_t pdus; /* of all types, from the sender */
    uint32_t data;
    uint32_t repeats;
    uint32_t damaged;
    uint64_t octets;
    uint64_t repeated_octets;
} pmul_tally;

typedef enum transfer_outcome {
    OUTCOME_COMPLETE,
    OUTCOME_UNREADABLE, /* every PDU came, and the message is faulty */
    OUTCOME_INCOMPLETE,
    OUTCOME_EXPIRED,
    OUTCOME_DISCARDED,
    OUTCOME_DROPPED /* by the state limit */
} transfer_outcome;

typedef struct transfer_account {
    uint32_t index;
    uint32_t source;
    uint32_t message;
    int64_t start; /* the time of the first PDU */
    pmul_tally tally;
    transfer_outcome outcome;
    bool all_acknowledged; /* so the sender said */
    uint32_t awaited;      /* receivers that were named, and have not said that they have it */
    GTree *receivers;
    size_t receivers_footprint;
    GArray *lost; /* asked for again, or first seen in a repair */
    shortfall shortfall;
} transfer_account;

static inline bool account_is_whole(const transfer_account *account)
{
    return account->outcome <= OUTCOME_UNREADABLE;
}

void account_add_address(transfer_account *account, const pmul_pdu *pdu, uint32_t frame);
void account_add_ack(transfer_account *account, const pmul_pdu *pdu, const ack_entry *entry,
                     const elem_packet *packet);

/* Whether an Address PDU has named this node, and it has not said that it has the message. */
bool account_awaits(const transfer_account *account, uint32_t id);

/*
 * What the sender did from `frame` on turns out to belong to another message with the same ID.
 * `before` is the tally as it stood then.
 */
void account_split(transfer_account *account, transfer_account *heir, uint32_t frame,
                   pmul_tally before);

size_t account_footprint(const transfer_account *account);
void account_clear(transfer_account *account);

/* Appends the PDUs that were never seen: "3 7-9", or "3 and perhaps more". */
void account_append_missing(GString *out, const transfer_account *account);

/* "complete", "incomplete" and so on. */
const char *account_outcome_name(const transfer_account *account);

void account_show(elem_decoder *out, const transfer_account *account);

#endif
