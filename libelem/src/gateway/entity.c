#include "gateway/entity.h"

#include "mail/draft.h"
#include "mail/encoded_word.h"
#include "mail/header.h"
#include "mail/token.h"
#include "mixer/values.h"

/* Where the first line that is no header begins, or SIZE_MAX. */
static size_t find_stray_line(elem_octets text)
{
    mail_header header;

    for (size_t offset = 0; header_next(text, &offset, &header);) {
        if (header.name.size == 0)
            return header.whole.offset;
    }
    return SIZE_MAX;
}

entity entity_read(conversion *c, elem_octets text)
{
    entity e = {text, g_array_new(FALSE, FALSE, sizeof(entity_field)), NULL};
    size_t stray = find_stray_line(text);
    mail_header header;

    if (stray != SIZE_MAX) {
        remark(c, REMARK_CHANGE, "%s is no header, so the body begins there",
               text_quote(
                   text_trim(octets_at(text, span_between(stray, octets_find(text, stray, '\n')))))
                   .text);
        e.mended = g_string_insert(buffer_of(text), (gssize)stray, "\r\n");
        e.text = octets_of_buffer(e.mended);
    }
    for (size_t offset = 0; header_next(e.text, &offset, &header);) {
        entity_field field = {header.name, text_trim(header.value), false};

        g_array_append_val(e.fields, field);
    }
    return e;
}

void entity_clear(entity *e)
{
    g_array_unref(e->fields);
    buffer_free(e->mended);
}

entity_field *entity_find(const entity *e, const char *name)
{
    FIELD_EACH (field, e) {
        if (field_is(field, name))
            return field;
    }
    return NULL;
}

elem_octets entity_take(const entity *e, const char *name)
{
    entity_field *field = entity_find(e, name);

    if (field == NULL)
        return NO_OCTETS;
    field->is_taken = true;
    return field->value;
}

bool field_take_if(conversion *c, entity_field *field, bool sound)
{
    field->is_taken = sound;
    if (!sound)
        remark(c, REMARK_CHANGE, "%.*s: X.400 has no form for %s, so the header is carried as text",
               (int)field->name.size, (const char *)field->name.data,
               text_quote(field->value).text);
    return sound;
}

bool take_time(conversion *c, GString *out, int tag, const entity *e, const char *name)
{
    entity_field *field = entity_find(e, name);

    return field != NULL && field_take_if(c, field, put_time_of(out, tag, field->value));
}

int take_keyword(conversion *c, const entity *e, const char *name, const char *const *keywords)
{
    entity_field *field = entity_find(e, name);
    int index = field != NULL ? loose_keyword(field->value, keywords) : -1;

    if (field != NULL)
        field_take_if(c, field, index >= 0);
    return index;
}

static bool needs_encoding(elem_octets word)
{
    return !text_is_ascii(word) || octets_begin(word, "=?");
}

/* Encodes only the words beyond ASCII, with any encoded ones beside them, whose gaps would go. */
static void append_words(GString *out, elem_octets value)
{
    GString *text = g_string_new(NULL);
    size_t done = 0;

    for (scanner s = {value, 0}; !scan_done(&s);) {
        elem_octets word = scan_between(&s, BLANKS);
        size_t start = s.position - word.size;
        size_t end = start;

        for (; needs_encoding(word); word = scan_between(&s, BLANKS))
            end = s.position;

        elem_octets run = octets_at(value, span_between(start, end));

        if (text_is_ascii(run))
            continue;
        append_unfolded(out, octets_at(value, span_between(done, start)));
        header_append_text(g_string_truncate(text, 0), run);
        draft_append_text(out, octets_of_buffer(text));
        done = end;
    }
    append_unfolded(out, octets_from(value, done));
    buffer_free(text);
}

/* RFC 2231: an encoded word would break a MIME header. */
static void append_parameter(GString *out, elem_octets parameter)
{
    size_t equals = octets_find(parameter, 0, '=');
    elem_octets name = text_trim(octets_of(parameter.data, equals));

    if (text_is_ascii(parameter) || !text_is_ascii(name) || octets_have(name, '*')) {
        append_words(out, parameter);
        return;
    }

    GString *value = g_string_new(NULL);

    token_append_unquoted(value, text_trim(octets_from(parameter, equals + 1)));
    append_unfolded(out, name);
    g_string_append_printf(out, "*=%s''",
                           g_utf8_validate_len(value->str, value->len, NULL) ? "UTF-8"
                                                                             : "unknown-8bit");
    for (size_t i = 0; i < value->len; i++) {
        uint8_t octet = (uint8_t)value->str[i];

        if (g_ascii_isalnum(octet) || octet_in(octet, "-._"))
            g_string_append_c(out, (char)octet);
        else if (!octet_in(octet, "\r\n"))
            g_string_append_printf(out, "%%%02X", octet);
    }
    buffer_free(value);
}

void field_append(GString *out, const entity_field *field)
{
    bool has_parameters =
        octets_are(field->name, "Content-Type") || octets_are(field->name, "Content-Disposition");

    append_octets(out, field->name);
    g_string_append(out, field->value.size > 0 ? ": " : ":");
    if (!has_parameters || text_is_ascii(field->value)) {
        append_words(out, field->value);
        return;
    }
    for (scanner s = {field->value, 0}; !scan_done(&s);) {
        g_string_append(out, s.position > 0 ? "; " : "");
        append_parameter(out, scan_clause(&s, ';'));
    }
}

void entity_put_rest(GString *out, const entity *e)
{
    size_t list = out->len;

    FIELD_EACH (field, e) {
        size_t start = out->len;

        if (field->is_taken)
            continue;
        field_append(out, field);
        ber_enclose(out, start, BER_IA5_STRING);
    }
    ber_wrap_any(out, list, BER_SEQUENCE);
}
