#include "mail/mbox.h"

#include "base/lines.h"
#include "mail/header.h"

enum {
    LOOKAHEAD = 1024 /* for a "From " line and the name of the header after it */
};

static bool is_header_at(elem_octets text, size_t offset)
{
    mail_header header;

    return header_next(text, &offset, &header) && header.name.size > 0;
}

/* "From : someone" is a header in the obsolete syntax. */
bool mbox_detect(elem_octets text)
{
    text = octets_at(text_without_bom(text), (span){0, LOOKAHEAD});
    return octets_equal(octets_at(text, (span){0, 5}), octets_of_string("From ")) &&
           !is_header_at(text, 0);
}

/* The empty line that ends at `end`, if there is one after a line end. */
static span empty_line_before(elem_octets text, size_t end)
{
    for (size_t length = 1; length <= 2 && length < end; length++) {
        if (text.data[end - length - 1] == '\n' && text.data[end - 1] == '\n' &&
            (length == 1 || text.data[end - 2] == '\r'))
            return (span){end - length, length};
    }
    return (span){end, 0};
}

bool mbox_find_gap(elem_octets text, size_t *searched, bool whole, span *gap)
{
    for (; (*searched = octets_find(text, *searched, '\n')) < text.size; ++*searched) {
        elem_octets next = octets_at(text, (span){*searched + 1, LOOKAHEAD});

        *gap = empty_line_before(text, *searched + 1);
        if (gap->length == 0)
            continue;
        if (next.size < LOOKAHEAD && !whole)
            return false;
        /* A body may have such a line unescaped, but hardly with a header after it. */
        if (mbox_detect(next) && is_header_at(next, text_line_at(next, 0).next))
            return true;
    }
    return false;
}

size_t mbox_last_size(elem_octets text)
{
    return empty_line_before(text, text.size).offset;
}
