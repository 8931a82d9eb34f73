/* What an MPM keeps in its spool: a file in DIR/USER for each document, .queue and .replies. */
#ifndef IMPGEN_SERVE_STORE_H
#define IMPGEN_SERVE_STORE_H

#include "impgen/spool.h"
#include "node/parcel.h"

#define SPOOL_QUEUE ".queue"
#define SPOOL_REPLIES ".replies"

/* As spool_open. */
spool store_open(const char *path, const char *const *users);

/* Stores a DELIVER's document, unless it has been stored before. False as for spool_write. */
bool store_document(const spool *self, elem_decoder *decoder, const char *user,
                    const parcel *delivery);

/* Takes and keeps a reply that nobody is waiting for. */
void store_reply(const spool *self, parcel *reply);

#endif
