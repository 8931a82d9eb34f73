/*
 * Takes the messages out of a file of mail or news, which is read in pieces: one message, an mbox,
 * what rn has saved, an .emlx, INN's wire format, or a batch.
 */
#ifndef CONTENT_CONTAINER_H
#define CONTENT_CONTAINER_H

#include "base/octets.h"

typedef struct container container;

typedef struct contained {
    elem_octets text; /* of a batch, one entry with its "#! rnews" line */
    size_t offset;    /* in the file */
    bool is_in_mbox;
    bool is_too_large; /* so there is no text */
    uint64_t missing;  /* octets that the container counts and the file lacks */
} contained;

/* The message is valid until it returns. */
typedef void container_handler(const contained *message, void *context);

/* Unless it `splits_batches`, a batch is one message. `max_size` is that of a message. */
container *container_new(bool splits_batches, uint64_t max_size, container_handler *handler,
                         void *context);
void container_free(container *self);

void container_feed(container *self, elem_octets piece);

/* Hands over what is left, as at the end of the file. */
void container_flush(container *self);

/* For a file that breaks off: hands over the messages that are known to be whole, and no other. */
void container_salvage(container *self);

/* Gives up the current message, and passes over `lost` octets that will not be fed. */
void container_abandon(container *self, size_t lost);

/* The current message, as far as it has come. */
span container_pending(const container *self);

#endif
