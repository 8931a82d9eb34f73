#include "impdump/report/news.h"

#include "impdump/report/record.h"
#include "impdump/report/threads.h"
#include "news/article.h"

#include <stdlib.h>

/* An article, or a Message-ID that has only been named. Each is known by its index. */
typedef struct entry {
    const char *id;
    const char *record; /* as text, without what is kept here; NULL if it has not been seen */
    uint32_t lists;     /* where its references begin, which its groups follow */
    uint32_t reference_count;
    uint32_t group_count;
    uint32_t number; /* only a whole article has one */
    uint32_t from;   /* these two are from article_person */
    uint32_t sender;
    uint32_t duplicates;
    uint32_t redundant;
    uint32_t cancel; /* the entry that would cancel it; 0 for none */
    bool cancel_is_foreign;
    bool has_mismatch;
    bool is_chosen;
} entry;

typedef struct cancel {
    uint32_t own;
    uint32_t target;
} cancel;

typedef struct group {
    const char *name;
    GArray *members;
} group;

struct report_news {
    GStringChunk *texts;
    GArray *entries; /* the first is none */
    GHashTable *entry_by_id;
    GArray *arrivals; /* the entries that have a record */
    GArray *lists;
    GArray *cancels;
    GArray *groups;
    GHashTable *group_by_name; /* its index + 1 */
    guint next_group;
    GArray *order; /* of the current group */
    guint next_article;
};

static GArray *new_indexes(void)
{
    return g_array_new(FALSE, FALSE, sizeof(uint32_t));
}

report_news *report_news_new(void)
{
    report_news *self = g_new(report_news, 1);

    *self = (report_news){
        .texts = g_string_chunk_new(1 << 16),
        .entries = g_array_set_size(g_array_new(FALSE, TRUE, sizeof(entry)), 1),
        .entry_by_id = g_hash_table_new(g_str_hash, g_str_equal),
        .arrivals = new_indexes(),
        .lists = new_indexes(),
        .cancels = g_array_new(FALSE, FALSE, sizeof(cancel)),
        .groups = g_array_new(FALSE, FALSE, sizeof(group)),
        .group_by_name = g_hash_table_new(g_str_hash, g_str_equal),
    };
    return self;
}

void report_news_free(report_news *self)
{
    for (guint i = 0; i < self->groups->len; i++)
        g_array_unref(g_array_index(self->groups, group, i).members);
    g_string_chunk_free(self->texts);
    g_array_unref(self->entries);
    g_hash_table_destroy(self->entry_by_id);
    g_array_unref(self->arrivals);
    g_array_unref(self->lists);
    g_array_unref(self->cancels);
    g_array_unref(self->groups);
    g_hash_table_destroy(self->group_by_name);
    g_clear_pointer(&self->order, g_array_unref);
    g_free(self);
}

static entry *entry_at(const report_news *self, uint32_t index)
{
    return &g_array_index(self->entries, entry, index);
}

/* Each article that has no Message-ID gets an entry of its own. */
static uint32_t entry_named(report_news *self, const char *id)
{
    uint32_t index = GPOINTER_TO_UINT(g_hash_table_lookup(self->entry_by_id, id));

    if (index != 0)
        return index;

    char *kept = *id != '\0' ? g_string_chunk_insert(self->texts, id) : NULL;

    index = self->entries->len;
    g_array_append_vals(self->entries, &(entry){.id = kept}, 1);
    if (kept != NULL)
        g_hash_table_insert(self->entry_by_id, kept, GUINT_TO_POINTER(index));
    return index;
}

static uint32_t group_named(report_news *self, const char *name)
{
    uint32_t number = GPOINTER_TO_UINT(g_hash_table_lookup(self->group_by_name, name));

    if (number == 0) {
        char *kept = g_string_chunk_insert(self->texts, name);

        number = g_array_append_vals(self->groups, &(group){kept, new_indexes()}, 1)->len;
        g_hash_table_insert(self->group_by_name, kept, GUINT_TO_POINTER(number));
    }
    return number - 1;
}

/* Moves an array of names from a record to the lists, as indexes. Returns how many. */
static uint32_t take_list(report_news *self, json_t *record, const char *key,
                          uint32_t (*index_of)(report_news *self, const char *name))
{
    const json_t *names = json_object_get(record, key);
    uint32_t count = (uint32_t)json_array_size(names);

    for (uint32_t i = 0; i < count; i++) {
        uint32_t index = index_of(self, json_string_value(json_array_get(names, i)));

        g_array_append_val(self->lists, index);
    }
    json_object_del(record, key);
    return count;
}

static uint32_t person_in(const json_t *record, const char *key)
{
    return article_person(0, octets_of_string(member_text(record, key)));
}

static void keep(report_news *self, uint32_t index, json_t *record)
{
    entry kept = {.id = entry_at(self, index)->id,
                  .is_chosen = entry_at(self, index)->is_chosen,
                  .lists = self->lists->len,
                  .number = (uint32_t)member_integer(record, "index"),
                  .from = person_in(record, "from"),
                  .sender = person_in(record, "sender"),
                  .has_mismatch = json_object_del(record, "mismatch") == 0};

    if (entry_at(self, index)->record == NULL)
        g_array_append_val(self->arrivals, index);
    if (strcmp(member_text(record, "control"), "cancel") == 0)
        g_array_append_vals(self->cancels,
                            &(cancel){index, entry_named(self, member_text(record, "target"))}, 1);
    if (json_object_get(record, "newsgroups") == NULL)
        member_append(record, "newsgroups", json_string(""));
    kept.reference_count = take_list(self, record, "references", entry_named);
    kept.group_count = take_list(self, record, "newsgroups", group_named);
    json_object_del(record, "message_id");
    json_object_del(record, "index");
    json_object_del(record, "sender");

    char *text = json_dumps(record, JSON_COMPACT);

    kept.record = g_string_chunk_insert(self->texts, text);
    free(text);
    *entry_at(self, index) = kept;
}

void report_news_add(report_news *self, json_t *record, bool is_chosen)
{
    uint32_t index = entry_named(self, member_text(record, "message_id"));
    entry *known = entry_at(self, index);
    bool is_body = strcmp(member_text(record, "carrier"), "NNTP BODY") == 0;

    known->is_chosen |= is_chosen;
    known->redundant += json_object_del(record, "duplicate_of") == 0;
    /* The whole article takes the place of its head, or of another part of it. */
    if (known->record == NULL || (known->number == 0 && !is_body))
        keep(self, index, record);
    else if (json_object_get(record, "index") != NULL)
        known->duplicates++;
}

/* A mismatch is raised on whichever came later. On a target, it may be about another cancel. */
static void mark_cancelled(const report_news *self, cancel found)
{
    const entry *own = entry_at(self, found.own);
    entry *target = entry_at(self, found.target);
    uint32_t canceller = own->sender != 0 ? own->sender : own->from;
    bool is_author = canceller != 0 && (canceller == target->from || canceller == target->sender);
    bool is_foreign =
        own->number > target->number ? own->has_mismatch : target->has_mismatch && !is_author;

    if (target->cancel != 0 && is_foreign && !target->cancel_is_foreign)
        return;
    target->cancel = found.own;
    target->cancel_is_foreign = is_foreign;
}

static gint compare_groups(gconstpointer a, gconstpointer b)
{
    return strcmp(((const group *)a)->name, ((const group *)b)->name);
}

static void file_in_groups(const report_news *self, uint32_t index)
{
    const entry *known = entry_at(self, index);

    for (uint32_t i = 0; i < known->group_count; i++) {
        uint32_t which =
            g_array_index(self->lists, uint32_t, known->lists + known->reference_count + i);
        GArray *members = g_array_index(self->groups, group, which).members;

        if (members->len == 0 || g_array_index(members, uint32_t, members->len - 1) != index)
            g_array_append_val(members, index);
    }
}

void report_news_end(report_news *self, json_t *totals)
{
    for (guint i = 0; i < self->cancels->len; i++)
        mark_cancelled(self, g_array_index(self->cancels, cancel, i));
    for (guint i = 0; i < self->arrivals->len; i++) {
        uint32_t index = g_array_index(self->arrivals, uint32_t, i);
        const entry *known = entry_at(self, index);

        file_in_groups(self, index);
        if (!known->is_chosen) {
            member_add(totals, "left_out", 1);
            continue;
        }
        member_add(totals, "articles", 1);
        member_add(totals, "articles_duplicated", known->duplicates);
        member_add(totals, "articles_cancelled", known->cancel != 0 && !known->cancel_is_foreign);
    }
    g_array_sort(self->groups, compare_groups);
    g_hash_table_remove_all(self->entry_by_id);
}

static const uint32_t *references_of(const void *context, uint32_t index, size_t *count)
{
    const report_news *self = context;

    *count = entry_at(self, index)->reference_count;
    return &g_array_index(self->lists, uint32_t, entry_at(self, index)->lists);
}

/* Keeps the chosen articles, each as deep as it has chosen ancestors. */
static void prune(const report_news *self, GArray *order)
{
    GArray *above = new_indexes(); /* the former depths of those ancestors */
    guint kept = 0;

    for (guint i = 0; i < order->len; i++) {
        thread_entry row = g_array_index(order, thread_entry, i);

        while (above->len > 0 && g_array_index(above, uint32_t, above->len - 1) >= row.depth)
            g_array_set_size(above, above->len - 1);
        if (entry_at(self, row.id)->is_chosen) {
            row.depth = g_array_append_val(above, row.depth)->len - 1;
            g_array_index(order, thread_entry, kept++) = row;
        }
    }
    g_array_set_size(order, kept);
    g_array_unref(above);
}

const char *report_news_next_group(report_news *self, size_t *article_count)
{
    while (self->next_group < self->groups->len) {
        const group *next = &g_array_index(self->groups, group, self->next_group++);

        g_clear_pointer(&self->order, g_array_unref);
        self->order = threads_order(next->members, references_of, self);
        prune(self, self->order);
        self->next_article = 0;
        *article_count = self->order->len;
        if (*article_count > 0)
            return next->name;
    }
    return NULL;
}

static void set_count(json_t *record, const char *key, uint32_t count)
{
    if (count > 0)
        member_add(record, key, count);
}

static json_t *id_of(const report_news *self, uint32_t index)
{
    return json_string(entry_at(self, index)->id != NULL ? entry_at(self, index)->id : "");
}

json_t *report_news_next_article(report_news *self)
{
    if (self->next_article == self->order->len)
        return NULL;

    thread_entry row = g_array_index(self->order, thread_entry, self->next_article++);
    const entry *known = entry_at(self, row.id);
    json_t *record = json_pack("{s:s*}", "message_id", known->id);
    size_t count;
    const uint32_t *references = references_of(self, row.id, &count);

    set_count(record, "index", known->number);
    json_object_update_new(record, json_loads(known->record, 0, NULL));
    for (size_t i = 0; i < count; i++)
        member_append(record, "references", id_of(self, references[i]));
    set_count(record, "duplicates", known->duplicates);
    set_count(record, "redundant", known->redundant);
    if (known->cancel != 0)
        json_object_set_new(record, known->cancel_is_foreign ? "foreign_cancel" : "cancelled_by",
                            id_of(self, known->cancel));
    json_object_set_new(record, "depth", json_integer(row.depth));
    if (entry_at(self, row.root)->id != NULL)
        json_object_set_new(record, "thread", id_of(self, row.root));
    if (row.root_is_absent)
        json_object_set_new(record, "root_absent", json_true());
    else if (!entry_at(self, row.root)->is_chosen)
        json_object_set_new(record, "root_left_out", json_true());
    return record;
}
