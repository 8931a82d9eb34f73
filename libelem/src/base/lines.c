#include "base/lines.h"

void text_append_lines(GString *out, elem_octets text, const char *prefix, const char *end)
{
    for (size_t offset = 0; offset < text.size;) {
        text_line line = text_line_at(text, offset);

        append_octets(append_string(out, prefix), octets_at(text, line.content));
        append_string(out, end);
        offset = line.next;
    }
}

void text_append_dotted(GString *out, elem_octets text)
{
    for (size_t offset = 0, next; offset < text.size; offset = next) {
        next = text_line_at(text, offset).next;
        text_append_lines(out, octets_at(text, span_between(offset, next)),
                          text.data[offset] == '.' ? "." : "", "\r\n");
    }
    append_string(out, ".\r\n");
}

bool text_read_dotted(GString *out, elem_octets text, size_t *offset)
{
    while (*offset < text.size) {
        text_line line = text_line_at(text, *offset);
        elem_octets content = octets_at(text, line.content);

        *offset = line.next;
        if (octets_are(content, "."))
            return true;
        append_octets(out, octets_from(content, octets_begin(content, ".")));
        append_string(out, "\r\n");
    }
    return false;
}

text_traits text_traits_of(elem_octets text)
{
    enum {
        BLOCK = 256
    };
    text_traits found = {0};
    uint8_t padded[1 + BLOCK];

    for (size_t offset = 0; offset < text.size; offset += BLOCK) {
        const uint8_t *p = padded + 1;
        size_t size = MIN(BLOCK, text.size - offset);
        uint8_t any = 0;
        uint8_t least = UINT8_MAX;
        uint8_t ends = 0;
        uint8_t bare = 0;

        /* Compilers make vector code of a loop of fixed length, so the first and last are padded.
         */
        if (offset > 0 && size == BLOCK) {
            p = text.data + offset;
        } else {
            memset(padded, ' ', sizeof padded);
            memcpy(padded + (offset == 0), text.data + offset - (offset > 0), size + (offset > 0));
        }
        for (ptrdiff_t i = 0; i < BLOCK; i++) {
            uint8_t is_lf = p[i] == '\n' ? UINT8_MAX : 0;

            any |= p[i];
            least = MIN(least, p[i]);
            ends |= is_lf;
            bare |= is_lf & (p[i - 1] ^ '\r');
        }
        found.eight_bit |= any >= 0x80;
        found.nul |= least == 0;
        found.bare_lf |= bare != 0;
        found.long_line |= ends == 0 && size == BLOCK;
    }
    return found;
}
