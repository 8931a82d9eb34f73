/* What is remembered of the articles in one input, to find duplicates and to judge cancels. */
#ifndef NEWS_HISTORY_H
#define NEWS_HISTORY_H

#include "news/article.h"
#include "track/tracker.h"

/* What the earlier articles say about one. Articles are numbered from 1, and 0 is none. */
typedef struct article_link {
    uint32_t number;
    uint32_t duplicate_of; /* where hosts are known, only if the one that gets it has it already */
    uint32_t first_frame;
    uint32_t target_frame;   /* of a cancel */
    uint32_t foreign_target; /* the article that this one cancels, and whose author is another */
    uint32_t foreign_cancel; /* the same where the cancel came first */
    bool forgot;             /* from here on, the oldest articles are not known */
} article_link;

typedef struct news_history news_history;

/* A history for input that is decoded without a tracker. */
news_history *history_new(const elem_decoder *decoder);
void history_free(news_history *history);

article_link history_enter(news_history *history, const article *entered, uint32_t frame);

/* The same with the history of a tracker, for an article that ended in its latest packet. */
article_link history_track(elem_tracker *tracker, const article *entered);

#endif
