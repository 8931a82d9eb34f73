#include "node/news_flood.h"

#include "base/lines.h"
#include "base/scan.h"
#include "mail/draft.h"
#include "news/control.h"
#include "news/path.h"

struct news_host {
    const char *name;
    const GArray *feeds;
    GHashTable *history; /* from a Message-ID to the article, or to NULL once it is cancelled */
    unsigned posted;
};

news_host *news_host_new(const char *name, const GArray *feeds)
{
    news_host *host = g_new(news_host, 1);

    *host = (news_host){name, feeds,
                        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, buffer_free), 0};
    return host;
}

void news_host_free(news_host *host)
{
    if (host != NULL)
        g_hash_table_destroy(host->history);
    g_free(host);
}

static bool knows(const news_host *host, elem_octets id, const GString **kept)
{
    char *key = string_of(id);
    bool known = g_hash_table_contains(host->history, key);

    *kept = g_hash_table_lookup(host->history, key);
    g_free(key);
    return known;
}

/* A pattern also matches the groups below what it names. */
static bool pattern_matches(elem_octets pattern, elem_octets group)
{
    scanner wanted = {pattern, 0};
    scanner found = {group, 0};

    for (elem_octets part; (part = scan_between(&wanted, ".")).size > 0;) {
        if (!octets_equal(scan_between(&found, "."), part) && !octets_are(part, "all"))
            return false;
    }
    return true;
}

static bool takes_any(const char *patterns, elem_octets names)
{
    scanner groups = {names, 0};

    for (elem_octets group; (group = scan_newsgroup(&groups)).size > 0;) {
        scanner list = {octets_of_string(patterns), 0};
        bool taken = false;

        for (elem_octets pattern; (pattern = scan_newsgroup(&list)).size > 0;) {
            bool excludes = pattern.data[0] == '!';

            taken = pattern_matches(octets_from(pattern, excludes), group) ? !excludes : taken;
        }
        if (taken)
            return true;
    }
    return false;
}

static bool is_wanted(const news_feed *feed, const article *item)
{
    elem_octets scope = item->values[HEADER_DISTRIBUTION];

    for (path_walk walk = path_walk_of(item->values[HEADER_PATH]); path_walk_next(&walk);) {
        if (octets_are(walk.entry, feed->host))
            return false;
    }
    return takes_any(feed->patterns, item->values[HEADER_NEWSGROUPS]) &&
           (scope.size == 0 || octets_are(scope, "world") || takes_any(feed->patterns, scope));
}

static void send_to(const news_outcome *outcome, const news_feed *feed, GString *text)
{
    news_sending sending = {feed, text};

    g_array_append_val(outcome->sendings, sending);
}

static GString *write_control(news_host *host, const news_feed *feed, const char *verb,
                              elem_octets id, elem_time now)
{
    GString *text = g_string_new(NULL);

    g_string_printf(
        text,
        "Path: %s!usenet\r\nFrom: usenet@%s\r\nNewsgroups: to.%s\r\nMessage-ID: <%s.%u@%s>\r\n",
        host->name, host->name, feed->host, verb, ++host->posted, host->name);
    draft_date_header(text, "Date", now);
    g_string_append_printf(text, "Subject: cmsg %s %s\r\nControl: %s %s\r\n\r\n", verb, host->name,
                           verb, host->name);
    text_append_lines(text, id, "", "\r\n");
    return text;
}

/* ihave and sendme go to one neighbour, and no further. */
static void answer_neighbour(news_host *host, const article *item, const control_message *control,
                             elem_time now, const news_outcome *outcome)
{
    scanner words = {control->arguments, 0};
    scanner ids = {control_id_list(item, control), 0};
    const news_feed *feed = NULL;
    const GString *kept;
    elem_octets word;

    while (octets_begin(word = scan_message_id(&words), "<"))
        continue;
    for (guint i = 0; i < host->feeds->len; i++)
        feed = octets_are(word, g_array_index(host->feeds, news_feed, i).host)
                   ? &g_array_index(host->feeds, news_feed, i)
                   : feed;
    while (feed != NULL && octets_begin(word = scan_message_id(&ids), "<")) {
        bool known = knows(host, word, &kept);

        if (octets_are(control->verb, "ihave") && !known)
            send_to(outcome, feed, write_control(host, feed, "sendme", word, now));
        else if (octets_are(control->verb, "sendme") && kept != NULL)
            send_to(outcome, feed, buffer_of(octets_of_buffer(kept)));
    }
}

static bool is_same_person(elem_octets one, elem_octets other)
{
    uint32_t person = article_person(0, one);

    return person != 0 && person == article_person(0, other);
}

static bool cancel(const news_host *host, const article *item, elem_octets target,
                   news_outcome *outcome)
{
    elem_octets sender =
        item->values[article_has(item, HEADER_SENDER) ? HEADER_SENDER : HEADER_FROM];
    const GString *kept;

    if (!knows(host, target, &kept) || kept == NULL)
        return false;

    article original = article_read(octets_of_buffer(kept));

    if (!is_same_person(sender, original.values[HEADER_FROM]) &&
        !is_same_person(sender, original.values[HEADER_SENDER]))
        return false;
    outcome->cancelled = string_of(target);
    g_hash_table_replace(host->history, string_of(target), NULL);
    return true;
}

static void clear_sending(gpointer sending)
{
    buffer_free(((news_sending *)sending)->text);
}

news_outcome news_host_take(news_host *host, elem_octets text, elem_time now)
{
    news_outcome outcome = {.sendings = g_array_new(FALSE, FALSE, sizeof(news_sending))};
    article item = article_read(text);
    control_message control = control_of(&item);
    elem_octets id = item.values[HEADER_MESSAGE_ID];
    elem_octets target = control_cancel_target(&item);
    const GString *kept;

    g_array_set_clear_func(outcome.sendings, clear_sending);
    outcome.accepted = id.size > 0 && article_has(&item, HEADER_PATH) && !knows(host, id, &kept);
    if (!outcome.accepted)
        return outcome;

    GString *own = buffer_of(text);
    gssize path = (gssize)span_of(text, item.values[HEADER_PATH]).offset;

    g_string_insert(g_string_insert_c(own, path, '!'), path, host->name);
    g_hash_table_insert(host->history, string_of(id), own);
    if (octets_are(control.verb, "ihave") || octets_are(control.verb, "sendme")) {
        answer_neighbour(host, &item, &control, now, &outcome);
        return outcome;
    }
    /* A cancel that fails is not passed on. */
    if (target.size > 0 && (octets_equal(target, id) || !cancel(host, &item, target, &outcome)))
        return outcome;
    for (guint i = 0; i < host->feeds->len; i++) {
        const news_feed *feed = &g_array_index(host->feeds, news_feed, i);

        if (is_wanted(feed, &item))
            send_to(&outcome, feed,
                    feed->offers ? write_control(host, feed, "ihave", id, now)
                                 : buffer_of(octets_of_buffer(own)));
    }
    return outcome;
}

void news_outcome_clear(news_outcome *outcome)
{
    g_array_unref(outcome->sendings);
    g_free(outcome->cancelled);
}
