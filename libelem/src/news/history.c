#include "news/history.h"

#include "base/hash.h"
#include "news/control.h"
#include "news/fields.h"

/* What is known of one Message-ID. People are hashes of their addresses, and 0 is nobody. */
typedef struct record {
    uint32_t number; /* 0 if only a cancel for it has been seen */
    uint32_t frame;
    uint32_t from;
    uint32_t sender;
    uint32_t cancel; /* the number of such a cancel */
    uint32_t canceller;
} record;

enum {
    /* A feed never ends, so the history gets only this part of the state limit. */
    STATE_SHARE = 16
};

struct news_history {
    budget_entry entry;
    elem_tracker *tracker;
    archive records;
    uint64_t seed;
    uint32_t articles;
};

news_history *history_new(const elem_decoder *decoder)
{
    news_history *history = g_new(news_history, 1);

    *history = (news_history){
        .records.room = decoder->limits[ELEM_OPTION_MAX_STATE] / STATE_SHARE,
        .seed = decoder->seed,
    };
    return history;
}

void history_free(news_history *history)
{
    archive_clear(&history->records);
    g_free(history);
}

static record recall(const news_history *history, elem_octets id)
{
    const record *known = archive_find(&history->records, hash_octets(history->seed, id));

    return known != NULL ? *known : (record){0};
}

static void remember(news_history *history, elem_octets id, record facts)
{
    *(record *)archive_add(&history->records, hash_octets(history->seed, id), sizeof facts) = facts;
}

static bool is_author(const record *target, uint32_t person)
{
    return person != 0 && (person == target->from || person == target->sender);
}

static void enter_cancel(news_history *history, elem_octets target_id, uint32_t canceller,
                         article_link *link)
{
    record target = recall(history, target_id);

    link->target_frame = target.frame;
    if (target.number == 0)
        remember(history, target_id, (record){.cancel = link->number, .canceller = canceller});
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
    bool had_forgotten = history->records.has_forgotten;

    link.duplicate_of = known.number;
    link.first_frame = known.frame;
    if (id.size > 0 && known.number == 0) {
        remember(history, id, own);
        link.foreign_cancel = is_author(&own, known.canceller) ? 0 : known.cancel;
    }
    if (target.size > 0)
        enter_cancel(history, target, own.sender != 0 ? own.sender : own.from, &link);
    link.forgot = history->records.has_forgotten && !had_forgotten;
    return link;
}

static void release(budget_entry *entry, release_reason reason)
{
    news_history *history = (news_history *)entry;

    if (reason == RELEASE_FOR_ROOM)
        tracker_notice_dropped(history->tracker, &news_history_full, "the history of articles");
    history->tracker->history = NULL;
    history_free(history);
}

article_link history_track(elem_tracker *tracker, const article *entered)
{
    news_history *history = (news_history *)tracker->history;

    if (history == NULL) {
        history = history_new(tracker->decoder);
        history->entry.release = release;
        history->tracker = tracker;
        history->articles = tracker->pass.articles;
        tracker->history = &history->entry;
    }

    article_link link = history_enter(history, entered, tracker->pass.packet.frame);

    tracker->pass.articles = link.number;
    budget_charge(&tracker->state, &history->entry, (size_t)history->records.used);
    return link;
}
