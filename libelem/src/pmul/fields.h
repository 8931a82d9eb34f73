/*
 * The fields and diagnostics of P_MUL (ACP 142). What Wireshark's own dissector has keeps its name
 * there, because those are the filters that engineers know. The rest belongs to `mule`.
 */
#ifndef PMUL_FIELDS_H
#define PMUL_FIELDS_H

#include "report/vocabulary.h"

/* clang-format off */
#define PMUL_FIELDS(F, N, D, L) \
    F(pmul_protocol, "p_mul", "P_MUL (ACP 142)", PROTOCOL, STOCK) \
    F(pmul_length, "p_mul.length", "Length", UINT, STOCK) \
    F(pmul_priority, "p_mul.priority", "Priority", UINT, STOCK) \
    F(pmul_not_first, "p_mul.first", "Continues an address list", BOOLEAN, STOCK | DETAIL) \
    F(pmul_not_last, "p_mul.last", "The address list goes on", BOOLEAN, STOCK | DETAIL) \
    N(pmul_type, "p_mul.pdu_type", "Type", STOCK | DETAIL, pmul_type_names) \
    F(pmul_total, "p_mul.no_pdus", "Total of Data PDUs", UINT, STOCK) \
    F(pmul_sequence, "p_mul.seq_no", "Sequence number", UINT, STOCK | DETAIL) \
    F(pmul_checksum, "p_mul.checksum", "Checksum", UINT, STOCK | HEX) \
    F(pmul_checksum_good, "p_mul.checksum_good", "Checksum is good", BOOLEAN, STOCK | GENERATED | DETAIL) \
    F(pmul_checksum_bad, "p_mul.checksum_bad", "Checksum is bad", BOOLEAN, STOCK | GENERATED | DETAIL) \
    F(pmul_checksum_kind, "mule.pdu.checksum_kind", "Checksum kind", STRING, GENERATED) \
    F(pmul_acker, "p_mul.source_id_ack", "Acknowledging node", IPV4, STOCK) \
    F(pmul_source, "p_mul.source_id", "Source ID", IPV4, STOCK) \
    F(pmul_message, "p_mul.message_id", "Message ID", UINT, STOCK) \
    F(pmul_expiry, "p_mul.expiry_time", "Expiry", TIME, STOCK) \
    F(pmul_group, "p_mul.mc_group", "Multicast group", UINT, STOCK | HEX) \
    F(pmul_announced, "p_mul.ann_mc_group", "Announced group", UINT, STOCK | HEX) \
    F(pmul_fec_length, "p_mul.fec.length", "FEC parameter length", UINT, STOCK | DETAIL) \
    F(pmul_fec_id, "p_mul.fec.id", "FEC ID", UINT, STOCK | HEX) \
    F(pmul_fec, "mule.pdu.fec_scheme", "Forward error correction", GROUP, 0) \
    F(pmul_fec_parameters, "mule.pdu.fec_parameters", "FEC parameters", BYTES, 0) \
    F(pmul_destination_count, "p_mul.dest_count", "Destinations", UINT, STOCK) \
    F(pmul_reserved_length, "p_mul.reserved_length", "Length of the reserved field", UINT, STOCK | DETAIL) \
    F(pmul_destination, "p_mul.dest_entry", "Destination", GROUP, STOCK | REPEATS) \
    F(pmul_destination_id, "p_mul.dest_id", "Destination ID", IPV4, STOCK | DETAIL) \
    F(pmul_message_sequence, "p_mul.msg_seq_no", "Message sequence number", UINT, STOCK | DETAIL) \
    F(pmul_reserved, "mule.pdu.reserved", "Reserved", BYTES, 0) \
    F(pmul_ack_count, "p_mul.ack_count", "Entries", UINT, STOCK | DETAIL) \
    F(pmul_ack_entry, "p_mul.ack_info_entry", "Entry", GROUP, STOCK | REPEATS) \
    F(pmul_ack_length, "p_mul.ack_length", "Entry length", UINT, STOCK | DETAIL) \
    F(pmul_request, "mule.pdu.request", "Asks for", GROUP, REPEATS | DETAIL) \
    F(pmul_missing, "p_mul.missing_seq_no", "Missing", UINT, STOCK | DETAIL) \
    F(pmul_missing_from, "p_mul.missing_seq_range.from", "Missing from", UINT, STOCK | DETAIL) \
    F(pmul_missing_to, "p_mul.missing_seq_range.to", "Missing to", UINT, STOCK | DETAIL) \
    F(pmul_timestamp, "p_mul.timestamp", "Timestamp", UINT, STOCK) \
    F(pmul_data, "p_mul.data_fragment", "Data", GROUP, STOCK) \
    F(pmul_padding, "mule.pdu.padding", "Octets after the PDU", UINT, 0) \
    F(pmul_repeat_of, "mule.pdu.repeat_of", "Repeat of frame", FRAME, GENERATED) \
    F(pmul_copy_of, "mule.pdu.duplicate_of", "Captured before, in frame", FRAME, GENERATED) \
    F(pmul_may_copy, "mule.pdu.maybe_duplicate_of", "Sent again or captured twice, after frame", FRAME, GENERATED) \
    F(pmul_unmatched, "mule.unmatched_ack", "Ack for a message that was not captured", GROUP, LATER | REPEATS) \
    F(pmul_unmatched_node, "mule.unmatched_ack.node", "From", IPV4, LATER | DETAIL) \
    F(pmul_unmatched_source, "mule.unmatched_ack.source_id", "Source ID", IPV4, LATER | DETAIL) \
    F(pmul_unmatched_message, "mule.unmatched_ack.message_id", "Message ID", UINT, LATER | DETAIL) \
    F(pmul_unmatched_complete, "mule.unmatched_ack.complete", "It confirms the message", BOOLEAN, LATER | DETAIL) \
    F(pmul_mail_in, "mule.pdu.mail_in", "Mail in frame", FRAME, LATER) \
    F(pmul_stream, "mule.stream", "Transfer index", UINT, GENERATED | REPEATS) \
    D(pmul_malformed, "mule.pdu.malformed", "A PDU whose parts do not fit its length", ERROR, "ACP 142") \
    D(pmul_cut, "mule.pdu.cut", "A PDU that was not captured whole", WARNING, "ACP 142") \
    D(pmul_unknown_type, "mule.pdu.unknown_type", "Unknown PDU type", ERROR, "ACP 142") \
    D(pmul_bad_checksum, "mule.pdu.bad_checksum", "A wrong or absent checksum", WARNING, "ACP 142") \
    D(pmul_fec_unread, "mule.pdu.fec", "Forward error correction is not decoded", WARNING, "ACP 142") \
    D(pmul_id_reused, "mule.pdu.id_reused", "A Message ID used again for another message", NOTE, "ACP 142") \
    D(pmul_expired, "mule.pdu.expired", "Data after the message's expiry", NOTE, "ACP 142") \
    D(pmul_discarded, "mule.pdu.discarded", "The sender gave the message up", NOTE, "ACP 142")
/* clang-format on */

VOCABULARY_DECLARE(PMUL_FIELDS, VOCABULARY_PMUL);

extern const vocabulary pmul_vocabulary;
extern const elem_value_name pmul_type_names[];

#endif
