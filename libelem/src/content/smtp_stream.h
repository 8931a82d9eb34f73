/*
 * The mails that a client sends in an SMTP session (RFC 5321, with RFC 2920's pipelining and RFC
 * 3030's BDAT). The server's side is not read, so these are the mails that were offered, accepted
 * or not.
 */
#ifndef CONTENT_SMTP_STREAM_H
#define CONTENT_SMTP_STREAM_H

#include "track/stream.h"

enum {
    SMTP_PORT = 25,
    SUBMISSION_PORT = 587
};

elem_stream *smtp_stream_new(elem_tracker *tracker, uint32_t sequence, bool at_start);

#endif
