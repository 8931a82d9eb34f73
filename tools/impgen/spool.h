/*
 * A folder in which a server keeps what it has taken. Names that begin with a dot are the server's
 * own, and every spool has .seen and .work.
 */
#ifndef IMPGEN_SPOOL_H
#define IMPGEN_SPOOL_H

#include "base/octets.h"

typedef struct spool {
    const char *path;
    int lock;
} spool;

/* Makes it with `folders`, which NULL ends. Exits if it cannot, or if another `server` uses it. */
spool spool_open(const char *path, const char *const *folders, const char *server);
void spool_close(const spool *self);

/* For g_free. */
char *spool_path(const spool *self, const char *folder, const char *name);

/* Puts a file on the disk, whole or not at all. If it fails, it says why and returns false. */
bool spool_write(const spool *self, const char *folder, const char *name, elem_octets data);

typedef enum spooling {
    SPOOL_FAILED,
    SPOOL_WRITTEN,
    SPOOL_REPEAT
} spooling;

/* The same, unless this function has written that name before. */
spooling spool_write_once(const spool *self, const char *folder, const char *name,
                          elem_octets data);

/* A name that depends on two things, and holds no text of either; for g_free. */
char *spool_digest_name(elem_octets first, elem_octets second, const char *extension);

#endif
