/*
 * The articles of --report. They are held to the end in a small form, and then given out one at a
 * time, by newsgroup and thread, since a spool may have more than would fit in memory as JSON.
 */
#ifndef IMPDUMP_REPORT_NEWS_H
#define IMPDUMP_REPORT_NEWS_H

#include <jansson.h>
#include <stdbool.h>

typedef struct report_news report_news;

report_news *report_news_new(void);
void report_news_free(report_news *self);

/*
 * Adds an article's record, which it may change, or counts it as a duplicate. An article is given
 * out if any copy of it `is_chosen`. The others still cancel, and hold threads together.
 */
void report_news_add(report_news *self, json_t *record, bool is_chosen);

/* Call it after the last article. It adds to the totals. */
void report_news_end(report_news *self, json_t *totals);

/* Moves to the next newsgroup, and returns its name; or NULL. */
const char *report_news_next_group(report_news *self, size_t *article_count);

/* A new record for that group's next article, or NULL. */
json_t *report_news_next_article(report_news *self);

#endif
