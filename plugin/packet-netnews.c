/*
 * USENET articles (RFC 1036) over NNTP.
 *
 * Wireshark's nntp dissector hands nothing on, so this one takes its port, and calls it first.
 */
#include "connection.h"
#include "dissectors.h"
#include "news/fields.h"
#include "registry.h"

#define NNTP_TCP_PORTS "119"
#define NNTP_TLS_PORT 563

static dissector_handle_t nntp_handle;

static int dissect_netnews(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data)
{
    const struct tcpinfo *segment = connection_segment(pinfo, data);
    elem_octets octets = octets_of_tvb(tvb);
    /* An exported PDU may be an article or a batch by itself. */
    bool is_bare =
        pinfo->ptype == PT_NONE && elem_detect(octets.data, octets.size) == ELEM_KIND_NEWS;

    if (is_bare) {
        col_set_str(pinfo->cinfo, COL_PROTOCOL, "NETNEWS");
    } else if (nntp_handle != NULL) {
        /* Were it to ask for more, TCP would offer the same octets again. */
        pinfo->can_desegment = 0;
        call_dissector_with_data(nntp_handle, tvb, pinfo, tree, data);
    }
    if (connection_can_feed(pinfo))
        connection_dissect(&news_protocol, is_bare ? ELEM_KIND_NEWS : ELEM_KIND_NNTP, tvb, pinfo,
                           tree, segment);
    return (int)tvb_captured_length(tvb);
}

void netnews_dissector_handoff(void)
{
    int protocol = registry_of(&news_protocol)->hf;
    dissector_handle_t handle = register_dissector("netnews", dissect_netnews, protocol);

    nntp_handle = find_dissector_add_dependency("nntp", protocol);
    dissector_add_uint_range_with_preference("tcp.port", NNTP_TCP_PORTS, handle);
    ssl_dissector_add(NNTP_TLS_PORT, handle);
}
