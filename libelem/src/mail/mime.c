#include "mail/mime.h"

#include "base/lines.h"
#include "mail/token.h"

elem_octets mime_type_of(elem_octets entity)
{
    elem_octets value = header_find(entity, "Content-Type");

    value.size = MIN(octets_find(value, 0, ';'), octets_find(value, 0, '('));
    return text_trim(value);
}

bool mime_type_is(elem_octets entity, const char *type)
{
    return octets_are(mime_type_of(entity), type);
}

elem_octets mime_encoding_of(elem_octets entity)
{
    scanner s = {header_find(entity, "Content-Transfer-Encoding"), 0};

    scan_mark(&s, "\"");
    return scan_token(&s, ";\"");
}

/* Matches "=" at the end of a line, where a transport may have added blanks after it. */
static bool scan_soft_break(scanner *s)
{
    scanner ahead = *s;

    if (!scan_any(&ahead, "="))
        return false;
    while (scan_any(&ahead, " \t\r"))
        continue;
    if (!scan_any(&ahead, "\n"))
        return false;
    *s = ahead;
    return true;
}

/* RFC 2045 section 6.7. An "=" that is neither an octet nor a soft line break stands for itself. */
static void append_unquoted(GString *out, elem_octets text)
{
    for (scanner s = {text, 0}; !scan_done(&s);) {
        int octet = text.data[s.position] == '=' ? text_hex_pair(text, s.position + 1) : -1;

        if (octet >= 0) {
            g_string_append_c(out, (char)octet);
            s.position += strlen("=XX");
        } else if (!scan_soft_break(&s)) {
            g_string_append_c(out, (char)text.data[s.position++]);
        }
    }
}

/* GLib holds the last octets back until the padding comes, so it is given some in any case. */
static GString *decode_base64(elem_octets text)
{
    GString *out = g_string_sized_new(text.size + 3);
    gint state = 0;
    guint saved = 0;
    size_t size = g_base64_decode_step((const char *)text.data, text.size, (guchar *)out->str,
                                       &state, &saved);

    size += g_base64_decode_step("==", 2, (guchar *)out->str + size, &state, &saved);
    return g_string_set_size(out, size);
}

elem_octets mime_decoded_body(elem_octets entity, GString **buffer)
{
    elem_octets encoding = mime_encoding_of(entity);
    elem_octets body = header_body(entity);
    bool is_base64 = octets_are(encoding, "base64");

    if (!is_base64 && !octets_are(encoding, "quoted-printable"))
        return body;
    buffer_free(*buffer);
    *buffer = is_base64 ? decode_base64(body) : g_string_sized_new(body.size);
    if (!is_base64)
        append_unquoted(*buffer, body);
    return octets_of_buffer(*buffer);
}

/* The end of the parameter that begins at `offset`: the next semicolon outside quotes. */
static size_t parameter_end(elem_octets value, size_t offset)
{
    for (bool quoted = false; offset < value.size; offset++) {
        if (value.data[offset] == ';' && !quoted)
            break;
        if (value.data[offset] == '"')
            quoted = !quoted;
        else if (value.data[offset] == '\\' && quoted)
            offset++;
    }
    return MIN(offset, value.size);
}

bool mime_next_parameter(elem_octets value, size_t *offset, mime_parameter *parameter)
{
    *offset = parameter_end(value, *offset);
    while (*offset < value.size) {
        size_t start = *offset + 1;

        *offset = parameter_end(value, start);

        elem_octets whole = octets_at(value, span_between(start, *offset));
        size_t equals = octets_find(whole, 0, '=');
        elem_octets found = text_trim(octets_from(whole, equals + 1));

        parameter->name = text_trim(octets_of(whole.data, equals));
        parameter->value = octets_begin(found, "\"")
                               ? octets_at(found, span_between(1, octets_find(found, 1, '"')))
                               : found;
        if (parameter->name.size > 0)
            return true;
    }
    return false;
}

elem_octets mime_find_parameter(elem_octets value, const char *name)
{
    mime_parameter parameter;

    for (size_t offset = 0; mime_next_parameter(value, &offset, &parameter);) {
        if (octets_are(parameter.name, name))
            return parameter.value;
    }
    return NO_OCTETS;
}

/* Moves past the next delimiter line, or to the end if it is the last. Returns where it began. */
static size_t skip_delimiter(mime_parts *parts)
{
    while (parts->position < parts->body.size) {
        text_line line = text_line_at(parts->body, parts->position);
        elem_octets content = octets_at(parts->body, line.content);

        parts->position = line.next;
        if (!octets_begin(content, "--") ||
            !octets_equal(octets_at(content, (span){2, parts->boundary.size}), parts->boundary))
            continue;

        elem_octets rest = text_trim(octets_from(content, 2 + parts->boundary.size));

        if (octets_are(rest, "--"))
            parts->position = parts->body.size;
        if (rest.size == 0 || octets_are(rest, "--"))
            return line.content.offset;
    }
    return parts->body.size;
}

mime_parts mime_parts_of(elem_octets entity)
{
    mime_parts parts = {.boundary =
                            mime_find_parameter(header_find(entity, "Content-Type"), "boundary")};

    if (parts.boundary.size > 0) {
        parts.body = header_body(entity);
        skip_delimiter(&parts);
    }
    return parts;
}

bool mime_next_part(mime_parts *parts, elem_octets *part)
{
    size_t start = parts->position;

    if (start >= parts->body.size)
        return false;
    *part = octets_at(parts->body, span_between(start, skip_delimiter(parts)));
    return true;
}

bool mime_next_exact_part(mime_parts *parts, elem_octets *part)
{
    if (!mime_next_part(parts, part))
        return false;
    if (span_end(span_of(parts->body, *part)) < parts->body.size && part->size > 0)
        part->size -= part->size > 1 && part->data[part->size - 2] == '\r' ? 2 : 1;
    return true;
}
