/* Capturing from an interface. */
#ifndef LIB_CAPTURE_LIVE_H
#define LIB_CAPTURE_LIVE_H

#include "lib/capture/reader.h"

/* Says that every packet up to this time has been handed on. It gets the reader's context. */
typedef void idle_handler(int64_t time, void *context);

/*
 * Captures until interrupted or it has the `most` packets, and sets how many packets the kernel
 * `dropped`. Exits if it cannot begin, and is false if the capture broke off.
 */
bool live_capture(const capture_reader *reader, idle_handler *idle, const char *interface,
                  uint64_t most, uint64_t *dropped);

#endif
