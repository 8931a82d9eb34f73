#include "track/sightings.h"

#include "base/calendar.h"

enum {
    PATHS = 3,
    PACE_MARGIN = 8,
    SMALL_IDENTIFICATION = 255
};

/* No sender repeats a packet this soon. */
#define INSTANT (200 * INT64_C(1000))
/* How far the clocks of two capture points may differ, by how strong the other evidence is. */
#define SKEW_BY_FIRST_IDENTIFICATION NANOSECONDS
#define SKEW_BY_ONE_SIGN (10 * NANOSECONDS)
#define SKEW_BY_BOTH_SIGNS (600 * NANOSECONDS)

/* Equal packets: the latest that counted as sent, and how many each path has had. */
typedef struct packet_record {
    int64_t time;
    uint32_t frame;
    uint32_t paths[PATHS];
    uint32_t counts[PATHS];
    uint32_t sent;
} packet_record;

typedef struct sender_record {
    uint64_t latest; /* the key of its latest packet */
    int64_t time;
    int64_t pace; /* the shortest time between two different packets */
    uint16_t identification;
    bool has_paced;
    bool varies; /* its latest two had different identifications */
} sender_record;

typedef struct sightings {
    archive recent;
    uint64_t copies;
} sightings;

static void init_sightings(void *state, elem_tracker *tracker)
{
    ((sightings *)state)->recent.room = tracker_spare(tracker->decoder);
}

static void clear_sightings(void *state)
{
    archive_clear(&((sightings *)state)->recent);
}

static const state_class sightings_class = {
    .size = sizeof(sightings), .init = init_sightings, .clear = clear_sightings};

static int64_t distance(int64_t a, int64_t b)
{
    return nanoseconds_between(MIN(a, b), MAX(a, b));
}

/* The count of a path. Those after the first few share the last. */
static uint32_t *count_of(packet_record *known, uint64_t path)
{
    uint32_t short_path = (uint32_t)(path ^ path >> 32);
    size_t i = 0;

    while (i < PATHS - 1 && known->counts[i] > 0 && known->paths[i] != short_path)
        i++;
    if (known->paths[i] != short_path)
        known->counts[i] = 0;
    known->paths[i] = short_path;
    return &known->counts[i];
}

/*
 * How far apart two packets with this identification may be, and still be one. A constant one is no
 * evidence (RFC 6864). Until a sender's second packet shows which kind it has, a small one may be.
 */
static int64_t window_of(const sightings *all, const sender_record *sender, uint16_t identification,
                         bool by_other_path)
{
    if (identification != 0 && sender->varies)
        return by_other_path ? SKEW_BY_BOTH_SIGNS : SKEW_BY_ONE_SIGN;
    if (by_other_path)
        return SKEW_BY_ONE_SIGN;
    if (identification != 0 && !sender->has_paced && all->copies > 0)
        return SKEW_BY_ONE_SIGN;
    if (identification > SMALL_IDENTIFICATION && !sender->has_paced)
        return SKEW_BY_FIRST_IDENTIFICATION;
    return INSTANT;
}

static void note_sender(sender_record *sender, uint64_t key, int64_t time, uint16_t identification)
{
    if (sender->latest != 0 && sender->latest != key) {
        int64_t gap = distance(sender->time, time);

        sender->pace = sender->has_paced ? MIN(sender->pace, gap) : gap;
        sender->varies = identification != sender->identification;
        sender->has_paced = true;
    }
    sender->latest = key;
    sender->time = time;
    sender->identification = identification;
}

likeness sightings_judge(elem_tracker *tracker, const elem_packet *packet, const sighting *how,
                         elem_octets content)
{
    sightings *all = tracker_state(tracker, &sightings_class);
    uint64_t key =
        hash_bulk(hash_number(tracker->decoder->seed ^ how->ends, how->identification), content);
    uint64_t sender_key = hash_number(tracker->decoder->seed, how->sender);
    sender_record *sender = archive_change(&all->recent, sender_key);
    packet_record *known = archive_change(&all->recent, key);
    sender_record state = sender != NULL ? *sender : (sender_record){0};
    packet_record sent = known != NULL ? *known : (packet_record){0};
    uint32_t *count = count_of(&sent, how->path);
    bool by_other_path = ++*count <= sent.sent;
    likeness found = {0};

    if (known != NULL && how->is_from_stream) {
        /* One station's request is another's indication, after minutes on the air. */
        if (by_other_path && distance(known->time, packet->time) <= SKEW_BY_BOTH_SIGNS) {
            *known = sent;
            all->copies++;
            return (likeness){.copy_of = known->frame};
        }
    } else if (known != NULL) {
        int64_t gap = distance(known->time, packet->time);
        bool is_untried = how->identification != 0 && !state.has_paced;
        bool in_airtime =
            gap < (int64_t)(content.size * 8 * NANOSECONDS / tracker->decoder->link_rate);

        if (gap <= window_of(all, &state, how->identification, by_other_path) ||
            (in_airtime && state.latest == key && (is_untried || gap < state.pace / PACE_MARGIN))) {
            /* A second copy on one path is no further packet there. */
            if (by_other_path)
                *known = sent;
            all->copies++;
            return (likeness){.copy_of = known->frame};
        }
        if (in_airtime || (is_untried && gap <= SKEW_BY_ONE_SIGN) ||
            (how->identification != 0 && state.varies))
            found.may_copy = known->frame;
    }
    sent.time = packet->time;
    sent.frame = packet->frame;
    *count = ++sent.sent;
    note_sender(&state, key, packet->time, how->identification);
    if (sender != NULL)
        *sender = state;
    else
        *(sender_record *)archive_add(&all->recent, sender_key, sizeof state) = state;
    *(packet_record *)archive_add(&all->recent, key, sizeof sent) = sent;
    return found;
}

uint64_t sightings_copies(elem_tracker *tracker)
{
    return ((const sightings *)tracker_state(tracker, &sightings_class))->copies;
}
