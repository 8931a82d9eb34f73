/*
 * Bags and elements. The framer must find the same bags however the stream is cut, and the decoder
 * the same faults whichever fields are shown.
 */
#include "target.h"

#include "imp/fields.h"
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

static void log_diagnostic(const elem_event *event, void *log)
{
    /* imp.share.not_copied is about showing, so it rightly depends on the fields. */
    if (event->field != NULL && event->field->type == ELEM_TYPE_DIAGNOSTIC &&
        event->field != &imp_share_not_copied)
        g_string_append_printf(log, "%s@%zu+%zu ", event->field->name, event->offset,
                               event->length);
}

/* Only a walk that shows no elements steps over the regular lists. */
static GString *diagnose(elem_octets input, bool shows_elements)
{
    GString *log = g_string_new(NULL);
    elem_decoder *decoder = feed_decoder_new(log_diagnostic, log);
    const elem_field *field;

    for (size_t i = 0; (field = elem_field_at(i)) != NULL; i++) {
        if (field->type != ELEM_TYPE_DIAGNOSTIC)
            elem_decoder_select(decoder, field, shows_elements);
    }
    elem_decode(decoder, ELEM_KIND_IMP, input.data, input.size);
    elem_decoder_free(decoder);
    return log;
}

static void require_same(GString *one, GString *other)
{
    g_assert_cmpstr(one->str, ==, other->str);
    buffer_free(one);
    buffer_free(other);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    elem_octets input = octets_of(data, size);
    elem_decoder *decoder = feed_decoder_new(NULL, NULL);
    imp_bag bag;

    require_same(frame(input, size + 1), frame(input, 1 + size % 23));
    require_same(diagnose(input, true), diagnose(input, false));
    exercise(size % 5 == 0 ? ELEM_KIND_ELEMENTS : ELEM_KIND_IMP, input);
    imp_bag_index(&bag, decoder, input, 0, false);
    g_bytes_unref(imp_share_documents(&bag));
    imp_bag_clear(&bag);
    elem_decoder_free(decoder);
    return 0;
}
