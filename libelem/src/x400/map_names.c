#include "x400/map_names.h"

#include "mail/path.h"
#include "mail/token.h"
#include "mixer/address_map.h"
#include "mixer/fields.h"
#include "mixer/printable.h"
#include "mixer/std_or.h"
#include "x400/directory_name.h"
#include "x400/or_names.h"

static void append_and_free(GString *out, or_address *address, std_or_place where)
{
    std_or_append(out, address, where);
    or_address_free(address);
}

void append_or_address(GString *out, ber_value name)
{
    append_and_free(out, or_name_read(name, NULL), STD_OR_BARE);
}

void append_or_name(GString *out, ber_value name)
{
    append_or_address(out, name);
    append_directory_name(out, name);
}

void append_rfc822(mapping *m, GString *out, ber_value name)
{
    ber_value unknown = {0};
    or_address *address = or_name_read(name, &unknown);

    if (ber_present(unknown))
        mapping_fault(
            m, &mixer_p1_lost_attribute, unknown,
            "expected extension attributes from 1 to 23, each once, found %" G_GINT64_FORMAT
            ", which the mapped address lacks",
            ber_number(ber_member(unknown, TAG(0)), 0));
    address_to_internet(out, &(gateway){.domain = m->out->gateway, .tables = m->out->tables},
                        address);
    or_address_free(address);
}

/* Section 4.7.2: an address with a route needs a phrase, and its local part serves. */
static void append_named(mapping *m, GString *out, ber_value name, const GString *phrase)
{
    GString *address = g_string_new(NULL);
    elem_octets local_part;
    elem_octets domain;

    append_rfc822(m, address, name);
    if (phrase != NULL && phrase->len > 0) {
        g_string_append_printf(out, "%s <%s>", phrase->str, address->str);
    } else if (address->str[0] == '@' &&
               address_split(octets_of_buffer(address), &local_part, &domain)) {
        GString *word = g_string_new(NULL);

        token_append_unquoted(word, local_part);
        draft_append_word(out, octets_of_buffer(word), false);
        g_string_append_printf(out, " <%s>", address->str);
        buffer_free(word);
    } else {
        g_string_append(out, address->str);
    }
    buffer_free(address);
}

void append_mailbox(mapping *m, GString *out, ber_value name)
{
    append_named(m, out, name, NULL);
    append_directory_name(out, name);
}

/* What T.61 cannot spell crosses X.400 in encoded words (section 3.5), which quotes would spoil. */
static bool is_encoded_words(const GString *text)
{
    scanner s = {octets_of_buffer(text), 0};
    bool sound = text->len > 0 && text->str[0] != ' ' && text_is_ascii(s.text);

    for (elem_octets word; sound && (word = scan_between(&s, " ")).size > 0;) {
        sound = word.size > strlen("=?c?B?x") && octets_begin(word, "=?") &&
                octets_are(octets_from(word, word.size - 2), "?=");
        for (size_t i = 0; i < word.size; i++)
            sound &= is_atom_text(word.data[i]);
    }
    return sound;
}

void append_descriptor(mapping *m, GString *out, ber_value descriptor, const char *comments)
{
    ber_value name = ber_member(descriptor, TAG_OR_NAME);
    ber_value telephone = ber_member(descriptor, TAG(1));
    GString *text = append_teletex(g_string_new(NULL), ber_member(descriptor, TAG(0)));
    GString *phrase = g_string_new(NULL);

    if (text->len > 0)
        (is_encoded_words(text) ? append_octets : draft_append_phrase)(phrase,
                                                                       octets_of_buffer(text));
    if (ber_present(name))
        append_named(m, out, name, phrase);
    else
        g_string_append(out, phrase->len > 0 ? phrase->str : "\"unnamed\"");
    if (ber_present(telephone)) {
        append_comment_text(
            g_string_append(out, " (Tel "),
            octets_of_buffer(append_teletex(g_string_truncate(text, 0), telephone)));
        g_string_append_c(out, ')');
    }
    append_directory_name(out, name);
    g_string_append(g_string_append(out, comments), ber_present(name) ? "" : " :;");
    buffer_free(phrase);
    buffer_free(text);
}

void append_global_id(GString *out, ber_value domain)
{
    append_and_free(out, global_domain_read(domain), STD_OR_BARE);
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

/* Section 4.7.3.4: one without a user may have been a Message-ID. RFC 6477 pads a short one. */
static bool append_former_id(GString *out, ber_value user, ber_value local)
{
    GString *text = ber_append_string(g_string_new(NULL), local);
    GString *id = g_string_new(NULL);
    elem_octets unused;

    printable_decode(id, text_trim(octets_of_buffer(text)));

    bool sound = !ber_present(user) && id->str[0] != '@' &&
                 address_split(octets_of_buffer(id), &unused, &unused);

    if (sound)
        g_string_append_printf(out, "<%s>", id->str);
    buffer_free(id);
    buffer_free(text);
    return sound;
}

void append_message_id(GString *out, ber_value user, ber_value local)
{
    if (append_former_id(out, user, local))
        return;

    GString *text = g_string_append_c(ber_append_string(g_string_new(NULL), local), '*');

    if (ber_present(user))
        append_and_free(text, or_name_read(user, NULL), STD_OR_QUOTED);
    draft_append_word(g_string_append_c(out, '<'), octets_of_buffer(text), true);
    g_string_append(out, "@MHS>");
    buffer_free(text);
}

void append_ipm_id(GString *out, ber_value id)
{
    append_message_id(out, ber_member(id, TAG_OR_NAME), ber_member(id, BER_PRINTABLE_STRING));
}

void append_ipm_reference(GString *out, ber_value id)
{
    ber_value local = ber_member(id, BER_PRINTABLE_STRING);
    GString *text = ber_append_string(g_string_new(NULL), local);

    if (ber_present(ber_member(id, TAG_OR_NAME)) || text->len == 0) {
        append_ipm_id(out, id);
    } else if (!append_former_id(out, (ber_value){0}, local)) {
        /* In quotes, it stays apart from a phrase beside it. */
        draft_append_phrase(out,
                            octets_of_buffer(append_teletex(g_string_truncate(text, 0), local)));
    }
    buffer_free(text);
}
