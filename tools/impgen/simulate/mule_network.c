/* MULE nodes, each with libelem's relay step, over P_MUL. */
#include "base/lines.h"
#include "impgen/simulate/networks.h"
#include "lib/cli/cli.h"
#include "lib/transmit/transmitter.h"
#include "mail/draft.h"
#include "mail/envelope.h"
#include "mail/header.h"
#include "mule/cdt.h"
#include "mule/wrap.h"
#include "node/mule_relay.h"
#include "node/pmul_listener.h"
#include "node/pmul_sender.h"

enum {
    PDU_SIZE = 1024,
    LIFETIME = 7 * 24 * 3600,
    /* Pauses, in the time of so many PDUs, after which a receiver answers and a sender goes on. */
    ANSWER_PAUSE = 3,
    ROUND_PAUSE = 8
};

typedef struct station {
    const node_plan *plan;
    routes *table;
    uint32_t messages;
} station;

typedef struct mule_network {
    world *w;
    station nodes[];
} mule_network;

typedef struct transfer transfer;

typedef struct receiver {
    transfer *of;
    station *node;
    pmul_listener listener;
    uint64_t answer_at;
    json_t *record;
} receiver;

struct transfer {
    mule_network *network;
    const node_plan *from;
    const link_plan *link;
    bool is_multicast; /* so each receiver takes only its own domain's recipients */
    pmul_sender *sender;
    guint in_the_air;
    uint32_t unanswered; /* rounds in a row */
    bool is_resting;     /* until an Ack comes */
    GArray *receivers;
};

static void free_network(gpointer data)
{
    mule_network *network = data;

    for (guint i = 0; i < network->w->plan->nodes->len; i++)
        routes_free(network->nodes[i].table);
    g_free(network);
}

static void free_transfer(gpointer data)
{
    transfer *t = data;

    for (guint i = 0; i < t->receivers->len; i++)
        listener_clear(&g_array_index(t->receivers, receiver, i).listener);
    g_array_unref(t->receivers);
    sender_free(t->sender);
    g_free(t);
}

static uint64_t pause_of(const transfer *t, unsigned pdus)
{
    return pdus * (link_airtime(t->link, PDU_SIZE) + t->link->delay);
}

static bool is_at(elem_octets line, const node_plan *node)
{
    elem_octets mailbox = envelope_mailbox(line);

    return octets_are(octets_from(mailbox, mailbox_domain_at(mailbox)), node->domain);
}

/* The payload with only the recipients at one node, for buffer_free. */
static GString *part_for(elem_octets payload, const node_plan *node)
{
    envelope found = envelope_find(payload, true);
    GString *part = g_string_new(NULL);

    for (size_t offset = 0, next; offset < found.end; offset = next) {
        next = text_line_at(payload, offset).next;
        if (offset == 0 || is_at(octets_from(payload, offset), node))
            append_octets(part, octets_at(payload, span_between(offset, next)));
    }
    append_octets(part, octets_from(payload, found.end));
    return part;
}

static void take_mail(mule_network *network, station *node, elem_octets payload);
static void send_round(world *w, void *context);

static void on_ack(world *w, const frame *sent)
{
    transfer *t = sent->context;

    if (!world_hears(w, sent) || sender_is_done(t->sender))
        return;
    sender_hear(t->sender, octets_of_bytes(sent->data));
    t->unanswered = 0;
    if (t->is_resting)
        world_after(w, pause_of(t, 1), send_round, t);
    t->is_resting = false;
}

static void answer_sender(world *w, void *context)
{
    receiver *r = context;
    const transfer *t = r->of;
    const node_plan *node = r->node->plan;
    uint64_t silence = world_silence(w, node);

    if (w->now != r->answer_at)
        return;
    if (silence > 0) {
        r->answer_at += silence;
        world_after(w, silence, answer_sender, r);
        return;
    }

    GString *pdu = g_string_new(NULL);

    if (!listener_answer(&r->listener, pdu, PDU_SIZE)) {
        buffer_free(pdu);
        return;
    }
    json_object_set(r->record, "acknowledged", json_object_get(r->record, "delivered"));

    frame ack = {.link = t->link,
                 .from = node,
                 .ends = {node->address, t->from->address, PMUL_ACK_PORT, PMUL_ACK_PORT},
                 .data = g_string_free_to_bytes(pdu),
                 .landed = on_ack,
                 .context = r->of};

    world_send(w, &ack);
}

static void open_message(receiver *r, GString *message)
{
    elem_decoder *decoder = elem_decoder_new(NULL, NULL);
    cdt opened;

    cdt_open(&opened, decoder, octets_of_buffer(message));

    elem_octets payload = cdt_payload(&opened);
    GString *own = r->of->is_multicast ? part_for(payload, r->node->plan) : buffer_of(payload);

    json_object_set_new(r->record, "delivered", json_true());
    take_mail(r->of->network, r->node, octets_of_buffer(own));
    buffer_free(own);
    cdt_clear(&opened);
    elem_decoder_free(decoder);
    buffer_free(message);
}

/* After a round that nobody answers the sender waits twice as long, and in the end only listens. */
static void on_pdu(world *w, const frame *sent)
{
    transfer *t = sent->context;

    for (guint i = 0; i < t->receivers->len; i++) {
        receiver *r = &g_array_index(t->receivers, receiver, i);

        if (!world_hears(w, sent))
            continue;

        GString *message = listener_hear(&r->listener, octets_of_bytes(sent->data));

        r->answer_at = w->now + pause_of(t, ANSWER_PAUSE);
        world_after(w, pause_of(t, ANSWER_PAUSE), answer_sender, r);
        if (message != NULL)
            open_message(r, message);
    }
    if (--t->in_the_air > 0 || (sender_is_done(t->sender) && t->unanswered > 0))
        return;
    t->is_resting = t->unanswered > w->plan->repeats;
    if (!t->is_resting)
        world_after(w, pause_of(t, ROUND_PAUSE) << t->unanswered, send_round, t);
}

static void send_round(world *w, void *context)
{
    transfer *t = context;
    GPtrArray *pdus = sender_round(t->sender);

    t->unanswered++;
    t->in_the_air = pdus->len;
    for (guint i = 0; i < pdus->len; i++) {
        frame pdu = {.link = t->link,
                     .from = t->from,
                     .ends = {t->from->address, LINK_GROUP, PMUL_DATA_PORT, PMUL_DATA_PORT},
                     .data = g_bytes_ref(pdus->pdata[i]),
                     .landed = on_pdu,
                     .context = t};

        world_send(w, &pdu);
    }
    g_ptr_array_unref(pdus);
}

static json_t *subject_of(elem_octets payload)
{
    GString *subject = g_string_new(NULL);

    header_append_text(subject, header_find(envelope_mail(payload), "Subject"));

    json_t *value = json_of_text(octets_of_buffer(subject));

    buffer_free(subject);
    return value;
}

static json_t *recipients_of(elem_octets payload)
{
    json_t *recipients = json_array();
    size_t end = envelope_find(payload, true).end;

    for (size_t offset = text_line_at(payload, 0).next; offset < end;
         offset = text_line_at(payload, offset).next)
        json_array_append_new(recipients,
                              json_of_text(envelope_mailbox(octets_from(payload, offset))));
    return recipients;
}

static json_t *json_of_address(uint32_t address)
{
    return json_sprintf("%u.%u.%u.%u", address >> 24, address >> 16 & UINT8_MAX,
                        address >> 8 & UINT8_MAX, address & UINT8_MAX);
}

static void choose_receivers(transfer *t, const relayed *mail, const node_plan *hop,
                             json_t *records, GArray *ids)
{
    for (guint i = 0; i < t->link->nodes->len; i++) {
        const node_plan *node = t->link->nodes->pdata[i];
        GString *part = part_for(octets_of_buffer(mail->payload), node);
        bool is_chosen =
            hop != NULL ? node == hop : envelope_find(octets_of_buffer(part), true).lines > 1;

        buffer_free(part);
        if (!is_chosen)
            continue;

        receiver r = {t,
                      &t->network->nodes[node->index],
                      {.node = node->address},
                      0,
                      json_pack("{s:s, s:o, s:b, s:b}", "node", node->name, "id",
                                json_of_address(node->address), "delivered", 0, "acknowledged", 0)};

        json_array_append_new(records, r.record);
        g_array_append_val(t->receivers, r);
        g_array_append_val(ids, node->address);
    }
}

/* A hop is a node or a link. The two may have one name, so a link is known by the pointer. */
static const link_plan *link_named_by(const scenario *plan, const char *hop)
{
    for (guint i = 0; i < plan->links->len; i++) {
        if (((const link_plan *)plan->links->pdata[i])->name == hop)
            return plan->links->pdata[i];
    }
    return NULL;
}

static void begin_transfer(mule_network *network, station *node, const relayed *mail)
{
    world *w = network->w;
    const link_plan *shared = link_named_by(w->plan, mail->hop);
    const node_plan *hop = shared == NULL ? scenario_node(w->plan, mail->hop) : NULL;
    elem_octets payload = octets_of_buffer(mail->payload);
    pmul_sending name = {node->plan->address, ++node->messages,
                         (uint32_t)(world_time(w).seconds + LIFETIME), mail->priority,
                         CHECKSUM_FLETCHER};
    transfer *t = g_new(transfer, 1);
    json_t *destinations = json_array();
    GArray *ids = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    GString *message = g_string_new(NULL);

    *t = (transfer){.network = network,
                    .from = node->plan,
                    .link = shared != NULL ? shared : scenario_link(w->plan, node->plan, hop),
                    .is_multicast = shared != NULL,
                    .receivers = g_array_new(FALSE, FALSE, sizeof(receiver))};
    choose_receivers(t, mail, hop, destinations, ids);
    mule_wrap(message, payload, true);
    t->sender = sender_new(&name, octets_of_buffer(message), PDU_SIZE,
                           (const uint32_t *)(const void *)ids->data, ids->len);
    if (t->sender == NULL)
        cli_refuse("a mail of %zu octets, compressed, takes more than the %d PDUs of one message",
                   message->len, UINT16_MAX);
    world_record(w, "transfers",
                 json_pack("{s:o, s:I, s:o, s:o, s:o, s:o}", "source_id",
                           json_of_address(name.source), "message_id", (json_int_t)name.message,
                           "sender", json_of_text(envelope_mailbox(payload)), "recipients",
                           recipients_of(payload), "subject", subject_of(payload), "destinations",
                           destinations));
    world_after(w, 0, send_round, world_own(w, t, free_transfer));
    buffer_free(message);
    g_array_unref(ids);
}

static void record_deliveries(const world *w, const station *node, elem_octets payload)
{
    json_t *recipients = recipients_of(payload);

    for (size_t i = 0; i < json_array_size(recipients); i++)
        world_record(w, "deliveries",
                     json_pack("{s:o, s:s, s:O}", "subject", subject_of(payload), "node",
                               node->plan->name, "to", json_array_get(recipients, i)));
    json_decref(recipients);
}

static void take_mail(mule_network *network, station *node, elem_octets payload)
{
    /* A node is handed only the recipients that were routed to it. */
    mule_relay relay = {.domain = node->plan->domain,
                        .users = node->plan->users,
                        .routes = node->table,
                        .is_responsible = true};
    relay_losses losses;
    GArray *results = relay_step(&relay, payload, world_time(network->w), &losses);

    for (guint i = 0; i < results->len; i++) {
        const relayed *mail = &g_array_index(results, relayed, i);

        if (mail->hop != NULL)
            begin_transfer(network, node, mail);
        else
            record_deliveries(network->w, node, octets_of_buffer(mail->payload));
    }
    g_array_unref(results);
}

static void post(world *w, void *context)
{
    mule_network *network = ((const posting *)context)->network;
    const message_plan *message = ((const posting *)context)->message;
    const char *domain = message->node->domain;
    GString *payload = g_string_new(NULL);
    GString *value = g_string_new(NULL);
    GString *text = world_text_of(w, message);

    g_string_printf(payload, "<%s@%s> MT-PRIORITY=%d\r\n", message->user, domain,
                    message->priority);
    for (const char *const *to = message->to; *to != NULL; to++) {
        g_string_append_printf(payload, "<%s>\r\n", *to);
        g_string_append_printf(value, "%s%s", value->len > 0 ? ", " : "", *to);
    }
    g_string_append_printf(payload,
                           "\r\nFrom: %s@%s\r\nMessage-ID: <%s@%s>\r\nMIME-Version: 1.0\r\n",
                           message->user, domain, message->name, domain);
    draft_header(payload, "To", octets_of_buffer(value));
    draft_append_text(g_string_truncate(value, 0), octets_of_string(message->subject));
    draft_header(payload, "Subject", octets_of_buffer(value));
    draft_date_header(payload, "Date", world_time(w));
    draft_text_body(payload, octets_of_buffer(text), "UTF-8");
    take_mail(network, &network->nodes[message->node->index], octets_of_buffer(payload));
    buffer_free(text);
    buffer_free(value);
    buffer_free(payload);
}

static routes *routes_of(const scenario *plan, const node_plan *node)
{
    routes *table = routes_new();

    for (guint i = 0; i < plan->nodes->len; i++) {
        const node_plan *other = plan->nodes->pdata[i];
        const link_plan *link = scenario_link(plan, node, other);

        if (link != NULL)
            routes_set(table, other->domain, link->name);
    }
    for (guint i = 0; i < node->routes->len; i++) {
        const route_plan *route = &g_array_index(node->routes, route_plan, i);
        const node_plan *named = scenario_node(plan, route->destination);

        routes_set(table, named != NULL ? named->domain : route->destination, route->hop->name);
    }
    return table;
}

void mule_network_start(world *w)
{
    const GPtrArray *plans = w->plan->nodes;
    mule_network *network =
        world_own(w, g_malloc(sizeof *network + plans->len * sizeof(station)), free_network);

    network->w = w;
    for (guint i = 0; i < plans->len; i++)
        network->nodes[i] = (station){plans->pdata[i], routes_of(w->plan, plans->pdata[i]), 0};
    network_schedule(w, network, MESSAGE_MAIL, MESSAGE_MAIL, post);
}
