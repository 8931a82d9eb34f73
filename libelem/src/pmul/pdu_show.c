#include "pmul/pdu_show.h"

#include "pmul/fields.h"

enum {
    SUMMARY_ITEMS = 8
};

/* Shows the number in `width` octets at `offset`. */
static void show(elem_decoder *out, const elem_field *field, const pmul_pdu *pdu, size_t offset,
                 size_t width)
{
    if (offset + width <= pdu->data.size)
        report_number(out, field, (span){offset, width},
                      get_number(pdu->data.data + offset, width));
}

static void summarise_entry(GString *text, const pmul_pdu *pdu, const ack_entry *entry)
{
    ack_request request = {0};
    size_t count = 0;

    text_append_uint(g_string_append(text, "message "), entry->message);
    for (; count <= SUMMARY_ITEMS && pdu_next_request(pdu, entry, &request); count++) {
        g_string_append(text, count == 0 ? " lacks " : " ");
        if (count < SUMMARY_ITEMS)
            range_append(text, request.range);
        else
            g_string_append(text, "...");
    }
    if (count == 0)
        g_string_append(text, " complete");
}

static const char *summarise(GString *text, const pmul_pdu *pdu, const char *remark)
{
    const char *name = pdu->headed ? pdu_type_name(pdu->type) : NULL;
    ack_entry entry = {0};

    g_string_append(text, name != NULL ? name : "Unreadable PDU");
    if (!pdu->named)
        return text->str;
    if (pdu->type == PDU_ACK) {
        text_append_ipv4(g_string_append(text, " from "), pdu->source);
        for (size_t i = 0; i < SUMMARY_ITEMS && pdu_next_ack(pdu, &entry); i++)
            summarise_entry(g_string_append(text, i == 0 ? ": " : "; "), pdu, &entry);
        return g_string_append(text, remark)->str;
    }
    if (pdu->type == PDU_DATA)
        text_append_uint(g_string_append_c(text, ' '), pdu->number);
    text_append_uint(
        g_string_append(text, pdu->type == PDU_DATA ? " of message " : " for message "),
        pdu->message);
    if (pdu_is_address(pdu) && pdu->listed && pdu->destinations == 0) {
        g_string_append(text, ": all have acknowledged");
    } else if (pdu_is_address(pdu) && pdu->listed) {
        text_append_count(g_string_append(text, ": "), pdu->number, "PDU");
        text_append_count(g_string_append(text, " to "), pdu->destinations, "destination");
    }
    return g_string_append(text, remark)->str;
}

static void show_checksum(elem_decoder *out, const pmul_pdu *pdu)
{
    span at = {CHECKSUM_OFFSET, 2};
    bool good = checksum_is_good(pdu->checksum);

    show(out, &pmul_checksum, pdu, at.offset, at.length);
    if (pdu->data.size != pdu->length)
        return;
    report_number(out, &pmul_checksum_good, at, good);
    report_number(out, &pmul_checksum_bad, at, !good);
    if (good)
        report_string(out, &pmul_checksum_kind, at,
                      pdu->checksum == CHECKSUM_INTERNET ? "Internet" : "Fletcher");
    else
        report_fault(out, &pmul_bad_checksum, at, NULL,
                     "expected the checksum 0x%04x (Internet) or 0x%04x (Fletcher), found 0x%04x",
                     checksum_compute(pdu->data, CHECKSUM_INTERNET),
                     checksum_compute(pdu->data, CHECKSUM_FLETCHER),
                     get_u16(pdu->data.data + at.offset));
}

static void show_header(elem_decoder *out, const pmul_pdu *pdu)
{
    span type = {AT_TYPE, 1};

    show(out, &pmul_length, pdu, AT_LENGTH, 2);
    show(out, &pmul_priority, pdu, AT_PRIORITY, 1);
    if (pdu_is_address(pdu) || pdu->type == PDU_ANNOUNCE) {
        report_number(out, &pmul_not_first, type, (pdu->map & PDU_NOT_FIRST) != 0);
        report_number(out, &pmul_not_last, type, (pdu->map & PDU_NOT_LAST) != 0);
    }
    report_number(out, &pmul_type, type, pdu->type);
    if (pdu_type_name(pdu->type) == NULL)
        report_fault(out, &pmul_unknown_type, type, NULL, "expected a known PDU type, found 0x%02x",
                     pdu->type);
    if (pdu->type == PDU_DATA)
        show(out, &pmul_sequence, pdu, AT_NUMBER, 2);
    else if (pdu_is_address(pdu))
        show(out, &pmul_total, pdu, AT_NUMBER, 2);
    else if (pdu->type == PDU_ANNOUNCE)
        show(out, &pmul_destination_count, pdu, AT_NUMBER, 2);
    show_checksum(out, pdu);
}

static void show_fec(elem_decoder *out, const pmul_pdu *pdu)
{
    span parameters = span_between(pdu->fec.offset + 2, span_end(pdu->fec));

    report_open(out, &pmul_fec, pdu->fec, NULL);
    show(out, &pmul_fec_length, pdu, pdu->fec.offset, 1);
    show(out, &pmul_fec_id, pdu, pdu->fec.offset + 1, 1);
    if (parameters.length > 0)
        report_octets(out, &pmul_fec_parameters, parameters, octets_at(pdu->data, parameters));
    report_fault(out, &pmul_fec_unread, pdu->fec, NULL,
                 "FEC scheme %u is not decoded, so lost PDUs are not rebuilt from it",
                 pdu->data.data[pdu->fec.offset + 1]);
    report_close(out, &pmul_fec, pdu->fec);
}

static void show_list(elem_decoder *out, const pmul_pdu *pdu)
{
    span at;

    report_time(out, &pmul_expiry, (span){AT_BODY, 4}, (elem_time){pdu->expiry, 0});
    if (pdu_has_fec(pdu))
        show_fec(out, pdu);
    if (pdu->type == PDU_ANNOUNCE) {
        show(out, &pmul_announced, pdu, pdu->entries - 4, 4);
    } else {
        show(out, &pmul_destination_count, pdu, pdu->entries - 4, 2);
        show(out, &pmul_reserved_length, pdu, pdu->entries - 2, 2);
    }
    for (size_t i = 0; pdu_destination(pdu, i, &at); i++) {
        span reserved = {at.offset + 2 * (size_t)ID_SIZE,
                         at.length - MIN(at.length, 2 * (size_t)ID_SIZE)};

        if (wants(out, &pmul_destination)) {
            GString *text = report_buffer(out);

            text_append_ipv4(text, get_u32(pdu->data.data + at.offset));
            report_open(out, &pmul_destination, at, text->str);
        }
        show(out, &pmul_destination_id, pdu, at.offset, ID_SIZE);
        if (pdu->type != PDU_ANNOUNCE)
            show(out, &pmul_message_sequence, pdu, at.offset + ID_SIZE, 4);
        if (reserved.length > 0)
            report_octets(out, &pmul_reserved, reserved, octets_at(pdu->data, reserved));
        report_close(out, &pmul_destination, at);
    }
}

static void show_ack_entry(elem_decoder *out, const pmul_pdu *pdu, const ack_entry *entry)
{
    if (wants(out, &pmul_ack_entry)) {
        GString *text = report_buffer(out);

        summarise_entry(text, pdu, entry);
        report_open(out, &pmul_ack_entry, entry->at, text->str);
    }
    show(out, &pmul_ack_length, pdu, entry->at.offset, 2);
    show(out, &pmul_source, pdu, entry->at.offset + 2, ID_SIZE);
    show(out, &pmul_message, pdu, entry->at.offset + 2 + ID_SIZE, ID_SIZE);
    for (ack_request request = {0}; pdu_next_request(pdu, entry, &request);) {
        GString *text = report_buffer(out);
        bool single = request.range.first == request.range.last;

        range_append(text, request.range);
        report_open(out, &pmul_request, request.at, text->str);
        show(out, single ? &pmul_missing : &pmul_missing_from, pdu, request.at.offset, 2);
        if (!single)
            show(out, &pmul_missing_to, pdu, request.at.offset + 4, 2);
        report_close(out, &pmul_request, request.at);
    }
    report_close(out, &pmul_ack_entry, entry->at);
}

static void show_body(elem_decoder *out, const pmul_pdu *pdu)
{
    if (pdu->type == PDU_ACK) {
        show(out, &pmul_acker, pdu, AT_SOURCE, ID_SIZE);
        show(out, &pmul_ack_count, pdu, AT_ACK_COUNT, 2);
        for (ack_entry entry = {0}; pdu_next_ack(pdu, &entry);)
            show_ack_entry(out, pdu, &entry);
        if (pdu->fault == NULL && pdu->end + ACK_TIMESTAMP_SIZE == pdu->length)
            show(out, &pmul_timestamp, pdu, pdu->end, ACK_TIMESTAMP_SIZE);
        return;
    }
    show(out, &pmul_source, pdu, AT_SOURCE, ID_SIZE);
    show(out, &pmul_message, pdu, AT_MESSAGE, ID_SIZE);
    if (pdu->listed) {
        show_list(out, pdu);
    } else if (pdu->type == PDU_DATA && wants(out, &pmul_data)) {
        span at = span_between(AT_BODY, pdu->data.size);
        GString *text = report_buffer(out);

        text_append_count(text, at.length, "octet");
        report_open(out, &pmul_data, at, text->str);
        report_close(out, &pmul_data, at);
    } else if (pdu->type == PDU_DISCARD) {
        report_fault(out, &pmul_discarded, (span){AT_TYPE, 1}, NULL,
                     "the sender tells the receivers to drop what they have of message %u",
                     pdu->message);
    } else if (pdu->type >= PDU_REQUEST && pdu->type <= PDU_RELEASE) {
        show(out, &pmul_group, pdu, AT_BODY, 4);
    }
}

void pdu_show_open(elem_decoder *out, const pmul_pdu *pdu, size_t datagram_size, const char *remark)
{
    span whole = {0, pdu->data.size};

    if (wants(out, &pmul_protocol))
        report_open(out, &pmul_protocol, whole, summarise(report_buffer(out), pdu, remark));
    if (pdu->headed)
        show_header(out, pdu);
    if (pdu->named)
        show_body(out, pdu);
    if (datagram_size > whole.length)
        report_number(out, &pmul_padding, span_between(whole.length, datagram_size),
                      datagram_size - whole.length);
    if (pdu->fault != NULL)
        report_fault(out, &pmul_malformed, span_between(pdu->fault_offset, whole.length), NULL,
                     "expected %s; the PDU claims %u octets, in a datagram of %zu", pdu->fault,
                     pdu->length, datagram_size);
    else if (pdu->cut)
        report_fault(out, &pmul_cut, whole, NULL,
                     "the capture's snap length kept %zu of this PDU's %u octets", whole.length,
                     pdu->length);
}
