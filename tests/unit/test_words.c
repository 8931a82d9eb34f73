/* The routines that take many octets at a time, against plain loops. */
#include "base/hash.h"
#include "base/lines.h"
#include "pmul/checksum.h"

enum {
    ROUNDS = 4000
};

/* Lines of plain text, with up to two odd octets. It is allocated exactly, for the sanitizer. */
static GBytes *some_text(GRand *dice)
{
    static const uint8_t odd[] = {0, '\n', '\r', '"', '\\', 0x1f, 0x7f, 0x80, 0xff};
    size_t size = (size_t)g_rand_int_range(dice, 1, g_rand_boolean(dice) ? 40 : 1500);
    size_t width = (size_t)g_rand_int_range(dice, 3, 700);
    uint8_t *text = g_malloc(size);

    for (size_t i = 0; i < size; i++)
        text[i] = i % width < width - 2 ? (uint8_t)g_rand_int_range(dice, '#', '\\')
                                        : (uint8_t) "\r\n"[i % width - (width - 2)];
    for (int left = g_rand_int_range(dice, 0, 3); left > 0; left--)
        text[g_rand_int(dice) % size] = odd[g_rand_int(dice) % sizeof odd];
    return g_bytes_new_take(text, size);
}

static void check_traits(elem_octets text)
{
    text_traits expected = {0};
    text_traits found = text_traits_of(text);
    size_t line = 0;

    for (size_t i = 0; i < text.size; i++) {
        line = text.data[i] == '\n' ? 0 : line + 1;
        expected.eight_bit |= text.data[i] > 127;
        expected.nul |= text.data[i] == 0;
        expected.bare_lf |= text.data[i] == '\n' && (i == 0 || text.data[i - 1] != '\r');
        expected.long_line |= line > 512;
    }
    g_assert_cmpint(text_is_ascii(text), ==, !expected.eight_bit);
    g_assert_cmpint(found.eight_bit, ==, expected.eight_bit);
    g_assert_cmpint(found.nul, ==, expected.nul);
    g_assert_cmpint(found.bare_lf, ==, expected.bare_lf);
    g_assert_cmpint(found.long_line, >=, expected.long_line);
}

static void check_escapes(elem_octets text)
{
    GString *expected = g_string_new(NULL);
    GString *found = g_string_new(NULL);

    for (size_t i = 0; i < text.size; i++)
        text_escape(expected, octets_of(text.data + i, 1), TEXT_JSON_OCTETS);
    text_escape(found, text, TEXT_JSON_OCTETS);
    g_assert_cmpstr(found->str, ==, expected->str);
    buffer_free(expected);
    buffer_free(found);
}

static void check_hash(elem_octets text, GRand *dice)
{
    GString *other = buffer_of(text);

    other->str[g_rand_int_range(dice, 0, (gint32)text.size)] ^= 1;
    g_assert_cmpuint(hash_octets(1, text), !=, hash_octets(1, octets_of_buffer(other)));
    buffer_free(other);
}

static void test_texts(void)
{
    GRand *dice = g_rand_new_with_seed(1);

    for (int round = 0; round < ROUNDS; round++) {
        GBytes *text = some_text(dice);

        check_traits(octets_of_bytes(text));
        check_escapes(octets_of_bytes(text));
        check_hash(octets_of_bytes(text), dice);
        g_bytes_unref(text);
    }
    g_rand_free(dice);
}

/* With the checksum in place, both of Fletcher's sums are zero. High octets strain the columns. */
static void test_fletcher(void)
{
    static uint8_t pdu[UINT16_MAX];

    for (size_t size = 8; size <= sizeof pdu; size += 1 + size / 50) {
        unsigned c0 = 0;
        unsigned c1 = 0;

        for (size_t i = 0; i < size; i++)
            pdu[i] = (uint8_t)(255 - i % 7 / 5);
        put_number(pdu + CHECKSUM_OFFSET, checksum_compute(octets_of(pdu, size), CHECKSUM_FLETCHER),
                   2);
        for (size_t i = 0; i < size; i++) {
            c0 = (c0 + pdu[i]) % 255;
            c1 = (c1 + c0) % 255;
        }
        g_assert_cmpuint(c0 | c1, ==, 0);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/words/texts", test_texts);
    g_test_add_func("/words/fletcher", test_fletcher);
    return g_test_run();
}
