/* A stream of message-bags. */
#ifndef IMP_STREAM_H
#define IMP_STREAM_H

#include "track/stream.h"

elem_stream *imp_stream_new(elem_tracker *tracker, uint32_t sequence, bool at_start);

/*
 * Readies a finding of such a stream to be reported later, on any thread. It cuts `*fed` down to
 * what the finding needs, and the caller must keep a copy of that. Returns the size of the bag,
 * with its sharing expanded. That is SIZE_MAX, and nothing is changed, if it would exceed `most`,
 * or if the finding is of another kind or reads what later input may change.
 */
size_t imp_finding_detach(elem_finding *finding, size_t most, elem_octets *fed);

/* Chooses the decoder to which a detached finding is reported. */
void imp_finding_report_to(elem_finding *finding, elem_decoder *out);

#endif
