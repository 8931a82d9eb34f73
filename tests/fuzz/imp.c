/* Bags and elements. The framer must find the same bags however the stream is cut. */
#include "target.h"

#include "imp/framer.h"
#include "imp/share_documents.h"

static GString *frame(elem_octets stream, size_t step)
{
    GString *log = g_string_new(NULL);
    elem_decoder *limits = elem_decoder_new(NULL, NULL);
    imp_framer framer;
    imp_unit unit;

    elem_decoder_set(limits, ELEM_OPTION_MAX_DEPTH, 16);
    elem_decoder_set(limits, ELEM_OPTION_MAX_SIZE, 1000);
    framer_init(&framer, limits, stream.size % 2 == 0);
    elem_decoder_free(limits);
    for (size_t offset = 0; offset < stream.size + step; offset += step) {
        framer_push(&framer, octets_at(stream, (span){offset, step}));
        while (framer_next(&framer, offset >= stream.size, &unit)) {
            if (unit.kind != UNIT_PADDING)
                g_string_append_printf(log, "%d@%zu+%zu ", unit.kind, unit.offset, unit.data.size);
        }
    }
    framer_clear(&framer);
    return log;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    elem_octets input = octets_of(data, size);
    GString *whole = frame(input, size + 1);
    GString *divided = frame(input, 1 + size % 23);
    elem_decoder *decoder = feed_decoder_new(NULL, NULL);
    imp_bag bag;

    g_assert_cmpstr(whole->str, ==, divided->str);
    buffer_free(whole);
    buffer_free(divided);
    exercise(size % 5 == 0 ? ELEM_KIND_ELEMENTS : ELEM_KIND_IMP, input);
    imp_bag_index(&bag, decoder, input, 0, false);
    g_bytes_unref(imp_share_documents(&bag));
    imp_bag_clear(&bag);
    elem_decoder_free(decoder);
    return 0;
}
