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

#include <elem/track.h>

typedef struct finding_class {
    void (*report)(const elem_finding *finding, elem_octets fed);
    void (*shrink)(elem_finding *finding); /* may be NULL */
    void (*clear)(elem_finding *finding);  /* frees what it points to; may be NULL */
} finding_class;

/* The first member of each kind of finding. */
struct elem_finding {
    const finding_class *class;
    elem_tracker *tracker;
    elem_packet packet;
};

/* The tables of a tracker. A key is the address of a 64-bit hash inside the value. */
typedef enum tracker_table {
    TABLE_TRANSACTIONS,
    TABLE_TRANSFERS,
    TABLE_MESSAGE_IDS,
    TABLE_COUNT
} tracker_table;

typedef enum hindsight_mode {
    HINDSIGHT_NONE,
    HINDSIGHT_GATHER,
    HINDSIGHT_REPLAY
} hindsight_mode;

/* What starts again from zero on each pass. */
typedef struct tracker_pass {
    uint64_t cases;
    uint32_t transactions;
    uint32_t transfers;
    uint32_t articles;
    elem_packet packet; /* the latest */
    bool revisiting;    /* `packet` is an earlier one for now, so all findings are late */
    bool good_checksum; /* some P_MUL PDU has had one */
    bool good_data;     /* some Data PDU has */
} tracker_pass;

struct elem_tracker {
    elem_decoder *decoder;
    elem_handler *handler;
    void *context;
    budget state;
    budget resting; /* transfers that are over, for as long as a straggler is likely */
    archive past;
    GHashTable *tables[TABLE_COUNT];
    budget_entry *history; /* of news articles, or NULL */
    GQueue streams;
    tracker_pass pass;
    hindsight_mode mode;
    GPtrArray *verdicts; /* by case number */
    uint64_t hindsight_room;
};

/*
 * One share of the state limit is for hindsight, and one for the caller's IP and TCP reassembly.
 * Both are set aside even if they are not used, so that every pass drops the same state.
 */
static inline uint64_t tracker_share(const elem_decoder *decoder)
{
    return decoder->limits[ELEM_OPTION_MAX_STATE] / 8;
}

/* What the archive holds. Each kind has keys of its own. */
typedef enum past_kind {
    PAST_TRANSACTION,
    PAST_TRANSFER,
    PAST_ENVID,
    PAST_MESSAGE_ID
} past_kind;

static inline uint64_t past_key(past_kind kind, uint64_t name)
{
    return hash_number(name, kind);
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

/* For a case that asks only where: settles it with the latest packet, unless it is settled. */
void tracker_settle_here(elem_tracker *tracker, uint64_t number);

/* The frame that settled such a case, or 0. */
uint32_t tracker_settled_in(const elem_tracker *tracker, uint64_t number);

/* The verdict on a case, or NULL if it is not known. */
const void *tracker_verdict(const elem_tracker *tracker, uint64_t number);

#endif
