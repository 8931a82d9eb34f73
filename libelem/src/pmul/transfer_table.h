/*
 * Where transfers are kept. One that is finished and acknowledged rests for a while, and then gets
 * its verdict and goes to the archive. A later PDU brings it back, to be known as a repeat.
 */
#ifndef PMUL_TRANSFER_TABLE_H
#define PMUL_TRANSFER_TABLE_H

#include "pmul/transfer.h"

enum {
    HISTORY = 3,   /* earlier messages under one ID that are still known again */
    NAMESAKES = 64 /* transfers with one Message ID that an Ack is tried on */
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
    int64_t sent_before;
    int64_t seen_before;
    pmul_tally tally_before;
    uint16_t total;
    uint8_t priority;
} round_mark;

/* P_MUL's state in a tracker. A key is the address of a 64-bit number inside the transfer. */
typedef struct transfer_table {
    GHashTable *by_name;
    GHashTable *by_message_id; /* the latest with each */
    GHashTable *by_case;       /* those that are superseded; all, if the tracker is previewed */
    GHashTable *early_acks;
    budget resting;    /* transfers that are over, for as long as a straggler is likely */
    GSequence *alarms; /* of transfers by `alarm_time`, if events are told */
    GQueue events;     /* findings that wait for their PDU's */
    GQueue drowsy;     /* transfers that may go to sleep; see sleepers.h */
    GArray *sleepers;  /* NULL until there is one */
    GHashTable *sleeper_chains;
    GSequence *sleeper_alarms;
    uint64_t sleepers_cost;    /* to the state limit */
    transfer_verdict *fetched; /* the latest from the shelf */
    uint64_t fetched_case;
    GString *packed; /* a record on its way there */
    elem_tracker *tracker;
    uint64_t unmatched_acks;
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
    GList drowsy; /* its data is NULL unless it is in the table's queue of that name */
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
    elem_packet last;          /* with the message, or else the sender's last PDU */
    transfer_verdict *preview; /* it shares what the account points to */
    GSequenceIter *alarm;
    int64_t alarm_time;
    uint32_t heir_frame; /* as in its verdict */
    uint32_t heir_index;
    uint64_t heir_case;
    uint16_t total;
    bool total_led;         /* it came before any data, so it is no repair's */
    bool has_parity;        /* an Address PDU has announced forward error correction */
    uint8_t other_priority; /* any that is not the account's */
    uint8_t naps;
    bool superseded; /* its name has passed to another, and it only waits for its verdict */
    bool vouched;    /* some PDU of it had a good checksum */
    bool began_damaged;
    bool addressed;
    bool repairing;
    bool acked_by_id; /* by an entry that does not name its source */
    bool resting;     /* it is charged to the table's budget of that name */
    bool revived;     /* from the archive, so it has had its verdict */
    bool duplicate;   /* it proved to be an earlier message again */
} transfer;

static inline bool is_finished(const transfer *t)
{
    return t->prints != NULL;
}

/* One PDU with a wrong checksum, among good ones, is most likely another's with a damaged ID. */
static inline bool is_phantom(const transfer *t)
{
    return !account_is_whole(&t->account) && t->account.tally.pdus < 2 && t->began_damaged &&
           t->table->good_checksum;
}

/* A checksum that is absent, or wrong like all the others, is no sign of damage. */
static inline bool is_believed(const transfer *t, const pmul_pdu *pdu)
{
    return pdu->fault == NULL && (pdu->checksum != CHECKSUM_WRONG || !t->vouched);
}

/* The least trust that a fragment needs, to count as having come. */
static inline fragment_trust trust_needed(const transfer *t)
{
    return t->vouched ? TRUST_GOOD : TRUST_SUSPECT;
}

/* Whether it is a transfer in its own right, which has yet to get its verdict. */
static inline bool awaits_verdict(const transfer *t)
{
    return !t->duplicate && !t->revived && !is_phantom(t);
}

/* Notes whether packets that could not be read may have been its own. */
static inline void transfer_note_doubt(transfer *t)
{
    const tracker_pass *pass = &t->tracker->pass;

    t->account.in_doubt = pass->has_unread && pass->unread_until >= t->account.start;
}

/* Works out what an unfinished transfer lacks. PDUs from frame `before` on are not its own. */
void transfer_note_shortfall(transfer *t, uint32_t before);

/* A new transfer for this PDU, in place of any with its name. `release` ends it. */
transfer *transfer_open(elem_tracker *tracker, const pmul_pdu *pdu, const pmul_client *client,
                        budget_release *release);

/* The transfer that this PDU names, if need be from the archive; or NULL. */
transfer *transfer_find(elem_tracker *tracker, const pmul_pdu *pdu, const pmul_client *client,
                        budget_release *release);

/* The transfer that an entry of an Ack is for, or NULL. */
transfer *transfer_acknowledged(elem_tracker *tracker, const pmul_pdu *pdu, const ack_entry *entry);

/* The index of the transfer with this name, open or archived; or 0. */
uint32_t transfer_index_of(elem_tracker *tracker, uint32_t source, uint32_t message);

/* The same for the transfer that an entry of an Ack is for. */
uint32_t transfer_index_acknowledged(elem_tracker *tracker, const pmul_pdu *pdu,
                                     const ack_entry *entry);

/* Call it after each change. */
void transfer_charge(transfer *t);

/* Lets PDUs find it: as the latest with its Message ID, or else by its age. */
void transfer_list(transfer *t, bool by_age);

/* Takes it out of each table and queue. */
void transfer_unlist(transfer *t);

/* Makes sure that no PDU finds it any more, once its name has passed to another. */
void transfer_supersede(transfer *t);

/* Frees it. If it is finished and still has its name, the archive gets a record of it. */
void transfer_retire(transfer *t);

#endif
