#include "delivery/account_show.h"

#include "base/calendar.h"
#include "delivery/bounce.h"
#include "delivery/fields.h"
#include "delivery/verdict.h"
#include "mule/fields.h"

static void show_ranges(elem_decoder *out, const elem_field *field, const GArray *set)
{
    if (set == NULL || !wants(out, field))
        return;

    GString *text = report_buffer(out);

    ranges_append(text, set);
    report_octets(out, field, NOWHERE, octets_of_buffer(text));
}

static void show_receiver(elem_decoder *out, const transfer_account *account,
                          const account_receiver *node)
{
    bool implied = !node->complete && account->all_acknowledged;
    const char *state = node->lacks != NULL ? "partial" : "silent";
    GString *text = report_buffer(out);

    if (node->complete || implied)
        state = implied ? "implied" : "acknowledged";
    text_append_ipv4(text, node->id);

    size_t id_length = text->len;

    g_string_append(g_string_append(text, ", "), state);
    report_open(out, &delivery_receiver, NOWHERE, text->str);
    report_number(out, &delivery_receiver_id, NOWHERE, node->id);
    report_string(out, &delivery_receiver_state, NOWHERE, state);
    if (node->complete) {
        report_frame(out, &delivery_receiver_ack_in, node->ack.frame);
        report_time(out, &delivery_receiver_ack_time, NOWHERE, time_of_nanoseconds(node->ack.time));
        /* Where it seems to come before the mail, the clocks differ, and there is no measure. */
        if (node->ack.time >= account->start)
            report_integer(out, &delivery_receiver_delay, NOWHERE,
                           nanoseconds_between(account->start, node->ack.time));
    } else if (!implied) {
        if (account_is_whole(account))
            report_fault(out, &delivery_unacknowledged, NOWHERE, NULL,
                         "message %u is complete in the capture, but %.*s %s", account->message,
                         (int)id_length, text->str,
                         node->lacks != NULL ? "still lacks part of it" : "never answered");
        show_ranges(out, &delivery_receiver_lacks, node->lacks);
    }
    report_number(out, &delivery_receiver_repairs, NOWHERE, node->repair_requests);
    report_close(out, &delivery_receiver, NOWHERE);
}

/* Reports a diagnostic with this text, which it frees. An event may have `told` it already. */
static void show_fault(elem_decoder *out, const elem_field *diagnostic, GString *text, bool told)
{
    out->telling = told ? TELLING_AGAIN : TELLING_RECORD;
    report_fault(out, diagnostic, NOWHERE, NULL, "%s", text->str);
    out->telling = TELLING_RECORD;
    buffer_free(text);
}

void account_show_incomplete(elem_decoder *out, const transfer_account *account)
{
    show_fault(out, &mule_incomplete, delivery_explain_incomplete(account),
               account->told.incomplete &&
                   account->told.first_copies == account_first_copies(account));
}

/* Short enough for a column. */
static void show_brief(elem_decoder *out, const delivery *verdict)
{
    GString *text = report_buffer(out);

    if (verdict->state == DELIVERY_BOUNCED || (verdict->destinations == 0 && verdict->listed))
        g_string_append(text, verdict->state == DELIVERY_BOUNCED ? "bounced" : "all");
    else if (verdict->listed)
        g_string_append_printf(text, "%u/%u", verdict->confirmed, verdict->destinations);
    else
        g_string_append_printf(text, "%u/?", verdict->confirmed);
    report_string(out, &delivery_brief, NOWHERE,
                  g_string_append(text, verdict->waiting ? " waiting" : "")->str);
}

static void show_flag(elem_decoder *out, const elem_field *field, bool set)
{
    if (set)
        report_number(out, field, NOWHERE, true);
}

static void show_verdict(const elem_tracker *tracker, const transfer_account *account,
                         const delivery *verdict)
{
    elem_decoder *out = tracker->decoder;
    const account_receiver *node;

    report_string(out, &delivery_state_name, NOWHERE, delivery_state_names[verdict->state]);
    report_number(out, &delivery_confirmed, NOWHERE, verdict->confirmed);
    report_number(out, &delivery_destinations, NOWHERE, verdict->destinations);
    if (wants(out, &delivery_brief))
        show_brief(out, verdict);
    show_flag(out, &delivery_unlisted, !verdict->listed);
    show_flag(out, &delivery_in_doubt, verdict->in_doubt);
    for (GTreeNode *at = NULL;
         !account->all_acknowledged && (node = account_next_destination(account, &at)) != NULL;) {
        if (!node->complete)
            report_number(out, &delivery_unconfirmed_by, NOWHERE, node->id);
    }
    show_flag(out, &delivery_waiting, verdict->waiting);
    show_flag(out, &delivery_failed, delivery_has_failed(verdict));
    if (verdict->given_up) {
        report_string(out, &delivery_ending, NOWHERE, delivery_ending_name(account->ending));
        show_fault(out, &delivery_unconfirmed,
                   delivery_explain_unconfirmed(account, out->quiet_time),
                   account->told.unconfirmed && account->told.awaited == account->awaited);
    }
    bounces_show(out, account->notes);
    out->telling = tracker->tells_events ? TELLING_AGAIN : TELLING_RECORD;
    bounces_warn(out, account->notes, account->source, account->message);
    out->telling = TELLING_RECORD;
    if (verdict->has_delay)
        report_integer(out, &delivery_delay, NOWHERE, verdict->delay);
}

static void show_pdus(elem_decoder *out, const transfer_account *account)
{
    const pmul_tally *tally = &account->tally;

    report_time(out, &delivery_start, NOWHERE, time_of_nanoseconds(account->start));
    report_time(out, &delivery_last_sent, NOWHERE, time_of_nanoseconds(account->last_sent));
    if (account->has_priority)
        report_number(out, &delivery_priority, NOWHERE, account->priority);
    report_string(out, &delivery_outcome, NOWHERE, account_outcome_name(account));
    report_number(out, &delivery_sent, NOWHERE, tally->data);
    report_number(out, &delivery_repeated, NOWHERE, tally->repeats);
    if (tally->doubtful_repeats > 0)
        report_number(out, &delivery_doubtful, NOWHERE, tally->doubtful_repeats);
    report_number(out, &delivery_damaged, NOWHERE, tally->damaged);
    report_number(out, &delivery_octets, NOWHERE, tally->octets);
    report_number(out, &delivery_repeated_octets, NOWHERE, tally->repeated_octets);
    show_ranges(out, &delivery_lost, account->lost);
    if (!account_is_whole(account)) {
        GString *text = report_buffer(out);

        account_append_missing(text, account);
        if (text->len > 0)
            report_octets(out, &delivery_never_seen, NOWHERE, octets_of_buffer(text));
        show_ranges(out, &delivery_cut, account->shortfall.cut);
    }
}

void account_show(const elem_tracker *tracker, const transfer_account *account)
{
    elem_decoder *out = tracker->decoder;
    delivery verdict = delivery_judge(account);
    const account_receiver *node;

    if (wants(out, &delivery_account)) {
        GString *text = report_buffer(out);

        delivery_append(text, &verdict);
        report_open(out, &delivery_account, NOWHERE, text->str);
    }
    report_number(out, &delivery_account_of, NOWHERE, account->index);
    show_verdict(tracker, account, &verdict);
    show_pdus(out, account);
    for (GTreeNode *at = NULL; (node = account_next_destination(account, &at)) != NULL;)
        show_receiver(out, account, node);
    report_close(out, &delivery_account, NOWHERE);
}
