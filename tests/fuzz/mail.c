/* The MULE envelope, headers and MIME, MIXER, SMTP, and what is made of them. */
#include "target.h"

#include "mail/smtp.h"
#include "mule/compose.h"
#include "node/mule_relay.h"

/* What is written for a payload reads as exactly one transaction. */
static void check_smtp(elem_octets payload)
{
    GString *commands = g_string_new(NULL);
    bool written = smtp_append_transaction(commands, payload) == NULL;
    smtp_reader reader = {.text = written ? octets_of_buffer(commands) : payload};

    g_assert_true((smtp_next(&reader) && reader.position == commands->len) || !written);
    smtp_reader_clear(&reader);
    buffer_free(commands);
}

static void relay(elem_octets payload)
{
    static const char *const users[] = {"ops", NULL};
    routes *table = routes_new();
    static const char *lacking[] = {"BINARYMIME", "BY", "SMTPUTF8", "RRVS", NULL};
    GHashTable *smtp_hops = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    relay_losses losses;

    routes_set(table, "alpha.example", "alpha");
    routes_set(table, "example.org", "smtp");
    g_hash_table_insert(smtp_hops, g_strdup("smtp"), lacking);

    mule_relay step = {
        "bravo.example",      users, table, smtp_hops, (int64_t)(payload.size % 3) * 100,
        payload.size % 2 == 0};
    GArray *results = relay_step(&step, payload, (elem_time){INT32_MAX, 0}, &losses);

    /* A recipient that the gateway cannot take has failed before its payload is made. */
    for (guint i = 0; i < results->len; i++) {
        const GString *commands = g_array_index(results, relayed, i).commands;

        g_assert_true(commands == NULL || commands->len > 0);
    }
    g_array_unref(results);
    g_hash_table_destroy(smtp_hops);
    routes_free(table);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    elem_octets input = octets_of(data, size);
    GString *payload = g_string_new(NULL);

    exercise(elem_detect(data, size) == ELEM_KIND_MAIL ? ELEM_KIND_MAIL : ELEM_KIND_MULE, input);
    g_free(mule_compose(payload, input, &(envelope_wishes){0}));
    check_smtp(input);
    relay(input);
    buffer_free(payload);
    return 0;
}
