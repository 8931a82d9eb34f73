/* The findings of an NNTP connection: an article, a head, a body or a batch. */
#ifndef NEWS_NNTP_FINDING_H
#define NEWS_NNTP_FINDING_H

#include "news/article_show.h"

typedef struct nntp_block {
    elem_octets text; /* without the dots that NNTP adds */
    news_carrier carrier;
    elem_octets id; /* as the line before it gave it; it may be empty */
    bool cut;       /* its end is lost */
} nntp_block;

/*
 * Yields a block. A body is joined with the head that the same server has sent for its Message-ID,
 * on any connection. Returns whether it is a whole body that has found none.
 */
bool nntp_yield(elem_tracker *tracker, nntp_block block);

/* Yields the articles of a batch. Of one that is `cut`, those that are whole. */
void nntp_yield_batch(elem_tracker *tracker, elem_octets batch, bool cut);

#endif
