/* USENET hosts, each with libelem's flooding. Articles go by NNTP's TAKETHIS, which sends
 * duplicates too. */
#include "base/lines.h"
#include "impgen/simulate/call.h"
#include "impgen/simulate/networks.h"
#include "mail/draft.h"
#include "news/article.h"
#include "news/nntp.h"

typedef struct news_network {
    world *w;
    json_t *records; /* of the truth, by Message-ID */
    news_host *hosts[];
} news_network;

static void free_network(gpointer data)
{
    news_network *network = data;

    for (guint i = 0; i < network->w->plan->nodes->len; i++)
        news_host_free(network->hosts[i]);
    json_decref(network->records);
    g_free(network);
}

static json_t *record_of(const news_network *network, elem_octets id)
{
    json_t *record = json_object_getn(network->records, (const char *)id.data, id.size);

    if (record == NULL) {
        record = world_record(network->w, "articles",
                              json_pack("{s:o, s:i, s:[], s:[]}", "message_id", json_of_text(id),
                                        "arrivals", 0, "hosts", "cancelled_at"));
        json_object_setn(network->records, (const char *)id.data, id.size, record);
    }
    return record;
}

static GString *line_about(const char *words, elem_octets id)
{
    GString *line = g_string_new(words);

    append_octets(line, id);
    return g_string_append(line, "\r\n");
}

static call_listener on_turn;

/* Returns whether the article was new to the host. */
static bool take_article(news_network *network, const node_plan *node, elem_octets text)
{
    world *w = network->w;
    news_outcome outcome = news_host_take(network->hosts[node->index], text, world_time(w));
    bool accepted = outcome.accepted;

    if (accepted)
        json_array_append_new(
            json_object_get(record_of(network, article_read(text).values[HEADER_MESSAGE_ID]),
                            "hosts"),
            json_string(node->name));
    if (outcome.cancelled != NULL)
        json_array_append_new(
            json_object_get(record_of(network, octets_of_string(outcome.cancelled)),
                            "cancelled_at"),
            json_string(node->name));
    for (guint i = 0; i < outcome.sendings->len; i++) {
        const news_sending *sending = &g_array_index(outcome.sendings, news_sending, i);
        call *on = call_open(w, node, scenario_node(w->plan, sending->feed->host), NNTP_PORT,
                             on_turn, network);
        GString *command = line_about(
            "TAKETHIS ", article_read(octets_of_buffer(sending->text)).values[HEADER_MESSAGE_ID]);

        text_append_dotted(command, octets_of_buffer(sending->text));
        call_say(on, SIDE_SERVER, line_about("200 ready", NO_OCTETS));
        call_say(on, SIDE_CLIENT, command);
    }
    news_outcome_clear(&outcome);
    return accepted;
}

static void on_turn(world *w, call *on, tcp_side speaker, elem_octets said)
{
    (void)w;
    if (speaker == SIDE_SERVER)
        return;

    GString *text = g_string_new(NULL);
    size_t offset = text_line_at(said, 0).next;

    text_read_dotted(text, said, &offset);

    elem_octets id = article_read(octets_of_buffer(text)).values[HEADER_MESSAGE_ID];
    json_t *arrivals = json_object_get(record_of(on->context, id), "arrivals");

    json_integer_set(arrivals, json_integer_value(arrivals) + 1);
    call_say(on, SIDE_SERVER,
             line_about(take_article(on->context, on->nodes[SIDE_SERVER], octets_of_buffer(text))
                            ? "239 "
                            : "439 ",
                        id));
    buffer_free(text);
}

static void post(world *w, void *context)
{
    const message_plan *message = ((const posting *)context)->message;
    const message_plan *target = message->cancels;
    const char *domain = message->node->domain;
    GString *text = g_string_new(NULL);
    GString *value = g_string_new(NULL);
    GString *body = world_text_of(w, message);

    g_string_printf(text,
                    "Path: %s\r\nFrom: %s@%s\r\nMessage-ID: <%s@%s>\r\nNewsgroups: ", message->user,
                    message->user, domain, message->name, domain);
    for (const char *const *group = (target != NULL ? target : message)->to; *group != NULL;
         group++)
        g_string_append(g_string_append(text, *group), group[1] != NULL ? "," : "\r\n");
    if (target != NULL)
        g_string_append_printf(text, "Control: cancel <%s@%s>\r\n", target->name,
                               target->node->domain);
    draft_append_text(value, octets_of_string(message->subject));
    draft_header(text, "Subject", octets_of_buffer(value));
    draft_date_header(text, "Date", world_time(w));
    append_octets(g_string_append(text, "\r\n"), octets_of_buffer(body));
    take_article(((const posting *)context)->network, message->node, octets_of_buffer(text));
    buffer_free(body);
    buffer_free(value);
    buffer_free(text);
}

void news_network_start(world *w)
{
    const GPtrArray *plans = w->plan->nodes;
    news_network *network =
        world_own(w, g_malloc(sizeof *network + plans->len * sizeof(void *)), free_network);

    *network = (news_network){w, json_object()};
    for (guint i = 0; i < plans->len; i++) {
        const node_plan *plan = plans->pdata[i];

        network->hosts[i] = news_host_new(plan->name, plan->feeds);
    }
    network_schedule(w, network, MESSAGE_ARTICLE, MESSAGE_CANCEL, post);
}
