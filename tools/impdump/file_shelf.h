/*
 * A shelf that packs its records in blocks. The first blocks stay in memory, and the rest go to a
 * temporary file. If there can be no such file, they stay in memory too.
 */
#ifndef IMPDUMP_FILE_SHELF_H
#define IMPDUMP_FILE_SHELF_H

#include "track/shelf.h"

/* `room` is for the blocks in memory. */
shelf *file_shelf_new(uint64_t room);

void file_shelf_free(shelf *base);

#endif
