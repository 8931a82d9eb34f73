#include "lib/capture/traffic.h"

#include "base/calendar.h"
#include "lib/capture/flow.h"
#include "lib/capture/fragments.h"
#include "lib/capture/reader.h"
#include "lib/capture/tcp.h"
#include "lib/capture/udp.h"
#include "lib/capture/wrappers.h"

/* Cards with several queues stamp packets a little out of order. */
#define SLIGHT_STEP_BACK (NANOSECONDS / 100)

/* One frame on its way in. */
typedef struct descent {
    traffic *seen;
    const captured *packet;
    unwrapping frame;
    uint16_t identification; /* of the innermost IP header */
    bool is_carried;         /* by a TCP stream, whose state must not change meanwhile */
    GSList *joined;          /* the buffers of datagrams that it has completed */
} descent;

/* A subframe that waits for those before it. */
typedef struct sibling {
    unwrapping frame;
    int depth;
} sibling;

void traffic_init(traffic *seen, const traffic_settings *settings, elem_tracker *tracker)
{
    uint64_t spare = tracker_spare(tracker->decoder);

    *seen = (traffic){
        .settings = settings,
        .tracker = tracker,
        .state.limit = tracker_share(tracker->decoder) - spare,
        .past.room = spare,
        .seed = tracker->decoder->seed,
        .partials = g_hash_table_new(g_int64_hash, g_int64_equal),
        .flows = g_hash_table_new(g_int64_hash, g_int64_equal),
    };
}

void traffic_finish(traffic *seen)
{
    budget_drain(&seen->state);
    archive_clear(&seen->past);
    g_hash_table_destroy(seen->partials);
    g_hash_table_destroy(seen->flows);
    seen->notes.duplicates += sightings_copies(seen->tracker);
}

static bool is_refused(const descent *way)
{
    return way->packet->filtered != FILTER_PASSED;
}

static layer_name open_ip(descent *way)
{
    unwrapping *frame = &way->frame;
    ip_datagram datagram;

    frame->wrapper = "IP";
    if (!ip_read(frame->packet, &datagram))
        return frame_ends_early(frame);
    if (is_refused(way) && datagram.more && datagram.fragment_offset == 0) {
        /* Read as a datagram that is cut short, it shows whether the filter leaves out a PDU. */
        datagram.payload.missing = UINT16_MAX;
    } else if (ip_is_fragment(&datagram)) {
        uint8_t *whole = is_refused(way) ? NULL : fragments_add(way->seen, &datagram);

        if (whole == NULL)
            return NOTHING_OF_OURS;
        way->joined = g_slist_prepend(way->joined, whole);
        if (!ip_skip_extensions(&datagram) || ip_is_fragment(&datagram))
            return CLOSED_BY(OBSTACLE_DAMAGED);
    }
    /* The header that was innermost until now is a tunnel's. */
    if (frame->ends.address_size != 0)
        frame->path =
            hash_octets(frame->path, octets_of(frame->ends.source, 2 * sizeof frame->ends.source));
    frame->path = hash_number(frame->path, datagram.time_to_live);
    frame->ends = datagram.ends;
    frame->packet = datagram.payload;
    way->identification = datagram.ends.address_size == 4 ? (uint16_t)datagram.identification : 0;
    return BY_IP_PROTOCOL(datagram.ends.protocol);
}

/* Notes between which ends the next data goes, and how it was seen. */
static void note_sighting(const descent *way)
{
    traffic *seen = way->seen;
    const endpoints *ends = &way->frame.ends;

    seen->ends = *ends;
    seen->how = (sighting){
        .sender = hash_octets(seen->seed, octets_of(ends->source, ends->address_size)),
        .ends = traffic_key(seen, ends),
        .path = way->frame.path,
        .identification = way->identification,
    };
}

static bool read_ports(descent *way, uint16_t protocol)
{
    unwrapping *frame = &way->frame;

    if (!frame_has(frame, UDP_HEADER))
        return false;
    frame->ends.protocol = protocol;
    frame->ends.source_port = get_u16(frame_octets(frame));
    frame->ends.destination_port = get_u16(frame_octets(frame) + 2);
    note_sighting(way);
    return true;
}

static layer_name take_pdu(const descent *way)
{
    if (way->packet->filtered == FILTER_REFUSED)
        traffic_pass_over(way->seen, OBSTACLE_FILTER, NULL, &way->seen->packet, 1);
    else
        udp_feed(way->seen, way->frame.packet);
    return NOTHING_OF_OURS;
}

static layer_name open_udp(descent *way)
{
    unwrapping *frame = &way->frame;

    if (!read_ports(way, PROTOCOL_UDP))
        return frame_ends_early(frame);

    /* Segmentation offload, and IPv6's jumbograms, may leave the length at 0. */
    size_t length = get_u16(frame_octets(frame) + 4);
    layer_name tunnel = BY_UDP_PORT(frame->ends.destination_port);

    if (length != 0 && length < UDP_HEADER) {
        frame->wrapper = "UDP";
        return CLOSED_BY(OBSTACLE_DAMAGED);
    }
    frame->packet =
        slice_from(length != 0 ? slice_to(frame->packet, length) : frame->packet, UDP_HEADER);
    if (frame->packet.data.size + frame->packet.missing == 0)
        return NOTHING_OF_OURS;
    if (udp_is_ours(way->seen, frame->packet))
        return take_pdu(way);
    return wrapper_is_known(tunnel) ? tunnel : BY_UDP_PORT(frame->ends.source_port);
}

static layer_name open_tcp(descent *way)
{
    if (!read_ports(way, PROTOCOL_TCP))
        return frame_ends_early(&way->frame);
    if (way->is_carried)
        return service_between(way->seen->settings, &way->frame.ends) != SERVICE_UNKNOWN
                   ? CLOSED_BY(OBSTACLE_NESTING)
                   : NOTHING_OF_OURS;
    if (!is_refused(way))
        tcp_add(way->seen, way->frame.packet);
    return NOTHING_OF_OURS;
}

static layer_name open_exported(descent *way)
{
    static const char *const pmul[] = {"mule", "p_mul", "mule_udp", NULL};
    unwrapping *frame = &way->frame;

    note_sighting(way);
    if (text_keyword(frame->exported_as, pmul) >= 0 ||
        ((frame->ends.protocol == PROTOCOL_UDP || octets_are(frame->exported_as, "udp.port")) &&
         udp_is_ours(way->seen, frame->packet)))
        return take_pdu(way);
    if (!is_refused(way) && !way->is_carried)
        tcp_add_exported(way->seen, frame->exported_as, frame->packet);
    return NOTHING_OF_OURS;
}

static layer_name open_layer(descent *way, layer_name name)
{
    switch (name) {
    case NEXT_IP:
        return open_ip(way);
    case NEXT_UDP:
        return open_udp(way);
    case NEXT_TCP:
        return open_tcp(way);
    case NEXT_EXPORTED:
        return open_exported(way);
    default:
        return wrapper_open(name, &way->frame);
    }
}

/* `last` is the layer that could not be opened. */
static void pass_over(const descent *way, obstacle reason, layer_name last)
{
    char link[sizeof way->seen->notes.passed->example];
    const char *example = way->frame.wrapper;

    if (example == NULL) {
        g_snprintf(link, sizeof link, "link type %u (%s)", LAYER_NUMBER(last),
                   capture_link_name(LAYER_NUMBER(last)));
        example = link;
    }
    if (way->packet->filtered != FILTER_REFUSED)
        traffic_pass_over(way->seen, reason, example, &way->seen->packet, 1);
}

static void descend(descent *way)
{
    sibling waiting[MOST_WRAPPERS];
    size_t count = 0;
    layer_name next = BY_LINK_TYPE(way->packet->link_type);
    bool is_counted = false;

    for (int depth = 0; next != NOTHING_OF_OURS || count > 0; depth++) {
        if (next == NOTHING_OF_OURS) {
            way->frame = waiting[--count].frame;
            depth = waiting[count].depth;
            next = NEXT_SUBFRAME;
        }

        layer_name opened = next;

        next = depth < MOST_WRAPPERS ? open_layer(way, opened) : CLOSED_BY(OBSTACLE_NESTING);
        if (way->frame.siblings.data.size > 0) {
            waiting[count] = (sibling){way->frame, depth};
            waiting[count].frame.packet = way->frame.siblings;
            waiting[count++].frame.siblings = way->frame.siblings = (slice){NO_OCTETS, 0};
        }
        if (!LAYER_IS(CLOSED_BY, next))
            continue;
        if (!is_counted)
            pass_over(way, (obstacle)LAYER_NUMBER(next), opened);
        is_counted = true;
        next = NOTHING_OF_OURS;
    }
}

void traffic_add_carried(traffic *seen, slice ip_packet, uint64_t path)
{
    captured packet = {.link_type = LINK_RAW, .frame = ip_packet};
    descent way = {.seen = seen,
                   .packet = &packet,
                   .frame = {.packet = ip_packet, .path = path},
                   .is_carried = true};

    descend(&way);
    g_slist_free_full(way.joined, g_free);
}

void traffic_idle(int64_t time, void *context)
{
    traffic *seen = context;

    seen->packet.time = time;
    tracker_advance(seen->tracker, time);
    flows_pass_holes(seen);
}

static void follow_clock(traffic *seen, int64_t time)
{
    capture_notes *notes = &seen->notes;
    int64_t back = nanoseconds_between(time, seen->packet.time);

    if (back > SLIGHT_STEP_BACK) {
        if (notes->steps_back++ == 0)
            notes->first_step_back = seen->packet.frame;
        notes->longest_step_back = MAX(notes->longest_step_back, back);
    }
    traffic_idle(time, seen);
}

void traffic_add(const captured *packet, void *context)
{
    traffic *seen = context;
    descent way = {.seen = seen,
                   .packet = packet,
                   .frame = {.packet = packet->frame, .path = packet->interface}};

    seen->packet.frame++;
    if (packet->time != 0)
        follow_clock(seen, packet->time);
    if (packet->filtered == FILTER_UNFIT)
        pass_over(&way, OBSTACLE_UNFIT_FILTER, BY_LINK_TYPE(packet->link_type));
    else
        descend(&way);
    g_slist_free_full(way.joined, g_free);
    budget_enforce(&seen->state);
}
