#include "x400/map_military.h"

#include "mixer/printable.h"
#include "mmhs/fields.h"
#include "x400/map_names.h"

enum {
    DISTRIBUTION_CODES = 6,
    OTHER_RECIPIENTS = 11
};

/* Appends an extension's value to `m->value`. Returns NULL, or what was expected. */
typedef const char *value_mapper(mapping *m, const elem_field *header, ber_value value);

/* Anything but a PrintableString could pass for the header's own punctuation. */
static const char *append_printable(const mapping *m, ber_value string, int tag)
{
    size_t start = m->value->len;
    bool sound = ber_tag(string) == tag && ber_append_string(m->value, string)->len > start &&
                 is_printable(octets_from(octets_of_buffer(m->value), start));

    return sound ? NULL : "a PrintableString that is not empty";
}

static const char *append_item(const mapping *m, ber_value string, int tag)
{
    g_string_append(m->value, m->value->len > 0 ? "; " : "");
    return append_printable(m, string, tag);
}

static const char *append_items(const mapping *m, ber_value list)
{
    const char *expected = NULL;

    BER_EACH (string, list)
        expected = expected != NULL ? expected : append_item(m, string, BER_PRINTABLE_STRING);
    return expected;
}

static const char *append_level(const mapping *m, const elem_field *header, int64_t number)
{
    if (number < 0 || number > UINT32_MAX)
        return "an INTEGER from 0 to 4294967295";

    const char *name = elem_field_value_name(header, (uint64_t)number);

    text_append_int(m->value, number);
    if (name != NULL)
        g_string_append_printf(m->value, " (%s)", name);
    return NULL;
}

static bool is_list(ber_value value)
{
    return ber_tag(value) == BER_SEQUENCE && ber_content(value).size == 0;
}

static const char *map_number(mapping *m, const elem_field *header, ber_value value)
{
    return append_level(m, header, ber_tag(value) == BER_INTEGER ? ber_number(value, -1) : -1);
}

static const char *map_string(mapping *m, const elem_field *header, ber_value value)
{
    (void)header;
    return append_printable(m, value, BER_PRINTABLE_STRING);
}

static const char *map_strings(mapping *m, const elem_field *header, ber_value value)
{
    (void)header;
    return is_list(value) ? append_items(m, value) : "a SEQUENCE of strings";
}

static const char *map_time(mapping *m, const elem_field *header, ber_value value)
{
    (void)header;
    return append_sound_time(m->value, value) ? NULL : "a UTCTime";
}

static const char *map_type(mapping *m, const elem_field *header, ber_value value)
{
    ber_value identifier = ber_member(value, TAG(1));
    const char *expected = append_level(m, header, ber_number(ber_member(value, TAG(0)), -1));

    if (expected != NULL || !ber_present(identifier))
        return expected;
    g_string_append(m->value, "; identifier=\"");
    expected = append_printable(m, identifier, TAG(1));
    g_string_append_c(m->value, '"');
    return expected;
}

static const char *map_addresses(mapping *m, const elem_field *header, ber_value value)
{
    bool sound = is_list(value);

    (void)header;
    BER_EACH (descriptor, value) {
        sound &= ber_tag(descriptor) == BER_SET;
        append_descriptor(m, next_item(m), descriptor, "");
    }
    return sound ? NULL : "a SEQUENCE of O/R descriptors";
}

static const char *map_codes(mapping *m, const elem_field *header, ber_value value)
{
    ber_value codes = ber_member(value, TAG(0));

    (void)header;
    if (ber_tag(value) != BER_SET || ber_content(value).size + ber_content(codes).size > 0)
        return "a SET with a list of codes";
    return append_items(m, codes);
}

static const char *map_other_recipients(mapping *m, const elem_field *header, ber_value value)
{
    const char *expected = is_list(value) ? NULL : "a SEQUENCE of recipients";

    BER_EACH (recipient, value) {
        int64_t type = ber_number(ber_member(recipient, TAG(0)), -1);

        if (type != 0 && type != 1)
            return "recipients of type 0 (primary) or 1 (copy)";
        if (expected == NULL && (type == 1) == (header == &mmhs_other_cc))
            expected = append_item(m, ber_member(recipient, TAG(1)), TAG(1));
    }
    return expected;
}

/* By the last number of the extension's identifier. Numbers 3 and 12 have no header. */
static const struct {
    int number;
    const elem_field *header;
    value_mapper *map;
} rules[] = {
    {0, &mmhs_precedence, map_number},
    {1, &mmhs_copy_precedence, map_number},
    {2, &mmhs_type, map_type},
    {4, &mmhs_exempted, map_addresses},
    {5, &mmhs_authorisation, map_time},
    {DISTRIBUTION_CODES, &mmhs_sic, map_codes},
    {7, &mmhs_handling, map_strings},
    {8, &mmhs_instruction, map_strings},
    {9, &mmhs_codress, map_number},
    {10, &mmhs_reference, map_string},
    {OTHER_RECIPIENTS, &mmhs_other_to, map_other_recipients},
    {OTHER_RECIPIENTS, &mmhs_other_cc, map_other_recipients},
    {13, &mmhs_acp127, map_string},
    {14, &mmhs_plad, map_string},
};

/* The N of 1.3.26.0.4406.0.2.N, or -1. */
static int number_of(ber_value extension)
{
    static const uint8_t arc[] = {0x2b, 0x1a, 0x00, 0xa2, 0x36, 0x00, 0x02};
    elem_octets oid = ber_content(ber_first(extension));

    return oid.size == sizeof arc + 1 && memcmp(oid.data, arc, sizeof arc) == 0
               ? oid.data[sizeof arc]
               : -1;
}

bool put_military_extension(mapping *m, ber_value extension)
{
    int number = number_of(extension);
    ber_value value = ber_after(ber_first(extension));
    bool known = false;
    bool sound = true;

    for (size_t i = 0; i < G_N_ELEMENTS(rules); i++) {
        if (rules[i].number != number)
            continue;

        const char *expected = rules[i].map(m, rules[i].header, value);

        known = true;
        if (expected != NULL) {
            sound = false;
            g_string_truncate(m->value, 0);
            mapping_fault(m, &mmhs_bad_extension, ber_present(value) ? value : extension,
                          "expected %s for %s, found something else", expected,
                          rules[i].header->label);
        }
        put_header(m, rules[i].header->label);
    }
    /* No header has the distribution extensions. */
    return known && sound &&
           (number != DISTRIBUTION_CODES || !ber_present(ber_member(value, TAG(1))));
}
