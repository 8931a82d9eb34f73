#include "imp/element_show.h"

#include "element/value.h"
#include "imp/fields.h"

static const elem_field *const value_fields[CODE_COUNT] = {
    [ELEM_PAD] = &imp_element_pad,     [ELEM_BOOLEAN] = &imp_element_boolean,
    [ELEM_INDEX] = &imp_element_index, [ELEM_INTEGER] = &imp_element_integer,
    [ELEM_EPI] = &imp_element_epi,     [ELEM_BITSTR] = &imp_element_bits,
    [ELEM_NAME] = &imp_element_name,   [ELEM_TEXT] = &imp_element_text,
    [ELEM_LIST] = &imp_element_items,  [ELEM_PROPLIST] = &imp_element_pairs,
    [ELEM_S_TAG] = &imp_share_tag,     [ELEM_S_REF] = &imp_share_ref,
};

static bool wants_any(const elem_decoder *out, const elem_field *const *fields, size_t count)
{
    while (count > 0 && (fields[count - 1] == NULL || !wants(out, fields[count - 1])))
        count--;
    return count > 0;
}

bool element_fields_are_wanted(const elem_decoder *out)
{
    static const elem_field *const others[] = {
        &imp_element,           &imp_element_key,       &imp_element_end,       &imp_element_code,
        &imp_element_holds_ref, &imp_element_holds_tag, &imp_element_bit_count, &imp_element_count,
        &imp_element_algorithm, &imp_element_key_id,    &imp_element_encrypted};

    return wants_any(out, others, G_N_ELEMENTS(others)) || wants_any(out, value_fields, CODE_COUNT);
}

static void show_header(elem_decoder *out, const elem_element *element)
{
    span code = {element->offset, 1};
    span count = {element->offset + 1, code_layouts[element->code].count_width};

    report_number(out, &imp_element_code, code, element->code);
    if (code_is_list(element->code)) {
        report_number(out, &imp_element_holds_ref, code,
                      (element->high_bits & ELEM_HOLDS_REF) != 0);
        report_number(out, &imp_element_holds_tag, code,
                      (element->high_bits & ELEM_HOLDS_TAG) != 0);
    }
    if (count.length > 0)
        report_number(out,
                      element->code == ELEM_BITSTR ? &imp_element_bit_count : &imp_element_count,
                      count, element->count);
}

static void show_encrypted(elem_decoder *out, span at, elem_octets data)
{
    if (data.size < ENCRYPT_PREFIX)
        return;
    report_number(out, &imp_element_algorithm, (span){at.offset, 1}, data.data[0]);
    report_number(out, &imp_element_key_id, (span){at.offset + 1, 2}, get_u16(data.data + 1));
    if (data.size > ENCRYPT_PREFIX)
        report_octets(out, &imp_element_encrypted,
                      span_between(at.offset + ENCRYPT_PREFIX, span_end(at)),
                      octets_from(data, ENCRYPT_PREFIX));
}

static void show_value(elem_decoder *out, const elem_element *element)
{
    const elem_field *field = value_fields[element->code];
    code_layout layout = code_layouts[element->code];
    span at = {element->offset + 1 + layout.count_width, layout.value_width + element->data.size};

    if (element->code == ELEM_ENCRYPT)
        show_encrypted(out, at, element->data);
    if (field == NULL || !wants(out, field) || (field->type == ELEM_TYPE_BYTES && at.length == 0))
        return;
    if (element->code == ELEM_EPI) {
        GString *digits = report_buffer(out);

        value_append_epi(digits, element->data);
        report_octets(out, field, at, octets_of_buffer(digits));
    } else if (layout.value_width == 0) {
        report_octets(out, field, at, element->data);
    } else {
        report_integer(out, field, at,
                       element->code == ELEM_BOOLEAN ? element->value != 0 : element->value);
    }
}

static bool has_header(const imp_bag *bag, elem_status status, const elem_element *element)
{
    return status != ELEM_UNKNOWN_CODE &&
           code_header_size(element->code) <= MIN(element->size, bag->data.size - element->offset);
}

void element_show_open(const imp_bag *bag, const elem_field *field, elem_status status,
                       const elem_element *element, const elem_octets *pair)
{
    elem_decoder *out = bag->out;
    bool legible = has_header(bag, status, element);
    /* Part of a string is still text, but part of a number is no number. */
    bool valued = legible && (status == ELEM_OK || element->code != ELEM_EPI);

    if (wants(out, field)) {
        GString *words = report_buffer(out);

        if (pair != NULL)
            text_abridge(words, *pair, TEXT_DISPLAY, 32);
        else
            g_string_append(words, legible ? code_name(element->code) : "Unreadable");

        size_t label_size = g_string_append_c(words, '\0')->len;

        if (!valued)
            text_append_count(words, element->size, "octet");
        else if (element->code == ELEM_EPI && element->count <= EPI_MAX_DECIMAL)
            value_append_epi(g_string_append(words, pair != NULL ? "EPI " : ""), element->data);
        else if (pair != NULL)
            value_append_typed(words, element);
        else
            value_append_preview(words, element);
        report_event(out, &(elem_event){.kind = ELEM_EVENT_OPEN,
                                        .field = field,
                                        .offset = element->offset,
                                        .length = element->size,
                                        .label = words->str,
                                        .text = words->str + label_size});
    }
    if (legible)
        show_header(out, element);
    if (valued)
        show_value(out, element);
}

static void show_flaw(const imp_bag *bag, const elem_element *element, const place *where)
{
    elem_decoder *out = bag->out;
    span at = {0, 1};
    elem_flaw flaw = elem_element_check(element, &at.offset);

    if (flaw == ELEM_FLAW_NONE)
        return;

    unsigned octet = bag->data.data[at.offset];

    switch (flaw) {
    case ELEM_FLAW_HIGH_BITS:
        report_fault(out, &imp_high_bits, at, where,
                     "expected the code 0x%02x for %s, found 0x%02x; only lists have high bits",
                     element->code, code_name(element->code), octet);
        break;
    case ELEM_FLAW_BOOLEAN:
        report_fault(out, &imp_bad_boolean, at, where, "expected 0 or 1, found %u", octet);
        break;
    case ELEM_FLAW_EIGHT_BIT:
        report_fault(out, &imp_eight_bit, at, where, "expected 7-bit ASCII in %s, found 0x%02x",
                     code_name(element->code), octet);
        break;
    case ELEM_FLAW_PADDING:
        report_fault(out, &imp_bit_padding, at, where,
                     "expected zeros after bit %u, found the last octet 0x%02x", element->count,
                     octet);
        break;
    case ELEM_FLAW_EMPTY_EPI:
        report_fault(out, &imp_empty_epi, (span){at.offset + 1, 3}, where,
                     "expected at least one octet, found none; read as 0");
        break;
    default:
        report_fault(out, &imp_bad_count, (span){at.offset + 1, 3}, where,
                     "expected at least 3 octets in ENCRYPT, for algorithm and key, found %u",
                     element->count);
        break;
    }
}

void element_show_faults(const imp_bag *bag, elem_status status, const elem_element *element,
                         const place *where)
{
    elem_decoder *out = bag->out;
    span at = {element->offset, element->size};
    elem_element claimed;

    switch (status) {
    case ELEM_OK:
        show_flaw(bag, element, where);
        break;
    case ELEM_STRAY_ENDLIST:
        report_fault(out, &imp_stray_endlist, at, where, "%s",
                     element->depth > 0
                         ? "expected more members, by the list's counts, found ENDLIST"
                         : "expected an element, found ENDLIST outside any list");
        break;
    case ELEM_UNKNOWN_CODE:
        report_fault(out, &imp_unknown_code, (span){at.offset, 1}, where,
                     "expected an element code from 0 to 14, found 0x%02x",
                     bag->data.data[at.offset]);
        break;
    case ELEM_TOO_DEEP:
        report_limit(out, &imp_limit, at, where, ELEM_OPTION_MAX_DEPTH, "the nesting");
        break;
    default:
        element_read(bag->data, at.offset, &claimed);
        report_fault(out, status == ELEM_OVERRUN ? &imp_overrun : &imp_truncated, at, where,
                     "expected %zu octets of %s, found %zu before %s", claimed.size,
                     code_name(element->code), at.length,
                     status == ELEM_OVERRUN ? "its list ends" : "the data ends");
        break;
    }
}

static void check_item_count(const imp_bag *bag, const elem_level *level, const place *where)
{
    span at = {level->offset + LIST_COUNT_END, code_layouts[level->code].value_width};
    bool paired = level->code == ELEM_PROPLIST;
    const char *noun = paired ? "pair" : "item";
    uint32_t claimed = level_claimed_members(level);
    uint32_t found = paired ? level->members / 2 : level->members;

    if (level->end == OPEN_ENDED) {
        if (level->claimed != 0)
            report_fault(bag->out, &imp_bad_items, at, where,
                         "expected the %s count 0 with the octet count 0, found %u", noun,
                         level->claimed);
    } else if (level->claimed == found || (paired && claimed == level->members + 1)) {
        return;
    } else if (claimed > level->members && claimed <= level->members + level->fillers) {
        report_fault(bag->out, &imp_counted_filler, at, where,
                     "expected the %s count %u, found %u, which counts NOP, PAD or S-TAG too", noun,
                     found, level->claimed);
    } else {
        report_fault(bag->out, &imp_bad_items, at, where, "expected the %s count %u, found %u",
                     noun, found, level->claimed);
    }
}

void element_check_list(const imp_bag *bag, elem_status status, const elem_element *end,
                        const place *where)
{
    const elem_level *level = &bag->levels[end->depth];
    const char *name = code_name(level->code);
    size_t counted_from = level->offset + LIST_COUNT_END;
    bool counted = level->end != OPEN_ENDED;
    span at = {end->offset, MIN(1, bag->data.size - end->offset)};

    if (status == ELEM_NO_ENDLIST && counted && level->end > end->offset && at.length == 0)
        report_fault(bag->out, &imp_truncated, at, where,
                     "expected %zu more octets of the %s at offset %zu, found the end of the data",
                     level->end + 1 - end->offset, name, bag->base + level->offset);
    else if (status == ELEM_NO_ENDLIST)
        report_fault(bag->out, &imp_missing_endlist, at, where,
                     "expected the ENDLIST of the %s at offset %zu, found none", name,
                     bag->base + level->offset);
    if (status != ELEM_OK || level->damaged)
        return;
    if (counted && level->end != end->offset)
        report_fault(bag->out, &imp_bad_count, (span){level->offset + 1, 3}, where,
                     "expected the octet count %zu, to reach the ENDLIST of this %s, found %zu",
                     end->offset - counted_from, name, level->end - counted_from);
    check_item_count(bag, level, where);
    if (level->code == ELEM_PROPLIST && level->members % 2 != 0)
        report_fault(bag->out, &imp_missing_value, at, where,
                     "expected a value after the last name, found ENDLIST");
}
