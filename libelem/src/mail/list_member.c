#include "mail/list_member.h"

#include "mail/token.h"

list_member list_member_new(void)
{
    return (list_member){g_string_new(NULL), g_string_new(NULL), g_string_new(NULL)};
}

void list_member_clear(list_member *member)
{
    buffer_free(member->phrase);
    buffer_free(member->comments);
    buffer_free(member->address);
}

/* A gap may stand beside a dot or "@". Any other stays, so that two words make no address. */
static void extend_address(GString *address, elem_octets token, bool after_gap)
{
    if (after_gap && address->len > 0 && !octet_in(token.data[0], ".@") &&
        !octet_in((uint8_t)address->str[address->len - 1], ".@"))
        g_string_append_c(address, ' ');
    append_octets(address, token);
}

/* Reads up to the next separator. Until "<" or ":" comes, the words may be a name or an address. */
static void scan_member(scanner *s, list_member *member)
{
    bool in_angles = false;
    bool is_named = false;

    for (bool after_gap = false; !scan_done(s);) {
        size_t start = s->position;
        uint8_t c = s->text.data[start];

        s->position = octet_in(c, "\"([") ? token_enclosed_end(s->text, start) : start + 1;

        elem_octets token = octets_at(s->text, span_between(start, s->position));

        if (octet_in(c, "<:")) {
            g_string_truncate(member->address, 0);
            is_named = true;
        }
        if (!in_angles && octet_in(c, ",;:"))
            break;
        in_angles = c == '<' || (in_angles && c != '>');
        if (c == '(') {
            append_octets(g_string_append_c(member->comments, ' '), token);
        } else if (!octet_in(c, BLANKS "<>:")) {
            extend_address(member->address, token, after_gap);
            if (!is_named)
                token_append_unquoted(
                    g_string_append(member->phrase,
                                    after_gap && member->phrase->len > 0 ? " " : ""),
                    token);
        }
        after_gap = octet_in(c, BLANKS "(>");
    }
    if (!is_named)
        g_string_truncate(member->phrase, 0);
}

bool list_member_next(elem_octets list, size_t *offset, list_member *member)
{
    for (scanner s = {list, *offset}; !scan_done(&s);) {
        g_string_truncate(member->phrase, 0);
        g_string_truncate(member->comments, 0);
        g_string_truncate(member->address, 0);
        scan_member(&s, member);
        *offset = s.position;
        if (member->address->len > 0 || member->phrase->len > 0)
            return true;
    }
    return false;
}
