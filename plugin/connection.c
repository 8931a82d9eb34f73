#include "connection.h"

#include "capture_file.h"
#include "dissectors.h"
#include "lower_layers.h"
#include "registry.h"
#include "track/stream.h"

enum {
    /* A larger jump after the SYN means that the two kinds of sequence number were confused. */
    MAX_FIRST_HOLE = 1 << 24
};

typedef struct connection {
    elem_stream *streams[2];
    bool by_heuristic; /* so its earlier segments were never offered */
} connection;

static connection *connection_of(conversation_t *conversation, const elem_field *field)
{
    int protocol = registry_of(field)->hf;
    connection *known = conversation_get_proto_data(conversation, protocol);

    if (known == NULL) {
        known = wmem_new0(wmem_file_scope(), connection);
        conversation_add_proto_data(conversation, protocol, known);
    }
    return known;
}

static elem_stream *new_stream(packet_info *pinfo, elem_kind kind, uint32_t sequence, bool at_start)
{
    elem_stream *stream = elem_stream_new(capture_file_tracker(), kind, sequence, at_start);

    stream->hosts = (host_pair){hash_address(0, &pinfo->src), hash_address(0, &pinfo->dst)};
    if (pinfo->ptype != PT_NONE)
        stream->connection = find_or_create_conversation(pinfo)->conv_index + UINT64_C(1);
    return stream;
}

static elem_stream *unnumbered_stream_of(packet_info *pinfo, const elem_field *protocol,
                                         elem_kind kind)
{
    connection *known = connection_of(find_or_create_conversation(pinfo), protocol);
    int order = cmp_address(&pinfo->src, &pinfo->dst);
    elem_stream **stream =
        &known->streams[order != 0 ? order > 0 : pinfo->srcport > pinfo->destport];

    if (*stream == NULL)
        *stream = new_stream(pinfo, kind, 0, true);
    return *stream;
}

static elem_stream *stream_of(packet_info *pinfo, const elem_field *protocol, elem_kind kind,
                              uint32_t sequence)
{
    conversation_t *conversation = find_or_create_conversation(pinfo);
    connection *known = connection_of(conversation, protocol);
    const struct tcp_analysis *tcp = get_tcp_conversation_data(conversation, pinfo);
    elem_stream **stream = &known->streams[tcp->fwd == &tcp->flow2];

    if (*stream == NULL) {
        /* TCP learns the server's port from a SYN. Its numbers are relative unless that is turned
         * off. */
        bool from_syn = tcp->server_port != 0 && !known->by_heuristic;
        uint32_t absolute = tcp->fwd->base_seq + 1;
        uint32_t first = sequence - absolute < sequence - 1 ? absolute : 1;

        from_syn &= sequence - first <= MAX_FIRST_HOLE;
        *stream = new_stream(pinfo, kind, from_syn ? first : sequence, from_syn);
    }
    return *stream;
}

bool connection_can_feed(const packet_info *pinfo)
{
    return !pinfo->flags.in_error_pkt && capture_file_tracker() != NULL;
}

const struct tcpinfo *connection_segment(const packet_info *pinfo, const void *data)
{
    return is_called_by(pinfo, "tcp") ? data : NULL;
}

void connection_join_late(packet_info *pinfo, const elem_field *protocol)
{
    connection_of(find_or_create_conversation(pinfo), protocol)->by_heuristic = true;
}

void connection_dissect(const elem_field *protocol, elem_kind kind, tvbuff_t *tvb,
                        packet_info *pinfo, proto_tree *tree, const struct tcpinfo *segment)
{
    elem_packet packet = capture_file_packet(
        pinfo, segment != NULL ? segment->seq : count_call(pinfo, registry_of(protocol)->hf));

    if (!PINFO_FD_VISITED(pinfo) && pinfo->ptype == PT_NONE) {
        /* An exported PDU without ports belongs to no connection, so nothing more will come. */
        elem_stream *stream = new_stream(pinfo, kind, 0, true);

        elem_stream_feed(stream, &packet, 0, octets_of_tvb(tvb), missing_from_tvb(tvb));
        elem_stream_close(stream);
    } else if (!PINFO_FD_VISITED(pinfo)) {
        elem_stream *stream = segment != NULL ? stream_of(pinfo, protocol, kind, segment->seq)
                                              : unnumbered_stream_of(pinfo, protocol, kind);

        elem_stream_feed(stream, &packet, segment != NULL ? segment->seq : stream->next_sequence,
                         octets_of_tvb(tvb), missing_from_tvb(tvb));
    }
    capture_file_draw(&packet, tvb, pinfo, tree);
    col_set_fence(pinfo->cinfo, COL_INFO);
}
