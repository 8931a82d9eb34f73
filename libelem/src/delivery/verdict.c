#include "delivery/verdict.h"

#include "base/calendar.h"

enum {
    NAMED_DESTINATIONS = 8,
    SUMMARY_MISSING = 200
};

#define DOUBT "; that may be among the packets that could not be read"

const char *const delivery_state_names[] = {"confirmed", "partial", "unconfirmed", "bounced", NULL};
const char *const delivery_ending_names[] = {"", "quiet", "expired", "discarded", NULL};

delivery delivery_judge(const transfer_account *account)
{
    bool confirmed = account_is_confirmed(account);
    delivery verdict = {
        .state = account->confirmations > 0 ? DELIVERY_PARTIAL : DELIVERY_UNCONFIRMED,
        .destinations = account->confirmations + account->awaited,
        .confirmed = account->confirmations + (confirmed ? account->awaited : 0),
        .listed = account->all_acknowledged,
        .waiting = !confirmed && account->ending == ENDING_NONE,
        .given_up = !confirmed && account->ending != ENDING_NONE,
        .in_doubt = account->in_doubt && (!confirmed || !account_is_whole(account)),
        .has_delay = account->awaited == 0 && account->confirmations > 0,
    };
    const account_receiver *node;

    for (GTreeNode *at = NULL; (node = account_next_destination(account, &at)) != NULL;) {
        verdict.listed |= node->first_listed != 0;
        verdict.has_delay &= node->ack.time >= account->start;
        if (node->complete)
            verdict.delay = MAX(verdict.delay, nanoseconds_between(account->start, node->ack.time));
    }
    if (confirmed)
        verdict.state = DELIVERY_CONFIRMED;
    if (account->notes != NULL) {
        verdict.state = DELIVERY_BOUNCED;
        verdict.waiting = false;
    }
    return verdict;
}

void delivery_append(GString *out, const delivery *verdict)
{
    g_string_append(out, delivery_state_names[verdict->state]);
    if (verdict->destinations > 0) {
        text_append_uint(append_string(out, ", "), verdict->confirmed);
        text_append_uint(append_string(out, " of "), verdict->destinations);
        append_string(out, verdict->listed ? "" : " known");
        append_string(out, verdict->state == DELIVERY_BOUNCED ? " confirmed" : "");
    }
    if (verdict->waiting)
        g_string_append(out, ", waiting");
    if (verdict->in_doubt && verdict->state != DELIVERY_CONFIRMED)
        g_string_append(out, ", in doubt");
}

void delivery_append_name(GString *out, uint32_t source, uint32_t message)
{
    text_append_uint(g_string_append(out, "message "), message);
    text_append_ipv4(g_string_append(out, " of "), source);
}

const char *delivery_ending_name(transfer_ending ending)
{
    return delivery_ending_names[ending];
}

GString *delivery_explain_unconfirmed(const transfer_account *account, uint32_t quiet_time)
{
    GString *text = g_string_new(NULL);
    const account_receiver *node;
    uint32_t named = 0;

    delivery_append_name(text, account->source, account->message);
    if (account->ending == ENDING_QUIET)
        g_string_append_printf(text, " has been quiet for %u s", quiet_time);
    else
        g_string_append(text,
                        account->ending == ENDING_EXPIRED ? " has expired" : " was discarded");
    g_string_append(text, ", and no confirmation was seen");
    for (GTreeNode *at = NULL;
         named < NAMED_DESTINATIONS && (node = account_next_destination(account, &at)) != NULL;) {
        if (!node->complete)
            text_append_ipv4(g_string_append(text, named++ == 0 ? " from " : ", "), node->id);
    }
    if (named < account->awaited)
        g_string_append_printf(text, " and %u more", account->awaited - named);
    g_string_append(text, named == 0 ? ", nor any list of its destinations" : "");
    return g_string_append(text, account->in_doubt ? DOUBT : "");
}

GString *delivery_explain_incomplete(const transfer_account *account)
{
    static const char *const causes[] = {
        [OUTCOME_INCOMPLETE] = "",
        [OUTCOME_EXPIRED] = "; it has expired",
        [OUTCOME_DISCARDED] = "; the sender discarded it",
        [OUTCOME_DROPPED] = " before the state limit dropped it",
    };
    GString *text = g_string_new(NULL);
    GString *missing = g_string_new(NULL);

    delivery_append_name(text, account->source, account->message);
    account_append_missing(missing, account);
    if (missing->len > 0) {
        text_abridge(g_string_append(text, " lacks Data PDU "), octets_of_buffer(missing),
                     TEXT_DISPLAY, SUMMARY_MISSING);
        g_string_append(text, causes[account->outcome]);
        g_string_append(text, account->in_doubt ? DOUBT : "");
    }
    if (account->shortfall.cut != NULL) {
        g_string_append(text, missing->len > 0 ? "; it has Data PDU " : " has Data PDU ");
        ranges_append(g_string_truncate(missing, 0), account->shortfall.cut);
        text_abridge(text, octets_of_buffer(missing), TEXT_DISPLAY, SUMMARY_MISSING);
        g_string_append(text, " cut by the snap length");
    }
    buffer_free(missing);
    return text;
}
