#include "lib/capture/fragments.h"

#include "base/calendar.h"
#include "base/hash.h"
#include "lib/capture/services.h"
#include "lib/capture/wrappers.h"
#include "pmul/pdu.h"

enum {
    UNIT = 8, /* fragment offsets count in these */
    MAX_PAYLOAD = 65535
};

/* After this long, the same identification belongs to another datagram. Radio links are slow. */
#define LIFETIME (255 * NANOSECONDS)

typedef struct piece {
    struct piece *next;
    size_t offset;
    size_t size;
    uint32_t frame;
    uint8_t data[];
} piece;

typedef struct partial {
    budget_entry entry;
    uint64_t key;
    traffic *seen;
    elem_packet began;
    uint32_t frames;
    uint32_t twins; /* fragments that came again */
    uint16_t protocol;
    bool follows_whole; /* all its pieces are those of a datagram that was complete before */
    piece *pieces;
    size_t footprint;
    GArray *units; /* those that have come */
    size_t size;   /* 0 until the last fragment has come */
    size_t cut;    /* the first octet that the snap length lost */
} partial;

static void destroy(partial *p)
{
    budget_remove(&p->seen->state, &p->entry);
    g_hash_table_remove(p->seen->partials, &p->key);
    for (piece *next; p->pieces != NULL; p->pieces = next) {
        next = p->pieces->next;
        g_free(p->pieces);
    }
    g_clear_pointer(&p->units, g_array_unref);
    g_free(p);
}

static const piece *piece_at(const partial *p, size_t offset)
{
    const piece *found = p->pieces;

    while (found != NULL && found->offset != offset)
        found = found->next;
    return found;
}

/* Whether it may be traffic that elem reads. Only the first fragment has the ports. */
static bool may_be_ours(const partial *p)
{
    const traffic_settings *ours = p->seen->settings;
    const piece *first = piece_at(p, 0);

    if (p->protocol != PROTOCOL_UDP && p->protocol != PROTOCOL_TCP)
        return wrapper_is_known(BY_IP_PROTOCOL(p->protocol));
    if (first == NULL || first->size < UDP_HEADER)
        return true;
    for (size_t at = 0; at <= 2; at += 2) {
        uint16_t port = get_u16(first->data + at);

        if (p->protocol == PROTOCOL_UDP
                ? ports_have(ours->pmul_ports, port) || wrapper_is_known(BY_UDP_PORT(port))
                : service_at(ours, port) != SERVICE_UNKNOWN)
            return true;
    }

    size_t length = get_u16(first->data + 4);

    return p->protocol == PROTOCOL_UDP && length > first->size &&
           pdu_resembles(octets_of(first->data + UDP_HEADER, first->size - UDP_HEADER),
                         length - first->size);
}

/* Counts the fragments of a datagram that will not be completed, and frees them. */
static void give_up(partial *p, obstacle reason)
{
    if (p->follows_whole) {
        p->seen->notes.duplicates += may_be_ours(p) ? p->frames : 0;
    } else if (may_be_ours(p)) {
        traffic_pass_over(p->seen, reason, NULL, &p->began, p->frames);
        p->seen->notes.lone_first_fragments += p->pieces->next == NULL && p->pieces->offset == 0;
    }
    destroy(p);
}

static bool has_lapsed(const partial *p)
{
    return nanoseconds_between(p->began.time, p->seen->packet.time) > LIFETIME;
}

static void release(budget_entry *entry, release_reason reason)
{
    partial *p = (partial *)entry;

    give_up(p, reason == RELEASE_FOR_ROOM && !has_lapsed(p) ? OBSTACLE_STATE_LIMIT
                                                            : OBSTACLE_FRAGMENTS);
}

/* IPv6 goes by the Next Header of the first fragment alone (RFC 8200 section 4.5). */
static uint64_t key_of(const traffic *seen, const ip_datagram *fragment)
{
    endpoints ends = fragment->ends;

    if (ends.address_size == sizeof ends.source)
        ends.protocol = 0;
    return hash_octets(hash_number(seen->seed, fragment->identification),
                       octets_of(&ends, sizeof ends));
}

/* The archive has this key for each piece of a datagram that was completed. */
static uint64_t piece_key(uint64_t key, size_t offset, elem_octets data)
{
    return hash_octets(hash_number(key, offset), data);
}

/* NULL if the fragment is there already. */
static partial *partial_for(traffic *seen, const ip_datagram *fragment)
{
    uint64_t key = key_of(seen, fragment);
    partial *p = g_hash_table_lookup(seen->partials, &key);
    const piece *twin = p != NULL ? piece_at(p, fragment->fragment_offset) : NULL;

    if (p != NULL && !has_lapsed(p) && twin == NULL)
        return p;
    if (p != NULL && !has_lapsed(p) &&
        octets_equal(octets_of(twin->data, twin->size), fragment->payload.data)) {
        p->twins++;
        p->frames++;
        return NULL;
    }
    if (p != NULL)
        give_up(p, OBSTACLE_FRAGMENTS);
    p = g_new(partial, 1);
    *p = (partial){.entry.release = release,
                   .key = key,
                   .seen = seen,
                   .began = seen->packet,
                   .protocol = fragment->ends.protocol,
                   .follows_whole = true,
                   .cut = SIZE_MAX};
    g_hash_table_insert(seen->partials, &p->key, p);
    return p;
}

static uint8_t *join(partial *p, ip_datagram *datagram)
{
    uint8_t *whole = g_malloc0(p->size);
    size_t captured_size = MIN(p->size, p->cut);

    for (const piece *part = p->pieces; part != NULL; part = part->next) {
        if (part->offset < p->size)
            memcpy(whole + part->offset, part->data, MIN(part->size, p->size - part->offset));
        archive_add(&p->seen->past,
                    piece_key(p->key, part->offset, octets_of(part->data, part->size)), 0);
        if (p->seen->origins != NULL)
            g_array_append_vals(p->seen->origins->fragments,
                                (&(fragment_link){p->seen->packet.frame, part->frame}), 1);
    }
    datagram->payload = (slice){octets_of(whole, captured_size), p->size - captured_size};
    p->seen->notes.duplicates += may_be_ours(p) ? p->twins : 0;
    datagram->ends.protocol = p->protocol;
    datagram->fragment_offset = 0;
    datagram->more = false;
    destroy(p);
    return whole;
}

uint8_t *fragments_add(traffic *seen, ip_datagram *datagram)
{
    elem_octets data = datagram->payload.data;
    size_t offset = datagram->fragment_offset;
    size_t end = offset + data.size + datagram->payload.missing;
    bool sound = end > offset && end <= MAX_PAYLOAD && (!datagram->more || end % UNIT == 0);
    partial *p = sound ? partial_for(seen, datagram) : NULL;

    if (!sound)
        traffic_pass_over(seen, OBSTACLE_DAMAGED, "an IP fragment", &seen->packet, 1);
    if (p == NULL)
        return NULL;
    if (seen->origins != NULL)
        seen->origins->held = seen->packet.frame;

    piece *part = g_malloc(sizeof *part + data.size);

    *part = (piece){p->pieces, offset, data.size, seen->packet.frame};
    memcpy(part->data, data.data, data.size);
    p->pieces = part;
    p->frames++;
    p->follows_whole &= archive_find(&seen->past, piece_key(p->key, offset, data)) != NULL;
    if (offset == 0)
        p->protocol = datagram->ends.protocol;
    p->footprint += sizeof *part + data.size + BUDGET_OVERHEAD;
    if (datagram->payload.missing > 0)
        p->cut = MIN(p->cut, offset + data.size);
    if (!datagram->more)
        p->size = end;
    ranges_add(&p->units, (pdu_range){(uint16_t)(offset / UNIT), (uint16_t)((end - 1) / UNIT)});

    pdu_range leading = g_array_index(p->units, pdu_range, 0);

    if (p->size > 0 && leading.first == 0 && leading.last >= (p->size - 1) / UNIT)
        return join(p, datagram);
    budget_charge(&seen->state, &p->entry, sizeof *p + p->footprint + ranges_footprint(p->units));
    return NULL;
}
