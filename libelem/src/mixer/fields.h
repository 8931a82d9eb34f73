/* The fields and diagnostics of MIXER (RFC 2156): what a gateway wrote, and X.400 mapped to mail.
 */
#ifndef MIXER_FIELDS_H
#define MIXER_FIELDS_H

#include "report/vocabulary.h"

/* clang-format off */
#define MIXER_FIELDS(F, N, D, L) \
    F(mixer_protocol, "mixer", "X.400 Gateway Mapping", PROTOCOL, 0) \
    /* The attributes of an O/R address, under any field that is one */ \
    F(mixer_or_country, "mixer.or.country", "Country", STRING, DETAIL) \
    F(mixer_or_admd, "mixer.or.admd", "ADMD", STRING, DETAIL) \
    F(mixer_or_prmd, "mixer.or.prmd", "PRMD", STRING, DETAIL) \
    F(mixer_or_organization, "mixer.or.organization", "Organization", STRING, DETAIL) \
    F(mixer_or_unit, "mixer.or.unit", "Organizational unit", STRING, DETAIL | REPEATS) \
    F(mixer_or_surname, "mixer.or.surname", "Surname", STRING, DETAIL) \
    F(mixer_or_given, "mixer.or.given_name", "Given name", STRING, DETAIL) \
    F(mixer_or_initials, "mixer.or.initials", "Initials", STRING, DETAIL) \
    F(mixer_or_generation, "mixer.or.generation", "Generation qualifier", STRING, DETAIL) \
    F(mixer_or_common_name, "mixer.or.common_name", "Common name", STRING, DETAIL) \
    F(mixer_or_other, "mixer.or.attribute", "Other attribute", STRING, DETAIL | REPEATS) \
    /* The parts of other values */ \
    F(mixer_id_domain, "mixer.id.domain", "Domain", STRING, DETAIL) \
    F(mixer_id_local, "mixer.id.local", "Local identifier", STRING, DETAIL) \
    F(mixer_address_type, "mixer.address_type", "Type", STRING, DETAIL) \
    /* mta-field */ \
    F(mixer_route, "mixer.route", "Route", STRING, GENERATED) \
    F(mixer_trace, "mixer.trace", "X400-Received", GROUP, REPEATS) \
    F(mixer_trace_mta, "mixer.trace.mta", "MTA", STRING, 0) \
    F(mixer_trace_domain, "mixer.trace.domain", "Domain", STRING, 0) \
    F(mixer_trace_deferred, "mixer.trace.deferred", "Deferred until", TIME, 0) \
    F(mixer_trace_converted, "mixer.trace.converted", "Converted to", STRING, REPEATS) \
    F(mixer_trace_tried_domain, "mixer.trace.attempted_domain", "Attempted domain", STRING, 0) \
    F(mixer_trace_tried_mta, "mixer.trace.attempted_mta", "Attempted MTA", STRING, 0) \
    F(mixer_trace_action, "mixer.trace.action", "Action", STRING, REPEATS) \
    F(mixer_trace_time, "mixer.trace.time", "Arrival", TIME, 0) \
    F(mixer_trace_delay, "mixer.trace.delay", "Since the hop before", DURATION, GENERATED) \
    F(mixer_deferred, "mixer.deferred_delivery", "Deferred-Delivery", TIME, 0) \
    F(mixer_latest, "mixer.latest_delivery", "Latest-Delivery-Time", TIME, 0) \
    /* mts-field */ \
    F(mixer_mts_id, "mixer.mts_identifier", "X400-MTS-Identifier", STRING, 0) \
    F(mixer_originator, "mixer.originator", "X400-Originator", STRING, REPEATS) \
    F(mixer_recipient, "mixer.recipient", "X400-Recipients", STRING, REPEATS) \
    F(mixer_original_type, "mixer.original_type", "Original-Encoded-Information-Types", STRING, REPEATS) \
    N(mixer_content_type, "mixer.content_type", "X400-Content-Type", 0, mixer_content_types) \
    F(mixer_content_type_oid, "mixer.content_type_oid", "X400-Content-Type", STRING, 0) \
    F(mixer_content_id, "mixer.content_identifier", "X400-Content-Identifier", STRING, 0) \
    F(mixer_priority, "mixer.priority", "Priority", STRING, 0) \
    F(mixer_return_address, "mixer.return_address", "Originator-Return-Address", STRING, REPEATS) \
    F(mixer_expansion, "mixer.dl_expansion", "DL-Expansion-History", STRING, REPEATS) \
    F(mixer_history_time, "mixer.history.time", "Time", TIME, 0) \
    F(mixer_history_reason, "mixer.history.reason", "Reason", STRING, 0) \
    F(mixer_conversion, "mixer.conversion", "Conversion", STRING, 0) \
    F(mixer_with_loss, "mixer.conversion_with_loss", "Conversion-With-Loss", STRING, 0) \
    F(mixer_delivery_date, "mixer.delivery_date", "Delivery-Date", TIME, 0) \
    F(mixer_discarded_mts, "mixer.discarded_mts_extension", "Discarded-X400-MTS-Extensions", STRING, REPEATS) \
    /* ipms-field */ \
    F(mixer_supersedes, "mixer.supersedes", "Supersedes", STRING, REPEATS) \
    F(mixer_expires, "mixer.expires", "Expires", TIME, 0) \
    F(mixer_reply_by, "mixer.reply_by", "Reply-By", TIME, 0) \
    F(mixer_importance, "mixer.importance", "Importance", STRING, 0) \
    F(mixer_sensitivity, "mixer.sensitivity", "Sensitivity", STRING, 0) \
    F(mixer_autoforwarded, "mixer.autoforwarded", "Autoforwarded", BOOLEAN, 0) \
    F(mixer_incomplete, "mixer.incomplete_copy", "Incomplete-Copy", BOOLEAN, 0) \
    F(mixer_language, "mixer.language", "Content-Language", STRING, REPEATS) \
    F(mixer_message_type, "mixer.message_type", "Message-Type", STRING, 0) \
    F(mixer_discarded_ipms, "mixer.discarded_ipms_extension", "Discarded-X400-IPMS-Extensions", STRING, REPEATS) \
    F(mixer_autosubmitted, "mixer.autosubmitted", "Autosubmitted", STRING, 0) \
    /* The appendices */ \
    F(mixer_prevent_report, "mixer.prevent_nondelivery_report", "Prevent-NonDelivery-Report", BOOLEAN, 0) \
    F(mixer_generate_report, "mixer.generate_delivery_report", "Generate-Delivery-Report", BOOLEAN, 0) \
    F(mixer_alternate, "mixer.alternate_recipient", "Alternate-Recipient", STRING, 0) \
    F(mixer_disclose, "mixer.disclose_recipients", "Disclose-Recipients", STRING, 0) \
    F(mixer_content_return, "mixer.content_return", "X400-Content-Return", STRING, 0) \
    F(mixer_envid, "mixer.envid", "MTS identifier in ENVID", STRING, 0) \
    F(mixer_orcpt, "mixer.orcpt", "O/R address in ORCPT", STRING, REPEATS) \
    F(mixer_carried_header, "mixer.rfc822_header", "Header in the body", STRING, REPEATS) \
    F(mixer_mailbox, "mixer.mailbox", "Mailbox with an O/R address", STRING, REPEATS) \
    F(mixer_unparsed, "mixer.unparsed", "Header that was not understood", STRING, REPEATS) \
    /* Delivery reports */ \
    F(mixer_dsn, "mixer.dsn", "Delivery report", GROUP, 0) \
    F(mixer_dsn_envid, "mixer.dsn.envelope_id", "Original-Envelope-Id", STRING, 0) \
    F(mixer_dsn_reporter, "mixer.dsn.reporting_mta", "Reporting-MTA", STRING, 0) \
    F(mixer_dsn_gateway, "mixer.dsn.gateway", "DSN-Gateway", STRING, 0) \
    F(mixer_dsn_received_from, "mixer.dsn.received_from_mta", "Received-From-MTA", STRING, 0) \
    F(mixer_dsn_arrival, "mixer.dsn.arrival_date", "Arrival-Date", TIME, 0) \
    F(mixer_dsn_conversion, "mixer.dsn.conversion_date", "X400-Conversion-Date", TIME, 0) \
    F(mixer_dsn_submission, "mixer.dsn.submission_identifier", "X400-Subject-Submission-Identifier", STRING, 0) \
    F(mixer_dsn_content_id, "mixer.dsn.content_identifier", "X400-Content-Identifier", STRING, 0) \
    N(mixer_dsn_content_type, "mixer.dsn.content_type", "X400-Content-Type", 0, mixer_content_types) \
    F(mixer_dsn_content_type_oid, "mixer.dsn.content_type_oid", "X400-Content-Type", STRING, 0) \
    F(mixer_dsn_original_type, "mixer.dsn.original_type", "X400-Original-Encoded-Information-Types", STRING, REPEATS) \
    F(mixer_dsn_expansion, "mixer.dsn.dl_expansion", "X400-Originator-and-DL-Expansion-History", STRING, REPEATS) \
    F(mixer_dsn_list, "mixer.dsn.reporting_dl", "X400-Reporting-DL-Name", STRING, REPEATS) \
    F(mixer_dsn_correlator, "mixer.dsn.content_correlator", "X400-Content-Correlator", STRING, 0) \
    F(mixer_dsn_info, "mixer.dsn.recipient_info", "X400-Recipient-Info", STRING, REPEATS) \
    F(mixer_dsn_trace, "mixer.dsn.trace", "X400-Subject-Intermediate-Trace-Information", GROUP, REPEATS) \
    F(mixer_dsn_trace_mta, "mixer.dsn.trace.mta", "MTA", STRING, 0) \
    F(mixer_dsn_trace_domain, "mixer.dsn.trace.domain", "Domain", STRING, 0) \
    F(mixer_dsn_trace_deferred, "mixer.dsn.trace.deferred", "Deferred until", TIME, 0) \
    F(mixer_dsn_trace_converted, "mixer.dsn.trace.converted", "Converted to", STRING, REPEATS) \
    F(mixer_dsn_trace_tried_domain, "mixer.dsn.trace.attempted_domain", "Attempted domain", STRING, 0) \
    F(mixer_dsn_trace_tried_mta, "mixer.dsn.trace.attempted_mta", "Attempted MTA", STRING, 0) \
    F(mixer_dsn_trace_action, "mixer.dsn.trace.action", "Action", STRING, REPEATS) \
    F(mixer_dsn_trace_time, "mixer.dsn.trace.time", "Arrival", TIME, 0) \
    F(mixer_dsn_trace_delay, "mixer.dsn.trace.delay", "Since the hop before", DURATION, GENERATED) \
    F(mixer_dsn_discarded, "mixer.dsn.discarded_extension", "X400-Discarded-DR-Extensions", STRING, REPEATS) \
    F(mixer_dsn_recipient, "mixer.dsn.recipient", "Recipient", GROUP, REPEATS) \
    F(mixer_dsn_original, "mixer.dsn.original_recipient", "Original-Recipient", STRING, 0) \
    F(mixer_dsn_final, "mixer.dsn.final_recipient", "Final-Recipient", STRING, 0) \
    F(mixer_dsn_action, "mixer.dsn.action", "Action", STRING, 0) \
    F(mixer_dsn_status, "mixer.dsn.status", "Status", STRING, 0) \
    F(mixer_dsn_remote, "mixer.dsn.remote_mta", "Remote-MTA", STRING, 0) \
    F(mixer_dsn_code, "mixer.dsn.diagnostic_code", "Diagnostic-Code", STRING, 0) \
    N(mixer_dsn_reason, "mixer.dsn.reason", "Reason", 0, mixer_reasons) \
    N(mixer_dsn_diagnostic, "mixer.dsn.diagnostic", "Diagnostic", 0, mixer_diagnostics) \
    F(mixer_dsn_expected, "mixer.dsn.expected_status", "Status by the table", STRING, GENERATED) \
    F(mixer_dsn_attempt, "mixer.dsn.last_attempt_date", "Last-Attempt-Date", TIME, 0) \
    F(mixer_dsn_log_id, "mixer.dsn.final_log_id", "Final-Log-ID", STRING, 0) \
    F(mixer_dsn_retry, "mixer.dsn.will_retry_until", "Will-Retry-Until", TIME, 0) \
    F(mixer_dsn_redirect, "mixer.dsn.redirect_recipient", "X400-Redirect-Recipient", STRING, 0) \
    F(mixer_dsn_mapped_redirect, "mixer.dsn.mapped_redirect_recipient", "X400-Mapped-Redirect-Recipient", STRING, 0) \
    F(mixer_dsn_converted, "mixer.dsn.converted", "X400-Converted-EITs", STRING, REPEATS) \
    F(mixer_dsn_delivery_time, "mixer.dsn.delivery_time", "X400-Delivery-Time", TIME, 0) \
    N(mixer_dsn_user_type, "mixer.dsn.user_type", "X400-Type-of-MTS-User", 0, mixer_user_types) \
    F(mixer_dsn_last_type, "mixer.dsn.last_trace_type", "X400-Last-Trace, type", STRING, REPEATS) \
    F(mixer_dsn_last_trace, "mixer.dsn.last_trace", "X400-Last-Trace", TIME, 0) \
    F(mixer_dsn_supplementary, "mixer.dsn.supplementary_info", "X400-Supplementary-Info", STRING, 0) \
    F(mixer_dsn_redirection, "mixer.dsn.redirection", "X400-Redirection-History", STRING, REPEATS) \
    F(mixer_dsn_forwarding, "mixer.dsn.forwarding_address", "X400-Physical-Forwarding-Address", STRING, REPEATS) \
    F(mixer_dsn_number, "mixer.dsn.recipient_number", "X400-Originally-Specified-Recipient-Number", UINT, 0) \
    /* Notifications */ \
    F(mixer_ipn, "mixer.ipn", "Notification", GROUP, 0) \
    F(mixer_ipn_kind, "mixer.ipn.kind", "Kind", STRING, GENERATED) \
    F(mixer_ipn_recipient, "mixer.ipn.recipient", "About the message to", STRING, REPEATS) \
    F(mixer_ipn_time, "mixer.ipn.receipt_time", "Received at", TIME, 0) \
    F(mixer_ipn_mode, "mixer.ipn.mode", "Acknowledged", STRING, 0) \
    F(mixer_ipn_supplementary, "mixer.ipn.supplementary_info", "Extra information", STRING, 0) \
    F(mixer_ipn_reason, "mixer.ipn.discard_reason", "Discarded because", STRING, 0) \
    F(mixer_ipn_comment, "mixer.ipn.comment", "Comment", STRING, 0) \
    F(mixer_ipn_converted, "mixer.ipn.converted", "Converted type", STRING, REPEATS) \
    F(mixer_ipn_returned, "mixer.ipn.returned", "The original follows", BOOLEAN, 0) \
    /* X.400 itself */ \
    F(mixer_p1, "mixer.p1", "X.400, mapped to Internet mail", GROUP, MESSAGE | GENERATED) \
    F(mixer_p1_kind, "mixer.p1.kind", "Kind", STRING, GENERATED) \
    F(mixer_p1_id, "mixer.p1.identifier", "MTS identifier", STRING, GENERATED) \
    F(mixer_p1_from, "mixer.p1.originator", "SMTP originator", STRING, GENERATED) \
    F(mixer_p1_rcpt, "mixer.p1.recipient", "SMTP recipient", STRING, GENERATED | REPEATS) \
    F(mixer_p1_subject, "mixer.p1.subject", "Subject", STRING, GENERATED) \
    F(mixer_p1_length, "mixer.p1.content_length", "Length that is probed for", UINT, 0) \
    F(mixer_p1_payload, "mixer.p1.payload", "Envelope and mail", BYTES, CONTENT) \
    D(mixer_limit, "mixer.limit", "A limit was exceeded", ERROR, "elem's limits") \
    D(mixer_bad_header, "mixer.bad_header", "A header or report field that cannot be parsed", WARNING, "RFC 2156 5.3") \
    D(mixer_status_mismatch, "mixer.dsn.status_mismatch", "A Status that does not fit the X.400 codes", WARNING, "RFC 2156 5.3.8.2") \
    D(mixer_p1_malformed, "mixer.p1.malformed", "Malformed X.400", ERROR, "X.411, X.420") \
    D(mixer_p1_critical, "mixer.p1.critical_extension", "A critical extension that cannot be mapped", ERROR, "RFC 2156 5.3.6") \
    D(mixer_p1_lost_attribute, "mixer.p1.lost_attribute", "An attribute of an address that cannot be mapped", WARNING, "RFC 2156 4.1.1") \
    D(mixer_p1_other_content, "mixer.p1.other_content", "Content that is no interpersonal message", NOTE, "RFC 2156 5.3.4") \
    D(mixer_p1_unverified, "mixer.p1.unverified", "Signed content that was not verified", NOTE, "RFC 5652 5.6")
/* clang-format on */

VOCABULARY_DECLARE(MIXER_FIELDS, VOCABULARY_MIXER);

extern const vocabulary mixer_vocabulary;
extern const elem_value_name mixer_content_types[];
extern const elem_value_name mixer_user_types[];
extern const elem_value_name mixer_reasons[];
extern const elem_value_name mixer_diagnostics[];

#endif
