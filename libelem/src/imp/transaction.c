#include "imp/transaction.h"

#include "base/calendar.h"
#include "base/hash.h"
#include "imp/document.h"
#include "imp/fields.h"

#include <stdlib.h>

/* Enough of a trace to know it again. */
typedef struct trace_print {
    uint64_t origin; /* the hash of its first stamp */
    uint64_t hash;
    uint32_t stamps;
} trace_print;

/* What the archive has of a transaction. */
typedef struct transaction {
    uint64_t reply_case;
    elem_packet request_packet;
    trace_print trace; /* the longest that the request was seen with */
    uint32_t index;
    uint32_t reply_frame;
    int32_t number;
    uint8_t request; /* an imp_op; OP_UNKNOWN until it is seen */
    bool answered;
} transaction;

/* One whose request is in a capture, and has had no reply, if anybody wants to know. */
typedef struct unanswered {
    budget_entry entry;
    uint64_t key;
    elem_tracker *tracker;
    transaction facts;
} unanswered;

typedef struct transaction_table {
    GHashTable *unanswered; /* by `key` */
    uint32_t count;
} transaction_table;

static void init_table(void *state, elem_tracker *tracker)
{
    (void)tracker;
    ((transaction_table *)state)->unanswered = g_hash_table_new(g_int64_hash, g_int64_equal);
}

static void clear_table(void *state)
{
    g_hash_table_destroy(((transaction_table *)state)->unanswered);
}

static const state_class table_class = {
    .size = sizeof(transaction_table), .init = init_table, .clear = clear_table};

static transaction_table *table_of(elem_tracker *tracker)
{
    return tracker_state(tracker, &table_class);
}

typedef struct verdict {
    elem_finding finding;
    uint32_t index;
    uint32_t reply_frame; /* 0 if there was no reply */
    int32_t number;
    imp_op request;
} verdict;

static void report_unanswered(elem_decoder *out, const verdict *outcome, span at,
                              const place *where)
{
    report_fault(
        out, &imp_no_response, at, where, "expected the %s for %s %d, found none in this capture",
        imp_op_names[outcome->request + 1], imp_op_names[outcome->request], outcome->number);
}

static void report_verdict(const elem_finding *finding, elem_octets fed)
{
    (void)fed;
    finding->tracker->decoder->about.transaction = ((const verdict *)finding)->index;
    report_unanswered(finding->tracker->decoder, (const verdict *)finding, NOWHERE, NULL);
}

static void settle(elem_tracker *tracker, const transaction *t)
{
    static const finding_class class = {.report = report_verdict};

    if (t->request_packet.frame == 0)
        return;

    verdict *outcome = finding_new(tracker, &class, sizeof *outcome, &t->request_packet);

    outcome->index = t->index;
    outcome->reply_frame = t->reply_frame;
    outcome->number = t->number;
    outcome->request = t->request;
    tracker_settle(t->reply_case, &outcome->finding, sizeof *outcome, !t->answered);
}

static void forget(unanswered *waiting)
{
    budget_remove(&waiting->tracker->state, &waiting->entry);
    g_hash_table_remove(table_of(waiting->tracker)->unanswered, &waiting->key);
    g_free(waiting);
}

static void release(budget_entry *entry, release_reason reason)
{
    unanswered *waiting = (unanswered *)entry;
    const transaction *t = &waiting->facts;
    char what[80];

    if (reason == RELEASE_AT_END) {
        settle(waiting->tracker, t);
    } else {
        g_snprintf(what, sizeof what, "the unanswered %s %d of frame %u", imp_op_names[t->request],
                   t->number, t->request_packet.frame);
        tracker_notice_dropped(waiting->tracker, &imp_limit, what);
    }
    forget(waiting);
}

static transaction open_transaction(elem_tracker *tracker)
{
    return (transaction){.reply_case = tracker_open_case(tracker),
                         .index = ++table_of(tracker)->count,
                         .request = OP_UNKNOWN};
}

/* Takes a transaction out of wherever it is kept, or opens it. */
static transaction take(elem_tracker *tracker, uint64_t key)
{
    unanswered *waiting = g_hash_table_lookup(table_of(tracker)->unanswered, &key);
    const transaction *known = waiting != NULL
                                   ? &waiting->facts
                                   : archive_take(&tracker->past, past_key(&table_class, key));
    transaction t = known != NULL ? *known : open_transaction(tracker);

    g_clear_pointer(&waiting, forget);
    return t;
}

static void keep(elem_tracker *tracker, uint64_t key, const transaction *t)
{
    if (t->answered || t->request_packet.frame == 0 ||
        (tracker->mode == HINDSIGHT_NONE && !wants(tracker->decoder, &imp_no_response))) {
        *(transaction *)archive_add(&tracker->past, past_key(&table_class, key), sizeof *t) = *t;
        return;
    }

    unanswered *waiting = g_new(unanswered, 1);

    *waiting = (unanswered){{.release = release}, key, tracker, *t};
    g_hash_table_insert(table_of(tracker)->unanswered, &waiting->key, waiting);
    budget_charge(&tracker->state, &waiting->entry, sizeof *waiting);
}

static trace_print print_of(imp_bag *bag, const imp_value *trace, uint32_t most)
{
    imp_members stamps = imp_stamps_of(bag, trace);
    trace_print print = {.hash = bag->out->seed};
    imp_stamp stamp;

    while (print.stamps < most && imp_next_stamp(bag, &stamps, &stamp)) {
        uint64_t hash = hash_number(imp_hash_mpm(print.hash, &stamp.mpm), stamp.action);

        if (stamp.dated)
            hash = hash_number(hash_number(hash, (uint64_t)stamp.time.seconds),
                               (uint64_t)stamp.time.nanoseconds);
        print.hash = hash;
        if (print.stamps++ == 0)
            print.origin = hash;
    }
    return print;
}

static void enter_request(elem_tracker *tracker, transaction *t, imp_bag *bag,
                          const imp_message *message, imp_link *link)
{
    trace_print trace = print_of(bag, &message->command[CMD_TRACE], UINT32_MAX);

    /* Transaction numbers wrap around (section 5.2). Another first stamp means another message. */
    if (t->request != OP_UNKNOWN &&
        (t->request != message->op || t->trace.origin != trace.origin)) {
        if (!t->answered)
            settle(tracker, t);
        *t = open_transaction(tracker);
    }
    link->first_frame = t->request_packet.frame;
    if (t->request == OP_UNKNOWN) {
        t->request = (uint8_t)message->op;
        t->number = (int32_t)message->id.pairs[ID_TRANSACTION].element.value;
        t->request_packet = tracker->pass.packet;
        if (t->answered)
            settle(tracker, t);
    }
    if (trace.stamps > t->trace.stamps)
        t->trace = trace;
}

static void enter_reply(elem_tracker *tracker, transaction *t, imp_bag *bag,
                        const imp_message *message, imp_link *link)
{
    const elem_packet *packet = &tracker->pass.packet;
    const imp_value *trail = &message->command[CMD_TRAIL];

    link->first_frame = t->reply_frame;
    link->request_frame = t->request_packet.frame;
    link->response_time = nanoseconds_between(t->request_packet.time, packet->time);
    link->trail_mismatch = t->trace.stamps > 0 && trail->readable && !trail->damaged &&
                           print_of(bag, trail, t->trace.stamps).hash != t->trace.hash;
    if (!t->answered) {
        t->answered = true;
        t->reply_frame = packet->frame;
        settle(tracker, t);
    }
}

static bool enter_message(elem_tracker *tracker, imp_bag *bag, imp_value member, imp_link *link)
{
    imp_value whole = imp_follow(bag, member);
    imp_message message;
    uint64_t key;

    imp_read_command(bag, &whole, &message);
    if (message.op == OP_UNKNOWN || !imp_transaction_key(tracker->decoder->seed, &message, &key))
        return false;

    transaction t = take(tracker, key);

    (op_is_reply(message.op) ? enter_reply : enter_request)(tracker, &t, bag, &message, link);
    keep(tracker, key, &t);
    link->reply_case = t.reply_case;
    link->index = t.index;
    link->request = t.request;
    link->news = document_enter_news(tracker, bag, &message);
    return true;
}

imp_links transactions_enter(elem_tracker *tracker, const imp_bag *indexed)
{
    imp_links links = {0};
    size_t room = 0;
    imp_bag bag = *indexed;
    imp_members members = imp_messages_of(&bag);
    imp_value member;

    for (uint32_t number = 1; imp_next_member(&members, &member); number++) {
        imp_link link = {.tracker = tracker, .message = number};

        if (!enter_message(tracker, &bag, member, &link))
            continue;
        if (links.count == room) {
            room = 2 * room + 1;
            links.items = g_renew(imp_link, links.items, room);
        }
        links.items[links.count++] = link;
    }
    return links;
}

static int compare_number(const void *key, const void *item)
{
    uint32_t wanted = *(const uint32_t *)key;
    uint32_t found = ((const imp_link *)item)->message;

    return (wanted > found) - (wanted < found);
}

void imp_links_clear(imp_links *links)
{
    for (size_t i = 0; i < links->count; i++)
        g_clear_pointer(&links->items[i].news, g_array_unref);
    g_free(links->items);
}

const imp_link *imp_link_of(const imp_links *links, uint32_t message)
{
    if (links->count == 0)
        return NULL;
    return bsearch(&message, links->items, links->count, sizeof *links->items, compare_number);
}

static void show_reply(elem_decoder *out, const imp_link *link, const imp_message *message,
                       const place *where)
{
    place command = {where, octets_of_string("CMD"), 0};
    place trail = {&command, octets_of_string("TRAIL"), 0};

    report_frame(out, &imp_request_in, link->request_frame);
    if (link->request_frame != 0)
        report_integer(out, &imp_response_time, NOWHERE, link->response_time);
    if (link->request != OP_UNKNOWN && link->request + 1 != message->op)
        report_fault(out, &imp_wrong_reply, value_span(&message->command[CMD_OPERATION]), &command,
                     "expected %s as the reply to %s, found %s", imp_op_names[link->request + 1],
                     imp_op_names[link->request], imp_op_names[message->op]);
    if (link->trail_mismatch)
        report_fault(out, &imp_trail_mismatch, value_span(&message->command[CMD_TRAIL]), &trail,
                     "expected the stamps of the %s's trace first, found others",
                     imp_op_names[link->request]);
}

void transaction_show(elem_decoder *out, const imp_link *link, const imp_message *message,
                      const place *where)
{
    const verdict *outcome = tracker_verdict(link->tracker, link->reply_case);

    report_number(out, &imp_transaction_index, NOWHERE, link->index);
    report_number(out, &imp_stream, NOWHERE, link->index);
    report_frame(out, &imp_first_seen_in, link->first_frame);
    if (op_is_reply(message->op))
        show_reply(out, link, message, where);
    else if (outcome != NULL && outcome->reply_frame != 0)
        report_frame(out, &imp_response_in, outcome->reply_frame);
    else if (outcome != NULL && link->first_frame == 0)
        report_unanswered(out, outcome, value_span(&message->whole), where);
}
