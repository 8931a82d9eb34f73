/* One direction of a connection to a STANAG 5066 node. */
#ifndef LIB_CAPTURE_SIS_STREAM_H
#define LIB_CAPTURE_SIS_STREAM_H

#include "lib/capture/traffic_state.h"

elem_stream *sis_stream_new(traffic *seen, uint32_t sequence);

#endif
