/* A list's digest is made of its members', and a reference has that of its data. */
#include "imp/digest.h"

typedef struct open_list {
    GChecksum *sum;
    size_t offset;
} open_list;

/* A list's counts and high bits depend on the sharing in it, so they are left out. */
static GChecksum *begin(const elem_element *element)
{
    GChecksum *sum = g_checksum_new(G_CHECKSUM_SHA256);
    bool is_list = code_is_list(element->code);
    int64_t header[] = {element->code, is_list ? element->count == 0 : element->count,
                        is_list ? 0 : element->value};

    g_checksum_update(sum, (const guchar *)header, sizeof header);
    g_checksum_update(sum, element->data.data, (gssize)element->data.size);
    return sum;
}

static imp_digest finish(GChecksum *sum)
{
    imp_digest digest;
    gsize size = sizeof digest.octets;

    g_checksum_get_digest(sum, digest.octets, &size);
    g_checksum_free(sum);
    return digest;
}

/* Its keys are the offsets of the data that references stand for. */
static GHashTable *make_room_for_shared(const imp_bag *bag)
{
    GHashTable *shared = g_hash_table_new_full(NULL, NULL, NULL, g_free);

    for (guint i = 0; bag->tags != NULL && i < bag->tags->len; i++) {
        const imp_tag *tag = imp_tag_number(bag, i);

        if (tag->first_ref != NO_INDEX)
            g_hash_table_insert(shared, GSIZE_TO_POINTER(tag->target), g_new0(imp_digest, 1));
    }
    return shared;
}

void imp_digest_all(const imp_bag *bag, digest_handler *handler, void *context)
{
    GHashTable *shared = make_room_for_shared(bag);
    open_list *lists = g_new0(open_list, bag->depth + 1);
    size_t depth = 0;
    elem_element element;

    for (size_t offset = 0; offset < bag->data.size; offset += element.size) {
        size_t start = offset;
        imp_digest digest;

        element_read(bag->data, offset, &element);
        if (element.code == ELEM_S_TAG)
            continue;
        if (code_is_list(element.code)) {
            lists[depth++] = (open_list){begin(&element), offset};
            continue;
        }
        if (element.code == ELEM_S_REF) {
            digest = *(const imp_digest *)g_hash_table_lookup(
                shared, GSIZE_TO_POINTER(imp_ref_target(bag, imp_ref_at(bag, offset))));
        } else if (element.code == ELEM_ENDLIST && depth > 0) {
            start = lists[--depth].offset;
            digest = finish(lists[depth].sum);
        } else {
            digest = finish(begin(&element));
        }

        imp_digest *kept = g_hash_table_lookup(shared, GSIZE_TO_POINTER(start));

        if (kept != NULL)
            *kept = digest;
        if (depth > 0)
            g_checksum_update(lists[depth - 1].sum, digest.octets, sizeof digest.octets);
        handler(start, &digest, context);
    }
    g_free(lists);
    g_hash_table_destroy(shared);
}
