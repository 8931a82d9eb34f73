/*
 * What the layers share to track things across packets: findings, state and hindsight.
 *
 * A case is a question that only later packets can answer, such as whether a request gets its
 * reply. Its answer is a verdict: a finding about the earlier packet. Cases are numbered in the
 * order in which they open, so the numbers are the same on every pass over one input.
 */
#ifndef TRACK_TRACKER_H
#define TRACK_TRACKER_H

#include "base/hash.h"
#include "report/report.h"
#include "track/archive.h"
#include "track/budget.h"
#include "track/shelf.h"

#include <elem/track.h>

typedef struct finding_class {
    void (*report)(const elem_finding *finding, elem_octets fed);
    void (*shrink)(elem_finding *finding); /* may be NULL */
    void (*clear)(elem_finding *finding);  /* frees what it points to; may be NULL */
    /* For a verdict that may be shelved: makes it again from its record. */
    elem_finding *(*unpack)(elem_octets record);
} finding_class;

/* The first member of each kind of finding. */
struct elem_finding {
    const finding_class *class;
    elem_tracker *tracker;
    elem_packet packet;
};

/* What a protocol keeps for the length of one pass, such as its table of open transfers. */
typedef struct state_class {
    size_t size;
    void (*init)(void *state, elem_tracker *tracker); /* of zeroed memory; may be NULL */
    void (*advance)(void *state); /* time has passed, and events are told; may be NULL */
    void (*finish)(void *state);  /* the input has ended; may be NULL */
    void (*clear)(void *state);   /* frees what it points to; may be NULL */
} state_class;

typedef struct protocol_state {
    const state_class *class;
    void *data;
} protocol_state;

typedef enum hindsight_mode {
    HINDSIGHT_NONE,
    HINDSIGHT_GATHER,
    HINDSIGHT_REPLAY
} hindsight_mode;

/* Hashes of the addresses between which something was sent; 0 where they are not known. */
typedef struct host_pair {
    uint64_t from;
    uint64_t to;
} host_pair;

/* What starts again from zero on each pass. */
typedef struct tracker_pass {
    uint64_t cases;
    int64_t now;          /* by the capture's clock, which any packet moves */
    elem_packet packet;   /* the latest that was fed */
    host_pair hosts;      /* of that */
    bool revisiting;      /* `packet` is an earlier one for now, so all findings are late */
    bool has_unread;      /* some packet could not be read */
    int64_t unread_until; /* the time of the latest such */
} tracker_pass;

struct elem_tracker {
    elem_decoder *decoder;
    elem_handler *handler;
    void *context;
    budget state;
    archive past;
    GArray *protocols; /* of protocol_state */
    GQueue streams;
    tracker_pass pass;
    hindsight_mode mode;
    bool tells_events;
    bool is_previewed;   /* findings may be reported while it is still being fed */
    bool previewing;     /* they are now, and may show what is known so far */
    GPtrArray *verdicts; /* by case number */
    uint64_t hindsight_room;
    shelf *shelf;      /* or NULL. It must outlive the tracker. */
    GArray *shelved;   /* the places of the verdicts that are there, by case number */
    GArray *postponed; /* NULL without tracker_postpone_news */
};

/*
 * One share of the state limit is for hindsight, and one for the caller's IP and TCP reassembly.
 * Both are set aside even if they are not used, so that every pass drops the same state.
 */
static inline uint64_t tracker_share(const elem_decoder *decoder)
{
    return decoder->limits[ELEM_OPTION_MAX_STATE] / 8;
}

static inline uint64_t tracker_archive_room(const elem_decoder *decoder)
{
    return tracker_share(decoder) / 2;
}

/* This much more is set aside for recent packets, and as much for what may yet see a straggler. */
static inline uint64_t tracker_spare(const elem_decoder *decoder)
{
    return tracker_share(decoder) / 32;
}

/* The state of a protocol, which the first call in each pass makes. */
void *tracker_state(elem_tracker *tracker, const state_class *class);

/* For input that is read as it happens: from now on, the findings include events. */
static inline void tracker_tell_events(elem_tracker *tracker)
{
    tracker->tells_events = true;
}

/* Sets the clock. Feeding does so too; call this for other packets, and while a link is idle. */
void tracker_advance(elem_tracker *tracker, int64_t now);

/* Says that a packet from this time could not be read, and may have been one of ours. */
static inline void tracker_note_unread(elem_tracker *tracker, int64_t time)
{
    tracker->pass.has_unread = true;
    tracker->pass.unread_until = MAX(tracker->pass.unread_until, time);
}

/* The key of a record in the archive. `kind` is a constant that only its kind of record uses. */
static inline uint64_t past_key(const void *kind, uint64_t name)
{
    return hash_number(name, (uintptr_t)kind);
}

/* A zeroed finding of `size` octets. */
void *finding_new(elem_tracker *tracker, const finding_class *class, size_t size,
                  const elem_packet *packet);

/* Hands a finding to the caller of the library. */
void tracker_yield(elem_finding *finding, bool late);

/*
 * Yields a diagnostic about the latest packet, at `offset` in its stream. It stands in a group of
 * `protocol`, unless that is NULL.
 */
__attribute__((format(printf, 5, 6))) void tracker_notice(elem_tracker *tracker,
                                                          const elem_field *protocol,
                                                          const elem_field *diagnostic,
                                                          size_t offset, const char *format, ...);

/* Yields a diagnostic that `what` was dropped to keep within the state limit. */
void tracker_notice_dropped(elem_tracker *tracker, const elem_field *diagnostic, const char *what);

/*
 * Makes an earlier packet the latest, so that findings are late ones about it, until tracker_resume
 * is called with what this returns.
 */
elem_packet tracker_revisit(elem_tracker *tracker, const elem_packet *packet);
void tracker_resume(elem_tracker *tracker, const elem_packet *latest);

/* Returns the number of a new case, which is never 0. */
uint64_t tracker_open_case(elem_tracker *tracker);

/*
 * Settles a case with a verdict that holds `size` octets. If the tracker does not keep it as
 * hindsight, it becomes a late finding if it is `news`, and is dropped otherwise.
 */
void tracker_settle(uint64_t number, elem_finding *verdict, size_t size, bool news);

/* Takes a verdict as hindsight, in place of one on the shelf. False if it cannot. */
bool tracker_keep(uint64_t number, elem_finding *verdict, size_t size);

static inline bool tracker_can_shelve(const elem_tracker *tracker)
{
    return tracker->shelf != NULL && tracker->mode == HINDSIGHT_GATHER;
}

/* Settles a case with news that is packed, its elem_finding first. False if there is no room. */
bool tracker_shelve(elem_tracker *tracker, uint64_t number, elem_octets verdict);

static inline bool tracker_has_shelved(const elem_tracker *tracker, uint64_t number)
{
    return number - 1 < tracker->shelved->len &&
           g_array_index(tracker->shelved, uint64_t, number - 1) != 0;
}

/* A copy of such a verdict, for elem_finding_free; or NULL. */
elem_finding *tracker_shelved(const elem_tracker *tracker, uint64_t number);

/*
 * In place of a second pass: when the input ends, the kept verdicts that are news become late
 * findings, in the order of their packets. By then nothing can change them.
 */
void tracker_postpone_news(elem_tracker *tracker);
void tracker_yield_postponed(elem_tracker *tracker);

/* For a case that asks only where: settles it with the latest packet, unless it is settled. */
void tracker_settle_here(elem_tracker *tracker, uint64_t number);

/*
 * The verdict on a case, to which `size` octets may be added on the pass that gathers hindsight.
 * NULL if it is not kept, or there is no room.
 */
void *tracker_amend(elem_tracker *tracker, uint64_t number, size_t size);

/* The frame that settled such a case, or 0. */
uint32_t tracker_settled_in(const elem_tracker *tracker, uint64_t number);

/* The verdict on a case, or NULL if it is not known. */
const void *tracker_verdict(const elem_tracker *tracker, uint64_t number);

#endif
