/*
 * What the two directions of an NNTP connection learn from each other. Either may be fed late,
 * while TCP waits for a lost segment, so replies are matched with requests by name and not by turn.
 * It is kept in the tracker's archive, since one direction may end before the other is read.
 */
#ifndef NEWS_NNTP_CONNECTION_H
#define NEWS_NNTP_CONNECTION_H

#include "news/nntp_line.h"
#include "track/stream.h"

typedef struct nntp_connection {
    uint64_t holes; /* in both directions */
    bool has_requests;
    bool has_batches;
    bool begins_with_offer; /* the first reply that was captured takes one, by IHAVE or POST */
    bool begins_with_post;
} nntp_connection;

/* All zero if nothing is known. */
nntp_connection nntp_connection_of(const elem_stream *stream);
void nntp_connection_set(const elem_stream *stream, nntp_connection known);

/* Notes what a command asks for. */
void nntp_note_request(const elem_stream *stream, const nntp_line *command);

/* Whether a request that was noted has this reply as its answer, which it then has had. */
bool nntp_take_request(const elem_stream *stream, const nntp_line *reply);

#endif
