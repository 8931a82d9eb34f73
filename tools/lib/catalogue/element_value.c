#include "lib/catalogue/element_value.h"

#include "base/text.h"
#include "element/codes.h"

enum {
    MAX_NESTING = 256,
    NO_TAG = -1
};

typedef struct open_list {
    json_t *element;
    json_t *members;
    char *name; /* in a PROPLIST, of the pair whose value comes next */
} open_list;

static json_t *json_of_buffer(GString *taken)
{
    json_t *value = json_stringn(taken->str, taken->len);

    buffer_free(taken);
    return value;
}

json_t *json_of_octets(elem_octets data)
{
    GString *digits = g_string_new(NULL);

    text_append_hex(digits, data);
    return json_of_buffer(digits);
}

/* As Python's hex() writes it. Decimal would take quadratic time. */
static json_t *epi_value(elem_octets data)
{
    bool negative = data.size > 0 && data.data[0] >= 0x80;
    GString *magnitude = buffer_of(data);
    GString *text = g_string_new("0");
    unsigned carry = 1;

    for (size_t i = data.size; negative && i > 0; i--, carry >>= 8) {
        carry += (uint8_t)~data.data[i - 1];
        magnitude->str[i - 1] = (char)carry;
    }
    text_append_hex(text, octets_of_buffer(magnitude));
    buffer_free(magnitude);

    size_t zeros = strspn(text->str, "0");

    g_string_erase(text, 0, (gssize)MIN(zeros, text->len - 1));
    return json_of_buffer(g_string_prepend(text, negative ? "-0x" : "0x"));
}

static json_t *bits_value(const elem_element *element)
{
    GString *text = g_string_set_size(g_string_new(NULL), element->count);

    for (size_t i = 0; i < element->count; i++)
        text->str[i] = (element->data.data[i / 8] << i % 8 & 0x80) != 0 ? '1' : '0';
    return json_of_buffer(text);
}

/* A list is still empty. */
static json_t *content_of(const elem_element *element)
{
    switch (element->code) {
    case ELEM_BOOLEAN:
        return json_boolean(element->value);
    case ELEM_EPI:
        return epi_value(element->data);
    case ELEM_BITSTR:
        return bits_value(element);
    case ELEM_NAME:
    case ELEM_TEXT:
        return json_of_buffer(buffer_of(element->data));
    case ELEM_LIST:
        return json_array();
    case ELEM_PROPLIST:
        return json_object();
    case ELEM_ENCRYPT:
        return json_pack("{s:i, s:i, s:o}", "algorithm", element->data.data[0], "key",
                         get_u16(element->data.data + 1), "data",
                         json_of_octets(octets_from(element->data, ENCRYPT_PREFIX)));
    default:
        return json_integer(element->value);
    }
}

/* An object cannot hold one name twice, as RFC 767's presentations do. */
static void spread_pairs(open_list *list)
{
    json_t *items = json_array();

    for (void *pair = json_object_iter(list->members); pair != NULL;
         pair = json_object_iter_next(list->members, pair)) {
        json_array_append_new(items, json_pack("{s:s}", "NAME", json_object_iter_key(pair)));
        json_array_append(items, json_object_iter_value(pair));
    }
    json_object_set_new(list->element, "PROPLIST", items);
    list->members = items;
}

/* Adds an element to `list`. If it is a list itself, that is the next in the array. */
static bool add_member(open_list *list, const elem_element *element, int64_t tag)
{
    if (json_is_object(list->members) && list->name == NULL) {
        list->name = string_of(element->data);
        if (element->code != ELEM_NAME || tag != NO_TAG || octets_have(element->data, '\0'))
            return false;
        if (json_object_get(list->members, list->name) == NULL)
            return true;
        g_clear_pointer(&list->name, g_free);
        spread_pairs(list);
    }

    json_t *content = content_of(element);
    json_t *member = json_pack("{s:o}", code_name(element->code), content);

    if (tag != NO_TAG)
        json_object_set_new(member, code_name(ELEM_S_TAG), json_integer(tag));
    if (list->name != NULL)
        json_object_set_new(list->members, list->name, member);
    else
        json_array_append_new(list->members, member);
    g_clear_pointer(&list->name, g_free);
    if (code_is_list(element->code))
        list[1] = (open_list){member, content, NULL};
    return true;
}

json_t *element_value(elem_octets data)
{
    elem_level levels[MAX_NESTING];
    open_list lists[MAX_NESTING + 1] = {{.members = json_array()}};
    elem_cursor cursor;
    elem_element element;
    elem_status status;
    int64_t tag = NO_TAG;
    size_t unused;

    elem_cursor_init(&cursor, data, levels, MAX_NESTING);
    while ((status = elem_cursor_next(&cursor, &element)) == ELEM_OK &&
           elem_element_check(&element, &unused) == ELEM_FLAW_NONE) {
        if (code_is_padding(element.code))
            continue;
        if (element.code == ELEM_S_TAG && tag == NO_TAG) {
            tag = element.value;
            continue;
        }
        if (element.code == ELEM_S_TAG ||
            (element.code == ELEM_ENDLIST ? lists[element.depth + 1].name != NULL
                                          : !add_member(&lists[element.depth], &element, tag)))
            break;
        tag = NO_TAG;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(lists); i++)
        g_free(lists[i].name);
    if (status == ELEM_END)
        return lists[0].members;
    json_decref(lists[0].members);
    return NULL;
}
