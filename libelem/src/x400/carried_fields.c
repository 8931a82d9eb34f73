#include "x400/carried_fields.h"

#include "base/hash.h"
#include "base/lines.h"
#include "mail/header.h"
#include "mixer/keywords.h"

enum {
    LONGEST_NAME = 70
};

ber_value ipms_extension_type(ber_value extensions, const char *oid)
{
    BER_EACH (extension, extensions) {
        if (ber_is_oid(ber_first(extension), oid))
            return ber_first(extension);
    }
    return (ber_value){0};
}

static void append_field(GString *out, const mail_header *header, elem_octets whole)
{
    char *name = string_of(header->name);

    if (header->name.size > LONGEST_NAME || !g_ascii_isalnum(name[0]))
        draft_header(out, "X-Restored", whole);
    else
        draft_header(out, name, header->value);
    g_free(name);
}

GString *carried_list(ber_value field_list)
{
    GString *fields = g_string_new(NULL);
    GString *entry = g_string_new(NULL);

    BER_EACH (field, field_list) {
        elem_octets text =
            text_trim(octets_of_buffer(ber_append_string(g_string_truncate(entry, 0), field)));
        mail_header header;
        size_t offset = 0;

        if (!header_next(text, &offset, &header))
            continue;
        /* An entry is one header, whatever line ends it has. */
        header.value = octets_from(text, span_of(text, header.value).offset);
        append_field(fields, &header, text);
    }
    buffer_free(entry);
    return fields;
}

GString *carried_of_message(ber_value ipm, ber_value *first_part)
{
    ber_value extensions = ber_member(ber_member(ipm, BER_SET), HEADING_EXTENSIONS);
    GString *fields = carried_list(ber_after(ipms_extension_type(extensions, OID_FIELD_LIST)));

    /* RFC 2157 section 2.2: a message's only part is its body, whatever it begins with. */
    if (!ber_present(ber_after(*first_part)))
        return fields;

    GString *text = ber_append_string(g_string_new(NULL), ia5_text_of(*first_part));
    elem_octets part = octets_of_buffer(text);
    mail_header header;

    if (octets_are(text_trim(octets_at(part, text_line_at(part, 0).content)), HEADERS_IN_BODY)) {
        for (size_t offset = text_line_at(part, 0).next; offset < part.size;) {
            if (header_next(part, &offset, &header))
                append_field(fields, &header, octets_at(part, header.whole));
        }
        *first_part = ber_after(*first_part);
    }
    buffer_free(text);
    return fields;
}

void carried_restore(mapping *m, const GString *fields, size_t start)
{
    static const char *const framing[] = {"MIME-Version", "Content-Type",
                                          "Content-Transfer-Encoding", NULL};

    if (fields->len == 0)
        return;

    GString *received = g_string_new(NULL);
    hash_set taken = {0};
    mail_header header;

    for (size_t offset = start; header_next(octets_of_buffer(m->mail), &offset, &header);)
        hash_set_add(&taken, hash_keyword(m->out->seed, header.name));
    for (size_t offset = 0; header_next(octets_of_buffer(fields), &offset, &header);) {
        GString *out = octets_are(header.name, "Received") ? received : m->mail;

        if (out == m->mail && (text_keyword(header.name, framing) >= 0 ||
                               hash_set_has(&taken, hash_keyword(m->out->seed, header.name))))
            g_string_append(out, RESTORED_PREFIX);
        append_octets(out, octets_at(octets_of_buffer(fields), header.whole));
    }
    /* All trace stands first, and this is older than X.400's. */
    g_string_insert(m->mail, (gssize)MAX(start, m->trace_end), received->str);
    hash_set_clear(&taken);
    buffer_free(received);
}
