/* --diff. An input is compared with itself, with a changed copy, and one half with the other. */
#include "target.h"

#include "imp/share_documents.h"
#include "impdump/diff/bags.h"

static void on_difference(const difference *found, void *context)
{
    const diff_input *inputs = context;

    g_assert_cmpuint(found->offsets[0], <=, inputs[0].data.size);
    g_assert_cmpuint(found->offsets[1], <=, inputs[1].data.size);
    g_assert_true(found->text[0] != '\0' && g_utf8_validate(found->text, -1, NULL));
    g_assert_true(found->path[0] != '\0' && g_utf8_validate(found->path, -1, NULL));
}

static void on_remark(const char *text, void *context)
{
    (void)context;
    g_assert_true(g_utf8_validate(text, -1, NULL));
}

static diff_totals compare(const elem_decoder *decoder, elem_octets a, elem_octets b)
{
    diff_input inputs[] = {{"A", a}, {"B", b}};
    diff_totals totals =
        diff_bags(decoder, inputs, &(diff_listener){on_difference, on_remark, inputs});

    /* Sound files have a difference just if their octets do. */
    if (totals.faults == 0 || octets_equal(a, b)) {
        g_assert_cmpuint(totals.unknowns, ==, 0);
        g_assert_true((totals.changes + totals.encodings == 0) == octets_equal(a, b));
    }
    return totals;
}

static void compare_with_shared(elem_decoder *decoder, elem_octets input)
{
    imp_bag bag;

    imp_bag_index(&bag, decoder, input, 0, false);

    GBytes *shared = imp_share_documents(&bag);

    if (shared != NULL) {
        diff_totals totals = compare(decoder, input, octets_of_bytes(shared));

        g_assert_true(totals.faults > 0 || totals.changes == 0);
        g_bytes_unref(shared);
    }
    imp_bag_clear(&bag);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    elem_octets input = size > 0 ? octets_of(data, size) : NO_OCTETS;
    elem_decoder *decoder = feed_decoder_new(NULL, NULL);
    GString *changed = buffer_of(input);
    uint32_t chance = 1;

    for (size_t i = 0; i < size; i++)
        chance = chance * 31 + data[i];
    if (size > 0)
        ((uint8_t *)changed->str)[chance / 8 % size] ^= (uint8_t)(1 << chance % 8);
    compare(decoder, input, input);
    compare(decoder, input, octets_of_buffer(changed));
    /* The halves are cut where the first bag says that it ends, so that both can be sound. */
    size_t cut = size > LIST_COUNT_END ? LIST_COUNT_END + get_u24(data + 1) + 1 : 0;

    cut = cut < size ? cut : size / 2;
    compare(decoder, octets_at(input, (span){0, cut}), octets_from(input, cut));
    compare_with_shared(decoder, input);
    buffer_free(changed);
    elem_decoder_free(decoder);
    return 0;
}
