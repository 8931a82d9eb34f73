#include "mail/emlx.h"

#include "base/lines.h"
#include "mail/header.h"

#define PLIST_START "<?xml"

enum {
    LONGEST_COUNT = 24 /* with its blanks and its line end */
};

static size_t read_count(elem_octets text, uint64_t *count)
{
    text_line line = text_line_at(octets_at(text, (span){0, LONGEST_COUNT}), 0);

    return line.ended && text_to_uint(text_trim(octets_at(text, line.content)), count) &&
                   header_begins(octets_from(text, line.next))
               ? line.next
               : 0;
}

size_t emlx_preamble_size(elem_octets text)
{
    uint64_t count;

    return read_count(text, &count);
}

/* Where the property list at the end of the text begins, or the size. */
static size_t find_plist(elem_octets text)
{
    elem_octets trimmed = text_trim(text);
    size_t tail = MIN(trimmed.size, strlen("</plist>"));

    if (!octets_are(octets_from(trimmed, trimmed.size - tail), "</plist>"))
        return text.size;
    for (size_t offset = text.size; offset-- > 0;) {
        if (octets_begin(octets_from(text, offset), PLIST_START))
            return offset;
    }
    return text.size;
}

/* The count is wrong once an editor or a transfer has changed the line ends. */
elem_octets emlx_mail(elem_octets file, uint64_t *missing)
{
    uint64_t count = 0;
    elem_octets mail = octets_from(file, read_count(file, &count));
    bool is_right = count <= mail.size &&
                    octets_begin(text_trim(octets_from(mail, (size_t)count)), PLIST_START);
    size_t size = is_right ? (size_t)count : find_plist(mail);

    *missing = size == mail.size && count > size ? count - size : 0;
    return octets_of(mail.data, size);
}
