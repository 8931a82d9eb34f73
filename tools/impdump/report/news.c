#include "impdump/report/news.h"

#include "impdump/report/record.h"

#include <string.h>

void report_news_add(json_t *articles, json_t *record)
{
    char *nameless = g_strdup_printf(" %zu", json_object_size(articles));
    const char *id = member_text(record, "message_id");
    json_t *known = json_object_get(articles, *id != '\0' ? id : nameless);
    bool is_redundant = json_object_del(record, "duplicate_of") == 0;

    if (is_redundant && known != NULL)
        member_add(known, "redundant", 1);
    if (known == NULL || json_object_get(known, "index") == NULL)
        /* Only a whole article has an index. It takes the place of its head, or of a part of it. */
        json_object_set(articles, *id != '\0' ? id : nameless, record);
    else if (json_object_get(record, "index") != NULL)
        member_add(known, "duplicates", 1);
    g_free(nameless);
}

/* A mismatch is raised on whichever of a cancel and its target came later. */
static void mark_cancelled(json_t *articles, const json_t *cancel)
{
    json_t *target = json_object_get(articles, member_text(cancel, "target"));

    if (target == NULL || strcmp(member_text(cancel, "control"), "cancel") != 0)
        return;

    const json_t *later =
        member_integer(cancel, "index") > member_integer(target, "index") ? cancel : target;

    json_object_set_new(
        target, json_object_get(later, "mismatch") != NULL ? "foreign_cancel" : "cancelled_by",
        json_string(member_text(cancel, "message_id")));
}

/* One newsgroup's articles. Each has a node, under that of the latest article that it refers to. */
typedef struct threads {
    GNode *root;
    GHashTable *nodes; /* by Message-ID */
} threads;

/* A parent must have come earlier, so that references cannot make a loop. */
static void add_to_thread(const threads *group, json_t *article)
{
    const json_t *references = json_object_get(article, "references");
    GNode *parent = NULL;

    for (size_t i = json_array_size(references); i > 0 && parent == NULL; i--)
        parent =
            g_hash_table_lookup(group->nodes, json_string_value(json_array_get(references, i - 1)));
    g_hash_table_insert(group->nodes, g_strdup(member_text(article, "message_id")),
                        g_node_prepend_data(parent != NULL ? parent : group->root, article));
}

/* Lists the articles depth first, and frees their nodes. */
static json_t *flatten(GNode *root)
{
    json_t *listed = json_array();
    json_int_t depth = -1;

    g_node_reverse_children(root);
    for (GNode *node = root; node != NULL;) {
        GNode *parent = node->parent;

        if (node->children == NULL) {
            g_node_destroy(node);
            node = parent;
            depth--;
            continue;
        }

        json_t *entry = json_copy(node->children->data);

        node = node->children;
        g_node_reverse_children(node);
        json_object_del(entry, "mismatch");
        json_object_set_new(entry, "depth", json_integer(++depth));
        json_array_append_new(listed, entry);
    }
    return listed;
}

/* A follow-up may arrive before the article that it answers, but has more references. */
static gint compare_articles(gconstpointer a, gconstpointer b)
{
    size_t left = json_array_size(json_object_get(*(json_t *const *)a, "references"));
    size_t right = json_array_size(json_object_get(*(json_t *const *)b, "references"));

    return (left > right) - (left < right);
}

static gboolean add_group(gpointer name, gpointer members, gpointer groups)
{
    threads group = {g_node_new(NULL),
                     g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL)};
    GPtrArray *articles = members;

    g_ptr_array_sort(articles, compare_articles);
    for (guint i = 0; i < articles->len; i++)
        add_to_thread(&group, articles->pdata[i]);
    json_array_append_new(groups,
                          json_pack("{s:s, s:o}", "name", name, "articles", flatten(group.root)));
    g_hash_table_destroy(group.nodes);
    return FALSE;
}

static gint compare_names(gconstpointer a, gconstpointer b, gpointer unused)
{
    (void)unused;
    return strcmp(a, b);
}

static void file_under(GTree *by_name, const char *name, json_t *article)
{
    GPtrArray *members = g_tree_lookup(by_name, name);

    if (members == NULL) {
        members = g_ptr_array_new();
        g_tree_insert(by_name, g_strdup(name), members);
    }
    if (members->len == 0 || members->pdata[members->len - 1] != article)
        g_ptr_array_add(members, article);
}

json_t *report_news_groups(json_t *articles, json_t *totals)
{
    GTree *by_name =
        g_tree_new_full(compare_names, NULL, g_free, (GDestroyNotify)g_ptr_array_unref);
    json_t *groups = json_array();
    const char *id;
    json_t *article;

    json_object_foreach (articles, id, article) {
        mark_cancelled(articles, article);
    }
    json_object_foreach (articles, id, article) {
        const json_t *names = json_object_get(article, "newsgroups");

        for (size_t i = 0; i < MAX(json_array_size(names), 1); i++)
            file_under(by_name, names != NULL ? json_string_value(json_array_get(names, i)) : "",
                       article);
        /* Each group repeats the article, so the lists stay out of it. */
        json_object_del(article, "newsgroups");
        member_add(totals, "articles", 1);
        member_add(totals, "articles_duplicated", member_integer(article, "duplicates"));
        member_add(totals, "articles_cancelled", json_object_get(article, "cancelled_by") != NULL);
    }
    g_tree_foreach(by_name, add_group, groups);
    g_tree_destroy(by_name);
    return groups;
}
