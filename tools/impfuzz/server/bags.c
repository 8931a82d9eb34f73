/* An MPM is sent each input on a connection of its own, and replies there. */
#include "imp/fields.h"
#include "impfuzz/server/exchange.h"
#include "lib/capture/feed.h"
#include "node/parcel.h"

#include <inttypes.h>

enum {
    LAST_CLASS = 6 /* RFC 759 section 3.6 */
};

typedef struct listening {
    GString *replies;
    size_t awaited; /* messages after which it need not wait for the close; 0 to wait */
    gint64 deadline;
} listening;

static size_t count_messages(elem_octets bags, bool replies)
{
    elem_decoder *decoder = feed_decoder_new(NULL, NULL);
    GPtrArray *parcels = parcels_new();
    size_t count = 0;

    parcels_unpack_all(parcels, decoder, bags);
    for (guint i = 0; i < parcels->len; i++)
        count += parcel_is_reply(parcels->pdata[i]) == replies;
    g_ptr_array_unref(parcels);
    elem_decoder_free(decoder);
    return count;
}

static bool take_replies(elem_octets piece, void *context)
{
    const listening *self = context;

    if (self->replies->len < FUZZ_MAX_SIZE)
        append_octets(self->replies, piece);
    return g_get_monotonic_time() > self->deadline ||
           (self->awaited > 0 &&
            count_messages(octets_of_buffer(self->replies), true) >= self->awaited);
}

/* A port whose queue of connections is full lets them time out, and that is no refusal. */
static exchange_end exchange(const remote *target, elem_octets bags, gint64 patience,
                             GString *replies)
{
    listening self = {replies, target->keeps_open ? count_messages(bags, false) : 0,
                      g_get_monotonic_time() + patience};
    GError *error = NULL;
    exchange_end end =
        endpoint_exchange(target->address, bags, patience, take_replies, &self, &error);

    if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_TIMED_OUT))
        end = EXCHANGE_TIMED_OUT;
    g_clear_error(&error);
    return end;
}

static void note_class(const elem_event *event, void *context)
{
    remote *target = context;

    if (event->field != &imp_error_class)
        return;
    target->accepted |= event->value.number == 0;
    if (event->value.number > LAST_CLASS)
        append_string(target->reply, "an unknown class\n");
    else
        g_string_append_printf(target->reply, "class %" PRIu64 "\n", event->value.number);
}

bool bags_send(remote *target, elem_octets bags)
{
    GString *replies = g_string_new(NULL);
    exchange_end end = exchange(target, bags, target->patience, replies);
    elem_decoder *decoder = feed_decoder_new(note_class, target);

    elem_decode(decoder, ELEM_KIND_IMP, (const uint8_t *)replies->str, replies->len);
    target->stalled = end == EXCHANGE_TIMED_OUT && !target->keeps_open;
    target->unanswered = replies->len == 0 && end != EXCHANGE_UNCONNECTED;
    if (target->reply->len == 0)
        append_string(target->reply, replies->len > 0  ? "unreadable\n"
                                     : target->stalled ? "none, and no close\n"
                                                       : "none\n");
    elem_decoder_free(decoder);
    buffer_free(replies);
    return end != EXCHANGE_UNCONNECTED;
}

response bags_ask(remote *target, elem_octets request, gint64 patience)
{
    GString *replies = g_string_new(NULL);
    exchange_end end = exchange(target, request, patience, replies);
    bool has_answered = replies->len > 0;

    target->is_foreign =
        has_answered && elem_detect((const uint8_t *)replies->str, replies->len) != ELEM_KIND_IMP;
    buffer_free(replies);
    target->keeps_open |= has_answered && end == EXCHANGE_TIMED_OUT;
    if (has_answered)
        return RESPONSE_ANSWER;
    if (end == EXCHANGE_UNCONNECTED)
        return RESPONSE_REFUSAL;
    return end == EXCHANGE_CLOSED ? RESPONSE_CLOSE : RESPONSE_SILENCE;
}
