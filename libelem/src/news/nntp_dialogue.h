/* The lines of an NNTP stream: where its blocks begin and end, in step and out of it. */
#ifndef NEWS_NNTP_DIALOGUE_H
#define NEWS_NNTP_DIALOGUE_H

#include "news/nntp_state.h"

/* Reads the line that has just ended, which is the last in `held`. */
void nntp_read_line(nntp_stream *self);

/* Forgets what is held, and goes on in `state`. */
void nntp_go_on(nntp_stream *self, nntp_state state);

/* Yields the article or batch that is held. */
void nntp_end_block(nntp_stream *self, bool cut);

/* Ends any search, says what it has passed over, and goes on in this step. */
void nntp_set_step(nntp_stream *self, nntp_step step);

/*
 * Yields the reply that no command had asked for, if a hole has since been found among them. If
 * not, and this `is_final`, says that it is passed over.
 */
void nntp_settle_unasked(nntp_stream *self, bool is_final);

void nntp_waiting_clear(nntp_waiting *waiting);

#endif
