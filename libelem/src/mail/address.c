#include "mail/address.h"

#include "mail/token.h"

bool address_next(elem_octets list, size_t *offset, GString *address)
{
    bool in_angles = false;
    bool finished = false;

    g_string_truncate(address, 0);
    for (size_t next; *offset < list.size; *offset = next) {
        uint8_t c = list.data[*offset];

        next = c == '"' || c == '(' || c == '[' ? token_enclosed_end(list, *offset) : *offset + 1;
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

elem_octets address_full_name(elem_octets mailbox)
{
    elem_octets comment = NO_OCTETS;

    for (size_t i = 0, next; i < mailbox.size; i = next) {
        uint8_t c = mailbox.data[i];

        next = c == '"' || c == '(' ? token_enclosed_end(mailbox, i) : i + 1;
        if (c == '<' && i > 0)
            return text_trim(octets_of(mailbox.data, i));
        if (c == '(' && comment.size == 0)
            comment =
                octets_at(mailbox, span_between(i + 1, next - (mailbox.data[next - 1] == ')')));
    }
    return text_trim(comment);
}
