/* What becomes of the messages that a receiver takes: a file for each, or a line that says why not.
 */
#ifndef IMPGEN_RECEIVE_INBOX_H
#define IMPGEN_RECEIVE_INBOX_H

#include "impgen/spool.h"
#include "node/pmul_receiver.h"

typedef struct inbox {
    spool folder;
    elem_decoder *decoder;
    uint64_t stored;
    uint64_t repeats;
    uint64_t unacknowledged;
} inbox;

/* Exits as spool_open does. */
inbox inbox_open(const char *path);
void inbox_close(inbox *self);

/* Removes the marks of old messages, if it is time for that. */
void inbox_expire(inbox *self);

/* For receiver_settings, with an inbox as the context. */
bool inbox_store(void *context, const pmul_sending *name, elem_octets message);
void inbox_abandon(void *context, const pmul_sending *name, abandonment reason);

#endif
