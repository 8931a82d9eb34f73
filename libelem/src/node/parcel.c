#include "node/parcel.h"

void parcel_open(parcel_view *view, elem_decoder *decoder, const parcel *self)
{
    imp_bag_index(&view->bag, decoder, octets_of_bytes(self->head), 0, false);

    imp_value whole = imp_value_at(&view->bag, 0);

    imp_read_message(&view->bag, &whole, &view->message);
}

void parcel_close(parcel_view *view)
{
    imp_bag_clear(&view->bag);
}

parcel *parcel_new(elem_decoder *decoder, GBytes *head, GBytes *document)
{
    parcel *self = g_new(parcel, 1);
    parcel_view view;

    *self = (parcel){.head = head, .document = document};
    parcel_open(&view, decoder, self);
    self->op = view.message.op;

    bool named = !view.bag.unsound && imp_id_is_sound(&view.message.id) &&
                 imp_transaction_key(decoder->seed, &view.message, &self->key);

    parcel_close(&view);
    if (named)
        return self;
    parcel_free(self);
    return NULL;
}

parcel *parcel_copy(const parcel *self)
{
    g_bytes_ref(self->head);
    if (self->document != NULL)
        g_bytes_ref(self->document);
    return g_memdup2(self, sizeof *self);
}

void parcel_free(gpointer self)
{
    if (self == NULL)
        return;
    g_bytes_unref(((parcel *)self)->head);
    g_bytes_unref(((parcel *)self)->document);
    g_free(self);
}

void parcel_append_summary(GString *out, elem_decoder *decoder, const parcel *self)
{
    parcel_view view;

    parcel_open(&view, decoder, self);
    imp_append_summary(out, &view.message);
    imp_append_mpm(g_string_append(out, " from "), &view.message.id.mpm);
    parcel_close(&view);
}

void parcels_withdraw(GPtrArray *parcels, uint64_t key, GPtrArray *withdrawn)
{
    for (guint i = 0; i < parcels->len;) {
        const parcel *item = parcels->pdata[i];

        if (item->key == key && !parcel_is_reply(item))
            g_ptr_array_add(withdrawn, g_ptr_array_steal_index(parcels, i));
        else
            i++;
    }
}
