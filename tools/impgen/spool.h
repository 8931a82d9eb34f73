/*
 * A folder in which a server keeps what it has taken. Names that begin with a dot are the server's
 * own, and every spool has .seen and .work.
 *
 * An int result is 0, or an errno. Threads may work on different names at the same time.
 */
#ifndef IMPGEN_SPOOL_H
#define IMPGEN_SPOOL_H

#include "base/octets.h"

enum {
    SPOOL_MARK_SECONDS = 30 * 24 * 3600
};

typedef struct spool {
    const char *path;
    int lock;
    gint64 mark_seconds; /* for how long a repeat is known */
    gint64 expired_at;   /* by the monotonic clock */
} spool;

/* Makes it with `folders`, which NULL ends. Exits if it cannot, or if another `server` uses it. */
spool spool_open(const char *path, const char *const *folders, const char *server,
                 gint64 mark_seconds);
void spool_close(const spool *self);

/* Adds the names in a folder to an array of strings. */
int spool_list(const spool *self, const char *folder, GPtrArray *names);

int spool_read(const spool *self, const char *folder, const char *name, GBytes **data);

/* Puts a file on the disk, whole or not at all. */
int spool_write(const spool *self, const char *folder, const char *name, elem_octets data);

/* The file may come back after a crash, until its folder is synced. */
int spool_remove(const spool *self, const char *folder, const char *name);
int spool_sync(const spool *self, const char *folder);

/* Sets whether spool_write_once has written this name. */
int spool_has_written(const spool *self, const char *name, bool *found);

/* As spool_write, unless it has written that name before, though the file may have been taken. */
int spool_write_once(const spool *self, const char *folder, const char *name, elem_octets data,
                     bool *is_repeat);

/* Whether it is time for spool_expire. It says so once. */
bool spool_expiry_is_due(spool *self);

/* Forgets the names that were written long ago. It must not run beside spool_write_once. */
int spool_expire(const spool *self);

/* A name that depends on two things, and holds no text of either; for g_free. */
char *spool_digest_name(elem_octets first, elem_octets second, const char *extension);

#endif
