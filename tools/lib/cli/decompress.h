/* Decompressing a stream in pieces: gzip, zstd, LZ4 and compress. Members may follow one another.
 */
#ifndef LIB_CLI_DECOMPRESS_H
#define LIB_CLI_DECOMPRESS_H

#include "base/octets.h"

enum {
    COMPRESSION_MAGIC = 4 /* octets that tell the format */
};

typedef struct decompressor decompressor;

/* For a stream that begins so; NULL if it is not compressed. */
decompressor *decompressor_new(elem_octets start);
void decompressor_free(decompressor *self);

/*
 * Takes octets from `*packed`, and writes at most `room` to `to`. Returns how many. If it returns 0
 * and has no fault, it needs more input.
 */
size_t decompress(decompressor *self, elem_octets *packed, uint8_t *to, size_t room);

/* What is wrong with the stream, or NULL. `at_end` says that no more input will come. */
const char *decompressor_fault(const decompressor *self, bool at_end);

#endif
