/* One direction of an NNTP connection, as the files that read it share it. */
#ifndef NEWS_NNTP_STATE_H
#define NEWS_NNTP_STATE_H

#include "codec/inflate_skip.h"
#include "news/nntp_connection.h"
#include "news/nntp_finding.h"

enum {
    LONGEST_LINE = 512 /* of a command or reply; no more of such a line is kept */
};

typedef enum nntp_state {
    IN_DIALOGUE,
    ANNOUNCED,     /* an article follows, if the next line is a header */
    BATCH_OFFERED, /* a batch follows, if the next octet is the first of one */
    SWITCH_ASKED,  /* TLS or compression follows, if the server agrees */
    AFTER_GROUP,   /* numbers follow, if the command was LISTGROUP */
    IN_ARTICLE,
    IN_BATCH,
    IN_DEFLATED,
    IN_LIST,
    IN_UNKNOWN_BLOCK, /* whose first line was not seen */
    OPAQUE
} nntp_state;

typedef enum nntp_step {
    IN_STEP,
    AFTER_START, /* the capture began in mid-session */
    AFTER_HOLE,
    AFTER_SURPRISE /* a line was not what the dialogue had led to */
} nntp_step;

/* What has been seen since a stream fell out of step. */
typedef struct nntp_search {
    nntp_step step;
    size_t from; /* in the stream */
    size_t lines;
    size_t gap; /* octets since the last whole line of the dialogue; 0 if that is not known */
    size_t passed_over; /* octets that may have been part of an article */
} nntp_search;

/* A block that waits for what comes later. It has no `text` if there is none. */
typedef struct nntp_waiting {
    GString *text;
    GString *id;
    news_carrier carrier;
    size_t offset;
} nntp_waiting;

typedef struct nntp_stream {
    elem_stream base;
    nntp_state state;
    nntp_search search;
    nntp_speaker speaker;
    GString *held; /* the article or batch so far, then the unfinished line */
    size_t line_start;
    size_t line_offset; /* of the unfinished line, in the stream */
    size_t offset;

    /* Of the current block. */
    GString *id;
    size_t block_offset;
    uint64_t batch_left;
    inflate_skipper *skipper;
    news_carrier carrier;
    bool was_asked_for;
    bool is_skipping; /* the rest of that batch */

    bool has_spoken;
    bool has_early_requests; /* they were captured from before the replies that are now read */
    uint64_t holes;

    nntp_waiting lone_body; /* for its head */
    nntp_waiting unasked;   /* for a hole among the commands, in which its request could be */
} nntp_stream;

static inline bool nntp_is_in_step(const nntp_stream *self)
{
    return self->search.step == IN_STEP;
}

#endif
