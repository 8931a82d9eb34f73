#include "element/outline.h"

void outline_init(outline *walk, elem_octets data, uint32_t max_depth)
{
    max_depth = levels_for(data.size, max_depth);
    *walk = (outline){.inside = g_new0(outline_level, max_depth + 1)};
    elem_cursor_init(&walk->cursor, data, g_new(elem_level, max_depth), max_depth);
}

void outline_clear(outline *walk)
{
    g_free(walk->cursor.levels);
    g_free(walk->inside);
}

static int64_t unless_equal(int64_t found, size_t natural)
{
    return found == (int64_t)natural ? -1 : found;
}

static outline_step close_list(outline *walk, elem_status status)
{
    const elem_element *end = &walk->element;
    outline_level *inside = &walk->inside[end->depth + 1];
    size_t offset = walk->cursor.levels[end->depth].offset;
    elem_element header;

    element_read(octets_of(walk->cursor.data, walk->cursor.size), offset, &header);

    bool open_ended = header.count == 0;
    size_t count = end->offset - offset - LIST_COUNT_END;
    size_t items = header.code == ELEM_PROPLIST ? inside->members / 2 : inside->members;
    bool countable = list_is_countable(header.code, count, items);

    walk->raw_end = status == ELEM_OK && end->high_bits != 0;
    walk->list = (outline_list){
        .offset = offset,
        .open_ended = open_ended,
        .ended = status == ELEM_OK && !walk->raw_end,
        .forced_count = unless_equal(header.count, open_ended || !countable ? 0 : count),
        .forced_items = unless_equal(header.value, open_ended || !countable ? 0 : items),
        .forced_bits = unless_equal(header.high_bits >> 6, inside->bits >> 6),
    };
    inside[-1].bits |= inside->bits;
    return OUTLINE_CLOSE;
}

static bool is_spelled(const outline *walk, elem_status status, const elem_element *element)
{
    if (code_is_list(element->code))
        return status == ELEM_OK;
    if (walk->lenient && (status == ELEM_TRUNCATED || status == ELEM_OVERRUN))
        return element->size >= code_header_size(element->code);
    return status == ELEM_OK &&
           (walk->lenient || (element->high_bits == 0 &&
                              (element->code != ELEM_ENCRYPT || element->count >= ENCRYPT_PREFIX)));
}

outline_step outline_next(outline *walk)
{
    elem_element *element = &walk->element;

    if (walk->raw_end) {
        walk->raw_end = false;
        return OUTLINE_RAW;
    }

    elem_status status = walk->status = elem_cursor_next(&walk->cursor, element);

    if (status == ELEM_END)
        return OUTLINE_END;
    if (closes_list(status, element))
        return close_list(walk, status);
    if (!is_spelled(walk, status, element))
        return OUTLINE_RAW;

    outline_level *inside = &walk->inside[element->depth];

    inside->members += !code_is_filler(element->code);
    inside->bits |= code_sharing_bit(element->code);
    if (!code_is_list(element->code))
        return OUTLINE_VALUE;
    inside[1] = (outline_level){0};
    return OUTLINE_OPEN;
}
