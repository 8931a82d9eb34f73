#include "mixer/delivery_report.h"

#include "base/scan.h"
#include "mail/token.h"
#include "mixer/fields.h"
#include "mixer/keywords.h"
#include "mixer/name_values.h"
#include "mixer/status.h"
#include "mixer/trace.h"
#include "mixer/values.h"

enum {
    SUMMARY_PART = 100
};

/* Either code is -1 if it is absent. */
typedef struct x400_codes {
    bool is_x400;
    int64_t reason;
    int64_t diagnostic;
    elem_octets reason_text;
    elem_octets diagnostic_text;
} x400_codes;

static x400_codes codes_of(elem_octets diagnostic_code)
{
    scanner clauses = {diagnostic_code, 0};
    scanner type = {scan_clause(&clauses, ';'), 0};
    x400_codes found = {octets_are(scan_token(&type, ""), "x400"), -1, -1, NO_OCTETS, NO_OCTETS};

    while (found.is_x400 && !scan_done(&clauses)) {
        scanner s = {scan_clause(&clauses, ';'), 0};
        elem_octets word = scan_token(&s, "");

        if (octets_are(word, "Reason")) {
            found.reason = labelled_number(scan_rest(&s));
            found.reason_text = s.text;
        } else if (octets_are(word, "Diagnostic")) {
            found.diagnostic = labelled_number(scan_rest(&s));
            found.diagnostic_text = s.text;
        }
    }
    return found;
}

static const char *read_diagnostic_code(const reading *r)
{
    x400_codes codes = codes_of(r->value);

    read_text(r);
    if (codes.reason >= 0)
        report_number(r->out, &mixer_dsn_reason, span_of(r->source, codes.reason_text),
                      (uint64_t)codes.reason);
    if (codes.diagnostic >= 0)
        report_number(r->out, &mixer_dsn_diagnostic, span_of(r->source, codes.diagnostic_text),
                      (uint64_t)codes.diagnostic);
    if (codes.is_x400 &&
        (codes.reason < 0 || (codes.diagnostic < 0 && codes.diagnostic_text.size > 0)))
        return "\"x400; Reason N\", and perhaps \"; Diagnostic N\"";
    return NULL;
}

/* The RFC's examples have "failure", from a draft of RFC 1894. */
static const char *read_action(const reading *r)
{
    static const char *const earlier[] = {"failure", NULL};

    if (loose_keyword(r->value, earlier) < 0)
        return read_keyword(r);
    report_keyword(r->out, r->rule->field, reading_span(r), octets_of_string(report_actions[0]));
    return NULL;
}

static elem_octets status_in(elem_octets value)
{
    scanner s = {value, 0};

    return scan_token(&s, ";");
}

static const char *read_status(const reading *r)
{
    scanner s = {status_in(r->value), 0};
    uint32_t unused;

    if (!scan_status(&s, &unused, &unused) || !scan_done(&s))
        return "a status such as 5.1.1";
    return read_part(r, read_text, r->rule->field, s.text);
}

static const char *read_envelope_id(const reading *r)
{
    if (read_mts_id(r) != NULL) {
        GString *text = unfolded(r->value);

        report_open_octets(r->out, r->rule->field, reading_span(r), octets_of_buffer(text));
        report_close(r->out, r->rule->field, reading_span(r));
        buffer_free(text);
    }
    return NULL;
}

static const char *read_converted(const reading *r)
{
    scanner s = {r->value, 0};

    return read_part(r, read_information_types, r->rule->field, scan_clause(&s, ';'));
}

/* The types stand in brackets in the RFC's example, and bare in its grammar. */
static const char *read_last_trace(const reading *r)
{
    scanner s = {r->value, 0};
    size_t start = octets_begin(r->value, "(") ? token_enclosed_end(r->value, 0) : 0;

    if (start > 2) {
        read_part(r, read_information_types, &mixer_dsn_last_type,
                  octets_at(r->value, span_between(1, start - 1)));
        return read_date(r);
    }
    for (int words = 0; words < 32; words++) {
        if (read_part(r, read_date, r->rule->field, scan_rest(&s)) == NULL)
            return s.position == 0 ? NULL
                                   : read_part(r, read_information_types, &mixer_dsn_last_type,
                                               octets_of(s.text.data, s.position));
        scan_between(&s, BLANKS);
    }
    return "a date, perhaps after information types";
}

static const field_rule message_rules[] = {
    {.field = &mixer_dsn_envid, .read = read_envelope_id},
    {.field = &mixer_dsn_reporter, .read = read_typed},
    {.field = &mixer_dsn_gateway, .read = read_typed},
    {.field = &mixer_dsn_received_from, .read = read_typed},
    {.field = &mixer_dsn_arrival, .read = read_date},
    {.field = &mixer_dsn_conversion, .read = read_date},
    /* The RFC's grammar has this spelling. */
    {.field = &mixer_dsn_submission,
     .read = read_mts_id,
     .other_name = "X400-Subject-Submision-Identifier"},
    {.field = &mixer_dsn_content_id, .read = read_text},
    {.field = &mixer_dsn_content_type,
     .read = read_content_type,
     .second = &mixer_dsn_content_type_oid},
    {.field = &mixer_dsn_original_type,
     .read = read_information_types,
     .other_name = "X400-Encoded-Info"},
    {.field = &mixer_dsn_expansion, .read = read_history},
    {.field = &mixer_dsn_list, .read = read_mailboxes},
    {.field = &mixer_dsn_correlator, .read = read_text},
    {.field = &mixer_dsn_info, .read = read_text},
    {.field = &mixer_dsn_trace, .read = read_trace},
    {.field = &mixer_dsn_discarded, .read = read_extensions},
    {0},
};

static const field_rule recipient_rules[] = {
    {.field = &mixer_dsn_original, .read = read_typed},
    {.field = &mixer_dsn_final, .read = read_typed},
    {.field = &mixer_dsn_action, .read = read_action, .keywords = report_actions},
    {.field = &mixer_dsn_status, .read = read_status},
    {.field = &mixer_dsn_remote, .read = read_typed},
    {.field = &mixer_dsn_code, .read = read_diagnostic_code},
    {.field = &mixer_dsn_attempt, .read = read_date},
    {.field = &mixer_dsn_log_id, .read = read_text},
    {.field = &mixer_dsn_retry, .read = read_date},
    {.field = &mixer_dsn_redirect, .read = read_typed},
    {.field = &mixer_dsn_mapped_redirect, .read = read_typed},
    {.field = &mixer_dsn_converted, .read = read_converted},
    {.field = &mixer_dsn_delivery_time, .read = read_date},
    {.field = &mixer_dsn_user_type, .read = read_number},
    {.field = &mixer_dsn_last_trace, .read = read_last_trace},
    {.field = &mixer_dsn_supplementary, .read = read_quoted_text},
    {.field = &mixer_dsn_redirection, .read = read_redirection},
    {.field = &mixer_dsn_forwarding, .read = read_mailboxes},
    {.field = &mixer_dsn_number, .read = read_number},
    {.field = &mixer_dsn_discarded, .read = read_extensions},
    {0},
};

bool delivery_report_detect(elem_octets status)
{
    mail_header field;

    for (size_t offset = 0; offset < status.size;) {
        if (!header_next(status, &offset, &field))
            continue;

        scanner s = {field.value, 0};

        if (octets_begin(field.name, "X400-") ||
            (octets_are(scan_token(&s, ";"), "x400") && scan_mark(&s, ";")))
            return true;
    }
    return false;
}

static void check_status(elem_decoder *out, elem_octets source, elem_octets block,
                         const place *where)
{
    x400_codes codes = codes_of(header_find(block, mixer_dsn_code.label));
    elem_octets status = status_in(header_find(block, mixer_dsn_status.label));
    const char *expected = status_of_codes(codes.reason, codes.diagnostic);

    if (!codes.is_x400 && header_find(block, mixer_dsn_delivery_time.label).size > 0)
        expected = STATUS_DELIVERED;
    if (expected == NULL)
        return;
    report_string(out, &mixer_dsn_expected, NOWHERE, expected);
    if (!octets_are(status, expected))
        report_fault(out, &mixer_status_mismatch, span_of(source, status), where,
                     "expected the Status %s for what X.400 reported, found %s", expected,
                     text_quote(status).text);
}

static void show_recipient(elem_decoder *out, elem_octets source, elem_octets block, size_t number)
{
    place where = {NULL, octets_of_string("recipient"), number};
    elem_octets name = header_find(block, mixer_dsn_final.label);
    GString *summary = report_buffer(out);

    header_abridge(summary, header_find(block, mixer_dsn_action.label), SUMMARY_PART);
    header_abridge(g_string_append(summary, " for "),
                   text_trim(octets_from(name, octets_find(name, 0, ';') + 1)), SUMMARY_PART);
    report_open(out, &mixer_dsn_recipient, span_of(source, block), summary->str);
    header_rules_show(out, source, block, recipient_rules, &where);
    check_status(out, source, block, &where);
    report_close(out, &mixer_dsn_recipient, span_of(source, block));
}

/* The fields for the message end at the first for a recipient, with or without an empty line. */
static size_t end_of_message_fields(elem_octets status)
{
    mail_header field;
    size_t offset = 0;

    while (header_next(status, &offset, &field)) {
        if (header_rule_for(recipient_rules, field.name) != NULL &&
            header_rule_for(message_rules, field.name) == NULL)
            return field.whole.offset;
    }
    return offset;
}

void delivery_report_show(elem_decoder *out, elem_octets source, elem_octets status)
{
    status = text_trim(status);

    size_t end = end_of_message_fields(status);
    size_t number = 0;

    report_open(out, &mixer_dsn, span_of(source, status), NULL);
    header_rules_show(out, source, octets_of(status.data, end), message_rules, NULL);
    for (elem_octets rest = octets_from(status, end); (rest = text_trim(rest)).size > 0;
         rest = header_body(rest))
        show_recipient(out, source, octets_of(rest.data, rest.size - header_body(rest).size),
                       ++number);
    report_close(out, &mixer_dsn, span_of(source, status));
}
