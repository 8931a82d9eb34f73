#include "codec/ber_write.h"

#include "base/scan.h"

void ber_wrap(GString *out, size_t start, int tag)
{
    ber_enclose(out, start, (uint8_t)(tag | BER_CONSTRUCTED));
}

void ber_wrap_any(GString *out, size_t start, int tag)
{
    if (out->len > start)
        ber_wrap(out, start, tag);
}

void ber_put(GString *out, int tag, elem_octets content)
{
    ber_enclose_as(out, out->len, (uint8_t)tag, content.size, BER_SHORTEST);
    append_octets(out, content);
}

void ber_put_number(GString *out, int tag, uint32_t number)
{
    size_t start = out->len;

    /* The first bit is the sign. */
    append_number(out, number, g_bit_storage(number) / 8 + 1);
    ber_enclose(out, start, (uint8_t)tag);
}

void ber_put_bits(GString *out, int tag, uint32_t bits)
{
    uint8_t content[1 + sizeof bits] = {0};

    for (unsigned bit = 0; bit < 8 * sizeof bits; bit++)
        content[1 + bit / 8] |= (uint8_t)((bits >> bit & 1) << (7 - bit % 8));
    ber_put(out, tag, octets_of(content, 1 + (g_bit_storage(bits) + 7) / 8));
}

static void append_arc(GString *out, uint64_t arc)
{
    for (unsigned shift = 63; shift > 0; shift -= 7) {
        if (arc >> shift != 0)
            g_string_append_c(out, (char)(0x80 | (arc >> shift & 0x7f)));
    }
    g_string_append_c(out, (char)(arc & 0x7f));
}

bool ber_put_oid(GString *out, int tag, const char *dotted)
{
    scanner s = {octets_of_string(dotted), 0};
    size_t start = out->len;
    uint64_t first = 0;
    uint64_t arc = 0;
    bool sound = text_to_uint(scan_between(&s, "."), &first) &&
                 text_to_uint(scan_between(&s, "."), &arc) && first <= 2 &&
                 (first == 2 || arc < 40);

    append_arc(out, 40 * first + arc);
    while (sound && !scan_done(&s)) {
        sound = text_to_uint(scan_between(&s, "."), &arc);
        append_arc(out, arc);
    }
    if (sound)
        ber_enclose(out, start, (uint8_t)tag);
    else
        g_string_truncate(out, start);
    return sound;
}

bool ber_is_oid(ber_value value, const char *dotted)
{
    GString *text = g_string_new(NULL);
    bool same = ber_append_oid(text, ber_content(value)) && strcmp(text->str, dotted) == 0;

    buffer_free(text);
    return same;
}

void ber_copy(GString *out, ber_value value)
{
    if (ber_present(value))
        append_octets(out, octets_at(value.tree->data, ber_span(value)));
}

void ber_copy_as(GString *out, ber_value value, int tag)
{
    size_t start = out->len;

    ber_copy(out, value);
    if (out->len > start)
        out->str[start] = (char)(tag | (out->str[start] & BER_CONSTRUCTED));
}
