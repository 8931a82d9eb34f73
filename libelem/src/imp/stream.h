/* A stream of bags: its holes and repeats, and the findings that it yields. */
#ifndef IMP_STREAM_H
#define IMP_STREAM_H

#include <elem/track.h>

/* Yields what the stream still holds, as late findings about its last packet. */
void imp_stream_flush(elem_stream *stream);

#endif
