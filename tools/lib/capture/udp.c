#include "lib/capture/udp.h"

#include "delivery/client.h"
#include "lib/capture/wrappers.h"
#include "pmul/pdu.h"

/*
 * All that goes to one of our ports is ours, even if it is faulty, unless it answers someone else's
 * datagram or comes from a well-known service. What only comes from one must have the form of a
 * PDU.
 */
bool udp_is_ours(traffic *seen, slice data)
{
    const endpoints *ends = &seen->ends;
    const uint16_t *ports = seen->settings->pmul_ports;
    bool to_us = ports_have(ports, ends->destination_port);
    bool from_us = ports_have(ports, ends->source_port);
    bool from_service = ends->source_port != 0 && ends->source_port < WELL_KNOWN_PORTS && !from_us;

    if (to_us && !from_service &&
        (seen->past.added == 0 || archive_find(&seen->past, traffic_key(seen, ends)) == NULL))
        return true;
    if (pdu_resembles(data.data, data.missing)) {
        if (to_us || from_us || (seen->settings->heuristics && elem_is_pmul(data.data)))
            return true;
        if (seen->notes.likely_pmul_port == 0 &&
            !wrapper_is_known(BY_UDP_PORT(ends->destination_port)))
            seen->notes.likely_pmul_port = ends->destination_port;
    } else if (from_us) {
        endpoints back = endpoints_reversed(ends);

        archive_add(&seen->past, traffic_key(seen, &back), 0);
    }
    return false;
}

void udp_feed(traffic *seen, slice data)
{
    /* It may be only padding that is cut. */
    if (data.missing > 0 && (data.data.size < 2 || get_u16(data.data.data) > data.data.size ||
                             pdu_extent(data.data, data.missing) < data.data.size))
        traffic_count_cut(seen);
    seen->fed = data.data;
    delivery_feed(seen->tracker, &seen->packet, &seen->how, data.data, data.missing);
}
