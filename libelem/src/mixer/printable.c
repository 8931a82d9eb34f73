#include "mixer/printable.h"

#include "base/scan.h"

static const char letters[] = "apbqulr";
static const char meanings[] = "@%!\"_()";

bool is_printable(elem_octets text)
{
    for (size_t i = 0; i < text.size; i++) {
        if (!is_printable_char(text.data[i]))
            return false;
    }
    return true;
}

bool printable_encode(GString *out, elem_octets ascii, size_t most)
{
    size_t start = out->len;

    for (size_t i = 0; i < ascii.size; i++) {
        uint8_t c = ascii.data[i];
        size_t before = out->len;

        if (octet_in(c, meanings))
            g_string_append_printf(out, "(%c)", letters[strchr(meanings, c) - meanings]);
        else if (is_printable_char(c))
            g_string_append_c(out, (char)c);
        else
            g_string_append_printf(out, "(%03u)", c);
        if (out->len - start > most) {
            g_string_truncate(out, before);
            return false;
        }
    }
    return true;
}

void printable_decode(GString *out, elem_octets text)
{
    for (scanner s = {text, 0}; !scan_done(&s);) {
        scanner ahead = s;
        uint32_t code = 0;

        if (scan_any(&ahead, "(") && !scan_digits(&ahead, 3, 3, &code)) {
            char letter = g_ascii_tolower(scan_any(&ahead, "apbqulrAPBQULR"));

            code = (uint8_t)meanings[strchr(letters, letter) - letters];
        }
        if (code > 0 && code < 0x80 && scan_any(&ahead, ")"))
            s = ahead;
        else
            code = text.data[s.position++];
        g_string_append_c(out, (char)code);
    }
}
