#include "x400/map_heading.h"

#include "base/hash.h"
#include "base/lines.h"
#include "mail/header.h"
#include "mixer/fields.h"
#include "mixer/keywords.h"
#include "x400/map_military.h"
#include "x400/map_names.h"

/* The members of a Heading. */
enum {
    ORIGINATOR = TAG(0),
    AUTHORIZING_USERS,
    PRIMARY_RECIPIENTS,
    COPY_RECIPIENTS,
    BLIND_COPY_RECIPIENTS,
    REPLIED_TO,
    OBSOLETED,
    RELATED,
    SUBJECT,
    EXPIRY_TIME,
    REPLY_TIME,
    REPLY_RECIPIENTS,
    IMPORTANCE,
    SENSITIVITY,
    AUTO_FORWARDED,
    EXTENSIONS
};

typedef enum heading_extension {
    INCOMPLETE_COPY,
    LANGUAGES,
    AUTO_SUBMITTED,
    FIELD_LIST
} heading_extension;

/* X.420's own, and id-rfc-822-field-list of Appendix D. */
static const char *const extension_oids[] = {"2.6.1.5.0", "2.6.1.5.1", "2.6.1.5.2",
                                             "1.3.6.1.7.1.3.2", NULL};

static int extension_kind(ber_value extension)
{
    GString *oid = g_string_new(NULL);
    int kind = ber_append_oid(oid, ber_content(ber_first(extension)))
                   ? text_keyword(octets_of_buffer(oid), extension_oids)
                   : -1;

    buffer_free(oid);
    return kind;
}

static ber_value find_extension(ber_value heading, heading_extension kind)
{
    ber_value extension = ber_first(ber_member(heading, EXTENSIONS));

    while (ber_present(extension) && extension_kind(extension) != (int)kind)
        extension = ber_after(extension);
    return extension;
}

static ber_value value_of(ber_value heading, heading_extension kind)
{
    return ber_after(ber_first(find_extension(heading, kind)));
}

void ipms_extensions_discard(mapping *m, ber_value extensions)
{
    BER_EACH (extension, extensions) {
        if (extension_kind(extension) < 0)
            append_oid(next_item(m), ber_first(extension));
    }
}

static void put_people(mapping *m, const char *name, ber_value descriptors)
{
    BER_EACH (descriptor, descriptors)
        append_descriptor(m, next_item(m), descriptor);
    put_header(m, name);
}

static void put_recipients(mapping *m, const char *name, ber_value specifiers)
{
    static const char *const requests[] = {" (Receipt Notification Requested)",
                                           " (Non Receipt Notification Requested)",
                                           " (IPM Return Requested)"};

    BER_EACH (specifier, specifiers) {
        ber_value descriptor = mapping_require(m, specifier, TAG(0), "a recipient");

        append_descriptor(m, next_item(m), descriptor);
        if (!ber_present(ber_member(descriptor, TAG_OR_NAME)))
            continue;
        for (unsigned bit = 0; bit < G_N_ELEMENTS(requests); bit++)
            g_string_append(m->value,
                            ber_bit(ber_member(specifier, TAG(1)), bit) ? requests[bit] : "");
        g_string_append(m->value, ber_number(ber_member(specifier, TAG(2)), 0) != 0
                                      ? " (Reply Requested)"
                                      : "");
    }
    put_header(m, name);
}

static void put_id(mapping *m, const char *name, ber_value id)
{
    if (ber_present(id))
        append_ipm_id(m->value, id);
    put_header(m, name);
}

static void put_ids(mapping *m, const char *name, ber_value ids)
{
    BER_EACH (id, ids)
        append_ipm_id(g_string_append_c(m->value, ' '), id);
    put_header(m, name);
}

static void put_addresses(mapping *m, ber_value heading)
{
    ber_value authors = ber_member(heading, AUTHORIZING_USERS);
    ber_value blind = ber_member(heading, BLIND_COPY_RECIPIENTS);

    put_people(m, "From", authors);
    if (ber_present(ber_member(heading, ORIGINATOR)))
        append_descriptor(m, m->value, ber_member(heading, ORIGINATOR));
    put_header(m, ber_present(ber_first(authors)) ? "Sender" : "From");
    put_recipients(m, "To", ber_member(heading, PRIMARY_RECIPIENTS));
    put_recipients(m, "Cc", ber_member(heading, COPY_RECIPIENTS));
    put_recipients(m, "Bcc", blind);
    if (ber_present(blind) && !ber_present(ber_first(blind)))
        draft_string_header(m->mail, "Bcc", "");
    put_people(m, "Reply-To", ber_member(heading, REPLY_RECIPIENTS));
}

/* Leaves the extensions that have no header in `m->value`, as discarded. */
static void put_military(mapping *m, ber_value extensions)
{
    GString *discarded = g_string_new(NULL);

    BER_EACH (extension, extensions) {
        if (!put_military_extension(m, extension) && extension_kind(extension) < 0)
            append_oid(g_string_append(discarded, discarded->len > 0 ? ", " : ""),
                       ber_first(extension));
    }
    g_string_assign(m->value, discarded->str);
    buffer_free(discarded);
}

static void put_extensions(mapping *m, ber_value heading)
{
    if (ber_present(find_extension(heading, INCOMPLETE_COPY)))
        draft_string_header(m->mail, mixer_incomplete.label, "");
    BER_EACH (language, value_of(heading, LANGUAGES))
        ber_append_string(next_item(m), language);
    put_header(m, mixer_language.label);
    put_keyword(m, mixer_autosubmitted.label, value_of(heading, AUTO_SUBMITTED), 0,
                autosubmissions);
    put_military(m, ber_member(heading, EXTENSIONS));
    for (int list = PRIMARY_RECIPIENTS; list <= BLIND_COPY_RECIPIENTS; list++) {
        BER_EACH (specifier, ber_member(heading, list))
            ipms_extensions_discard(m, ber_member(specifier, TAG(3)));
    }
    put_header(m, mixer_discarded_ipms.label);
}

/* Headers that came from Internet mail, and were carried through X.400 as text. */
typedef struct restorer {
    hash_set taken; /* the names that X.400's own elements have given */
    GString *received;
} restorer;

static void restore(mapping *m, restorer *r, const mail_header *header, elem_octets whole)
{
    static const char *const framing[] = {"MIME-Version", "Content-Type",
                                          "Content-Transfer-Encoding", NULL};
    enum {
        LONGEST_NAME = 70
    };
    GString *name = buffer_of(header->name);
    elem_octets value = header->value;

    if (name->len == 0 || name->len > LONGEST_NAME || !g_ascii_isalnum(name->str[0])) {
        g_string_assign(name, "X-Restored");
        value = whole;
    } else if (octets_are(header->name, "Received")) {
        draft_header(r->received, name->str, value);
        buffer_free(name);
        return;
    } else if (text_keyword(header->name, framing) >= 0 ||
               hash_set_has(&r->taken, hash_keyword(m->out->seed, header->name))) {
        g_string_prepend(name, "X-Restored-");
    }
    draft_header(m->mail, name->str, value);
    buffer_free(name);
}

/* An entry of the list is one header, whatever line ends it has. */
static void restore_field(mapping *m, restorer *r, elem_octets text)
{
    mail_header header = {0};
    size_t offset = 0;

    if (header_next(text, &offset, &header))
        header.value = octets_from(text, span_of(text, header.value).offset);
    if (text.size > 0)
        restore(m, r, &header, text);
}

static ber_value restore_all(mapping *m, ber_value heading, ber_value first_part, size_t start)
{
    restorer r = {.received = g_string_new(NULL)};
    GString *text = g_string_new(NULL);
    mail_header header;

    for (size_t offset = start; header_next(octets_of_buffer(m->mail), &offset, &header);)
        hash_set_add(&r.taken, hash_keyword(m->out->seed, header.name));
    BER_EACH (field, value_of(heading, FIELD_LIST))
        restore_field(
            m, &r,
            text_trim(octets_of_buffer(ber_append_string(g_string_truncate(text, 0), field))));

    elem_octets part =
        octets_of_buffer(ber_append_string(g_string_truncate(text, 0), ia5_text_of(first_part)));

    if (octets_are(text_trim(octets_at(part, text_line_at(part, 0).content)), HEADERS_IN_BODY)) {
        for (size_t offset = text_line_at(part, 0).next; offset < part.size;) {
            if (header_next(part, &offset, &header))
                restore(m, &r, &header, octets_at(part, header.whole));
        }
        first_part = ber_after(first_part);
    }
    /* All trace stands first, and this is older than X.400's. */
    g_string_insert(m->mail, (gssize)MAX(start, m->trace_end), r.received->str);
    buffer_free(text);
    buffer_free(r.received);
    hash_set_clear(&r.taken);
    return first_part;
}

ber_value put_heading(mapping *m, ber_value ipm, size_t start)
{
    ber_value heading = mapping_require(m, ipm, BER_SET, "a heading");
    ber_value body = mapping_require(m, ipm, BER_SEQUENCE, "a body");
    ber_value forwarded = ber_member(heading, AUTO_FORWARDED);
    GString *subject = append_teletex(g_string_new(NULL), ber_member(heading, SUBJECT));

    put_id(m, "Message-ID",
           mapping_require(m, heading, TAG_IPM_ID, "the identifier of this message"));
    put_addresses(m, heading);
    draft_append_text(m->value, octets_of_buffer(subject));
    put_header(m, "Subject");
    put_id(m, "In-Reply-To", ber_member(heading, REPLIED_TO));
    put_ids(m, mixer_supersedes.label, ber_member(heading, OBSOLETED));
    put_ids(m, "References", ber_member(heading, RELATED));
    put_date(m, mixer_expires.label, ber_member(heading, EXPIRY_TIME));
    put_date(m, mixer_reply_by.label, ber_member(heading, REPLY_TIME));
    put_keyword(m, mixer_importance.label, ber_member(heading, IMPORTANCE), 0, importances);
    put_keyword(m, mixer_sensitivity.label, ber_member(heading, SENSITIVITY), 1, sensitivities);
    if (ber_present(forwarded))
        draft_string_header(m->mail, mixer_autoforwarded.label,
                            ber_number(forwarded, 0) != 0 ? "TRUE" : "FALSE");
    put_extensions(m, heading);
    buffer_free(subject);
    return restore_all(m, heading, ber_first(body), start);
}
