#include "impgen/send_bags.h"

#include "imp/framer.h"
#include "impgen/destination.h"
#include "lib/cli/cli.h"
#include "lib/cli/output.h"
#include "node/parcel.h"

typedef struct awaiting {
    elem_decoder *decoder;
    imp_framer framer;
    GHashTable *open; /* how many requests with each key have had no reply */
    size_t requests;
    size_t answered;
    size_t refused;
} awaiting;

static size_t count_open(const awaiting *self, uint64_t key)
{
    return GPOINTER_TO_SIZE(g_hash_table_lookup(self->open, &key));
}

static void set_open(const awaiting *self, uint64_t key, size_t count)
{
    g_hash_table_replace(self->open, g_memdup2(&key, sizeof key), GSIZE_TO_POINTER(count));
}

/* Returns what no reply can be expected for. */
static bag_losses note_requests(awaiting *self, elem_octets bags)
{
    GPtrArray *parcels = parcels_new();
    bag_losses losses = parcels_unpack_all(parcels, self->decoder, bags);

    for (guint i = 0; i < parcels->len; i++) {
        const parcel *item = parcels->pdata[i];

        if (!parcel_is_reply(item)) {
            set_open(self, item->key, count_open(self, item->key) + 1);
            self->requests++;
        }
    }
    g_ptr_array_unref(parcels);
    return losses;
}

static void note_reply(awaiting *self, const parcel *reply)
{
    parcel_view view;

    if (!parcel_is_reply(reply) || count_open(self, reply->key) == 0)
        return;
    set_open(self, reply->key, count_open(self, reply->key) - 1);
    self->answered++;
    parcel_open(&view, self->decoder, reply);
    self->refused += view.message.command[CMD_ERROR_CLASS].element.value != 0;
    parcel_close(&view);
}

static bool take_replies(elem_octets piece, void *context)
{
    awaiting *self = context;
    GPtrArray *parcels = parcels_new();
    imp_unit unit;

    append_octets(output_buffer(), piece);
    output_flush();
    framer_push(&self->framer, piece);
    while (framer_next(&self->framer, false, &unit)) {
        if (unit.kind == UNIT_BAG)
            parcels_unpack(parcels, self->decoder, unit.data);
    }
    for (guint i = 0; i < parcels->len; i++)
        note_reply(self, parcels->pdata[i]);
    g_ptr_array_unref(parcels);
    return self->requests > 0 && self->answered == self->requests;
}

/* Returns whether every message that needs a reply has had one. */
static bool tell_outcome(const awaiting *self, const char *name, exchange_end end,
                         bag_losses losses)
{
    bool is_answered = self->answered == self->requests && end != EXCHANGE_TIMED_OUT;

    if (!is_answered)
        cli_say("%s %s after answering %zu of %zu requests", name,
                end == EXCHANGE_TIMED_OUT ? "fell silent" : "closed the connection", self->answered,
                self->requests);
    if (self->refused > 0)
        cli_say("replies with an error class: %zu of %zu", self->refused, self->answered);
    if (bag_has_losses(losses))
        cli_say("part of the input names no transaction, so it cannot be answered; impdump --check "
                "says why");
    return is_answered && !bag_has_losses(losses);
}

int send_bags(const char *name, GSocketAddress *address, elem_octets bags, gint64 patience)
{
    awaiting self = {.decoder = elem_decoder_new(NULL, NULL),
                     .open = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL)};
    GError *error = NULL;
    int status = EXIT_TROUBLE;

    cli_apply_limits(self.decoder);
    destination_open();
    framer_init(&self.framer, self.decoder, true);
    if (bags.size == 0)
        cli_say("the input is empty, so no bag is sent");

    bag_losses losses = note_requests(&self, bags);
    exchange_end end = endpoint_exchange(address, bags, patience, take_replies, &self, &error);

    if (error != NULL)
        cli_say("%s: %s", name, error->message);
    if (end != EXCHANGE_UNCONNECTED) {
        destination_close();

        bool is_answered = tell_outcome(&self, name, end, losses);

        if (error == NULL)
            status = is_answered ? EXIT_DONE : EXIT_FAULTY_INPUT;
    }
    g_clear_error(&error);
    framer_clear(&self.framer);
    g_hash_table_destroy(self.open);
    elem_decoder_free(self.decoder);
    return status;
}
