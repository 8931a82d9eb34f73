#include "gateway/entity.h"

#include "mail/draft.h"
#include "mail/header.h"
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

void field_append(GString *out, const entity_field *field)
{
    append_octets(out, field->name);
    g_string_append(out, field->value.size > 0 ? ": " : ":");
    if (text_is_ascii(field->value)) {
        for (scanner lines = {field->value, 0}; !scan_done(&lines);)
            append_octets(out, scan_between(&lines, "\r\n"));
        return;
    }

    GString *text = g_string_new(NULL);

    header_append_text(text, field->value);
    draft_append_text(out, octets_of_buffer(text));
    buffer_free(text);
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
