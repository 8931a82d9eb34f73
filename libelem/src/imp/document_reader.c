#include "imp/document_reader.h"

enum {
    SHORT_VALUE = 2 + UINT8_MAX, /* the longest NAME */
    /* A step may print a line, so the size limit gives fewer of them than octets: 65,536 at first.
     */
    OCTETS_A_STEP = 4096
};

document_reader document_reader_for(imp_bag *bag, const imp_value *document)
{
    uint64_t limit = bag->out->limits[ELEM_OPTION_MAX_SIZE];
    uint64_t steps = limit / OCTETS_A_STEP + bag->data.size + bag->spent.copies;
    imp_bulk shared = imp_referenced_bulk(bag, value_span(document), SIZE_MAX);
    bool fits = shared.size <= limit - bag->spent.read && shared.steps < UINT32_MAX &&
                bag->spent.read_steps + shared.steps <= steps;

    if (fits) {
        bag->spent.read += shared.size;
        bag->spent.read_steps += shared.steps;
    }
    return (document_reader){bag, fits};
}

imp_value document_resolve(const document_reader *reader, imp_value value)
{
    if (!value_is(&value, ELEM_S_REF))
        return value;

    imp_value data = imp_resolve(reader->bag, value);

    value.readable = false;
    return reader->follows ||
                   (!code_is_list(data.element.code) && value_span(&data).length <= SHORT_VALUE)
               ? data
               : value;
}

bool document_next_member(const document_reader *reader, imp_members *members, imp_value *member)
{
    if (!imp_next_member(members, member))
        return false;
    *member = document_resolve(reader, *member);
    return true;
}

size_t document_find_pairs(const document_reader *reader, const imp_value *list,
                           const char *const *names, imp_value *values)
{
    static const imp_value nothing;
    size_t others =
        imp_find_pairs(reader->bag, value_is(list, ELEM_PROPLIST) ? list : &nothing, names, values);

    for (size_t i = 0; names[i] != NULL; i++)
        values[i] = document_resolve(reader, values[i]);
    return others;
}
