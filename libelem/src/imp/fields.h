/* The fields and diagnostics of the Internet Message Protocol (RFC 759). */
#ifndef IMP_FIELDS_H
#define IMP_FIELDS_H

#include "report/vocabulary.h"

/* clang-format off */
#define IMP_FIELDS(F, N, D, L) \
    F(imp_protocol, "imp", "Internet Message Protocol", PROTOCOL, 0) \
    /* The stream */ \
    F(imp_bag_number, "imp.bag", "Bag number", UINT, GENERATED | DETAIL) \
    F(imp_bag_content, "imp.bag.content", "Bag", BYTES, CONTENT) \
    F(imp_padding, "imp.padding", "Octets of padding", UINT, 0) \
    F(imp_skipped, "imp.skipped", "Octets skipped to find it", UINT, GENERATED) \
    F(imp_segment, "imp.segment", "Octets of an unfinished bag", UINT, 0) \
    F(imp_reassembled_in, "imp.reassembled_in", "Bag ends in frame", FRAME, LATER) \
    /* A message */ \
    F(imp_message_group, "imp.message", "Message", GROUP, MESSAGE | REPEATS) \
    F(imp_operation, "imp.operation", "Operation", STRING, 0) \
    F(imp_mpm, "imp.mpm", "From MPM", STRING, 0) \
    F(imp_transaction, "imp.transaction", "Transaction", INT, 0) \
    F(imp_service, "imp.type_of_service", "Type of service", STRING, REPEATS) \
    N(imp_error_class, "imp.error_class", "Error class", 0, imp_error_classes) \
    F(imp_error_string, "imp.error_string", "Error string", STRING, 0) \
    F(imp_other_pair, "imp.other_pair", "Other pair", STRING, REPEATS) \
    F(imp_mailbox, "imp.mailbox", "To mailbox", GROUP, 0) \
    F(imp_mailbox_user, "imp.mailbox.user", "User", STRING, 0) \
    F(imp_mailbox_host, "imp.mailbox.host", "Host", STRING, 0) \
    F(imp_mailbox_net, "imp.mailbox.net", "Network", STRING, 0) \
    F(imp_mailbox_mpm, "imp.mailbox.mpm", "MPM", STRING, 0) \
    F(imp_mailbox_port, "imp.mailbox.port", "Port", STRING, 0) \
    F(imp_mailbox_org, "imp.mailbox.org", "Organization", STRING, 0) \
    F(imp_mailbox_city, "imp.mailbox.city", "City", STRING, 0) \
    F(imp_mailbox_state, "imp.mailbox.state", "State", STRING, 0) \
    F(imp_mailbox_country, "imp.mailbox.country", "Country", STRING, 0) \
    F(imp_mailbox_zip, "imp.mailbox.zip", "Zip code", STRING, 0) \
    F(imp_mailbox_phone, "imp.mailbox.phone", "Phone", STRING, 0) \
    F(imp_reference, "imp.reference", "Reference", GROUP, 0) \
    F(imp_reference_mpm, "imp.reference.mpm", "MPM", STRING, 0) \
    F(imp_reference_transaction, "imp.reference.transaction", "Transaction", INT, 0) \
    F(imp_address, "imp.address", "Address", GROUP, 0) \
    F(imp_address_user, "imp.address.user", "User", STRING, 0) \
    F(imp_address_host, "imp.address.host", "Host", STRING, 0) \
    F(imp_address_net, "imp.address.net", "Network", STRING, 0) \
    F(imp_address_mpm, "imp.address.mpm", "MPM", STRING, 0) \
    F(imp_address_port, "imp.address.port", "Port", STRING, 0) \
    F(imp_trace, "imp.trace", "Trace", GROUP, 0) \
    F(imp_trace_stamp, "imp.trace.stamp", "Stamp", GROUP, REPEATS) \
    F(imp_trace_action, "imp.trace.action", "Action", STRING, DETAIL) \
    F(imp_trace_mpm, "imp.trace.mpm", "MPM", STRING, DETAIL) \
    F(imp_trace_date, "imp.trace.date", "Date as sent", STRING, DETAIL) \
    F(imp_trace_time, "imp.trace.time", "Time", TIME, DETAIL) \
    F(imp_trail, "imp.trail", "Trail", GROUP, 0) \
    F(imp_trail_stamp, "imp.trail.stamp", "Stamp", GROUP, REPEATS) \
    F(imp_trail_action, "imp.trail.action", "Action", STRING, DETAIL) \
    F(imp_trail_mpm, "imp.trail.mpm", "MPM", STRING, DETAIL) \
    F(imp_trail_date, "imp.trail.date", "Date as sent", STRING, DETAIL) \
    F(imp_trail_time, "imp.trail.time", "Time", TIME, DETAIL) \
    F(imp_document, "imp.document", "Document", GROUP, 0) \
    F(imp_document_size, "imp.document.size", "Size", UINT, GENERATED) \
    F(imp_document_shared, "imp.document.shared_from", "Shared from offset", UINT, GENERATED) \
    F(imp_document_subject, "imp.document.subject", "Subject", STRING, 0) \
    F(imp_document_text, "imp.document.text", "Text", STRING, REPEATS) \
    F(imp_document_content, "imp.document.content", "Document", BYTES, CONTENT) \
    /* A document in the form of RFC 767 */ \
    F(imp_document_date, "imp.document.date", "Date as sent", STRING, 0) \
    F(imp_document_time, "imp.document.time", "Time", TIME, 0) \
    F(imp_document_sender, "imp.document.sender", "Sender", STRING, REPEATS) \
    F(imp_document_from, "imp.document.from", "From", STRING, REPEATS) \
    F(imp_document_to, "imp.document.to", "To", STRING, REPEATS) \
    F(imp_document_cc, "imp.document.cc", "Cc", STRING, REPEATS) \
    F(imp_document_bcc, "imp.document.bcc", "Bcc", STRING, REPEATS) \
    F(imp_document_reply_to, "imp.document.reply_to", "Reply to", STRING, REPEATS) \
    F(imp_document_user, "imp.document.mailbox.user", "User", STRING, DETAIL) \
    F(imp_document_host, "imp.document.mailbox.host", "Host", STRING, DETAIL) \
    F(imp_document_net, "imp.document.mailbox.net", "Network", STRING, 0) \
    F(imp_document_mpm, "imp.document.mailbox.mpm", "MPM", STRING, 0) \
    F(imp_document_port, "imp.document.mailbox.port", "Port", STRING, 0) \
    F(imp_document_person, "imp.document.mailbox.person", "Person", STRING, DETAIL) \
    F(imp_document_group, "imp.document.mailbox.group", "Group", STRING, DETAIL) \
    F(imp_document_org, "imp.document.mailbox.org", "Organization", STRING, 0) \
    F(imp_document_city, "imp.document.mailbox.city", "City", STRING, 0) \
    F(imp_document_state, "imp.document.mailbox.state", "State", STRING, 0) \
    F(imp_document_country, "imp.document.mailbox.country", "Country", STRING, 0) \
    F(imp_document_zip, "imp.document.mailbox.zip", "Zip code", STRING, 0) \
    F(imp_document_phone, "imp.document.mailbox.phone", "Phone", STRING, 0) \
    F(imp_document_comments, "imp.document.comments", "Comments", STRING, 0) \
    F(imp_document_message_id, "imp.document.message_id", "Message ID", STRING, 0) \
    F(imp_document_in_reply_to, "imp.document.in_reply_to", "In reply to", STRING, 0) \
    F(imp_document_references, "imp.document.references", "Refers to", STRING, REPEATS) \
    F(imp_document_keywords, "imp.document.keywords", "Keywords", STRING, 0) \
    F(imp_document_other, "imp.document.other_field", "Other field", STRING, REPEATS) \
    F(imp_document_body, "imp.document.body", "Body", STRING, 0) \
    F(imp_document_part, "imp.document.part", "Part", STRING, REPEATS) \
    F(imp_document_paragraph, "imp.document.paragraph", "Paragraph", STRING, REPEATS) \
    F(imp_part_name, "imp.document.part.name", "Name of its pair", STRING, 0) \
    F(imp_part_protocol, "imp.document.part.protocol", "Protocol", STRING, 0) \
    F(imp_part_version, "imp.document.part.version", "Version", INT, 0) \
    F(imp_part_vocoder, "imp.document.part.vocoder", "Vocoder", STRING, 0) \
    F(imp_part_device, "imp.document.part.device", "Device", STRING, 0) \
    F(imp_part_file_name, "imp.document.part.file_name", "NLS file", STRING, 0) \
    F(imp_part_units, "imp.document.part.units", "Parcels or blocks", UINT, GENERATED) \
    F(imp_part_bits, "imp.document.part.bits", "Bits of data", UINT, GENERATED) \
    F(imp_pointer_net, "imp.document.pointer.net", "Network", STRING, 0) \
    F(imp_pointer_host, "imp.document.pointer.host", "Host", STRING, 0) \
    F(imp_pointer_file, "imp.document.pointer.file", "File", STRING, 0) \
    F(imp_pointer_user, "imp.document.pointer.user", "User", STRING, 0) \
    F(imp_pointer_password, "imp.document.pointer.password", "Password", STRING, 0) \
    F(imp_pointer_account, "imp.document.pointer.account", "Account", STRING, 0) \
    F(imp_pointer_format, "imp.document.pointer.format", "Format", STRING, 0) \
    F(imp_document_mail, "imp.document.mail", "Document as a mail", BYTES, CONTENT) \
    /* Transactions */ \
    F(imp_transaction_index, "imp.transaction_index", "Transaction index", UINT, GENERATED) \
    F(imp_stream, "imp.stream", "Part of transaction", UINT, LATER | REPEATS | DETAIL) \
    F(imp_first_seen_in, "imp.first_seen_in", "First seen in frame", FRAME, GENERATED) \
    F(imp_request_in, "imp.request_in", "Request in frame", FRAME, GENERATED) \
    F(imp_response_in, "imp.response_in", "Response in frame", FRAME, LATER) \
    F(imp_response_time, "imp.response_time", "Response time", DURATION, GENERATED) \
    /* Elements */ \
    F(imp_element, "imp.elem", "Element", GROUP, REPEATS) \
    F(imp_element_key, "imp.elem.key", "Name of a pair", GROUP, DETAIL | REPEATS) \
    F(imp_element_end, "imp.elem.end", "End of a list", GROUP, DETAIL) \
    N(imp_element_code, "imp.elem.code", "Code", DETAIL, code_names) \
    F(imp_element_holds_ref, "imp.elem.holds_ref", "Holds a reference", BOOLEAN, DETAIL) \
    F(imp_element_holds_tag, "imp.elem.holds_tag", "Holds a tag", BOOLEAN, DETAIL) \
    F(imp_element_count, "imp.elem.count", "Octet count", UINT, DETAIL) \
    F(imp_element_bit_count, "imp.elem.bit_count", "Bit count", UINT, DETAIL) \
    F(imp_element_items, "imp.elem.items", "Item count", UINT, DETAIL) \
    F(imp_element_pairs, "imp.elem.pairs", "Pair count", UINT, DETAIL) \
    F(imp_element_boolean, "imp.elem.boolean", "Boolean", BOOLEAN, DETAIL) \
    F(imp_element_index, "imp.elem.index", "Index", UINT, DETAIL) \
    F(imp_element_integer, "imp.elem.integer", "Integer", INT, DETAIL) \
    F(imp_element_epi, "imp.elem.epi", "Extended precision integer", STRING, DETAIL) \
    F(imp_element_bits, "imp.elem.bits", "Bits", BYTES, DETAIL) \
    F(imp_element_name, "imp.elem.name", "Name", STRING, DETAIL) \
    F(imp_element_text, "imp.elem.text", "Text", STRING, DETAIL) \
    F(imp_element_pad, "imp.elem.pad", "Padding", BYTES, DETAIL) \
    F(imp_element_algorithm, "imp.elem.algorithm", "Algorithm", UINT, DETAIL) \
    F(imp_element_key_id, "imp.elem.key_id", "Key", UINT, DETAIL) \
    F(imp_element_encrypted, "imp.elem.encrypted", "Encrypted data", BYTES, DETAIL) \
    /* Sharing */ \
    F(imp_share_tag, "imp.share.tag", "Tag", UINT, DETAIL) \
    F(imp_share_ref, "imp.share.ref", "Reference to tag", UINT, DETAIL) \
    F(imp_share_referrer, "imp.share.referrer", "Referenced at offset", UINT, GENERATED | REPEATS) \
    F(imp_share_target, "imp.share.target", "Tag at offset", UINT, GENERATED) \
    F(imp_share_preview, "imp.share.preview", "Shared data", STRING, GENERATED) \
    F(imp_sharing, "imp.share", "Sharing", GROUP, GENERATED) \
    F(imp_share_wire, "imp.share.wire_size", "Octets on the wire", UINT, GENERATED | DETAIL) \
    F(imp_share_expanded, "imp.share.expanded_size", "Octets expanded", UINT, GENERATED | DETAIL) \
    /* Diagnostics of the stream */ \
    D(imp_limit, "imp.limit", "A limit was exceeded", ERROR, "elem's limits") \
    D(imp_tree_full, "imp.tree_full", "Wireshark's tree has no room for every item; impdump shows them all", WARNING, "elem's limits") \
    D(imp_not_a_bag, "imp.not_a_bag", "Something other than a bag at the top level", ERROR, "RFC 759 3.2") \
    D(imp_gap, "imp.gap", "Part of the stream was not captured", ERROR, "RFC 759 2.3") \
    D(imp_mid_stream, "imp.mid_stream", "The capture begins inside a bag", WARNING, "RFC 759 2.3") \
    D(imp_bare_message, "imp.bare_message", "A message outside a bag", NOTE, "RFC 759 3.2") \
    D(imp_empty_bag, "imp.empty_bag", "A bag without messages", NOTE, "RFC 759 5.2") \
    /* of elements */ \
    D(imp_truncated, "imp.elem.truncated", "The data ends inside an element", ERROR, "RFC 759 3.7") \
    D(imp_overrun, "imp.elem.overrun", "An element runs past the end of its list", ERROR, "RFC 759 3.7") \
    D(imp_unknown_code, "imp.elem.unknown_code", "Unknown element code", ERROR, "RFC 759 7.8") \
    D(imp_high_bits, "imp.elem.high_bits", "High bits on a code that is not a list's", ERROR, "RFC 759 3.7") \
    D(imp_bad_count, "imp.elem.bad_count", "An octet count does not fit the content", ERROR, "RFC 759 3.7") \
    D(imp_bad_items, "imp.elem.bad_item_count", "An item or pair count does not fit the content", ERROR, "RFC 759 3.7") \
    D(imp_counted_filler, "imp.elem.counted_filler", "An item count includes NOP, PAD or S-TAG", NOTE, "RFC 759 3.7") \
    D(imp_missing_endlist, "imp.elem.missing_endlist", "A list without its ENDLIST", ERROR, "RFC 759 3.7") \
    D(imp_stray_endlist, "imp.elem.stray_endlist", "An ENDLIST that ends no list", ERROR, "RFC 759 3.7") \
    D(imp_bad_boolean, "imp.elem.bad_boolean", "A BOOLEAN that is neither 0 nor 1", ERROR, "RFC 759 3.7") \
    D(imp_eight_bit, "imp.elem.eight_bit", "An 8-bit character in NAME or TEXT", WARNING, "RFC 759 3.7") \
    D(imp_bit_padding, "imp.elem.bit_padding", "BITSTR padding that is not zero", WARNING, "RFC 759 3.7") \
    D(imp_empty_epi, "imp.elem.empty_epi", "An EPI without octets", WARNING, "RFC 759 3.7") \
    D(imp_bad_pair_name, "imp.elem.bad_pair_name", "A pair whose name is not a NAME", ERROR, "RFC 759 3.7") \
    D(imp_duplicate_name, "imp.elem.duplicate_name", "Two pairs with one name", ERROR, "RFC 759 3.7") \
    D(imp_missing_value, "imp.elem.missing_value", "A pair without a value", ERROR, "RFC 759 3.7") \
    /* of sharing */ \
    D(imp_share_undefined, "imp.share.undefined", "A reference with no earlier tag", ERROR, "RFC 759 3.7") \
    D(imp_share_loop, "imp.share.loop", "A reference inside the data that it refers to", ERROR, "RFC 759 3.7") \
    D(imp_share_reused, "imp.share.tag_reused", "A tag used again", WARNING, "RFC 759 3.7") \
    D(imp_share_on_nothing, "imp.share.tag_on_nothing", "A tag that no element follows", ERROR, "RFC 759 3.7") \
    D(imp_share_on_tag, "imp.share.tag_on_tag", "A tag on a tag", WARNING, "RFC 759 3.7") \
    D(imp_share_on_ref, "imp.share.tag_on_ref", "A tag on a reference", WARNING, "RFC 759 3.7") \
    D(imp_share_wrong_bits, "imp.share.wrong_bits", "A list's high bits do not fit its content", WARNING, "RFC 759 3.7") \
    D(imp_share_unsupported, "imp.share.unsupported", "Sharing that an MPM does not support", WARNING, "RFC 759 3.7") \
    D(imp_share_leaves, "imp.share.leaves_document", "A reference that leaves its document", WARNING, "RFC 759 3.7") \
    D(imp_share_not_copied, "imp.share.not_copied", "Shared data too large to show wherever it is referenced", NOTE, "elem's limits") \
    D(imp_not_extracted, "imp.not_extracted", "A document that cannot stand by itself in a file", ERROR, "RFC 759 3.7") \
    /* of messages */ \
    D(imp_not_a_message, "imp.not_a_message", "A member of a bag that is not a PROPLIST", ERROR, "RFC 759 3.2") \
    D(imp_missing_pair, "imp.missing_pair", "A required pair is missing", ERROR, "RFC 759 7.1-7.7") \
    D(imp_unexpected_pair, "imp.unexpected_pair", "A pair that belongs to another operation", WARNING, "RFC 759 7.1-7.7") \
    D(imp_wrong_type, "imp.wrong_type", "A value of a type that cannot be read as meant", ERROR, "RFC 759 7.1") \
    D(imp_loose_type, "imp.loose_type", "A value of a similar type, such as TEXT for NAME", WARNING, "RFC 759 7.1") \
    D(imp_cmd_before_id, "imp.cmd_before_id", "CMD stands before ID", WARNING, "RFC 759 3.2") \
    D(imp_doc_not_last, "imp.doc_not_last", "DOC is not the last pair", ERROR, "RFC 759 3.5") \
    D(imp_unknown_operation, "imp.unknown_operation", "Unknown operation", ERROR, "RFC 759 3.4") \
    D(imp_id_as_list, "imp.id_as_list", "An identification written as a LIST", NOTE, "RFC 759 7.1") \
    D(imp_ia_as_integer, "imp.ia_as_integer", "An internet address written as an INTEGER", NOTE, "RFC 759 7.2-7.7") \
    D(imp_bad_mpm, "imp.bad_mpm", "A malformed MPM identifier", ERROR, "RFC 759 3.6") \
    D(imp_partial_address, "imp.partial_address", "A mailbox that is less than an address", NOTE, "RFC 759 3.6") \
    D(imp_bare_stamp, "imp.bare_stamp", "One stamp in place of a LIST of stamps", NOTE, "RFC 759 6") \
    D(imp_empty_trace, "imp.empty_trace", "A trace or trail without stamps", WARNING, "RFC 759 3.4") \
    D(imp_bad_date, "imp.bad_date", "A malformed date", ERROR, "RFC 759 3.6") \
    D(imp_bad_action, "imp.bad_action", "Unknown action", ERROR, "RFC 759 3.6") \
    D(imp_bad_service, "imp.bad_service", "A type of service that the operation does not have", WARNING, "RFC 759 3.4") \
    D(imp_bad_error_class, "imp.bad_error_class", "Unknown error class", WARNING, "RFC 759 3.6") \
    D(imp_routing_loop, "imp.routing_loop", "The message has been through this MPM before", WARNING, "RFC 759 5.2") \
    /* of transactions */ \
    D(imp_trail_mismatch, "imp.trail_mismatch", "A trail that does not begin with its request's trace", WARNING, "RFC 759 3.6") \
    D(imp_wrong_reply, "imp.wrong_reply", "A reply of the wrong kind for its request", WARNING, "RFC 759 3.4") \
    L(imp_no_response, "imp.no_response", "A request without a reply in the capture", NOTE, "RFC 759 3.4")
/* clang-format on */

VOCABULARY_DECLARE(IMP_FIELDS, VOCABULARY_IMP);

extern const vocabulary imp_vocabulary;
extern const elem_value_name imp_error_classes[];

#endif
