#include "mixer/psap.h"

#include "base/scan.h"
#include "codec/ber_write.h"

/* The tags 0 to 2 are the selectors of presentation, session and transport, and 3 the networks. */
enum {
    SELECTORS = 3
};

static void append_hex(GString *out, const char *before, ber_value string)
{
    GString *octets = ber_append_string(g_string_new(NULL), string);

    text_append_hex(g_string_append(out, before), octets_of_buffer(octets));
    buffer_free(octets);
}

void psap_append(GString *out, ber_value address)
{
    size_t start = out->len;

    for (int i = 0; i < SELECTORS; i++) {
        ber_value selector = ber_member(address, BER_CONTEXT | i);

        if (ber_present(selector))
            append_hex(out, "'", selector);
        g_string_append(out, ber_present(selector) ? "'H/" : (out->len > start ? "/" : ""));
    }
    start = out->len;
    BER_EACH (network, ber_first(ber_member(address, BER_CONTEXT | SELECTORS)))
        append_hex(out, out->len > start ? "_NS+" : "NS+", network);
}

static bool put_hex(GString *out, scanner *s, const char *before, const char *after)
{
    size_t start = out->len;

    if (!octets_begin(scan_rest(s), before))
        return false;
    s->position += strlen(before);
    for (int octet; (octet = text_hex_pair(s->text, s->position)) >= 0; s->position += 2)
        g_string_append_c(out, (char)octet);
    ber_enclose(out, start, BER_OCTET_STRING);
    if (!octets_begin(scan_rest(s), after))
        return false;
    s->position += strlen(after);
    return true;
}

bool psap_put(GString *out, elem_octets text)
{
    scanner s = {text, 0};
    int tag = SELECTORS;

    for (size_t i = 0; i < text.size && tag >= 0; i++)
        tag -= text.data[i] == '/';
    for (; tag >= 0 && tag < SELECTORS; tag++) {
        size_t start = out->len;

        if (!scan_any(&s, "/") && !put_hex(out, &s, "'", "'H/"))
            return false;
        ber_wrap_any(out, start, BER_CONTEXT | tag);
    }

    size_t networks = out->len;

    do {
        if (!put_hex(out, &s, "NS+", ""))
            return false;
    } while (scan_any(&s, "_"));
    ber_wrap(out, networks, BER_SET);
    ber_wrap(out, networks, BER_CONTEXT | SELECTORS);
    return scan_done(&s);
}
