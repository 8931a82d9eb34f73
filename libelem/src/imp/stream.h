/* A stream of message-bags. */
#ifndef IMP_STREAM_H
#define IMP_STREAM_H

#include "track/stream.h"

elem_stream *imp_stream_new(elem_tracker *tracker, uint32_t sequence, bool at_start);

#endif
