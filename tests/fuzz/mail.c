/* The MULE envelope, headers and MIME, MIXER, SMTP, and what is made of them. */
#include "target.h"

#include "mail/smtp.h"
#include "mule/compose.h"
#include "node/mule_relay.h"

/* What is written for a payload reads as exactly one transaction. */
static void check_smtp(elem_octets payload)
{
    GString *commands = g_string_new(NULL);
    bool written = smtp_append_transaction(commands, payload, NULL) == NULL;
    smtp_reader reader = {.text = written ? octets_of_buffer(commands) : payload};

    g_assert_true((smtp_next(&reader) && reader.position == commands->len) || !written);
    smtp_reader_clear(&reader);
    buffer_free(commands);
}

static void relay(elem_octets payload)
{
    static const char *const users[] = {"ops", NULL};
    routes *table = routes_new();
    size_t lost;

    routes_set(table, "alpha.example", "alpha");
    g_array_unref(
        relay_step(&(mule_relay){"bravo.example", users, table}, payload, (elem_time){0}, &lost));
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
