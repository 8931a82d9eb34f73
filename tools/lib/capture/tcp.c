#include "lib/capture/tcp.h"

#include "lib/capture/flow.h"

enum {
    /* No window on these links is this large, so such a jump is another connection. */
    FAR = 1 << 24
};

typedef struct tcp_segment {
    uint8_t flags;
    uint32_t sequence; /* of its first octet of data */
    uint32_t acknowledging;
    slice data;
    size_t size;
} tcp_segment;

static bool has(const tcp_segment *segment, unsigned flag)
{
    return (segment->flags & flag) != 0;
}

static bool is_far(uint32_t a, uint32_t b)
{
    return a - b > FAR && b - a > FAR;
}

/*
 * The SYN says which end is the server. If only the client has one of our ports, the flow is kept
 * all the same, so that later segments are not taken for ours.
 */
static flow *flow_for(traffic *seen, const tcp_segment *segment, const flow *peer)
{
    const endpoints *ends = &seen->ends;
    flow *f = flow_find(seen, ends);
    service carried = f != NULL ? f->carried : SERVICE_UNKNOWN;

    if (has(segment, TCP_SYN) && carried == SERVICE_UNKNOWN)
        carried = service_at(seen->settings,
                             has(segment, TCP_ACK) ? ends->source_port : ends->destination_port);
    else if (carried == SERVICE_UNKNOWN && peer != NULL)
        carried = peer->carried;
    else if (f == NULL)
        carried = service_between(seen->settings, ends);
    if (carried == SERVICE_UNKNOWN)
        carried = service_in(seen, segment->data.data);
    if (f == NULL &&
        (carried != SERVICE_UNKNOWN ||
         (has(segment, TCP_SYN) && service_between(seen->settings, ends) != SERVICE_UNKNOWN)))
        f = flow_open(seen, carried);
    if (f != NULL)
        f->carried = carried;
    return f;
}

/* The same number again is the same connection, seen twice, unless its data then differs. */
static void take_syn(flow *f, const tcp_segment *segment)
{
    if (f->phase == FLOW_NEW || (uint32_t)f->start != segment->sequence ||
        (!f->from_syn && f->phase == FLOW_SETTLING))
        flow_begin(f, segment->sequence, true);
    else
        f->syn_again = f->phase == FLOW_ENDED;
}

/* Whether data shows that these ports now carry another connection, whose SYN was missed. */
static bool is_of_another(const flow *f, const tcp_segment *segment)
{
    uint64_t position = flow_position(f, segment->sequence);

    if (f->phase == FLOW_NEW || (f->has_acknowledged && has(segment, TCP_ACK) &&
                                 is_far(f->acknowledging, segment->acknowledging)))
        return true;
    /* A keepalive may have one octet from just before the start. */
    if (position + 1 < f->start && (f->from_syn || f->phase == FLOW_ENDED))
        return true;
    return is_far(segment->sequence, (uint32_t)f->next) ||
           (f->phase == FLOW_ENDED && position >= f->next);
}

static void take_data(flow *f, const tcp_segment *segment)
{
    bool is_first = segment->sequence == (uint32_t)f->start;
    uint64_t hash = is_first ? hash_octets(f->seen->seed, segment->data.data) : 0;

    if (is_first && f->syn_again &&
        (f->first_size == 0 || (segment->size == f->first_size && hash != f->first_hash)))
        flow_begin(f, segment->sequence, true);
    else if (is_of_another(f, segment))
        flow_begin_unsettled(f, segment->sequence);
    if (f->phase == FLOW_ENDED)
        return;
    if (is_first && f->first_size == 0) {
        f->first_hash = hash;
        f->first_size = segment->size;
    }
    if (segment->data.missing > 0 && f->stream != NULL)
        traffic_count_cut(f->seen);
    flow_add(f, flow_position(f, segment->sequence), segment->data);
}

/* As a host does, it heeds only a reset with just the right number (RFC 5961), and no stale FIN. */
static void take_end(flow *f, const tcp_segment *segment)
{
    uint64_t end =
        flow_position(f, segment->sequence) + (has(segment, TCP_RST) ? 0 : segment->size);

    if (has(segment, TCP_RST) ? end == f->next : end >= f->next && end - f->next < FAR)
        f->end = end;
}

static void take_segment(flow *f, flow *peer, const tcp_segment *segment)
{
    if (has(segment, TCP_SYN))
        take_syn(f, segment);
    /* A reset may carry a few words of explanation, which are no part of the stream. */
    if (segment->size > 0 && !has(segment, TCP_RST))
        take_data(f, segment);
    if (f->phase != FLOW_NEW && has(segment, TCP_FIN | TCP_RST))
        take_end(f, segment);
    if (!has(segment, TCP_ACK) || has(segment, TCP_RST))
        return;
    if (segment->size > 0) {
        f->has_acknowledged = true;
        f->acknowledging = segment->acknowledging;
    }
    if (peer != NULL)
        flow_note_acknowledged(peer, segment->acknowledging);
}

void tcp_add(traffic *seen, slice whole)
{
    const uint8_t *p = whole.data.data;
    size_t header = whole.data.size >= TCP_HEADER ? (size_t)(p[12] >> 4) * 4 : 0;

    if (header < TCP_HEADER || header > whole.data.size) {
        if (service_between(seen->settings, &seen->ends) != SERVICE_UNKNOWN)
            traffic_pass_over(seen, whole.missing > 0 ? OBSTACLE_SNAP_LENGTH : OBSTACLE_DAMAGED,
                              "TCP", &seen->packet, 1);
        return;
    }

    slice data = slice_from(whole, header);
    tcp_segment segment = {p[13], get_u32(p + 4) + ((p[13] & TCP_SYN) != 0), get_u32(p + 8), data,
                           data.data.size + data.missing};
    endpoints back = endpoints_reversed(&seen->ends);
    flow *peer = flow_find(seen, &back);
    flow *f = flow_for(seen, &segment, peer);

    if (f == NULL)
        return;
    flow_note_packet(f);
    /* Bare acknowledgements repeat by nature, and change nothing if they do. */
    if (f->carried != SERVICE_UNKNOWN &&
        ((segment.size == 0 && !has(&segment, TCP_SYN | TCP_FIN)) ||
         sightings_judge(seen->tracker, &seen->packet, &seen->how, whole.data).copy_of == 0))
        take_segment(f, peer, &segment);
    flow_conclude(f);
}

void tcp_add_exported(traffic *seen, elem_octets dissector, slice data)
{
    service carried = service_named(dissector);

    if (carried == SERVICE_UNKNOWN &&
        (seen->ends.protocol == PROTOCOL_TCP || octets_are(dissector, "tcp.port")))
        carried = service_between(seen->settings, &seen->ends);
    if (carried == SERVICE_UNKNOWN)
        return;
    /* Without addresses, this keeps the protocols apart. */
    seen->ends.protocol = (uint16_t)(UINT8_MAX + carried);

    flow *f = flow_find(seen, &seen->ends);

    if (f == NULL) {
        f = flow_open(seen, carried);
        flow_begin(f, 0, true);
    }
    flow_note_packet(f);
    flow_add(f, f->next, data);
    flow_conclude(f);
}
