#include "mail/mime.h"

#include "base/lines.h"

bool mime_type_is(elem_octets entity, const char *type)
{
    elem_octets value = header_find(entity, "Content-Type");

    value.size = MIN(octets_find(value, 0, ';'), octets_find(value, 0, '('));
    return octets_are(text_trim(value), type);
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

static elem_octets find_parameter(elem_octets value, const char *name)
{
    for (size_t start = 0, end; start < value.size; start = end + 1) {
        end = parameter_end(value, start);

        elem_octets parameter = octets_at(value, span_between(start, end));
        size_t equals = octets_find(parameter, 0, '=');
        elem_octets found = text_trim(octets_from(parameter, equals + 1));

        if (!octets_are(text_trim(octets_of(parameter.data, equals)), name))
            continue;
        if (octets_begin(found, "\""))
            return octets_at(found, span_between(1, octets_find(found, 1, '"')));
        return found;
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
                            find_parameter(header_find(entity, "Content-Type"), "boundary")};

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
