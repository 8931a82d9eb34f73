/* An MPM. Whatever it is given, each message that it writes can be read again. */
#include "target.h"

#include "node/mpm_agent.h"

static void check_packing(elem_decoder *decoder, const GPtrArray *parcels)
{
    GString *bags = g_string_new(NULL);
    GPtrArray *again = parcels_new();

    parcels_pack(bags, parcels);
    /* A bare message gains a level, and each gains a stamp. */
    elem_decoder_set(decoder, ELEM_OPTION_MAX_DEPTH, 1000);
    elem_decoder_set(decoder, ELEM_OPTION_MAX_SIZE, (uint64_t)64 * FUZZ_MAX_SIZE);
    parcels_unpack_all(again, decoder, octets_of_buffer(bags));
    g_assert_cmpuint(again->len, ==, parcels->len);
    for (guint i = 0; i < again->len; i++)
        g_assert_null(((const parcel *)again->pdata[i])->fault);
    g_ptr_array_unref(again);
    buffer_free(bags);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const users[] = {"Cohen", "Linda", NULL};
    GArray *moved = g_array_new(FALSE, FALSE, sizeof(moved_mailbox));
    GArray *outbox = outbox_new();
    GPtrArray *parcels = parcels_new();
    mpm_routes table = mpm_routes_new();
    agent mpm = {feed_decoder_new(NULL, NULL),
                 size % 2 == 0 ? "10,3,0,52" : "10,1,0,52",
                 size % 3 == 0 ? "ISIA" : NULL,
                 NULL,
                 users,
                 users[1],
                 moved,
                 &table,
                 INT32_MAX};

    mpm_routes_set(&table, DEFAULT_ROUTE, "next");
    g_array_append_vals(
        moved, &(moved_mailbox){size % 5 == 0 ? "Cohen" : "Postel", "Linda", "10,3,0,52"}, 1);
    parcels_unpack_all(parcels, mpm.decoder, octets_of(data, size));
    for (guint i = 0; i < parcels->len; i++)
        agent_handle(&mpm, g_steal_pointer(&parcels->pdata[i]), (elem_time){0}, outbox);
    g_ptr_array_set_size(parcels, 0);
    for (guint i = 0; i < outbox->len; i++) {
        dispatch way = g_array_index(outbox, dispatch, i);

        if (way.kind == DISPATCH_STORE)
            agent_stored(&mpm, &way, g_bytes_get_size(way.parcel->document) % 7 != 0,
                         (elem_time){0}, outbox);
        if (way.parcel->fault == NULL)
            g_ptr_array_add(parcels, parcel_copy(way.parcel));
    }
    check_packing(mpm.decoder, parcels);
    g_ptr_array_unref(parcels);
    g_array_unref(outbox);
    g_array_unref(moved);
    mpm_routes_clear(&table);
    elem_decoder_free(mpm.decoder);
    return 0;
}
