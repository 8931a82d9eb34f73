#include "gateway/military.h"

#include "gateway/names.h"
#include "mail/header.h"
#include "mail/token.h"
#include "mixer/printable.h"
#include "mixer/values.h"
#include "mmhs/fields.h"
#include "mmhs/mmhs.h"

enum {
    AUTHORISATION = 5,
    OTHER_RECIPIENTS = 11
};

/* Writes an extension's value. False if the header's is not sound, whatever it has written. */
typedef bool value_writer(conversion *c, GString *out, const elem_field *header, elem_octets value);

static bool put_string(GString *out, int tag, elem_octets value, size_t least, size_t most)
{
    GString *text = mmhs_string_of(value);
    bool sound = text->len >= least && text->len <= most && is_printable(octets_of_buffer(text));

    ber_put(out, tag, octets_of_buffer(text));
    buffer_free(text);
    return sound;
}

/* Writes each string between semicolons. Another recipient is a SET of its `type` and that. */
static bool put_strings(GString *out, elem_octets value, size_t least, size_t most, int type)
{
    bool sound = true;

    for (size_t offset = 0, end; offset <= value.size; offset = end + 1) {
        size_t start = out->len;

        end = octets_find(value, offset, ';');
        if (type >= 0)
            ber_put_number(out, TAG(0), (uint32_t)type);
        sound &= put_string(out, type >= 0 ? TAG(1) : BER_PRINTABLE_STRING,
                            octets_at(value, span_between(offset, end)), least, most);
        if (type >= 0)
            ber_wrap(out, start, BER_SET);
    }
    return sound;
}

static bool put_level(GString *out, int tag, const elem_field *header, elem_octets value)
{
    int64_t number = mmhs_level_of(header, value);

    ber_put_number(out, tag, (uint32_t)number);
    return number >= 0;
}

static bool write_number(conversion *c, GString *out, const elem_field *header, elem_octets value)
{
    (void)c;
    return put_level(out, BER_INTEGER, header, value);
}

static bool write_type(conversion *c, GString *out, const elem_field *header, elem_octets value)
{
    scanner s = {value, 0};
    size_t start = out->len;
    bool sound = put_level(out, TAG(0), header, scan_clause(&s, ';'));

    (void)c;
    if (s.position <= s.text.size)
        sound &= put_string(out, TAG(1), mmhs_identifier_in(scan_rest(&s)), 1, MMHS_LONGEST_STRING);
    ber_wrap(out, start, BER_SET);
    return sound;
}

static bool write_addresses(conversion *c, GString *out, const elem_field *header,
                            elem_octets value)
{
    size_t start = out->len;
    bool sound = put_list(c, out, value, LIST_OF_PEOPLE) > 0;

    (void)header;
    ber_wrap(out, start, BER_SEQUENCE);
    return sound;
}

static bool write_time(conversion *c, GString *out, const elem_field *header, elem_octets value)
{
    (void)c;
    (void)header;
    return put_time_of(out, BER_UTC_TIME, value);
}

static bool write_list(conversion *c, GString *out, const elem_field *header, elem_octets value)
{
    size_t start = out->len;
    bool is_codes = header == &mmhs_sic;
    bool sound = is_codes ? put_strings(out, value, MMHS_SHORTEST_SIC, MMHS_LONGEST_SIC, -1)
                          : put_strings(out, value, 1, MMHS_LONGEST_STRING, -1);

    (void)c;
    if (is_codes)
        ber_wrap(out, start, TAG(0));
    ber_wrap(out, start, is_codes ? BER_SET : BER_SEQUENCE);
    return sound;
}

static bool write_string(conversion *c, GString *out, const elem_field *header, elem_octets value)
{
    (void)c;
    (void)header;
    return put_string(out, BER_PRINTABLE_STRING, value, 1, MMHS_LONGEST_STRING);
}

static bool write_others(conversion *c, GString *out, const elem_field *header, elem_octets value)
{
    (void)c;
    return put_strings(out, value, 1, MMHS_LONGEST_STRING, header == &mmhs_other_cc);
}

/* By the last number of the extension's identifier. The two of one number share a list. */
static const struct {
    int number;
    const elem_field *header;
    value_writer *write;
} rules[] = {
    {0, &mmhs_precedence, write_number},
    {1, &mmhs_copy_precedence, write_number},
    {2, &mmhs_type, write_type},
    {4, &mmhs_exempted, write_addresses},
    {AUTHORISATION, &mmhs_authorisation, write_time},
    {6, &mmhs_sic, write_list},
    {7, &mmhs_handling, write_list},
    {8, &mmhs_instruction, write_list},
    {9, &mmhs_codress, write_number},
    {10, &mmhs_reference, write_string},
    {OTHER_RECIPIENTS, &mmhs_other_to, write_others},
    {OTHER_RECIPIENTS, &mmhs_other_cc, write_others},
    {13, &mmhs_acp127, write_string},
    {14, &mmhs_plad, write_string},
};

bool has_military_header(const entity *mail)
{
    for (size_t i = 0; i < G_N_ELEMENTS(rules); i++) {
        if (entity_find(mail, rules[i].header->label) != NULL)
            return true;
    }
    return false;
}

void take_military_extensions(conversion *c, GString *out, const entity *mail)
{
    size_t start = out->len;

    for (size_t i = 0; i < G_N_ELEMENTS(rules); i++) {
        entity_field *field = entity_find(mail, rules[i].header->label);
        size_t value = out->len;
        char oid[sizeof OID_MILITARY_EXTENSIONS ".99"];

        if (field != NULL &&
            !field_take_if(c, field, rules[i].write(c, out, rules[i].header, field->value)))
            g_string_truncate(out, value);
        /* Rule a of that section. */
        if (field == NULL && rules[i].number == AUTHORISATION &&
            !put_time_of(out, BER_UTC_TIME, header_find(mail->text, "Date")))
            put_now(c, out, BER_UTC_TIME);
        if (rules[i].header == &mmhs_other_to)
            continue;
        if (rules[i].number == OTHER_RECIPIENTS)
            ber_wrap_any(out, start, BER_SEQUENCE);
        g_snprintf(oid, sizeof oid, OID_MILITARY_EXTENSIONS ".%d", rules[i].number);
        wrap_heading_extension(out, start, oid);
        start = out->len;
    }
}
