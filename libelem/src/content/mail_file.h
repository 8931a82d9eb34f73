/* A file of mail or news as a stream, with a finding for each message in its container. */
#ifndef CONTENT_MAIL_FILE_H
#define CONTENT_MAIL_FILE_H

#include "track/stream.h"

/* `kind` is ELEM_KIND_MAIL or ELEM_KIND_NEWS. `limit` is the diagnostic for too large a message. */
elem_stream *mail_file_new(elem_tracker *tracker, elem_kind kind, const elem_field *limit,
                           uint32_t sequence);

#endif
