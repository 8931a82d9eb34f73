/* What a USENET host does with an article (RFC 1036 sections 3.1, 3.2 and 5). It does no I/O. */
#ifndef NODE_NEWS_FLOOD_H
#define NODE_NEWS_FLOOD_H

#include "base/text.h"

/* An arc to a neighbour. */
typedef struct news_feed {
    const char *host;
    const char *patterns; /* with commas between them; "all" matches anything, and "!" excludes */
    bool offers;          /* by ihave and sendme */
} news_feed;

typedef struct news_host news_host;

/* `feeds` is an array of news_feed. It and `name` must outlive the host. */
news_host *news_host_new(const char *name, const GArray *feeds);
void news_host_free(news_host *host);

typedef struct news_sending {
    const news_feed *feed;
    GString *text;
} news_sending;

typedef struct news_outcome {
    bool accepted;    /* false for a duplicate, and for what is no article */
    char *cancelled;  /* the Message-ID of an article that it has removed, or NULL */
    GArray *sendings; /* of news_sending */
} news_outcome;

/* Takes an article from a neighbour or a poster. */
news_outcome news_host_take(news_host *host, elem_octets text, elem_time now);
void news_outcome_clear(news_outcome *outcome);

#endif
