/*
 * Whether to believe what looks like an article on a stream that is out of step. It may be a list,
 * or a session or an article that the body of another one quotes.
 */
#ifndef NEWS_NNTP_EVIDENCE_H
#define NEWS_NNTP_EVIDENCE_H

#include "news/nntp_state.h"

/* Whether an article may begin at this line, though no line has announced it. */
bool nntp_may_begin_unannounced(const nntp_stream *self, elem_octets line);

/* Whether a block is what the line before it announced; or if none did, a whole article. */
bool nntp_is_credible(const nntp_stream *self, nntp_block block);

/* Whether no request is known to be missing from the capture. */
bool nntp_has_all_requests(const nntp_stream *self);

/* Whether that is so, and the current block is a reply that none of them asked for. */
bool nntp_is_unasked(const nntp_stream *self);

#endif
