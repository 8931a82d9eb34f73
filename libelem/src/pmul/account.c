#include "pmul/account.h"

#include "base/calendar.h"
#include "base/text.h"
#include "track/budget.h"
#include "track/shelf.h"

static gint compare_ids(gconstpointer a, gconstpointer b, gpointer unused)
{
    (void)unused;
    return (GPOINTER_TO_UINT(a) > GPOINTER_TO_UINT(b)) -
           (GPOINTER_TO_UINT(a) < GPOINTER_TO_UINT(b));
}

static void free_receiver(gpointer data)
{
    account_receiver *node = data;

    g_clear_pointer(&node->lacks, g_array_unref);
    g_free(node);
}

static GTree *new_receivers(void)
{
    return g_tree_new_full(compare_ids, NULL, NULL, free_receiver);
}

static account_receiver *receiver_of(transfer_account *account, uint32_t id)
{
    if (account->receivers == NULL) {
        account->receivers = new_receivers();
        account->receivers_footprint = BUDGET_OVERHEAD;
    }

    account_receiver *node = g_tree_lookup(account->receivers, GUINT_TO_POINTER(id));

    if (node == NULL) {
        node = g_new0(account_receiver, 1);
        node->id = id;
        g_tree_insert(account->receivers, GUINT_TO_POINTER(id), node);
        account->receivers_footprint += sizeof *node + BUDGET_OVERHEAD;
    }
    return node;
}

/* Some senders hear their own messages, and acknowledge them. */
static bool is_destination(const transfer_account *account, const account_receiver *node)
{
    return node->first_listed != 0 ||
           ((node->complete || node->lacks != NULL) && node->id != account->source);
}

/* Call it with -1 before a change to a receiver, and with 1 after. */
static void count_receiver(transfer_account *account, const account_receiver *node, int sign)
{
    if (is_destination(account, node))
        *(node->complete ? &account->confirmations : &account->awaited) += (uint32_t)sign;
}

static void list_receiver(transfer_account *account, uint32_t id, uint32_t frame)
{
    account_receiver *node = receiver_of(account, id);

    count_receiver(account, node, -1);
    node->first_listed = node->first_listed != 0 ? node->first_listed : frame;
    node->last_listed = frame;
    count_receiver(account, node, 1);
}

void account_add_address(transfer_account *account, const pmul_pdu *pdu, uint32_t frame)
{
    span at;

    account->all_acknowledged |= pdu->destinations == 0 && pdu->map == 0;
    for (size_t i = 0; pdu_destination(pdu, i, &at); i++)
        list_receiver(account, get_u32(pdu->data.data + at.offset), frame);
}

/* A list goes on in the next Ack if it goes on upwards, and the sender has sent nothing between. */
static bool continues_list(const transfer_account *account, const account_receiver *node,
                           const pmul_pdu *pdu, const ack_entry *entry)
{
    ack_request first = {0};

    return node->lacks != NULL && node->asked_after == account->tally.pdus &&
           pdu_next_request(pdu, entry, &first) &&
           first.range.first > g_array_index(node->lacks, pdu_range, node->lacks->len - 1).last;
}

const account_receiver *account_add_ack(transfer_account *account, const pmul_pdu *pdu,
                                        const ack_entry *entry, const elem_packet *packet)
{
    account_receiver *node = receiver_of(account, pdu->source);
    bool was_complete = node->complete;

    count_receiver(account, node, -1);
    account->receivers_footprint -= ranges_footprint(node->lacks);
    if (!continues_list(account, node, pdu, entry))
        g_clear_pointer(&node->lacks, g_array_unref);
    node->asked_after = account->tally.pdus;
    for (ack_request request = {0}; pdu_next_request(pdu, entry, &request);) {
        ranges_add(&account->lost, request.range);
        if (!node->complete)
            ranges_add(&node->lacks, request.range);
    }
    account->receivers_footprint += ranges_footprint(node->lacks);
    node->repair_requests += pdu_next_request(pdu, entry, &(ack_request){0});
    if (node->lacks == NULL && !node->complete) {
        node->complete = true;
        node->ack = *packet;
    }
    count_receiver(account, node, 1);
    return !was_complete && is_destination(account, node) ? node : NULL;
}

/* The expiry is in whole seconds, and the message lives to the end of that second. */
int64_t account_expires_at(const transfer_account *account)
{
    return account->expiry != 0 ? (account->expiry + INT64_C(1)) * NANOSECONDS : INT64_MAX;
}

int64_t account_quiet_at(const transfer_account *account, uint32_t quiet_time)
{
    return nanoseconds_between(-(quiet_time * NANOSECONDS), account->last_seen);
}

transfer_ending account_ending(const transfer_account *account, int64_t now, uint32_t quiet_time)
{
    if (account->discarded)
        return ENDING_DISCARDED;
    if (account->expiry != 0 && now >= account_expires_at(account))
        return ENDING_EXPIRED;
    return now >= account_quiet_at(account, quiet_time) ? ENDING_QUIET : ENDING_NONE;
}

bool account_awaits(const transfer_account *account, uint32_t id)
{
    const account_receiver *node =
        account->receivers != NULL ? g_tree_lookup(account->receivers, GUINT_TO_POINTER(id)) : NULL;

    return node != NULL && node->first_listed != 0 && !node->complete;
}

static GTreeNode *first_receiver(const transfer_account *account)
{
    return account->receivers != NULL ? g_tree_node_first(account->receivers) : NULL;
}

const account_receiver *account_next_destination(const transfer_account *account, GTreeNode **at)
{
    *at = *at != NULL ? g_tree_node_next(*at) : first_receiver(account);
    while (*at != NULL && !is_destination(account, g_tree_node_value(*at)))
        *at = g_tree_node_next(*at);
    return *at != NULL ? g_tree_node_value(*at) : NULL;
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
        account_receiver *node = g_tree_node_value(at);

        if (node->last_listed >= frame)
            list_receiver(heir, node->id, node->last_listed);
        if (node->first_listed >= frame) {
            count_receiver(account, node, -1);
            node->first_listed = node->last_listed = 0;
            count_receiver(account, node, 1);
        }
    }
}

bool account_can_be_packed(const transfer_account *account)
{
    const shortfall *lack = &account->shortfall;

    return account->notes == NULL && lack->missing == NULL && lack->cut == NULL &&
           lack->leading == NULL;
}

/* Whoever holds a set says by its pointer whether it is there. */
static void pack_ranges(GString *record, const GArray *set)
{
    if (set == NULL)
        return;
    append_octets(record, octets_of(&set->len, sizeof set->len));
    append_octets(record, octets_of(set->data, set->len * sizeof(pdu_range)));
}

static void unpack_ranges(elem_octets *record, GArray **set)
{
    guint count;

    if (*set == NULL)
        return;
    shelf_read(record, &count, sizeof count);
    *set = g_array_set_size(g_array_new(FALSE, FALSE, sizeof(pdu_range)), count);
    shelf_read(record, (*set)->data, count * sizeof(pdu_range));
}

void account_pack(GString *record, const transfer_account *account)
{
    int count = account->receivers != NULL ? g_tree_nnodes(account->receivers) : 0;

    pack_ranges(record, account->lost);
    pack_ranges(record, account->cut);
    append_octets(record, octets_of(&count, sizeof count));
    for (GTreeNode *at = first_receiver(account); at != NULL; at = g_tree_node_next(at)) {
        const account_receiver *node = g_tree_node_value(at);

        append_octets(record, octets_of(node, sizeof *node));
        pack_ranges(record, node->lacks);
    }
}

void account_unpack(elem_octets *record, transfer_account *account)
{
    int count;

    unpack_ranges(record, &account->lost);
    unpack_ranges(record, &account->cut);
    shelf_read(record, &count, sizeof count);
    account->receivers = count > 0 ? new_receivers() : NULL;
    for (; count > 0; count--) {
        account_receiver *node = g_new(account_receiver, 1);

        shelf_read(record, node, sizeof *node);
        unpack_ranges(record, &node->lacks);
        g_tree_insert(account->receivers, GUINT_TO_POINTER(node->id), node);
    }
}

size_t account_footprint(const transfer_account *account)
{
    GBytes *leading = account->shortfall.leading;

    return account->receivers_footprint + ranges_footprint(account->lost) +
           ranges_footprint(account->cut) + ranges_footprint(account->shortfall.cut) +
           ranges_footprint(account->shortfall.missing) +
           (account->notes != NULL ? account->notes->allocated_len + BUDGET_OVERHEAD : 0) +
           (leading != NULL ? g_bytes_get_size(leading) + BUDGET_OVERHEAD : 0);
}

void account_clear(transfer_account *account)
{
    g_clear_pointer(&account->receivers, g_tree_destroy);
    g_clear_pointer(&account->notes, buffer_free);
    g_clear_pointer(&account->cut, g_array_unref);
    g_clear_pointer(&account->lost, g_array_unref);
    shortfall_clear(&account->shortfall);
}

void account_append_missing(GString *out, const transfer_account *account)
{
    const shortfall *lack = &account->shortfall;

    ranges_append(out, lack->missing);
    if (lack->missing == NULL && lack->cut != NULL)
        return;
    if (lack->missing == NULL)
        text_append_uint(out, lack->highest + 1U);
    if (lack->more)
        g_string_append(out, " and perhaps more");
}

const char *const account_outcome_names[] = {"complete",  "unreadable", "incomplete", "expired",
                                             "discarded", "dropped",    NULL};

const char *account_outcome_name(const transfer_account *account)
{
    return account_outcome_names[account->outcome];
}
