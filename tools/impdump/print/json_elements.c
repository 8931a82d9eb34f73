#include "impdump/print/json_elements.h"

#include "base/text.h"
#include "element/outline.h"
#include "element/value.h"
#include "lib/cli/output.h"

enum {
    EXACT_EPI = 6 /* octets of an EPI that a double always holds */
};

static const char *const openings[CODE_COUNT] = {
    "{\"nop\":",       "{\"pad\":",    "{\"boolean\":", "{\"index\":", "{\"integer\":",
    "{\"epi\":",       "{\"bitstr\":", "{\"name\":",    "{\"text\":",  "{\"list\":[",
    "{\"proplist\":[", NULL,           "{\"tag\":",     "{\"ref\":",   "{\"encrypt\":",
};

static void append_hex_string(GString *out, elem_octets data)
{
    text_append_hex(g_string_append_c(out, '"'), data);
    g_string_append_c(out, '"');
}

static void append_member(GString *out, const char *key, int64_t value)
{
    if (value >= 0)
        text_append_int(append_string(out, key), value);
}

static void append_epi(GString *out, elem_octets data)
{
    const char *quote = data.size > EXACT_EPI ? "\"" : "";

    value_append_epi(append_string(out, quote), data);
    append_string(out, quote);
    if (!epi_is_shortest(data) && data.size <= EPI_MAX_DECIMAL)
        append_member(out, ",\"octets\":", (int64_t)data.size);
}

static void append_value(GString *out, const elem_element *element)
{
    switch (element->code) {
    case ELEM_NOP:
        append_string(out, "null");
        break;
    case ELEM_NAME:
    case ELEM_TEXT:
        text_escape(g_string_append_c(out, '"'), element->data, TEXT_JSON_OCTETS);
        g_string_append_c(out, '"');
        break;
    case ELEM_EPI:
        append_epi(out, element->data);
        break;
    case ELEM_PAD:
    case ELEM_BITSTR:
        append_hex_string(out, element->data);
        if (element->code == ELEM_BITSTR)
            append_member(out, ",\"bits\":", element->count);
        break;
    case ELEM_ENCRYPT:
        append_hex_string(out, octets_from(element->data, ENCRYPT_PREFIX));
        append_member(out, ",\"algorithm\":", element->data.data[0]);
        append_member(out, ",\"key\":", get_u16(element->data.data + 1));
        break;
    default:
        if (element->code == ELEM_BOOLEAN && element->value <= 1)
            append_string(out, element->value != 0 ? "true" : "false");
        else
            text_append_int(out, element->value);
        break;
    }
}

static void append_list_end(GString *out, const outline_list *list)
{
    g_string_append_c(out, ']');
    if (list->open_ended)
        append_string(out, ",\"open\":true");
    append_member(out, ",\"count\":", list->forced_count);
    append_member(out, ",\"items\":", list->forced_items);
    append_member(out, ",\"high_bits\":", list->forced_bits);
    if (!list->ended)
        append_string(out, ",\"endlist\":false");
}

void json_print_elements(elem_octets data, uint32_t max_depth)
{
    GString *out = g_string_append_c(output_buffer(), '[');
    bool first = true;
    outline_step step;
    outline walk;

    outline_init(&walk, data, max_depth);
    while ((step = outline_next(&walk)) != OUTLINE_END) {
        if (out->len >= OUTPUT_BATCH)
            output_pace();
        if (step != OUTLINE_CLOSE && !first)
            g_string_append_c(out, ',');
        first = step == OUTLINE_OPEN;
        /* Most elements are of this kind. */
        if (step == OUTLINE_VALUE && walk.element.code == ELEM_NAME) {
            text_escape(append_string(out, "{\"name\":\""), walk.element.data, TEXT_JSON_OCTETS);
            append_string(out, "\"}");
            continue;
        }
        if (step == OUTLINE_CLOSE)
            append_list_end(out, &walk.list);
        else if (step == OUTLINE_RAW)
            append_hex_string(append_string(out, "{\"raw\":"), outline_octets(&walk));
        else
            append_string(out, openings[walk.element.code]);
        if (step == OUTLINE_VALUE)
            append_value(out, &walk.element);
        if (step != OUTLINE_OPEN)
            g_string_append_c(out, '}');
    }
    g_string_append_c(out, ']');
    outline_clear(&walk);
}
