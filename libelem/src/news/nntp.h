/*
 * The articles in one direction of an NNTP connection (RFC 3977, and RFC 4644 for TAKETHIS).
 *
 * A line shows by its form whether it is a command, a response or the first header of an article,
 * so either direction can be read alone. After a hole, or a start in mid-session, data may look the
 * same, and then the other direction helps: see nntp_dialogue.c and nntp_evidence.c.
 */
#ifndef NEWS_NNTP_H
#define NEWS_NNTP_H

#include "track/stream.h"

enum {
    NNTP_PORT = 119
};

elem_stream *nntp_stream_new(elem_tracker *tracker, uint32_t sequence, bool at_start);

#endif
