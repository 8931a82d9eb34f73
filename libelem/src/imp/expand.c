#include "imp/expand.h"

#include "element/writer.h"
#include "imp/pairs.h"

bool imp_expansion_fits(const imp_bag *bag, elem_option *limit)
{
    const uint64_t *limits = bag->out->limits;

    *limit = bag->bulk.size > limits[ELEM_OPTION_MAX_SIZE] ? ELEM_OPTION_MAX_SIZE
                                                           : ELEM_OPTION_MAX_DEPTH;
    return *limit == ELEM_OPTION_MAX_DEPTH && bag->bulk.depth <= limits[ELEM_OPTION_MAX_DEPTH];
}

bool imp_expand_into(elem_writer *writer, const imp_bag *bag, span at, uint64_t *room)
{
    GArray *suspended = g_array_new(FALSE, FALSE, sizeof(span));

    while (at.length > 0 || suspended->len > 0) {
        elem_element element;

        if (at.length == 0) {
            at = g_array_index(suspended, span, suspended->len - 1);
            g_array_set_size(suspended, suspended->len - 1);
            continue;
        }
        element_read(bag->data, at.offset, &element);
        if (element.size > *room)
            break;
        *room -= element.size;
        at = span_between(at.offset + element.size, span_end(at));
        if (element.code == ELEM_S_REF) {
            imp_value data = imp_resolve(bag, imp_value_at(bag, element.offset));

            g_array_append_val(suspended, at);
            at = value_span(&data);
        } else if (element.code != ELEM_S_TAG) {
            writer_copy(writer, &element);
        }
    }
    g_array_unref(suspended);
    return at.length == 0;
}

GBytes *imp_expand(const imp_bag *bag, span at)
{
    elem_writer *writer = elem_writer_new();
    uint64_t room = UINT64_MAX;

    imp_expand_into(writer, bag, at, &room);
    return writer_finish(writer);
}
