/* The fields and diagnostics of MULE (RFC 8494) and the CompressedData around it. */
#ifndef MULE_FIELDS_H
#define MULE_FIELDS_H

#include "report/vocabulary.h"

#include <elem/decode.h>

/* clang-format off */
#define MULE_FIELDS(F, N, D, L) \
    F(mule_protocol, "mule", "Multicast Email", PROTOCOL, MESSAGE) \
    F(mule_other, "mule.other", "Other content", GROUP, MESSAGE) \
    F(mule_source_id, "mule.source_id", "Source ID", IPV4, GENERATED) \
    F(mule_message_id, "mule.message_id", "Message ID", UINT, GENERATED) \
    F(mule_pdus, "mule.pdus", "Data PDUs", UINT, GENERATED) \
    F(mule_priority, "mule.priority", "P_MUL priority", UINT, GENERATED) \
    F(mule_subject, "mule.subject", "Subject", STRING, GENERATED) \
    F(mule_content_size, "mule.content_size", "Size of the mail", UINT, GENERATED) \
    /* CompressedData */ \
    F(mule_cdt, "mule.cdt", "CompressedData", GROUP, 0) \
    F(mule_cdt_size, "mule.cdt.size", "Size", UINT, GENERATED | DETAIL) \
    F(mule_cdt_tagging, "mule.cdt.tagging", "Tagging", STRING, GENERATED) \
    N(mule_cdt_algorithm, "mule.cdt.algorithm", "Algorithm", 0, mule_algorithm_names) \
    F(mule_cdt_algorithm_oid, "mule.cdt.algorithm_oid", "Algorithm", STRING, 0) \
    N(mule_cdt_type, "mule.cdt.content_type", "Content type", 0, mule_content_type_names) \
    F(mule_cdt_type_oid, "mule.cdt.content_type_oid", "Content type", STRING, 0) \
    F(mule_cdt_compressed, "mule.cdt.compressed_size", "Compressed size", UINT, 0) \
    F(mule_cdt_inflated, "mule.cdt.inflated_size", "Inflated size", UINT, GENERATED) \
    F(mule_payload, "mule.payload", "Envelope and mail", BYTES, CONTENT) \
    F(mule_p1, "mule.p1", "X.400 message", BYTES, CONTENT) \
    /* Content that is neither a mail nor X.400 */ \
    F(mule_other_size, "mule.other.size", "Size", UINT, GENERATED) \
    F(mule_other_text, "mule.other.text", "Text", STRING, 0) \
    F(mule_other_data, "mule.other.data", "Data", BYTES, 0) \
    F(mule_other_content, "mule.other.content", "Content", BYTES, CONTENT) \
    /* The envelope */ \
    F(mule_sender, "mule.sender", "Sender", GROUP, 0) \
    F(mule_from, "mule.from", "Return path", STRING, DETAIL) \
    F(mule_recipient, "mule.recipient", "Recipient", GROUP, REPEATS) \
    F(mule_rcpt, "mule.rcpt", "Forward path", STRING, DETAIL) \
    F(mule_route, "mule.source_route", "Source route", STRING, 0) \
    F(mule_parameter, "mule.parameter", "Parameter", GROUP, REPEATS) \
    F(mule_keyword, "mule.parameter.keyword", "Keyword", STRING, DETAIL) \
    F(mule_value, "mule.parameter.value", "Value as sent", STRING, DETAIL) \
    F(mule_status, "mule.parameter.status", "Status in MULE", STRING, GENERATED | DETAIL) \
    F(mule_size, "mule.size", "Declared size", UINT, DETAIL) \
    F(mule_body, "mule.body", "Body type", STRING, DETAIL) \
    F(mule_ret, "mule.ret", "Return in a report", STRING, DETAIL) \
    F(mule_envid, "mule.envid", "Envelope ID", STRING, DETAIL) \
    F(mule_mt_priority, "mule.mt_priority", "Transfer priority", INT, DETAIL) \
    F(mule_by_time, "mule.by.time", "Deliver within, in seconds", INT, DETAIL) \
    F(mule_by_mode, "mule.by.mode", "If it is late", STRING, DETAIL) \
    F(mule_by_trace, "mule.by.trace", "Trace each relay", BOOLEAN, DETAIL) \
    F(mule_auth, "mule.auth", "Authenticated submitter", STRING, DETAIL) \
    F(mule_submitter, "mule.submitter", "Responsible submitter", STRING, DETAIL) \
    F(mule_notify, "mule.notify", "Notify", STRING, DETAIL | REPEATS) \
    F(mule_orcpt_type, "mule.orcpt_type", "Original address type", STRING, DETAIL) \
    F(mule_orcpt, "mule.orcpt", "Original recipient", STRING, 0) \
    F(mule_rrvs_time, "mule.rrvs.time", "Valid since", TIME, DETAIL) \
    F(mule_rrvs_action, "mule.rrvs.action", "If that is unknown", STRING, DETAIL) \
    F(mule_dsn_in, "mule.dsn_in", "Reported on in frame", FRAME, LATER) \
    D(mule_limit, "mule.limit", "A limit was exceeded", ERROR, "elem's limits") \
    L(mule_incomplete, "mule.incomplete", "A message that never completed", ERROR, "RFC 8494 3") \
    D(mule_unverified, "mule.unverified", "A message with PDUs that had no good checksum", WARNING, "ACP 142") \
    D(mule_cdt_malformed, "mule.cdt.malformed", "Malformed CompressedData", ERROR, "RFC 8494 3.2") \
    D(mule_cdt_trailing, "mule.cdt.trailing", "Octets after CompressedData or its zlib stream", WARNING, "RFC 8494 3.2") \
    D(mule_cdt_stray_end, "mule.cdt.stray_end", "End-of-contents octets that end nothing", NOTE, "X.690 8.1.5") \
    D(mule_cdt_unknown, "mule.cdt.unknown_algorithm", "Unknown compression algorithm", ERROR, "RFC 8494 3.2") \
    D(mule_cdt_bad_zlib, "mule.cdt.bad_zlib", "A faulty zlib stream", ERROR, "RFC 1950") \
    D(mule_bare_lf, "mule.bare_lf", "A line that ends in LF without CR", WARNING, "RFC 8494 3.1") \
    D(mule_bad_path, "mule.bad_path", "A malformed path", ERROR, "RFC 5321 4.1.2") \
    D(mule_no_recipient, "mule.no_recipient", "An envelope without recipients", ERROR, "RFC 8494 3.1") \
    D(mule_no_empty_line, "mule.no_empty_line", "An envelope without its empty line", ERROR, "RFC 8494 3.1") \
    D(mule_bad_parameter, "mule.bad_parameter", "A malformed ESMTP parameter", WARNING, "RFC 5321 4.1.2") \
    D(mule_misplaced, "mule.misplaced_parameter", "A parameter on the wrong line, or twice on one", WARNING, "RFC 5321 4.1.1") \
    D(mule_no_smtputf8, "mule.no_smtputf8", "An address that is not ASCII, without SMTPUTF8", WARNING, "RFC 6531 3.4") \
    D(mule_disallowed, "mule.disallowed_extension", "An extension that MULE disallows", WARNING, "RFC 8494 6.2") \
    D(mule_priority_mismatch, "mule.priority_mismatch", "A P_MUL priority that is not 6 - MT-PRIORITY", WARNING, "RFC 8494 3") \
    D(mule_size_mismatch, "mule.size_mismatch", "A mail larger than its SIZE", WARNING, "RFC 1870 5") \
    D(mule_size_overstated, "mule.size_overstated", "A mail smaller than its SIZE", NOTE, "RFC 1870 5") \
    D(mule_body_mismatch, "mule.body_mismatch", "Content that BODY does not allow", WARNING, "RFC 6152 3")
/* clang-format on */

VOCABULARY_DECLARE(MULE_FIELDS, VOCABULARY_MULE);

extern const vocabulary mule_vocabulary;
extern const elem_value_name mule_algorithm_names[];
extern const elem_value_name mule_content_type_names[];

/*
 * X.400 is mail, and has the group `mule`. Filters and JSON know it as `mule.other` as well, so
 * that group stands around it. People need not be shown it.
 */
static inline bool mule_is_wrapper(const elem_event *event)
{
    return event->field == &mule_other && event->label != NULL;
}

#endif
