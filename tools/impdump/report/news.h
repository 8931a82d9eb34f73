/* The articles of --report, put in order by newsgroup and thread. */
#ifndef IMPDUMP_REPORT_NEWS_H
#define IMPDUMP_REPORT_NEWS_H

#include <jansson.h>

/* Adds an article's record to `articles`, an object by Message-ID, or counts it as a duplicate. */
void report_news_add(json_t *articles, json_t *record);

/* Returns a new array with a record for each newsgroup, and adds to the totals. */
json_t *report_news_groups(json_t *articles, json_t *totals);

#endif
