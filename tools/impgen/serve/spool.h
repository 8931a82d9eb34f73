/*
 * An MPM's folder. DIR/USER has a file for each document. Names that begin with a dot are the MPM's
 * own: .queue, .replies, .seen and .work.
 */
#ifndef IMPGEN_SERVE_SPOOL_H
#define IMPGEN_SERVE_SPOOL_H

#include "node/parcel.h"

#define SPOOL_QUEUE ".queue"
#define SPOOL_REPLIES ".replies"

typedef struct spool {
    const char *path;
    int lock;
} spool;

/* Makes the folders, and exits if it cannot, or if another MPM is using them. */
spool spool_open(const char *path, const char *const *users);
void spool_close(const spool *self);

/* For g_free. */
char *spool_path(const spool *self, const char *folder, const char *name);

/* Puts a file on the disk, whole or not at all. If it fails, it says why and returns false. */
bool spool_write(const spool *self, const char *folder, const char *name, elem_octets data);

/* Stores a DELIVER's document, unless it has been stored before. False as for spool_write. */
bool spool_store(const spool *self, elem_decoder *decoder, const char *user,
                 const parcel *delivery);

/* Takes and keeps a reply that nobody is waiting for. */
void spool_keep_reply(const spool *self, parcel *reply);

#endif
