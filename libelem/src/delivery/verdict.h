/*
 * The verdict on a transfer. A capture can show that a destination confirmed, or that no
 * confirmation was seen. It cannot show that a mail was lost: under EMCON a receiver has it and may
 * not answer.
 */
#ifndef DELIVERY_VERDICT_H
#define DELIVERY_VERDICT_H

#include "pmul/account.h"

typedef enum delivery_state {
    DELIVERY_CONFIRMED, /* by every destination, or so the sender says */
    DELIVERY_PARTIAL,
    DELIVERY_UNCONFIRMED,
    DELIVERY_BOUNCED, /* a notification says that it failed for someone; this outranks the rest */
    DELIVERY_STATES
} delivery_state;

/* NULL ends them. */
extern const char *const delivery_state_names[];
extern const char *const delivery_ending_names[];

typedef struct delivery {
    delivery_state state;
    uint32_t destinations;
    uint32_t confirmed;
    bool listed;   /* an Address PDU has named some of them, or has said that all confirmed */
    bool waiting;  /* for a confirmation, and not yet over */
    bool given_up; /* it is over without one */
    bool in_doubt; /* packets that could not be read may have what it lacks */
    bool has_delay;
    int64_t delay; /* until the last confirmation, if the capture has them all */
} delivery;

delivery delivery_judge(const transfer_account *account);

static inline bool delivery_has_failed(const delivery *verdict)
{
    return verdict->given_up || verdict->state == DELIVERY_BOUNCED;
}

/* Appends "partial, 3 of 4", "unconfirmed, 0 of 1, waiting" or the like. */
void delivery_append(GString *out, const delivery *verdict);

/* Appends "message 7 of 192.0.2.1". */
void delivery_append_name(GString *out, uint32_t source, uint32_t message);

/* The texts of mule.unconfirmed and mule.incomplete, for buffer_free. */
GString *delivery_explain_unconfirmed(const transfer_account *account, uint32_t quiet_time);
GString *delivery_explain_incomplete(const transfer_account *account);

/* "quiet", "expired" or "discarded". */
const char *delivery_ending_name(transfer_ending ending);

#endif
