#include "x400/map_message.h"

#include "mail/path.h"
#include "mixer/fields.h"
#include "mixer/keywords.h"
#include "x400/map_comments.h"
#include "x400/map_content.h"
#include "x400/map_extensions.h"
#include "x400/map_names.h"
#include "x400/map_trace.h"

static bool is_ours(ber_value recipient)
{
    return ber_bit(ber_member(recipient, RECIPIENT_INDICATORS), RESPONSIBILITY);
}

/* The name before the first redirection, if there was one. */
static ber_value intended_name(ber_value recipient)
{
    return ber_first(ber_first(ber_first(
        extension_value(ber_member(recipient, RECIPIENT_EXTENSIONS), EXTENSION_REDIRECTIONS))));
}

static void append_parameter(const mapping *m, const char *keyword)
{
    xtext_encode(g_string_append(m->envelope, keyword), octets_of_buffer(m->value));
    g_string_truncate(m->value, 0);
}

static void add_recipient_line(mapping *m, ber_value recipient)
{
    ber_value indicators = ber_member(recipient, RECIPIENT_INDICATORS);
    const char *notify = ber_bit(indicators, ORIGINATOR_NON_DELIVERY_REPORT) ? "FAILURE" : "NEVER";

    append_rfc822(m, g_string_append_c(m->envelope, '<'), ber_member(recipient, TAG_OR_NAME));
    /* X.400's request for a report covers failure too. */
    g_string_append_printf(m->envelope, "> NOTIFY=%s",
                           ber_bit(indicators, ORIGINATOR_REPORT) ? "SUCCESS,FAILURE" : notify);
    if (ber_present(intended_name(recipient))) {
        append_or_address(m->value, intended_name(recipient));
        append_parameter(m, " ORCPT=x400;");
    }
    g_string_append(m->envelope, "\r\n");
}

/* Returns the first recipient that the gateway is responsible for. */
static ber_value make_smtp_envelope(mapping *m, ber_value envelope)
{
    enum {
        LONGEST_ENVID = 100 /* RFC 3461 section 4.4 */
    };
    ber_value recipients = mapping_require(m, envelope, ENVELOPE_RECIPIENTS, "recipients");
    ber_value first = {0};

    append_rfc822(m, g_string_append_c(m->envelope, '<'),
                  mapping_require(m, envelope, TAG_OR_NAME, "an originator"));

    size_t before = g_string_append_c(m->envelope, '>')->len;

    append_mts_id(g_string_append(m->value, ENVID_OF_MTS_ID),
                  mapping_require(m, envelope, TAG_MTS_ID, "an MTS identifier"));
    append_parameter(m, " ENVID=");
    if (m->envelope->len - before > strlen(" ENVID=") + LONGEST_ENVID)
        g_string_truncate(m->envelope, before);
    g_string_append(m->envelope, ber_bit(ber_member(envelope, TAG_INDICATORS), CONTENT_RETURN)
                                     ? "\r\n"
                                     : " RET=HDRS\r\n");
    BER_EACH (recipient, recipients) {
        mapping_require(m, recipient, TAG_OR_NAME, "a recipient's name");
        mapping_require(m, recipient, RECIPIENT_INDICATORS, "a recipient's indicators");
        if (!is_ours(recipient))
            continue;
        first = ber_present(first) ? first : recipient;
        add_recipient_line(m, recipient);
    }
    return first;
}

/* One mail goes to all recipients, so several are named only if they may be disclosed. */
static void put_recipients(mapping *m, ber_value envelope)
{
    bool disclosed = ber_bit(ber_member(envelope, TAG_INDICATORS), DISCLOSURE);
    size_t named = 0;

    BER_EACH (recipient, ber_member(envelope, ENVELOPE_RECIPIENTS)) {
        if (!disclosed && !is_ours(recipient))
            continue;
        append_mailbox(m, next_item(m), ber_member(recipient, TAG_OR_NAME));
        append_recipient_comments(m, ber_member(recipient, RECIPIENT_EXTENSIONS));
        named++;
    }
    if (!disclosed && named > 1)
        g_string_assign(m->value, "non-disclosure:;");
    put_header(m, mixer_recipient.label);
}

static void put_extensions(mapping *m, ber_value envelope)
{
    ber_value extensions = ber_member(envelope, ENVELOPE_EXTENSIONS);
    ber_value return_address = extension_value(extensions, EXTENSION_RETURN_ADDRESS);

    if (ber_number(extension_value(extensions, EXTENSION_LOSS_PROHIBITED), 0) == 1)
        draft_string_header(m->mail, mixer_with_loss.label, "Prohibited");
    put_date(m, mixer_latest.label, extension_value(extensions, EXTENSION_LATEST_DELIVERY));
    if (ber_present(return_address))
        append_mailbox(m, m->value, return_address);
    put_header(m, mixer_return_address.label);
    put_history(m, mixer_expansion.label, extension_value(extensions, EXTENSION_EXPANSIONS));
    extensions_discard(m, extensions, MAPPED_FOR_MESSAGE, true);
    BER_EACH (recipient, ber_member(envelope, ENVELOPE_RECIPIENTS)) {
        if (is_ours(recipient))
            extensions_discard(m, ber_member(recipient, RECIPIENT_EXTENSIONS), MAPPED_FOR_RECIPIENT,
                               true);
    }
    put_header(m, mixer_discarded_mts.label);
}

static void put_envelope(mapping *m, ber_value envelope)
{
    put_received(m, envelope, ber_member(envelope, ENVELOPE_EXTENSIONS));
    append_time(m, m->value, trace_origin_time(ber_member(envelope, TAG_TRACE)));
    put_header(m, "Date");
    append_mts_id(m->value, ber_member(envelope, TAG_MTS_ID));
    put_header(m, mixer_mts_id.label);
    append_mailbox(m, m->value, ber_member(envelope, TAG_OR_NAME));
    put_header(m, mixer_originator.label);
    put_recipients(m, envelope);
    append_information_types(m->value, ber_member(envelope, TAG_INFORMATION_TYPES));
    put_header(m, mixer_original_type.label);
    append_content_type(m->value, envelope);
    put_header(m, mixer_content_type.label);
    put_string(m, mixer_content_id.label, ber_member(envelope, TAG_CONTENT_ID));
    put_keyword(m, mixer_priority.label, ber_member(envelope, TAG_PRIORITY), 0, priorities);
    if (ber_bit(ber_member(envelope, TAG_INDICATORS), CONVERSION_PROHIBITED))
        draft_string_header(m->mail, mixer_conversion.label, "Prohibited");
    put_extensions(m, envelope);
}

void map_message(mapping *m, ber_value message)
{
    ber_value envelope = mapping_require(m, message, BER_SET, "an envelope");
    ber_value first = make_smtp_envelope(m, envelope);
    content_setting setting = {
        .originator = ber_member(envelope, TAG_OR_NAME),
        .recipient = ber_present(intended_name(first)) ? intended_name(first)
                                                       : ber_member(first, TAG_OR_NAME),
    };

    put_envelope(m, envelope);
    put_date(m, mixer_deferred.label, ber_member(envelope, DEFERRED_DELIVERY));
    map_content(m, envelope, mapping_require(m, message, BER_OCTET_STRING, "content"), &setting);
}

void map_probe(mapping *m, ber_value probe)
{
    make_smtp_envelope(m, probe);
    put_envelope(m, probe);
}
