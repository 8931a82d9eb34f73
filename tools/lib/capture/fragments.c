#include "lib/capture/fragments.h"

#include "base/calendar.h"
#include "base/hash.h"
#include "pmul/ranges.h"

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
    uint8_t data[];
} piece;

typedef struct partial {
    budget_entry entry;
    uint64_t key;
    traffic *seen;
    int64_t began;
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

static void release(budget_entry *entry, release_reason reason)
{
    partial *p = (partial *)entry;

    if (reason == RELEASE_FOR_ROOM &&
        nanoseconds_between(p->began, p->seen->packet.time) <= LIFETIME)
        p->seen->dropped++;
    destroy(p);
}

static const piece *piece_at(const partial *p, size_t offset)
{
    const piece *found = p->pieces;

    while (found != NULL && found->offset != offset)
        found = found->next;
    return found;
}

static partial *partial_for(traffic *seen, const ip_datagram *fragment)
{
    uint64_t key = hash_octets(hash_number(seen->seed, fragment->identification),
                               octets_of(&fragment->ends, sizeof fragment->ends));
    partial *p = g_hash_table_lookup(seen->partials, &key);
    const piece *twin = p != NULL ? piece_at(p, fragment->fragment_offset) : NULL;

    if (p != NULL && nanoseconds_between(p->began, seen->packet.time) <= LIFETIME &&
        (twin == NULL || octets_equal(octets_of(twin->data, twin->size), fragment->payload.data)))
        return twin == NULL ? p : NULL;
    if (p != NULL)
        destroy(p);
    p = g_new(partial, 1);
    *p = (partial){.entry.release = release,
                   .key = key,
                   .seen = seen,
                   .began = seen->packet.time,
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
    }
    datagram->payload = (slice){octets_of(whole, captured_size), p->size - captured_size};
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

    if (p == NULL)
        return NULL;

    piece *part = g_malloc(sizeof *part + data.size);

    *part = (piece){p->pieces, offset, data.size};
    memcpy(part->data, data.data, data.size);
    p->pieces = part;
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
