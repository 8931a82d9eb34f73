/* The totals of a capture: mails by delivery, by receiver and by priority, and the silences. */
#ifndef DELIVERY_TOTALS_H
#define DELIVERY_TOTALS_H

#include "delivery/verdict.h"
#include "report/report.h"

enum {
    SILENCE_TRANSFERS = 3 /* so many in a row, unanswered, make a silence */
};

/* The mails to one receiver, or of one priority. A delay runs from a transfer's first PDU. */
typedef struct delivery_row {
    uint32_t key; /* the node's ID, or the P_MUL priority */
    uint64_t mails;
    uint64_t confirmed;
    uint64_t waiting;
    uint64_t repair_requests;
    uint64_t delays; /* how many were measured; if none, the next two are 0 */
    int64_t delay_median;
    int64_t delay_p95; /* by the nearest rank */
} delivery_row;

/* From the first PDU that a receiver left unanswered to the last. */
typedef struct delivery_silence {
    uint32_t id;
    uint64_t transfers;
    int64_t from;
    int64_t to;
} delivery_silence;

typedef struct delivery_summary {
    uint64_t mails[DELIVERY_STATES];
    uint64_t waiting; /* of the partial and unconfirmed ones */
    uint64_t failed;
    GArray *receivers;  /* of delivery_row, in the order of their keys */
    GArray *priorities; /* likewise */
    GArray *silences;   /* in the order of their starts */
} delivery_summary;

typedef struct delivery_totals delivery_totals;

/* Selects the fields that it needs. */
delivery_totals *totals_new(elem_decoder *decoder);

/* Give it every event. It takes those of the accounts. */
void totals_note(delivery_totals *totals, const elem_event *event);

/*
 * Accounts that are set aside count in no total. They still show when a receiver answered, without
 * which two silences would look like one. A silence of only such accounts is left out.
 */
void totals_set_aside(delivery_totals *totals, bool is_aside);

/* Frees the totals. The summary is for delivery_summary_clear. */
delivery_summary totals_finish(delivery_totals *totals);
void delivery_summary_clear(delivery_summary *summary);

#endif
