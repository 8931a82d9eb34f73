#include "lib/capture/traffic.h"

#include "lib/capture/fragments.h"
#include "lib/capture/link_layer.h"
#include "lib/capture/tcp.h"
#include "track/tracker.h"

enum {
    PROTOCOL_IPV4 = 4,
    PROTOCOL_IPV6 = 41,
    PROTOCOL_GRE = 47,
    WELL_KNOWN_PORTS = 1024,
    MAX_TUNNELS = 16
};

void traffic_init(traffic *seen, const traffic_settings *settings, elem_tracker *tracker)
{
    *seen = (traffic){
        .settings = settings,
        .tracker = tracker,
        .state.limit = tracker_share(tracker->decoder),
        .seed = tracker->decoder->seed,
        .partials = g_hash_table_new(g_int64_hash, g_int64_equal),
        .flows = g_hash_table_new(g_int64_hash, g_int64_equal),
    };
}

void traffic_finish(traffic *seen)
{
    budget_drain(&seen->state);
    g_hash_table_destroy(seen->partials);
    g_hash_table_destroy(seen->flows);
}

bool traffic_has_port(const traffic *seen, const uint16_t *ports)
{
    while (*ports != 0 && *ports != seen->ends.source_port && *ports != seen->ends.destination_port)
        ports++;
    return *ports != 0;
}

static void add_udp(traffic *seen, slice datagram)
{
    const uint16_t *ports = seen->settings->pmul_ports;
    size_t length = datagram.data.size >= UDP_HEADER ? get_u16(datagram.data.data + 4) : 0;
    uint16_t lower = MIN(seen->ends.source_port, seen->ends.destination_port);

    if (length <= UDP_HEADER)
        return;
    datagram = slice_from(slice_to(datagram, length), UDP_HEADER);

    /* A client of some well-known service may happen to send from one of our ports. */
    bool ours = traffic_has_port(seen, ports);

    while (lower < WELL_KNOWN_PORTS && *ports != 0 && *ports != lower)
        ports++;
    if ((ours && *ports != 0) ||
        ((ours || seen->settings->heuristics) && elem_is_pmul(datagram.data))) {
        seen->fed = datagram.data;
        elem_tracker_datagram(seen->tracker, &seen->packet, datagram.data, datagram.missing);
    }
}

/* Returns true, with the inner packet in `packet`, if the datagram is a tunnel's. */
static bool add_datagram(traffic *seen, const ip_datagram *datagram, slice *packet)
{
    unsigned protocol = datagram->ends.protocol;

    *packet = datagram->payload;
    if ((protocol == PROTOCOL_TCP || protocol == PROTOCOL_UDP) && packet->data.size >= 4) {
        seen->ends = datagram->ends;
        seen->ends.source_port = get_u16(packet->data.data);
        seen->ends.destination_port = get_u16(packet->data.data + 2);
        (protocol == PROTOCOL_TCP ? tcp_add : add_udp)(seen, *packet);
    }
    return protocol == PROTOCOL_IPV4 || protocol == PROTOCOL_IPV6 ||
           (protocol == PROTOCOL_GRE && gre_find_ip(packet));
}

static void add_ip(traffic *seen, slice packet)
{
    uint8_t *joined = NULL;
    ip_datagram datagram;

    for (int depth = 0; depth < MAX_TUNNELS && ip_read(packet, &datagram); depth++) {
        if (ip_is_fragment(&datagram)) {
            uint8_t *whole = fragments_add(seen, &datagram);

            g_free(joined);
            joined = whole;
            if (whole == NULL || !ip_skip_extensions(&datagram) || ip_is_fragment(&datagram))
                break;
        }
        if (!add_datagram(seen, &datagram, &packet))
            break;
    }
    g_free(joined);
}

void traffic_idle(int64_t time, void *context)
{
    traffic *seen = context;

    seen->packet.time = time;
    tracker_advance(seen->tracker, time);
    tcp_pass_holes(seen);
}

void traffic_add(const captured *packet, void *context)
{
    traffic *seen = context;
    slice frame = packet->frame;

    seen->packet.frame++;
    traffic_idle(packet->time, seen);
    if (link_find_ip(packet->link_type, &frame)) {
        add_ip(seen, frame);
    } else if (!link_is_known(packet->link_type)) {
        seen->unknown_links++;
        seen->unknown_link = packet->link_type;
    }
    budget_enforce(&seen->state);
}
