/* Putting parcels in a bag, with tags that belong to that bag alone. */
#include "imp/compose.h"
#include "node/parcel.h"

enum {
    TAGS = UINT16_MAX + 1
};

typedef struct packing {
    elem_writer *writer;
    GHashTable *uses;    /* of each document, by the parcels that are still to be written */
    GHashTable *written; /* the tag + 1 of each document that is in this bag */
    size_t tags;
} packing;

static size_t count_tags(elem_octets document)
{
    elem_element element;
    size_t count = 0;

    for (size_t offset = 0; offset < document.size; offset += element.size) {
        element_read(document, offset, &element);
        count += element.code == ELEM_S_TAG;
    }
    return count;
}

static void copy_renumbered(packing *bag, elem_octets document)
{
    GHashTable *numbers = g_hash_table_new(NULL, NULL);
    elem_element element;

    for (size_t offset = 0; offset < document.size; offset += element.size) {
        element_read(document, offset, &element);

        gpointer old = GSIZE_TO_POINTER((size_t)element.value);

        /* Only a document that uses numbers again can have more tags than there are numbers. */
        if (element.code == ELEM_S_TAG && !g_hash_table_contains(numbers, old))
            g_hash_table_insert(numbers, old, GSIZE_TO_POINTER(bag->tags++ % TAGS));
        if (code_sharing_bit(element.code) != 0)
            element.value = (int64_t)GPOINTER_TO_SIZE(g_hash_table_lookup(numbers, old));
        writer_copy(bag->writer, &element);
    }
    g_hash_table_destroy(numbers);
}

static void write_document(packing *bag, GBytes *document)
{
    size_t tag = GPOINTER_TO_SIZE(g_hash_table_lookup(bag->written, document));
    size_t later = GPOINTER_TO_SIZE(g_hash_table_lookup(bag->uses, document)) - 1;

    g_hash_table_insert(bag->uses, document, GSIZE_TO_POINTER(later));
    compose_name(bag->writer, imp_part_names[PART_DOC]);
    if (tag != 0) {
        elem_write_number(bag->writer, ELEM_S_REF, (int64_t)tag - 1);
        return;
    }
    if (later > 0 && bag->tags + count_tags(octets_of_bytes(document)) < TAGS) {
        elem_write_number(bag->writer, ELEM_S_TAG, (int64_t)bag->tags++);
        g_hash_table_insert(bag->written, document, GSIZE_TO_POINTER(bag->tags));
    }
    copy_renumbered(bag, octets_of_bytes(document));
}

static bool has_room(const packing *bag, GBytes *document)
{
    return bag->tags == 0 || document == NULL || g_hash_table_contains(bag->written, document) ||
           bag->tags + count_tags(octets_of_bytes(document)) < TAGS;
}

void parcels_pack(GString *out, const GPtrArray *parcels)
{
    packing bag = {elem_writer_new(), g_hash_table_new(NULL, NULL), g_hash_table_new(NULL, NULL),
                   0};

    for (guint i = 0; i < parcels->len; i++) {
        GBytes *document = ((const parcel *)parcels->pdata[i])->document;

        g_hash_table_insert(
            bag.uses, document,
            GSIZE_TO_POINTER(GPOINTER_TO_SIZE(g_hash_table_lookup(bag.uses, document)) + 1));
    }
    elem_write_open(bag.writer, ELEM_LIST, false);
    for (guint i = 0; i < parcels->len; i++) {
        const parcel *next = parcels->pdata[i];
        elem_octets head = octets_of_bytes(next->head);

        if (!has_room(&bag, next->document)) {
            elem_write_close(bag.writer);
            elem_write_open(bag.writer, ELEM_LIST, false);
            g_hash_table_remove_all(bag.written);
            bag.tags = 0;
        }
        /* All but its ENDLIST. */
        writer_copy_all(bag.writer, octets_of(head.data, head.size - 1));
        if (next->document != NULL)
            write_document(&bag, next->document);
        elem_write_close(bag.writer);
    }
    elem_write_close(bag.writer);
    append_octets(out, elem_writer_octets(bag.writer));
    elem_writer_free(bag.writer);
    g_hash_table_destroy(bag.written);
    g_hash_table_destroy(bag.uses);
}

GBytes *document_renumbered(elem_octets document)
{
    packing bag = {.writer = elem_writer_new()};

    copy_renumbered(&bag, document);
    return writer_finish(bag.writer);
}
