/* The fields and diagnostics of USENET news (RFC 1036), and of the NNTP that carries it. */
#ifndef NEWS_FIELDS_H
#define NEWS_FIELDS_H

#include "report/vocabulary.h"

/* clang-format off */
#define NEWS_FIELDS(F, N, D, L) \
    F(news_protocol, "netnews", "USENET News", PROTOCOL, MESSAGE | REPEATS) \
    F(news_content, "netnews.content", "Article", BYTES, CONTENT) \
    F(news_format, "netnews.format", "Format", STRING, GENERATED) \
    F(news_carrier_name, "netnews.carrier", "Carried by", STRING, GENERATED) \
    F(news_count, "netnews.batch.count", "Octets, says the batch", UINT, 0) \
    F(news_number, "netnews.article", "Article number", UINT, GENERATED | DETAIL) \
    F(news_duplicate_of, "netnews.duplicate_of", "Duplicate of article number", UINT, GENERATED) \
    F(news_first_seen_in, "netnews.first_seen_in", "First seen in frame", FRAME, GENERATED) \
    /* Headers */ \
    F(news_from, "netnews.from", "From", STRING, REPEATS) \
    F(news_from_name, "netnews.from_name", "From, full name", STRING, 0) \
    F(news_date, "netnews.date", "Date", TIME, 0) \
    F(news_newsgroup, "netnews.newsgroup", "Newsgroup", STRING, REPEATS) \
    F(news_subject, "netnews.subject", "Subject", STRING, 0) \
    F(news_message_id, "netnews.message_id", "Message-ID", STRING, 0) \
    F(news_path, "netnews.path", "Path", GROUP, 0) \
    F(news_path_host, "netnews.path.host", "Host", STRING, REPEATS) \
    F(news_path_diagnostic, "netnews.path.diagnostic", "Diagnostic", STRING, REPEATS) \
    F(news_path_tail, "netnews.path.tail", "Tail entry", STRING, 0) \
    F(news_reply_to, "netnews.reply_to", "Reply-To", STRING, REPEATS) \
    F(news_reply_to_name, "netnews.reply_to_name", "Reply-To, full name", STRING, 0) \
    F(news_sender, "netnews.sender", "Sender", STRING, REPEATS) \
    F(news_sender_name, "netnews.sender_name", "Sender, full name", STRING, 0) \
    F(news_followup_to, "netnews.followup_to", "Followup-To", STRING, REPEATS) \
    F(news_expires, "netnews.expires", "Expires", TIME, 0) \
    F(news_reference, "netnews.reference", "Reference", STRING, REPEATS) \
    F(news_distribution, "netnews.distribution", "Distribution", STRING, REPEATS) \
    F(news_organization, "netnews.organization", "Organization", STRING, 0) \
    F(news_keyword, "netnews.keyword", "Keyword", STRING, REPEATS) \
    F(news_summary, "netnews.summary", "Summary", STRING, 0) \
    F(news_approved, "netnews.approved", "Approved", STRING, REPEATS) \
    F(news_lines, "netnews.lines", "Lines", UINT, 0) \
    F(news_xref, "netnews.xref", "Xref", GROUP, 0) \
    F(news_xref_host, "netnews.xref.host", "Host", STRING, DETAIL) \
    F(news_xref_entry, "netnews.xref.entry", "Filed as", GROUP, REPEATS | DETAIL) \
    F(news_xref_group, "netnews.xref.newsgroup", "Newsgroup", STRING, DETAIL) \
    F(news_xref_number, "netnews.xref.number", "Number", UINT, DETAIL) \
    F(news_received, "netnews.received", "Received", TIME, 0) \
    F(news_injection_date, "netnews.injection_date", "Injection-Date", TIME, 0) \
    F(news_supersedes, "netnews.supersedes", "Supersedes", STRING, REPEATS) \
    F(news_header, "netnews.header", "Other header", GROUP, REPEATS) \
    F(news_header_name, "netnews.header.name", "Name", STRING, DETAIL) \
    F(news_header_value, "netnews.header.value", "Value", STRING, DETAIL) \
    F(news_body_lines, "netnews.body_lines", "Lines in the body", UINT, GENERATED) \
    /* Control messages */ \
    F(news_control_group, "netnews.control_message", "Control message", GROUP, 0) \
    F(news_control, "netnews.control", "Verb", STRING, 0) \
    F(news_control_via, "netnews.control.via", "Sent as", STRING, GENERATED) \
    F(news_control_argument, "netnews.control.argument", "Argument", STRING, REPEATS | DETAIL) \
    F(news_control_id, "netnews.control.message_id", "Message-ID", STRING, REPEATS) \
    F(news_control_system, "netnews.control.system", "Remote system", STRING, 0) \
    F(news_control_newsgroup, "netnews.control.newsgroup", "Newsgroup", STRING, 0) \
    F(news_control_moderated, "netnews.control.moderated", "Moderated", BOOLEAN, 0) \
    F(news_control_target_in, "netnews.control.target_in", "Target in frame", FRAME, GENERATED) \
    F(news_listed, "netnews.checkgroups", "Listed group", GROUP, REPEATS) \
    F(news_listed_name, "netnews.checkgroups.newsgroup", "Newsgroup", STRING, DETAIL) \
    F(news_listed_text, "netnews.checkgroups.description", "Description", STRING, DETAIL) \
    F(news_sys_responder, "netnews.sys.responder", "Responding system", STRING, 0) \
    F(news_sys, "netnews.sys", "Neighbour", GROUP, REPEATS) \
    F(news_sys_host, "netnews.sys.host", "Host", STRING, DETAIL) \
    F(news_sys_pattern, "netnews.sys.pattern", "Pattern", STRING, REPEATS) \
    F(news_sys_flags, "netnews.sys.flags", "Flags", STRING, 0) \
    F(news_sys_command, "netnews.sys.command", "Command", STRING, 0) \
    /* Diagnostics of articles */ \
    D(news_limit, "netnews.limit", "A limit was exceeded", ERROR, "elem's limits") \
    D(news_history_full, "netnews.history_full", "Older articles are no longer known again", NOTE, "elem's limits") \
    D(news_bad_line, "netnews.bad_header_line", "A line among the headers that is no header", ERROR, "RFC 1036 2") \
    D(news_missing_header, "netnews.missing_header", "A required header is missing or empty", ERROR, "RFC 1036 2.1") \
    D(news_repeated_header, "netnews.repeated_header", "A header stands twice", WARNING, "RFC 5536 3") \
    D(news_bad_address, "netnews.bad_address", "A sender that is no Internet address", WARNING, "RFC 1036 2.1.1") \
    D(news_bad_date, "netnews.bad_date", "A malformed date", ERROR, "RFC 1036 2.1.2") \
    D(news_loose_date, "netnews.loose_date", "A date in the ctime form, or without a known zone", NOTE, "RFC 1036 2.1.2") \
    D(news_nonstandard_date, "netnews.nonstandard_date", "A date that can be read, in a form or zone of no standard", WARNING, "RFC 1036 2.1.2") \
    D(news_bad_newsgroup, "netnews.bad_newsgroup", "A malformed list of newsgroups", WARNING, "RFC 1036 2.1.3") \
    D(news_wildcard, "netnews.wildcard", "A wildcard in place of a newsgroup", WARNING, "RFC 1036 2.1.3") \
    D(news_bad_message_id, "netnews.bad_message_id", "A malformed Message-ID", ERROR, "RFC 1036 2.1.5") \
    D(news_long_message_id, "netnews.long_message_id", "A Message-ID of more than 250 octets", WARNING, "RFC 5536 3.1.3") \
    D(news_path_loop, "netnews.path.loop", "A host stands in the Path again, after another", WARNING, "RFC 1036 5") \
    D(news_no_references, "netnews.no_references", "A follow-up without References", WARNING, "RFC 1036 2.2.5") \
    D(news_bad_reference, "netnews.bad_reference", "A reference that is no Message-ID", WARNING, "RFC 1036 2.2.5") \
    D(news_wrong_lines, "netnews.wrong_lines", "Lines does not fit the body", WARNING, "RFC 1036 2.2.12") \
    D(news_bad_xref, "netnews.bad_xref", "A malformed Xref", WARNING, "RFC 1036 2.2.13") \
    D(news_no_body, "netnews.no_body", "An article without a body", WARNING, "RFC 1036 2") \
    D(news_nul, "netnews.nul", "A NUL in an article", WARNING, "RFC 3977 3.6") \
    /* of control messages */ \
    D(news_control_unknown, "netnews.control.unknown", "A control message that RFC 1036 does not have", NOTE, "RFC 1036 3") \
    D(news_control_arguments, "netnews.control.bad_arguments", "Wrong arguments to a control message", WARNING, "RFC 1036 3") \
    D(news_control_unapproved, "netnews.control.unapproved", "newgroup or rmgroup without Approved", WARNING, "RFC 1036 3.3") \
    D(news_cancel_mismatch, "netnews.control.cancel_mismatch", "A cancel that is not from its target's author", WARNING, "RFC 1036 3.1") \
    /* of carriers */ \
    D(news_bad_count, "netnews.batch.bad_count", "A batch's count does not fit its article", ERROR, "RFC 1036 4.3") \
    D(news_unknown_scheme, "netnews.batch.unknown_scheme", "An unknown kind of batch", ERROR, "RFC 1036 4.3") \
    D(news_bad_compression, "netnews.batch.bad_compression", "A faulty compressed batch", ERROR, "RFC 1036 4.3") \
    D(news_gap, "netnews.gap", "Part of the stream was not captured", ERROR, "RFC 3977 3.1") \
    D(news_unfinished, "netnews.nntp.unfinished", "The connection ends inside an article", ERROR, "RFC 3977 3.1.1") \
    D(news_unannounced, "netnews.nntp.unannounced", "An article whose command or reply was not captured", NOTE, "RFC 3977 3.1") \
    D(news_unread, "netnews.nntp.unread", "Data that could not be read as an article", WARNING, "RFC 3977 3.1") \
    D(news_opaque, "netnews.nntp.opaque", "The rest of the connection is encrypted or compressed", NOTE, "RFC 4642, RFC 8054")
/* clang-format on */

VOCABULARY_DECLARE(NEWS_FIELDS, VOCABULARY_NEWS);

extern const vocabulary news_vocabulary;

#endif
