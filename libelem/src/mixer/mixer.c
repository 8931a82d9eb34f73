#include "mixer/mixer.h"

#include "base/lines.h"
#include "mail/address.h"
#include "mail/dsn.h"
#include "mail/envelope.h"
#include "mail/mime.h"
#include "mixer/delivery_report.h"
#include "mixer/fields.h"
#include "mixer/ipn_text.h"
#include "mixer/keywords.h"
#include "mixer/name_values.h"
#include "mixer/or_address.h"
#include "mixer/trace.h"
#include "mixer/values.h"

/* The other names are those of RFC 1327. */
static const field_rule rules[] = {
    {.field = &mixer_trace, .read = read_trace},
    {.field = &mixer_deferred, .read = read_date},
    {.field = &mixer_latest, .read = read_date},

    {.field = &mixer_mts_id, .read = read_mts_id},
    {.field = &mixer_originator, .read = read_mailboxes},
    {.field = &mixer_recipient, .read = read_mailboxes},
    {.field = &mixer_original_type, .read = read_information_types},
    {.field = &mixer_content_type, .read = read_content_type, .second = &mixer_content_type_oid},
    {.field = &mixer_content_id, .read = read_text, .other_name = "Content-Identifier"},
    {.field = &mixer_priority, .read = read_keyword, .keywords = priorities, .is_common = true},
    {.field = &mixer_return_address, .read = read_mailboxes},
    {.field = &mixer_expansion, .read = read_history},
    {.field = &mixer_conversion, .read = read_keyword, .keywords = prohibitions},
    {.field = &mixer_with_loss, .read = read_keyword, .keywords = prohibitions},
    {.field = &mixer_delivery_date, .read = read_date, .is_common = true},
    {.field = &mixer_discarded_mts, .read = read_extensions},

    {.field = &mixer_supersedes,
     .read = read_message_ids,
     .other_name = "Obsoletes",
     .is_common = true},
    {.field = &mixer_expires, .read = read_date, .other_name = "Expiry-Date", .is_common = true},
    {.field = &mixer_reply_by, .read = read_date, .is_common = true},
    {.field = &mixer_importance, .read = read_keyword, .keywords = importances, .is_common = true},
    {.field = &mixer_sensitivity,
     .read = read_keyword,
     .keywords = sensitivities,
     .is_common = true},
    {.field = &mixer_autoforwarded, .read = read_boolean},
    {.field = &mixer_incomplete, .read = read_presence},
    {.field = &mixer_language, .read = read_languages, .other_name = "Language", .is_common = true},
    {.field = &mixer_message_type, .read = read_keyword, .keywords = message_types},
    {.field = &mixer_discarded_ipms, .read = read_extensions},
    {.field = &mixer_autosubmitted, .read = read_keyword, .keywords = autosubmissions},

    {.field = &mixer_prevent_report, .read = read_presence},
    {.field = &mixer_generate_report, .read = read_presence},
    {.field = &mixer_alternate, .read = read_keyword, .keywords = prohibitions},
    {.field = &mixer_disclose, .read = read_keyword, .keywords = prohibitions},
    {.field = &mixer_content_return, .read = read_keyword, .keywords = prohibitions},
    {0},
};

/* Each walk_ function returns whether it found anything. With `out` NULL it only looks. */

static bool walk_mailboxes(elem_decoder *out, elem_octets source, const mail_header *header)
{
    static const char *const names[] = {"From", "Sender", "Reply-To", "To", "Cc", "Bcc", NULL};
    bool found = false;

    if (!octets_have(header->value, '/') || text_keyword(header->name, names) < 0)
        return false;

    GString *address = g_string_new(NULL);

    for (size_t offset = 0; address_next(header->value, &offset, address);) {
        if (!mailbox_has_or_address(octets_of_buffer(address)))
            continue;
        found = true;
        if (out != NULL)
            mailbox_show(out, &mixer_mailbox, octets_of_buffer(address),
                         span_of(source, header->value));
    }
    buffer_free(address);
    return found;
}

/* Appendix A: an ENVID that is an MTS identifier, and ORCPTs of the type x400. */
static bool walk_envelope(elem_decoder *out, elem_octets source, elem_octets lines)
{
    bool found = false;

    for (size_t offset = 0; offset < lines.size; offset = text_line_at(lines, offset).next) {
        const char *prefix = offset == 0 ? ENVID_OF_MTS_ID : "x400;";
        elem_octets value =
            envelope_line_value(octets_from(lines, offset), offset == 0 ? "ENVID" : "ORCPT");

        if (!octets_begin(value, "x400"))
            continue;

        GString *decoded = g_string_new(NULL);

        xtext_decode(decoded, value);

        bool matches = g_ascii_strncasecmp(decoded->str, prefix, strcspn(prefix, " ")) == 0;
        elem_octets text = text_trim(octets_from(octets_of_buffer(decoded), strcspn(prefix, " ")));
        span at = span_of(source, value);

        found |= matches;
        if (matches && out != NULL) {
            if (offset > 0)
                or_address_show_as(out, &mixer_orcpt, text, at);
            if (offset > 0 ? !or_address_detect(text, false)
                           : !mts_id_show(out, &mixer_envid, text, at))
                report_expected(out, &mixer_bad_header, at, NULL,
                                offset > 0 ? "an O/R address" : "[domain;identifier]", text);
        }
        buffer_free(decoded);
    }
    return found;
}

static bool headers_have_x400(elem_octets mail)
{
    mail_header header;

    for (size_t offset = 0; header_next(mail, &offset, &header);) {
        const field_rule *rule = header_rule_for(rules, header.name);

        if ((rule != NULL && !rule->is_common) || octets_begin(header.name, "X400-") ||
            octets_are(header.name, "Obsoletes") || walk_mailboxes(NULL, mail, &header) ||
            (octets_are(header.name, "Subject") && octets_begin(header.value, IPN_SUBJECT)))
            return true;
    }
    return false;
}

static elem_octets first_part(elem_octets mail)
{
    mime_parts parts = mime_parts_of(mail);
    elem_octets part;

    return mime_next_part(&parts, &part) ? part : mail;
}

/* Appendix B. */
static void show_carried_headers(elem_decoder *out, elem_octets source, elem_octets text)
{
    mail_header header;

    for (size_t offset = text_line_at(text, 0).next; header_next(text, &offset, &header);)
        header_show_text(out, &mixer_carried_header, source,
                         text_trim(octets_at(text, header.whole)));
}

void mixer_show(elem_decoder *out, elem_octets source, elem_octets paths, elem_octets mail)
{
    elem_octets part = first_part(mail);
    span at = span_of(source, mail);
    dsn report;
    bool is_report = dsn_read(mail, &report);
    mail_header header;

    if (!octets_begin(header_body(part), HEADERS_IN_BODY) && !headers_have_x400(mail) &&
        !walk_envelope(NULL, source, paths) &&
        !(is_report && delivery_report_detect(report.status))) {
        dsn_clear(&report);
        return;
    }

    GString *decoded = NULL;
    elem_octets text = mime_decoded_body(part, &decoded);

    report_open(out, &mixer_protocol, at, NULL);
    route_show(out, mail);
    header_rules_show(out, source, mail, rules, NULL);
    for (size_t offset = 0; header_next(mail, &offset, &header);)
        walk_mailboxes(out, source, &header);
    walk_envelope(out, source, paths);
    if (octets_begin(text, HEADERS_IN_BODY))
        show_carried_headers(out, source, text);
    if (is_report)
        delivery_report_show(out, source, report.status);
    else
        ipn_text_show(out, source, text);
    report_close(out, &mixer_protocol, at);
    buffer_free(decoded);
    dsn_clear(&report);
}
