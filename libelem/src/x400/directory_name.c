#include "x400/directory_name.h"

#include "x400/mapping.h"

void append_comment_text(GString *out, elem_octets text)
{
    if (!text_is_ascii(text)) {
        draft_append_text(out, text);
        return;
    }
    for (size_t i = 0; i < text.size; i++)
        g_string_append_c(g_string_append(out, octet_in(text.data[i], "()\\") ? "\\" : ""),
                          g_ascii_isprint(text.data[i]) ? (char)text.data[i] : ' ');
}

static void append_type(GString *out, ber_value oid)
{
    static const char *const known[][2] = {
        {"2.5.4.3", "CN"},     {"2.5.4.6", "C"},  {"2.5.4.7", "L"},  {"2.5.4.8", "ST"},
        {"2.5.4.9", "STREET"}, {"2.5.4.10", "O"}, {"2.5.4.11", "OU"}};

    for (size_t i = 0; i < G_N_ELEMENTS(known); i++) {
        if (ber_is_oid(oid, known[i][0])) {
            g_string_append(out, known[i][1]);
            return;
        }
    }
    ber_append_oid(g_string_append(out, "OID."), ber_content(oid));
}

static void append_value(GString *out, ber_value value)
{
    GString *raw = ber_append_string(g_string_new(NULL), value);
    char *wide = ber_tag(value) == BER_BMP_STRING
                     ? g_convert(raw->str, (gssize)raw->len, "UTF-8", "UTF-16BE", NULL, NULL, NULL)
                     : NULL;
    const char *quote = strpbrk(wide != NULL ? wide : raw->str, ",+=;") != NULL ? "\"" : "";

    g_string_append(out, quote);
    if (ber_tag(value) == BER_TELETEX_STRING)
        append_teletex(out, value);
    else
        text_append_utf8(out, wide != NULL ? octets_of_string(wide) : octets_of_buffer(raw));
    g_string_append(out, quote);
    g_free(wide);
    buffer_free(raw);
}

/* The most specific part comes first. */
void append_directory_name(GString *out, ber_value or_name)
{
    GArray *parts = ber_reversed(ber_first(ber_member(or_name, TAG(0))));
    GString *text = g_string_new(NULL);

    for (guint i = 0; i < parts->len; i++) {
        const char *separator = text->len > 0 ? ", " : "";

        BER_EACH (pair, g_array_index(parts, ber_value, i)) {
            append_type(g_string_append(text, separator), ber_first(pair));
            append_value(g_string_append_c(text, '='), ber_after(ber_first(pair)));
            separator = " + ";
        }
    }
    if (text->len > 0) {
        append_comment_text(g_string_append(out, " ("), octets_of_buffer(text));
        g_string_append_c(out, ')');
    }
    buffer_free(text);
    g_array_unref(parts);
}
