/*
 * Where transfers are kept. One that is finished and acknowledged rests for a while, and then gets
 * its verdict and goes to the archive. A later PDU brings it back, to be known as a repeat.
 */
#ifndef PMUL_TRANSFER_TABLE_H
#define PMUL_TRANSFER_TABLE_H

#include "pmul/transfer.h"

enum {
    HISTORY = 3 /* earlier messages under one ID that are still known again */
};

/* What is kept of each Data PDU of a finished message, to know its repeats. */
typedef struct pdu_print {
    uint32_t hash;
    uint32_t frame : 31;
    uint32_t good : 1;
} pdu_print;

/*
 * An Address PDU after the first Data PDU starts a round: a repair, a repeat, or another message
 * with the same ID. Only the data can tell which, so what came before it is kept apart.
 */
typedef struct round_mark {
    elem_packet first; /* its frame is 0 when no round is in doubt */
    elem_packet last_before;
    pmul_tally tally_before;
    uint16_t total;
    uint8_t priority;
} round_mark;

/* P_MUL's state in a tracker. A key is the address of a 64-bit hash inside the transfer. */
typedef struct transfer_table {
    GHashTable *by_name;
    GHashTable *by_message_id; /* the latest with each */
    budget resting;            /* transfers that are over, for as long as a straggler is likely */
    uint32_t count;
    bool good_checksum; /* some PDU has had one */
    bool good_data;     /* some Data PDU has */
} transfer_table;

transfer_table *transfer_table_of(elem_tracker *tracker);

typedef struct transfer {
    budget_entry entry;
    uint64_t key;
    uint64_t id_key;        /* of the Message ID alone */
    struct transfer *older; /* with the same Message ID */
    struct transfer *newer;
    elem_tracker *tracker;
    transfer_table *table;
    const pmul_client *client;
    uint64_t account_case;
    transfer_account account;
    assembly parts; /* once it is finished: the repeats, in case they prove to be another's */
    pdu_print *prints;
    uint32_t print_count;
    uint32_t history[HISTORY];
    round_mark round;
    elem_packet last; /* with the message, or else the sender's last PDU */
    uint32_t expiry;
    uint16_t total;
    uint8_t priorities[2];
    bool has_priority;
    bool vouched; /* some PDU of it had a good checksum */
    bool began_damaged;
    bool addressed;
    bool repairing;
    bool resting;   /* it is charged to the table's budget of that name */
    bool revived;   /* from the archive, so it has had its verdict */
    bool duplicate; /* it proved to be an earlier message again */
} transfer;

static inline bool is_finished(const transfer *t)
{
    return t->prints != NULL;
}

/* A new transfer for this PDU, in place of any with its name. `release` ends it. */
transfer *transfer_open(elem_tracker *tracker, const pmul_pdu *pdu, const pmul_client *client,
                        budget_release *release);

/* The transfer that this PDU names, if need be from the archive; or NULL. */
transfer *transfer_find(elem_tracker *tracker, const pmul_pdu *pdu, const pmul_client *client,
                        budget_release *release);

/* The transfer that an entry of an Ack is for, or NULL. */
transfer *transfer_acknowledged(elem_tracker *tracker, const pmul_pdu *pdu, const ack_entry *entry);

/* Call it after each change. */
void transfer_charge(transfer *t);

/* Frees a transfer whose name has passed to another. */
void transfer_destroy(transfer *t);

/* Frees one that still has its name. If it is finished, the archive gets a record of it. */
void transfer_retire(transfer *t);

#endif
