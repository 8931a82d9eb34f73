/*
 * Showing bags on worker threads. The caller's thread finds the bags and follows their
 * transactions; checking and printing them is the larger part, and needs nothing from other bags.
 * Whatever a worker cannot do is left to the caller's thread, in its turn, so the output cannot
 * depend on the threads.
 */
#ifndef IMPDUMP_FAN_OUT_H
#define IMPDUMP_FAN_OUT_H

#include "impdump/showing.h"

typedef struct fan_out fan_out;

/* `threads` counts the caller's own. NULL if that is all, or if `shown` cannot be copied. */
fan_out *fan_out_new(showing *shown, unsigned threads);

/* Stands in for showing_take. Nothing else may be printed before fan_out_finish. */
void fan_out_take(fan_out *self, const unit *found);

/* Shows the units that still wait, and frees it. */
void fan_out_finish(fan_out *self);

#endif
