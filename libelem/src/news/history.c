#include "news/history.h"

#include "base/hash.h"
#include "news/control.h"
#include "news/fields.h"

/* What is known of one Message-ID. People are hashes of their addresses, and 0 is nobody. */
typedef struct record {
    uint64_t key;
    uint32_t number; /* 0 if only a cancel for it has been seen */
    uint32_t frame;
    uint32_t from;
    uint32_t sender;
    uint32_t cancel; /* the number of such a cancel */
    uint32_t canceller;
} record;

enum {
    RECORD_COST = sizeof(record) + BUDGET_OVERHEAD,
    /* A feed never ends, so the history gets only this part of the state limit. */
    STATE_SHARE = 16
};

/* When the newer half is full, the older half is forgotten. */
struct news_history {
    budget_entry entry;
    elem_tracker *tracker;
    GHashTable *newer;
    GHashTable *older;
    size_t half;
    uint64_t seed;
    uint32_t articles;
    uint32_t halves_filled;
};

static GHashTable *new_table(void)
{
    return g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);
}

news_history *history_new(const elem_decoder *decoder)
{
    news_history *history = g_new(news_history, 1);

    *history = (news_history){
        .newer = new_table(),
        .older = new_table(),
        .half = (size_t)(decoder->limits[ELEM_OPTION_MAX_STATE] / STATE_SHARE / RECORD_COST / 2),
        .seed = decoder->seed,
    };
    return history;
}

void history_free(news_history *history)
{
    g_hash_table_destroy(history->newer);
    g_hash_table_destroy(history->older);
    g_free(history);
}

static record *record_of(const news_history *history, elem_octets id)
{
    record fresh = {.key = hash_octets(history->seed, id)};
    record *known = g_hash_table_lookup(history->newer, &fresh.key);

    if (known == NULL)
        known = g_hash_table_lookup(history->older, &fresh.key);
    if (known == NULL) {
        known = g_memdup2(&fresh, sizeof fresh);
        g_hash_table_add(history->newer, known);
    }
    return known;
}

static bool is_author(const record *target, uint32_t person)
{
    return person != 0 && (person == target->from || person == target->sender);
}

static void enter_cancel(const news_history *history, elem_octets target_id, uint32_t canceller,
                         article_link *link)
{
    record *target = record_of(history, target_id);

    link->target_frame = target->frame;
    if (target->number == 0) {
        target->cancel = link->number;
        target->canceller = canceller;
    } else if (!is_author(target, canceller)) {
        link->foreign_target = target->number;
    }
}

article_link history_enter(news_history *history, const article *entered, uint32_t frame)
{
    article_link link = {.number = ++history->articles};
    uint32_t from = article_person(history->seed, entered->values[HEADER_FROM]);
    uint32_t sender = article_person(history->seed, entered->values[HEADER_SENDER]);
    elem_octets target = control_cancel_target(entered);

    if (g_hash_table_size(history->newer) > history->half) {
        g_hash_table_destroy(history->older);
        history->older = history->newer;
        history->newer = new_table();
        link.forgot = ++history->halves_filled == 2;
    }
    if (article_has(entered, HEADER_MESSAGE_ID)) {
        record *known = record_of(history, entered->values[HEADER_MESSAGE_ID]);

        link.duplicate_of = known->number;
        link.first_frame = known->frame;
        if (known->number == 0) {
            *known = (record){known->key, link.number,   frame,           from,
                              sender,     known->cancel, known->canceller};
            link.foreign_cancel = is_author(known, known->canceller) ? 0 : known->cancel;
        }
    }
    if (target.size > 0)
        enter_cancel(history, target, sender != 0 ? sender : from, &link);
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
    size_t records = g_hash_table_size(history->newer) + g_hash_table_size(history->older);

    tracker->pass.articles = link.number;
    budget_charge(&tracker->state, &history->entry, records * RECORD_COST);
    return link;
}
