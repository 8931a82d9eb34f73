#include "x400/map_report.h"

#include "mixer/fields.h"
#include "mixer/keywords.h"
#include "mixer/status.h"
#include "x400/carried_fields.h"
#include "x400/map_comments.h"
#include "x400/map_content.h"
#include "x400/map_extensions.h"
#include "x400/map_names.h"
#include "x400/map_trace.h"

#include <inttypes.h>

typedef struct report {
    ber_value envelope;
    ber_value content;
    ber_value trace;
    ber_value internal_trace;
    size_t successes;
    size_t failures;
} report;

static ber_value outcome_of(ber_value recipient)
{
    return ber_first(ber_member(ber_member(recipient, LAST_TRACE), TAG(1)));
}

static ber_value original_name_of(ber_value recipient)
{
    return ber_member(recipient, ber_present(ber_member(recipient, INTENDED_NAME)) ? INTENDED_NAME
                                                                                   : ACTUAL_NAME);
}

static ber_value first_recipient(const report *r)
{
    return ber_first(ber_member(r->content, REPORTED_RECIPIENTS));
}

static ber_value correlator_of(const report *r)
{
    ber_value correlator =
        extension_value(ber_member(r->content, REPORT_CONTENT_EXTENSIONS), EXTENSION_CORRELATOR);

    return ber_tag(correlator) == BER_IA5_STRING ? correlator : ber_member(correlator, -1);
}

static void put_subject(mapping *m, const report *r)
{
    const char *mixed = r->failures > 0 ? "success and failures" : "success";

    g_string_append_printf(m->value, "Delivery-Report (%s)", r->successes > 0 ? mixed : "failure");

    size_t end = m->value->len;

    if (r->successes + r->failures == 1)
        append_rfc822(m, g_string_append(m->value, " for "), original_name_of(first_recipient(r)));
    else if (!append_origin_mta(g_string_append(m->value, " for MTA "), r->trace,
                                r->internal_trace))
        g_string_truncate(m->value, end);
    put_header(m, "Subject");
}

/* What a notification had before it became this report (section 5.1.8.2). */
static void restore_list(mapping *m, ber_value extensions, const char *oid, size_t start)
{
    GString *fields = carried_list(private_extension_value(extensions, oid));

    carried_restore(m, fields, start);
    buffer_free(fields);
}

static void put_outer_headers(mapping *m, const report *r)
{
    ber_value id = mapping_require(m, r->envelope, TAG_MTS_ID, "an MTS identifier");
    ber_value destination = mapping_require(m, r->envelope, TAG_OR_NAME, "a destination");
    GString *text = g_string_new(NULL);

    g_string_append_printf(m->envelope, "<postmaster@%s>\r\n<", m->out->gateway);
    append_rfc822(m, m->envelope, destination);
    g_string_append(m->envelope, "> NOTIFY=NEVER\r\n");
    put_received(m, r->envelope, ber_member(r->envelope, REPORT_ENVELOPE_EXTENSIONS));
    append_time(m, m->value, trace_origin_time(r->trace));
    put_header(m, "Date");
    g_string_append_printf(m->value, GATEWAY_MAILBOX, m->out->gateway);
    put_header(m, "From");
    append_mailbox(m, m->value, destination);
    put_header(m, "To");
    put_subject(m, r);
    draft_string_header(m->mail, mixer_message_type.label, "Delivery Report");
    append_mts_id(text, id);
    draft_header(m->mail, mixer_mts_id.label, octets_of_buffer(text));
    append_id_text(g_string_append_c(m->value, '<'),
                   octets_at(octets_of_buffer(text), (span){1, text->len - 2}));
    g_string_append_printf(m->value, "@%s>", m->out->gateway);
    put_header(m, "Message-ID");
    put_string(m, mixer_content_id.label, ber_member(r->content, TAG_CONTENT_ID));
    restore_list(m, ber_member(r->content, REPORT_CONTENT_EXTENSIONS), OID_DSN_HEADER_LIST, 0);
    draft_string_header(m->mail, "MIME-Version", "1.0");
    buffer_free(text);
}

static void append_code(GString *out, const char *word, const elem_field *field, ber_value code)
{
    int64_t number = CLAMP(ber_number(code, 0), 0, INT32_MAX);
    const char *name = elem_field_value_name(field, (uint64_t)number);

    if (ber_present(code) || field == &mixer_dsn_reason)
        g_string_append_printf(out, "%s %" PRId64 " (%s)", word, number,
                               name != NULL ? name : "Unknown");
}

static void append_codes(GString *out, ber_value outcome)
{
    append_code(out, "Reason", &mixer_dsn_reason, ber_member(outcome, TAG(0)));
    append_code(out, "; Diagnostic", &mixer_dsn_diagnostic, ber_member(outcome, TAG(1)));
}

static void describe_recipient(mapping *m, GString *text, ber_value recipient)
{
    ber_value outcome = outcome_of(recipient);
    bool delivered = ber_tag(outcome) == DELIVERY;

    g_string_append_printf(
        text, "Your message was %s delivered to: ", delivered ? "successfully" : "not");
    append_rfc822(m, text, original_name_of(recipient));
    if (delivered) {
        append_time(m, g_string_append(text, "\r\nat "), ber_member(outcome, TAG(0)));
    } else {
        append_codes(g_string_append(text, "\r\nfor the following reason:\r\n    "), outcome);
        if (ber_present(ber_member(recipient, SUPPLEMENTARY)))
            ber_append_string(g_string_append(text, "\r\n    "),
                              ber_member(recipient, SUPPLEMENTARY));
    }
    g_string_append(text, "\r\n\r\n");
}

static void put_description(mapping *m, const report *r)
{
    GString *text = g_string_new("This report relates to your message:\r\n    ");
    ber_value sent = trace_origin_time(ber_member(r->content, TAG_TRACE));

    ber_append_string(text, ber_present(correlator_of(r)) ? correlator_of(r)
                                                          : ber_member(r->content, TAG_CONTENT_ID));
    append_time(m, g_string_append(text, "\r\n\r\nof "),
                ber_present(sent) ? sent : trace_origin_time(r->trace));
    g_string_append(text, "\r\n\r\n");
    BER_EACH (recipient, ber_member(r->content, REPORTED_RECIPIENTS))
        describe_recipient(m, text, recipient);
    g_string_append(
        text,
        ipn_phrases[ber_present(ber_member(r->content, RETURNED_CONTENT)) ? IPN_RETURNED
                                                                          : IPN_NOT_RETURNED]);
    draft_text_body(m->mail, octets_of_buffer(g_string_append(text, "\r\n")), BEYOND_IA5);
    buffer_free(text);
}

static void put_identifiers(mapping *m, const report *r)
{
    GString *correlator = ber_append_string(g_string_new(NULL), correlator_of(r));
    bool is_envid = g_str_has_prefix(correlator->str, CORRELATOR_OF_ENVID);

    if (is_envid)
        draft_string_header(m->mail, mixer_dsn_envid.label,
                            correlator->str + strlen(CORRELATOR_OF_ENVID));
    append_mts_id(m->value, mapping_require(m, r->content, TAG_MTS_ID,
                                            "the identifier of what is reported on"));
    put_header(m, is_envid ? mixer_dsn_submission.label : mixer_dsn_envid.label);
    if (!is_envid)
        put_string(m, mixer_dsn_correlator.label, correlator_of(r));
    put_string(m, mixer_dsn_content_id.label, ber_member(r->content, TAG_CONTENT_ID));
    buffer_free(correlator);
}

static void put_message_fields(mapping *m, const report *r)
{
    ber_value extensions = ber_member(r->envelope, REPORT_ENVELOPE_EXTENSIONS);
    ber_value list = extension_value(extensions, EXTENSION_REPORTING_LIST);
    size_t start = m->mail->len;

    append_trace_origin(g_string_append(m->value, "x400; "), r->trace, r->internal_trace);
    put_header(m, mixer_dsn_reporter.label);
    put_date(m, mixer_dsn_arrival.label,
             ber_member(ber_member(first_recipient(r), LAST_TRACE), TAG(0)));
    g_string_append_printf(m->value, "dns; %s", m->out->gateway);
    put_header(m, mixer_dsn_gateway.label);
    draft_date_header(m->mail, mixer_dsn_conversion.label, m->now);
    put_identifiers(m, r);
    append_content_type(m->value, r->content);
    put_header(m, mixer_dsn_content_type.label);
    append_information_types(m->value, ber_member(r->content, TAG_INFORMATION_TYPES));
    put_header(m, mixer_dsn_original_type.label);
    put_history(m, mixer_dsn_expansion.label,
                extension_value(extensions, EXTENSION_ORIGIN_AND_EXPANSIONS));
    if (ber_present(list))
        append_mailbox(m, m->value, list);
    put_header(m, mixer_dsn_list.label);
    put_trace(m, mixer_dsn_trace.label, ber_member(r->content, TAG_TRACE), (ber_value){0});
    extensions_discard(m, extensions,
                       EXTENSION(ORIGIN_AND_EXPANSIONS) | EXTENSION(REPORTING_LIST) |
                           EXTENSION(INTERNAL_TRACE),
                       false);
    extensions_discard(
        m, ber_member(r->content, REPORT_CONTENT_EXTENSIONS),
        EXTENSION(DSN_LISTS) | (ber_present(correlator_of(r)) ? EXTENSION(CORRELATOR) : 0), false);
    put_header(m, mixer_dsn_discarded.label);
    restore_list(m, ber_member(r->content, REPORT_CONTENT_EXTENSIONS), OID_DSN_FIELD_LIST, start);
}

static void put_as_rfc822(mapping *m, ber_value name, const elem_field *field)
{
    append_rfc822(m, g_string_append(m->value, "rfc822; "), name);
    put_header(m, field->label);
}

static void put_as_x400(mapping *m, ber_value name, const elem_field *field)
{
    append_or_name(g_string_append(m->value, "x400; "), name);
    put_header(m, field->label);
}

static void put_outcome(mapping *m, ber_value outcome)
{
    if (ber_tag(outcome) == DELIVERY) {
        int64_t user = ber_number(ber_member(outcome, TAG(1)), 0);

        draft_string_header(m->mail, mixer_dsn_action.label, "delivered");
        draft_string_header(m->mail, mixer_dsn_status.label, STATUS_DELIVERED);
        put_date(m, mixer_dsn_delivery_time.label,
                 mapping_require(m, outcome, TAG(0), "a time of delivery"));
        append_labelled(m->value, elem_field_value_name(&mixer_dsn_user_type, (uint64_t)user),
                        user);
        put_header(m, mixer_dsn_user_type.label);
        return;
    }

    const char *status =
        status_of_codes(ber_number(mapping_require(m, outcome, TAG(0), "a reason"), 0),
                        ber_number(ber_member(outcome, TAG(1)), -1));

    draft_string_header(m->mail, mixer_dsn_action.label, "failed");
    draft_string_header(m->mail, mixer_dsn_status.label, status != NULL ? status : "5.0.0");
    append_codes(g_string_append(m->value, "x400; "), outcome);
    put_header(m, mixer_dsn_code.label);
}

static void put_recipient_extensions(mapping *m, ber_value extensions)
{
    ber_value forwarding = extension_value(extensions, EXTENSION_FORWARDING_ADDRESS);

    BER_EACH (redirection, extension_value(extensions, EXTENSION_REDIRECTIONS)) {
        append_redirection_item(m, redirection);
        put_header(m, mixer_dsn_redirection.label);
    }
    if (ber_present(forwarding))
        append_mailbox(m, m->value, forwarding);
    put_header(m, mixer_dsn_forwarding.label);
    extensions_discard(
        m, extensions,
        EXTENSION(REDIRECTIONS) | EXTENSION(FORWARDING_ADDRESS) | EXTENSION(DSN_LISTS), false);
    put_header(m, mixer_dsn_discarded.label);
}

static void put_recipient_fields(mapping *m, ber_value recipient)
{
    ber_value actual = mapping_require(m, recipient, ACTUAL_NAME, "a recipient's name");
    ber_value last = mapping_require(m, recipient, LAST_TRACE, "the last trace");
    int64_t number = ber_number(ber_member(recipient, REPORTED_NUMBER), -1);
    size_t start = g_string_append(m->mail, "\r\n")->len;

    /* Section 5.3.8.1 gives the two fields each other's types after a redirection. */
    if (ber_present(ber_member(recipient, INTENDED_NAME))) {
        put_as_x400(m, original_name_of(recipient), &mixer_dsn_original);
        put_as_rfc822(m, original_name_of(recipient), &mixer_dsn_final);
    } else {
        put_as_rfc822(m, actual, &mixer_dsn_original);
        put_as_x400(m, actual, &mixer_dsn_final);
    }
    put_outcome(m, ber_first(mapping_require(m, last, TAG(1), "a delivery or a non-delivery")));
    if (ber_present(ber_member(recipient, INTENDED_NAME))) {
        put_as_rfc822(m, actual, &mixer_dsn_mapped_redirect);
        put_as_x400(m, actual, &mixer_dsn_redirect);
    }
    append_information_types(m->value, ber_member(last, TAG_INFORMATION_TYPES));
    g_string_append(m->value, m->value->len > 0 ? ";" : "");
    put_header(m, mixer_dsn_converted.label);
    put_date(m, mixer_dsn_last_trace.label, mapping_require(m, last, TAG(0), "an arrival time"));
    if (ber_present(ber_member(recipient, SUPPLEMENTARY)))
        g_string_append(ber_append_string(g_string_append_c(m->value, '"'),
                                          ber_member(recipient, SUPPLEMENTARY)),
                        "\";");
    put_header(m, mixer_dsn_supplementary.label);
    if (number >= 0)
        text_append_int(m->value, MIN(number, INT32_MAX));
    put_header(m, mixer_dsn_number.label);
    put_recipient_extensions(m, ber_member(recipient, REPORTED_EXTENSIONS));
    restore_list(m, ber_member(recipient, REPORTED_EXTENSIONS), OID_DSN_FIELD_LIST, start);
}

/* A report of success returns only the headers. */
static void put_returned(mapping *m, const report *r)
{
    content_setting setting = {.originator = ber_member(r->envelope, TAG_OR_NAME),
                               .date = trace_origin_time(ber_member(r->content, TAG_TRACE)),
                               .headers_only = r->failures == 0};

    g_string_append_printf(m->mail, "Content-Type: %s\r\n\r\n",
                           setting.headers_only ? "text/rfc822-headers" : "message/rfc822");
    setting.start = m->mail->len;
    map_content(m, r->content, ber_member(r->content, RETURNED_CONTENT), &setting);
}

void map_report(mapping *m, ber_value apdu)
{
    report r = {.envelope = mapping_require(m, apdu, BER_SET, "an envelope")};
    size_t multipart = ++m->multiparts;

    r.content = ber_after(r.envelope);
    r.trace = ber_member(r.envelope, TAG_TRACE);
    r.internal_trace = extension_value(ber_member(r.envelope, REPORT_ENVELOPE_EXTENSIONS),
                                       EXTENSION_INTERNAL_TRACE);
    if (ber_present(r.envelope) && !ber_present(r.content))
        mapping_require(m, apdu, -1, "the content of the report");
    BER_EACH (recipient, mapping_require(m, r.content, REPORTED_RECIPIENTS, "recipients"))
        ++*(ber_tag(outcome_of(recipient)) == DELIVERY ? &r.successes : &r.failures);
    put_outer_headers(m, &r);
    draft_open_multipart(m->mail, "multipart/report; report-type=delivery-status", multipart);
    draft_next_part(m->mail, multipart);
    put_description(m, &r);
    draft_next_part(m->mail, multipart);
    g_string_append(m->mail, "Content-Type: message/delivery-status\r\n\r\n");
    put_message_fields(m, &r);
    BER_EACH (recipient, ber_member(r.content, REPORTED_RECIPIENTS))
        put_recipient_fields(m, recipient);
    if (ber_present(ber_member(r.content, RETURNED_CONTENT))) {
        draft_next_part(m->mail, multipart);
        put_returned(m, &r);
    }
    draft_close_multipart(m->mail, multipart);
}
