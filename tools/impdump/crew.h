/*
 * Worker threads around a ring of slots. The caller fills one slot after another, any thread works
 * on a filled one, and the caller collects the results in the order of filling.
 */
#ifndef IMPDUMP_CREW_H
#define IMPDUMP_CREW_H

#include <stddef.h>

typedef struct crew crew;

typedef struct crew_job {
    size_t slot_size;                           /* each slot begins as zeros */
    void (*work)(void *slot, void *context);    /* on any thread */
    void (*collect)(void *slot, void *context); /* on the caller's; it leaves the slot empty */
    void (*clear)(void *slot);                  /* frees what it points to */
} crew_job;

/* `threads` counts the caller's own. No other starts before a slot is handed in. */
crew *crew_new(const crew_job *job, unsigned threads, void *context);

/* The slot that is being filled. */
void *crew_slot(crew *self);

/* Hands that slot to the workers. If it was the last free one, the oldest is collected. */
void crew_hand_in(crew *self);

/* Collects each slot that has been handed in. */
void crew_wait(crew *self);

/* Call crew_wait first. */
void crew_free(crew *self);

#endif
