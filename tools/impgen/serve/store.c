#include "impgen/serve/store.h"

#include "node/mpm_routes.h"

spool store_open(const char *path, const char *const *users)
{
    GPtrArray *folders = g_ptr_array_new_with_free_func(g_free);

    g_ptr_array_add(folders, g_strdup(SPOOL_QUEUE));
    g_ptr_array_add(folders, g_strdup(SPOOL_REPLIES));
    for (; *users != NULL; users++)
        g_ptr_array_add(folders, g_strdup(*users));
    g_ptr_array_add(folders, NULL);

    spool self = spool_open(path, (const char *const *)folders->pdata, "MPM");

    g_ptr_array_unref(folders);
    return self;
}

/* Transaction numbers wrap around, so the document is part of what makes a repeat. */
static char *name_of_delivery(elem_decoder *decoder, const char *user, const parcel *delivery,
                              elem_octets content, const char *extension)
{
    GString *address = g_string_new(NULL);
    parcel_view view;

    parcel_open(&view, decoder, delivery);
    imp_append_mpm(address, &view.message.id.mpm);

    char *mpm = mpm_canonical_name(address->str);

    g_string_printf(address, "%s/%s/%" G_GINT64_FORMAT "/", user, mpm,
                    view.message.id.pairs[ID_TRANSACTION].element.value);

    char *name = spool_digest_name(octets_of_buffer(address), content, extension);

    parcel_close(&view);
    g_free(mpm);
    buffer_free(address);
    return name;
}

bool store_document(const spool *self, elem_decoder *decoder, const char *user,
                    const parcel *delivery)
{
    elem_octets content = octets_of_bytes(delivery->document);
    elem_element first;
    bool is_text = element_read(content, 0, &first) == ELEM_OK && first.code == ELEM_TEXT;

    content = is_text ? first.data : content;

    char *name = name_of_delivery(decoder, user, delivery, content, is_text ? "txt" : "elements");
    bool stored = spool_write_once(self, user, name, content) != SPOOL_FAILED;

    g_free(name);
    return stored;
}

void store_reply(const spool *self, parcel *reply)
{
    GPtrArray *one = parcels_new();
    GString *bag = g_string_new(NULL);

    g_ptr_array_add(one, reply);
    parcels_pack(bag, one);

    char *name = spool_digest_name(octets_of_buffer(bag), NO_OCTETS, "imp");

    spool_write(self, SPOOL_REPLIES, name, octets_of_buffer(bag));
    g_free(name);
    buffer_free(bag);
    g_ptr_array_unref(one);
}
