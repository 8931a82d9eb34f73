/* The account of a transfer: what was sent, what was lost, and who acknowledged it. */
#ifndef PMUL_ACCOUNT_H
#define PMUL_ACCOUNT_H

#include "pmul/assembly.h"
#include "pmul/pdu.h"

#include <elem/track.h>

typedef struct pmul_tally {
    uint32_t pdus; /* of all types, from the sender */
    uint32_t data;
    uint32_t repeats;
    uint32_t doubtful_repeats; /* those of them that may be duplicates of the capture */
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

/* Why nothing more is expected of a transfer. Each outranks those before it. */
typedef enum transfer_ending {
    ENDING_NONE,
    ENDING_QUIET,
    ENDING_EXPIRED,
    ENDING_DISCARDED
} transfer_ending;

typedef struct account_receiver {
    uint32_t id;
    uint32_t first_listed; /* frames; 0 if no Address PDU has named it */
    uint32_t last_listed;
    uint32_t repair_requests;
    bool complete;
    elem_packet ack;      /* the first that said it was complete */
    GArray *lacks;        /* by its latest list, which may span Acks */
    uint32_t asked_after; /* this many of the sender's PDUs */
} account_receiver;

/* What events have told of a transfer, and its figures at that time. */
typedef struct account_told {
    uint32_t awaited;
    uint32_t first_copies;
    bool unconfirmed;
    bool incomplete;
} account_told;

typedef struct transfer_account {
    uint32_t index;
    uint32_t source;
    uint32_t message;
    int64_t start;     /* the time of the first PDU */
    int64_t last_sent; /* of the sender's last */
    int64_t last_seen; /* of the last from anybody */
    uint32_t expiry;   /* seconds since 1970, or 0 */
    uint8_t priority;
    bool has_priority;
    bool discarded;
    bool in_doubt;          /* since its start, there were packets that could not be read */
    transfer_ending ending; /* as of its verdict, or of the latest event */
    account_told told;
    pmul_tally tally;
    transfer_outcome outcome;
    bool all_acknowledged;  /* so the sender said */
    uint32_t awaited;       /* destinations that have not said that they have it */
    uint32_t confirmations; /* those that have */
    GTree *receivers;
    size_t receivers_footprint;
    GArray *lost; /* asked for again, or first seen in a repair */
    GArray *cut;  /* by the snap length */
    shortfall shortfall;
    GString *notes; /* the client's own: see transfer_annotate */
} transfer_account;

static inline bool account_is_whole(const transfer_account *account)
{
    return account->outcome <= OUTCOME_UNREADABLE;
}

/* The Data PDUs that were no repeats. */
static inline uint32_t account_first_copies(const transfer_account *account)
{
    return account->tally.data - account->tally.repeats;
}

void account_add_address(transfer_account *account, const pmul_pdu *pdu, uint32_t frame);

/* Returns the receiver if the entry asks for PDUs or is its first confirmation; otherwise NULL. */
const account_receiver *account_add_ack(transfer_account *account, const pmul_pdu *pdu,
                                        const ack_entry *entry, const elem_packet *packet);

/*
 * Steps through the destinations in the order of their IDs: those that were named, and any others
 * that answered. `*at` is NULL at first. Returns NULL after the last.
 */
const account_receiver *account_next_destination(const transfer_account *account, GTreeNode **at);

/* Whether every destination is known to have the message. */
static inline bool account_is_confirmed(const transfer_account *account)
{
    return account->all_acknowledged || (account->awaited == 0 && account->confirmations > 0);
}

/* When the message has expired, and when the transfer will have gone quiet; or INT64_MAX. */
int64_t account_expires_at(const transfer_account *account);
int64_t account_quiet_at(const transfer_account *account, uint32_t quiet_time);

transfer_ending account_ending(const transfer_account *account, int64_t now, uint32_t quiet_time);

/* Whether an Address PDU has named this node, and it has not said that it has the message. */
bool account_awaits(const transfer_account *account, uint32_t id);

/*
 * What the sender did from `frame` on turns out to belong to another message with the same ID.
 * `before` is the tally as it stood then.
 */
void account_split(transfer_account *account, transfer_account *heir, uint32_t frame,
                   pmul_tally before);

/* Whether account_pack has room for all that it points to. */
bool account_can_be_packed(const transfer_account *account);

/* Appends what an account points to. */
void account_pack(GString *record, const transfer_account *account);

/* Gives a bare copy of that account its own of each, and steps past them. */
void account_unpack(elem_octets *record, transfer_account *account);

size_t account_footprint(const transfer_account *account);
void account_clear(transfer_account *account);

/* Appends the PDUs that were never seen: "3 7-9", "3 and perhaps more", or nothing. */
void account_append_missing(GString *out, const transfer_account *account);

/* "complete", "incomplete" and so on. */
extern const char *const account_outcome_names[];
const char *account_outcome_name(const transfer_account *account);

#endif
