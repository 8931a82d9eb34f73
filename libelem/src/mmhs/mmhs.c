#include "mmhs/mmhs.h"

#include "mail/token.h"
#include "mixer/name_values.h"
#include "mixer/printable.h"
#include "mmhs/fields.h"

/* Not header_append_text: a military string that looks like an encoded word is none. */
GString *mmhs_string_of(elem_octets value)
{
    GString *text = g_string_new(NULL);
    scanner lines = {text_trim(value), 0};

    for (elem_octets line; (line = scan_between(&lines, "\n")).size > 0;)
        append_octets(g_string_append(text, text->len > 0 ? " " : ""), text_trim(line));
    return text;
}

/* Shows a string whatever it holds, and returns whether it is sound. */
static bool show_string(const reading *r, size_t least, size_t most)
{
    GString *text = mmhs_string_of(r->value);
    bool sound = text->len >= least && text->len <= most && is_printable(octets_of_buffer(text));

    if (text->len > 0)
        report_octets(r->out, r->rule->field, reading_span(r), octets_of_buffer(text));
    buffer_free(text);
    return sound;
}

static const char *read_string(const reading *r)
{
    return show_string(r, 1, MMHS_LONGEST_STRING) ? NULL
                                                  : "1 to 69 characters of a PrintableString";
}

static const char *read_sic(const reading *r)
{
    return show_string(r, MMHS_SHORTEST_SIC, MMHS_LONGEST_SIC)
               ? NULL
               : "codes of 3 to 8 characters of a PrintableString";
}

/* Brackets are part of a military string, so they hide no semicolon as a comment would. */
static const char *read_sequence(const reading *r, value_reader *read)
{
    const char *expected = NULL;

    for (size_t start = 0, end; start <= r->value.size; start = end + 1) {
        end = octets_find(r->value, start, ';');

        const char *fault =
            read_part(r, read, r->rule->field, octets_at(r->value, span_between(start, end)));

        expected = expected != NULL ? expected : fault;
    }
    return expected;
}

static const char *read_strings(const reading *r)
{
    return read_sequence(r, read_string);
}

static const char *read_sics(const reading *r)
{
    return read_sequence(r, read_sic);
}

/* A comment may follow, and says nothing: "2 (projet)". */
int64_t mmhs_level_of(const elem_field *header, elem_octets value)
{
    const elem_value_name *names = header->names;
    scanner s = {value, 0};
    elem_octets word = scan_token(&s, "");
    uint64_t number = 0;
    bool known = text_to_uint(word, &number) && number <= UINT32_MAX;

    for (size_t i = 0; !known && names != NULL && names[i].name != NULL; i++) {
        known = octets_are(word, names[i].name);
        number = names[i].value;
    }
    return known && !scan_gap(&s) ? (int64_t)number : -1;
}

static const char *read_level(const reading *r)
{
    int64_t number = mmhs_level_of(r->rule->field, r->value);

    if (number < 0)
        return r->rule->field->names != NULL ? "a 32-bit number or one of the names for it"
                                             : "a 32-bit number";
    report_number(r->out, r->rule->field, reading_span(r), (uint64_t)number);
    return NULL;
}

elem_octets mmhs_identifier_in(elem_octets parameter)
{
    scanner s = {parameter, 0};
    bool is_named = octets_are(scan_token(&s, "="), "identifier") && scan_mark(&s, "=");
    elem_octets quoted = text_trim(scan_rest(&s));

    if (!is_named || quoted.size < 2 || quoted.data[0] != '"' ||
        quoted.data[quoted.size - 1] != '"')
        return NO_OCTETS;
    return octets_at(quoted, span_between(1, quoted.size - 1));
}

static const char *read_identifier(const reading *r)
{
    elem_octets text = mmhs_identifier_in(r->value);

    return text.size > 0 ? read_part(r, read_string, r->rule->field, text)
                         : "identifier=\"...\" after the semicolon";
}

static const char *read_type(const reading *r)
{
    scanner s = {r->value, 0};
    const char *expected = read_part(r, read_level, r->rule->field, scan_clause(&s, ';'));

    if (expected != NULL || s.position > s.text.size)
        return expected;
    return read_part(r, read_identifier, r->rule->second, scan_rest(&s));
}

static const field_rule rules[] = {
    {.field = &mmhs_precedence, .read = read_level},
    {.field = &mmhs_copy_precedence, .read = read_level},
    {.field = &mmhs_type, .read = read_type, .second = &mmhs_type_identifier},
    {.field = &mmhs_sic, .read = read_sics},
    {.field = &mmhs_authorisation, .read = read_date},
    {.field = &mmhs_exempted, .read = read_mailboxes},
    {.field = &mmhs_handling, .read = read_strings},
    {.field = &mmhs_instruction, .read = read_strings},
    {.field = &mmhs_codress, .read = read_level},
    {.field = &mmhs_reference, .read = read_string},
    {.field = &mmhs_other_to, .read = read_strings},
    {.field = &mmhs_other_cc, .read = read_strings},
    {.field = &mmhs_acp127, .read = read_string},
    {.field = &mmhs_plad, .read = read_string},
    {0},
};

static bool is_military(elem_octets mail)
{
    mail_header header;

    for (size_t offset = 0; header_next(mail, &offset, &header);) {
        if (octets_begin(header.name, "MMHS-") && header_rule_for(rules, header.name) != NULL)
            return true;
    }
    return false;
}

void mmhs_show(elem_decoder *out, elem_octets source, elem_octets mail)
{
    static const header_faults faults = {&mmhs_unparsed, &mmhs_bad_header, .each_once = true};
    span at = span_of(source, mail);

    if (!is_military(mail))
        return;
    report_open(out, &mmhs_protocol, at, NULL);
    header_rules_show_with(out, source, mail, rules, NULL, &faults);
    report_close(out, &mmhs_protocol, at);
}
