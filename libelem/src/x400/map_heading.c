#include "x400/map_heading.h"

#include "mail/header.h"
#include "mixer/fields.h"
#include "mixer/keywords.h"
#include "x400/carried_fields.h"
#include "x400/map_military.h"
#include "x400/map_names.h"

static bool is_mapped(ber_value extension)
{
    static const char *const oids[] = {OID_INCOMPLETE_COPY, OID_LANGUAGES, OID_AUTO_SUBMITTED,
                                       OID_FIELD_LIST, OID_MULTIPART};

    for (size_t i = 0; i < G_N_ELEMENTS(oids); i++) {
        if (ber_is_oid(ber_first(extension), oids[i]))
            return true;
    }
    return false;
}

static ber_value value_of(ber_value heading, const char *oid)
{
    return ber_after(ipms_extension_type(ber_member(heading, HEADING_EXTENSIONS), oid));
}

void ipms_extensions_discard(mapping *m, ber_value extensions)
{
    BER_EACH (extension, extensions) {
        if (!is_mapped(extension))
            append_oid(next_item(m), ber_first(extension));
    }
}

static void put_people(mapping *m, const char *name, ber_value descriptors)
{
    BER_EACH (descriptor, descriptors)
        append_descriptor(m, next_item(m), descriptor, "");
    put_header(m, name);
}

static void put_recipients(mapping *m, const char *name, ber_value specifiers)
{
    static const char *const requests[] = {" (Receipt Notification Requested)",
                                           " (Non Receipt Notification Requested)",
                                           " (IPM Return Requested)"};
    GString *comments = g_string_new(NULL);

    BER_EACH (specifier, specifiers) {
        g_string_truncate(comments, 0);
        for (unsigned bit = 0; bit < G_N_ELEMENTS(requests); bit++)
            g_string_append(comments,
                            ber_bit(ber_member(specifier, TAG(1)), bit) ? requests[bit] : "");
        if (ber_number(ber_member(specifier, TAG(2)), 0) != 0)
            g_string_append(comments, " (Reply requested)");
        append_descriptor(m, next_item(m), mapping_require(m, specifier, TAG(0), "a recipient"),
                          comments->str);
    }
    put_header(m, name);
    buffer_free(comments);
}

static void put_id(mapping *m, const char *name, ber_value id, void (*append)(GString *, ber_value))
{
    if (ber_present(id))
        append(m->value, id);
    put_header(m, name);
}

static void put_ids(mapping *m, const char *name, ber_value ids,
                    void (*append)(GString *, ber_value))
{
    BER_EACH (id, ids)
        append(g_string_append_c(m->value, ' '), id);
    put_header(m, name);
}

/* Section 5.3.4: a line end in the subject is where the header is folded. */
static void put_subject(mapping *m, ber_value subject)
{
    GString *text = append_teletex(g_string_new(NULL), subject);
    const char *name = "Subject";

    draft_append_text(m->value, octets_of_buffer(text));
    for (scanner lines = {text_trim(octets_of_buffer(m->value)), 0}; ber_present(subject);
         name = "") {
        elem_octets line = text_trim(scan_between(&lines, "\r\n"));

        draft_header(g_string_truncate(text, 0), name, line);
        if (name[0] != '\0' || line.size > 0)
            g_string_append(m->mail, text->str + (name[0] == '\0' ? strlen(":") : 0));
        if (scan_done(&lines))
            break;
    }
    g_string_truncate(m->value, 0);
    buffer_free(text);
}

static void put_addresses(mapping *m, ber_value heading)
{
    ber_value authors = ber_member(heading, AUTHORIZING_USERS);
    ber_value blind = ber_member(heading, BLIND_COPY_RECIPIENTS);

    put_people(m, "From", authors);
    if (ber_present(ber_member(heading, ORIGINATOR)))
        append_descriptor(m, m->value, ber_member(heading, ORIGINATOR), "");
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
        if (!put_military_extension(m, extension) && !is_mapped(extension))
            append_oid(g_string_append(discarded, discarded->len > 0 ? ", " : ""),
                       ber_first(extension));
    }
    g_string_assign(m->value, discarded->str);
    buffer_free(discarded);
}

static void put_extensions(mapping *m, ber_value heading, const GString *carried)
{
    if (ber_present(
            ipms_extension_type(ber_member(heading, HEADING_EXTENSIONS), OID_INCOMPLETE_COPY)))
        draft_string_header(m->mail, mixer_incomplete.label, "");
    /* A carried header says more than the extension's two letters (section 5.1.3). */
    if (header_find(octets_of_buffer(carried), mixer_language.label).size == 0) {
        BER_EACH (language, value_of(heading, OID_LANGUAGES))
            ber_append_string(next_item(m), language);
    }
    put_header(m, mixer_language.label);
    put_keyword(m, mixer_autosubmitted.label, value_of(heading, OID_AUTO_SUBMITTED), 0,
                autosubmissions);
    put_military(m, ber_member(heading, HEADING_EXTENSIONS));
    for (int list = PRIMARY_RECIPIENTS; list <= BLIND_COPY_RECIPIENTS; list++) {
        BER_EACH (specifier, ber_member(heading, list))
            ipms_extensions_discard(m, ber_member(specifier, TAG(3)));
    }
    put_header(m, mixer_discarded_ipms.label);
}

void put_heading(mapping *m, ber_value ipm, const GString *carried, size_t start)
{
    ber_value heading = mapping_require(m, ipm, BER_SET, "a heading");
    ber_value forwarded = ber_member(heading, AUTO_FORWARDED);

    put_id(m, "Message-ID",
           mapping_require(m, heading, TAG_IPM_ID, "the identifier of this message"),
           append_ipm_id);
    put_addresses(m, heading);
    put_subject(m, ber_member(heading, SUBJECT));
    put_id(m, "In-Reply-To", ber_member(heading, REPLIED_TO), append_ipm_reference);
    put_ids(m, mixer_supersedes.label, ber_member(heading, OBSOLETED), append_ipm_id);
    put_ids(m, "References", ber_member(heading, RELATED), append_ipm_reference);
    put_date(m, mixer_expires.label, ber_member(heading, EXPIRY_TIME));
    put_date(m, mixer_reply_by.label, ber_member(heading, REPLY_TIME));
    put_keyword(m, mixer_importance.label, ber_member(heading, IMPORTANCE), 0, importances);
    put_keyword(m, mixer_sensitivity.label, ber_member(heading, SENSITIVITY), 1, sensitivities);
    if (ber_present(forwarded))
        draft_string_header(m->mail, mixer_autoforwarded.label,
                            ber_number(forwarded, 0) != 0 ? "TRUE" : "FALSE");
    put_extensions(m, heading, carried);
    carried_restore(m, carried, start);
}
