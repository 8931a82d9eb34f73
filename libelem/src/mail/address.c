#include "mail/address.h"

/* Moves past the quoted string, comment or domain literal at `i`. Comments nest. */
static size_t skip_enclosed(elem_octets list, size_t i)
{
    uint8_t open = list.data[i];
    int close = open == '(' ? ')' : (open == '[' ? ']' : '"');

    for (size_t depth = 1; ++i < list.size;) {
        if (list.data[i] == '\\')
            i++;
        else if (list.data[i] == close && --depth == 0)
            return i + 1;
        else if (list.data[i] == '(' && open == '(')
            depth++;
    }
    return list.size;
}

bool address_next(elem_octets list, size_t *offset, GString *address)
{
    bool in_angles = false;
    bool finished = false;

    g_string_truncate(address, 0);
    for (size_t next; *offset < list.size; *offset = next) {
        uint8_t c = list.data[*offset];

        next = c == '"' || c == '(' || c == '[' ? skip_enclosed(list, *offset) : *offset + 1;
        if ((c == ',' || c == ';') && !in_angles) {
            if (address->len > 0)
                break;
            finished = false;
        } else if (c == '<' || (c == ':' && !finished)) {
            /* What came before was a display name, a group's name or a route. */
            g_string_truncate(address, 0);
            in_angles |= c == '<';
            finished = false;
        } else if (c == '>') {
            in_angles = false;
            finished = true;
        } else if (c != '(' && !g_ascii_isspace(c) && !finished) {
            append_octets(address, octets_at(list, span_between(*offset, next)));
        }
    }
    return address->len > 0;
}
