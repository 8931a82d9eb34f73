#include "impfuzz/mutate/mend.h"

#include "element/writer.h"
#include "lib/capture/feed.h"

void mend_elements(GString *data)
{
    elem_octets all = octets_of_buffer(data);
    elem_writer *writer = elem_writer_new();
    elem_element element;

    for (size_t offset = 0; offset < all.size; offset += element.size) {
        bool sound = element_read(all, offset, &element) == ELEM_OK;
        GString *out = writer_buffer(writer);
        size_t start = out->len;

        if (sound)
            writer_copy(writer, &element);
        if (out->len == start)
            append_octets(out, octets_at(all, (span){offset, element.size}));
        else if (!code_is_list(element.code))
            out->str[start] = (char)all.data[offset];
    }
    buffer_set(data, elem_writer_octets(writer));
    elem_writer_free(writer);
}

void mend_pdu(GString *pdu)
{
    g_string_truncate(pdu, MAX_UDP_DATA);
    if (pdu->len < AT_SOURCE)
        return;
    put_number((uint8_t *)pdu->str + AT_LENGTH, pdu->len, 2);
    pdu_seal(pdu, 0, CHECKSUM_FLETCHER);
}

GString *unwrap_payload(elem_octets message, bool *explicit_tags)
{
    elem_decoder *decoder = feed_decoder_new(NULL, NULL);
    cdt opened;

    cdt_open(&opened, decoder, message);
    *explicit_tags = opened.algorithm.is_explicit;

    GString *payload = opened.payload.size > 0 ? buffer_of(cdt_payload(&opened)) : NULL;

    cdt_clear(&opened);
    elem_decoder_free(decoder);
    return payload;
}

void wrap_datagrams(GString *out, const GPtrArray *datagrams)
{
    transmitter link = transmitter_new(&link_defaults, g_string_truncate(out, 0));

    for (guint i = 0; i < datagrams->len; i++) {
        elem_octets datagram = octets_of_buffer(datagrams->pdata[i]);

        transmit_datagrams(&link, datagram, &(span){0, datagram.size}, 1);
    }
}

void wrap_traffic(GString *out, const link_settings *settings, elem_octets data, bool is_message)
{
    transmitter link = transmitter_new(settings, g_string_truncate(out, 0));

    if (is_message)
        transmit_message(&link, data, message_priority(data));
    else
        transmit_stream(&link, data);
    connection_close(&link);
}

void replace_octets(GString *data, span at, elem_octets with)
{
    GString *copy = buffer_of(with);

    g_string_erase(data, (gssize)at.offset, (gssize)at.length);
    g_string_insert_len(data, (gssize)at.offset, copy->str, (gssize)copy->len);
    buffer_free(copy);
}
