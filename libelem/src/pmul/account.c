#include "pmul/account.h"

#include "base/calendar.h"
#include "pmul/fields.h"
#include "track/budget.h"

typedef struct receiver {
    uint32_t id;
    uint32_t first_listed; /* frames; 0 if no Address PDU has named it */
    uint32_t last_listed;
    bool complete;
    elem_packet ack; /* the first that said it was complete */
    GArray *lacks;   /* by its latest Ack */
} receiver;

static gint compare_ids(gconstpointer a, gconstpointer b, gpointer unused)
{
    (void)unused;
    return (GPOINTER_TO_UINT(a) > GPOINTER_TO_UINT(b)) -
           (GPOINTER_TO_UINT(a) < GPOINTER_TO_UINT(b));
}

static void free_receiver(gpointer data)
{
    receiver *node = data;

    g_clear_pointer(&node->lacks, g_array_unref);
    g_free(node);
}

static receiver *receiver_of(transfer_account *account, uint32_t id)
{
    if (account->receivers == NULL) {
        account->receivers = g_tree_new_full(compare_ids, NULL, NULL, free_receiver);
        account->receivers_footprint = BUDGET_OVERHEAD;
    }

    receiver *node = g_tree_lookup(account->receivers, GUINT_TO_POINTER(id));

    if (node == NULL) {
        node = g_new0(receiver, 1);
        node->id = id;
        g_tree_insert(account->receivers, GUINT_TO_POINTER(id), node);
        account->receivers_footprint += sizeof *node + BUDGET_OVERHEAD;
    }
    return node;
}

static void list_receiver(transfer_account *account, uint32_t id, uint32_t frame)
{
    receiver *node = receiver_of(account, id);

    account->awaited += node->last_listed == 0 && frame != 0 && !node->complete;
    node->first_listed = node->first_listed != 0 ? node->first_listed : frame;
    node->last_listed = frame;
}

void account_add_address(transfer_account *account, const pmul_pdu *pdu, uint32_t frame)
{
    span at;

    account->all_acknowledged |= pdu->destinations == 0 && pdu->map == 0;
    for (size_t i = 0; pdu_destination(pdu, i, &at); i++)
        list_receiver(account, get_u32(pdu->data.data + at.offset), frame);
}

void account_add_ack(transfer_account *account, const pmul_pdu *pdu, const ack_entry *entry,
                     const elem_packet *packet)
{
    receiver *node = receiver_of(account, pdu->source);

    account->receivers_footprint -= ranges_footprint(node->lacks);
    g_clear_pointer(&node->lacks, g_array_unref);
    for (ack_request request = {0}; pdu_next_request(pdu, entry, &request);) {
        ranges_add(&account->lost, request.range);
        if (!node->complete)
            ranges_add(&node->lacks, request.range);
    }
    account->receivers_footprint += ranges_footprint(node->lacks);
    if (node->lacks == NULL && !node->complete) {
        account->awaited -= node->first_listed != 0;
        node->complete = true;
        node->ack = *packet;
    }
}

bool account_awaits(const transfer_account *account, uint32_t id)
{
    const receiver *node =
        account->receivers != NULL ? g_tree_lookup(account->receivers, GUINT_TO_POINTER(id)) : NULL;

    return node != NULL && node->first_listed != 0 && !node->complete;
}

static GTreeNode *first_receiver(const transfer_account *account)
{
    return account->receivers != NULL ? g_tree_node_first(account->receivers) : NULL;
}

void account_split(transfer_account *account, transfer_account *heir, uint32_t frame,
                   pmul_tally before)
{
    const pmul_tally *now = &account->tally;

    /* What looked like repeats were the heir's first copies. */
    heir->tally = (pmul_tally){
        .pdus = now->pdus - before.pdus,
        .data = now->data - before.data,
        .damaged = now->damaged - before.damaged,
        .octets = now->octets - before.octets,
    };
    account->tally = before;
    for (GTreeNode *at = first_receiver(account); at != NULL; at = g_tree_node_next(at)) {
        receiver *node = g_tree_node_value(at);

        if (node->last_listed >= frame)
            list_receiver(heir, node->id, node->last_listed);
        if (node->first_listed >= frame) {
            account->awaited -= !node->complete;
            node->first_listed = node->last_listed = 0;
        }
    }
}

size_t account_footprint(const transfer_account *account)
{
    GBytes *leading = account->shortfall.leading;

    return account->receivers_footprint + ranges_footprint(account->lost) +
           ranges_footprint(account->shortfall.missing) +
           (leading != NULL ? g_bytes_get_size(leading) + BUDGET_OVERHEAD : 0);
}

void account_clear(transfer_account *account)
{
    g_clear_pointer(&account->receivers, g_tree_destroy);
    g_clear_pointer(&account->lost, g_array_unref);
    g_clear_pointer(&account->shortfall.missing, g_array_unref);
    g_clear_pointer(&account->shortfall.leading, g_bytes_unref);
}

void account_append_missing(GString *out, const transfer_account *account)
{
    const shortfall *lack = &account->shortfall;

    ranges_append(out, lack->missing);
    if (lack->missing == NULL)
        text_append_uint(out, lack->highest + 1U);
    if (lack->more)
        g_string_append(out, " and perhaps more");
}

const char *account_outcome_name(const transfer_account *account)
{
    static const char *const names[] = {"complete", "unreadable", "incomplete",
                                        "expired",  "discarded",  "dropped"};

    return names[account->outcome];
}

static void show_ranges(elem_decoder *out, const elem_field *field, const GArray *set)
{
    if (set == NULL || !wants(out, field))
        return;

    GString *text = report_buffer(out);

    ranges_append(text, set);
    report_octets(out, field, NOWHERE, octets_of_buffer(text));
}

static void show_receiver(elem_decoder *out, const transfer_account *account, const receiver *node)
{
    bool implied = !node->complete && account->all_acknowledged;
    const char *state = node->lacks != NULL ? "partial" : "silent";
    GString *text = report_buffer(out);

    if (node->complete || implied)
        state = implied ? "implied" : "acknowledged";
    text_append_ipv4(text, node->id);

    size_t id_length = text->len;

    g_string_append(g_string_append(text, ", "), state);
    report_open(out, &pmul_receiver, NOWHERE, text->str);
    report_number(out, &pmul_receiver_id, NOWHERE, node->id);
    report_string(out, &pmul_receiver_state, NOWHERE, state);
    if (node->complete) {
        report_frame(out, &pmul_receiver_ack_in, node->ack.frame);
        report_time(out, &pmul_receiver_ack_time, NOWHERE, time_of_nanoseconds(node->ack.time));
        report_integer(out, &pmul_receiver_delay, NOWHERE,
                       nanoseconds_between(account->start, node->ack.time));
    } else if (!implied) {
        if (account_is_whole(account))
            report_fault(out, &pmul_unacknowledged, NOWHERE, NULL,
                         "message %u is complete in the capture, but %.*s %s", account->message,
                         (int)id_length, text->str,
                         node->lacks != NULL ? "still lacks part of it" : "never answered");
        show_ranges(out, &pmul_receiver_lacks, node->lacks);
    }
    report_close(out, &pmul_receiver, NOWHERE);
}

void account_show(elem_decoder *out, const transfer_account *account)
{
    const pmul_tally *tally = &account->tally;

    report_open(out, &pmul_account, NOWHERE, account_outcome_name(account));
    report_number(out, &pmul_account_of, NOWHERE, account->index);
    report_string(out, &pmul_outcome, NOWHERE, account_outcome_name(account));
    report_number(out, &pmul_sent, NOWHERE, tally->data);
    report_number(out, &pmul_repeated, NOWHERE, tally->repeats);
    report_number(out, &pmul_damaged, NOWHERE, tally->damaged);
    report_number(out, &pmul_octets, NOWHERE, tally->octets);
    report_number(out, &pmul_repeated_octets, NOWHERE, tally->repeated_octets);
    show_ranges(out, &pmul_lost, account->lost);
    if (!account_is_whole(account)) {
        GString *text = report_buffer(out);

        account_append_missing(text, account);
        report_octets(out, &pmul_never_seen, NOWHERE, octets_of_buffer(text));
    }
    for (GTreeNode *at = first_receiver(account); at != NULL; at = g_tree_node_next(at)) {
        const receiver *node = g_tree_node_value(at);
        bool answered = node->complete || node->lacks != NULL;

        /* Some senders hear their own messages, and acknowledge them. */
        if (node->first_listed != 0 || (answered && node->id != account->source))
            show_receiver(out, account, node);
    }
    report_close(out, &pmul_account, NOWHERE);
}
