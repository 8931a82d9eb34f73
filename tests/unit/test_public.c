/* The public functions that write MULE, and those that free or close. */
#include <elem/element.h>
#include <elem/mule.h>
#include <elem/track.h>

#include <glib.h>
#include <string.h>
#include <zlib.h>

static const char *const one_recipient[] = {"<b@y>", NULL};
static const uint32_t nodes[] = {0x0a000002, 0x0a000003};

static elem_octets text_of(const char *text)
{
    return (elem_octets){(const uint8_t *)text, strlen(text)};
}

static void check_same(const void *found, size_t size, const void *expected, size_t expected_size)
{
    g_assert_cmpuint(size, ==, expected_size);
    g_assert_true(memcmp(found, expected, size) == 0);
}

static void test_null_is_accepted(void)
{
    elem_decoder_free(NULL);
    elem_tracker_free(NULL);
    elem_stream_close(NULL);
    elem_finding_free(NULL);
    elem_writer_free(NULL);
    elem_mule_free(NULL);
    g_assert_false(elem_write_close(NULL));
}

/* The message must be short, so that each length takes one octet. */
static void check_payload(const char *sender, elem_octets mail, const char *expected)
{
    const char *fault = "";
    elem_mule *message = elem_mule_new(sender, one_recipient, mail, &fault);
    elem_octets all = elem_mule_octets(message);
    uint8_t size = (uint8_t)(all.size - 18);
    const uint8_t head[18] = {0x30, size + 16, 0xa0, 3, 2,  1,    0,        0x30, size + 9,
                              0xa0, 3,         2,    1, 25, 0xa0, size + 2, 4,    size};
    uint8_t payload[200];
    uLongf length = sizeof payload;

    g_assert_null(fault);
    check_same(all.data, sizeof head, head, sizeof head);
    g_assert_cmpint(uncompress(payload, &length, all.data + sizeof head, size), ==, Z_OK);
    check_same(payload, length, expected, strlen(expected));
    elem_mule_free(message);
}

static void test_payloads(void)
{
    check_payload("<>", (elem_octets){0}, "<>\r\n<b@y>\r\n\r\n");
    check_payload("<a@x>", text_of("MT-Priority: 4\n\n\xe9\n"),
                  "<a@x> MT-PRIORITY=4 BODY=8BITMIME\r\n<b@y>\r\n\r\n"
                  "MT-Priority: 4\r\n\r\n\xe9\r\n");
    check_payload("<a@x>  BODY=BINARYMIME MT-PRIORITY=1", text_of("MT-Priority: 4\n\n\xe9\n"),
                  "<a@x> BODY=BINARY MT-PRIORITY=1\r\n<b@y>\r\n\r\n"
                  "MT-Priority: 4\r\n\r\n\xe9\n");
}

static void check_refused(const char *sender, const char *const *recipients, size_t size,
                          const char *word)
{
    const char *fault = NULL;
    elem_octets mail = {(const uint8_t *)"", size};

    g_assert_null(elem_mule_new(sender, recipients, mail, &fault));
    g_assert_nonnull(strstr(fault, word));
    g_assert_null(elem_mule_new(sender, recipients, mail, NULL));
}

static void test_bad_envelopes(void)
{
    static const char *const lines[] = {NULL, "", "a@x", "<a@x", "<a@x>y", "<a@x> A\r\n<c@z>"};

    for (size_t i = 0; i < G_N_ELEMENTS(lines); i++) {
        check_refused(lines[i], one_recipient, 0, "sender");
        check_refused("<>", (const char *const[]){lines[i], NULL}, 0, "recipient");
    }
    check_refused("<>", (const char *const[]){"<b@y>", "<>", NULL}, 0, "recipient");
    check_refused("<>", NULL, 0, "recipient");
    check_refused("<>", one_recipient, ((size_t)1 << 30) + 1, "1 GiB");
}

typedef struct collection {
    size_t pdu_size;
    unsigned pdus;
    unsigned total;
    GByteArray *data;
} collection;

static void collect(elem_octets pdu, unsigned number, void *context)
{
    static const uint8_t address[] = {10, 0, 0, 1, 0, 0, 0, 7, 1,  2, 3, 4, 0, 2, 0, 0,
                                      10, 0, 0, 2, 0, 0, 0, 9, 10, 0, 0, 3, 0, 0, 0, 9};
    collection *all = context;
    unsigned field = (unsigned)pdu.data[4] << 8 | pdu.data[5];

    g_assert_cmpuint(number, ==, all->pdus++);
    g_assert_cmpuint(pdu.size, <=, all->pdu_size);
    g_assert_cmpuint((size_t)pdu.data[0] << 8 | pdu.data[1], ==, pdu.size);
    g_assert_cmpuint(pdu.data[2], ==, 6);
    g_assert_cmpuint(pdu.data[3], ==, number == 0 ? 2 : 0);
    if (number == 0) {
        check_same(pdu.data + 8, pdu.size - 8, address, sizeof address);
        all->total = field;
        return;
    }
    g_assert_cmpuint(field, ==, number);
    check_same(pdu.data + 8, 8, address, 8);
    g_assert_cmpuint(pdu.size, >, 16);
    g_byte_array_append(all->data, pdu.data + 16, (guint)pdu.size - 16);
}

/* Returns whether it was cut. Then the PDUs add up to the message, and otherwise there are none. */
static bool cut(const elem_mule *message, size_t pdu_size, size_t destinations)
{
    elem_transfer transfer = {0x0a000001, 7, 0x01020304, nodes, destinations, 9, pdu_size};
    collection all = {.pdu_size = pdu_size, .data = g_byte_array_new()};
    elem_octets whole = elem_mule_octets(message);
    bool done = elem_mule_cut(message, &transfer, collect, &all);

    g_assert_cmpuint(all.pdus, ==, done ? all.total + 1 : 0);
    if (done)
        check_same(all.data->data, all.data->len, whole.data, whole.size);
    g_byte_array_unref(all.data);
    return done;
}

static elem_mule *noise(size_t size)
{
    GRand *dice = g_rand_new_with_seed(8494);
    uint8_t *mail = g_malloc(size);

    for (size_t i = 0; i < size; i++)
        mail[i] = (uint8_t)g_rand_int(dice);

    elem_mule *message = elem_mule_new("<>", one_recipient, (elem_octets){mail, size}, NULL);

    g_free(mail);
    g_rand_free(dice);
    return message;
}

static void test_cutting(void)
{
    elem_mule *small = noise(500);
    elem_mule *large = noise((size_t)65535 * 24);

    for (size_t size = 0; size < 700; size++)
        g_assert_true(cut(small, size, 2) == (size >= 40));
    g_assert_false(cut(small, 512, 0));
    g_assert_false(cut(small, 512, SIZE_MAX / 8 + 2));
    g_assert_false(cut(large, 40, 2));
    g_assert_true(cut(large, 41, 2));
    g_assert_true(cut(large, 65535, 2));
    g_assert_false(cut(large, 65536, 2));
    elem_mule_free(small);
    elem_mule_free(large);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/public/null", test_null_is_accepted);
    g_test_add_func("/public/payloads", test_payloads);
    g_test_add_func("/public/envelopes", test_bad_envelopes);
    g_test_add_func("/public/cutting", test_cutting);
    return g_test_run();
}
