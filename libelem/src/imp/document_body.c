#include "imp/document_body.h"

enum {
    MAX_PART_DEPTH = 64 /* a part that lies deeper is BODY_OTHER, with all that it holds */
};

const char *const body_kind_names[] = {"SEQUENTIAL", "SIMULTANEOUS", "INDEPENDENT", "TEXT",
                                       "VOICE",      "FACSIMILE",    "GRAPHICS",    "POINTER",
                                       "PARAGRAPHS", "PRESENTATION", "NLS",         "LIST",
                                       "ENCRYPTED",  "OTHER",        NULL};
const char *const body_medium_names[] = {"PROTOCOL", "VERSION",  "VOCODER",
                                         "DEVICE",   "FILENAME", NULL};
const char *const body_pointer_names[] = {"NET",      "HOST",    "FILE",   "USER",
                                          "PASSWORD", "ACCOUNT", "FORMAT", NULL};

static body_kind kind_named(elem_octets name)
{
    int kind = text_keyword(name, body_kind_names);

    return kind >= 0 && kind <= BODY_POINTER ? (body_kind)kind : BODY_OTHER;
}

static bool is_order(body_kind kind)
{
    return kind <= BODY_INDEPENDENT;
}

bool body_name_may_repeat(elem_octets outer, elem_octets name)
{
    return is_order(kind_named(outer)) ? kind_named(name) != BODY_OTHER
                                       : octets_are(outer, "BODY") && is_order(kind_named(name));
}

static imp_value pair_of(const document_reader *reader, const imp_value *list, const char *name)
{
    imp_value value;

    document_find_pairs(reader, list, (const char *const[]){name, NULL}, &value);
    return value;
}

/* Section 2.2 describes a pointer, and gives it no place of its own. */
static bool is_pointer(const document_reader *reader, const imp_value *value)
{
    imp_value file = pair_of(reader, value, "FILE");

    return value_is_string(&file) && !pair_of(reader, value, "DATA").present;
}

static bool is_presentation(const document_reader *reader, const imp_value *list)
{
    imp_members pairs = imp_members_of(reader->bag, list);
    imp_value name;
    imp_value value;

    while (imp_next_pair(&pairs, &name, &value)) {
        if (kind_named(value_text(&name)) != BODY_OTHER)
            return true;
    }
    return false;
}

static body_kind kind_of_list(const document_reader *reader, const imp_value *list)
{
    imp_members members = imp_members_of(reader->bag, list);
    bool only_strings = true;
    bool has_parts = false;
    imp_value member;

    while (document_next_member(reader, &members, &member)) {
        only_strings &= value_is_string(&member);
        has_parts |= value_is_string(&member) || value_is(&member, ELEM_PROPLIST) ||
                     value_is(&member, ELEM_LIST);
    }
    if (only_strings)
        return BODY_PARAGRAPHS;
    return has_parts ? BODY_LIST : BODY_OTHER;
}

/* Of a value that has no name to tell it. */
static body_kind kind_of_value(const document_reader *reader, const imp_value *value)
{
    if (value_is_string(value))
        return BODY_TEXT;
    if (value_is(value, ELEM_LIST))
        return kind_of_list(reader, value);
    if (!value_is(value, ELEM_PROPLIST))
        return value_is(value, ELEM_ENCRYPT) ? BODY_ENCRYPTED : BODY_OTHER;
    if (is_presentation(reader, value))
        return BODY_PRESENTATION;
    if (pair_of(reader, value, "SUBSTRUCTURE").present || pair_of(reader, value, "BLOCK").present)
        return BODY_NLS;
    return is_pointer(reader, value) ? BODY_POINTER : BODY_OTHER;
}

imp_members body_items_of(const body_part *part)
{
    return value_is(&part->data, ELEM_LIST) ? imp_members_of(part->reader->bag, &part->data)
                                            : imp_members_alone(part->reader->bag, &part->data);
}

static void set_data(body_part *part, const imp_value *data, bool may_be_text)
{
    bool only_strings = may_be_text && data->readable;
    bool only_bits = data->readable;
    imp_value item;

    part->data = *data;
    for (imp_members items = body_items_of(part);
         document_next_member(part->reader, &items, &item);) {
        only_strings &= value_is_string(&item);
        only_bits &= value_is(&item, ELEM_BITSTR);
    }
    if (only_strings)
        part->form = DATA_PARAGRAPHS;
    else if (only_bits)
        part->form = DATA_BITS;
    else
        part->form = data->present ? DATA_OTHER : DATA_NONE;
}

/* Sections 2.3.6 to 2.3.9. Data that stands in place of the whole structure is read too. */
static void read_medium(body_part *part)
{
    const document_reader *reader = part->reader;
    size_t others = document_find_pairs(reader, &part->whole, body_medium_names, part->pairs);
    imp_value data = pair_of(reader, &part->whole, "DATA");

    if (!data.present && (others > 0 || !value_is(&part->whole, ELEM_PROPLIST)))
        data = part->whole;
    if (value_is(&data, ELEM_ENCRYPT) || is_pointer(reader, &data))
        part->parts = imp_members_alone(reader->bag, &data);
    else
        set_data(part, &data, part->kind == BODY_TEXT || part->kind == BODY_PARAGRAPHS);
}

/* Section 2.3.3: a file, or one of its nodes. */
static void read_nls(body_part *part)
{
    static const char *const text_name[] = {"TEXT", NULL};
    const document_reader *reader = part->reader;
    imp_value block = pair_of(reader, &part->whole, "BLOCK");
    imp_value data = pair_of(reader, &block, "DATA");
    imp_value below = pair_of(reader, &part->whole, "SUBSTRUCTURE");
    imp_value text;
    size_t others = document_find_pairs(reader, &data, text_name, &text);

    document_find_pairs(reader, &part->whole, body_medium_names, part->pairs);
    set_data(part, others == 0 && text.present ? &text : &data, true);
    part->parts = value_is(&below, ELEM_LIST) ? imp_members_of(reader->bag, &below)
                                              : imp_members_alone(reader->bag, &below);
}

static void read_part(body_part *part)
{
    const imp_value *whole = &part->whole;
    const imp_bag *bag = part->reader->bag;

    switch (part->kind) {
    case BODY_SEQUENTIAL:
    case BODY_SIMULTANEOUS:
    case BODY_INDEPENDENT:
    case BODY_PRESENTATION:
    case BODY_LIST:
        part->paired =
            value_is(whole, ELEM_PROPLIST) && kind_of_value(part->reader, whole) != BODY_POINTER;
        part->parts = part->paired || value_is(whole, ELEM_LIST) ? imp_members_of(bag, whole)
                                                                 : imp_members_alone(bag, whole);
        break;
    case BODY_POINTER:
        document_find_pairs(part->reader, whole, body_pointer_names, part->pairs);
        break;
    case BODY_NLS:
        read_nls(part);
        break;
    case BODY_ENCRYPTED:
    case BODY_OTHER:
        part->data = *whole;
        part->form = DATA_OTHER;
        break;
    default:
        read_medium(part);
        break;
    }
}

void body_read(body_part *body, const document_reader *reader, const imp_value *value)
{
    *body = (body_part){.reader = reader, .kind = kind_of_value(reader, value), .whole = *value};
    read_part(body);
}

bool body_next_part(body_part *outer, body_part *part)
{
    imp_value name = {0};
    imp_value value;

    if (outer->paired ? !imp_next_pair(&outer->parts, &name, &value)
                      : !imp_next_member(&outer->parts, &value))
        return false;
    *part = (body_part){.reader = outer->reader,
                        .kind = kind_named(value_text(&name)),
                        .depth = outer->depth + 1,
                        .whole = document_resolve(outer->reader, value)};
    if (part->kind == BODY_OTHER ||
        (part->kind == BODY_POINTER && !value_is(&part->whole, ELEM_PROPLIST))) {
        part->kind = kind_of_value(part->reader, &part->whole);
        part->name = name;
    }
    if (part->depth > MAX_PART_DEPTH)
        part->kind = BODY_OTHER;
    read_part(part);
    return true;
}

bit_count body_count_bits(const body_part *part)
{
    bit_count count = {.is_even = true};
    uint32_t length = 0;
    imp_value item;

    for (imp_members items = body_items_of(part);
         document_next_member(part->reader, &items, &item);) {
        count.is_even &= count.units++ == 0 || item.element.count == length;
        length = item.element.count;
        count.bits += length;
    }
    return count;
}
