#include "imp/share_documents.h"

#include "base/hash.h"
#include "element/writer.h"
#include "imp/message.h"

typedef struct document {
    span at;
    uint64_t hash;
    guint first; /* the index of the first that equals it */
    int32_t tag; /* of that first one, once it recurs; otherwise -1 */
} document;

static bool is_free_of_sharing(const imp_bag *bag, span at)
{
    elem_element element;

    for (size_t offset = at.offset; offset < span_end(at); offset += element.size) {
        element_read(bag->data, offset, &element);
        if (code_sharing_bit(element.code) != 0)
            return false;
    }
    return true;
}

static GArray *list_documents(const imp_bag *bag)
{
    GArray *documents = g_array_new(FALSE, FALSE, sizeof(document));
    imp_value top = imp_value_at(bag, bag->start);
    imp_members messages = imp_members_of(bag, &top);
    imp_value parts[PART_COUNT];
    imp_value message;

    while (bag->message_depth == 1 && imp_next_member(&messages, &message)) {
        imp_find_pairs(bag, &message, imp_part_names, parts);

        span at = value_span(&parts[PART_DOC]);
        document found = {at, hash_octets(bag->out->seed, octets_at(bag->data, at)), documents->len,
                          -1};

        if (at.length > SHARE_SIZE && is_free_of_sharing(bag, at) &&
            imp_tag_at(bag, at.offset - SHARE_SIZE) == NULL)
            g_array_append_val(documents, found);
    }
    return documents;
}

static void assign_tags(const imp_bag *bag, GArray *documents)
{
    GHashTable *firsts = g_hash_table_new(g_int64_hash, g_int64_equal);
    int32_t tag = 0;

    for (guint i = 0; i < documents->len; i++) {
        document *copy = &g_array_index(documents, document, i);
        document *first = g_hash_table_lookup(firsts, &copy->hash);

        if (first == NULL) {
            g_hash_table_insert(firsts, &copy->hash, copy);
            continue;
        }
        while (first->tag < 0 && tag < UINT16_MAX) {
            if (imp_latest_tag(bag, (uint16_t)++tag) == NO_INDEX)
                first->tag = tag;
        }
        if (first->tag >= 0 &&
            octets_equal(octets_at(bag->data, first->at), octets_at(bag->data, copy->at)))
            copy->first = first->first;
    }
    g_hash_table_destroy(firsts);
}

GBytes *imp_share_documents(imp_bag *bag)
{
    if (bag->unsound || bag->overflowed || bag->messages == 0)
        return NULL;

    GArray *documents = list_documents(bag);
    elem_writer *writer = elem_writer_new();
    elem_element element;
    guint next = 0;

    assign_tags(bag, documents);
    for (size_t offset = 0; offset < bag->data.size; offset += element.size) {
        const document *here =
            next < documents->len ? &g_array_index(documents, document, next) : NULL;

        element_read(bag->data, offset, &element);
        if (here != NULL && here->at.offset == offset && here->first != next++) {
            elem_write_number(writer, ELEM_S_REF,
                              g_array_index(documents, document, here->first).tag);
            element.size = here->at.length;
            continue;
        }
        if (here != NULL && here->at.offset == offset && here->tag >= 0)
            elem_write_number(writer, ELEM_S_TAG, here->tag);
        writer_copy(writer, &element);
    }
    g_array_unref(documents);
    return writer_finish(writer);
}
