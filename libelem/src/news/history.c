#include "news/history.h"

#include "base/hash.h"
#include "news/control.h"

/* An article has at most two authors, so of three people who cancel it, one is foreign. */
enum {
    EARLY_CANCELS = 3
};

typedef struct early_cancel {
    uint32_t number; /* 0 for none */
    uint32_t canceller;
} early_cancel;

/* What is known of one Message-ID. People are hashes of their addresses, and 0 is nobody. */
typedef struct record {
    uint32_t number; /* 0 if it has not been seen */
    uint32_t frame;
    uint32_t from;
    uint32_t sender;
} record;

struct news_history {
    archive *records; /* a tracker's, or else `own` */
    archive own;
    uint64_t seed;
    uint64_t first_record; /* how many the archive had been given before it */
    uint32_t articles;
    bool has_forgotten;
};

static void init_history(void *state, elem_tracker *tracker)
{
    *(news_history *)state = (news_history){.records = &tracker->past,
                                            .seed = tracker->decoder->seed,
                                            .first_record = tracker->past.added};
}

static const state_class history_class = {.size = sizeof(news_history), .init = init_history};

news_history *history_new(const elem_decoder *decoder)
{
    news_history *history = g_new(news_history, 1);

    *history = (news_history){
        .records = &history->own,
        .own.room = tracker_archive_room(decoder),
        .seed = decoder->seed,
    };
    return history;
}

void history_free(news_history *history)
{
    archive_clear(&history->own);
    g_free(history);
}

static uint64_t key_of(const news_history *history, elem_octets id)
{
    return past_key(&history_class, hash_octets(history->seed, id));
}

static record recall(const news_history *history, elem_octets id)
{
    const record *known = archive_find(history->records, key_of(history, id));

    return known != NULL ? *known : (record){0};
}

static void remember(news_history *history, elem_octets id, record facts)
{
    *(record *)archive_add(history->records, key_of(history, id), sizeof facts) = facts;
}

static bool is_author(const record *target, uint32_t person)
{
    return person != 0 && (person == target->from || person == target->sender);
}

/* The cancels of an article that has yet to come. */
static uint64_t cancels_key(const news_history *history, elem_octets id)
{
    return past_key(&history_class, key_of(history, id));
}

static void keep_cancel(news_history *history, elem_octets target_id, early_cancel added)
{
    early_cancel kept[EARLY_CANCELS] = {{0}};
    const early_cancel *known = archive_find(history->records, cancels_key(history, target_id));
    size_t i = 0;

    if (known != NULL)
        memcpy(kept, known, sizeof kept);
    while (i < EARLY_CANCELS - 1 && kept[i].number != 0 && kept[i].canceller != added.canceller)
        i++;
    if (kept[i].number == 0)
        kept[i] = added;
    memcpy(archive_add(history->records, cancels_key(history, target_id), sizeof kept), kept,
           sizeof kept);
}

/* The number of such a cancel that is not from an author, or 0. */
static uint32_t foreign_cancel_of(news_history *history, elem_octets id, const record *own)
{
    const early_cancel *kept = archive_take(history->records, cancels_key(history, id));

    for (size_t i = 0; kept != NULL && i < EARLY_CANCELS; i++) {
        if (!is_author(own, kept[i].canceller))
            return kept[i].number;
    }
    return 0;
}

static void enter_cancel(news_history *history, elem_octets target_id, uint32_t canceller,
                         article_link *link)
{
    record target = recall(history, target_id);

    link->target_frame = target.frame;
    if (target.number == 0)
        keep_cancel(history, target_id, (early_cancel){link->number, canceller});
    else if (!is_author(&target, canceller))
        link->foreign_target = target.number;
}

article_link history_enter(news_history *history, const article *entered, uint32_t frame)
{
    article_link link = {.number = ++history->articles};
    record own = {.number = link.number,
                  .frame = frame,
                  .from = article_person(history->seed, entered->values[HEADER_FROM]),
                  .sender = article_person(history->seed, entered->values[HEADER_SENDER])};
    elem_octets id = entered->values[HEADER_MESSAGE_ID];
    elem_octets target = control_cancel_target(entered);
    record known = recall(history, id);

    link.duplicate_of = known.number;
    link.first_frame = known.frame;
    if (id.size > 0 && known.number == 0) {
        remember(history, id, own);
        link.foreign_cancel = foreign_cancel_of(history, id, &own);
    }
    if (target.size > 0)
        enter_cancel(history, target, own.sender != 0 ? own.sender : own.from, &link);
    link.forgot = !history->has_forgotten && history->records->forgotten > history->first_record;
    history->has_forgotten |= link.forgot;
    return link;
}

/* Notes that a host has an article, and says whether it had before. */
static bool give_to_host(const news_history *history, elem_octets id, uint64_t host)
{
    uint64_t key = hash_number(key_of(history, id), host);

    if (archive_find(history->records, key) != NULL)
        return true;
    archive_add(history->records, key, 0);
    return false;
}

/* Flooding takes an article to many hosts, and each needs it once (RFC 1036 section 5). */
article_link history_track(elem_tracker *tracker, const article *entered)
{
    news_history *history = tracker_state(tracker, &history_class);
    article_link link = history_enter(history, entered, tracker->pass.packet.frame);
    elem_octets id = entered->values[HEADER_MESSAGE_ID];
    host_pair hosts = tracker->pass.hosts;

    if (hosts.to != 0 && id.size > 0) {
        if (!give_to_host(history, id, hosts.to))
            link.duplicate_of = 0;
        give_to_host(history, id, hosts.from);
    }
    return link;
}
