/*
 * Tracking: what spans packets. A tracker puts bags and P_MUL messages together, and matches
 * requests with their replies.
 *
 * Feeding a tracker changes its state, and yields findings: a PDU, a bag, a mail, a hole in a
 * stream. Reporting a finding changes nothing, so it can be done at once, later, or many times.
 *
 * SPDX-License-Identifier: MIT
 */
#ifndef ELEM_TRACK_H
#define ELEM_TRACK_H

#include <elem/decode.h>

ELEM_BEGIN_DECLS

typedef struct elem_tracker elem_tracker;
typedef struct elem_stream elem_stream;
typedef struct elem_finding elem_finding;

/* Which packet some octets came in. For input that is no capture, all members are 0. */
typedef struct elem_packet {
    uint32_t frame; /* from 1 */
    uint32_t tag;   /* the caller's own; it comes back with the findings */
    int64_t time;   /* nanoseconds since 1970 */
} elem_packet;

/*
 * Receives a finding, and owns it. A finding is about the packet being fed unless it is `late`:
 * then it is about an earlier one, such as the last PDU of a mail that can no longer complete.
 */
typedef void elem_handler(elem_finding *finding, const elem_packet *packet, bool late,
                          void *context);

/* A tracker that takes its limits from `decoder`, and whose findings report through it. */
ELEM_API elem_tracker *elem_tracker_new(elem_decoder *decoder, elem_handler *handler,
                                        void *context);

/*
 * Frees a tracker and its streams. Findings can be freed after this, but not reported. NULL is
 * allowed.
 */
ELEM_API void elem_tracker_free(elem_tracker *tracker);

/*
 * Call before feeding, if findings will be reported after later packets were fed. The tracker then
 * keeps what it learns about earlier packets, and their findings gain the ELEM_FIELD_LATER fields.
 * Otherwise, and when the state limit leaves no room, the same facts come as late findings.
 */
ELEM_API void elem_tracker_keep_hindsight(elem_tracker *tracker);

/* Ends the input. Whatever is unfinished yields a late finding or becomes hindsight. */
ELEM_API void elem_tracker_finish(elem_tracker *tracker);

/* After elem_tracker_finish, frees the streams and readies a second pass over the same input. */
ELEM_API void elem_tracker_rewind(elem_tracker *tracker);

/* Feeds a P_MUL datagram, of which the capture lacks the last `missing` octets. */
ELEM_API void elem_tracker_datagram(elem_tracker *tracker, const elem_packet *packet,
                                    elem_octets datagram, size_t missing);

/* Whether a datagram on an unknown port is, beyond reasonable doubt, a P_MUL PDU. */
ELEM_API bool elem_is_pmul(elem_octets datagram);

/* Whether a TCP segment on an unknown port begins, beyond reasonable doubt, a message-bag. */
ELEM_API bool elem_is_imp(elem_octets segment);

/*
 * One direction of a connection, or a file, of the kind ELEM_KIND_IMP, ELEM_KIND_MAIL,
 * ELEM_KIND_NEWS or ELEM_KIND_NNTP; for any other the result is NULL. `sequence` numbers its first
 * octet. If that is not known to be the start, a stream of bags searches for the first one.
 */
ELEM_API elem_stream *elem_stream_new(elem_tracker *tracker, elem_kind kind, uint32_t sequence,
                                      bool at_start);

/*
 * Feeds the octets numbered from `sequence`, which `missing` uncaptured octets follow. Octets that
 * were fed before are passed over, and a jump forward is a hole.
 */
ELEM_API void elem_stream_feed(elem_stream *stream, const elem_packet *packet, uint32_t sequence,
                               elem_octets segment, size_t missing);

/* Ends a stream and frees it. What is unfinished yields a late finding. NULL is allowed. */
ELEM_API void elem_stream_close(elem_stream *stream);

/*
 * Reports a finding to the sink of its tracker's decoder. `fed` is the datagram or segment that was
 * fed when the finding was made, or a copy; a late finding does not use it.
 */
ELEM_API void elem_finding_report(const elem_finding *finding, elem_octets fed);

/* Frees what a finding can work out again. Call it on findings that are kept for long. */
ELEM_API void elem_finding_shrink(elem_finding *finding);

/* NULL is allowed. */
ELEM_API void elem_finding_free(elem_finding *finding);

ELEM_END_DECLS

#endif
