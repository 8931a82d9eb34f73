/*
 * The Internet Message Protocol (RFC 759) over TCP.
 *
 * Segments go straight to libelem's framer. Asking TCP for one more segment again and again, which
 * an open-ended bag would need, costs quadratic time.
 */
#include "capture_file.h"
#include "dissectors.h"
#include "imp/fields.h"
#include "registry.h"

#define IMP_TCP_PORTS "45"

enum {
    /* A larger jump after the SYN means that the two kinds of sequence number were confused. */
    MAX_FIRST_HOLE = 1 << 24
};

typedef struct connection {
    elem_stream *streams[2];
    bool by_heuristic; /* so its earlier segments were never offered */
} connection;

static dissector_handle_t imp_handle;

static connection *connection_of(conversation_t *conversation)
{
    int protocol = registry_of(&imp_protocol)->hf;
    connection *known = conversation_get_proto_data(conversation, protocol);

    if (known == NULL) {
        known = wmem_new0(wmem_file_scope(), connection);
        conversation_add_proto_data(conversation, protocol, known);
    }
    return known;
}

static elem_stream *stream_of(packet_info *pinfo, uint32_t sequence)
{
    conversation_t *conversation = find_or_create_conversation(pinfo);
    connection *known = connection_of(conversation);
    const struct tcp_analysis *tcp = get_tcp_conversation_data(conversation, pinfo);
    elem_stream **stream = &known->streams[tcp->fwd == &tcp->flow2];

    if (*stream == NULL) {
        /* TCP learns the server's port from a SYN. Its numbers are relative unless that is turned
         * off. */
        bool from_syn = tcp->server_port != 0 && !known->by_heuristic;
        uint32_t absolute = tcp->fwd->base_seq + 1;
        uint32_t first = sequence - absolute < sequence - 1 ? absolute : 1;

        from_syn &= sequence - first <= MAX_FIRST_HOLE;
        *stream = elem_stream_new(capture_file_tracker(), from_syn ? first : sequence, from_syn);
    }
    return *stream;
}

static int dissect_imp(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data)
{
    const struct tcpinfo *segment = data;

    if (segment == NULL || pinfo->flags.in_error_pkt || capture_file_tracker() == NULL)
        return 0;

    elem_packet packet = capture_file_packet(pinfo, segment->seq);

    col_set_str(pinfo->cinfo, COL_PROTOCOL, "IMP");
    col_clear(pinfo->cinfo, COL_INFO);
    if (!PINFO_FD_VISITED(pinfo))
        elem_stream_feed(stream_of(pinfo, segment->seq), &packet, segment->seq, octets_of_tvb(tvb),
                         missing_from_tvb(tvb));
    capture_file_draw(&packet, tvb, pinfo, tree);
    col_set_fence(pinfo->cinfo, COL_INFO);
    return (int)tvb_captured_length(tvb);
}

static gboolean dissect_imp_heuristic(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree,
                                      void *data)
{
    if (data == NULL || !elem_is_imp(octets_of_tvb(tvb)))
        return FALSE;

    conversation_t *conversation = find_or_create_conversation(pinfo);

    connection_of(conversation)->by_heuristic = true;
    conversation_set_dissector_from_frame_number(conversation, pinfo->num, imp_handle);
    return dissect_imp(tvb, pinfo, tree, data) > 0;
}

void imp_dissector_handoff(void)
{
    int protocol = registry_of(&imp_protocol)->hf;

    imp_handle = register_dissector("imp", dissect_imp, protocol);
    dissector_add_uint_range_with_preference("tcp.port", IMP_TCP_PORTS, imp_handle);
    heur_dissector_add("tcp", dissect_imp_heuristic, "IMP over TCP", "imp_tcp", protocol,
                       HEURISTIC_ENABLE);
}
