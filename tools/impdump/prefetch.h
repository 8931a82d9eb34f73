/*
 * Inflating on worker threads. Packets wait here while the workers inflate the MULE messages that
 * they seem to hold, and then go on in their order. The decoder takes a worker's result only for
 * the very octets that it would inflate itself, so the output cannot depend on the threads.
 */
#ifndef IMPDUMP_PREFETCH_H
#define IMPDUMP_PREFETCH_H

#include "lib/capture/reader.h"
#include "report/report.h"

typedef struct prefetch prefetch;

/* `threads` counts the caller's own, which runs `handler` and uses `decoder`. */
prefetch *prefetch_new(elem_decoder *decoder, unsigned threads, packet_handler *handler,
                       void *context);

/* A packet_handler. */
void prefetch_add(const captured *packet, void *context);

/* Hands on the packets that still wait, and frees it. */
void prefetch_finish(prefetch *self);

#endif
