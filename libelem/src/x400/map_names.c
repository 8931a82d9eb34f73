#include "x400/map_names.h"

#include "base/scan.h"
#include "mail/path.h"
#include "mixer/or_address.h"

enum {
    /* Extension attributes. */
    TELETEX_ORGANIZATION = 3,
    TELETEX_PERSON,
    TELETEX_UNITS,
    TELETEX_DEFINED
};

/* The keys of the others, by their numbers. */
static const char *const extension_keys[] = {NULL,
                                             "CN",
                                             "CN",
                                             NULL,
                                             NULL,
                                             NULL,
                                             NULL,
                                             "PD-SERVICE",
                                             "PD-C",
                                             "PD-CODE",
                                             "PD-OFFICE",
                                             "PD-OFFICE-NUM",
                                             "PD-EXT-ADDRESS",
                                             "PD-PN",
                                             "PD-O",
                                             "PD-EXT-DELIVERY",
                                             "PD-ADDRESS",
                                             "PD-STREET",
                                             "PD-BOX",
                                             "PD-RESTANTE",
                                             "PD-UNIQUE",
                                             "PD-LOCAL",
                                             "NET-NUM",
                                             "T-TY"};

static void append_attribute(GString *out, const char *key, ber_value value)
{
    if (!ber_present(value))
        return;

    GString *text = ber_append_string(g_string_new(NULL), value);

    or_address_append(out, octets_of_string(key), octets_of_buffer(text));
    buffer_free(text);
}

static ber_value defined_attributes(ber_value name)
{
    ber_value second = ber_after(ber_first(name));

    return ber_tag(second) == BER_SEQUENCE ? second : ber_member(name, -1);
}

/* A standard attribute, or else its Teletex form among the extension attributes. */
static ber_value either(ber_value standard, ber_value name, int64_t teletex)
{
    BER_EACH (attribute, ber_member(name, BER_SET)) {
        if (!ber_present(standard) && ber_number(ber_member(attribute, TAG(0)), -1) == teletex)
            return ber_first(ber_member(attribute, TAG(1)));
    }
    return standard;
}

static void append_extended(GString *out, ber_value name)
{
    BER_EACH (attribute, either(defined_attributes(name), name, TELETEX_DEFINED)) {
        GString *key = ber_append_string(g_string_new("DD."), ber_first(attribute));

        append_attribute(out,
                         g_ascii_strcasecmp(key->str, "DD.RFC-822") == 0 ? "RFC-822" : key->str,
                         ber_after(ber_first(attribute)));
        buffer_free(key);
    }
    BER_EACH (attribute, ber_member(name, BER_SET)) {
        uint64_t type = (uint64_t)ber_number(ber_member(attribute, TAG(0)), 0);

        if (type < G_N_ELEMENTS(extension_keys) && extension_keys[type] != NULL)
            append_attribute(out, extension_keys[type], ber_member(attribute, TAG(1)));
    }
}

/* The most significant attribute stands on the right. */
void append_or_address(GString *out, ber_value name)
{
    ber_value standard = ber_first(name);
    ber_value person = either(ber_member(standard, TAG(5)), name, TELETEX_PERSON);
    GArray *units = ber_reversed(either(ber_member(standard, TAG(6)), name, TELETEX_UNITS));
    size_t start = g_string_append_c(out, '/')->len;

    append_extended(out, name);
    append_attribute(out, "X121", ber_member(standard, TAG(0)));
    append_attribute(out, "T-ID", ber_member(standard, TAG(1)));
    append_attribute(out, "UA-ID", ber_member(standard, TAG(4)));
    append_attribute(out, "G", ber_member(person, TAG(1)));
    append_attribute(out, "I", ber_member(person, TAG(2)));
    append_attribute(out, "S", ber_member(person, TAG(0)));
    append_attribute(out, "GQ", ber_member(person, TAG(3)));
    for (guint i = 0; i < units->len; i++)
        append_attribute(out, "OU", g_array_index(units, ber_value, i));
    append_attribute(out, "O", either(ber_member(standard, TAG(3)), name, TELETEX_ORGANIZATION));
    append_attribute(out, "PRMD", ber_member(standard, TAG(2)));
    append_attribute(out, "ADMD", ber_member(standard, TAG_ADMD));
    append_attribute(out, "C", ber_member(standard, TAG_COUNTRY));
    g_string_append(out, out->len == start ? "ADMD=/" : "");
    g_array_unref(units);
}

static void append_comment_text(GString *out, ber_value string)
{
    size_t start = out->len;

    ber_append_string(out, string);
    for (size_t i = start; i < out->len; i++) {
        if (!g_ascii_isprint(out->str[i]) || octet_in((uint8_t)out->str[i], "()\\\""))
            out->str[i] = ' ';
    }
}

/* A directory name is given by its values, the most specific first. */
void append_or_name(GString *out, ber_value name)
{
    GArray *parts = ber_reversed(ber_first(ber_member(name, TAG(0))));

    append_or_address(out, name);
    for (guint i = 0; i < parts->len; i++)
        append_comment_text(g_string_append(out, i == 0 ? " (" : ", "),
                            ber_after(ber_first(ber_first(g_array_index(parts, ber_value, i)))));
    g_string_append(out, parts->len > 0 ? ")" : "");
    g_array_unref(parts);
}

/* A PrintableString spells other characters in brackets (RFC 2156 section 3.4). */
static void append_unbracketed(GString *out, elem_octets text)
{
    static const char letters[] = "apbqulr";
    static const char meanings[] = "@%!\"_()";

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

/* Appends the text in angle brackets if that is a path of SMTP with a domain and no route. */
static bool append_if_address(GString *out, elem_octets bracketed, bool with_brackets)
{
    GString *text = g_string_new("<");

    append_unbracketed(text, bracketed);

    elem_octets whole = octets_of_buffer(g_string_append_c(text, '>'));
    mail_path path = path_read(whole);
    bool sound = path.fault == NULL && path.end == whole.size && path.route.length == 0 &&
                 octets_have(whole, '@') && text_is_ascii(whole) &&
                 !(with_brackets && octets_have(whole, '"'));

    if (sound)
        append_octets(out, with_brackets ? whole : octets_at(whole, path.mailbox));
    buffer_free(text);
    return sound;
}

void append_rfc822(const mapping *m, GString *out, ber_value name)
{
    /* A long address goes on in up to three more attributes. */
    static const char *const types[] = {"RFC-822", "RFC822C1", "RFC822C2", "RFC822C3"};
    GString *text = g_string_new(NULL);
    GString *type = g_string_new(NULL);

    for (size_t i = 0; i < G_N_ELEMENTS(types); i++) {
        BER_EACH (attribute, defined_attributes(name)) {
            if (octets_are(octets_of_buffer(
                               ber_append_string(g_string_truncate(type, 0), ber_first(attribute))),
                           types[i]))
                ber_append_string(text, ber_after(ber_first(attribute)));
        }
    }
    if (!append_if_address(out, octets_of_buffer(text), false)) {
        append_or_address(g_string_truncate(text, 0), name);
        draft_append_word(out, octets_of_buffer(text), true);
        g_string_append(g_string_append_c(out, '@'), m->out->gateway);
    }
    buffer_free(type);
    buffer_free(text);
}

void append_descriptor(const mapping *m, GString *out, ber_value descriptor)
{
    ber_value name = ber_member(descriptor, TAG_OR_NAME);
    ber_value telephone = ber_member(descriptor, TAG(1));
    GString *phrase = append_teletex(g_string_new(NULL), ber_member(descriptor, TAG(0)));
    bool has_phrase = phrase->len > 0;

    if (has_phrase || !ber_present(name))
        draft_append_phrase(out,
                            has_phrase ? octets_of_buffer(phrase) : octets_of_string("unnamed"));
    if (ber_present(name)) {
        append_rfc822(m, g_string_append(out, has_phrase ? " <" : ""), name);
        g_string_append(out, has_phrase ? ">" : "");
    }
    if (ber_present(telephone)) {
        append_comment_text(g_string_append(out, " (Tel "), telephone);
        g_string_append_c(out, ')');
    }
    g_string_append(out, ber_present(name) ? "" : " :;");
    buffer_free(phrase);
}

void append_global_id(GString *out, ber_value domain)
{
    ber_value admd = ber_member(domain, TAG_ADMD);

    append_attribute(g_string_append_c(out, '/'), "PRMD", ber_after(admd));
    append_attribute(out, "ADMD", admd);
    g_string_append(out, ber_present(admd) ? "" : "ADMD=/");
    append_attribute(out, "C", ber_member(domain, TAG_COUNTRY));
}

void append_mts_id(GString *out, ber_value id)
{
    append_global_id(g_string_append_c(out, '['), ber_member(id, TAG_GLOBAL_DOMAIN));
    g_string_append_c(
        ber_append_string(g_string_append_c(out, ';'), ber_member(id, BER_IA5_STRING)), ']');
}

void append_id_text(GString *out, elem_octets text)
{
    for (size_t i = 0; i < text.size; i++) {
        uint8_t c = text.data[i];
        bool inner_dot = c == '.' && i > 0 && i + 1 < text.size && text.data[i - 1] != '.';

        if (inner_dot || (c < 0x80 && c != '%' && is_atom_text(c)))
            g_string_append_c(out, (char)c);
        else
            g_string_append_printf(out, "%%%02X", c);
    }
}

void append_ipm_id(GString *out, ber_value id)
{
    ber_value user = ber_member(id, TAG_OR_NAME);
    GString *text = ber_append_string(g_string_new(NULL), ber_member(id, BER_PRINTABLE_STRING));

    /* One without a user may have been a Message-ID before. */
    if (ber_present(user) || !append_if_address(out, octets_of_buffer(text), true)) {
        g_string_append_c(text, '*');
        if (ber_present(user))
            append_or_address(text, user);
        append_id_text(g_string_append_c(out, '<'), octets_of_buffer(text));
        g_string_append(out, "@MHS>");
    }
    buffer_free(text);
}
