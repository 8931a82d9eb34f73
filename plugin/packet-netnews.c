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

static dissector_handle_t nntp_handle;

static int dissect_netnews(tvbuff_t *tvb, packet_info *pinfo, proto_tree *tree, void *data)
{
    if (nntp_handle != NULL) {
        /* Were it to ask for more, TCP would offer the same octets again. */
        pinfo->can_desegment = 0;
        call_dissector_with_data(nntp_handle, tvb, pinfo, tree, data);
    }
    if (connection_has_segment(pinfo, data))
        connection_dissect(&news_protocol, ELEM_KIND_NNTP, tvb, pinfo, tree, data);
    return (int)tvb_captured_length(tvb);
}

void netnews_dissector_handoff(void)
{
    int protocol = registry_of(&news_protocol)->hf;

    nntp_handle = find_dissector_add_dependency("nntp", protocol);
    dissector_add_uint_range_with_preference(
        "tcp.port", NNTP_TCP_PORTS, register_dissector("netnews", dissect_netnews, protocol));
}
