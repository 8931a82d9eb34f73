/* Keeping several children at work. */
#ifndef IMPFUZZ_POOL_H
#define IMPFUZZ_POOL_H

#include "impfuzz/child.h"

typedef struct pool_work {
    /* Fills in the next task for its slot. False if there is none. */
    bool (*next)(void *context, child_task *task);
    void (*conclude)(void *context, const child_task *task, const child *run);
    void *context;
} pool_work;

/* The value of -j, which is NULL if it was not given. */
size_t pool_size(const char *jobs);

/* Returns when no slot has a task, or on an interrupt. */
void pool_run(const subject *program, size_t slots, const pool_work *work);

#endif
