/* MPMs, each with libelem's agent. */
#include "imp/compose.h"
#include "impgen/simulate/call.h"
#include "impgen/simulate/networks.h"
#include "lib/capture/traffic.h"
#include "lib/cli/cli.h"
#include "node/hop_batches.h"

typedef struct imp_network imp_network;

/* Parcels wait at a node, and can be cancelled there, until the connection for them is open. */
typedef struct unsent_bag {
    call *on;
    GPtrArray *parcels;
} unsent_bag;

typedef struct mpm {
    imp_network *network;
    const node_plan *plan;
    agent agent;
    mpm_routes table;
    GHashTable *callers; /* the neighbour that each request came from */
    GQueue unsent;       /* of unsent_bag */
} mpm;

struct imp_network {
    world *w;
    elem_decoder *decoder;
    GHashTable *records; /* of the truth, by key */
    GHashTable *numbers; /* the first transaction number of each message_plan that has been sent */
    mpm nodes[];
};

static void free_unsent(gpointer bag)
{
    g_ptr_array_unref(((unsent_bag *)bag)->parcels);
    g_free(bag);
}

static void free_network(gpointer data)
{
    imp_network *network = data;

    for (guint i = 0; i < network->w->plan->nodes->len; i++) {
        mpm_routes_clear(&network->nodes[i].table);
        g_hash_table_destroy(network->nodes[i].callers);
        g_queue_clear_full(&network->nodes[i].unsent, free_unsent);
    }
    g_hash_table_destroy(network->records);
    g_hash_table_destroy(network->numbers);
    elem_decoder_free(network->decoder);
    g_free(network);
}

static json_t *record_of(const mpm *node, const parcel *item)
{
    return g_hash_table_lookup(node->network->records, &item->key);
}

static void note_delivery(const mpm *node, const char *user, const parcel *delivery)
{
    json_t *record = record_of(node, delivery);

    json_object_set_new(record, "delivered_to", json_sprintf("%s@%s", user, node->plan->name));
    world_record(node->network->w, "deliveries",
                 json_pack("{s:O, s:s, s:s}", "message", json_object_get(record, "message"), "node",
                           node->plan->name, "to", user));
}

static void note_reply(const mpm *node, const parcel *reply)
{
    parcel_view view;

    parcel_open(&view, node->agent.decoder, reply);
    json_object_set_new(record_of(node, reply), "error_class",
                        json_integer(view.message.command[CMD_ERROR_CLASS].element.value));
    parcel_close(&view);
}

static call_listener on_bag;

static void say_bag(const unsent_bag *bag)
{
    if (bag->parcels->len == 0)
        return;

    GString *octets = g_string_new(NULL);

    parcels_pack(octets, bag->parcels);
    call_say(bag->on, SIDE_CLIENT, octets);
}

static void forget_sent(mpm *node)
{
    for (GList *link = node->unsent.head, *next; link != NULL; link = next) {
        next = link->next;
        if (!call_is_opening(((const unsent_bag *)link->data)->on)) {
            free_unsent(link->data);
            g_queue_delete_link(&node->unsent, link);
        }
    }
}

/* Returns whether the parcel is a CANCEL, and has found its request in `batches` or unsent. */
static bool cancel_here(mpm *node, const parcel *item, const GArray *batches, GArray *outbox)
{
    elem_time now = world_time(node->network->w);
    uint64_t key;

    if (!agent_cancels(&node->agent, item, &key))
        return false;

    GPtrArray *withdrawn = parcels_new();

    hop_batches_withdraw(batches, key, withdrawn);
    for (const GList *link = node->unsent.head; link != NULL; link = link->next) {
        const unsent_bag *bag = link->data;
        guint before = withdrawn->len;

        if (call_is_opening(bag->on))
            parcels_withdraw(bag->parcels, key, withdrawn);
        if (withdrawn->len > before) {
            call_retract(bag->on);
            say_bag(bag);
        }
    }

    bool found = withdrawn->len > 0;

    if (found)
        agent_cancelled(&node->agent, item, withdrawn, now, outbox);
    g_ptr_array_unref(withdrawn);
    return found;
}

/* Takes `outbox`, and adds to `batches` what is to be sent. */
static void carry_out(mpm *node, GArray *outbox, GArray *batches)
{
    for (guint i = 0; i < outbox->len; i++) {
        dispatch way = g_array_index(outbox, dispatch, i);
        const node_plan *caller =
            way.goes_back ? g_hash_table_lookup(node->callers, &way.parcel->key) : NULL;

        if (way.kind == DISPATCH_STORE) {
            note_delivery(node, way.user, way.parcel);
            agent_stored(&node->agent, &way, true, world_time(node->network->w), outbox);
        } else if (way.kind == DISPATCH_END && way.why == NULL) {
            note_reply(node, way.parcel);
        } else if (way.kind == DISPATCH_SEND && (caller != NULL || way.hop != NULL)) {
            hop_batches_add(batches, caller != NULL ? caller->name : way.hop,
                            parcel_copy(way.parcel));
        }
    }
    g_array_unref(outbox);
}

/* Takes the parcels. `from` is NULL for the node's own. */
static void handle(mpm *node, GPtrArray *parcels, const node_plan *from)
{
    world *w = node->network->w;
    GArray *batches = hop_batches_new();

    for (guint i = 0; i < parcels->len; i++) {
        parcel *item = g_steal_pointer(&parcels->pdata[i]);
        GArray *outbox = outbox_new();

        if (from != NULL && !parcel_is_reply(item) &&
            !g_hash_table_contains(node->callers, &item->key))
            g_hash_table_insert(node->callers, g_memdup2(&item->key, sizeof item->key),
                                w->plan->nodes->pdata[from->index]);
        if (cancel_here(node, item, batches, outbox))
            parcel_free(item);
        else
            agent_handle(&node->agent, item, world_time(w), outbox);
        carry_out(node, outbox, batches);
    }
    forget_sent(node);
    for (guint i = 0; i < batches->len; i++) {
        const hop_batch *batch = &g_array_index(batches, hop_batch, i);

        if (batch->parcels->len == 0)
            continue;

        unsent_bag bag = {call_open(w, node->plan, scenario_node(w->plan, batch->hop), IMP_PORT,
                                    on_bag, node->network),
                          g_ptr_array_ref(batch->parcels)};

        say_bag(&bag);
        g_queue_push_tail(&node->unsent, g_memdup2(&bag, sizeof bag));
    }
    g_array_unref(batches);
    g_ptr_array_unref(parcels);
}

static void on_bag(world *w, call *on, tcp_side speaker, elem_octets said)
{
    imp_network *network = on->context;
    GPtrArray *parcels = parcels_new();

    (void)w;
    parcels_unpack_all(parcels, network->decoder, said);
    handle(&network->nodes[on->nodes[SIDE_SERVER]->index], parcels, on->nodes[speaker]);
}

static void compose_mailbox(elem_writer *writer, const scenario *plan, const char *to)
{
    char *user = g_strndup(to, strcspn(to, "@"));
    const node_plan *home = scenario_node(plan, strchr(to, '@') + 1);

    compose_open(writer, imp_command_names[CMD_MAILBOX], ELEM_PROPLIST);
    compose_mpm(writer, MPM_IA, home->ia);
    if (home->net != NULL)
        compose_pair(writer, imp_mailbox_names[BOX_NET], home->net);
    compose_pair(writer, imp_mailbox_names[BOX_HOST], home->name);
    compose_pair(writer, imp_mailbox_names[BOX_PORT], "45");
    compose_pair(writer, imp_mailbox_names[BOX_USER], user);
    elem_write_close(writer);
    g_free(user);
}

static void compose_services(elem_writer *writer, const char *const *services)
{
    if (services[0] == NULL || services[1] == NULL) {
        compose_pair(writer, imp_command_names[CMD_SERVICE],
                     services[0] != NULL ? services[0] : "REGULAR");
        return;
    }
    compose_open(writer, imp_command_names[CMD_SERVICE], ELEM_LIST);
    for (; *services != NULL; services++)
        compose_name(writer, *services);
    elem_write_close(writer);
}

/* It has no trace, so the agent gives it its first stamp. */
static parcel *make_request(mpm *node, const message_plan *message, size_t recipient,
                            GBytes *document)
{
    world *w = node->network->w;
    const message_plan *target = message->cancels;
    const char *to = (target != NULL ? target : message)->to[recipient];
    const char *operation =
        imp_op_names[target != NULL ? OP_CANCEL : (document != NULL ? OP_DELIVER : OP_PROBE)];
    int32_t transaction = node->agent.transaction++;
    elem_writer *writer = elem_writer_new();

    elem_write_open(writer, ELEM_PROPLIST, false);
    compose_own_id(writer, imp_part_names[PART_ID], node->plan->ia, transaction);
    compose_open(writer, imp_part_names[PART_CMD], ELEM_PROPLIST);
    compose_mailbox(writer, w->plan, to);
    compose_pair(writer, imp_command_names[CMD_OPERATION], operation);
    if (document != NULL)
        compose_services(writer, message->services);
    if (target != NULL)
        compose_own_id(writer, imp_command_names[CMD_REFERENCE], target->node->ia,
                       GPOINTER_TO_INT(g_hash_table_lookup(node->network->numbers, target)) +
                           (int32_t)recipient);
    while (elem_write_close(writer))
        continue;

    parcel *request = parcel_new(node->agent.decoder, writer_finish(writer),
                                 document != NULL ? g_bytes_ref(document) : NULL);

    g_hash_table_insert(
        node->network->records, g_memdup2(&request->key, sizeof request->key),
        world_record(w, "transactions",
                     json_pack("{s:s, s:s, s:s, s:i, s:s}", "message", message->name, "operation",
                               operation, "mpm", node->plan->ia, "transaction", transaction, "to",
                               to)));
    return request;
}

static void post(world *w, void *context)
{
    const message_plan *message = ((const posting *)context)->message;
    mpm *node = &((imp_network *)((const posting *)context)->network)->nodes[message->node->index];
    GString *text = world_text_of(w, message);
    elem_writer *writer = elem_writer_new();
    GPtrArray *parcels = parcels_new();

    if (!elem_write_octets(writer, ELEM_TEXT, octets_of_buffer(text)))
        cli_refuse("[message %s]: expected at most the %d octets of one TEXT, found %zu",
                   message->name, MAX_COUNT, text->len);

    GBytes *document = writer_finish(writer);

    g_hash_table_insert(node->network->numbers, (gpointer)(uintptr_t)message,
                        GINT_TO_POINTER(node->agent.transaction));
    for (size_t i = 0; message->to[i] != NULL; i++)
        g_ptr_array_add(parcels, make_request(node, message, i,
                                              message->kind == MESSAGE_DELIVER ? document : NULL));
    handle(node, parcels, NULL);
    g_bytes_unref(document);
    buffer_free(text);
}

/* One CANCEL for each mailbox, since each had its own transaction. */
static void post_cancel(world *w, void *context)
{
    const message_plan *message = ((const posting *)context)->message;
    mpm *node = &((imp_network *)((const posting *)context)->network)->nodes[message->node->index];
    GPtrArray *parcels = parcels_new();

    (void)w;
    for (size_t i = 0; message->cancels->to[i] != NULL; i++)
        g_ptr_array_add(parcels, make_request(node, message, i, NULL));
    handle(node, parcels, NULL);
}

/* An update has no format on the wire, so it takes the link's time and leaves no packet. */
typedef struct update {
    mpm *from;
    mpm *to;
} update;

static void take_update(world *w, void *context);

static void send_updates(world *w, mpm *node)
{
    for (guint i = 0; i < w->plan->nodes->len; i++) {
        const link_plan *link = scenario_link(w->plan, node->plan, w->plan->nodes->pdata[i]);

        if (link != NULL)
            world_after(
                w, world_wait_for(w, link, node->plan), take_update,
                world_own(w, g_memdup2(&(update){node, &node->network->nodes[i]}, sizeof(update)),
                          g_free));
    }
}

static void take_update(world *w, void *context)
{
    const update *news = context;

    if (mpm_routes_learn(&news->to->table, news->from->plan->name, &news->from->table))
        send_updates(w, news->to);
}

static void fill_routes(const scenario *plan, const mpm *node)
{
    mpm_routes_set(&node->table, node->plan->ia, NULL);
    if (node->plan->net != NULL)
        routes_set(node->table.nets, node->plan->net, NULL);
    for (guint i = 0; !plan->learns_routes && i < plan->nodes->len; i++) {
        const node_plan *other = plan->nodes->pdata[i];

        if (scenario_link(plan, node->plan, other) != NULL)
            mpm_routes_set(&node->table, other->ia, other->name);
    }
    for (guint i = 0; i < node->plan->routes->len; i++) {
        const route_plan *route = &g_array_index(node->plan->routes, route_plan, i);
        const node_plan *named = scenario_node(plan, route->destination);

        mpm_routes_set(&node->table, named != NULL ? named->ia : route->destination,
                       route->hop->name);
    }
}

void imp_network_start(world *w)
{
    const GPtrArray *plans = w->plan->nodes;
    imp_network *network =
        world_own(w, g_malloc(sizeof *network + plans->len * sizeof(mpm)), free_network);

    *network = (imp_network){w, elem_decoder_new(NULL, NULL),
                             g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL),
                             g_hash_table_new(NULL, NULL)};
    for (guint i = 0; i < plans->len; i++) {
        const node_plan *plan = plans->pdata[i];
        mpm *node = &network->nodes[i];

        *node = (mpm){network,
                      plan,
                      {0},
                      mpm_routes_new(),
                      g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL),
                      G_QUEUE_INIT};
        node->agent = (agent){network->decoder, plan->ia,     plan->name,
                              plan->net,        plan->users,  plan->users[0],
                              plan->moved,      &node->table, plan->first_transaction};
        fill_routes(w->plan, node);
    }
    for (guint i = 0; w->plan->learns_routes && i < plans->len; i++)
        send_updates(w, &network->nodes[i]);
    network_schedule(w, network, MESSAGE_DELIVER, MESSAGE_PROBE, post);
    network_schedule(w, network, MESSAGE_IMP_CANCEL, MESSAGE_IMP_CANCEL, post_cancel);
}
