/* A thread that does jobs in their order, so that the main loop never waits for a file. */
#ifndef IMPGEN_SERVE_WORKER_H
#define IMPGEN_SERVE_WORKER_H

#include <glib.h>

typedef struct worker {
    GThreadPool *thread;
    size_t pending; /* jobs that are not done */
} worker;

/* Exits if there can be no thread. */
worker worker_new(void);

/* No job may be pending. */
void worker_clear(const worker *self);

typedef void job_step(void *job);

/* Runs `work` on the thread, and then `done` in the main loop. */
void worker_run(worker *self, job_step *work, job_step *done, void *job);

#endif
