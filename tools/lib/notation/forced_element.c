#include "lib/notation/forced_element.h"

static void force_code(uint8_t *code, const option_set *options)
{
    *code = (uint8_t)(option_value(options, OPTION_BITS, *code >> 6) << 6 | (*code & CODE_MASK));
    *code = (uint8_t)option_value(options, OPTION_CODE, *code);
}

static bool store(uint8_t *field, size_t width, int64_t value)
{
    put_number(field, (uint64_t)value, width);
    return fits_width((uint64_t)value, width);
}

const char *forced_element_write(elem_writer *writer, elem_code code, int64_t value,
                                 elem_octets data, const option_set *options)
{
    GString *out = writer_buffer(writer);
    size_t offset = out->len;
    size_t width = code_layouts[code].count_width;

    if (code == ELEM_ENDLIST) {
        append_number(out, code, 1);
    } else if (width == 0) {
        if (!elem_write_number(writer, code, value))
            return "the value does not fit this element";
    } else {
        writer_copy(writer, &(elem_element){.code = (uint8_t)code});
        if (option_given(options, OPTION_ALGORITHM) || option_given(options, OPTION_KEY)) {
            append_number(out, (uint64_t)option_value(options, OPTION_ALGORITHM, 0), 1);
            append_number(out, (uint64_t)option_value(options, OPTION_KEY, 0), 2);
        }
        append_octets(out, data);

        int64_t count = code == ELEM_BITSTR ? value : (int64_t)(out->len - offset - 1 - width);

        if (!store((uint8_t *)out->str + offset + 1, width,
                   option_value(options, OPTION_COUNT, count)))
            return code == ELEM_NAME ? "expected a count from 0 to 255 for a NAME; TEXT holds more"
                                     : "expected a count from 0 to 16777215";
    }
    force_code((uint8_t *)out->str + offset, options);
    return NULL;
}

const char *forced_list_close(elem_writer *writer, elem_code code, size_t offset,
                              const option_set *options, const option_set *end_options)
{
    GString *out = writer_buffer(writer);
    size_t width = code_layouts[code].value_width;

    elem_write_close(writer);
    force_code((uint8_t *)out->str + out->len - 1, end_options);
    g_string_truncate(out, out->len - option_given(end_options, OPTION_MISSING));

    uint8_t *header = (uint8_t *)out->str + offset;
    int64_t items = (int64_t)get_number(header + LIST_COUNT_END, width);

    force_code(header, options);
    if (!store(header + 1, 3, option_value(options, OPTION_COUNT, get_u24(header + 1))))
        return "expected an octet count from 0 to 16777215";
    if (!store(header + LIST_COUNT_END, width, option_value(options, OPTION_ITEMS, items)))
        return code == ELEM_LIST ? "expected an item count from 0 to 65535"
                                 : "expected a pair count from 0 to 255";
    return NULL;
}
