/* The element writer (RFC 759 section 3.7). */
#include "element/writer.h"

typedef struct open_list {
    size_t offset;
    size_t members;
    uint8_t code;
    uint8_t high_bits;
    bool open_ended;
} open_list;

struct elem_writer {
    GString *out;
    GArray *lists;
};

elem_writer *elem_writer_new(void)
{
    elem_writer *writer = g_new(elem_writer, 1);

    *writer = (elem_writer){g_string_new(NULL), g_array_new(FALSE, FALSE, sizeof(open_list))};
    return writer;
}

GBytes *writer_finish(elem_writer *writer)
{
    GBytes *written = g_string_free_to_bytes(writer->out);

    g_array_unref(writer->lists);
    g_free(writer);
    return written;
}

void elem_writer_free(elem_writer *writer)
{
    if (writer != NULL)
        g_bytes_unref(writer_finish(writer));
}

elem_octets elem_writer_octets(const elem_writer *writer)
{
    return octets_of_buffer(writer->out);
}

GString *writer_buffer(elem_writer *writer)
{
    return writer->out;
}

static open_list *innermost(const elem_writer *writer)
{
    GArray *lists = writer->lists;

    return lists->len > 0 ? &g_array_index(lists, open_list, lists->len - 1) : NULL;
}

static void write_header(elem_writer *writer, elem_code code, uint64_t count, int64_t value)
{
    open_list *list = innermost(writer);

    if (list != NULL) {
        list->members += !code_is_filler(code);
        list->high_bits |= code_sharing_bit(code);
    }
    append_number(writer->out, code, 1);
    append_number(writer->out, count, code_layouts[code].count_width);
    append_number(writer->out, (uint64_t)value, code_layouts[code].value_width);
}

bool elem_write_number(elem_writer *writer, elem_code code, int64_t value)
{
    if ((unsigned)code >= CODE_COUNT || code_layouts[code].count_width != 0 || code == ELEM_ENDLIST)
        return false;
    if (code == ELEM_INTEGER ? value < INT32_MIN || value > INT32_MAX
                             : !fits_width((uint64_t)value, code_layouts[code].value_width))
        return false;
    write_header(writer, code, 0, value);
    return true;
}

bool elem_write_octets(elem_writer *writer, elem_code code, elem_octets data)
{
    if ((unsigned)code >= CODE_COUNT || code_layouts[code].count_width == 0 || code_is_list(code) ||
        code == ELEM_BITSTR || !fits_width(data.size, code_layouts[code].count_width))
        return false;
    write_header(writer, code, data.size, 0);
    append_octets(writer->out, data);
    return true;
}

bool elem_write_bits(elem_writer *writer, const uint8_t *data, size_t bits)
{
    if (bits > MAX_COUNT)
        return false;
    write_header(writer, ELEM_BITSTR, bits, 0);
    append_octets(writer->out, octets_of(data, (bits + 7) / 8));
    return true;
}

void writer_copy(elem_writer *writer, const elem_element *element)
{
    if (code_is_list(element->code)) {
        elem_write_open(writer, element->code, element->count == 0);
    } else if (element->code == ELEM_ENDLIST) {
        elem_write_close(writer);
    } else {
        write_header(writer, element->code, element->count, element->value);
        append_octets(writer->out, element->data);
    }
}

void writer_copy_all(elem_writer *writer, elem_octets elements)
{
    elem_element element;

    for (size_t offset = 0; offset < elements.size; offset += element.size) {
        element_read(elements, offset, &element);
        writer_copy(writer, &element);
    }
}

bool elem_write_open(elem_writer *writer, elem_code code, bool open_ended)
{
    open_list list = {.offset = writer->out->len, .code = (uint8_t)code, .open_ended = open_ended};

    if (!code_is_list(code))
        return false;
    write_header(writer, code, 0, 0);
    g_array_append_val(writer->lists, list);
    return true;
}

bool elem_write_close(elem_writer *writer)
{
    if (writer == NULL || writer->lists->len == 0)
        return false;

    open_list list = *innermost(writer);
    uint8_t *header = (uint8_t *)writer->out->str + list.offset;
    size_t count = writer->out->len - list.offset - LIST_COUNT_END;
    size_t items = list.code == ELEM_PROPLIST ? list.members / 2 : list.members;
    code_layout layout = code_layouts[list.code];

    header[0] |= list.high_bits;
    if (!list.open_ended && list_is_countable(list.code, count, items)) {
        put_number(header + 1, count, layout.count_width);
        put_number(header + LIST_COUNT_END, items, layout.value_width);
    }
    append_number(writer->out, ELEM_ENDLIST, 1);
    g_array_set_size(writer->lists, writer->lists->len - 1);
    if (writer->lists->len > 0)
        innermost(writer)->high_bits |= list.high_bits;
    return true;
}
