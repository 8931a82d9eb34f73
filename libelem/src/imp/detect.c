#include "imp/detect.h"

#include "base/text.h"
#include "element/codes.h"

#include <elem/track.h>

enum {
    WINDOW = 128
};

/* Reads the next element that is not filler. */
static answer next_element(elem_octets data, size_t *offset, elem_element *element)
{
    data.size = MIN(data.size, WINDOW);
    do {
        if (*offset >= data.size)
            return data.size < WINDOW ? NOT_YET : NO;

        elem_status status = element_read(data, *offset, element);

        if (status == ELEM_UNKNOWN_CODE ||
            (element->high_bits != 0 && !code_is_list(element->code)))
            return NO;
        *offset += element->size;
        if (status == ELEM_TRUNCATED)
            return *offset <= WINDOW ? NOT_YET : NO;
    } while (code_is_filler(element->code));
    return YES;
}

/* Reads the header of a list that has members, by counts that agree on that. */
static answer next_list(elem_octets data, size_t *offset, elem_code code, elem_element *list)
{
    answer found = next_element(data, offset, list);

    if (found != YES)
        return found;
    return list->code == code && (list->count == 0) == (list->value == 0) &&
                   list->count >= list->value
               ? YES
               : NO;
}

static answer message_at(elem_octets data, size_t offset)
{
    static const char *const names[] = {"ID", "CMD", "DOC", NULL};
    elem_element element;
    answer found = next_list(data, &offset, ELEM_PROPLIST, &element);

    if (found == YES)
        found = next_element(data, &offset, &element);
    if (found != YES)
        return found;
    return element.code == ELEM_NAME && text_keyword(element.data, names) >= 0 ? YES : NO;
}

static bool begins_with(elem_octets data, elem_code code)
{
    return data.size == 0 || (data.data[0] & CODE_MASK) == code;
}

answer imp_begins_message(elem_octets data)
{
    return begins_with(data, ELEM_PROPLIST) ? message_at(data, 0) : NO;
}

answer imp_begins_bag(elem_octets data)
{
    size_t offset = 0;
    elem_element list;
    answer found = begins_with(data, ELEM_LIST) ? next_list(data, &offset, ELEM_LIST, &list) : NO;

    return found == YES ? message_at(data, offset) : found;
}

answer imp_may_begin_bag(elem_octets data)
{
    size_t offset = 0;
    elem_element element;
    answer found = begins_with(data, ELEM_LIST) ? next_element(data, &offset, &element) : NO;

    if (found == YES)
        found = next_element(data, &offset, &element);
    if (found != YES || element.code == ELEM_LIST || element.code == ELEM_ENDLIST)
        return found;
    if (element.code != ELEM_PROPLIST)
        return NO;
    found = next_element(data, &offset, &element);
    return found == YES && octets_are(element.data, "MPM") ? NO : found;
}

bool elem_is_imp(elem_octets segment)
{
    size_t offset = 0;
    elem_element first;

    /* Padding may come first. */
    if (next_element(segment, &offset, &first) != YES)
        return false;
    segment = octets_from(segment, first.offset);
    return imp_begins_bag(segment) == YES || imp_begins_message(segment) == YES;
}
