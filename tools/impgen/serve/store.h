/* What ends at an MPM: a file in DIR/USER for each document, and in DIR/.replies for each reply. */
#ifndef IMPGEN_SERVE_STORE_H
#define IMPGEN_SERVE_STORE_H

#include "impgen/serve/log.h"
#include "impgen/spool.h"
#include "node/parcel.h"

#define SPOOL_QUEUE ".queue"
#define SPOOL_REPLIES ".replies"

typedef struct store {
    spool spool;
    worker disk;
    elem_decoder *decoder;
    logger *log;
} store;

/* Called in the main loop when the disk has finished. A failure has been logged. */
typedef void disk_done(void *context, bool succeeded);

/* As spool_open. */
store store_open(const char *path, const char *const *users, gint64 mark_seconds,
                 elem_decoder *decoder, logger *log);
void store_close(const store *self);

/* Stores a DELIVER's document, unless that was done before. `delivery` must last until `done`. */
void store_document(store *self, const char *user, const parcel *delivery, disk_done *done,
                    void *context);

/* Keeps a reply that goes no further. The same holds for `reply`. */
void store_reply(store *self, const parcel *reply, disk_done *done, void *context);

/* Removes the marks of old deliveries, if it is time for that. */
void store_expire(store *self);

#endif
