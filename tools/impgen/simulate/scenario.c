#include "impgen/simulate/scenario.h"

#include "base/scan.h"
#include "impgen/simulate/settings.h"
#include "lib/transmit/transmitter.h"
#include "mail/path.h"
#include "mule/parameters.h"

#include <arpa/inet.h>

enum {
    SCENARIO_VERSION = 1,
    MOST_NODES = 250,
    LARGEST_MESSAGE = 1 << 23,
    DAY = 24 * 3600
};

const node_plan *scenario_node(const scenario *plan, const char *name)
{
    for (guint i = 0; i < plan->nodes->len; i++) {
        if (g_ascii_strcasecmp(((const node_plan *)plan->nodes->pdata[i])->name, name) == 0)
            return plan->nodes->pdata[i];
    }
    return NULL;
}

const link_plan *scenario_link(const scenario *plan, const node_plan *one, const node_plan *other)
{
    for (guint i = 0; one != other && i < plan->links->len; i++) {
        const link_plan *link = plan->links->pdata[i];

        if (g_ptr_array_find(link->nodes, one, NULL) && g_ptr_array_find(link->nodes, other, NULL))
            return link;
    }
    return NULL;
}

static const node_plan *require_node(const scenario *plan, settings *in, const char *key,
                                     const char *name)
{
    const node_plan *node = scenario_node(plan, name);

    if (node == NULL)
        settings_fault(in, key, "expected the name of a node, found '%s'", name);
    return node;
}

static const node_plan *require_neighbour(const scenario *plan, settings *in, const char *key,
                                          const node_plan *node, const char *name)
{
    const node_plan *other = require_node(plan, in, key, name);

    if (other != NULL && scenario_link(plan, node, other) == NULL)
        settings_fault(in, key, "expected a node that shares a link with this one, found '%s'",
                       name);
    return other;
}

static const char *require_name(settings *in, const char *key, const char *name)
{
    if (name != NULL && !is_plain_name(name))
        settings_fault(in, key, "expected a name of letters, digits, dots and hyphens, found '%s'",
                       name);
    return name;
}

/* Returns the node of USER@NODE, and sets `user`. */
static const node_plan *require_mailbox(const scenario *plan, settings *in, const char *key,
                                        const char *text, const char **user)
{
    const char *at = strchr(text, '@');

    if (at == NULL) {
        settings_fault(in, key, "expected USER@NODE, found '%s'", text);
        return NULL;
    }
    *user = require_name(in, key, settings_keep(in, g_strndup(text, (size_t)(at - text))));
    return require_node(plan, in, key, at + 1);
}

static GArray *read_periods(settings *in, const char *key)
{
    GArray *periods = g_array_new(FALSE, FALSE, sizeof(period));

    for (const char *const *item = settings_list(in, key); *item != NULL; item++) {
        char **ends = g_strsplit(*item, "-", 2);
        period found = {0, UINT64_MAX};

        if (ends[1] == NULL || !seconds_read(ends[0], &found.from) ||
            (*ends[1] != '\0' && !seconds_read(ends[1], &found.to)) || found.to <= found.from)
            settings_fault(in, key, "expected seconds as FROM-TO or FROM-, found '%s'", *item);
        g_array_append_val(periods, found);
        g_strfreev(ends);
    }
    return periods;
}

static void read_general(scenario *plan, settings *in, const char *name)
{
    static const char *const truths[] = {"false", "true", NULL};

    (void)name;
    settings_number(in, "version", SCENARIO_VERSION, 1, SCENARIO_VERSION);
    plan->duration = settings_seconds(in, "duration", plan->duration);
    plan->repeats = (uint32_t)settings_number(in, "repeats", plan->repeats, 0, 20);
    plan->learns_routes = settings_choice(in, "learn-routes", truths, 0) == 1;
}

static void read_address(const scenario *plan, settings *in, node_plan *node)
{
    const char *text = settings_text(in, "address", NULL);
    struct in_addr given;

    node->address = LINK_SENDER + (uint32_t)node->index;
    if (text != NULL && (inet_pton(AF_INET, text, &given) != 1 ||
                         ipv4_is_multicast(node->address = ntohl(given.s_addr))))
        settings_fault(in, "address", "expected the IPv4 address of one host, found '%s'", text);
    for (size_t i = 0; i < node->index; i++) {
        if (((const node_plan *)plan->nodes->pdata[i])->address == node->address)
            settings_fault(in, "address", "another node has this address");
    }
    node->ia = settings_keep(in, g_strdup_printf("%u,%u,%u,%u,0,45", node->address >> 24,
                                                 node->address >> 16 & UINT8_MAX,
                                                 node->address >> 8 & UINT8_MAX,
                                                 node->address & UINT8_MAX));
}

static void read_node(scenario *plan, settings *in, const char *name)
{
    node_plan *node = g_new0(node_plan, 1);
    char *domain = g_strconcat(name, ".example", NULL);

    if (scenario_node(plan, name) != NULL || plan->nodes->len == MOST_NODES)
        settings_fault(in, NULL, "expected at most %d nodes, each with its own name", MOST_NODES);
    node->index = plan->nodes->len;
    node->name = name;
    g_ptr_array_add(plan->nodes, node);
    read_address(plan, in, node);
    node->net = require_name(in, "net", settings_text(in, "net", NULL));
    node->domain = require_name(
        in, "domain", settings_text(in, "domain", settings_keep(in, g_ascii_strdown(domain, -1))));
    node->users = settings_list(in, "users");
    for (const char *const *user = node->users; *user != NULL; user++)
        require_name(in, "users", *user);
    node->first_transaction =
        (int32_t)settings_number(in, "first-transaction", 1, 0, INT32_MAX / 2);
    node->emcon = read_periods(in, "emcon");
    node->routes = g_array_new(FALSE, FALSE, sizeof(route_plan));
    node->moved = g_array_new(FALSE, FALSE, sizeof(moved_mailbox));
    node->feeds = g_array_new(FALSE, FALSE, sizeof(news_feed));
    g_free(domain);
}

static void read_link(scenario *plan, settings *in, const char *name)
{
    link_plan *link = g_new(link_plan, 1);
    const char *loss = settings_text(in, "loss", "0");

    *link = (link_plan){.index = plan->links->len, .name = name, .nodes = g_ptr_array_new()};
    g_ptr_array_add(plan->links, link);
    for (const char *const *member = settings_list(in, "nodes"); *member != NULL; member++) {
        const node_plan *node = require_node(plan, in, "nodes", *member);

        if (node != NULL && !g_ptr_array_find(link->nodes, node, NULL))
            g_ptr_array_add(link->nodes, plan->nodes->pdata[node->index]);
    }
    if (link->nodes->len < 2)
        settings_fault(in, "nodes", "expected at least two nodes");
    if (!chance_read(loss, &link->loss))
        settings_fault(in, "loss", "expected a share such as 0.1 or 10%%, found '%s'", loss);
    link->rate = settings_number(in, "rate", 1000000, 1, UINT32_MAX);
    link->delay = settings_seconds(in, "delay", G_USEC_PER_SEC / 100);
    link->outages = read_periods(in, "outages");
}

/* The keys of a node that name other nodes. */
static void read_tables(scenario *plan, settings *in, const char *name)
{
    const node_plan *node = scenario_node(plan, name);
    const char *value;

    for (const char *to; (to = settings_next(in, "route", &value)) != NULL;)
        g_array_append_vals(
            node->routes, &(route_plan){to, require_neighbour(plan, in, "route", node, value)}, 1);
    for (moved_mailbox moved; (moved.user = settings_next(in, "moved", &value)) != NULL;) {
        const node_plan *home = require_mailbox(plan, in, "moved", value, &moved.new_user);

        moved.new_mpm = home != NULL ? home->ia : NULL;
        g_array_append_val(node->moved, moved);
    }
    for (int offers = 0; offers <= 1; offers++) {
        const char *word = offers ? "offer" : "feed";

        for (const char *to; (to = settings_next(in, word, &value)) != NULL;) {
            const node_plan *other = require_neighbour(plan, in, word, node, to);

            g_array_append_vals(node->feeds,
                                &(news_feed){other != NULL ? other->name : to, value, offers}, 1);
        }
    }
}

static void check_recipients(const scenario *plan, settings *in, const message_plan *message)
{
    const char *user;

    if (message->to[0] == NULL)
        settings_fault(in, "to", "expected at least one, found none");
    for (const char *const *to = message->to; *to != NULL; to++) {
        char *bracketed = g_strdup_printf("<%s>", *to);
        mail_path path = path_read(octets_of_string(bracketed));

        if (message->kind == MESSAGE_ARTICLE)
            require_name(in, "to", *to);
        else if (message->kind != MESSAGE_MAIL)
            require_mailbox(plan, in, "to", *to, &user);
        else if (path.fault != NULL || path.end != strlen(bracketed))
            settings_fault(in, "to", "expected a mail address, found '%s'", *to);
        g_free(bracketed);
    }
}

/* A CANCELED names only the transaction that was to be cancelled, so two could not be told apart.
 */
static void check_imp_cancel(const scenario *plan, settings *in, const message_plan *message)
{
    if (message->at < message->cancels->at)
        settings_fault(in, "at", "expected a time that is not before that of '%s'",
                       message->cancels->name);
    for (guint i = 0; i + 1 < plan->messages->len; i++) {
        const message_plan *earlier = plan->messages->pdata[i];

        if (earlier->cancels == message->cancels)
            settings_fault(in, "cancels", "expected a message that '%s' does not cancel already",
                           earlier->name);
    }
}

static void read_cancel(const scenario *plan, settings *in, message_plan *message)
{
    const char *target = settings_text(in, "cancels", "");

    for (guint i = 0; i + 1 < plan->messages->len; i++) {
        const message_plan *earlier = plan->messages->pdata[i];
        bool is_request = earlier->kind <= MESSAGE_PROBE;

        /* Names may differ only in their letter case, and then the article is meant. */
        if (g_ascii_strcasecmp(earlier->name, target) == 0 &&
            (earlier->kind == MESSAGE_ARTICLE || (is_request && message->cancels == NULL)))
            message->cancels = earlier;
    }
    if (message->cancels == NULL) {
        settings_fault(in, "cancels",
                       "expected the name of an article, a deliver or a probe that stands above, "
                       "found '%s'",
                       target);
    } else if (message->cancels->kind != MESSAGE_ARTICLE) {
        message->kind = MESSAGE_IMP_CANCEL;
        check_imp_cancel(plan, in, message);
    }
}

static void read_message(scenario *plan, settings *in, const char *name)
{
    static const char *const kinds[] = {"deliver", "probe", "mail", "article", "cancel", NULL};
    static const char *const services[] = {"REGULAR", "FORWARD", "GENDEL", "PRIORITY", NULL};
    message_plan *message = g_new0(message_plan, 1);
    const char *priority = settings_text(in, "priority", "0");

    g_ptr_array_add(plan->messages, message);
    message->name = name;
    message->kind = (message_kind)settings_choice(in, "kind", kinds, MESSAGE_DELIVER);
    message->at = settings_seconds(in, "at", 0);
    message->node =
        require_mailbox(plan, in, "from", settings_text(in, "from", ""), &message->user);
    message->subject = settings_text(in, "subject", name);
    message->text = settings_text(in, "text", message->subject);
    message->size = (size_t)settings_number(in, "size", 0, 0, LARGEST_MESSAGE);
    message->services = settings_list(in, "service");
    for (const char *const *service = message->services; *service != NULL; service++) {
        if (text_keyword(octets_of_string(*service), services) < 0)
            settings_fault(in, "service",
                           "expected REGULAR, FORWARD, GENDEL or PRIORITY, found '%s'", *service);
    }
    if (!parameter_read_priority(octets_of_string(priority), &message->priority))
        settings_fault(in, "priority", "expected a number from -9 to 9, found '%s'", priority);
    if (message->kind == MESSAGE_CANCEL) {
        read_cancel(plan, in, message);
    } else {
        message->to = settings_list(in, "to");
        check_recipients(plan, in, message);
    }
}

/* In the order in which they are read, since later ones name what earlier ones made. */
static const struct {
    const char *word;
    void (*read)(scenario *plan, settings *in, const char *name);
} passes[] = {{"scenario", read_general},
              {"node", read_node},
              {"link", read_link},
              {"node", read_tables},
              {"message", read_message}};

static void read_groups(scenario *plan, settings *in, char **groups)
{
    for (size_t pass = 0; pass < G_N_ELEMENTS(passes); pass++) {
        for (char **group = groups; in->fault == NULL && *group != NULL; group++) {
            scanner s = {octets_of_string(*group), 0};
            elem_octets word = scan_between(&s, BLANKS);
            const char *name = settings_keep(in, g_strstrip(g_strdup(*group + s.position)));
            size_t known = 0;

            in->group = *group;
            while (known < G_N_ELEMENTS(passes) && !octets_are(word, passes[known].word))
                known++;
            if (known == G_N_ELEMENTS(passes))
                settings_fault(in, NULL,
                               "expected [scenario], [node NAME], [link NAME] or [message NAME]");
            else if (octets_are(word, passes[pass].word))
                passes[pass].read(plan, in, pass > 0 ? require_name(in, NULL, name) : name);
        }
    }
    for (char **group = groups; *group != NULL; group++) {
        in->group = *group;
        settings_end(in);
    }
}

static void free_node(gpointer data)
{
    node_plan *node = data;

    g_array_unref(node->emcon);
    g_array_unref(node->routes);
    g_array_unref(node->moved);
    g_array_unref(node->feeds);
    g_free(node);
}

static void free_link(gpointer data)
{
    link_plan *link = data;

    g_ptr_array_unref(link->nodes);
    g_array_unref(link->outages);
    g_free(link);
}

char *scenario_read(scenario *plan, const GString *text)
{
    *plan = (scenario){
        .duration = (uint64_t)DAY * G_USEC_PER_SEC,
        .repeats = 3,
        .nodes = g_ptr_array_new_with_free_func(free_node),
        .links = g_ptr_array_new_with_free_func(free_link),
        .messages = g_ptr_array_new_with_free_func(g_free),
        .strings = g_ptr_array_new_with_free_func(g_free),
    };

    settings in = {.file = g_key_file_new(), .strings = plan->strings};
    GError *error = NULL;

    if (g_key_file_load_from_data(in.file, text->str, text->len, G_KEY_FILE_KEEP_TRANSLATIONS,
                                  &error)) {
        char **groups = g_key_file_get_groups(in.file, NULL);

        read_groups(plan, &in, groups);
        g_strfreev(groups);
    } else {
        in.fault = g_strdup(error->message);
        g_error_free(error);
    }
    g_key_file_unref(in.file);
    return in.fault == NULL && plan->messages->len == 0
               ? g_strdup("expected a [message NAME], found none")
               : in.fault;
}

void scenario_clear(scenario *plan)
{
    g_ptr_array_unref(plan->messages);
    g_ptr_array_unref(plan->links);
    g_ptr_array_unref(plan->nodes);
    g_ptr_array_unref(plan->strings);
}
