/* The cursor and the writer, against octets worked out from RFC 759 section 3.7. */
#include "base/text.h"
#include "element/codes.h"

static void assert_written(elem_writer *writer, const char *hex)
{
    GString *text = g_string_new(NULL);

    text_append_hex(text, elem_writer_octets(writer));
    g_assert_cmpstr(text->str, ==, hex);
    buffer_free(text);
    elem_writer_free(writer);
}

static void test_scalars(void)
{
    elem_writer *writer = elem_writer_new();

    g_assert_true(elem_write_number(writer, ELEM_NOP, 0));
    g_assert_true(elem_write_octets(writer, ELEM_PAD, octets_of_string("p")));
    g_assert_true(elem_write_number(writer, ELEM_BOOLEAN, 1));
    g_assert_true(elem_write_number(writer, ELEM_INDEX, 65535));
    g_assert_true(elem_write_number(writer, ELEM_INTEGER, -2));
    g_assert_true(elem_write_octets(writer, ELEM_EPI, octets_of_string("\xff")));
    g_assert_true(elem_write_bits(writer, (const uint8_t *)"\xa5\xe0", 11));
    g_assert_true(elem_write_octets(writer, ELEM_NAME, octets_of_string("n")));
    g_assert_true(elem_write_octets(writer, ELEM_TEXT, octets_of_string("t")));
    g_assert_true(elem_write_octets(writer, ELEM_ENCRYPT, octets_of("\1\0\2e", 4)));
    assert_written(writer, "00"
                           "0100000170"
                           "0201"
                           "03ffff"
                           "04fffffffe"
                           "05000001ff"
                           "0600000ba5e0"
                           "07016e"
                           "0800000174"
                           "0e00000401000265");
}

static void test_refusals(void)
{
    static const uint8_t long_name[256];
    elem_writer *writer = elem_writer_new();

    g_assert_false(elem_write_number(writer, ELEM_INDEX, 65536));
    g_assert_false(elem_write_number(writer, ELEM_INDEX, -1));
    g_assert_false(elem_write_number(writer, ELEM_INTEGER, INT64_C(1) << 31));
    g_assert_false(elem_write_number(writer, ELEM_ENDLIST, 0));
    g_assert_false(elem_write_number(writer, ELEM_TEXT, 0));
    g_assert_false(elem_write_octets(writer, ELEM_NAME, octets_of(long_name, sizeof long_name)));
    g_assert_false(elem_write_octets(writer, ELEM_LIST, octets_of("", 0)));
    g_assert_false(elem_write_bits(writer, long_name, 1 << 24));
    g_assert_false(elem_write_open(writer, ELEM_NAME, false));
    g_assert_false(elem_write_close(writer));
    assert_written(writer, "");
}

/* ( ( a, tag 1 b ) ( c, ref 1 ) ) */
static void test_sharing_bits(void)
{
    elem_writer *writer = elem_writer_new();

    elem_write_open(writer, ELEM_LIST, false);
    elem_write_open(writer, ELEM_LIST, false);
    elem_write_number(writer, ELEM_BOOLEAN, 0);
    elem_write_number(writer, ELEM_S_TAG, 1);
    elem_write_number(writer, ELEM_BOOLEAN, 1);
    elem_write_close(writer);
    elem_write_open(writer, ELEM_LIST, true);
    elem_write_number(writer, ELEM_BOOLEAN, 0);
    elem_write_number(writer, ELEM_S_REF, 1);
    elem_write_close(writer);
    elem_write_close(writer);
    assert_written(writer, "c900001c0002"
                           "490000090002"
                           "02000c000102010b"
                           "890000000000"
                           "02000d00010b"
                           "0b");
}

static uint32_t octet_count_of(elem_code code, size_t members, size_t text_size)
{
    elem_writer *writer = elem_writer_new();
    uint8_t *text = g_malloc0(text_size + 1);

    elem_write_open(writer, code, false);
    for (size_t i = 0; i < members; i++)
        elem_write_octets(writer, ELEM_TEXT, octets_of(text, text_size));
    elem_write_close(writer);

    uint32_t count = get_u24(elem_writer_octets(writer).data + 1);

    elem_writer_free(writer);
    g_free(text);
    return count;
}

static void test_large_lists_go_open_ended(void)
{
    g_assert_cmpuint(octet_count_of(ELEM_LIST, 0, 0), ==, 2);
    g_assert_cmpuint(octet_count_of(ELEM_PROPLIST, 0, 0), ==, 1);
    g_assert_cmpuint(octet_count_of(ELEM_LIST, 65535, 0), ==, 2 + 4 * 65535);
    g_assert_cmpuint(octet_count_of(ELEM_LIST, 65536, 0), ==, 0);
    g_assert_cmpuint(octet_count_of(ELEM_PROPLIST, 510, 0), ==, 1 + 4 * 510);
    g_assert_cmpuint(octet_count_of(ELEM_PROPLIST, 512, 0), ==, 0);
    g_assert_cmpuint(octet_count_of(ELEM_LIST, 1, MAX_COUNT - 6), ==, MAX_COUNT);
    g_assert_cmpuint(octet_count_of(ELEM_LIST, 1, MAX_COUNT - 5), ==, 0);
}

/* Walks data that arrives `step` octets at a time, and checks what the cursor promises. */
static char *walk(elem_octets data, size_t step)
{
    GString *log = g_string_new(NULL);
    elem_level levels[5];
    elem_cursor cursor;
    elem_element element;
    elem_status status;
    size_t given = 0;
    size_t covered = 0;
    int depth = 0;

    elem_cursor_init(&cursor, data, levels, G_N_ELEMENTS(levels));
    elem_cursor_extend(&cursor, octets_of(data.data, 0), false);
    while ((status = elem_cursor_next(&cursor, &element)) != ELEM_END) {
        if (status == ELEM_MORE) {
            g_assert_false(cursor.complete);
            given = MIN(given + step, data.size);
            elem_cursor_extend(&cursor, octets_of(data.data, given), given == data.size);
            continue;
        }
        g_assert_cmpuint(element.offset, ==, covered);
        covered += element.size;
        depth += opens_list(status, &element) - closes_list(status, &element);
        g_string_append_printf(log, "%d:%u@%zu+%zu ", status, element.code, element.offset,
                               element.data.size);
    }
    g_assert_cmpuint(covered, ==, data.size);
    g_assert_cmpint(depth, ==, 0);
    return g_string_free(log, FALSE);
}

static void test_damage_and_division(void)
{
    GRand *random = g_rand_new_with_seed(759);
    char *sample;
    gsize size;

    g_assert_true(
        g_file_get_contents(SOURCE_ROOT "/captures/every-element.imp", &sample, &size, NULL));
    for (int round = 0; round < 5000; round++) {
        uint8_t *copy = g_memdup2(sample, size);
        elem_octets data = octets_of(
            copy, round % 4 == 0 ? (size_t)g_rand_int_range(random, 1, (gint32)size) : size);

        for (int changes = g_rand_int_range(random, 0, 5); changes > 0; changes--)
            copy[g_rand_int_range(random, 0, (gint32)size)] =
                (uint8_t)g_rand_int_range(random, 0, round % 2 ? 16 : 256);

        char *whole = walk(data, size);
        char *divided = walk(data, (size_t)g_rand_int_range(random, 1, 9));

        g_assert_cmpstr(whole, ==, divided);
        g_free(whole);
        g_free(divided);
        g_free(copy);
    }
    g_free(sample);
    g_rand_free(random);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/writer/scalars", test_scalars);
    g_test_add_func("/writer/refusals", test_refusals);
    g_test_add_func("/writer/sharing-bits", test_sharing_bits);
    g_test_add_func("/writer/open-ended", test_large_lists_go_open_ended);
    g_test_add_func("/cursor/damage-and-division", test_damage_and_division);
    return g_test_run();
}
